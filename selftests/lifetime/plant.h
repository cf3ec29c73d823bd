/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A scanner and the device that it scans, on any bus, made without the tools so that it takes
 * milliseconds. A serial bus runs between the two sides of a pty, and DeviceNet on a vcan.
 */
#ifndef PLANT_H
#define PLANT_H

#include <pthread.h>
#include <stdbool.h>
#include <stdnoreturn.h>

#include "core/rig.h"
#include "util/macros.h"

/* For anything that must happen, however slow the machine is. Less than any call's timeout. */
#define PATIENCE_S 60
#define SCANNER_MAC 0
#define DEVICE_MAC 9
/* What a backend answers every request with. */
#define ANSWER "\x11\x22\x33\x44"
#define ANSWER_SIZE 4

enum bus_index {
	REMOTEIO,
	DEVICENET,
	DF1,
	ENIP,
	BUSES
};

#define ON(bus) (1U << (bus))
#define SERIAL (ON(REMOTEIO) | ON(DF1))
#define WITH_NODES (ON(REMOTEIO) | ON(DEVICENET) | ON(ENIP))
#define ANY_BUS (ON(BUSES) - 1)

/* The scanner's side is near. DF1 has only the links, and EtherNet/IP only the near side. */
enum part {
	FAR_LINK,
	FAR_NODE,
	NEAR_LINK,
	NEAR_NODE,
	PARTS
};

struct plant {
	enum bus_index bus;
	bool drive; /* the near node is one, and not a rack */
	char names[PARTS][RIO_NAME_SIZE];
	const char *near, *far; /* what applications open, and what a backend does */
	int near_port, far_port;
	char interface[16];
	int ifindex;
	uint32_t ignored; /* the RIO_WATCH_* that its backend does nothing about */
	int backend;
	pthread_t server;
};

extern const char *const bus_names[BUSES];

/* Put in front of what give_up() says. */
extern char context[128];
PRINTF_LIKE(1, 2) noreturn void give_up(const char *fmt, ...);
#define MUST(condition) \
	((condition) ? (void)0 : give_up("%s:%d: %s", __FILE__, __LINE__, #condition))
#define ERROR_OF(call) ((call) < 0 ? errno : 0)
/* Polls. */
#define EVENTUALLY(condition)                             \
	for (time_t since = seconds(); !(condition);) {   \
		if (seconds() - since > PATIENCE_S)       \
			give_up("never: %s", #condition); \
		usleep(20000);                            \
	}
time_t seconds(void);
/* The number that a file holds, or -1. */
long read_number(const char *path);

/* Makes the cable, and nothing on it. Plants with different numbers do not meet. */
void plant_wire(struct plant *plant, enum bus_index bus, bool drive, unsigned int number);
bool plant_has(const struct plant *plant, enum part part);
void plant_build(struct plant *plant);
/* Whatever is left of it. */
void plant_destroy(struct plant *plant);

/* These return 0 or an errno. */
int plant_add(struct plant *plant, enum part part);
int plant_delete(const struct plant *plant, enum part part);
int set_discipline(int port, bool ours);
/* RTM_NEWLINK and the like, with IFF_UP as in @flags. Unless -1, @namespace is where it goes. */
int plant_interface(const struct plant *plant, int type, unsigned int flags, int namespace);

/* The request that plant_add() sends. */
void plant_describe(struct plant *plant, enum part part, struct packet *p);

/* A message that only reads, which the far side's backend answers. */
struct rio_message plant_message(const struct plant *plant);
/* Returns a descriptor that is the far side's backend or server. */
int plant_stand_behind(const struct plant *plant);
/* Starts a thread that is that backend, until its device is deleted. */
void plant_serve(struct plant *plant);

/* Unlike rio_wait_online(), it does not wait for a drive's check, which these never pass. */
void await_online(int fd);

/* The links and nodes that have not been freed, whether deleted or not. */
int objects_in_memory(void);
/* Runs @test in a process of its own. It must leave no object, and no hold on the module. */
bool passes(void (*test)(const void *row), const void *row);

#endif
