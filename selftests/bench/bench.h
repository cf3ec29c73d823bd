/* SPDX-License-Identifier: GPL-2.0 */
/* What the benchmarks share. Anything that goes wrong ends the program, with the reason. */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

#include <librio.h>

#include "bench/models/models.h"
#include "config/netlink.h"
#include "util/memory.h"
#include "util/number.h"

/* rig.c: results, as lines that begin with "=" and "#", for run.py to lay out. */
void figure(const char *key, double value);
PRINTF_LIKE(2, 3) void note(const char *label, const char *fmt, ...);
PRINTF_LIKE(2, 3) void expect(bool truth, const char *fmt, ...);
/* Returns @ret unless it is negative: -1 with errno, or librio's negative errno. */
long must(long ret, const char *what);

/* Starts zeroed. */
struct samples {
	double *values;
	size_t count;
};

void samples_add(struct samples *samples, double value);
/* The least value that @percent of them do not exceed. */
double samples_rank(struct samples *samples, double percent);
double samples_mean(const struct samples *samples);

void sleep_ns(int64_t ns);
/* Keeps the processor busy, with instructions that cost the emulator next to nothing. */
void spin(long rounds);
/* Returns 0 in a child that ends with us. */
pid_t fork_child(void);
void stop(pid_t child);
bool become_realtime(pid_t pid);
PRINTF_LIKE(1, 2) void shell(const char *fmt, ...);
/* The number after @key in a file such as /proc/meminfo. */
PRINTF_LIKE(2, 3) double read_field(const char *key, const char *path_fmt, ...);

/* plant.c. Files are in the present folder. */
FILE *plant_file(const char *name);
/* These two close @file. */
void plant_apply(FILE *file, const char *name);
pid_t plant_serve(FILE *file, const char *name);
/* Starts a program, and waits until it prints "ready". */
pid_t plant_start(const char *command);
/* Opens a link or node for writing, once it is online. */
PRINTF_LIKE(1, 2) int plant_open(const char *fmt, ...);
void plant_clear(void);
/* Notes what rioctl would show of @link, and what it estimates from the file. */
void plant_compare(const char *label, const char *path, const char *link, double measured_ns);

/* wire.c: the models. */
struct wire_log {
	const struct model_record *records; /* until the next is taken */
	size_t count;
};

static inline const struct model_record *wire_end(const struct wire_log *log)
{
	return log->records + log->count;
}

void wire_start(void);
struct wire_log wire_take(void);
struct wire_log wire_watch(int64_t ns);
void wire_play(unsigned int buses, enum model_play play);
int wire_can_socket(void);
void wire_poll(int fd, unsigned int mac);
/* A Remote I/O frame from its address on, without escapes. Returns the bytes that were logged. */
size_t wire_unescape(const struct model_record *record, uint8_t *plain);
void bench_models(void);

#define REMOTEIO_RUN 0x02
#define REMOTEIO_DATA 4

/* scanner.c: the least that polls the first CAN bus from userspace. */
enum scanner_style {
	SCANNER_PLAIN,
	SCANNER_NO_LOOPBACK,
	SCANNER_BATCHED,
};

pid_t scanner_start(enum scanner_style style);

/* client.c: an EtherNet/IP originator in literal bytes. Addresses are in the host's order. */
struct client {
	int tcp;
	uint32_t address, session;
	uint32_t id, sequence; /* of its outputs */
};

#define CLIENT_PACKET_MAX 64
#define CLIENT_ID_AT 6

int client_connect(uint32_t address, uint16_t port);
void client_open(struct client *client, uint32_t address);
/* Returns the size of the frame that carries @request. */
size_t client_wrap(const struct client *client, const void *request, size_t size, uint8_t *frame);
/* An exclusive owner, whose inputs come with the low byte of the address as their ID. */
void client_own(struct client *client, uint8_t outputs, uint8_t inputs, size_t size,
		uint32_t interval_us);
int client_io_socket(void);
void client_send(struct client *client, int fd, const void *outputs, size_t size);

/* trace.c: what the kernel does in a while of @ns. */
void trace_allocations(const char *label, int64_t ns);
/* Timers and work items of the module's. */
unsigned int trace_wakeups(int64_t ns);
void trace_profile(const char *label, int64_t ns);

/* The benchmarks. */
void devicenet_apply(unsigned int links);
void remoteio_apply(void);
void bench_devicenet(void);
void bench_growth(void);
void bench_profile(void);
void bench_remoteio(void);
void bench_manual(void);
void bench_df1(void);
void bench_bridge(void);
void bench_footprint(void);
void bench_request(void);
void bench_interval(void);

#endif
