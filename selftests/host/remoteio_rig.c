// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "remoteio_rig.h"

struct cable *cable_new(void)
{
	static struct cable cable;

	cable = (struct cable){
		.scan = { .interscan_ns = 10 * MS, .timeout_ns = 100 * MS, .number = 0xff00 },
		.command = RIO_FRAME_RUN,
		.now = 1000 * MS,
		.seed = 1,
	};
	rio_scan_start(&cable.scan, cable.now);
	return &cable;
}

struct device_pair *cable_add(struct cable *cable, unsigned int address, unsigned int quarters)
{
	struct device_pair *device = &cable->devices[cable->count++];
	struct rio_place place = { address, quarters, 0 };

	device->responder.place = place;
	device->responder.silence_ns = 500 * MS;
	place.complementary = cable->scan.complementary && rio_address_is_complementary(address);
	device->station.place = place;
	device->station.allowed = rio_place_slots(&place, RIO_REMOTEIO_2_SLOT);
	device->latency = MS;
	rio_scan_add(&cable->scan, &device->station);
	return device;
}

static bool chance(struct cable *cable, unsigned int percent)
{
	return (unsigned int)rand_r(&cable->seed) % 100 < percent;
}

/* Through the codec, so that nothing gets across that the wire could not carry. */
static bool carry(struct cable *cable, struct rio_frame *frame)
{
	struct rio_deframer deframer = {};
	enum rio_deframed result = RIO_DEFRAMED_NOTHING;
	uint8_t wire[RIO_FRAME_WIRE];
	size_t size = rio_frame_encode(frame, wire);

	assert_true(size <= rio_frame_longest(frame->size));
	for (size_t i = 0; i < size; i++)
		result = rio_deframer_push(&deframer, wire[i], false, frame);
	assert_int_equal(result, RIO_DEFRAMED_FRAME);
	return !chance(cable, cable->loss_percent);
}

static void run_module(struct device_pair *device)
{
	const struct rio_block *block = rio_responder_take(&device->responder);

	if (!block)
		return;
	device->transfers_run++;
	if (!block->read) {
		device->memory_size = block->words * 2;
		memcpy(device->memory, block->data, device->memory_size);
	}
	if (!device->stuck)
		rio_responder_finish(&device->responder, device->refusal, device->memory,
				     device->memory_size);
}

static void answer(struct cable *cable, struct device_pair *device, const struct rio_frame *request)
{
	struct rio_frame reply;
	unsigned int result;

	if (rio_place_find_part(&device->station.place, request->address) >= 0)
		device->requests++;
	if (device->absent)
		return;
	result = rio_responder_answer(&device->responder, request, device->inputs, cable->now,
				      &reply);
	if (result & RIO_ANSWER_OUTPUTS) {
		device->exchanges++;
		memcpy(device->applied, device->responder.outputs, sizeof(device->applied));
	}
	run_module(device);
	if (!result || device->mute || !carry(cable, &reply))
		return;
	assert_true(cable->reply_count < CABLE_IN_FLIGHT);
	cable->replies[cable->reply_count].frame = reply;
	cable->replies[cable->reply_count++].at =
		cable->now + (chance(cable, cable->late_percent) ? 125 * MS : device->latency);
}

static void ask(struct cable *cable)
{
	const struct device_pair *device = (const struct device_pair *)cable->scan.station;
	struct rio_frame request;

	rio_scan_request(&cable->scan, cable->command, device ? device->outputs : NULL, &request);
	rio_scan_sent(&cable->scan, cable->now);
	cable->sent++;
	if (cable->watch)
		cable->watch(cable, &request);
	if (cable->echo)
		rio_scan_hear(&cable->scan, &request, cable->now);
	if (carry(cable, &request))
		for (unsigned int i = 0; i < cable->count; i++)
			answer(cable, &cable->devices[i], &request);
}

static void note_faults(struct cable *cable)
{
	for (struct device_pair *device = cable->devices; device < cable->devices + cable->count;
	     device++) {
		device->silences += rio_responder_expire(&device->responder, cable->now);
		device->faults += device->station.has_news && device->station.faulted;
		device->station.has_news = false;
	}
}

void cable_run(struct cable *cable, ktime_t duration)
{
	for (ktime_t end = cable->now + duration; cable->now < end; cable->now += MS) {
		for (unsigned int i = 0; i < cable->reply_count; i++) {
			if (cable->replies[i].at > cable->now)
				continue;
			rio_scan_hear(&cable->scan, &cable->replies[i].frame, cable->now);
			cable->replies[i--] = cable->replies[--cable->reply_count];
		}
		if (rio_scan_advance(&cable->scan, cable->now))
			ask(cable);
		assert_true(rio_scan_deadline(&cable->scan) > cable->now);
		note_faults(cable);
	}
}

void cable_settle(struct cable *cable)
{
	cable_run(cable, 5000 * MS);
}

int cable_transfer(struct cable *cable, struct rio_transfer *transfer)
{
	rio_scan_submit(&cable->scan, transfer, cable->now);
	while (!transfer->finished)
		cable_run(cable, MS);
	assert_ptr_equal(rio_scan_collect(&cable->scan), transfer);
	return transfer->code;
}
