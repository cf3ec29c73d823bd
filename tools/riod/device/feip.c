// SPDX-License-Identifier: GPL-2.0
/* The FEIP-21's life: restarts, and who is in control. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "feip_private.h"
#include "util/memory.h"
#include "util/number.h"

#define FIRST_PRODUCT 100
#define TIMEOUT_UNIT_NS (100 * NS_PER_MS)
#define TIMEOUT_NEVER 65535

enum {
	LOSS_FAULT = 1,
	LOSS_FAULT_ALWAYS = 4
};

enum {
	STATUS_OFFLINE = 4,
	STATUS_ONLINE = 5,
	STATUS_TIME_OUT = 2
};

static struct feip *feip_of_face(struct enip_face *face)
{
	return (struct feip *)((char *)face - offsetof(struct feip, face));
}

void feip_log(const struct feip *feip, const char *message)
{
	if (feip->setup.log)
		feip->setup.log(&feip->setup, message);
}

static unsigned long option(const struct feip *feip, const char *key)
{
	const char *text = feip->setup.option ? feip->setup.option(&feip->setup, key) : NULL;

	return text ? strtoul(text, NULL, 0) : 0;
}

static void settle(struct feip *feip)
{
	unsigned int status = feip->controller ? STATUS_ONLINE : STATUS_OFFLINE;

	feip_command(feip);
	feip->face.host_lost = !feip->host->connected;
	params_put(&feip->params, ABB_COMM_STATUS, feip->face.host_lost ? STATUS_TIME_OUT : status);
	memset(feip->device.inputs, 0, ENIP_ABB_IMAGE_MAX);
	if (feip->face.pair_count)
		feip_read_inputs(feip, &feip->pair, feip->device.inputs);
}

static void hand_over(struct feip *feip, enum feip_controller controller)
{
	if (controller || feip->controller) {
		feip->lost = !controller;
		feip->lost_ns = feip->now_ns;
		feip->loss_acted = false;
	}
	feip->controller = controller;
}

bool feip_control_event(struct feip *feip, const struct rio_cip_address *from)
{
	unsigned int timeout = feip->config.control_timeout;

	if (feip->face.owned)
		return true;
	if (timeout) {
		hand_over(feip, FEIP_MESSAGES);
		feip->control_until_ns = timeout == TIMEOUT_NEVER ?
						 UINT64_MAX :
						 feip->now_ns + timeout * TIMEOUT_UNIT_NS;
	} else if (from->connection) {
		hand_over(feip, FEIP_CONNECTION);
		feip->connection = from->connection;
	} else {
		if (!feip->hinted)
			feip_log(feip,
				 "unconnected messages cannot start it while 51.20 (Control timeout) is 0");
		feip->hinted = true;
		return false;
	}
	return true;
}

static void read_config(struct feip *feip)
{
	const struct params *params = &feip->params;
	struct feip_config *config = &feip->config;

	*config = (struct feip_config){
		.protocol = params_get(params, ABB_PROTOCOL) - ENIP_ABB_FIRST_PROTOCOL,
		.t16_multiplier = params_get(params, ABB_T16_SCALE) + 1,
		.control_timeout = params_get(params, ABB_CONTROL_TIMEOUT),
		.idle_is_online = params_get(params, ABB_IDLE_ACTION),
		.coast = params_get(params, ABB_STOP_FUNCTION),
		.speed_scale = params_get(params, ABB_SPEED_SCALE) - ODVA_SCALE_ZERO,
		.torque_scale = params_get(params, ABB_TORQUE_SCALE) - ODVA_SCALE_ZERO,
	};
	for (unsigned int i = 0; i < ENIP_ABB_MAPPED; i++) {
		config->data_in[i] = params_get(params, ABB_DATA_IN + i);
		config->data_out[i] = params_get(params, ABB_DATA_OUT + i);
	}
	if (!params_get(params, ABB_FBA_ENABLE))
		config->protocol = RIO_ABB_NONE;
}

static void configure(struct feip *feip)
{
	struct enip_face *face = &feip->face;

	feip_disarm(feip);
	read_config(feip);
	feip->control = 0;
	feip->commanded = false;
	feip->io_in_run = false;
	memset(feip->references, 0, sizeof(feip->references));
	memset(feip->outputs, 0, sizeof(feip->outputs));
	face->pair_count = enip_abb_pairs(feip->config.protocol,
					  option(feip, "transparent32-offset"), feip->pairs);
	if (face->pair_count)
		face->device_type = enip_abb_profile(feip->config.protocol)->device_type;
	feip->pair = feip->pairs[0];
	face->prefix = params_get(&feip->params, ABB_PREFIX);
	for (unsigned int i = 0; i < 4; i++)
		face->address = face->address << 8 | params_get(&feip->params, ABB_ADDRESS + i);
}

/* Losing the controller this way is a fault only for a drive that was moving. */
void feip_refresh(struct feip *feip)
{
	hand_over(feip, FEIP_NOBODY);
	feip->lost &= feip_is_moving(feip);
	configure(feip);
	feip->restarting = true;
	feip->device.restart = true;
}

static void read_face(struct enip_face *face, const struct enip_pair *pair, uint8_t *inputs)
{
	memset(inputs, 0, pair->input_size);
	if (face->pair_count)
		feip_read_inputs(feip_of_face(face), pair, inputs);
}

static void ended(struct enip_face *face, uint16_t connection)
{
	struct feip *feip = feip_of_face(face);

	if (feip->controller == FEIP_CONNECTION && feip->connection == connection)
		hand_over(feip, FEIP_NOBODY);
}

static void reset(struct enip_face *face)
{
	feip_refresh(feip_of_face(face));
	settle(feip_of_face(face));
}

/* Parameters 51.03 to 51.14 go back to what the host's interface has. */
static void located(struct enip_face *face, uint32_t address, unsigned int prefix, uint32_t gateway)
{
	struct feip *feip = feip_of_face(face);

	for (unsigned int number = ABB_COMMRATE; number <= ABB_COMMRATE_2; number++)
		params_put(&feip->params, number, 0);
	for (unsigned int i = 0; i < 4; i++) {
		params_put(&feip->params, ABB_ADDRESS + i, address >> (24 - 8 * i) & 0xff);
		params_put(&feip->params, ABB_GATEWAY + i, gateway >> (24 - 8 * i) & 0xff);
	}
	params_put(&feip->params, ABB_PREFIX, prefix);
	feip->restarting = false;
}

static const struct enip_face_ops face_ops = { read_face, ended, reset, located };

struct device *feip_create(const struct device_ops *ops, const struct device_setup *setup,
			   struct feip_host *host, char *error, size_t size)
{
	struct feip *feip = xcalloc(1, sizeof(*feip));
	unsigned long product;

	feip->device = (struct device){
		.ops = ops,
		.input_size = ENIP_ABB_IMAGE_MAX,
		.output_size = ENIP_ABB_IMAGE_MAX,
		.address = setup->address,
		.face = &feip->face,
	};
	feip->face = (struct enip_face){ .ops = &face_ops, .pairs = feip->pairs };
	feip->setup = *setup;
	feip->host = host;
	if (!feip_params_open(feip, error, size)) {
		feip_destroy(&feip->device);
		return NULL;
	}
	product = option(feip, "product-code");
	if (product >= FIRST_PRODUCT)
		params_put(&feip->params, ABB_TYPE_CODE, product - FIRST_PRODUCT);
	host->params = &feip->params;
	configure(feip);
	settle(feip);
	return &feip->device;
}

void feip_destroy(struct device *device)
{
	struct feip *feip = (struct feip *)device;

	feip->host->ops->destroy(feip->host);
	feip_params_close(feip);
	free(feip);
}

/* A command that was standing when its scanner came, or came back, starts nothing. */
void feip_outputs(struct device *device, enum device_contact contact, const uint8_t *data,
		  size_t size)
{
	struct feip *feip = (struct feip *)device;
	bool run = contact == DEVICE_RUN, was_in_run = feip->io_in_run;

	feip->io_in_run = run && !feip->restarting;
	if (feip->restarting)
		return;
	hand_over(feip, run || (contact == DEVICE_IDLE && feip->config.idle_is_online) ?
				FEIP_IO :
				FEIP_NOBODY);
	if (run)
		feip_write_outputs(feip, feip->face.pair, data, was_in_run);
	settle(feip);
}

void feip_request(struct device *device, struct rio_message *message)
{
	static const struct cip_class *const classes[] = {
		&feip_motor_class,
		&feip_supervisor_class,
		&feip_drive_class,
		&feip_assembly_class,
		&feip_parameter_class,
		&feip_config_class,
		NULL,
	};
	struct feip *feip = (struct feip *)device;
	/* The first three exist only in the ODVA profile. */
	size_t first = feip->config.protocol == RIO_ABB_ODVA ? 0 : 3;

	if (message->type == RIO_MESSAGE_CIP) {
		cip_serve(classes + first, feip, message);
	} else {
		message->error = EOPNOTSUPP;
		message->size = 0;
	}
	settle(feip);
}

static void supervise(struct feip *feip)
{
	unsigned int action = params_get(&feip->params, ABB_LOSS_ACTION);

	if (feip->controller == FEIP_MESSAGES && feip->now_ns >= feip->control_until_ns)
		hand_over(feip, FEIP_NOBODY);
	if (!feip->lost || feip->loss_acted ||
	    feip->now_ns - feip->lost_ns < abb_value(&feip->params, ABB_LOSS_DELAY) * NS_PER_S)
		return;
	feip->loss_acted = true;
	if (action == LOSS_FAULT || action == LOSS_FAULT_ALWAYS) {
		feip_log(feip, "it has faulted, for it lost its controller (see 50.02 and 51.21)");
		feip->host->ops->trip(feip->host, FEIP_FAULT_COMMUNICATION);
		feip->lost = false;
		feip->loss_acted = false;
	}
}

void feip_advance(struct device *device, uint64_t now_ns)
{
	struct feip *feip = (struct feip *)device;

	feip->now_ns = now_ns;
	feip->host->ops->advance(feip->host, now_ns);
	supervise(feip);
	settle(feip);
	saver_poll(&feip->saver);
}
