/* SPDX-License-Identifier: GPL-2.0 */
/* Whatever sits on one DPI port, a drive or an adapter: its parameters, queues and timers. */
#ifndef RIOD_DPI_UNIT_H
#define RIOD_DPI_UNIT_H

#include "proto/cip_server.h"
#include "proto/dpi.h"
#include "store.h"

#define DPI_QUEUE_MAX 32

/* A table of these starts with what an empty entry shows, and ends with a NULL text. */
struct dpi_code {
	uint16_t code;
	const char *text;
};

struct dpi_entry {
	uint16_t code, time_flags;
	uint8_t port; /* where it came from */
	uint64_t time;
};

/* Faults, alarms or an adapter's events, the newest first. */
struct dpi_queue {
	const struct dpi_code *codes;
	unsigned int capacity, count;
	struct dpi_entry entries[DPI_QUEUE_MAX];
};

enum dpi_timer {
	DPI_TIMER_RUN,
	DPI_TIMER_POWER,
	DPI_TIMERS
};

enum dpi_limit {
	DPI_WITHIN_LIMITS,
	DPI_BELOW_MINIMUM,
	DPI_ABOVE_MAXIMUM
};

/* What a unit keeps about a parameter, besides its active value. */
struct dpi_slot {
	int64_t stored;
	uint16_t link; /* the parameter that it follows, or 0 */
	enum dpi_limit limit; /* of the last value that a link or Datalink gave it */
};

struct dpi_unit;

struct dpi_unit_kind {
	unsigned int port;
	const struct cip_class *const *classes;
	const struct dpi_code *faults, *alarms;
	unsigned int queue_size;
	bool host; /* a drive: it has links, and keeps its faults and timers without power */
	/* Optional: acts on a parameter of the list "Commands". Returns a CIP status. */
	unsigned int (*command)(struct dpi_unit *unit, unsigned int number, int64_t value);
	/* Optional: clears the present fault. */
	void (*clear)(struct dpi_unit *unit);
	void (*reset)(struct dpi_unit *unit);
};

struct dpi_unit {
	const struct dpi_unit_kind *kind;
	struct store *store;
	struct params params;
	struct dpi_slot *slots; /* in the order of params.values */
	struct params items; /* diagnostic items, if its classes include them */
	struct dpi_queue faults, alarms;

	/* The owner keeps these up to date. */
	uint8_t family_code;
	uint32_t serial;
	const char *status_text;
	bool wide_scattered, running, faulted;

	uint64_t timers[DPI_TIMERS]; /* ms */
	uint64_t clock_ms; /* since 1970; 0 until it is set */
	uint64_t now_ms;
	bool has_time;
};

/* Call params_init() on unit->params first. False with a message; free the unit even so. */
bool dpi_unit_init(struct dpi_unit *unit, const struct dpi_unit_kind *kind,
		   const struct device_setup *setup, struct store *store, char *error, size_t size);
void dpi_unit_free(struct dpi_unit *unit);
void dpi_unit_advance(struct dpi_unit *unit, uint64_t now_ns);
/* Answers a request whose instance is the unit's own, not one of a range. */
void dpi_unit_serve(struct dpi_unit *unit, struct rio_message *message);

struct dpi_slot *dpi_unit_slot(const struct dpi_unit *unit, const struct eds_param *param);
/* In engineering units. A parameter that is not there reads 0 and takes nothing. */
double dpi_unit_value(const struct dpi_unit *unit, unsigned int number);
void dpi_unit_show(struct dpi_unit *unit, unsigned int number, double value);
/* A write from outside, to the active value and perhaps the stored one. Returns a CIP status. */
unsigned int dpi_unit_write(struct dpi_unit *unit, unsigned int number, int64_t value, bool stored);
/* A write by a Datalink or link. Nobody hears of a refusal, so the slot records it. */
void dpi_unit_feed(struct dpi_unit *unit, const struct eds_param *param, int64_t value);
/* Every active value to the store, or back. The first returns a CIP status. */
unsigned int dpi_unit_save(struct dpi_unit *unit);
void dpi_unit_recall(struct dpi_unit *unit);

/* These two return a CIP status. A @source of 0 removes a link. */
unsigned int dpi_unit_link(struct dpi_unit *unit, unsigned int number, unsigned int source);
unsigned int dpi_unit_unlink_all(struct dpi_unit *unit);
bool dpi_unit_can_sink(const struct dpi_unit *unit, const struct eds_param *param);
void dpi_unit_follow_links(struct dpi_unit *unit);

void dpi_unit_record(struct dpi_unit *unit, struct dpi_queue *queue, unsigned int code,
		     unsigned int port);
/* Stores a drive's faults and timers. Returns a CIP status. */
unsigned int dpi_unit_remember(struct dpi_unit *unit);

/* For the objects. The first also takes a byte that was padded to a word. */
unsigned int dpi_take_value(struct cip_call *call, size_t size, uint64_t *value);
/* Stores the request, which must be @width characters, under @key. */
unsigned int dpi_store_text(struct cip_call *call, const char *key, size_t width);
uint16_t dpi_unit_checksum(const struct dpi_unit *unit, bool links);

extern const struct cip_class dpi_device_class, dpi_parameter_class, dpi_diagnostic_class;
extern const struct cip_class dpi_fault_class, dpi_alarm_class, dpi_time_class;

#endif
