// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>

#include "params.h"

bool params_init(struct params *params, const char *builtin, char *error, size_t size)
{
	params->values = NULL;
	params->eds = eds_load_builtin(builtin, error, size);
	if (!params->eds)
		return false;
	params->values = calloc(params->eds->param_count + 1, sizeof(*params->values));
	if (!params->values) {
		snprintf(error, size, "out of memory");
		params_free(params);
		return false;
	}
	for (size_t i = 0; i < params->eds->param_count; i++)
		params->values[i] = params->eds->params[i].initial;
	return true;
}

void params_free(struct params *params)
{
	eds_free(params->eds);
	free(params->values);
	*params = (struct params){ 0 };
}

void params_reset(struct params *params)
{
	for (size_t i = 0; i < params->eds->param_count; i++)
		if (!(params->eds->params[i].descriptor & EDS_PARAM_READ_ONLY))
			params->values[i] = params->eds->params[i].initial;
}

bool params_preset(struct params *params, const struct device_setup *setup, unsigned int port,
		   char *error, size_t size)
{
	for (size_t i = 0; i < setup->preset_count; i++) {
		const struct device_preset *preset = &setup->presets[i];
		char cause[160];

		if (preset->port != port || !params_set(params, preset->number, preset->value))
			continue;
		eds_check_write(params->eds, preset->number, preset->value, cause, sizeof(cause));
		/* riod finds the line of the file by the key. */
		if (port)
			snprintf(error, size, "param.%u.%u: %s", port, preset->number, cause);
		else
			snprintf(error, size, "param.%u: %s", preset->number, cause);
		return false;
	}
	return true;
}

int64_t params_get(const struct params *params, unsigned int number)
{
	const struct eds_param *param = eds_param(params->eds, number);

	return param ? params->values[param - params->eds->params] : 0;
}

void params_put(struct params *params, unsigned int number, int64_t value)
{
	const struct eds_param *param = eds_param(params->eds, number);

	if (param)
		params->values[param - params->eds->params] = value;
}

unsigned int params_check(const struct params *params, unsigned int number, int64_t value)
{
	return eds_check_write(params->eds, number, value, NULL, 0);
}

unsigned int params_set(struct params *params, unsigned int number, int64_t value)
{
	unsigned int status = params_check(params, number, value);

	if (!status)
		params_put(params, number, value);
	return status;
}
