// SPDX-License-Identifier: GPL-2.0
/* An origin's class 1 connection. */
#include <string.h>
#include <sys/param.h>

#include "riod/enip/origin.h"
#include "util/number.h"

#define REOPEN_NS NS_PER_S
#define SEGMENT_DATA 0x80

static size_t output_overhead(const struct enip_origin *origin)
{
	return ENIP_COUNT_SIZE +
	       (origin->output_header && !origin->heartbeat ? ENIP_RUN_IDLE_SIZE : 0);
}

static size_t input_overhead(const struct enip_origin *origin)
{
	return ENIP_COUNT_SIZE + (origin->input_header ? ENIP_RUN_IDLE_SIZE : 0);
}

static void put_path(const struct enip_origin *origin, struct enip_writer *path)
{
	size_t size = origin->config_data.size;

	enip_key_put(path, &origin->key);
	enip_segment_put(path, ENIP_SEGMENT_CLASS, CIP_CLASS_ASSEMBLY);
	if (origin->config)
		enip_segment_put(path, ENIP_SEGMENT_INSTANCE, origin->config);
	enip_segment_put(path, ENIP_SEGMENT_POINT, origin->pair.output);
	enip_segment_put(path, ENIP_SEGMENT_POINT, origin->pair.input);
	if (!size)
		return;
	enip_put(path, SEGMENT_DATA, 1);
	enip_put(path, howmany(size, 2), 1);
	enip_put_bytes(path, origin->config_data.data, size);
	enip_put(path, 0, size % 2);
}

/* An image always fits a Forward_Open, which every device and bridge takes. */
void enip_origin_put_open(struct enip_origin *origin, struct enip_writer *writer)
{
	struct enip_writer path = ENIP_WRITER(origin->io_path);
	struct enip_open *open = &origin->io;

	enip_origin_new_open(origin, open, &path);
	put_path(origin, &path);
	open->path = enip_reader(path.data, path.size);
	open->transport = ENIP_TRANSPORT_IO | (origin->on_change ? ENIP_TRIGGER_CHANGE : 0);
	open->to_target.interval_us = origin->interval_us;
	open->to_target.priority = ENIP_SCHEDULED;
	open->to_target.size = output_overhead(origin) + origin->pair.output_size;
	open->to_origin.interval_us = origin->interval_us;
	open->to_origin.priority = ENIP_SCHEDULED;
	open->to_origin.size = input_overhead(origin) + origin->pair.input_size;
	if (origin->multicast)
		open->to_origin.cast = ENIP_MULTICAST;
	while (open->multiplier < ENIP_MULTIPLIER_MAX &&
	       enip_timeout_ns(&open->to_target, open->multiplier) < origin->timeout_ns)
		open->multiplier++;
	enip_open_put(writer, open);
}

static void report_size(struct enip_origin *origin, unsigned int code, int wanted)
{
	bool inputs = code == ENIP_BAD_INPUT_SIZE;

	enip_origin_report(origin, RIO_STATE_FAULTED, RIO_REASON_SIZE, code,
			   "%s: configured %u bytes, the device has %d",
			   inputs ? "inputs" : "outputs",
			   inputs ? origin->pair.input_size : origin->pair.output_size,
			   wanted - (int)(inputs ? input_overhead : output_overhead)(origin));
}

static enum rio_reason reason_for(unsigned int code)
{
	if (code >= ENIP_BAD_PRODUCT && code <= ENIP_BAD_REVISION)
		return RIO_REASON_KEY;
	if (code == ENIP_BAD_SIZE || (code >= ENIP_BAD_CONFIG_SIZE && code <= ENIP_BAD_INPUT_SIZE))
		return RIO_REASON_SIZE;
	return RIO_REASON_REFUSED;
}

static void report_refusal(struct enip_origin *origin, const struct enip_response *response)
{
	unsigned int code = response->extended[0];

	if (response->status != CIP_CONNECTION_FAILURE)
		enip_origin_report(origin, RIO_STATE_FAULTED, RIO_REASON_REFUSED, response->status,
				   "it refuses the connection: %s",
				   cip_status_name(response->status));
	else if (response->extended_count > 1 &&
		 (code == ENIP_BAD_INPUT_SIZE || code == ENIP_BAD_OUTPUT_SIZE))
		report_size(origin, code, response->extended[1]);
	else
		enip_origin_report(origin, RIO_STATE_FAULTED, reason_for(code), code,
				   "it refuses the connection with 0x%04x: %s", code,
				   enip_refusal_name(code) ?: "see its manual");
}

void enip_origin_opened(struct enip_origin *origin, const struct enip_response *response,
			const struct enip_items *items)
{
	struct enip_open *open = &origin->io;
	uint32_t group = items->to_origin.address;
	uint64_t timeout;
	int error;

	origin->open_ns = origin->now_ns + REOPEN_NS;
	if (response->status) {
		report_refusal(origin, response);
		return;
	}
	origin->io_stale = true;
	if (!enip_opened_parse(response->data, open) || open->to_target.interval_us < 100 ||
	    !open->to_origin.interval_us || (origin->multicast && group >> 28 != 0xe)) {
		enip_origin_report(origin, RIO_STATE_FAULTED, RIO_REASON_PROTOCOL, 0,
				   "its answer to Forward_Open makes no sense");
		return;
	}
	error = origin->multicast ? origin->ops->join(origin, group) : 0;
	if (error) {
		enip_origin_report(origin, RIO_STATE_FAULTED, RIO_REASON_BUS_ERROR, 0,
				   "cannot join the group %s: %s", enip_dotted(group).text,
				   strerror(error));
		return;
	}
	timeout = enip_timeout_ns(&open->to_origin, open->multiplier);
	origin->consumer.address = origin->address;
	origin->consumer.port = items->to_target.port ?: ENIP_IO_PORT;
	origin->io_open = true;
	origin->io_stale = false;
	origin->send_ns = origin->now_ns;
	origin->watchdog_ns = origin->now_ns + MAX(timeout, ENIP_FIRST_TIMEOUT_NS);
	enip_origin_report(origin, RIO_STATE_CONNECTING, RIO_REASON_STARTING, 0,
			   "waiting for its first inputs");
}

void enip_origin_end_io(struct enip_origin *origin)
{
	origin->io_open = false;
	origin->io_heard = false;
	origin->io_stale = true;
	origin->open_ns = origin->now_ns;
	origin->ops->join(origin, 0);
}

bool enip_origin_consume(struct enip_origin *origin, uint32_t peer,
			 const struct enip_packet *packet, uint64_t now_ns)
{
	const struct enip_flow *flow = &origin->io.to_origin;
	bool first = !origin->io_heard;

	if (!origin->io_open || peer != origin->address || packet->id != flow->id)
		return false;
	if (ENIP_COUNT_SIZE + packet->data.size != flow->size ||
	    (!first && (int32_t)(packet->sequence - origin->sequence_in) <= 0))
		return true;
	origin->io_heard = true;
	origin->sequence_in = packet->sequence;
	origin->watchdog_ns = now_ns + enip_timeout_ns(flow, origin->io.multiplier);
	origin->ops->inputs(origin, packet->data.data + input_overhead(origin) - ENIP_COUNT_SIZE,
			    origin->pair.input_size);
	if (first)
		enip_origin_report(origin, RIO_STATE_ONLINE, RIO_REASON_NONE, 0, "%s", "");
	return true;
}

/*
 * Until inputs arrive nobody can know what the outputs would do, so the device is told idle.
 * Without a header to say that in, zeros stand for it.
 */
void enip_origin_send_outputs(struct enip_origin *origin)
{
	static const uint8_t zeros[ENIP_IMAGE_MAX];
	uint8_t data[ENIP_RUN_IDLE_SIZE + ENIP_IMAGE_MAX], bytes[ENIP_PACKET_MAX];
	struct enip_writer payload = ENIP_WRITER(data), writer = ENIP_WRITER(bytes);
	bool run = origin->run && origin->io_heard;
	struct enip_packet packet = {
		.id = origin->io.to_target.id,
		.sequence = ++origin->sequence_out,
		.count = ++origin->count_out,
	};

	enip_put(&payload, run ? ENIP_RUN : 0, output_overhead(origin) - ENIP_COUNT_SIZE);
	enip_put_bytes(&payload, run ? origin->outputs : zeros, origin->pair.output_size);
	packet.data = enip_reader(data, payload.size);
	enip_packet_put(&writer, &packet);
	origin->sent_ns = origin->now_ns;
	origin->ops->produce(origin, bytes, writer.size);
}

static void take_news(struct enip_origin *origin)
{
	if (!origin->news)
		return;
	origin->news = false;
	origin->ops->next_outputs(origin);
}

uint64_t enip_origin_produce(struct enip_origin *origin)
{
	uint64_t now = origin->now_ns, interval = origin->io.to_target.interval_us * NS_PER_US;

	if (!origin->io_open) {
		take_news(origin);
		return UINT64_MAX;
	}
	if (origin->on_change && origin->news)
		origin->send_ns = MIN(origin->send_ns, MAX(origin->sent_ns + interval / 4, now));
	if (now >= origin->send_ns) {
		origin->send_ns += (now - origin->send_ns) / interval * interval + interval;
		take_news(origin);
		enip_origin_send_outputs(origin);
	}
	return MIN(origin->send_ns, origin->watchdog_ns);
}
