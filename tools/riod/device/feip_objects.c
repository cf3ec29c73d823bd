// SPDX-License-Identifier: GPL-2.0
/* The objects of every profile: output assemblies, parameters and the configuration groups. */
#include "feip_private.h"
#include "proto/enip_message.h"

#define CONFIG_CLASS 0x91

static const struct enip_pair *pair_of(const struct cip_call *call)
{
	const struct feip *feip = feip_of(call);

	for (size_t i = 0; i < feip->face.pair_count; i++)
		if (feip->pairs[i].output == call->instance)
			return &feip->pairs[i];
	return NULL;
}

static bool assembly_exists(const struct cip_call *call)
{
	return pair_of(call);
}

/* Only the one that was last written has anything in it. */
static unsigned int get_assembly(struct cip_call *call)
{
	static const uint8_t zeros[ENIP_ABB_IMAGE_MAX];
	const struct feip *feip = feip_of(call);
	size_t size = pair_of(call)->output_size;

	if (call->attribute != ENIP_ASSEMBLY_DATA)
		cip_put(call->reply, size, 2);
	else
		cip_put_bytes(call->reply,
			      feip->pair.output == call->instance ? feip->outputs : zeros, size);
	return CIP_OK;
}

static unsigned int set_assembly(struct cip_call *call)
{
	struct feip *feip = feip_of(call);
	const uint8_t *data = cip_take_bytes(&call->request, pair_of(call)->output_size);

	if (cip_take_end(&call->request))
		return cip_take_end(&call->request);
	if (feip->face.owned)
		return CIP_OBJECT_STATE_CONFLICT;
	feip_write_outputs(feip, pair_of(call), data,
			   feip_control_event(feip, &call->reply->address.cip));
	return CIP_OK;
}

const struct cip_class feip_assembly_class = {
	.id = CIP_CLASS_ASSEMBLY,
	.instance_level.attributes =
		(const struct cip_attribute[]){
			{ ENIP_ASSEMBLY_DATA, .get = get_assembly, .set = set_assembly },
			{ 4, .get = get_assembly },
			{},
		},
	.exists = assembly_exists,
};

/* Groups A, B and C, of which B is the data out. */
static unsigned int group_of(const struct cip_call *call)
{
	static const uint8_t groups[] = { ABB_GROUP_A / 100, ABB_DATA_OUT / 100,
					  ABB_DATA_IN / 100 };

	return call->class->id == CONFIG_CLASS ? groups[call->instance - 1] : call->instance;
}

static bool group_exists(const struct cip_call *call)
{
	const struct eds *eds = feip_of(call)->params.eds;

	for (size_t i = 0; i < eds->param_count; i++)
		if (eds->params[i].number / 100 == call->instance)
			return true;
	return false;
}

static const struct eds_param *param_of(const struct cip_call *call)
{
	return eds_param(feip_of(call)->params.eds, 100 * group_of(call) + call->attribute);
}

static unsigned int get_param(struct cip_call *call)
{
	const struct eds_param *param = param_of(call);

	if (!param)
		return CIP_ATTRIBUTE_NOT_SUPPORTED;
	cip_put(call->reply, params_get(&feip_of(call)->params, param->number), param->size);
	return CIP_OK;
}

/* Groups B and C are 16 bits wide in some drives and 32 in others, so either will do. */
static unsigned int set_param(struct cip_call *call)
{
	const struct eds_param *param = param_of(call);
	bool mapping = group_of(call) == ABB_DATA_IN / 100 || group_of(call) == ABB_DATA_OUT / 100;
	int64_t value;

	if (!param)
		return CIP_ATTRIBUTE_NOT_SUPPORTED;
	if (param->descriptor & EDS_PARAM_READ_ONLY)
		return CIP_NOT_SETTABLE;
	value = eds_raw(param, cip_take(&call->request,
					mapping && call->request.size == 2 ? 2 : param->size));
	return cip_take_end(&call->request) ?: feip_param_set(feip_of(call), param->number, value);
}

static const struct cip_attribute indexes[] = {
	{ 1, 99, .get = get_param, .set = set_param },
	{},
};

const struct cip_class feip_parameter_class = {
	.id = ENIP_ABB_PARAMETER_CLASS,
	.class_level.attributes = ENIP_CLASS_ATTRIBUTES(1),
	.instance_level.attributes = indexes,
	.exists = group_exists,
};

const struct cip_class feip_config_class = {
	.id = CONFIG_CLASS,
	.class_level.attributes = ENIP_CLASS_ATTRIBUTES(1),
	.instance_level.attributes = indexes,
	.instances = 3,
};
