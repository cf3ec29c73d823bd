// SPDX-License-Identifier: GPL-2.0
/* State files, through the PowerFlex that keeps its values in one. */
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "powerflex_rig.h"

#define HEADER "format = rio-state\nversion = 1\n"

static char folder[32], path[64];

static int setup(void **state)
{
	pf_setup(state);
	strcpy(folder, "/tmp/rio-store-XXXXXX");
	pf.setup.state_dir = mkdtemp(folder);
	snprintf(path, sizeof(path), "%s/bench.powerflex70.state", folder);
	return !pf.setup.state_dir;
}

static int remove_one(const char *name, const struct stat *file, int type, struct FTW *walk)
{
	return remove(name);
}

static int teardown(void **state)
{
	pf_teardown(state);
	return nftw(folder, remove_one, 4, FTW_DEPTH | FTW_PHYS);
}

static void put_file(const char *text, size_t size)
{
	FILE *file;

	pf_teardown(NULL);
	file = fopen(path, "w");
	assert_int_equal(fwrite(text, 1, size, file), size);
	fclose(file);
}

static const char *get_file(void)
{
	static char text[8192];
	FILE *file = fopen(path, "r");

	text[fread(text, 1, sizeof(text) - 1, file)] = '\0';
	fclose(file);
	return text;
}

static void what_is_stored_comes_back(void **state)
{
	static const char name[] = "a\"b\\#;\n\xe9=end    ";

	pf_start();
	pf_set(41, 2300);
	assert_string_equal(get_file(), HEADER "param.0.41 = 2300\nend\n");
	pf_set(100, (uint16_t)-5);
	pf_set(ADAPTER + 12, 3);
	assert_int_equal(pf_set_attribute(0x93, 140, 10, 77, 2), 0);
	assert_int_equal(pf_set_attribute(0x93, 102, 11, 100, 3), 0);
	assert_int_equal(pf_message(0x10, 0x93, 41, 15, name, 16), 0);
	pf_run(1000);
	pf_contact(DEVICE_LOST);

	pf_start();
	assert_int_equal(pf_get(41), 2300);
	assert_int_equal((int16_t)pf_get(102), -5);
	assert_int_equal(pf_get(ADAPTER + 13), 3);
	assert_int_equal(pf_get(140), 40);
	assert_string_equal(pf_get_text(0x93, 41, 15, 0, 16), name);
	assert_int_equal(pf_get(243), 75);
	assert_int_equal(pf_input(1) & 0x0082, 0);
	assert_int_equal(pf_get_attribute(0x9b, 2, 2), 7000);
}

static void a_preset_wins_only_when_it_is_edited(void **state)
{
	pf_preset(0, 41, 2000);
	pf_start();
	pf_set(41, 2300);
	pf_start();
	assert_int_equal(pf_get(41), 2300);
	pf.presets[0].value = 4000;
	pf_start();
	assert_int_equal(pf_get(41), 4000);
	assert_int_equal(pf_set_attribute(0x93, 0, 2, 1, 1), 0);
	pf.setup.preset_count = 0;
	pf_start();
	assert_int_equal(pf_get(41), 4600);
}

static void a_bad_file_is_reported_and_left_alone(void **state)
{
	static const char *const rows[][2] = {
		{ "", "not a state file" },
		{ "format = rio-backup\nversion = 1\nend\n", ":1: this is not a state file" },
		{ "format = rio-state\nversion = 2\n?\n", ":2: a newer rio" },
		{ "format = rio-state\nend\n", ":2: expected" },
		{ HEADER "param.0.41 = 23", "cut short" },
		{ HEADER "param.0.41 = 23,5\nend\n", ":3: the value of param.0.41" },
		{ HEADER "param.0.41 =\nend\n", ":3: param.0.41 has no value" },
		{ HEADER "a = 1\nA = 2\nend\n", ":4: a is already on line 3" },
		{ HEADER "a = \"b\nend\n", ":3: the closing quote" },
		{ HEADER "a = \"\\x\"\nend\n", ":3: a backslash" },
		{ HEADER "end\na = 1\n", ":4: text follows" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		put_file(rows[i][0], strlen(rows[i][0]));
		assert_false(pf_try_start());
		if (!strstr(pf.error, path) || !strstr(pf.error, rows[i][1]))
			fail_msg("row %zu: %s", i, pf.error);
		assert_string_equal(get_file(), rows[i][0]);
	}
}

static void no_cut_passes_for_a_whole_file(void **state)
{
	static const char whole[] = HEADER "param.0.41 = 2300\nend";

	for (size_t size = 0; size < sizeof(whole); size++) {
		put_file(whole, size);
		assert_int_equal(pf_try_start(), size == sizeof(whole) - 1);
	}
}

static void an_edited_file_is_read_and_strange_keys_are_kept(void **state)
{
	static const char text[] = "\xef\xbb\xbf# mine\r\nFormat=rio-state\r\n version = 1\r\n\r\n"
				   "\tPARAM.0.41\t= 0x8fc ; volts\r\nparam.0.82 = 9\r\n"
				   "later = 1\r\nEND # of it\r\n\x1a";

	put_file(text, strlen(text));
	pf_start();
	assert_int_equal(pf_get(41), 2300);
	assert_int_equal(pf_get(82), 600);
	assert_non_null(strstr(pf.log, "param.0.82 = 9 is not used"));
	pf_set(140, 1);
	assert_non_null(strstr(get_file(), "later = 1\n"));
}

static void limit_files(rlim_t size)
{
	struct rlimit limit;

	getrlimit(RLIMIT_FSIZE, &limit);
	limit.rlim_cur = size < limit.rlim_max ? size : limit.rlim_max;
	setrlimit(RLIMIT_FSIZE, &limit);
}

static void a_full_disk_refuses_the_write(void **state)
{
	unsigned int status;

	pf_start();
	pf_set(41, 2300);
	signal(SIGXFSZ, SIG_IGN);
	limit_files(10);
	status = pf_set_attribute(0x93, 41, 9, 1000, 2);
	limit_files(RLIM_INFINITY);
	assert_int_equal(status, 0x10b);
	assert_non_null(strstr(pf.log, "cannot save"));
	assert_int_equal(pf_get(41), 2300);
	pf_start();
	assert_int_equal(pf_get(41), 2300);
}

static void die(int signal)
{
	_exit(77);
}

/* The size limit ends the child in the middle of its write, at each byte in turn. */
static void a_crash_while_saving_loses_nothing(void **state)
{
	static const char before[] = HEADER "param.0.41 = 2300\nend\n";

	put_file(before, strlen(before));
	pf_start();
	for (size_t size = 0; size < strlen(before); size++) {
		pid_t child = fork();
		int status;

		if (!child) {
			signal(SIGXFSZ, die);
			limit_files(size);
			pf_set_attribute(0x93, 41, 9, 1000, 2);
			_exit(0);
		}
		waitpid(child, &status, 0);
		assert_int_equal(WEXITSTATUS(status), 77);
		assert_string_equal(get_file(), before);
	}
}

#define STORE_TEST(name) cmocka_unit_test_setup_teardown(name, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		STORE_TEST(what_is_stored_comes_back),
		STORE_TEST(a_preset_wins_only_when_it_is_edited),
		STORE_TEST(a_bad_file_is_reported_and_left_alone),
		STORE_TEST(no_cut_passes_for_a_whole_file),
		STORE_TEST(an_edited_file_is_read_and_strange_keys_are_kept),
		STORE_TEST(a_full_disk_refuses_the_write),
		STORE_TEST(a_crash_while_saving_loses_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
