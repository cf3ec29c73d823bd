/* SPDX-License-Identifier: GPL-2.0 */
/* For the tests of DF1 and PCCC: bytes in hexadecimal, and ports on a simulated line. */
#ifndef HOST_DF1_RIG_H
#define HOST_DF1_RIG_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <cmocka.h>

#include "df1/logic/port.h"

#define DF1_RIG_BYTES 4096

/* "10 02", up to a '#'. Returns how many. */
size_t df1_hex(const char *text, uint8_t *data);
/* The reverse, which lasts until the next call. */
const char *df1_hex_text(const uint8_t *data, size_t size);

#define assert_hex(data, size, text) assert_string_equal(df1_hex_text(data, size), text)

#define DF1_RIG_PENDING 1

struct df1_rig_result {
	int err; /* DF1_RIG_PENDING until it ends */
	size_t size;
	uint8_t reply[DF1_MESSAGE_MAX];
};

struct df1_rig {
	struct df1_port port;
	u64 counters[DF1_COUNTERS];
	uint8_t out[DF1_RIG_BYTES];
	size_t out_size;
	bool wrote;
	ktime_t due;

	/* Commands get an empty reply at once, unless they are to be kept or refused. */
	bool keeps, refuses;
	unsigned int executed;
	struct df1_packet *last;
	void (*on_command)(const struct df1_packet *command);
};

extern ktime_t df1_rig_now;

/* Has the kernel's defaults; change rig->port.settings and call df1_port_start() for others. */
void df1_rig_init(struct df1_rig *rig, enum rio_role role, enum rio_df1_duplex duplex,
		  enum rio_df1_check check, uint8_t address);
void df1_rig_run(struct df1_rig *rig);
void df1_rig_hear(struct df1_rig *rig, const uint8_t *data, size_t size);
void df1_rig_feed(struct df1_rig *rig, const char *hex);
/* The same, framed as a message or, with a @station of 0 or more, as a master's. */
void df1_rig_feed_message(struct df1_rig *rig, int station, const char *hex);
/* What it has sent since the last look. */
const char *df1_rig_take(struct df1_rig *rig);
void df1_rig_wait(struct df1_rig *rig, unsigned int ms);
/* @hex is CMD and what follows TNS, or NULL for a poll. */
bool df1_rig_call(struct df1_rig *rig, struct df1_rig_result *result, uint8_t station,
		  const char *hex);

#define assert_sent(rig, hex) assert_string_equal(df1_rig_take(rig), hex)

struct line_noise;

/* Carries what each has sent to the others or, if that is nothing, skips to the next timer. */
void df1_rig_step(struct df1_rig *rigs, size_t count, struct line_noise *noise);

#endif
