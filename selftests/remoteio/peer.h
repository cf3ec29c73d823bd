/* SPDX-License-Identifier: GPL-2.0 */
/* The far end of a link's cable: a pty, and a codec that shares nothing with the module's. */
#ifndef PEER_H
#define PEER_H

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <librio.h>
#include <rio/remoteio.h>

#define PEER_PORT "/run/peer-port"
#define PEER_LINK(role) "[link cable]\nbus = rio\nrole = " role "\ndevice = " PEER_PORT "\n"
#define PEER_RACK(name, address, size) \
	"[rack " name "]\nlink = cable\naddress = " address "\nsize = " size "\n"

enum {
	IDENTIFY = 0x01,
	RUN = 0x02,
	DECIDE = 0x03,
	RESET = 0x04,
	BLOCK_READ = 0x05,
	BLOCK_WRITE = 0x06,
	BLOCK_POLL = 0x07,
	IDENTITY = 0x81,
	INPUTS = 0x82,
	BLOCK_DONE = 0x83,
	BLOCK_BUSY = 0x84,
	BLOCK_REFUSED = 0x85,
};

struct packet_on_wire {
	uint8_t address, code;
	uint16_t number;
	size_t size;
	uint8_t body[140];
};

struct bytes {
	const void *data;
	size_t size;
};

#define BODY(text) ((struct bytes){ text, sizeof(text) - 1 })

/* Makes a pty at PEER_PORT, and returns the side that is the cable. */
int peer_open(void);
/* These return rioctl's exit status. */
int peer_apply(const char *config);
int peer_rioctl(const char *arguments);
void peer_close(int peer);

void peer_send(int peer, uint8_t address, uint8_t code, uint16_t number, struct bytes body);
/* False if no good frame comes within @ms. */
bool peer_receive(int peer, struct packet_on_wire *packet, int ms);
bool peer_has_body(const struct packet_on_wire *packet, struct bytes body);
/* Whether just these bytes come next. */
bool peer_hears(int peer, struct bytes bytes);

/* Waits up to ten seconds. */
bool await_state(int fd, enum rio_state state);
struct rio_status status_of(int fd);
/* A word of an image, or a negative errno. */
int word_of(int fd, uint32_t id, unsigned int word);
int set_word(int fd, uint32_t id, unsigned int word, uint16_t value);

#endif
