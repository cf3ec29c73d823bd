// SPDX-License-Identifier: GPL-2.0
/*
 * Datalinks. Where they are 16 bits wide and the parameter has 32, the first of a
 * pair (A1, B1 and so on) is its low word and the second its high word.
 */
#include "powerflex.h"

static const struct eds_param *target(const struct dpi_unit *unit, unsigned int pointer)
{
	return eds_param(unit->params.eds, params_get(&unit->params, pointer));
}

static unsigned int half_shift(int link)
{
	return link % 2 * 16;
}

/* Both halves go in together, or the value in between might be out of range. */
static uint32_t join_halves(const struct dpi_unit *unit, unsigned int first,
			    const struct eds_param *param, const struct dpi_io *command)
{
	uint32_t bits = params_get(&unit->params, param->number);

	for (int i = 0; i < DPI_DATALINKS; i++) {
		if (command->valid >> i & 1 && target(unit, first + i) == param) {
			bits &= ~(0xffffU << half_shift(i));
			bits |= command->datalinks[i] << half_shift(i);
		}
	}
	return bits;
}

void powerflex_datalinks_in(struct dpi_unit *unit, unsigned int first, bool wide,
			    const struct dpi_io *command)
{
	for (int i = 0; i < DPI_DATALINKS; i++) {
		const struct eds_param *param = target(unit, first + i);
		uint32_t bits = command->datalinks[i];
		int64_t value = bits;

		if (!param || !(command->valid >> i & 1))
			continue;
		if (!wide && param->size > 2)
			value = eds_raw(param, join_halves(unit, first, param, command));
		else if (param->type->kind == CIP_KIND_SIGNED)
			value = wide ? (int32_t)bits : (int16_t)bits;
		dpi_unit_feed(unit, param, value);
	}
}

void powerflex_datalinks_out(const struct dpi_unit *unit, unsigned int first, bool wide,
			     struct dpi_io *status)
{
	for (int i = 0; i < DPI_DATALINKS; i++) {
		const struct eds_param *param = target(unit, first + i);
		uint32_t bits = param ? params_get(&unit->params, param->number) : 0;

		if (!wide && param)
			bits = (uint16_t)(param->size > 2 ? bits >> half_shift(i) : bits);
		status->datalinks[i] = bits;
	}
}
