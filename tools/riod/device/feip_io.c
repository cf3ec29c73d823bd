// SPDX-License-Identifier: GPL-2.0
/*
 * Assemblies. Each is a control or status word, a speed, perhaps a torque, and perhaps ten words
 * of mapped parameters.
 */
#include <math.h>
#include <string.h>

#include "feip_private.h"

#define FULL_SPEED 20000
#define FULL_TORQUE 10000
#define MAPPED_SIZE (2 * ENIP_ABB_MAPPED)

/* Values of parameter 50.04. Any other scales as a speed. */
enum {
	TYPE_TRANSPARENT = 1,
	TYPE_GENERAL = 2
};

static double drives_unit(const struct params *params, unsigned int index)
{
	if (index)
		return abb_value(params, ABB_TORQUE_SCALING) / FULL_TORQUE;
	switch (params_get(params, ABB_REFERENCE_TYPE)) {
	case TYPE_TRANSPARENT:
		return 1;
	case TYPE_GENERAL:
		return 0.01;
	default:
		return abb_by_mode(params, ABB_SPEED_SCALING, ABB_FREQUENCY_SCALING) / FULL_SPEED;
	}
}

/* What one count on the wire is to the drive. */
static double unit(const struct feip *feip, unsigned int index)
{
	const struct feip_config *config = &feip->config;
	const struct params *params = &feip->params;
	double native = !index && params_get(params, ABB_REFERENCE_TYPE) == TYPE_TRANSPARENT ? 1 :
											       0.01;

	switch (config->protocol) {
	case RIO_ABB_ODVA:
		return index ? ldexp(100, -config->torque_scale) / abb_nominal_torque(params) :
			       ldexp(1, -config->speed_scale) / abb_rpm_per_unit(params);
	case RIO_ABB_DRIVES:
		return drives_unit(params, index);
	case RIO_ABB_TRANSPARENT16:
		return index ? native : native * config->t16_multiplier;
	default:
		return native;
	}
}

static int32_t saturate(double value, size_t size)
{
	double limit = ldexp(1, 8 * size - 1);

	return fmax(-limit, fmin(round(value), limit - 1));
}

static size_t word_size(const struct feip *feip)
{
	return enip_abb_profile(feip->config.protocol)->word_size;
}

double feip_reference(const struct feip *feip, unsigned int index)
{
	return feip->references[index] * unit(feip, index);
}

int32_t feip_actual(const struct feip *feip, unsigned int index)
{
	return saturate((index ? feip->host->torque : feip->host->speed) / unit(feip, index),
			word_size(feip));
}

/* What one count is when a scaled 32-bit parameter travels in one word; 0 for any other. */
static double narrow_unit(const struct params *params, const struct eds_param *param)
{
	if (param->size < 4 || !(param->descriptor & EDS_PARAM_SCALED))
		return 0;
	if (param->number / 100 == ABB_SPEED_SCALING / 100)
		return 1;
	if (!strcmp(param->units, "rpm"))
		return abb_value(params, ABB_SPEED_SCALING) / FULL_SPEED;
	if (!strcmp(param->units, "Hz"))
		return abb_value(params, ABB_FREQUENCY_SCALING) / FULL_SPEED;
	if (!strcmp(param->units, "%"))
		return abb_value(params, ABB_TORQUE_SCALING) / FULL_TORQUE;
	return 0.1;
}

/* The parameter in a slot, or NULL. A 32-bit one also takes the next slot, if that is free. */
static const struct eds_param *mapped(const struct feip *feip, const uint32_t *map, size_t slot,
				      size_t *size)
{
	unsigned int number = map[slot] % FEIP_MAP_NARROW;
	const struct eds_param *param = eds_param(feip->params.eds, number);

	*size = param && param->size == 4 && map[slot] == number && slot + 1 < ENIP_ABB_MAPPED &&
				!map[slot + 1] ?
			4 :
			2;
	return param;
}

static void write_mapped(struct feip *feip, const uint8_t *data)
{
	struct params *params = &feip->params;

	for (size_t slot = 0, size; slot < ENIP_ABB_MAPPED; slot++) {
		const struct eds_param *param = mapped(feip, feip->config.data_out, slot, &size);
		const uint8_t *word = data + 2 * slot;

		if (!param)
			continue;
		if (size == 2 && narrow_unit(params, param))
			abb_put_value(params, param->number,
				      cip_load_signed(word, size) * narrow_unit(params, param));
		else
			abb_put_value(params, param->number,
				      eds_to_value(param, param->min < 0 ?
								  cip_load_signed(word, size) :
								  (int64_t)cip_load(word, size)));
	}
}

static void read_mapped(const struct feip *feip, uint8_t *data)
{
	const struct params *params = &feip->params;

	memset(data, 0, MAPPED_SIZE);
	for (size_t slot = 0, size; slot < ENIP_ABB_MAPPED; slot++) {
		const struct eds_param *param = mapped(feip, feip->config.data_in, slot, &size);
		int64_t value;

		if (!param)
			continue;
		value = params_get(params, param->number);
		if (size == 2 && narrow_unit(params, param))
			value = saturate(eds_to_value(param, value) / narrow_unit(params, param),
					 2);
		cip_store(data + 2 * slot, size, value);
	}
}

static size_t fixed_size(const struct enip_pair *pair)
{
	return pair->output_size - (pair->output_size > MAPPED_SIZE ? MAPPED_SIZE : 0);
}

static bool is_basic(const struct feip *feip, const struct enip_pair *pair)
{
	return feip->config.protocol == RIO_ABB_ODVA && !enip_abb_is_extended(pair);
}

void feip_write_outputs(struct feip *feip, const struct enip_pair *pair, const uint8_t *data,
			bool may_start)
{
	size_t size = word_size(feip), fixed = fixed_size(pair);
	uint32_t word = cip_load(data, size);

	if (is_basic(feip, pair))
		word = (word & (ODVA_RUN_FORWARD | ODVA_FAULT_RESET)) |
		       (feip->control & (ODVA_NET_CONTROL | ODVA_NET_REFERENCE));
	feip->pair = *pair;
	memcpy(feip->outputs, data, pair->output_size);
	for (size_t i = 1; i < fixed / size && i <= 2 && feip_takes_references(feip, word); i++)
		feip->references[i - 1] = cip_load_signed(data + i * size, size);
	if (fixed < pair->output_size)
		write_mapped(feip, data + fixed);
	feip_control(feip, word, may_start);
}

void feip_read_inputs(const struct feip *feip, const struct enip_pair *pair, uint8_t *data)
{
	size_t size = word_size(feip), fixed = fixed_size(pair);
	uint32_t status = feip->config.protocol == RIO_ABB_ODVA ? feip_odva_status(feip) :
								  feip_drives_status(feip);

	if (is_basic(feip, pair))
		status &= ODVA_FAULTED | ODVA_RUNNING_FORWARD;
	cip_store(data, size, status);
	for (size_t i = 1; i < fixed / size && i <= 2; i++)
		cip_store(data + i * size, size, feip_actual(feip, i - 1));
	if (fixed < pair->input_size)
		read_mapped(feip, data + fixed);
}
