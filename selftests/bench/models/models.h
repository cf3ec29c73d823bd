/* SPDX-License-Identifier: GPL-2.0 */
/* Buses that take real time, for benchmarks in a guest: what their module and its user share. */
#ifndef BENCH_MODELS_H
#define BENCH_MODELS_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define MODEL_DEVICE "riomodels"

/* Interfaces mcan0 and up, each with a polled DeviceNet slave at every address but 0. */
#define MODEL_CAN_BUSES 10
#define MODEL_CAN_BIT_NS 2000
#define MODEL_CAN_QUEUE 10
#define MODEL_CAN_SLAVES 63
#define MODEL_CAN_TURNAROUND_NS 100000
#define MODEL_POLL_ID(mac) (0x405 | (mac) << 3)
#define MODEL_REPLY_ID(mac) (0x3c0 | (mac))
#define MODEL_OUTPUTS(mac) (0x9e3779b97f4a7c15ULL * (mac))

/* /dev/ttyM0 is wired to /dev/ttyM1, and so on. */
#define MODEL_SERIAL_ENDS 6

enum model_medium {
	MODEL_CAN,
	MODEL_SERIAL,
};

/* A CAN frame with the pause that must follow it, or one write to a serial port. */
struct model_record {
	__u64 start_ns, end_ns;
	__u8 medium;
	__u8 port; /* the bus, or the sender's end */
	__u16 id;
	__u16 size;
	__u8 data[26]; /* its beginning */
};

#define MODEL_RECORDS_MAX (1 << 18)

/* Another machine polls the slaves, which shows what the model itself costs. */
enum model_play {
	MODEL_PLAY_OFF,
	MODEL_PLAY_HEARD, /* their replies reach the interface */
	MODEL_PLAY_UNHEARD,
};

/* Empties the log and starts it. A read() stops it, and returns the records. */
#define MODEL_START_LOG _IO('m', 0)
/* The argument is the bus, plus 256 times enum model_play. */
#define MODEL_PLAY _IO('m', 1)

#ifdef __KERNEL__
void model_log(const struct model_record *record);
int model_can_init(void);
void model_can_exit(void);
int model_can_play(unsigned int index, enum model_play play);
int model_serial_init(void);
void model_serial_exit(void);
#endif

#endif
