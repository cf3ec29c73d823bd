/* SPDX-License-Identifier: GPL-2.0 */
/* A database with a master as port 1 and a slave as port 2, and no kernel. */
#ifndef HOST_DFCM_RIG_H
#define HOST_DFCM_RIG_H

#include "host/df1_rig.h"
#include "riod/dfcm/dfcm.h"

struct dfcm_rig {
	struct dfcm dfcm;
	struct dfcm_port master, slave;
	uint64_t now;
	uint32_t block_flags; /* RIO_BACKPLANE_F_* */
	unsigned int reconfigured; /* times that a port was told */
};

extern struct dfcm_rig dfcm_rig;

/* After this, change the @file setups as needed, and then start. @commands is CSV, or NULL. */
void dfcm_rig_init(const char *commands);
void dfcm_rig_start(void);
/* As an application would. */
void dfcm_rig_write(unsigned int address, uint16_t value);
void dfcm_rig_set_running(bool running);
uint16_t dfcm_rig_word(unsigned int address);

/* "STATION: CMD DATA" of the master's next message within @ms, "STATION: poll", or "". */
const char *dfcm_rig_next(unsigned int ms);
void dfcm_rig_reply(const char *hex);
/* A positive errno; with EREMOTEIO, @status is STS * 256 + EXT STS. */
void dfcm_rig_fail(int error, unsigned int status);

#define assert_next(hex) assert_string_equal(dfcm_rig_next(50), hex)

/* Runs CMD and data on the slave port. Returns the status; @reply, if not NULL, is checked. */
unsigned int dfcm_rig_command(const char *hex, const char *reply);

/* Exchanges a block, and returns the reply's words or NULL. */
const uint16_t *dfcm_rig_exchange(const int *words, size_t count);

#define BLOCK(...)                                      \
	dfcm_rig_exchange((const int[]){ __VA_ARGS__ }, \
			  sizeof((int[]){ __VA_ARGS__ }) / sizeof(int))

#endif
