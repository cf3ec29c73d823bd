// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "proto/cip_server.h"

static void data_is_little_endian(void **state)
{
	struct rio_message message = { 0 };
	struct cip_reader reader = { message.data, 12, false };

	cip_put(&message, -2, 3);
	cip_put_short_string(&message, "abc");
	cip_put_padded(&message, "x", 3);
	cip_put_padded(&message, "long", 2);
	assert_int_equal(message.size, 12);
	assert_memory_equal(message.data, "\xfe\xff\xff\003abcx  lo", 12);
	assert_true(cip_load_signed(message.data, 3) == -2);

	assert_int_equal(cip_take(&reader, 4), 0x03fffffe);
	assert_int_equal(cip_take_end(&reader), CIP_TOO_MUCH_DATA);
	assert_null(cip_take_bytes(&reader, 9));
	assert_int_equal(cip_take(&reader, 1), 0);
	assert_int_equal(cip_take_end(&reader), CIP_NOT_ENOUGH_DATA);

	cip_put_padded(&message, "", RIO_MESSAGE_DATA - 11);
	cip_put(&message, 1, 1);
	assert_true(message.error == EREMOTEIO && !message.size);
	assert_int_equal(message.status, CIP_REPLY_TOO_LARGE);
}

static void names(void **state)
{
	assert_string_equal(cip_status_name(0x10), "device state conflict");
	assert_string_equal(cip_status_name(0x24), "unknown status");
	assert_ptr_equal(cip_type_find(25), cip_type_find(CIP_DWORD));
	assert_null(cip_type_find(0));
}

static void paths(void **state)
{
	static const struct {
		const char *bytes;
		size_t size;
		int instance; /* 0 if it is refused */
	} cases[] = {
		{ "\x20\x0f\x24\x05\x30\x01", 6, 5 },
		{ "\x21\x00\x0f\x00\x25\x00\x1b\x01\x31\x00\x01\x00", 12, 283 },
		{ "\x20\x0f\x25\x1b\x01\x30\x01", 7, 283 },
		{ "\x20\x0f\x26\x00\x00\x00\x01\x00\x30\x01", 10, 65536 },
		{ "\x20\x0f\x24\x05\x30", 5 },
		{ "\x24\x05\x20\x0f", 4 },
		{ "\x20\x0f\x27\0\0\0\0\0\0\0\0\0", 12 },
		{ "", 0 },
	};

	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		struct rio_cip_address address = { 0 };
		bool good = cip_path_parse((const uint8_t *)cases[i].bytes, cases[i].size,
					   &address);

		assert_int_equal(address.instance, cases[i].instance);
		assert_int_equal(good, address.class_id == 0x0f && address.attribute == 1);
	}
}

static unsigned int get(struct cip_call *call)
{
	cip_put(call->reply, *(int *)call->context + call->attribute, 2);
	return CIP_OK;
}

static unsigned int set(struct cip_call *call)
{
	*(int *)call->context = cip_take(&call->request, 2);
	return CIP_OK;
}

static void server(void **state)
{
	static const struct cip_attribute attributes[] = {
		{ .id = 1, .size = 1, .value = 7 },
		{ .id = 3, .last = 4, .size = 2, .get = get, .set = set },
		{ .id = 9, .set = set },
		{},
	};
	static const struct cip_service_entry services[] = { { 0x4c, get }, {} };
	static const struct cip_class class = {
		.id = 0x70,
		.instance_level = { attributes, services, 4 },
		.instances = 2,
	};
	static const struct cip_class *const classes[] = { &class, NULL };
	static const struct {
		struct rio_cip_address address;
		const char *request;
		int status;
		const char *reply;
	} cases[] = {
		{ { 0x70, 1, 3, 0x10, 0, RIO_CIP_F_ATTRIBUTE }, "\x10\x20", 0, "" },
		{ { 0x70, 2, 0, 0x0e }, "\x04", 0, "\x14\x20" },
		{ { 0x70, 1, 0, 0x01 }, "", 0, "\x07\x13\x20\x14\x20" },
		{ { 0x70, 1, 0, 0x4c }, "", 0, "\x10\x20" },
		{ { 0x70, 1, 0, 0x10 }, "\x03\x01", CIP_NOT_ENOUGH_DATA, "" },
		{ { 0x70, 1, 0, 0x10 }, "\x03\x01\x01\x01", CIP_TOO_MUCH_DATA, "" },
		{ { 0x70, 1, 0, 0x10 }, "\x01\x01", CIP_NOT_SETTABLE, "" },
		{ { 0x70, 1, 0, 0x0e }, "\x09", CIP_NOT_GETTABLE, "" },
		{ { 0x70, 1, 0, 0x0e }, "\x02", CIP_ATTRIBUTE_NOT_SUPPORTED, "" },
		{ { 0x70, 1, 0, 0x0e }, "", CIP_NOT_ENOUGH_DATA, "" },
		{ { 0x70, 0, 0, 0x01 }, "", CIP_SERVICE_NOT_SUPPORTED, "" },
		{ { 0x70, 3, 0, 0x01 }, "", CIP_NO_OBJECT, "" },
		{ { 0x71, 1, 0, 0x01 }, "", CIP_NO_OBJECT, "" },
	};
	int value = 0;

	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		struct rio_message message = { .address.cip = cases[i].address };

		cip_put_bytes(&message, cases[i].request, strlen(cases[i].request));
		assert_int_equal(cip_serve(classes, &value, &message), cases[i].status);
		assert_int_equal(message.error == EREMOTEIO, cases[i].status != CIP_OK);
		assert_int_equal(message.size, strlen(cases[i].reply));
		assert_memory_equal(message.data, cases[i].reply, message.size);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(data_is_little_endian),
		cmocka_unit_test(names),
		cmocka_unit_test(paths),
		cmocka_unit_test(server),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
