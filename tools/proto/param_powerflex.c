// SPDX-License-Identifier: GPL-2.0
/*
 * A PowerFlex's parameters. Their sizes and scales differ from model to model, so the
 * drive is always asked; a sheet adds only the names of choices.
 */
#include <errno.h>
#include <stdio.h>

#include "dpi.h"
#include "eds_private.h"
#include "param.h"

#define QUEUE_COMMAND 3
#define CLEAR_QUEUE 2

static struct rio_cip_address at(unsigned int port, unsigned int class_id, unsigned int instance,
				 unsigned int attribute)
{
	return (struct rio_cip_address){
		.port = port,
		.class_id = class_id,
		.instance = instance,
		.attribute = attribute,
	};
}

static struct cip_reader reply_of(const struct param_device *device)
{
	return (struct cip_reader){ .data = device->message.data, .size = device->message.size };
}

static int read_full(struct param_device *device, struct rio_cip_address address,
		     const struct eds *sheet, struct param *param, struct error *err)
{
	const struct eds_param *known = sheet ? eds_param(sheet, param->number) : NULL;
	struct dpi_param_state state;
	struct cip_reader reply;

	if (param_get(device, address, err))
		return -1;
	reply = reply_of(device);
	if (!dpi_take_full(&reply, &param->about, &state, param->name, param->units))
		return error_refuse(err, EPROTO, "the device's description of it cannot be read");
	param->command = state.descriptor & DPI_PARAM_NOT_STORED;
	param->has_active = true;
	param->active = state.value;
	param->link = state.link;
	param->next = state.next;
	if (known && eds_same_name(known->name, param->name)) {
		param->about.help = known->help;
		param->about.enums = known->enums;
		param->about.enum_count = known->enum_count;
	}
	return 0;
}

static int describe(struct param_device *device, struct param *param, struct error *err)
{
	/* A higher instance would name another port's parameter. */
	if (param->number >= DPI_RANGE_FIRST)
		return error_set(err, "numbers end at %u; another port's need that port",
				 DPI_RANGE_FIRST - 1);
	return read_full(device,
			 at(param->port, DPI_CLASS_PARAMETER, param->number, DPI_PARAM_FULL),
			 param_sheet(device, param->port), param, err);
}

/* Each description names the next parameter, so gaps in the numbers cost nothing. */
static int each(struct param_device *device, unsigned int port, param_visitor *visit, void *context,
		struct error *err)
{
	unsigned int number, count;
	struct param param;

	if (param_get_number(device, at(port, DPI_CLASS_PARAMETER, 0, DPI_PARAMS_COUNT), &count,
			     err))
		return error_prefix(err, "port %u: ", port);
	for (number = 1; number < DPI_RANGE_FIRST; number = param.next) {
		if (param_describe(device, port, number, &param, err)) {
			if (!param_absent(device, err))
				return -1;
			param.next = number < count ? number + 1 : 0;
		} else if (visit(context, &param, err)) {
			return -1;
		}
		if (param.next <= number)
			break;
		if (device->source.progress && number < count)
			device->source.progress("reading parameters", number, count);
	}
	return 0;
}

static bool address(const struct param *param, enum param_memory memory,
		    struct rio_cip_address *address)
{
	static const uint8_t attributes[] = {
		[PARAM_ACTIVE] = DPI_PARAM_ACTIVE,
		[PARAM_STORED] = DPI_PARAM_STORED,
		[PARAM_LINK] = DPI_PARAM_LINK,
	};

	*address = at(param->port, DPI_CLASS_PARAMETER, param->number, attributes[memory]);
	return true;
}

static int identify(struct param_device *device, unsigned int port, struct param_identity *identity,
		    struct error *err)
{
	unsigned int family, revision;
	struct cip_reader reply;

	if (param_get_number(device, at(port, DPI_CLASS_DEVICE, 0, DPI_DEVICE_FAMILY_CODE), &family,
			     err) ||
	    param_get_number(device, at(port, DPI_CLASS_DEVICE, 0, DPI_DEVICE_REVISION), &revision,
			     err) ||
	    param_get(device, at(port, DPI_CLASS_DEVICE, 0, DPI_DEVICE_FAMILY_TEXT), err))
		return error_prefix(err, "port %u: ", port);
	reply = reply_of(device);
	dpi_take_text(&reply, DPI_NAME_SIZE, identity->name);
	/* All adapters have family code 0, and only their names tell them apart. */
	if (family)
		snprintf(identity->key, sizeof(identity->key), "0x%02x", family);
	else
		snprintf(identity->key, sizeof(identity->key), "%.*s", DPI_NAME_SIZE,
			 identity->name);
	snprintf(identity->revision, sizeof(identity->revision), "%u.%03u", revision & 0xff,
		 revision >> 8 & 0xff);
	return 0;
}

static unsigned int class_of(enum param_queue queue)
{
	return queue == PARAM_FAULTS ? DPI_CLASS_FAULT : DPI_CLASS_ALARM;
}

static bool take_fault(struct cip_reader *reply, struct param_fault *fault, char *name)
{
	unsigned int flags;

	fault->code = cip_take(reply, 2);
	cip_take(reply, 2);
	dpi_take_text(reply, DPI_NAME_SIZE, name);
	fault->name = name;
	fault->ms = cip_take(reply, 8);
	flags = cip_take(reply, 2) & (DPI_TIME_VALID | DPI_TIME_REAL);
	fault->has_elapsed = flags == DPI_TIME_VALID;
	fault->has_date = flags == (DPI_TIME_VALID | DPI_TIME_REAL) &&
			  dpi_clock_decode(fault->ms, &fault->ms);
	return !reply->overrun;
}

static int faults(struct param_device *device, unsigned int port, enum param_queue queue,
		  param_fault_visitor *visit, void *context, struct error *err)
{
	unsigned int recorded = queue == PARAM_FAULTS ? DPI_FAULTS_RECORDED : DPI_ALARMS_RECORDED;
	unsigned int count, trip = 0;
	char name[DPI_NAME_SIZE + 1];

	if (param_get_number(device, at(port, class_of(queue), 0, recorded), &count, err) ||
	    (queue == PARAM_FAULTS &&
	     param_get_number(device, at(port, DPI_CLASS_FAULT, 0, DPI_FAULTS_TRIP), &trip, err)))
		return error_prefix(err, "port %u: ", port);
	for (unsigned int i = 1; i <= count && i < DPI_RANGE_SIZE; i++) {
		struct param_fault fault = { .active = i == trip };
		struct cip_reader reply;

		if (param_get(device, at(port, class_of(queue), i, DPI_FAULT_FULL), err))
			return -1;
		reply = reply_of(device);
		if (!take_fault(&reply, &fault, name))
			return error_refuse(err, EPROTO, "entry %u of the queue is cut short", i);
		visit(context, &fault);
	}
	return 0;
}

static int clear_faults(struct param_device *device, unsigned int port, enum param_queue queue,
			struct error *err)
{
	return param_set(device, at(port, class_of(queue), 0, QUEUE_COMMAND),
			 &(uint8_t){ CLEAR_QUEUE }, 1, err);
}

static int each_item(struct param_device *device, param_visitor *visit, void *context,
		     struct error *err)
{
	struct rio_cip_address item = at(DPI_PORT_ADAPTER, DPI_CLASS_DIAGNOSTIC, 0,
					 DPI_ITEMS_COUNT);
	char cause[256];
	struct eds *sheet = eds_load_builtin("20-comm-r-items", cause, sizeof(cause));
	unsigned int count;
	int ret = param_get_number(device, item, &count, err);

	item.attribute = DPI_ITEM_FULL;
	for (item.instance = 1; !ret && item.instance <= count; item.instance++) {
		struct param param = { .port = DPI_PORT_ADAPTER, .number = item.instance };

		snprintf(param.label, sizeof(param.label), "%u", param.number);
		ret = read_full(device, item, sheet, &param, err) ?: visit(context, &param, err);
	}
	eds_free(sheet);
	return ret;
}

static const struct param_profile powerflex_params = {
	.profile = RIO_PROFILE_POWERFLEX,
	.last_port = DPI_PORT_MAX,
	.backup_ports = 1 << DPI_PORT_DRIVE | 1 << DPI_PORT_ADAPTER,
	.has_memories = true,
	.describe = describe,
	.each = each,
	.address = address,
	.identify = identify,
	.builtin = dpi_sheet_name,
	.faults = faults,
	.clear_faults = clear_faults,
	.each_item = each_item,
};

REGISTER(param_profile, powerflex_params);
