// SPDX-License-Identifier: GPL-2.0
/* The Ultra 100's parameters: who may write them, what that does, and which are kept. */
#include <stdio.h>

#include "ultra.h"
#include "util/macros.h"

#define CUSTOM_MOTOR 65535
/* The non-indexing drive lacks the parameters between these two, and closes the gap. */
#define INDEXING_ONLY (ULTRA_IO_FORMAT - ULTRA_START_INDEX)

/* 0, which is no parameter, for one that this drive lacks. */
static unsigned int own_number(const struct ultra *ultra, unsigned int number)
{
	if (ultra->indexing || number < ULTRA_START_INDEX)
		return number;
	return number < ULTRA_IO_FORMAT ? 0 : number - INDEXING_ONLY;
}

int64_t ultra_get(const struct ultra *ultra, unsigned int number)
{
	return params_get(&ultra->params, own_number(ultra, number));
}

void ultra_put(struct ultra *ultra, unsigned int number, int64_t value)
{
	params_put(&ultra->params, own_number(ultra, number), value);
}

/* Whether a list in the EDS's [Rio] section has this parameter. */
static bool listed(const struct ultra *ultra, const char *list, unsigned int number)
{
	return eds_lists(eds_entry(ultra->params.eds, "Rio", list), number);
}

/* The active gear ratio and the fault history are read-only, and kept under keys of their own. */
static void kept_key(unsigned int number, char *key, size_t size)
{
	snprintf(key, size, "kept.%u", number);
}

static void stage_kept(struct ultra *ultra, unsigned int number, int64_t value)
{
	char key[16];

	kept_key(number, key, sizeof(key));
	store_put(ultra->store, key, value);
}

static void load_kept(struct ultra *ultra, unsigned int first, unsigned int count)
{
	for (unsigned int number = first; number < first + count; number++) {
		const struct eds_param *param = eds_param(ultra->params.eds, number);
		int64_t value;
		char key[16];

		kept_key(number, key, sizeof(key));
		if (store_get(ultra->store, key, &value) && eds_in_range(param, value))
			ultra_put(ultra, number, value);
	}
}

void ultra_record_fault(struct ultra *ultra, unsigned int fault)
{
	for (unsigned int i = ULTRA_FAULTS_KEPT; i--;) {
		int64_t value = i ? ultra_get(ultra, ULTRA_FAULT_HISTORY + i - 1) : fault;

		ultra_put(ultra, ULTRA_FAULT_HISTORY + i, value);
		stage_kept(ultra, ULTRA_FAULT_HISTORY + i, value);
	}
	store_commit(ultra->store);
}

static unsigned int transfer_gear_ratio(struct ultra *ultra)
{
	if (!ultra_get(ultra, ULTRA_BUFFERED_GEAR))
		return CIP_INVALID_VALUE;
	for (unsigned int i = 0; i < 2; i++)
		stage_kept(ultra, ULTRA_ACTIVE_GEAR + i, ultra_get(ultra, ULTRA_BUFFERED_GEAR + i));
	if (!store_commit(ultra->store))
		return CIP_STORE_FAILURE;
	load_kept(ultra, ULTRA_ACTIVE_GEAR, 2);
	return CIP_OK;
}

unsigned int ultra_restore_factory(struct ultra *ultra)
{
	const struct eds *eds = ultra->params.eds;

	if (ultra->state.enabled)
		return CIP_DEVICE_STATE_CONFLICT;
	/* The defaults are stored, or the presets would return at the next reset. */
	for (size_t i = 0; i < eds->param_count; i++) {
		const struct eds_param *param = &eds->params[i];

		if (!(param->descriptor & EDS_PARAM_READ_ONLY) &&
		    !listed(ultra, "Commands", param->number))
			store_put_param(ultra->store, 0, param->number, param->initial);
	}
	for (unsigned int i = 0; i < 2; i++)
		stage_kept(ultra, ULTRA_ACTIVE_GEAR + i, 1);
	if (!store_commit(ultra->store))
		return CIP_STORE_FAILURE;
	store_load_params(ultra->store, 0, &ultra->params);
	load_kept(ultra, ULTRA_ACTIVE_GEAR, 2);
	return CIP_OK;
}

static unsigned int reset_drive(struct ultra *ultra)
{
	ultra_reset(ultra);
	return CIP_OK;
}

static unsigned int reset_faults(struct ultra *ultra)
{
	ultra_clear_faults(ultra);
	return CIP_OK;
}

static unsigned int reset_peaks(struct ultra *ultra)
{
	ultra_put(ultra, ULTRA_POSITIVE_PEAK, 0);
	ultra_put(ultra, ULTRA_NEGATIVE_PEAK, 0);
	return CIP_OK;
}

/* Parameters that act when 1 is written, and always read 0. */
static const struct action {
	unsigned int number;
	unsigned int (*run)(struct ultra *ultra);
} actions[] = {
	{ ULTRA_GEAR_COMMAND, transfer_gear_ratio },
	{ ULTRA_RESET_PERSONALITY, ultra_restore_factory },
	{ ULTRA_RESET_DRIVE, reset_drive },
	{ ULTRA_RESET_FAULTS, reset_faults },
	{ ULTRA_RESET_PEAKS, reset_peaks },
	{ ULTRA_START_INDEX, ultra_start_index },
	{ ULTRA_START_HOMING, ultra_start_homing },
};

static const struct action *find_action(const struct ultra *ultra, unsigned int number)
{
	for (size_t i = 0; i < ARRAY_SIZE(actions); i++)
		if (own_number(ultra, actions[i].number) == number)
			return &actions[i];
	return NULL;
}

static bool is_choice(const struct eds_param *param, int64_t value)
{
	return !param->enum_count || param->type->kind == CIP_KIND_BITS ||
	       eds_enum_text(param, value);
}

static unsigned int check_write(const struct ultra *ultra, unsigned int number, int64_t value)
{
	unsigned int status = params_check(&ultra->params, number, value);

	if (listed(ultra, "CustomMotor", number) &&
	    ultra_get(ultra, ULTRA_MOTOR_ID) != CUSTOM_MOTOR)
		return CIP_NOT_SETTABLE;
	if (status)
		return status;
	if (!is_choice(eds_param(ultra->params.eds, number), value))
		return CIP_INVALID_VALUE;
	if (ultra->state.enabled && listed(ultra, "StoppedOnly", number))
		return CIP_DEVICE_STATE_CONFLICT;
	if (ultra->proxy && !ultra_proxy_allows(ultra, number, value))
		return CIP_DEVICE_STATE_CONFLICT;
	return CIP_OK;
}

/* Every motor of the drive's own table has the data that the EDS gives as defaults. */
static void stage_table_motor(struct ultra *ultra)
{
	const struct eds *eds = ultra->params.eds;

	for (size_t i = 0; i < eds->param_count; i++)
		if (listed(ultra, "CustomMotor", eds->params[i].number))
			store_put_param(ultra->store, 0, eds->params[i].number,
					eds->params[i].initial);
}

unsigned int ultra_write(struct ultra *ultra, unsigned int number, int64_t value)
{
	bool new_motor = number == ULTRA_MOTOR_ID && value != ultra_get(ultra, ULTRA_MOTOR_ID);
	unsigned int status = check_write(ultra, number, value);
	const struct action *action = find_action(ultra, number);

	if (status)
		return status;
	if (action)
		return value ? action->run(ultra) : CIP_OK;
	if (!listed(ultra, "Commands", number)) {
		store_put_param(ultra->store, 0, number, value);
		if (new_motor && value != CUSTOM_MOTOR)
			stage_table_motor(ultra);
		if (!store_commit(ultra->store))
			return CIP_STORE_FAILURE;
	}
	params_put(&ultra->params, number, value);
	if (new_motor)
		ultra_reset(ultra);
	return CIP_OK;
}

static bool check_presets(const struct ultra *ultra, char *error, size_t size)
{
	for (size_t i = 0; i < ultra->setup->preset_count; i++) {
		const struct device_preset *preset = &ultra->setup->presets[i];
		const struct eds_param *param = eds_param(ultra->params.eds, preset->number);

		if (preset->port)
			snprintf(error, size, "param.%u.%u: an Ultra 100 has no ports",
				 preset->port, preset->number);
		else if (find_action(ultra, preset->number))
			snprintf(error, size, "param.%u: %s is a command, not a setting",
				 param->number, param->name);
		else if (!is_choice(param, preset->value))
			snprintf(error, size, "param.%u: %s has no choice %lld", param->number,
				 param->name, (long long)preset->value);
		else
			continue;
		return false;
	}
	return true;
}

bool ultra_load(struct ultra *ultra, char *error, size_t size)
{
	params_reset(&ultra->params);
	if (!params_preset(&ultra->params, ultra->setup, 0, error, size) ||
	    !check_presets(ultra, error, size))
		return false;
	store_load_params(ultra->store, 0, &ultra->params);
	load_kept(ultra, ULTRA_ACTIVE_GEAR, 2);
	load_kept(ultra, ULTRA_FAULT_HISTORY, ULTRA_FAULTS_KEPT);
	return true;
}
