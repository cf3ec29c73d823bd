// SPDX-License-Identifier: GPL-2.0
/* A 20-COMM-R with a PowerFlex behind it: a simulated one, or one that stands for a real drive. */
#include <stdio.h>

#include "commr.h"
#include "powerflex.h"

struct device *powerflex_face_create(const struct device_ops *ops, const struct device_setup *setup,
				     struct proxy *proxy, char *error, size_t size)
{
	const struct powerflex_family *family = powerflex_family(setup->variant);
	struct dpi_host *drive;
	struct store *store;

	if (!family) {
		snprintf(error, size, "there is no PowerFlex family %u", setup->variant);
		return NULL;
	}
	store = store_open(setup, dpi_sheet_name(setup->variant, DPI_PORT_DRIVE), error, size);
	if (!store)
		return NULL;
	drive = powerflex_drive_create(family, setup, store, proxy, error, size);
	if (!drive) {
		store_close(store);
		return NULL;
	}
	return commr_create(ops, setup, drive, store, error, size);
}

static struct device *create(const struct device_setup *setup, char *error, size_t size)
{
	return powerflex_face_create(&powerflex_device_ops, setup, NULL, error, size);
}

const struct device_ops powerflex_device_ops = {
	.create = create,
	.destroy = commr_destroy,
	.outputs = commr_outputs,
	.request = commr_request,
	.advance = commr_advance,
};
