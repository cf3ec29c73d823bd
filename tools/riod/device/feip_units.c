// SPDX-License-Identifier: GPL-2.0
/* What follows from an ABB drive's parameters. */
#include <math.h>

#include "feip_host.h"

double abb_value(const struct params *params, unsigned int number)
{
	return eds_to_value(eds_param(params->eds, number), params_get(params, number));
}

void abb_put_value(struct params *params, unsigned int number, double value)
{
	const struct eds_param *param = eds_param(params->eds, number);
	int64_t raw;

	value = fmax(eds_to_value(param, param->min), fmin(value, eds_to_value(param, param->max)));
	if (eds_from_value(param, value, &raw))
		params_put(params, number, raw);
}

bool abb_is_scalar(const struct params *params)
{
	return params_get(params, ABB_CONTROL_MODE);
}

/* The nameplate's speed is the synchronous one less the slip. */
unsigned int abb_poles(const struct params *params)
{
	double pairs = 60 * abb_value(params, ABB_NOMINAL_FREQUENCY) /
		       abb_value(params, ABB_NOMINAL_SPEED);

	return 2 * fmax(1, floor(pairs + 0.01));
}

double abb_rpm_per_unit(const struct params *params)
{
	return abb_is_scalar(params) ? 120.0 / abb_poles(params) : 1;
}

double abb_by_mode(const struct params *params, unsigned int vector, unsigned int scalar)
{
	return abb_value(params, abb_is_scalar(params) ? scalar : vector);
}

double abb_nominal_torque(const struct params *params)
{
	double radians = abb_value(params, ABB_NOMINAL_SPEED) * M_PI / 30;

	if (params_get(params, ABB_NOMINAL_TORQUE))
		return abb_value(params, ABB_NOMINAL_TORQUE);
	return 1000 * abb_value(params, ABB_NOMINAL_POWER) / radians;
}
