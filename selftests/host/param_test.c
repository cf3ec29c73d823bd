// SPDX-License-Identifier: GPL-2.0
/* Parameters and backups from the scanner's side, against the simulated drives. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "powerflex_rig.h"
#include "proto/backup.h"

#define HEADER "format = rio-backup\nversion = 1\nprofile = powerflex\nidentity.0 = 0x30\n"

static struct {
	struct param_device device;
	struct backup_item *items;
	struct error err;
	char path[32];
	unsigned int writes, restarts;
	int calls_left; /* before the cable is cut; negative for never */
} bench;

static int call(void *context, struct rio_message *message)
{
	if (!bench.calls_left)
		return -ENOLINK;
	bench.calls_left -= bench.calls_left > 0;
	bench.writes += message->address.cip.service == CIP_SET_SINGLE;
	pf.device->ops->request(pf.device, message);
	return -message->error;
}

static int await_restart(void *context)
{
	bench.restarts += pf.device->restart;
	pf.device->restart = false;
	pf_wait(5000);
	return 0;
}

static void open_as(unsigned int profile, const char *eds)
{
	param_close(&bench.device);
	assert_int_equal(param_open(&bench.device, profile, pf.setup.variant, eds,
				    &(struct eds_source){ .call = call }, &bench.err),
			 0);
	bench.device.await_restart = await_restart;
}

static void start_powerflex(unsigned int variant)
{
	pf.setup.variant = variant;
	pf_start();
	open_as(RIO_PROFILE_POWERFLEX, NULL);
}

static void start_ultra(void)
{
	pf_teardown(NULL);
	pf.setup = (struct device_setup){ .name = "axis", .bus = RIO_BUS_DEVICENET, .address = 20 };
	pf.device = ultra100_device_ops.create(&pf.setup, pf.error, sizeof(pf.error));
	pf_wait(10);
	open_as(RIO_PROFILE_ULTRA100, NULL);
}

static int setup(void **state)
{
	memset(&bench, 0, sizeof(bench));
	bench.calls_left = -1;
	strcpy(bench.path, "/tmp/rio-backup-XXXXXX");
	close(mkstemp(bench.path));
	return pf_setup(state);
}

static int teardown(void **state)
{
	backup_free(bench.items);
	param_close(&bench.device);
	unlink(bench.path);
	return pf_teardown(state);
}

static void ok(int ret)
{
	if (ret)
		fail_msg("%s", bench.err.message);
}

static void fails(int ret, const char *cause)
{
	assert_int_equal(ret, -1);
	if (!strstr(bench.err.message, cause))
		fail_msg("'%s' is not in '%s'", cause, bench.err.message);
}

static int set(unsigned int port, const char *name, const char *text, bool raw)
{
	struct param_value value;
	struct param param;

	if (param_find(&bench.device, port, name, &param, &bench.err) ||
	    param_scan(&param, text, raw, &value, &bench.err))
		return -1;
	return param_write(&bench.device, &param, PARAM_STORED, &value, &bench.err);
}

static void reads(unsigned int port, const char *name, const char *expected)
{
	struct param_value value;
	struct param param;
	char *shown;

	ok(param_find(&bench.device, port, name, &param, &bench.err));
	ok(param_read(&bench.device, &param, PARAM_STORED, &value, &bench.err));
	shown = param_display(&param, &value);
	assert_string_equal(shown, expected);
	free(shown);
}

static void put_file(const char *text)
{
	FILE *file = fopen(bench.path, "w");

	fputs(text, file);
	fclose(file);
}

static void take(void)
{
	struct record record = { 0 };

	ok(backup_take(&bench.device, bench.device.profile->backup_ports, &record, NULL, NULL,
		       &bench.err));
	ok(record_save(&record, &backup_format, bench.path, &bench.err));
	record_free(&record);
}

static int compare(void)
{
	backup_free(bench.items);
	bench.writes = 0;
	return backup_compare(&bench.device, bench.path, ~0U, false, &bench.items, &bench.err);
}

static int restore(void)
{
	return compare() ?: backup_restore(&bench.device, bench.items, &bench.err);
}

static size_t count(enum backup_outcome outcome)
{
	size_t found = 0;

	for (const struct backup_item *item = bench.items; item; item = item->next)
		found += item->outcome == outcome;
	return found;
}

static void values_are_in_units_unless_raw(void **state)
{
	start_powerflex(RIO_POWERFLEX_70);
	ok(set(0, "41", "230.0", false));
	assert_int_equal(pf_get(41), 2300);
	ok(set(0, "motor-np-volts", "208 VAC", false));
	assert_int_equal(pf_get(41), 2080);
	fails(set(0, "41", "2300", false), "(Motor NP Volts)");
	assert_int_equal(bench.err.status, CIP_INVALID_VALUE);
	fails(set(0, "41", "230,500", false), "'230,500' is ambiguous");
	fails(set(0, "41", "230 Hz", false), "not '230 Hz'");
	fails(set(0, "41", "230.5", true), "whole number");
	reads(0, "41", "208.0 VAC");
	ok(set(0, "41", "2300", true));
	reads(0, "Motor NP Volts", "230.0 VAC");
	ok(set(0, "100", "-12.5", false));
	reads(0, "100", "-12.5 Hz");
	ok(set(5, "comm flt action", "hold last", false));
	reads(5, "10", "3 (Hold Last)");
	reads(5, "12", "0x01");

	start_powerflex(RIO_POWERFLEX_750);
	ok(set(0, "535", "2.2", true));
	assert_int_equal(pf_get(535), 0x400ccccd);
	reads(0, "535", "2.2 Secs");
}

static void wrong_names_are_explained(void **state)
{
	start_powerflex(RIO_POWERFLEX_70);
	fails(set(0, "Motor NP Volt", "1", false), "did you mean 'Motor NP Volts'");
	fails(set(0, "Comm Flt Action", "1", false), "on port 5");
	fails(set(0, "volts", "1", false), "did you mean 'Motor NP Volts'");
	fails(set(0, "41.5", "1", false), "neither");
	fails(set(0, "16394", "1", false), "numbers end at 16383");
	fails(set(2, "1", "1", false), "nothing answers");
	assert_int_equal(bench.writes, 0);
}

/* Parameter 1 is Motor NP Volts only in a 700S. */
static void the_drive_outranks_the_sheet(void **state)
{
	start_powerflex(RIO_POWERFLEX_750);
	pf.setup.variant = RIO_POWERFLEX_700S;
	open_as(RIO_PROFILE_POWERFLEX, NULL);
	ok(set(0, "Motor NP Volts", "400", false));
	assert_int_equal(pf_get(25), 0x43c80000);
	reads(0, "max fwd speed", "60 Hz");
}

static void a_rack_goes_by_link_paths_and_its_own_objects(void **state)
{
	put_file("[File]\nDescText = \"x\";\n"
		 "[Device]\nVendCode = 1; ProdType = 115; ProdCode = 9;\n"
		 "MajRev = 1; MinRev = 1; ProdName = \"x\";\n[Params]\n"
		 "Param1 = 0, 6, \"20 0F 24 03 30 01\", 0x0C, 0xC6, 1, \"Tens\", \"u\", \"\",\n"
		 " 0, 63, 0, 1, 1, 1, 0, 2, 0, 0, 0, 0;\n"
		 "Param2 = 0, 6, \"20 01 24 01 30 03\", 0x10, 0xC7, 2, \"Code\", \"\", \"\";\n"
		 "Param3 = 0, 6, \"20 01 24 01 30 07\", 0x10, 0xDA, 1, \"Product\";\n");
	start_ultra();
	open_as(0, bench.path);
	ok(set(0, "tens", "45", false));
	reads(0, "product", "1398-DDM-005X-DN");
	reads(0, "11", "1");
	fails(set(0, "999", "1", false), "no such parameter");
	open_as(0, NULL);
	reads(0, "DN-NV Node Addr", "5");
}

static void every_family_restores_to_a_new_drive(void **state)
{
	static const char *const accel[] = { "140", "32", "535", "660" };

	for (unsigned int variant = 0; variant < 4; variant++) {
		start_powerflex(variant);
		ok(set(0, accel[variant], "7", false));
		ok(set(5, "15", "4294967295", false));
		take();
		ok(compare());
		assert_int_equal(count(BACKUP_DIFFERS) + count(BACKUP_SKIPPED), 0);

		start_powerflex(variant);
		ok(restore());
		assert_int_equal(count(BACKUP_RESTORED), 2);
		assert_int_equal(bench.writes, 2);
		reads(0, accel[variant], variant == RIO_POWERFLEX_70 ? "7.0 Secs" : "7 Secs");
		assert_int_equal(pf_get(ADAPTER + 15), UINT32_MAX);
	}
}

static void links_are_restored_and_removed(void **state)
{
	start_powerflex(RIO_POWERFLEX_70);
	assert_int_equal(pf_set_attribute(0x93, 102, 11, 100, 3), 0);
	take();
	start_powerflex(RIO_POWERFLEX_70);
	assert_int_equal(pf_set_attribute(0x93, 103, 11, 100, 3), 0);
	ok(restore());
	assert_int_equal(pf_get_attribute(0x93, 102, 11), 100);
	assert_int_equal(pf_get_attribute(0x93, 103, 11), 0);
}

static void a_mistake_anywhere_writes_nothing(void **state)
{
	static const char *const rows[][2] = {
		{ "param.0.140 = 5.5\nend\n", ":6: Accel Time 1 takes a whole number" },
		{ "param.0.140 = 70000\nend\n", ":6: Accel Time 1 takes" },
		{ "parm.0.140 = 5\nend\n", ":6: unknown key 'parm.0.140'; did you mean 'param.0" },
		{ "param.7.1 = 5\nend\n", ":6: unknown key" },
		{ "param.0.041 = 5\nend\n", ":6: param.0.041 is already on line 5" },
		{ "param.5.10 = 1\nend\n", ":6: there is no identity.5" },
		{ "link.0.140 = 1\nend\n", ":6: link.0.140 has no value" },
		{ "link.0.41 = x\nend\n", ":6: " },
		{ "identity.5 = 20-COMM-E\nend\n", "this is '20-COMM-R'" },
		{ "param.0.140 = 5\n", "cut short" },
	};
	char text[256];

	start_powerflex(RIO_POWERFLEX_70);
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		snprintf(text, sizeof(text), HEADER "param.0.41 = 2300\n%s", rows[i][0]);
		put_file(text);
		fails(restore(), rows[i][1]);
		assert_int_equal(bench.writes, 0);
	}
	take();
	start_powerflex(RIO_POWERFLEX_750);
	fails(restore(), "a backup of 'PowerFlex 70' (0x30), and this is 'PowerFlex 755'");
	start_ultra();
	fails(restore(), "profile powerflex");
}

static void refusals_are_listed_and_commands_never_written(void **state)
{
	put_file(HEADER "identity.5 = 20-COMM-R\nparam.0.82 = 500\nparam.0.999 = 1\n"
			"param.0.41 = 2300\nparam.0.1 = 5\nparam.5.9 = 1\nend\n");
	start_powerflex(RIO_POWERFLEX_70);
	pf_run(1000);
	ok(restore());
	assert_int_equal(bench.items->outcome, BACKUP_REFUSED);
	assert_int_equal(bench.items->status, CIP_DEVICE_STATE_CONFLICT);
	assert_int_equal(count(BACKUP_MISSING), 1);
	assert_int_equal(count(BACKUP_SKIPPED), 2);
	assert_int_equal(pf_get(41), 2300);
	assert_int_equal(pf_input(1) & 0x0082, 0x0002);
}

static void an_ultra_gets_its_motor_first(void **state)
{
	struct record record = { 0 };

	start_ultra();
	ok(set(0, "Motor ID", "65535", false));
	await_restart(NULL);
	ok(set(0, "Encoder Lines", "1024", false));
	ok(set(0, "Homing Velocity", "-123.5rpm", false));
	take();
	ok(record_load(&record, &backup_format, bench.path, &bench.err));
	assert_null(record_find(&record, "param.0.175")); /* Reset Personality */
	assert_null(record_find(&record, "param.0.180")); /* Start Homing */
	record_free(&record);

	start_ultra();
	bench.restarts = 0;
	ok(restore());
	assert_int_equal(count(BACKUP_RESTORED), 3);
	assert_int_equal(bench.restarts, 1);
	reads(0, "45", "1024");
	reads(0, "182", "-123.50 rpm");
}

static void a_cut_cable_is_never_taken_for_the_end(void **state)
{
	start_powerflex(RIO_POWERFLEX_70);
	for (int calls = 0, ret = -1; ret; calls++) {
		struct record record = { 0 };

		bench.calls_left = calls;
		ret = backup_take(&bench.device, 1 << 5, &record, NULL, NULL, &bench.err);
		if (ret)
			assert_int_equal(bench.err.code, ENOLINK);
		else
			assert_non_null(record_find(&record, "param.5.27"));
		record_free(&record);
	}
}

#define PARAM_TEST(name) cmocka_unit_test_setup_teardown(name, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		PARAM_TEST(values_are_in_units_unless_raw),
		PARAM_TEST(wrong_names_are_explained),
		PARAM_TEST(the_drive_outranks_the_sheet),
		PARAM_TEST(a_rack_goes_by_link_paths_and_its_own_objects),
		PARAM_TEST(every_family_restores_to_a_new_drive),
		PARAM_TEST(links_are_restored_and_removed),
		PARAM_TEST(a_mistake_anywhere_writes_nothing),
		PARAM_TEST(refusals_are_listed_and_commands_never_written),
		PARAM_TEST(an_ultra_gets_its_motor_first),
		PARAM_TEST(a_cut_cable_is_never_taken_for_the_end),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
