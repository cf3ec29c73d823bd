// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "eds_private.h"
#include "eds_upload.h"
#include "util/memory.h"
#include "util/text.h"

enum attribute {
	VALUE = 1,
	PATH_SIZE,
	PATH,
	DESCRIPTOR,
	TYPE,
	SIZE,
	NAME,
	UNITS,
	HELP,
	MINIMUM,
	MAXIMUM,
	DEFAULT,
	MULTIPLIER,
	OFFSET = 16,
	PRECISION = 21,
};

/* One attribute of a Parameter object. It is empty if the device has none. */
struct datum {
	uint8_t data[UINT8_MAX + 1];
	size_t size;
};

struct upload {
	const struct eds_source *source;
	struct rio_message *message;
	FILE *out;
	size_t text_size;
	int error; /* once set, nothing more is sent */
	struct datum param[PRECISION + 1];
};

/* Whether the reply in upload->message is good. @extra is one byte of data, unless negative. */
static bool ask(struct upload *upload, struct rio_cip_address address, int extra)
{
	struct rio_message *message = upload->message;
	int ret;

	if (upload->error)
		return false;
	*message = (struct rio_message){ .type = RIO_MESSAGE_CIP, .address.cip = address };
	if (extra >= 0)
		cip_put(message, extra, 1);
	ret = upload->source->call(upload->source->context, message);
	if (ret != -EREMOTEIO)
		upload->error = ret;
	return !ret;
}

static bool get(struct upload *upload, uint32_t class_id, uint32_t instance, uint16_t attribute)
{
	struct rio_cip_address address = {
		.class_id = class_id,
		.instance = instance,
		.attribute = attribute,
		.service = CIP_GET_SINGLE,
		.flags = RIO_CIP_F_ATTRIBUTE,
	};

	return ask(upload, address, -1);
}

static unsigned int reply_word(const struct upload *upload)
{
	return cip_load(upload->message->data,
			upload->message->size < 2 ? upload->message->size : 2);
}

/* 0 if the device will not say. */
static unsigned int get_word(struct upload *upload, uint32_t class_id, uint32_t instance,
			     uint16_t attribute)
{
	return get(upload, class_id, instance, attribute) ? reply_word(upload) : 0;
}

/* Writes a SHORT_STRING in quotes, without the blanks that devices pad with. */
static void put_string(struct upload *upload, const uint8_t *data, size_t size)
{
	char escaped[2 * UINT8_MAX + 1], *end = escaped, *text;

	for (size_t i = 1; i < size && i <= data[0]; i++) {
		if (data[i] == '"' || data[i] == '\\')
			*end++ = '\\';
		*end++ = data[i];
	}
	*end = '\0';
	text = text_printable(text_trim(escaped));
	fprintf(upload->out, "\"%s\"", text);
	free(text);
}

static void put_reply_string(struct upload *upload)
{
	put_string(upload, upload->message->data, upload->message->size);
}

static void write_file_section(struct upload *upload)
{
	time_t now = time(NULL);
	char when[80] = "";
	struct tm local;

	if (localtime_r(&now, &local))
		strftime(when, sizeof(when), "\tCreateDate = %m-%d-%Y;\n\tCreateTime = %T;\n",
			 &local);
	fprintf(upload->out,
		"[File]\n\tDescText = \"Read from the device\";\n%s\tRevision = 1.0;\n", when);
}

static void write_identity(struct upload *upload)
{
	unsigned int values[5];

	for (unsigned int attribute = 1; attribute <= 4; attribute++) {
		if (!get(upload, CIP_CLASS_IDENTITY, 1, attribute)) {
			upload->error = upload->error ? upload->error : -EREMOTEIO;
			return;
		}
		values[attribute] = reply_word(upload);
	}
	fprintf(upload->out, "\n[Device]\n\tVendCode = %u;\n\tVendName = \"Vendor %u\";\n",
		values[1], values[1]);
	fprintf(upload->out, "\tProdType = %u;\n\tProdTypeStr = \"Device type %u\";\n", values[2],
		values[2]);
	fprintf(upload->out,
		"\tProdCode = %u;\n\tMajRev = %u;\n\tMinRev = %u;\n\tProdName = ", values[3],
		values[4] & 0xff, values[4] >> 8);
	get(upload, CIP_CLASS_IDENTITY, 1, 7);
	put_reply_string(upload);
	fputs(";\n", upload->out);
}

#define PRODUCED_SIZE 7
#define CONSUMED_SIZE 8

/* A DeviceNet slave tells the sizes only of the connections that are allocated. */
static void write_io(struct upload *upload)
{
	static const char *const keys[] = { "PollInfo", "StrobeInfo", "COSInfo" };
	unsigned int kinds = 0;

	for (unsigned int kind = EDS_IO_POLL; kind <= EDS_IO_COS; kind++) {
		unsigned int instance = kind + 2, bit = 1U << kind, n = kind + 1, inputs,
			     outputs = 0;

		if (!get(upload, CIP_CLASS_CONNECTION, instance, PRODUCED_SIZE))
			continue;
		inputs = reply_word(upload);
		if (kind != EDS_IO_STROBE)
			outputs = get_word(upload, CIP_CLASS_CONNECTION, 2, CONSUMED_SIZE);
		if (!kinds)
			fprintf(upload->out, "\n[IO_Info]\n\tDefault = 0x%04X;\n", bit);
		kinds |= bit;
		fprintf(upload->out, "\t%s = 0x%04X, %u, %u;\n", keys[kind], bit, n, n);
		fprintf(upload->out, "\tInput%u = %u, 0, 0x%04X, \"\", 0, \"\", \"\";\n", n, inputs,
			bit);
		fprintf(upload->out, "\tOutput%u = %u, 0, 0x%04X, \"\", 0, \"\", \"\";\n", n,
			outputs, bit);
	}
}

static uint64_t number(const struct upload *upload, enum attribute attribute)
{
	const struct datum *datum = &upload->param[attribute];

	return cip_load(datum->data, datum->size < 8 ? datum->size : 8);
}

static void keep(struct datum *datum, const uint8_t *data, size_t size)
{
	datum->size = data && size <= sizeof(datum->data) ? size : 0;
	if (datum->size)
		memcpy(datum->data, data, size);
}

/* Splits a reply to Get_Attributes_All, for a value of @size bytes. False if it does not fit. */
static bool split_all(struct upload *upload, size_t size)
{
	struct cip_reader reply = { upload->message->data, upload->message->size, false };

	for (enum attribute id = VALUE; id <= PRECISION; id++) {
		size_t length = 2;

		if (id == VALUE || (id >= MINIMUM && id <= DEFAULT))
			length = size;
		else if (id == PATH)
			length = number(upload, PATH_SIZE);
		else if (id >= NAME && id <= HELP)
			length = 1 + (reply.size ? reply.data[0] : 0);
		else if (id == PATH_SIZE || id == TYPE || id == SIZE || id == PRECISION)
			length = 1;
		keep(&upload->param[id], cip_take_bytes(&reply, length), length);
	}
	return !cip_take_end(&reply) && number(upload, SIZE) == size;
}

/* False if there is no such parameter. */
static bool fetch_param(struct upload *upload, unsigned int instance)
{
	struct rio_cip_address all = {
		.class_id = CIP_CLASS_PARAMETER,
		.instance = instance,
		.service = CIP_GET_ALL,
	};
	size_t size;

	if (ask(upload, all, -1))
		for (size = 1; size <= 8; size *= 2)
			if (split_all(upload, size))
				return (uint8_t)number(upload, TYPE);
	if (!get(upload, CIP_CLASS_PARAMETER, instance, TYPE))
		return false;
	for (enum attribute id = PATH; id <= PRECISION; id++) {
		bool known = get(upload, CIP_CLASS_PARAMETER, instance, id);

		keep(&upload->param[id], known ? upload->message->data : NULL,
		     upload->message->size);
	}
	return (uint8_t)number(upload, TYPE);
}

/* Writes a limit or the default, unless it is missing or no number, and returns it or @fallback. */
static int64_t put_raw(struct upload *upload, const struct eds_param *param,
		       enum attribute attribute, int64_t fallback)
{
	int64_t raw = eds_raw(param, number(upload, attribute)), again;
	char text[EDS_VALUE_SIZE] = "";
	bool good = param->type->size && param->type->kind != CIP_KIND_OTHER &&
		    upload->param[attribute].size == param->size;

	if (good)
		eds_format(param, raw, text, sizeof(text));
	good = good && eds_scan_raw(param, text, &again);
	fprintf(upload->out, "%s, ", good ? text : "");
	return good ? raw : fallback;
}

static void write_enums(struct upload *upload, const struct eds_param *param)
{
	struct rio_cip_address address = {
		.class_id = CIP_CLASS_PARAMETER,
		.instance = param->number,
		.service = CIP_GET_ENUM_STRING,
	};
	bool bits = param->type->kind == CIP_KIND_BITS, any = false;
	int64_t last = bits ? 8 * param->size - 1 : param->max;

	for (int64_t n = bits || param->min < 0 ? 0 : param->min; n <= last && n <= UINT8_MAX;
	     n++) {
		if (!ask(upload, address, n) || upload->message->size < 2)
			continue;
		if (!any)
			fprintf(upload->out, "\tEnum%u =", param->number);
		fprintf(upload->out, "%s\n\t\t%d, ", any ? "," : "", (int)n);
		put_reply_string(upload);
		any = true;
	}
	if (any)
		fputs(";\n", upload->out);
}

static void write_scaling(struct upload *upload)
{
	for (enum attribute id = MULTIPLIER; id <= PRECISION; id++) {
		int value = id == OFFSET ? (int16_t)number(upload, id) :
					   (uint16_t)number(upload, id);

		if (upload->param[id].size && (id != PRECISION || value <= EDS_PRECISION_MAX))
			fprintf(upload->out, "%d", value);
		fputs(id == PRECISION ? ";\n" : ", ", upload->out);
	}
}

static void write_param(struct upload *upload, unsigned int instance)
{
	const struct datum *path = &upload->param[PATH];
	unsigned int descriptor = (uint16_t)number(upload, DESCRIPTOR);
	unsigned int code = (uint8_t)number(upload, TYPE);
	struct eds_param param = { .number = instance, .size = (uint8_t)number(upload, SIZE) };

	eds_set_type(&param, code);
	eds_type_range(&param, &param.min, &param.max);
	fprintf(upload->out, "\tParam%u = 0, %zu, \"", instance, path->size);
	for (size_t i = 0; i < path->size; i++)
		fprintf(upload->out, i ? " %02X" : "%02X", path->data[i]);
	fprintf(upload->out, "\", 0x%04X, 0x%02X, %u,", descriptor,
		param.type->code ? param.type->code : code, param.size);
	for (enum attribute id = NAME; id <= HELP; id++) {
		fputc(' ', upload->out);
		put_string(upload, upload->param[id].data, upload->param[id].size);
		fputc(',', upload->out);
	}
	fputs("\n\t\t", upload->out);
	param.min = put_raw(upload, &param, MINIMUM, param.min);
	param.max = put_raw(upload, &param, MAXIMUM, param.max);
	put_raw(upload, &param, DEFAULT, 0);
	write_scaling(upload);
	if (descriptor & EDS_PARAM_ENUM && param.type->kind <= CIP_KIND_BITS)
		write_enums(upload, &param);
}

#define MAX_INSTANCE 2
#define CLASS_DESCRIPTOR 8
#define CONFIGURATION_ASSEMBLY 9

static void write_params(struct upload *upload)
{
	unsigned int count = get_word(upload, CIP_CLASS_PARAMETER, 0, MAX_INSTANCE);

	if (!count)
		return;
	fprintf(upload->out, "\n[ParamClass]\n\tMaxInst = %u;\n\tDescriptor = 0x%04X;\n", count,
		get_word(upload, CIP_CLASS_PARAMETER, 0, CLASS_DESCRIPTOR));
	fprintf(upload->out, "\tCfgAssembly = %u;\n\n[Params]\n",
		get_word(upload, CIP_CLASS_PARAMETER, 0, CONFIGURATION_ASSEMBLY));
	for (unsigned int instance = 1; instance <= count; instance++) {
		if (fetch_param(upload, instance))
			write_param(upload, instance);
		if (upload->source->progress)
			upload->source->progress("uploading parameters", instance, count);
	}
}

/* A group's attributes are its name, the number of members, and then each of them. */
static void write_groups(struct upload *upload)
{
	unsigned int count = get_word(upload, CIP_CLASS_PARAMETER_GROUP, 0, MAX_INSTANCE);

	if (count)
		fputs("\n[Groups]\n", upload->out);
	for (unsigned int group = 1; group <= count; group++) {
		unsigned int members = get_word(upload, CIP_CLASS_PARAMETER_GROUP, group, 2);

		if (!get(upload, CIP_CLASS_PARAMETER_GROUP, group, 1))
			continue;
		fprintf(upload->out, "\tGroup%u = ", group);
		put_reply_string(upload);
		fprintf(upload->out, ", %u", members);
		for (unsigned int i = 0; i < members && i + 3 <= UINT8_MAX; i++)
			if (get(upload, CIP_CLASS_PARAMETER_GROUP, group, i + 3))
				fprintf(upload->out, ",%s%u", i % 16 ? " " : "\n\t\t",
					reply_word(upload));
		fputs(";\n", upload->out);
	}
}

static void begin(struct upload *upload, char **text)
{
	upload->out = xcheck(open_memstream(text, &upload->text_size));
	write_file_section(upload);
	write_identity(upload);
}

static int finish(struct upload *upload, char **text)
{
	if (fclose(upload->out) && !upload->error)
		upload->error = -ENOMEM;
	if (upload->error) {
		free(*text);
		*text = NULL;
	}
	return upload->error;
}

int eds_upload(const struct eds_source *source, struct rio_message *message, char **text)
{
	struct upload upload = { .source = source, .message = message };

	begin(&upload, text);
	write_io(&upload);
	write_params(&upload);
	write_groups(&upload);
	return finish(&upload, text);
}

int eds_upload_param(const struct eds_source *source, struct rio_message *message,
		     unsigned int instance, char **text)
{
	struct upload upload = { .source = source, .message = message };

	begin(&upload, text);
	fputs("\n[Params]\n", upload.out);
	if (instance && fetch_param(&upload, instance))
		write_param(&upload, instance);
	return finish(&upload, text);
}
