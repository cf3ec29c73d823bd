// SPDX-License-Identifier: GPL-2.0
/* The drive's and the adapter's parameters: what may be written, and what is kept. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "feip_private.h"
#include "util/memory.h"

#define SERVICES_LOCKED 0x1
#define LAST_VIRTUAL_ADDRESS 99

/* Values of parameter 96.06. */
enum {
	RESTORE_DRIVE = 8,
	RESTORE_FIELDBUS = 32,
	RESTORE_ALL = 62
};

static bool listed(const struct feip *feip, const char *list, unsigned int number)
{
	return eds_lists(eds_entry(feip->params.eds, "Rio", list), number);
}

static bool is_network(unsigned int number)
{
	return number >= ABB_COMMRATE && number <= ABB_COMMRATE_2;
}

static bool is_unkept(unsigned int number)
{
	return is_network(number) || number == ABB_REFRESH || number == ABB_RESTORE ||
	       number == ABB_SAVE;
}

static bool is_fieldbus(unsigned int number)
{
	return number >= ABB_FBA_ENABLE && number < ABB_DATA_OUT + ENIP_ABB_MAPPED;
}

static bool is_slot(unsigned int number, unsigned int first)
{
	return number >= first && number < first + ENIP_ABB_MAPPED;
}

/* A mapped word is written in every state, so it cannot be a command or a setting of the link. */
static bool can_map(const struct feip *feip, int64_t mapping, bool written)
{
	unsigned int number = mapping % FEIP_MAP_NARROW;
	const struct eds_param *param = eds_param(feip->params.eds, number);

	if (mapping <= LAST_VIRTUAL_ADDRESS)
		return true;
	return param &&
	       (!written || !(param->descriptor & EDS_PARAM_READ_ONLY || is_fieldbus(number) ||
			      is_unkept(number) || listed(feip, "StoppedOnly", number)));
}

static unsigned int check_value(const struct feip *feip, unsigned int number, int64_t value)
{
	const struct eds_param *param = eds_param(feip->params.eds, number);
	unsigned int status = params_check(&feip->params, number, value);

	if (status)
		return status;
	if (param->enum_count && param->type->kind != CIP_KIND_BITS && !eds_enum_text(param, value))
		return CIP_INVALID_VALUE;
	if ((is_slot(number, ABB_DATA_IN) || is_slot(number, ABB_DATA_OUT)) &&
	    !can_map(feip, value, is_slot(number, ABB_DATA_OUT)))
		return CIP_INVALID_VALUE;
	return CIP_OK;
}

static void keep(struct feip *feip, unsigned int number, int64_t value)
{
	params_put(&feip->params, number, value);
	feip->saver.dirty |= !is_unkept(number) && value != params_get(&feip->kept, number);
	params_put(&feip->kept, number, value);
}

/* The file's preset if it has one. */
static int64_t default_of(const struct feip *feip, const struct eds_param *param)
{
	for (size_t i = 0; i < feip->setup.preset_count; i++)
		if (feip->presets[i].number == param->number)
			return feip->presets[i].value;
	return param->initial;
}

/* With @what 0 nothing is restored, and the present values are all saved. */
static void restore(struct feip *feip, unsigned int what)
{
	const struct eds *eds = feip->params.eds;

	for (const struct eds_param *param = eds->params; param < eds->params + eds->param_count;
	     param++) {
		unsigned int own = is_fieldbus(param->number) ? RESTORE_FIELDBUS : RESTORE_DRIVE;

		if (param->descriptor & EDS_PARAM_READ_ONLY || is_unkept(param->number))
			continue;
		if (what == own || what == RESTORE_ALL)
			keep(feip, param->number, default_of(feip, param));
		else if (!what)
			keep(feip, param->number, params_get(&feip->params, param->number));
	}
}

unsigned int feip_param_set(struct feip *feip, unsigned int number, int64_t value)
{
	unsigned int status = check_value(feip, number, value);

	if (status)
		return status;
	if (value != params_get(&feip->params, number)) {
		if (listed(feip, "StoppedOnly", number) && feip_is_moving(feip))
			return CIP_DEVICE_STATE_CONFLICT;
		if (number == ABB_SERVICES && params_get(&feip->params, number) & SERVICES_LOCKED)
			return CIP_PRIVILEGE_VIOLATION;
	}
	if (!listed(feip, "Commands", number))
		keep(feip, number, value);
	else if (value && number == ABB_REFRESH)
		feip_refresh(feip);
	else if (value)
		restore(feip, number == ABB_RESTORE ? value : 0);
	return CIP_OK;
}

static void fill_store(struct saver *saver)
{
	struct feip *feip = (struct feip *)((char *)saver - offsetof(struct feip, saver));

	store_put_params(saver->store, 0, &feip->kept, is_unkept);
}

/* "param.51.02" arrives as port 51, and the key "protocol" is a preset for that parameter. */
static void number_presets(struct feip *feip)
{
	struct device_setup *setup = &feip->setup;

	feip->presets = xcalloc(setup->preset_count + 1, sizeof(*feip->presets));
	for (size_t i = 0; i < setup->preset_count; i++) {
		const struct device_preset *given = &setup->presets[i];

		feip->presets[i].number = enip_abb_number(given->port, given->number);
		feip->presets[i].value = given->value;
	}
	feip->presets[setup->preset_count++] =
		(struct device_preset){ 0, ABB_PROTOCOL, ENIP_ABB_FIRST_PROTOCOL + setup->variant };
	setup->presets = feip->presets;
}

static bool apply_presets(struct feip *feip, char *error, size_t size)
{
	for (size_t i = 0; i < feip->setup.preset_count; i++) {
		const struct device_preset *preset = &feip->presets[i];
		unsigned int status = check_value(feip, preset->number, preset->value);

		if (status || is_unkept(preset->number)) {
			snprintf(error, size, "param.%02u.%02u cannot be preset to %lld",
				 preset->number / 100, preset->number % 100,
				 (long long)preset->value);
			return false;
		}
		params_put(&feip->params, preset->number, preset->value);
	}
	return true;
}

/* The store knows only a parameter's limits, and a file may have been edited. */
static void load(struct feip *feip)
{
	const struct eds *eds = feip->params.eds;
	size_t bytes = eds->param_count * sizeof(*feip->kept.values);
	char message[128];

	feip->kept = (struct params){ feip->params.eds, xmemdup(feip->params.values, bytes) };
	store_load_params(feip->saver.store, 0, &feip->kept);
	for (size_t i = 0; i < eds->param_count; i++) {
		unsigned int number = eds->params[i].number;

		if (feip->kept.values[i] == feip->params.values[i] ||
		    !(is_unkept(number) || check_value(feip, number, feip->kept.values[i])))
			continue;
		snprintf(message, sizeof(message), "the stored value of %02u.%02u is not used",
			 number / 100, number % 100);
		feip_log(feip, message);
		feip->kept.values[i] = feip->params.values[i];
	}
	memcpy(feip->params.values, feip->kept.values, bytes);
}

bool feip_params_open(struct feip *feip, char *error, size_t size)
{
	number_presets(feip);
	if (!params_init(&feip->params, ENIP_ABB_EDS, error, size) ||
	    !apply_presets(feip, error, size))
		return false;
	feip->saver.fill = fill_store;
	feip->saver.store = store_open(&feip->setup, "abb", error, size);
	if (feip->saver.store)
		load(feip);
	return feip->saver.store;
}

void feip_params_close(struct feip *feip)
{
	saver_close(&feip->saver);
	free(feip->kept.values);
	params_free(&feip->params);
	free(feip->presets);
}
