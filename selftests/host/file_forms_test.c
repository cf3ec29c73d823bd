// SPDX-License-Identifier: GPL-2.0
/* Each kind of file, in each form that people save it in, gives one result or says why not. */
#include <ctype.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "config/dfcm.h"
#include "proto/backup.h"
#include "util/memory.h"

#define DEVICE "[Device]\nVendCode = 1;\nProdType = 2;\nProdCode = 3;\nMajRev = 4;\nMinRev = 5;\n"
#define REAL(limits) DEVICE "[Params]\nParam1 = 0,,, 0, 0xCA, 4, \"\", \"\", \"\", " limits ";\n"
#define BACKUP(line) "format = rio-backup\nversion = 1\nprofile = rack\nidentity.0 = 1.1.1\n" line
#define LINK "[link a]\nbus = df1\nrole = master\ndevice = /dev/ttyS0\n"
#define HEADING "Enable,IntAddress,PollInt,Count,Swap,Node,Func,P1,P2,P3,P4\n"

static char path[32] = "/tmp/rio-form-XXXXXX";
static struct error err;

/* Each reader tells what it understood, or returns NULL. */
static char *read_config(void)
{
	struct config *config = config_load(path, &err);
	char *result;

	if (!config)
		return NULL;
	result = xasprintf("%s %s %s", config_text(config->sections, "device"),
			   config_text(config->sections, "baud"),
			   config_text(config->sections, "timeout"));
	config_release(config);
	return result;
}

static char *read_commands(void)
{
	int32_t settings[DFCM_PORT_SETTINGS] = {};
	struct dfcm_list list = { .path = path, .settings = settings, .port = 1 };
	const struct rio_database_command *last;
	char *result;

	if (dfcm_list_load(&list, &err))
		return NULL;
	last = &list.commands[list.count - 1];
	result = xasprintf("%zu: %ums %u %u %u %u %d %d", list.count, last->interval_ms,
			   last->count, last->swap, last->station, last->function,
			   last->parameters[0], last->parameters[2]);
	free(list.commands);
	return result;
}

static char *read_eds(void)
{
	struct eds *eds = eds_load(path, err.message, sizeof(err.message));
	const struct eds_param *param = eds ? eds->params : NULL;
	char *result;

	if (!eds)
		return NULL;
	result = xasprintf("%u %s %g %g %g", eds->product_code, param->units,
			   eds_to_value(param, param->min), eds_to_value(param, param->max),
			   eds_to_value(param, param->initial));
	eds_free(eds);
	return result;
}

static int call(void *context, struct rio_message *message)
{
	cip_put(message, 1, 4);
	return 0;
}

static char *read_backup(void)
{
	static const char sheet[] = DEVICE "[Params]Param1=,,,0,0xCA,4;Param2=,,,0,0xC4,4;";
	struct backup_item *items;
	struct param_device device;
	char *result = NULL;

	assert_int_equal(param_open(&device, 0, 0, NULL, &(struct eds_source){ call }, &err), 0);
	device.sheet = eds_parse("sheet", sheet, strlen(sheet), NULL, 0);
	if (!backup_compare(&device, path, 1, false, &items, &err))
		result = xasprintf("%g", eds_to_value(&items->param.about, items->saved.raw));
	backup_free(items);
	param_close(&device);
	return result;
}

enum form {
	PLAIN,
	MARKED,
	UTF16_LE,
	UTF16_BE,
	UTF16_UNMARKED,
	WINDOWS_1252,
	CRLF,
	CR,
	CAPITALS,
	INDENTED,
	COMMENTED,
	SPACED_OUT,
	DOS_END,
	FORMS
};

/* The files below are in Latin-1, so that each byte is one character. */
static void put(FILE *file, enum form form, const char *text)
{
	for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
		if (form == UTF16_BE)
			fprintf(file, "%c%c", 0, *at);
		else if (form == UTF16_LE || form == UTF16_UNMARKED)
			fprintf(file, "%c%c", *at, 0);
		else if (*at < 0x80 || form == WINDOWS_1252)
			fputc(*at, file);
		else
			fprintf(file, "%c%c", 0xc0 | *at >> 6, *at & 0xbf);
	}
}

static void save(const char *text, const char *comment, enum form form)
{
	static const char *const marks[FORMS] = {
		[MARKED] = "\xef\xbb\xbf",
		[UTF16_LE] = "\xff\xfe",
		[UTF16_BE] = "\xfe\xff",
	};
	static const char *const ends[FORMS] = {
		[CRLF] = "\r\n",
		[CR] = "\r",
		[SPACED_OUT] = " \t\xa0\n\n",
	};
	char *copy = xstrdup(text), *rest;
	FILE *file = fopen(path, "we");

	fputs(marks[form] ?: "", file);
	for (char *line = strtok_r(copy, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
		/* A path and a quoted text keep their letter case. */
		for (char *at = line; form == CAPITALS && *at && !strchr("/\"", *at); at++)
			*at = toupper((unsigned char)*at);
		put(file, form, form == INDENTED ? "\t  " : "");
		put(file, form, line);
		put(file, form, form == COMMENTED ? comment : "");
		put(file, form, ends[form] ?: "\n");
	}
	put(file, form, form == DOS_END ? "\x1a" : "");
	assert_int_equal(fclose(file), 0);
	free(copy);
}

struct kind {
	char *(*read)(void);
	const char *comment;
};

static const struct kind config = { read_config, " ; at 20 \xb0" };
static const struct kind commands = { read_commands, " # tank 2" };
static const struct kind eds = { read_eds, " $ \"1,5\";" };
static const struct kind backup = { read_backup, " # was 1,5" };

struct row {
	const struct kind *kind;
	const char *text, *result;
};

static const struct row understood[] = {
	{ &config, LINK "baud = 115200\ntimeout = 1500ms\n", "/dev/ttyS0 115200 1500ms" },
	{ &config, LINK "baud = 115.2K\ntimeout = 1.5s\n", "/dev/ttyS0 115200 1500ms" },
	{ &config, LINK "baud = 115,2 kbit/s\ntimeout = 1,5\xa0s\n", "/dev/ttyS0 115200 1500ms" },
	{ &config,
	  "[link a]\nbus = df1\nrole = master\ndevice = /caf\xe9\xa0# note\nbaud = 9,6k\n"
	  "timeout = 1s\n",
	  "/caf\xc3\xa9 9600 1s" },
	{ &commands, HEADING "1,0,1.5,10,0,5,502,N,7,20,0\n", "1: 1500ms 10 0 5 502 78 20" },
	{ &commands, "1,0,\"1,5\",10,0,5,502,n,7,20\n", "1: 1500ms 10 0 5 502 78 20" },
	{ &commands, "\"1\",\"0\",\"1.5\",\"10\",\"0\",\"5\",\"502\",\"N\",7,20\n",
	  "1: 1500ms 10 0 5 502 78 20" },
	{ &commands, "K\xfchler\n1;0;1,5;10,0;0;5;502;N;7;20\n", "1: 1500ms 10 0 5 502 78 20" },
	{ &commands,
	  "Note,Enable,Register,Interval,Count,Swap,Node #,Func,P1\n"
	  "Pump # 2,1,0,2,4,1,1,2,100\n",
	  "1: 2000ms 4 1 1 2 100 0" },
	{ &commands, "1,0,2,4,1,1,2,100,0,0,0,level\n", "1: 2000ms 4 1 1 2 100 0" },
	{ &commands, "[DF1 Port 1 Commands]\nstart\n1 0 15 10 0 5 502 N 7 20 0\nend\n",
	  "1: 1500ms 10 0 5 502 78 20" },
	{ &eds,
	  DEVICE "[Params]\nParam1 = 0,,, 0x00, 0xca, 4,\n\"Heat\", \"\xb0\xa0K\", \"\",\n"
		 "-1.5, 1e2, 2.5;\n",
	  "3 \xc2\xb0 K -1.5 100 2.5" },
	{ &eds, REAL("0,100,5,1,1,1,0,,,,,0"), "3  0 100 5" },
	{ &eds, REAL("0,100.5, 5,1,1,1,0"), "3  0 100.5 5" },
	{ &backup, BACKUP("product.0 = \"K\xfchler\"\nparam.0.1 = 1.5\nend\n"), "1.5" },
	{ &backup, BACKUP("param.0.1 = -1,5e3\nend\n"), "-1500" },
	{ &backup, BACKUP("param.0.1 = 0,125\nend\n"), "0.125" },
	{ &backup, BACKUP("param.0.2 = 0x7d0\nend\n"), "2000" },
};

static const struct row ambiguous[] = {
	{ &config, LINK "baud = 9,600\n", "baud: '9,600' is ambiguous" },
	{ &config, LINK "baud = 9.600\n", "too many decimal places" },
	{ &config, LINK "timeout = 1,500 ms\n", "is ambiguous" },
	{ &config, LINK "map.1 = a\nMap.1 = b\n", "'Map.1' is given twice, here and on line" },
	{ &config, LINK "timeout = 1,5\n", "needs a unit" },
	{ &commands, "1,0,1.500,10,0,5,502,N,7,20\n", "could be two numbers" },
	/* Read as it stands, this read would be a write to node 0. */
	{ &commands, "1,0,0,5,2,0,5,2,100\n", "'0,5' could be one number or two cells" },
	{ &commands, HEADING "1,0,1,5,10,0,5,502,N,7,20,0\n", "'1,5' could be one number" },
	{ &eds, REAL("0, 100,5, 5, 1, 1, 1, 0"), "'100,5' could be one number or two" },
	{ &eds, REAL("0, 100, 2,5, 1, 1, 1, 0"), "'2,5' could be one number or two" },
	{ &eds, REAL("0,100,2,5,1,1,1,0,0,0,0,0,1"), "could be one number or two" },
	{ &eds, REAL("0,0,100,5,2,5"), "could be one number or two" },
	{ &backup, BACKUP("param.0.1 = 1,500\nend\n"), "'1,500' is ambiguous" },
	{ &backup, BACKUP("param.0.2 = 2.000\nend\n"), "'2.000' is ambiguous" },
	{ &backup, BACKUP("param.0.2 = 1,5\nend\n"), "whole number" },
};

static void every_form_gives_the_same_result(void **state)
{
	for (const struct row *row = understood; row < understood + ARRAY_SIZE(understood); row++) {
		for (enum form form = 0; form < FORMS; form++) {
			char *result;

			save(row->text, row->kind->comment, form);
			result = row->kind->read();
			if (!result || strcmp(result, row->result))
				fail_msg("form %d of\n%sgave %s", form, row->text,
					 result ?: err.message);
			free(result);
		}
	}
}

static void what_is_ambiguous_is_refused_with_its_cause(void **state)
{
	for (const struct row *row = ambiguous; row < ambiguous + ARRAY_SIZE(ambiguous); row++) {
		for (enum form form = 0; form < FORMS; form++) {
			char *result;

			save(row->text, row->kind->comment, form);
			result = row->kind->read();
			if (result || !strcasestr(err.message, row->result))
				fail_msg("form %d of\n%sgave %s", form, row->text,
					 result ?: err.message);
			assert_true(isdigit(err.message[strlen(path) + 1]));
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_form_gives_the_same_result),
		cmocka_unit_test(what_is_ambiguous_is_refused_with_its_cause),
	};
	int failed;

	close(mkstemp(path));
	failed = cmocka_run_group_tests(tests, NULL, NULL);
	unlink(path);
	return failed;
}
