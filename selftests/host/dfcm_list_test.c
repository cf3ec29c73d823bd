// SPDX-License-Identifier: GPL-2.0
/* Command lists as people save them. */
#include <stdlib.h>
#include <string.h>

#include "config/dfcm.h"
#include "host/df1_rig.h"
#include "util/text.h"

#define HEADING \
	"Enable,IntAddress,PollInt,Count,Swap,Node,Func,Parameter_1,Parameter_2,Parameter_3,Parameter_4\n"

static const int32_t settings[DFCM_PORT_SETTINGS] = { [DFCM_DUPLEX] = RIO_DF1_HALF };
static struct dfcm_list list;
static struct error err;

static int parse(const char *saved)
{
	char *text = text_decode(saved, strlen(saved), "list", &err);
	int ret;

	free(list.commands);
	list.path = "list";
	list.settings = settings;
	ret = dfcm_list_parse(&list, text, &err);
	free(text);
	return ret;
}

static int forget(void **state)
{
	free(list.commands);
	list = (struct dfcm_list){ .port = 1 };
	return 0;
}

static void every_form_gives_the_same_list(void **state)
{
	static const struct rio_database_command expected[] = {
		{ 2000, 1, 1500, 10, 0, 5, 502, { 'N', 7, 0, 0 } },
		{ 0, 2, 100, 2, 1, 5, 510, { 'F', 8, 20, 0 } },
	};
	static const char *const forms[] = {
		HEADING "1,1500,2,10,0,5,502,N,7,0,0\n2,100,0,2,1,5,510,F,8,20,0\n",
		"1,1500,2,10,0,5,502,78,7,0,0\n2,100,0,2,1,5,510,70,8,20,0",
		"\xef\xbb\xbfPump station 4;;;\r\n;;;\r\n"
		"Enable;IntAddress;PollInt;Count;Swap;Node;Func;Parameter_1;P2;P3;P4\r\n"
		"1;1500;2,0;10;0;5;502;n;7;0;0\r\n;;;;;;;;;;\r\n\r\n2;100;0;2,00;1;5;510;f;8;20;\r\n",
		"sep=;\n1;1500;2;10;0;5;502;N;7;0;0\n2;100;;2;1;5;510;'F';8;20\n",
		"1\t1500\t2s\t10\t\t5\t502\tN\t7\t0\t0\n2\t100\t0\t2\t1\t5\t510\tF\t8\t20\t0\n",
		"\"1\",\"1500\",\"2\",\"10\",\"0\",\"5\",\"502\",\"N\",\"7\",\"0\",\"0\",\"a,\nb\"\n"
		"# a remark\n 2 , 100 , 0 , 2.0 , 1 , 5 , 510 , F , 8 , 20 , 0 ",
		"#,Comment,Node,Function code,File type,File,Element,Sub,Enable,Register,Poll interval (s),Count,Swap\n"
		"0,levels,5,502,N,7,0,0,1,1500,2,10,0\n1,,5,510,F,8,20,0,2,100,0,2,1\n",
		HEADING "1,1500,2,10,0,5,502,N,7,0,0\n" HEADING "2,100,0,2,1,5,510,F,8,20,0\n",
		"[Module]\nName : x\n[DF1 Port 2 Commands]\nSTART\nEND\n\n[DF1 Port 1 Commands]\n# Poll\n"
		"START\n 1 1500 20 10 0 5 502 N 7 0 0 # levels\n\n2\t100 0 2 1 5 510 F 8 20 0\nEND\n",
		"[df1 port 2 commands]\r\nstart\r\n1 1500 20 10 0 5 502 N 7 0 0\r\n"
		"2 100 0 2 1 5 510 70 8 20\r\nend\r\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		if (parse(forms[i]))
			fail_msg("form %zu: %s", i, err.message);
		assert_int_equal(list.count, 2);
		assert_memory_equal(list.commands, expected, sizeof(expected));
	}
}

static void special_rows_keep_their_places(void **state)
{
	assert_int_equal(parse(HEADING
			       "0,0,0,0,0,0,0,0,0,0,0\n999,,,,,9\n1,0,0.5,4,0,5,151,n10:300\n"
			       "1,0,0,4,0,5,101,-1,3\n0,0,0,42,0,5,502,ST,9,0\n"),
			 0);
	assert_int_equal(list.count, 5);
	assert_true(dfcm_command_is_blank(&list.commands[0]));
	assert_int_equal(list.commands[1].station, 9);
	assert_int_equal(list.commands[2].interval_ms, 500);
	assert_string_equal(list.commands[2].text, "n10:300");
	assert_int_equal(list.commands[3].parameters[0], -1);
	assert_int_equal(list.commands[3].parameters[2], -1);
	assert_int_equal(list.commands[4].parameters[0], 'Z');
	assert_int_equal(parse(HEADING), 0);
	assert_int_equal(list.count, 0);
}

static void a_setting_overrides_the_unit(void **state)
{
	list.unit_ms = 100;
	assert_int_equal(parse("1,0,7,1,0,5,2,0\n"), 0);
	assert_int_equal(list.commands->interval_ms, 700);
}

static void a_bad_row_is_named(void **state)
{
	static const char *const cases[][2] = {
		{ "1,0,0,10,0,5,503,N,7,0,0", "function: 503" },
		{ "3,0,0,10,0,5,502,N,7,0,0", "enable: 3" },
		{ "l,0,0,10,0,5,502,N,7,0,0", "enable code: " },
		{ "#REF!,0,0,10,0,5,502,N,7,0,0", "enable code: " },
		{ "2,0,0,10,0,5,502,N,7,0,0", "is a read" },
		{ "1,4995,0,10,0,5,502,N,7,0,0", "run past 4999" },
		{ "1,\"1,000\",0,10,0,5,502,N,7,0,0", "internal address" },
		{ "1,0,1.000,10,0,5,502,N,7,0,0", "two numbers" },
		{ "1,0,0,126,0,5,502,N,7,0,0", "count: 126" },
		{ "1,0,0,,0,5,502,N,7,0,0", "count is missing" },
		{ "1,0,0,10,4,5,502,N,7,0,0", "swap code" },
		{ "1,0,0,10,1,5,511,N,7,0,0", "only 0" },
		{ "1,0,0,10,0,256,502,N,7,0,0", "node: 256" },
		{ "1,0,0,10,0,255,502,N,7,0,0", "broadcast" },
		{ "1,0,0,10,0,0,502,N,7,0,0", "own address" },
		{ "1,0,0,10,0,5,502,Q,7,0,0", "file type: 'Q'" },
		{ "1,0,0,10,0,5,502,7,7,0,0", "file type: 7" },
		{ "1,0,0,10,0,5,502,N,7", "element is missing" },
		{ "1,0,0,10,0,5,502,N,7,-1,0", "element" },
		{ "1,0,0,10,0,5,2,32767", "last address" },
		{ "1,0,0,10,0,5,151,N7", "bad address" },
		{ "1,0,0,3,0,5,152,N7:0", "in pairs" },
		{ "1,0", "missing" },
		{ "1,0,0,10,0,5,502,\"N,7,0,0", "quotation" },
	};
	char text[256];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		snprintf(text, sizeof(text), HEADING "1,0,0,1,0,5,2,0\n\n%s\n", cases[i][0]);
		assert_int_equal(parse(text), -1);
		assert_null(list.commands);
		if (strncmp(err.message, "list:4: ", 8) || !strstr(err.message, cases[i][1]))
			fail_msg("%s gave %s", cases[i][0], err.message);
	}
}

static void a_bad_file_is_refused(void **state)
{
	static const char *const cases[][2] = {
		{ "", "no command" },
		{ "Dear Sir,\nhello\n", "no command" },
		{ "l,0,0,10,0,5,502,N,7,0,0\n1,0,0,1,0,5,2,0\n", "list:1: enable" },
		{ "1 0 0 10 0 5 502 N 7 0 0\n", "no command" },
		{ "Node,Func,Count,Enable\n5,2,1,1\n", "head them all" },
		{ "START\n1 0 0 1 0 5 2 0\n", "no END" },
		{ "START\nEND\n1 0 0 1 0 5 2 0\n", "list:3: '1 0 0" },
		{ "START\n1 0 0 1 0 5 502 N 7 0 0 levels\nEND\n", "list:2: 'levels'" },
		{ "[DF1 Port 2 Commands]\nSTART\nEND\n[DF1 Port 3 Commands]\nSTART\nEND\n",
		  "Port 1" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		if (!parse(cases[i][0]) || !strstr(err.message, cases[i][1]))
			fail_msg("%s gave %s", cases[i][0], err.message);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(every_form_gives_the_same_list, forget, forget),
		cmocka_unit_test_teardown(special_rows_keep_their_places, forget),
		cmocka_unit_test_teardown(a_setting_overrides_the_unit, forget),
		cmocka_unit_test_teardown(a_bad_row_is_named, forget),
		cmocka_unit_test_teardown(a_bad_file_is_refused, forget),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
