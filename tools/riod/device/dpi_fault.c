// SPDX-License-Identifier: GPL-2.0
/* The DPI Fault and Alarm objects, which differ in little but their queue. */
#include "dpi_unit.h"

#define CLASS_REVISION 2

enum command {
	COMMAND_NONE,
	COMMAND_CLEAR,
	COMMAND_CLEAR_QUEUE,
	COMMAND_RESET
};

static struct dpi_queue *queue_of(const struct cip_call *call)
{
	struct dpi_unit *unit = call->context;

	return call->class == &dpi_alarm_class ? &unit->alarms : &unit->faults;
}

static bool entry_exists(const struct cip_call *call)
{
	return call->instance <= queue_of(call)->capacity;
}

static const char *code_text(const struct dpi_code *codes, unsigned int code)
{
	while (codes->text && codes->code != code)
		codes++;
	return codes->text ?: "";
}

static unsigned int get_entry(struct cip_call *call)
{
	const struct dpi_queue *queue = queue_of(call);
	struct dpi_entry entry = { .code = queue->codes[0].code };
	bool full = call->attribute == DPI_FAULT_FULL;

	if (call->instance <= queue->count)
		entry = queue->entries[call->instance - 1];
	cip_put(call->reply, entry.code, 2);
	cip_put(call->reply, entry.port, 1);
	cip_put(call->reply, 0, 1);
	if (full)
		cip_put_padded(call->reply, code_text(queue->codes, entry.code), DPI_NAME_SIZE);
	cip_put(call->reply, entry.time, 8);
	cip_put(call->reply, entry.time_flags, 2);
	if (full)
		cip_put(call->reply, 0, 2);
	return CIP_OK;
}

static unsigned int get_capacity(struct cip_call *call)
{
	cip_put(call->reply, queue_of(call)->capacity, 2);
	return CIP_OK;
}

static unsigned int get_count(struct cip_call *call)
{
	cip_put(call->reply, queue_of(call)->count, 2);
	return CIP_OK;
}

/* Nothing is recorded while a fault stands, so the one that tripped is the newest. */
static unsigned int get_trip(struct cip_call *call)
{
	const struct dpi_unit *unit = call->context;

	cip_put(call->reply, unit->faulted && (unit->faults.count || !unit->kind->host), 2);
	return CIP_OK;
}

static unsigned int set_command(struct cip_call *call)
{
	struct dpi_unit *unit = call->context;
	uint64_t command;
	unsigned int status = dpi_take_value(call, 1, &command);

	if (status)
		return status;
	switch (command) {
	case COMMAND_NONE:
		return CIP_OK;
	case COMMAND_CLEAR:
		/* An alarm ends with its cause, so there is never one to clear. */
		if (call->class == &dpi_fault_class && unit->kind->clear)
			unit->kind->clear(unit);
		return CIP_OK;
	case COMMAND_CLEAR_QUEUE:
		queue_of(call)->count = 0;
		return dpi_unit_remember(unit);
	case COMMAND_RESET:
		unit->kind->reset(unit);
		return CIP_OK;
	default:
		return CIP_INVALID_VALUE;
	}
}

static const struct cip_attribute fault_attributes[] = {
	{ .id = 1, .size = 2, .value = CLASS_REVISION },
	{ .id = 2, .get = get_capacity },
	{ .id = 3, .set = set_command },
	{ .id = DPI_FAULTS_TRIP, .get = get_trip },
	{ .id = 5, .size = 2 }, /* an empty data list */
	{ .id = DPI_FAULTS_RECORDED, .get = get_count },
	{ .id = 7, .size = 2 }, /* reserved */
	{}
};

static const struct cip_attribute alarm_attributes[] = {
	{ .id = 1, .size = 2, .value = CLASS_REVISION },
	{ .id = 2, .get = get_capacity },
	{ .id = 3, .set = set_command },
	{ .id = 4, .size = 2 }, /* an empty data list */
	{ .id = DPI_ALARMS_RECORDED, .get = get_count },
	{}
};

static const struct cip_attribute entry_attributes[] = {
	{ .id = DPI_FAULT_FULL, .last = 1, .get = get_entry },
	{}
};

const struct cip_class dpi_fault_class = {
	.id = DPI_CLASS_FAULT,
	.class_level.attributes = fault_attributes,
	.instance_level.attributes = entry_attributes,
	.exists = entry_exists,
};

const struct cip_class dpi_alarm_class = {
	.id = DPI_CLASS_ALARM,
	.class_level.attributes = alarm_attributes,
	.instance_level.attributes = entry_attributes,
	.exists = entry_exists,
};
