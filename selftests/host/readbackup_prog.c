// SPDX-License-Identifier: GPL-2.0
/* usage: readbackup FILE. Compares a backup with a device whose every value is 1. */
#include "proto/backup.h"

static int call(void *context, struct rio_message *message)
{
	cip_put(message, 1, 2);
	return 0;
}

static int describe(struct param_device *device, struct param *param, struct error *err)
{
	param->about = (struct eds_param){
		.type = cip_type_find(CIP_UINT),
		.size = 2,
		.name = "Any",
		.max = UINT16_MAX,
	};
	return 0;
}

int main(int argc, char **argv)
{
	static const struct param_profile profile = {
		.describe = describe,
		.address = param_cip_address,
		.identify = param_cip_identify,
	};
	struct param_device device = { .profile = &profile, .source.call = call };
	struct backup_item *items;
	struct error err;

	if (argc != 2)
		return 2;
	if (!backup_compare(&device, argv[1], 1, false, &items, &err))
		return 0;
	error_print("%s", err.message);
	return 1;
}
