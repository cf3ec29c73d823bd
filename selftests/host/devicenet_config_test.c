// SPDX-License-Identifier: GPL-2.0
/* DeviceNet's keys: what they come to, and what is refused at which line. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "config/bus_devicenet.h"
#include "util/memory.h"

#define LINK(role) "[link a]\nbus = devicenet\nrole = " role "\ndevice = can0\n"
#define RACK(role) LINK(role) "[rack r]\nlink = a\naddress = 9\n"
#define SCANNED RACK("scanner")
#define SECOND "[rack s]\nlink = a\n"
#define SHEET "eds = tools/devices/ultra100.eds\n"

static struct error err;

static struct config *load(const char *text)
{
	struct config *config = config_new("f.ini");

	if (!config_parse(config, text, &err) && !config_check(config, &err))
		return config;
	config_release(config);
	return NULL;
}

static void values(void **state)
{
	static const struct {
		const char *file, *key, *text;
	} rows[] = {
		{ SCANNED, "inputs", NULL },
		{ SCANNED "connection = No-Ack,COS + polled\n", "connection", "poll cos no-ack" },
		{ SCANNED "connection = cos\n", "heartbeat", "250ms" },
		{ SCANNED "connection = cyclic\nepr = 1s\n", "heartbeat", "1s" },
		{ SCANNED "inputs = 1\ninput-map = m1:149/8\n", "input-map", "M1:149/8" },
		{ SCANNED SHEET, "connection", "poll" },
		{ SCANNED SHEET, "inputs", "4" },
		{ SCANNED SHEET, "device-type", "115" },
		{ SCANNED SHEET, "keying", "compatible" },
		{ SCANNED SHEET "inputs = 8\n", "inputs", "8" },
		{ SCANNED SHEET "connection = poll cos\n", "inputs", "8" },
		{ SCANNED SHEET "keying = none\n", "vendor", NULL },
		{ RACK("adapter") SHEET, "connection", "poll cos cyclic" },
		{ RACK("adapter") SHEET, "inputs", "4" },
		{ RACK("monitor") SHEET, "outputs", "0" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct config *config = load(rows[i].file);

		assert_string_equal(config ? "" : err.message, "");
		assert_string_equal(config_text(config_find(config, "r"), rows[i].key) ?: "(none)",
				    rows[i].text ?: "(none)");
		config_release(config);
	}
}

static void mistakes(void **state)
{
	static const struct {
		const char *file, *message;
	} rows[] = {
		{ "[link a]\nbus = devicenet\nrole = scanner\ndevice = /dev/can0\n",
		  ":4: device: '/dev/can0' is not the name of a network interface" },
		{ LINK("scanner") "baud = 1000K\n", ":5: baud:" },
		{ LINK("scanner") SECOND "address = 64\n", ":7: address:" },
		{ LINK("scanner") SECOND "address = 0\n", ":7: address: 0 is already that of 'a'" },
		{ SCANNED SECOND "address = 9\n", ":10: address: 9 is already that of 'r'" },
		{ SCANNED "connection = cos cyclic\n",
		  ":8: connection: a device takes cos or cyclic" },
		{ SCANNED "connection = poll no-ack\n", ":8: connection: no-ack goes with" },
		{ SCANNED "connection = poll none\n", ":8: connection: give either" },
		{ SCANNED "connection = ,\n", ":8: connection: give either" },
		{ SCANNED "connection = multicast\n", ":8: connection: only an adapter" },
		{ SCANNED "inputs = 256\n", ":8: inputs: this connection holds at most 255 bytes" },
		{ SCANNED "connection = strobe\ninputs = 9\n",
		  ":9: inputs: this connection holds" },
		{ SCANNED "connection = cos\ninhibit-time = 1s\n", ":9: inhibit-time: it may not" },
		{ SCANNED "epr = 75\n", ":8: epr:" },
		{ SCANNED "keying = none\nvendor = 1\n", ":9: vendor: it is part of the key" },
		{ SCANNED "input-map = I:1\n", ":8: input-map: it needs the key 'inputs'" },
		{ SCANNED "input-map = I:0\n",
		  ":8: input-map: 'I:0' is not a word from I:1 to I:31" },
		{ SCANNED "output-map = M1:0\n", ":8: output-map: 'M1:0' is not a word" },
		{ SCANNED "inputs = 3\ninput-map = I:31\n",
		  ":9: input-map: 3 bytes there run past" },
		{ SCANNED "inputs = 3\ninput-map = I:1\n" SECOND
			  "address = 1\ninputs = 1\ninput-map = I:2\n",
		  ":14: input-map: it overlaps that of 'r'" },
		{ SCANNED SHEET "connection = strobe\n",
		  ":9: connection: the device in the EDS file" },
		{ SCANNED "eds = Makefile\n", ":8: eds: " },
		{ SCANNED "ucmm = no\n", ":8: 'ucmm' has no meaning" },
		{ SCANNED "replace-address = yes\n",
		  ":8: replace-address: a spare is known by its key" },
		{ SCANNED "replace-from = Makefile\n", ":8: replace-from: " },
		{ RACK("monitor"), ":5: rack 'r' needs the key 'inputs'" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		assert_null(load(rows[i].file));
		if (!strstr(err.message, rows[i].message))
			assert_string_equal(err.message, rows[i].message);
	}
}

static void vendors_files_give_sizes_and_keys(void **state)
{
	static const char *const names[] = { "hilscher_extended", "hilscher_simple_a",
					     "vat_476297" };

	if (!getenv("RIO_SHARED"))
		skip();
	for (size_t i = 0; i < 2 * ARRAY_SIZE(names); i++) {
		char *text = xasprintf("%seds = %s/samples/eds/%s.eds\n",
				       i % 2 ? SCANNED : RACK("adapter"), getenv("RIO_SHARED"),
				       names[i / 2]);
		struct config *config = load(text);

		assert_string_equal(config ? "" : err.message, "");
		assert_int_not_equal(config_number(config_find(config, "r"), "inputs"), 0);
		assert_int_not_equal(config_number(config_find(config, "r"), "vendor"), 0);
		config_release(config);
		free(text);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(values),
		cmocka_unit_test(mistakes),
		cmocka_unit_test(vendors_files_give_sizes_and_keys),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
