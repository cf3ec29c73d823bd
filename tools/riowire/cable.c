// SPDX-License-Identifier: GPL-2.0
/* The event loop, which passes what each end sends to all the others. */
#include <err.h>
#include <event2/event.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "cable.h"
#include "end.h"
#include "line.h"

#define SIGNAL_COUNT 5
/* Waking for every byte of a fast line would cost more than the line's users do. */
#define BATCH_NS 500000
/* An end whose pty stays full for this long is not being read, and its bytes are stale. */
#define STALL_SECONDS 5

struct tap {
	struct cable *cable;
	struct end end;
	struct line_queue queue;
	struct line_noise noise;
	struct event *readable;
	struct event *writable;
	struct event *timer;
};

struct cable {
	struct event_base *base;
	struct event *signals[SIGNAL_COUNT];
	uint64_t byte_time;
	bool cut;
	struct tap *taps;
	unsigned int count;
};

static uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

static void tap_await_room(struct tap *tap)
{
	static const struct timeval patience = { .tv_sec = STALL_SECONDS };

	if (!event_pending(tap->writable, EV_WRITE, NULL))
		event_add(tap->writable, &patience);
}

static void tap_flush(evutil_socket_t fd, short what, void *arg)
{
	struct tap *tap = arg;

	if (!(what & EV_WRITE))
		end_discard_input(&tap->end);
	else if (end_flush(&tap->end))
		tap_await_room(tap);
}

static void tap_broadcast(struct tap *from, uint8_t *bytes, size_t len)
{
	struct cable *cable = from->cable;

	if (cable->cut)
		return;
	len = line_noise_apply(&from->noise, bytes, len);
	if (!len)
		return;
	for (int copies = 1 + line_noise_repeats(&from->noise); copies; copies--)
		for (struct tap *to = cable->taps; to < cable->taps + cable->count; to++)
			if (to != from && end_write(&to->end, bytes, len))
				tap_await_room(to);
}

static void tap_wake_after(struct tap *tap, uint64_t ns)
{
	uint64_t us = (ns + 999) / 1000;
	struct timeval delay = { .tv_sec = us / 1000000, .tv_usec = us % 1000000 };

	evtimer_add(tap->timer, &delay);
}

static void tap_schedule(struct tap *tap, uint64_t now)
{
	uint64_t byte_time = tap->cable->byte_time;
	size_t batch = BATCH_NS / byte_time + 1;

	if (batch > tap->queue.len)
		batch = tap->queue.len;
	tap_wake_after(tap, tap->queue.started + batch * byte_time - now);
}

static void tap_serve(evutil_socket_t fd, short what, void *arg)
{
	struct tap *tap = arg;
	uint8_t bytes[LINE_QUEUE_SIZE];
	uint64_t now = now_ns();
	size_t got, len;

	got = end_read(&tap->end, bytes, LINE_QUEUE_SIZE - tap->queue.len);
	line_queue_put(&tap->queue, bytes, got, now);
	len = line_queue_take(&tap->queue, bytes, tap->cable->byte_time, now);
	tap_broadcast(tap, bytes, len);

	/* We are told only of new bytes, so must come back until a read has found none. */
	if (tap->queue.len)
		tap_schedule(tap, now);
	else if (got || len)
		tap_wake_after(tap, 0);
}

static int tap_init(struct tap *tap, const struct cable_options *options, unsigned int index)
{
	struct event_base *base = tap->cable->base;

	/* Each end has its own sequence, so that its faults do not depend on the others' timing. */
	line_noise_seed(&tap->noise, options->seed + index * 0x9e3779b9);
	tap->noise.corrupt = options->corrupt;
	tap->noise.drop = options->drop;
	tap->noise.repeat = options->repeat;
	if (end_create(&tap->end, options->paths[index]))
		return -1;

	/* Edge-triggered, because an unused end is always ready, with its hangup. */
	tap->readable = event_new(base, tap->end.master, EV_READ | EV_ET | EV_PERSIST, tap_serve,
				  tap);
	tap->writable = event_new(base, tap->end.master, EV_WRITE | EV_ET, tap_flush, tap);
	tap->timer = evtimer_new(base, tap_serve, tap);
	if (!tap->readable || !tap->writable || !tap->timer || event_add(tap->readable, NULL)) {
		warnx("%s: cannot watch the pty", tap->end.path);
		return -1;
	}
	return 0;
}

static void announce(const char *state)
{
	puts(state);
	fflush(stdout);
}

static void cable_signal(evutil_socket_t number, short what, void *arg)
{
	struct cable *cable = arg;

	if (number == SIGUSR1 || number == SIGUSR2) {
		cable->cut = number == SIGUSR1;
		announce(cable->cut ? "cut" : "connected");
	} else {
		event_base_loopbreak(cable->base);
	}
}

static int cable_init_events(struct cable *cable)
{
	static const int numbers[SIGNAL_COUNT] = { SIGUSR1, SIGUSR2, SIGINT, SIGTERM, SIGHUP };
	struct event_config *config = event_config_new();

	if (!config)
		return -1;
	event_config_require_features(config, EV_FEATURE_ET);
	if (cable->byte_time)
		event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER);
	cable->base = event_base_new_with_config(config);
	event_config_free(config);
	if (!cable->base)
		return -1;

	for (int i = 0; i < SIGNAL_COUNT; i++) {
		cable->signals[i] = evsignal_new(cable->base, numbers[i], cable_signal, cable);
		if (!cable->signals[i] || evsignal_add(cable->signals[i], NULL))
			return -1;
	}
	/* Whoever waited for "ready" may have stopped reading. */
	signal(SIGPIPE, SIG_IGN);
	return 0;
}

static int cable_init(struct cable *cable, const struct cable_options *options)
{
	cable->byte_time = line_byte_time(options->baud);
	cable->taps = calloc(options->count, sizeof(*cable->taps));
	if (!cable->taps || cable_init_events(cable)) {
		warnx("cannot start the event loop");
		return -1;
	}
	for (unsigned int i = 0; i < options->count; i++)
		if (end_clear_path(options->paths[i]))
			return -1;
	for (unsigned int i = 0; i < options->count; i++) {
		struct tap *tap = &cable->taps[cable->count++];

		tap->cable = cable;
		if (tap_init(tap, options, i) || end_link(&tap->end))
			return -1;
	}
	return 0;
}

static void free_event(struct event *event)
{
	if (event)
		event_free(event);
}

static void cable_destroy(struct cable *cable)
{
	for (unsigned int i = 0; i < cable->count; i++) {
		free_event(cable->taps[i].readable);
		free_event(cable->taps[i].writable);
		free_event(cable->taps[i].timer);
		end_destroy(&cable->taps[i].end);
	}
	for (int i = 0; i < SIGNAL_COUNT; i++)
		free_event(cable->signals[i]);
	if (cable->base)
		event_base_free(cable->base);
	free(cable->taps);
}

int cable_run(const struct cable_options *options)
{
	struct cable cable = {};
	int ret = cable_init(&cable, options);

	if (!ret) {
		announce("ready");
		ret = event_base_dispatch(cable.base);
	}
	cable_destroy(&cable);
	return ret;
}
