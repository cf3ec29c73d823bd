// SPDX-License-Identifier: GPL-2.0
/*
 * An object that a real Ultra 100 does not have. It stands for what a person at
 * the bench can see and do: the indicators, the terminals, the load and a fault.
 */
#include <math.h>

#include "ultra.h"

#define BENCH_CLASS 0xc7

static unsigned int get_light(struct cip_call *call)
{
	const struct ultra *ultra = call->context;

	cip_put(call->reply,
		call->attribute == 1 ? ultra_module_light(ultra) : ultra_network_light(ultra), 1);
	return CIP_OK;
}

static unsigned int get_terminals(struct cip_call *call)
{
	const struct ultra *ultra = call->context;

	cip_put(call->reply, ultra->terminals, 1);
	return CIP_OK;
}

static unsigned int set_terminals(struct cip_call *call)
{
	unsigned int terminals = cip_take(&call->request, 1);
	struct ultra *ultra = call->context;

	if (terminals & ~ULTRA_IN_ALL)
		return CIP_INVALID_VALUE;
	ultra->terminals = terminals;
	return CIP_OK;
}

static unsigned int get_analog(struct cip_call *call)
{
	cip_put(call->reply, ultra_get(call->context, ULTRA_ANALOG_INPUT), 2);
	return CIP_OK;
}

static unsigned int set_analog(struct cip_call *call)
{
	int64_t millivolts = cip_load_signed(call->request.data, 2);
	struct ultra *ultra = call->context;

	if (!eds_in_range(eds_param(ultra->params.eds, ULTRA_ANALOG_INPUT), millivolts))
		return CIP_INVALID_VALUE;
	ultra_put(ultra, ULTRA_ANALOG_INPUT, millivolts);
	return CIP_OK;
}

static unsigned int get_load(struct cip_call *call)
{
	const struct ultra *ultra = call->context;

	cip_put(call->reply, llround(ultra->motor.config.load_current * ULTRA_PER_AMP), 2);
	return CIP_OK;
}

static unsigned int set_load(struct cip_call *call)
{
	struct ultra *ultra = call->context;

	ultra->motor.config.load_current = cip_take(&call->request, 2) / ULTRA_PER_AMP;
	return CIP_OK;
}

static unsigned int set_fault(struct cip_call *call)
{
	unsigned int fault = cip_take(&call->request, 1);
	struct ultra *ultra = call->context;

	if (!fault || !eds_enum_text(eds_param(ultra->params.eds, ULTRA_FAULT_HISTORY), fault))
		return CIP_INVALID_VALUE;
	ultra_trip(ultra, fault);
	return CIP_OK;
}

static const struct cip_attribute attributes[] = {
	{ .id = 1, .last = 2, .get = get_light },
	{ .id = 3, .size = 1, .get = get_terminals, .set = set_terminals },
	{ .id = 4, .size = 2, .get = get_analog, .set = set_analog },
	{ .id = 5, .size = 2, .get = get_load, .set = set_load },
	{ .id = 6, .size = 1, .set = set_fault },
	{},
};

const struct cip_class ultra_bench_class = {
	.id = BENCH_CLASS,
	.instance_level = { attributes },
	.instances = 1,
};
