// SPDX-License-Identifier: GPL-2.0
/* A master's side of the I/O connections with one device. */
#include "master.h"

#define FIRST_MESSAGE_MS 2000

static const u8 source_messages[DNET_SOURCES] = {
	[DNET_SOURCE_POLL] = DNET_G1_POLL,
	[DNET_SOURCE_STROBE] = DNET_G1_STROBE,
	[DNET_SOURCE_COS] = DNET_G1_COS,
};

void dnet_master_io_start(struct dnet_master *master, ktime_t now)
{
	struct dnet_source *source;

	for (source = master->sources; source < master->sources + DNET_SOURCES; source++) {
		source->valid = false;
		source->awaited = false;
		source->asked_at = 0;
		source->collector.active = false;
		dnet_timer_stop(&source->watchdog);
		if (source->active)
			dnet_timer_start(&source->watchdog, now,
					 max(DNET_WATCHDOG_PERIODS * source->epr,
					     FIRST_MESSAGE_MS));
	}
	master->running = master->config.choice;
	master->disordered = false;
	master->code = master->running ? RIO_DNET_CODE_STARTING : 0;
	master->ops->ready(master);
}

ktime_t dnet_master_free_at(const struct dnet_master *master, enum dnet_source_kind kind)
{
	const struct dnet_source *source = &master->sources[kind];

	if (!source->awaited)
		return 0;
	return ktime_add_us(source->asked_at,
			    min_t(u32, master->config.timeout_us, source->epr * USEC_PER_MSEC));
}

static void note_asked(struct dnet_master *master, struct dnet_source *source, ktime_t now)
{
	struct dnet_collector *partial = &source->collector;

	/* An answer that broke off in the first half of the wait must not be ended by the next. */
	if (now - partial->heard_at >= partial->heard_at - source->asked_at)
		partial->active = false;
	master->count.retries += source->awaited;
	source->awaited = source->active;
	source->asked_at = now;
}

static void note_delivered(struct dnet_master *master)
{
	if (!master->config.manual)
		master->ops->delivered(master);
}

void dnet_master_poll(struct dnet_master *master, ktime_t now)
{
	struct dnet_source *source = &master->sources[DNET_SOURCE_POLL];
	const u8 *data = master->ops->outputs(master, true);

	master->sent_idle = !data;
	note_asked(master, source, now);
	dnet_io_send(master->client.wire, dnet_group2(DNET_G2_POLL, master->config.mac), data,
		     master->consumed);
	if (!source->active)
		note_delivered(master);
}

void dnet_master_strobe(struct dnet_master *master, u8 *command, ktime_t now)
{
	const u8 *data = master->ops->outputs(master, !master->consumed);
	u8 mac = master->config.mac;

	note_asked(master, &master->sources[DNET_SOURCE_STROBE], now);
	if (data && master->output_size > master->consumed)
		command[mac / 8] |= (data[master->consumed] & 1) << (mac % 8);
}

/* Whether the answer on @source shows that the outputs arrived. */
static bool confirms(const struct dnet_master *master, const struct dnet_source *source)
{
	if (!source->awaited)
		return false;
	return source == master->sources || !master->consumed;
}

static void keep_inputs(struct dnet_master *master, struct dnet_source *source, int size,
			ktime_t now)
{
	bool confirmed = confirms(master, source);
	struct dnet_source *other;

	dnet_timer_start(&source->watchdog, now, DNET_WATCHDOG_PERIODS * source->epr);
	master->disordered = false;
	master->count.exchanges++;
	source->awaited = false;
	source->valid = size == source->size;
	if (confirmed)
		note_delivered(master);
	if (!source->valid) {
		dnet_master_report(master, RIO_DNET_CODE_DEVICE_IDLE,
				   "it is idle, and sends no data");
		return;
	}

	memcpy(master->inputs + source->offset, source->collector.data, size);
	for (other = master->sources; other < master->sources + DNET_SOURCES; other++)
		if (other->size && !other->valid)
			return;
	master->code = 0;
	master->ops->inputs(master);
}

static void receive_inputs(struct dnet_master *master, struct dnet_source *source,
			   const struct dnet_frame *frame, ktime_t now)
{
	u8 choice = master->config.choice;
	int size;

	dnet_io_heard(&source->collector, source->epr, now);
	size = dnet_io_collect(&source->collector, frame, source->size);
	if (size == -EAGAIN)
		return;
	/* An acknowledgment of outputs may carry data, which is not inputs. */
	if (source == master->sources && !(choice & RIO_DNET_POLL)) {
		bool confirmed = source->awaited;

		dnet_timer_start(&source->watchdog, now, DNET_WATCHDOG_PERIODS * source->epr);
		source->awaited = false;
		if (confirmed)
			note_delivered(master);
		return;
	}
	if (size < 0) {
		master->count.bad_inputs++;
		master->disordered = true;
		return;
	}
	if (size && size != source->size) {
		master->count.bad_inputs++;
		source->valid = false;
		dnet_master_report(master, RIO_DNET_CODE_DATA_SIZE,
				   "expected %u input bytes, but it sent %d", source->size, size);
		return;
	}
	if (source == &master->sources[DNET_SOURCE_COS] && !(choice & RIO_DNET_NO_ACK))
		dnet_wire_send(master->client.wire, dnet_group2(DNET_G2_ACK, master->config.mac),
			       NULL, 0);
	keep_inputs(master, source, size, now);
}

void dnet_master_io_receive(struct dnet_master *master, const struct dnet_frame *frame, ktime_t now)
{
	unsigned int i;

	for (i = 0; i < DNET_SOURCES; i++)
		if (master->sources[i].active &&
		    frame->id == dnet_group1(source_messages[i], master->config.mac))
			receive_inputs(master, &master->sources[i], frame, now);
}

/* Change-of-state and cyclic outputs, which no scan carries. */
static ktime_t outputs_due(struct dnet_master *master, ktime_t now)
{
	const struct dnet_source *source = &master->sources[DNET_SOURCE_POLL];
	bool idle = !master->ops->outputs(master, false);

	if (source->awaited)
		return dnet_master_free_at(master, DNET_SOURCE_POLL);
	if (!source->asked_at || idle != master->sent_idle ||
	    ((master->config.choice & RIO_DNET_COS) && master->ops->pending(master)))
		return now;
	return ktime_add_ms(source->asked_at, source->epr);
}

ktime_t dnet_master_io_run(struct dnet_master *master, ktime_t now)
{
	struct dnet_source *source;
	ktime_t next = KTIME_MAX;

	for (source = master->sources; source < master->sources + DNET_SOURCES; source++) {
		if (!dnet_timer_expired(&source->watchdog, now)) {
			next = dnet_sooner(next, source->watchdog.at);
			continue;
		}
		if (master->disordered)
			dnet_master_lose(master, RIO_DNET_CODE_FRAGMENT,
					 "the fragments of its inputs are out of sequence", now);
		else
			dnet_master_lose(master, RIO_DNET_CODE_STOPPED, "it stopped answering",
					 now);
		return KTIME_MAX;
	}
	if (master->config.manual || (master->config.choice & RIO_DNET_POLL))
		return next;

	if (!master->consumed) {
		/* With nothing to carry them, the outputs are as delivered as they will ever be. */
		if (!(master->config.choice & RIO_DNET_STROBE) && master->ops->pending(master)) {
			master->ops->outputs(master, true);
			note_delivered(master);
		}
		return next;
	}
	if (now >= outputs_due(master, now))
		dnet_master_poll(master, now);
	return dnet_sooner(next, outputs_due(master, now));
}
