/* SPDX-License-Identifier: GPL-2.0 */
/* An EtherNet/IP target on the bench, with a rack or a simulated ABB drive behind it. */
#ifndef ENIP_RIG_H
#define ENIP_RIG_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "riod/enip/target.h"
#include "util/macros.h"

#define EIP_DEVICE 0xc0a80010 /* 192.168.0.16, on a /24 */
#define EIP_PLC 0xc0a80002 /* the only one that is allowed, with .3 */
#define EIP_STRANGER 0xc0a80063
#define EIP_SESSIONS 6

struct eip_bytes {
	uint8_t data[ENIP_FRAME_MAX];
	size_t size;
};

struct eip_rig {
	struct enip_target target;
	struct enip_budget budget;
	struct enip_session sessions[EIP_SESSIONS], *session;
	bool open[EIP_SESSIONS];
	struct device_setup setup;
	struct device *device; /* NULL for the rack */
	uint8_t inputs[ENIP_IMAGE_MAX]; /* the rack's */
	bool defer, reset; /* the rack answers later; the Reset service was asked for */
	unsigned int requests, deliveries, packets;
	uint64_t now_ns;

	struct eip_bytes frame, response, packet; /* the last of each */
	struct enip_endpoint destination;

	/* The last connection that was granted, and what goes out on it every 10 ms if @sending. */
	uint32_t id, sequence;
	uint16_t serial;
	bool sending, idle;
	uint8_t outputs[ENIP_IMAGE_MAX];
	size_t output_size;
};

extern struct eip_rig eip;

/* Pairs of hexadecimal digits; anything else is skipped. */
PRINTF_LIKE(1, 2) struct eip_bytes eip_hex(const char *fmt, ...);
/* In @hex, "xx" matches any byte, and a final "..." whatever follows. */
void eip_expect(const struct eip_bytes *got, const char *hex);

/* Each replaces what was there, and opens a session from EIP_PLC. The rack has 100/150. */
void eip_start_rack(size_t inputs, size_t outputs);
void eip_start_drive(enum rio_abb_variant protocol);
int eip_stop(void **state);

/* Becomes eip.session. False if the target has no room. */
bool eip_dial(unsigned int index, uint32_t peer, bool and_register);
void eip_send(struct eip_bytes frame);
/* An unconnected request. Returns the general status, and leaves the rest in eip.response. */
unsigned int eip_ask(struct eip_bytes request);
/* The same on the class 3 connection eip.id. */
unsigned int eip_ask_connected(uint16_t count, struct eip_bytes request);
/* Must succeed. Values of two and four bytes are sign-extended. */
int64_t eip_get(unsigned int class_id, unsigned int instance, unsigned int attribute);
unsigned int eip_set(unsigned int class_id, unsigned int instance, unsigned int attribute,
		     int64_t value, size_t size);

/* Fields of a Forward_Open; those left 0 are a Logix's. The parameters are without the size. */
struct eip_open {
	unsigned int output, input, output_size, input_size; /* sizes as on the wire */
	unsigned int output_parameters, input_parameters, transport, multiplier;
	uint32_t output_us, input_us;
	const char *path; /* in hexadecimal, in place of the usual one */
};

/* Returns 0, the extended status, or a general status that is not 1. */
unsigned int eip_open(struct eip_open open);
unsigned int eip_close(uint16_t serial);
/* Opens an owner's connection at 10 ms and sends zeros on it. */
void eip_own(unsigned int output, unsigned int input, size_t size);
/* Whether the target took it for its own. */
bool eip_packet(uint32_t peer, struct eip_bytes packet);

void eip_wait(unsigned int ms);
/* Sets a word of the outputs, and waits until it has been sent and answered. */
void eip_put_word(size_t index, int value);
int16_t eip_word(size_t index);

#endif
