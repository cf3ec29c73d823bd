/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of the capture command: where packets come from, where they go, and what stops it. */
#ifndef RIOCTL_CAPTURE_H
#define RIOCTL_CAPTURE_H

#include "rioctl/libpcap.h"
#include "rioctl/wiretap.h"

/* capture_file.c. Functions return 0 or an exit status unless they say otherwise. */

struct capture_file {
	const char *name;
	FILE *file;
	pcap_t *format;
	pcap_dumper_t *dumper;
	int error; /* the first errno of a write */
	uint64_t written;

	/* If @room is not 0, packets wait here until the end, and the oldest make way. */
	struct capture_packet **ring;
	size_t room, next;
};

int capture_file_open(struct capture_file *file, const char *path, bool force, int link_type,
		      size_t ring);
void capture_file_add(struct capture_file *file, const struct pcap_pkthdr *header,
		      const uint8_t *data);
/* False once writing has failed. */
bool capture_file_flush(struct capture_file *file);
int capture_file_close(struct capture_file *file);

/* capture_source.c: the module for the buses that it runs, and the network for EtherNet/IP. */

struct capture_source {
	/* The caller's to set. @ns is on the kernel's clock. */
	void (*take)(void *context, uint64_t ns, const struct pcap_pkthdr *header,
		     const uint8_t *data);
	void *context;

	int fd; /* to poll */
	int link_type;
	uint64_t dropped; /* known once it is closed */

	enum rio_bus bus;
	int64_t epoch_ns; /* from the kernel's clock to the calendar */
	struct wiretap tap;
	pcap_t *live;
};

int capture_source_open(struct capture_source *source, const struct target *link);
/* Hands over what has come, without waiting. Returns 0 or a negative errno. */
int capture_source_read(struct capture_source *source);
/* Hands over what is still on its way. */
void capture_source_close(struct capture_source *source);

/* capture_watch.c: the events of a link and its nodes. */

struct capture_watch {
	int fd; /* to poll */
	struct netlink *netlink;
	const char *link;
	char (*online)[RIO_NAME_SIZE];
	size_t online_count;
};

enum capture_news {
	CAPTURE_NOTHING,
	CAPTURE_FAULT,
	CAPTURE_REMOVED,
};

int capture_watch_open(struct capture_watch *watch, const char *link);
/* Never waits. Fills in @event unless there is nothing. */
enum capture_news capture_watch_read(struct capture_watch *watch, struct netlink_event *event);
void capture_watch_close(struct capture_watch *watch);

#endif
