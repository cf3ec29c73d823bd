// SPDX-License-Identifier: GPL-2.0
/* The objects of the ODVA profile: Motor Data, Control Supervisor and AC/DC Drive. */
#include <math.h>

#include "feip_private.h"
#include "proto/enip_message.h"

enum {
	MOTOR = 0x28,
	SUPERVISOR,
	DRIVE
};

#define PERMANENT_MAGNET 3
#define SQUIRREL_CAGE 7
#define VENDOR_FAULT_MODE 2
#define SPEED_SCALE 22

/* An attribute that is a parameter in other units, or a bit of the control or status word. */
static const struct alias {
	uint8_t class_id, attribute;
	uint16_t source; /* the parameter, or the bit */
	uint8_t size;
	unsigned int counts; /* of the attribute in one of the parameter's units */
} aliases[] = {
	{ MOTOR, 6, ABB_NOMINAL_CURRENT, 2, 10 },
	{ MOTOR, 7, ABB_NOMINAL_VOLTAGE, 2, 1 },
	{ MOTOR, 8, ABB_NOMINAL_POWER, 4, 1000 },
	{ MOTOR, 9, ABB_NOMINAL_FREQUENCY, 2, 1 },
	{ MOTOR, 15, ABB_NOMINAL_SPEED, 2, 1 },
	{ DRIVE, 18, ABB_ACCEL_TIME, 2, 1000 },
	{ DRIVE, 19, ABB_DECEL_TIME, 2, 1000 },
	{ SUPERVISOR, 3, .source = ODVA_RUN_FORWARD },
	{ SUPERVISOR, 4, .source = ODVA_RUN_REVERSE },
	{ SUPERVISOR, 5, .source = ODVA_NET_CONTROL },
	{ SUPERVISOR, 7, .source = ODVA_RUNNING_FORWARD },
	{ SUPERVISOR, 8, .source = ODVA_RUNNING_REVERSE },
	{ SUPERVISOR, 9, .source = ODVA_READY },
	{ SUPERVISOR, 10, .source = ODVA_FAULTED },
	{ SUPERVISOR, 11, .source = ODVA_WARNING },
	{ SUPERVISOR, 12, .source = ODVA_FAULT_RESET },
	{ SUPERVISOR, 15, .source = ODVA_CONTROL_FROM_NET },
	{ DRIVE, 3, .source = ODVA_AT_REFERENCE },
	{ DRIVE, 4, .source = ODVA_NET_REFERENCE },
	{ DRIVE, 29, .source = ODVA_REFERENCE_FROM_NET },
};

/* Every attribute whose handler asks has one. */
static const struct alias *alias_of(const struct cip_call *call)
{
	const struct alias *alias = aliases;

	while (alias->class_id != call->class->id || alias->attribute != call->attribute)
		alias++;
	return alias;
}

static unsigned int give(struct cip_call *call, int64_t value, size_t size)
{
	cip_put(call->reply, value, size);
	return CIP_OK;
}

static unsigned int get_param(struct cip_call *call)
{
	const struct alias *alias = alias_of(call);
	double value = abb_value(&feip_of(call)->params, alias->source) * alias->counts;

	return give(call, fmin(round(value), ldexp(1, 8 * alias->size) - 1), alias->size);
}

static unsigned int set_param(struct cip_call *call)
{
	const struct alias *alias = alias_of(call);
	struct feip *feip = feip_of(call);
	double value = (double)cip_take(&call->request, alias->size) / alias->counts;
	int64_t raw;

	if (cip_take_end(&call->request))
		return cip_take_end(&call->request);
	if (!eds_from_value(eds_param(feip->params.eds, alias->source), value, &raw))
		return CIP_INVALID_VALUE;
	return feip_param_set(feip, alias->source, raw);
}

static unsigned int get_motor_type(struct cip_call *call)
{
	bool magnets = params_get(&feip_of(call)->params, ABB_MOTOR_TYPE);

	return give(call, magnets ? PERMANENT_MAGNET : SQUIRREL_CAGE, 1);
}

static unsigned int get_poles(struct cip_call *call)
{
	return give(call, abb_poles(&feip_of(call)->params), 2);
}

const struct cip_class feip_motor_class = {
	.id = MOTOR,
	.class_level.attributes = ENIP_CLASS_ATTRIBUTES(1),
	.instance_level.attributes =
		(const struct cip_attribute[]){
			{ 3, .get = get_motor_type },
			{ 6, 9, .get = get_param, .set = set_param },
			{ 12, .get = get_poles },
			{ 15, .get = get_param, .set = set_param },
			{},
		},
	.instances = 1,
};

static bool control_event(const struct cip_call *call)
{
	return feip_control_event(feip_of(call), &call->reply->address.cip);
}

static unsigned int get_status_bit(struct cip_call *call)
{
	return give(call, !!(feip_odva_status(feip_of(call)) & alias_of(call)->source), 1);
}

static unsigned int get_control_bit(struct cip_call *call)
{
	return give(call, !!(feip_of(call)->control & alias_of(call)->source), 1);
}

/* The assemblies override these objects, so a write beside their owner would be lost. */
static unsigned int set_control_bit(struct cip_call *call)
{
	struct feip *feip = feip_of(call);
	uint32_t bit = alias_of(call)->source, value = cip_take(&call->request, 1);

	if (value > 1)
		return CIP_INVALID_VALUE;
	if (feip->face.owned)
		return CIP_OBJECT_STATE_CONFLICT;
	feip_control(feip, (feip->control & ~bit) | (value ? bit : 0), control_event(call));
	return CIP_OK;
}

static unsigned int get_state(struct cip_call *call)
{
	return give(call, feip_odva_status(feip_of(call)) >> 8, 1);
}

static unsigned int get_fault_code(struct cip_call *call)
{
	return give(call, params_get(&feip_of(call)->params, ABB_LATEST_FAULT), 2);
}

static unsigned int get_warning_code(struct cip_call *call)
{
	return give(call, feip_warning(feip_of(call)), 2);
}

/* The supervisor's fault mode and the drive's mode each have just one value. */
static unsigned int only_mode(const struct cip_call *call)
{
	return call->class->id == SUPERVISOR ? VENDOR_FAULT_MODE : 0;
}

static unsigned int get_mode(struct cip_call *call)
{
	return give(call, only_mode(call), 1);
}

static unsigned int set_mode(struct cip_call *call)
{
	return cip_take(&call->request, 1) == only_mode(call) ? CIP_OK : CIP_INVALID_VALUE;
}

static unsigned int get_force_fault(struct cip_call *call)
{
	return give(call, feip_of(call)->force_fault, 1);
}

static unsigned int set_force_fault(struct cip_call *call)
{
	struct feip *feip = feip_of(call);
	unsigned int value = cip_take(&call->request, 1);

	if (value > 1)
		return CIP_INVALID_VALUE;
	control_event(call);
	if (value && !feip->force_fault)
		feip->host->ops->trip(feip->host, FEIP_FAULT_FORCED);
	feip->force_fault = value;
	return CIP_OK;
}

/* As at switching on: stopped, and waiting for a fresh edge. */
static unsigned int reset_supervisor(struct cip_call *call)
{
	control_event(call);
	feip_disarm(feip_of(call));
	feip_of(call)->reset_due = true;
	return CIP_OK;
}

const struct cip_class feip_supervisor_class = {
	.id = SUPERVISOR,
	.class_level.attributes = ENIP_CLASS_ATTRIBUTES(1),
	.instance_level = {
		.attributes = (const struct cip_attribute[]){
			{ 3, 5, 1, .get = get_control_bit, .set = set_control_bit },
			{ 6, .get = get_state },
			{ 7, 11, .get = get_status_bit },
			{ 12, .size = 1, .get = get_control_bit, .set = set_control_bit },
			{ 13, .get = get_fault_code },
			{ 14, .get = get_warning_code },
			{ 15, .get = get_status_bit },
			{ 16, .size = 1, .get = get_mode, .set = set_mode },
			{ 17, .size = 1, .get = get_force_fault, .set = set_force_fault },
			{},
		},
		.services = (const struct cip_service_entry[]){
			{ CIP_RESET, reset_supervisor },
			{},
		},
	},
	.instances = 1,
};

/* The speed's attributes are 7 and 8, and the torque's 11 and 12. */
static unsigned int index_of(const struct cip_call *call)
{
	return call->attribute > 8;
}

static unsigned int get_actual(struct cip_call *call)
{
	return give(call, feip_actual(feip_of(call), index_of(call)), 2);
}

static unsigned int get_reference(struct cip_call *call)
{
	return give(call, feip_of(call)->references[index_of(call)], 2);
}

static unsigned int set_reference(struct cip_call *call)
{
	if (feip_of(call)->face.owned)
		return CIP_OBJECT_STATE_CONFLICT;
	control_event(call);
	feip_of(call)->references[index_of(call)] = cip_load_signed(call->request.data, 2);
	return CIP_OK;
}

static int *scale_of(const struct cip_call *call)
{
	struct feip_config *config = &feip_of(call)->config;

	return call->attribute == SPEED_SCALE ? &config->speed_scale : &config->torque_scale;
}

static unsigned int get_scale(struct cip_call *call)
{
	return give(call, *scale_of(call), 1);
}

/* Unlike its parameter, this needs no refresh. */
static unsigned int set_scale(struct cip_call *call)
{
	*scale_of(call) = cip_load_signed(call->request.data, 1);
	return feip_param_set(feip_of(call),
			      call->attribute == SPEED_SCALE ? ABB_SPEED_SCALE : ABB_TORQUE_SCALE,
			      ODVA_SCALE_ZERO + *scale_of(call));
}

const struct cip_class feip_drive_class = {
	.id = DRIVE,
	.class_level.attributes = ENIP_CLASS_ATTRIBUTES(1),
	.instance_level.attributes =
		(const struct cip_attribute[]){
			{ 3, .get = get_status_bit },
			{ 4, .size = 1, .get = get_control_bit, .set = set_control_bit },
			{ 6, .size = 1, .get = get_mode, .set = set_mode },
			{ 7, .get = get_actual },
			{ 8, .size = 2, .get = get_reference, .set = set_reference },
			{ 11, .get = get_actual },
			{ 12, .size = 2, .get = get_reference, .set = set_reference },
			{ 18, 19, .get = get_param, .set = set_param },
			{ SPEED_SCALE, .size = 1, .get = get_scale, .set = set_scale },
			{ 24, .size = 1, .get = get_scale, .set = set_scale },
			{ 29, .get = get_status_bit },
			{},
		},
	.instances = 1,
};
