// SPDX-License-Identifier: GPL-2.0
/* Images that are written at one node, and must come out of another whole and in order. */
#include <err.h>
#include <string.h>
#include <unistd.h>

#include <librio.h>

#include "util/memory.h"
#include "witness.h"

static struct flow {
	const char *name; /* the reader's */
	int writer;
	struct rio_mapping *reader;
	uint32_t written_image, read_image;
	size_t offset, size;
	bool bridged;
	uint64_t sequence; /* of the image last checked */
	uint64_t seen; /* the newest serial number to arrive, without its wrapping */
} flows[CHANNELS_MAX];

static size_t flow_count;
static uint64_t written, mark;

static bool is_presented(int fd)
{
	struct rio_info info;

	return !rio_get_info(fd, &info) && info.role == RIO_ROLE_ADAPTER &&
	       info.bus != RIO_BUS_DATABASE;
}

void flow_add(const char *writer, const char *reader, size_t offset, size_t size, bool bridged)
{
	struct flow *flow = &flows[flow_count];
	int fd = rio_open(reader, O_RDONLY);

	if (++flow_count > ARRAY_SIZE(flows) || size < 2 || size > PAYLOAD_MAX)
		errx(1, "%s: too many flows, or a bad size", reader);
	if (fd < 0 || rio_mapping_open(fd, &flow->reader))
		errx(1, "cannot map %s", reader);
	flow->name = xstrdup(reader);
	flow->writer = witness_open(writer);
	flow->written_image = is_presented(flow->writer) ? RIO_IMAGE_INPUTS : RIO_IMAGE_OUTPUTS;
	flow->read_image = is_presented(fd) ? RIO_IMAGE_OUTPUTS : RIO_IMAGE_INPUTS;
	flow->offset = offset;
	flow->size = size;
	flow->bridged = bridged;
	close(fd);
}

void flows_write(void)
{
	uint8_t data[PAYLOAD_MAX];

	written++;
	for (struct flow *flow = flows; flow < flows + flow_count; flow++) {
		int ret;

		payload_fill(data, flow->size, flow - flows, written);
		ret = rio_image_write(flow->writer, flow->written_image, flow->offset, data, NULL,
				      flow->size, RIO_IMAGE_F_LEVEL);
		if (ret < 0)
			errx(1, "cannot write to %s: %s", flow->name, strerror(-ret));
	}
}

static void flow_check(struct flow *flow, const uint8_t *data)
{
	static const uint8_t zeros[PAYLOAD_MAX];
	int serial = payload_check(data, flow->size, flow - flows);
	uint64_t age = (uint16_t)(written - serial);

	if ((!flow->seen || flow->bridged) && !memcmp(data, zeros, flow->size))
		return;
	tallies[TALLY_IMAGES]++;
	if (serial < 0)
		witness_accuse(TALLY_TORN, data, flow->size, "%s accepted", flow->name);
	else if (age > written - flow->seen)
		witness_accuse(TALLY_STALE, data, flow->size, "%s went back from %04x to",
			       flow->name, (uint16_t)flow->seen);
	else
		flow->seen = written - age;
}

void flows_read(void)
{
	struct rio_image_stamp stamp;
	uint8_t data[PAYLOAD_MAX];

	for (struct flow *flow = flows; flow < flows + flow_count; flow++) {
		int size = rio_mapping_read(flow->reader, flow->read_image, flow->offset, data,
					    flow->size, &stamp);

		if (size < 0)
			errx(1, "cannot read %s: %s", flow->name, strerror(-size));
		if (stamp.sequence == flow->sequence || stamp.state != RIO_STATE_ONLINE ||
		    (flow->read_image == RIO_IMAGE_OUTPUTS && stamp.mode != RIO_MODE_RUN))
			continue;
		flow->sequence = stamp.sequence;
		if (size == flow->size)
			flow_check(flow, data);
		else
			witness_accuse(TALLY_TORN, data, size, "%s is online with only",
				       flow->name);
	}
}

void flows_mark(void)
{
	mark = written;
}

const char *flows_behind(void)
{
	for (struct flow *flow = flows; flow < flows + flow_count; flow++)
		if (flow->seen <= mark)
			return flow->name;
	return NULL;
}
