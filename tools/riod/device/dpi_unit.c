// SPDX-License-Identifier: GPL-2.0
/* A unit's values: active and stored, linked to each other, and kept across a power cycle. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dpi_unit.h"
#include "util/memory.h"
#include "util/number.h"

#define KEY_SIZE 32
#define LINK_PREFIX "link."
#define FAULT_PREFIX "fault."

static const char *const timer_keys[DPI_TIMERS] = { "timer.run", "timer.power" };

struct dpi_slot *dpi_unit_slot(const struct dpi_unit *unit, const struct eds_param *param)
{
	return &unit->slots[param - unit->params.eds->params];
}

double dpi_unit_value(const struct dpi_unit *unit, unsigned int number)
{
	const struct eds_param *param = eds_param(unit->params.eds, number);

	return param ? eds_to_value(param, params_get(&unit->params, number)) : 0;
}

void dpi_unit_show(struct dpi_unit *unit, unsigned int number, double value)
{
	const struct eds_param *param = eds_param(unit->params.eds, number);
	int64_t raw;

	if (param)
		params_put(&unit->params, number,
			   eds_from_value(param, value, &raw) ? raw : param->max);
}

static bool is_command(const struct dpi_unit *unit, const struct eds_param *param)
{
	return dpi_listed(unit->params.eds, "Commands", param->number);
}

static bool is_setting(const struct dpi_unit *unit, const struct eds_param *param)
{
	return !(param->descriptor & EDS_PARAM_READ_ONLY) && !is_command(unit, param);
}

static unsigned int commit(struct dpi_unit *unit)
{
	return store_commit(unit->store) ? CIP_OK : CIP_STORE_FAILURE;
}

unsigned int dpi_unit_write(struct dpi_unit *unit, unsigned int number, int64_t value, bool stored)
{
	const struct eds_param *param = eds_param(unit->params.eds, number);
	unsigned int status = dpi_check_write(unit->params.eds, number, value);

	if (status)
		return status;
	if (unit->running && dpi_listed(unit->params.eds, "StoppedOnly", number))
		return CIP_DEVICE_STATE_CONFLICT;
	if (is_command(unit, param))
		return unit->kind->command(unit, number, value);
	if (stored) {
		store_put_param(unit->store, unit->kind->port, number, value);
		status = commit(unit);
		if (status)
			return status;
		dpi_unit_slot(unit, param)->stored = value;
	}
	dpi_unit_slot(unit, param)->limit = DPI_WITHIN_LIMITS;
	params_put(&unit->params, number, value);
	return CIP_OK;
}

void dpi_unit_feed(struct dpi_unit *unit, const struct eds_param *param, int64_t value)
{
	bool low = eds_to_value(param, value) < eds_to_value(param, param->min);

	if (dpi_unit_write(unit, param->number, value, false) == CIP_INVALID_VALUE)
		dpi_unit_slot(unit, param)->limit = low ? DPI_BELOW_MINIMUM : DPI_ABOVE_MAXIMUM;
}

static void mark_stored(struct dpi_unit *unit)
{
	for (size_t i = 0; i < unit->params.eds->param_count; i++)
		unit->slots[i].stored = unit->params.values[i];
}

unsigned int dpi_unit_save(struct dpi_unit *unit)
{
	const struct eds *eds = unit->params.eds;
	unsigned int status;

	for (size_t i = 0; i < eds->param_count; i++)
		if (is_setting(unit, &eds->params[i]))
			store_put_param(unit->store, unit->kind->port, eds->params[i].number,
					unit->params.values[i]);
	status = commit(unit);
	if (!status)
		mark_stored(unit);
	return status;
}

void dpi_unit_recall(struct dpi_unit *unit)
{
	const struct eds *eds = unit->params.eds;

	for (size_t i = 0; i < eds->param_count; i++) {
		if (is_setting(unit, &eds->params[i]))
			unit->params.values[i] = unit->slots[i].stored;
		unit->slots[i].limit = DPI_WITHIN_LIMITS;
	}
}

bool dpi_unit_can_sink(const struct dpi_unit *unit, const struct eds_param *param)
{
	return unit->kind->host && is_setting(unit, param) &&
	       !dpi_listed(unit->params.eds, "Pointers", param->number) &&
	       !dpi_listed(unit->params.eds, "StoppedOnly", param->number);
}

unsigned int dpi_unit_link(struct dpi_unit *unit, unsigned int number, unsigned int source)
{
	const struct eds_param *param = eds_param(unit->params.eds, number);
	char key[KEY_SIZE];
	unsigned int status;

	if (!param)
		return CIP_NO_OBJECT;
	if (!dpi_unit_can_sink(unit, param))
		return source ? CIP_NOT_SETTABLE : CIP_OK;
	if (source && (source == number || !eds_param(unit->params.eds, source)))
		return CIP_INVALID_VALUE;
	snprintf(key, sizeof(key), LINK_PREFIX "%u", number);
	store_put(unit->store, key, source);
	status = commit(unit);
	if (!status)
		dpi_unit_slot(unit, param)->link = source;
	return status;
}

unsigned int dpi_unit_unlink_all(struct dpi_unit *unit)
{
	unsigned int status;

	if (!unit->kind->host)
		return CIP_OK;
	store_remove(unit->store, LINK_PREFIX);
	status = commit(unit);
	for (size_t i = 0; !status && i < unit->params.eds->param_count; i++)
		unit->slots[i].link = 0;
	return status;
}

void dpi_unit_follow_links(struct dpi_unit *unit)
{
	for (size_t i = 0; i < unit->params.eds->param_count; i++) {
		const struct eds_param *sink = &unit->params.eds->params[i];
		struct dpi_slot *slot = &unit->slots[i];
		double value;
		int64_t raw;

		if (!slot->link)
			continue;
		value = dpi_unit_value(unit, slot->link);
		if (eds_from_value(sink, value, &raw))
			dpi_unit_feed(unit, sink, raw);
		else
			slot->limit = value < 0 ? DPI_BELOW_MINIMUM : DPI_ABOVE_MAXIMUM;
	}
}

uint16_t dpi_unit_checksum(const struct dpi_unit *unit, bool links)
{
	const struct eds *eds = unit->params.eds;
	uint16_t sum = 0;

	for (size_t i = 0; i < eds->param_count; i++) {
		uint32_t value = links ? unit->slots[i].link : unit->slots[i].stored;

		if (is_setting(unit, &eds->params[i]))
			sum = sum * 31 + value + (value >> 16);
	}
	return sum;
}

void dpi_unit_record(struct dpi_unit *unit, struct dpi_queue *queue, unsigned int code,
		     unsigned int port)
{
	queue->count += queue->count < queue->capacity;
	memmove(queue->entries + 1, queue->entries, (queue->count - 1) * sizeof(*queue->entries));
	queue->entries[0] = (struct dpi_entry){
		.code = code,
		.port = port,
		.time = unit->clock_ms ? dpi_clock_encode(unit->clock_ms) :
					 unit->timers[DPI_TIMER_POWER],
		.time_flags = DPI_TIME_VALID | (unit->clock_ms ? DPI_TIME_REAL : 0),
	};
}

unsigned int dpi_unit_remember(struct dpi_unit *unit)
{
	char key[KEY_SIZE], text[EDS_VALUE_SIZE];

	if (!unit->kind->host)
		return CIP_OK;
	for (size_t i = 0; i < DPI_TIMERS; i++)
		store_put(unit->store, timer_keys[i], unit->timers[i]);
	store_remove(unit->store, FAULT_PREFIX);
	for (unsigned int i = 0; i < unit->faults.count; i++) {
		const struct dpi_entry *entry = &unit->faults.entries[i];

		snprintf(key, sizeof(key), FAULT_PREFIX "%u", i + 1);
		snprintf(text, sizeof(text), "%u %u %u %" PRIu64, entry->code, entry->port,
			 entry->time_flags, entry->time);
		store_put_text(unit->store, key, text);
	}
	return commit(unit);
}

static void load_history(struct dpi_unit *unit)
{
	struct dpi_queue *queue = &unit->faults;
	char key[KEY_SIZE];
	int64_t value;

	for (size_t i = 0; i < DPI_TIMERS; i++)
		if (store_get(unit->store, timer_keys[i], &value))
			unit->timers[i] = value;
	for (; queue->count < queue->capacity; queue->count++) {
		struct dpi_entry *entry = &queue->entries[queue->count];

		snprintf(key, sizeof(key), FAULT_PREFIX "%u", queue->count + 1);
		if (sscanf(store_get_text(unit->store, key) ?: "", "%hu %hhu %hu %" SCNu64,
			   &entry->code, &entry->port, &entry->time_flags, &entry->time) != 4)
			break;
	}
}

static void load_links(struct dpi_unit *unit)
{
	const struct eds *eds = unit->params.eds;
	char key[KEY_SIZE];
	int64_t source;

	for (size_t i = 0; i < eds->param_count; i++) {
		snprintf(key, sizeof(key), LINK_PREFIX "%u", eds->params[i].number);
		if (store_get(unit->store, key, &source) && source == (uint16_t)source &&
		    eds_param(eds, source) && dpi_unit_can_sink(unit, &eds->params[i]))
			unit->slots[i].link = source;
	}
}

static bool apply_presets(struct dpi_unit *unit, const struct device_setup *setup, char *error,
			  size_t size)
{
	for (size_t i = 0; i < setup->preset_count; i++) {
		const struct device_preset *preset = &setup->presets[i];
		int64_t raw;

		if (preset->port != unit->kind->port)
			continue;
		if (!dpi_take_preset(unit->params.eds, preset->number, preset->value, &raw, error,
				     size))
			return false;
		params_put(&unit->params, preset->number, raw);
	}
	return true;
}

bool dpi_unit_init(struct dpi_unit *unit, const struct dpi_unit_kind *kind,
		   const struct device_setup *setup, struct store *store, char *error, size_t size)
{
	unit->kind = kind;
	unit->store = store;
	unit->slots = xcalloc(unit->params.eds->param_count, sizeof(*unit->slots));
	unit->faults = (struct dpi_queue){ .codes = kind->faults, .capacity = kind->queue_size };
	unit->alarms = (struct dpi_queue){ .codes = kind->alarms, .capacity = kind->queue_size };
	/* The same name gives the same serial number on every start. */
	unit->serial = kind->port;
	for (const char *c = setup->name; *c; c++)
		unit->serial = unit->serial * 131 + (unsigned char)*c;

	if (!apply_presets(unit, setup, error, size))
		return false;
	store_load_params(store, kind->port, &unit->params);
	mark_stored(unit);
	if (kind->host) {
		load_links(unit);
		load_history(unit);
	}
	return true;
}

void dpi_unit_free(struct dpi_unit *unit)
{
	params_free(&unit->params);
	params_free(&unit->items);
	free(unit->slots);
}

void dpi_unit_advance(struct dpi_unit *unit, uint64_t now_ns)
{
	uint64_t now_ms = now_ns / NS_PER_MS;
	uint64_t passed = unit->has_time && now_ms > unit->now_ms ? now_ms - unit->now_ms : 0;

	unit->has_time = true;
	unit->now_ms = now_ms;
	unit->timers[DPI_TIMER_POWER] += passed;
	if (unit->running)
		unit->timers[DPI_TIMER_RUN] += passed;
	if (unit->clock_ms)
		unit->clock_ms += passed;
}

void dpi_unit_serve(struct dpi_unit *unit, struct rio_message *message)
{
	unsigned int status = cip_serve(unit->kind->classes, unit, message);

	/* A 20-COMM-R has only the codes of its manual. */
	if (status == CIP_NOT_GETTABLE)
		cip_refuse(message, CIP_NOT_SETTABLE);
	else if (dpi_status_from_cip(status) == DPI_UNAVAILABLE)
		dpi_refuse(message, DPI_UNAVAILABLE);
}
