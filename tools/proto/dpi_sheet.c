// SPDX-License-Identifier: GPL-2.0
/* The built-in data sheets of PowerFlex drives and their adapter, and what they allow. */
#include <inttypes.h>
#include <stdio.h>

#include "dpi.h"
#include "util/macros.h"

const char *dpi_sheet_name(unsigned int variant, unsigned int port)
{
	static const char *const drives[] = {
		[RIO_POWERFLEX_70] = "powerflex70",
		[RIO_POWERFLEX_700S] = "powerflex700s",
		[RIO_POWERFLEX_750] = "powerflex750",
		[RIO_POWERFLEX_DC] = "powerflex-dc",
	};

	if (port == DPI_PORT_ADAPTER)
		return "20-comm-r";
	return port == DPI_PORT_DRIVE && variant < ARRAY_SIZE(drives) ? drives[variant] : NULL;
}

bool dpi_listed(const struct eds *eds, const char *list, unsigned int number)
{
	return eds_lists(eds_entry(eds, "Rio", list), number);
}

unsigned int dpi_check_write(const struct eds *eds, unsigned int number, int64_t raw)
{
	const struct eds_param *param = eds_param(eds, number);
	unsigned int status = eds_check_write(eds, number, raw, NULL, 0);

	if (status)
		return status;
	if (param->descriptor & EDS_PARAM_ENUM && param->type->kind != CIP_KIND_BITS &&
	    !eds_enum_text(param, raw))
		return CIP_INVALID_VALUE;
	if (raw && dpi_listed(eds, "Pointers", number) && !eds_param(eds, raw))
		return CIP_INVALID_VALUE;
	return CIP_OK;
}

bool dpi_take_preset(const struct eds *eds, unsigned int number, int64_t value, int64_t *raw,
		     char *error, size_t size)
{
	const struct eds_param *param = eds_param(eds, number);

	*raw = value;
	if (param && param->type->kind == CIP_KIND_FLOAT)
		eds_from_value(param, value, raw);
	else if (eds_check_write(eds, number, value, error, size))
		return false;
	if (!dpi_check_write(eds, number, *raw) && !dpi_listed(eds, "Commands", number))
		return true;
	snprintf(error, size, "%s cannot be preset to %" PRId64, param->name, value);
	return false;
}
