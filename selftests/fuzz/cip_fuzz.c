// SPDX-License-Identifier: GPL-2.0
/* CIP: paths and messages, requests to the simulated drives, and what a device says of itself. */
#include "compat.h"

#include "drive/logic/dpi.h"
#include "fuzz.h"
#include "proto/dpi.h"
#include "proto/eds_upload.h"
#include "proto/enip_open.h"
#include "riod/device/device.h"

#define REQUESTS_MAX 3

enum job {
	CODECS,
	DEVICE,
	DESCRIPTION,
	JOBS
};

static void check_address(const struct rio_cip_address *address)
{
	uint8_t bytes[32];
	struct enip_writer writer = ENIP_WRITER(bytes);
	struct rio_cip_address again = {};
	struct enip_request request;

	/* Two parsers, one for each bus, must agree on what we write. */
	enip_request_put(&writer, address);
	assert(!enip_request_parse(enip_reader(bytes, writer.size), &request));
	assert(cip_path_parse(bytes + 2, writer.size - 2, &again));
	assert(request.path.class_id == address->class_id && again.class_id == address->class_id);
	assert(request.path.points[0] == address->instance && again.instance == address->instance);
	assert(request.path.attribute == address->attribute &&
	       again.attribute == address->attribute);
}

static void check_open(struct cip_reader data, bool large)
{
	uint8_t bytes[ENIP_CONNECTION_MAX];
	struct enip_writer writer = ENIP_WRITER(bytes);
	struct enip_open open, again;
	struct enip_request request;
	struct enip_path path;

	if (enip_open_parse(data, large, &open))
		return;
	enip_path_parse(open.path, &path);
	enip_open_put(&writer, &open);
	assert(!enip_request_parse(enip_reader(bytes, writer.size), &request));
	assert(!enip_open_parse(request.data, large, &again));
	assert(enip_triad_equal(&open.triad, &again.triad) && open.path.size == again.path.size);
	assert(!memcmp(&open.to_target, &again.to_target, sizeof(open.to_target)));
	assert(!memcmp(&open.to_origin, &again.to_origin, sizeof(open.to_origin)));
}

static void check_inside(struct cip_reader part, struct cip_reader whole)
{
	assert(!part.size ||
	       (part.data >= whole.data && part.data + part.size <= whole.data + whole.size));
}

static void check_request(struct cip_reader bytes)
{
	struct cip_reader part, route;
	struct enip_request request;

	if (enip_request_parse(bytes, &request))
		return;
	check_inside(request.data, bytes);
	check_open(request.data, request.service == ENIP_LARGE_FORWARD_OPEN);
	for (size_t i = 0; enip_multiple_part(request.data, i, &part); i++)
		check_inside(part, request.data);
	if (enip_routed_parse(request.data, &part, &route)) {
		check_inside(part, request.data);
		check_inside(route, request.data);
	}
}

static void codecs(struct fuzz_input *in)
{
	struct cip_reader bytes = enip_reader(in->data, in->size);
	char name[DPI_NAME_SIZE + 1], units[DPI_UNITS_SIZE + 1];
	struct rio_message block = {}, reply = {};
	struct rio_cip_address address = {};
	struct enip_response response;
	struct dpi_param_state state;
	struct eds_param param;

	check_request(bytes);
	if (enip_response_parse(bytes, &response))
		check_inside(response.data, bytes);
	if (cip_path_parse(in->data, in->size, &address) && address.class_id &&
	    address.class_id <= UINT16_MAX)
		check_address(&address);
	if (dpi_take_full(&bytes, &param, &state, name, units))
		assert(param.type && param.size <= 8 && param.divisor && param.multiplier &&
		       param.base && param.precision <= EDS_PRECISION_MAX);
	block.size = in->size;
	fuzz_fill(in, block.data, block.size);
	rio_dpi_decode(&block, &reply);
	assert(reply.size <= block.size);
}

static const char *no_option(const struct device_setup *setup, const char *key)
{
	return NULL;
}

static void no_log(const struct device_setup *setup, const char *message)
{
}

static struct model {
	const struct device_ops *ops;
	struct device_setup setup;
	struct device *device; /* as new; NULL once something may have changed it */
} models[] = {
	{ &powerflex_device_ops, { .bus = RIO_BUS_REMOTEIO, .variant = RIO_POWERFLEX_70 } },
	{ &powerflex_device_ops, { .bus = RIO_BUS_REMOTEIO, .variant = RIO_POWERFLEX_700S } },
	{ &ultra100_device_ops, { .bus = RIO_BUS_DEVICENET } },
	{ &abb_device_ops, { .bus = RIO_BUS_ENIP } },
};

static void create(struct model *model)
{
	char error[256];

	model->setup.name = "bench";
	model->setup.address = 4;
	model->setup.option = no_option;
	model->setup.log = no_log;
	if (model->setup.bus == RIO_BUS_REMOTEIO) {
		model->setup.baud = 115200;
		model->setup.input_size = 8;
		model->setup.output_size = 8;
	}
	model->device = model->ops->create(&model->setup, error, sizeof(error));
	assert(model->device);
	model->ops->advance(model->device, DEVICE_STEP_NS);
}

/* The request goes as the drive port would send it, and our decoder must take the reply. */
static void request_by_block(struct device *device, struct rio_message *message,
			     struct fuzz_input *in)
{
	struct rio_message block = { .type = RIO_MESSAGE_BLOCK_WRITE };
	uint8_t at = fuzz_byte(in);

	rio_dpi_encode(message, &block);
	block.data[at] ^= fuzz_byte(in);
	device->ops->request(device, &block);
	assert(!block.error);
	block = (struct rio_message){ .type = RIO_MESSAGE_BLOCK_READ, .address.block.words = 60 };
	device->ops->request(device, &block);
	assert(!block.error && rio_dpi_decode(&block, message) != -EBADMSG);
}

static void device(struct fuzz_input *in, struct model *model)
{
	bool changed = false;

	if (!model->device)
		create(model);
	for (int i = 0; i < REQUESTS_MAX && in->size; i++) {
		struct rio_message message = { .type = RIO_MESSAGE_CIP };
		struct rio_cip_address *address = &message.address.cip;
		uint8_t service = fuzz_byte(in);

		address->service = service & 0x7f;
		address->class_id = fuzz_byte(in);
		address->instance = fuzz_word(in);
		address->attribute = fuzz_byte(in);
		address->flags = address->attribute != UINT8_MAX ? RIO_CIP_F_ATTRIBUTE : 0;
		message.size = fuzz_piece(in, message.data, sizeof(message.data));
		if (service & 0x80 && model->setup.bus == RIO_BUS_REMOTEIO &&
		    !rio_dpi_check(&message)) {
			request_by_block(model->device, &message, in);
			changed = true;
			continue;
		}
		model->ops->request(model->device, &message);
		assert(message.size <= sizeof(message.data) && !message.error == !message.status);
		changed |= !message.error && service != CIP_GET_SINGLE && service != CIP_GET_ALL;
	}
	if (!changed)
		return;
	model->ops->advance(model->device, 2 * DEVICE_STEP_NS);
	model->ops->destroy(model->device);
	model->device = NULL;
}

static int answer(void *context, struct rio_message *message)
{
	struct fuzz_input *in = context;

	assert(message->address.cip.service != CIP_SET_SINGLE);
	message->size = in->size ? fuzz_piece(in, message->data, sizeof(message->data)) : 0;
	if (message->size)
		return 0;
	cip_refuse(message, CIP_ATTRIBUTE_NOT_SUPPORTED);
	return -EREMOTEIO;
}

/* Whatever a device says of itself, the file that we make of it can be read. */
static void description(struct fuzz_input *in)
{
	struct eds_source source = { .call = answer, .context = in };
	struct rio_message message;
	char error[256], *text;
	struct eds *eds;

	if (eds_upload_param(&source, &message, 1, &text))
		return;
	eds = eds_parse("upload", text, strlen(text), error, sizeof(error));
	assert(eds);
	eds_free(eds);
	free(text);
}

static void run(struct fuzz_input *in)
{
	uint8_t code = fuzz_byte(in);

	switch ((code & 15) % JOBS) {
	case CODECS:
		codecs(in);
		break;
	case DEVICE:
		device(in, &models[(code >> 4) % ARRAY_SIZE(models)]);
		break;
	default:
		description(in);
	}
}

static int overhear(void *context, struct rio_message *message)
{
	struct device *device = context;

	device->ops->request(device, message);
	seed_piece(message->data, message->size);
	return -message->error;
}

static void seed(void)
{
	static const char *const scripts[] = {
		"00 2100 9300 2500 2900 3009",
		"00 0e05 3404 2e00 0200 d403 8203 2001 2401",
		"00 5402 2006 2401 070e 00000000 07000000 0100 0100 02000000 00000000\n"
		"10270000 0a48 10270000 0848 01 06 0205 4305 2004 2c96 8001 aabb",
		"00 0a02 2002 2401 0200 0600 0c00 0102 200f 2401 0102 2001 2401",
		"00 5202 2006 2401 070e 0600 0102 2001 2401 0100 0205",
		"00 d400 0102 2701 0800",
		"00 0400 0000 0000 2a00",
		"01 10 93 8c00 09 <6400> 0e 93 8c00 07 <> 0e 97 0100 00 <>",
		"11 4d 93 0000 00 <01000000 00000000> 8e 93 0140 07 <> 00 00",
		"01 4c 93 0000 00 <8c00 6400 0000> 0e 92 0000 01 <> 0e 9b 0100 00 <>",
		"21 01 0f 0100 ff <> 10 0f 1b01 01 <03> 4b 0f 0300 ff <00> ",
		"21 0e 04 0100 03 <> 16 0f 0000 ff <> 01 10 0100 ff <>",
		"31 0e 29 0100 06 <> 10 2a 0100 08 <6400> 10 90 1700 0c <64000000>",
		"31 10 04 1400 03 <01006400> 0e 28 0100 06 <> 0e 91 0100 02 <>",
	};
	struct eds_source source = { .call = overhear };
	struct rio_message message;
	char *text;

	for (size_t i = 0; i < ARRAY_SIZE(scripts); i++) {
		seed_hex(scripts[i]);
		seed_end();
	}
	create(&models[2]);
	seed_byte(DESCRIPTION);
	seed_hex("<0100> <0000> <2300> <0102> <03616263>");
	seed_end();
	seed_byte(DESCRIPTION);
	source.context = models[2].device;
	if (!eds_upload_param(&source, &message, 1, &text))
		free(text);
	seed_end();
}

const struct fuzz_target fuzz_target = { 192, seed, run };
