// SPDX-License-Identifier: GPL-2.0
/* An Ultra 100's parameters are plain Parameter objects, and its faults are among them. */
#include <errno.h>

#include "param.h"

#define MOTOR_ID 11
#define FAULT_STATUS 128 /* bit n - 1 is fault n */
#define FAULT_HISTORY 159
#define FAULT_HISTORY_SIZE 10

static const char *builtin(unsigned int variant, unsigned int port)
{
	if (port)
		return NULL;
	return variant == RIO_ULTRA100_NON_INDEXING ? "ultra100-non-indexing" : "ultra100";
}

static int read_number(struct param_device *device, unsigned int number, unsigned int *value,
		       struct error *err)
{
	struct rio_cip_address address = { 0 };

	param_cip_address(&(struct param){ .number = number }, PARAM_ACTIVE, &address);
	return param_get_number(device, address, value, err);
}

static int faults(struct param_device *device, unsigned int port, enum param_queue queue,
		  param_fault_visitor *visit, void *context, struct error *err)
{
	const struct eds_param *history = eds_param(device->builtin[0], FAULT_HISTORY);
	unsigned int standing;

	if (queue != PARAM_FAULTS)
		return error_refuse(err, EOPNOTSUPP, "an Ultra 100 records no alarms");
	if (read_number(device, FAULT_STATUS, &standing, err))
		return -1;
	for (unsigned int i = 0; i < FAULT_HISTORY_SIZE; i++) {
		struct param_fault fault = { 0 };
		uint32_t bit;

		if (read_number(device, FAULT_HISTORY + i, &fault.code, err))
			return -1;
		if (!fault.code)
			continue;
		/* Only the latest of each kind can be the one that stands. */
		bit = fault.code <= 32 ? 1U << (fault.code - 1) : 0;
		fault.active = standing & bit;
		standing &= ~bit;
		fault.name = eds_enum_text(history, fault.code) ?: "";
		visit(context, &fault);
	}
	return 0;
}

static const struct param_profile ultra100_params = {
	.profile = RIO_PROFILE_ULTRA100,
	.backup_ports = 1,
	.restarts = MOTOR_ID,
	.describe = param_cip_describe,
	.each = param_cip_each,
	.address = param_cip_address,
	.identify = param_cip_identify,
	.builtin = builtin,
	.faults = faults,
};

REGISTER(param_profile, ultra100_params);
