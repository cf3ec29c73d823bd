// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "proto/eds.h"
#include "proto/eds_builtin.h"

#define DEVICE "[Device] VendCode=1; ProdType=2; ProdCode=3; MajRev=4; MinRev=5;\n"

static char error[256];

static const char sample[] =
	"$ a comment with \" and ; and [Section]\n"
	"[ device ]\n"
	"vendcode\u00a0=\u00a009; PRODTYPE = 0X0c; ProdCode = 0b101; MajRev = 1; MinRev\n= 010 ;\n"
	"ProdName = \"Pump $5; \" $ goes on\n  \"\\\"big\\\" \\x41\\u20ac C:\\dir\";\n"
	"[IO_Info] Default = 4; COSInfo = 7, 2, 0; Input2 = 6, 0, 7, \"In\",,,;\n"
	"[Params]\n"
	"Param7 = 0, 6, \"20 64 24 01 30 02\", 0x0004, 0xC3, 2, \"Level\", \"°C\", ,\n"
	"  0xFF9C, 500, -5, 1, 10, 1, 20, ,,,, 1;\n"
	"Param2 = 0,,, 2, 8, 1, \"Mode\",,, 1, 3, 2;\n"
	"Param3 = 0,,, 2, 1, 2, \"Flags\";\n"
	"Param4 = 0,,, 0, 0xCA, 4, \"Gain +\",,, -1.5, 1e3, 2;\n"
	"Param5 = 0,,, 0x44, 0xC4, 4, \"Speed\", \"rpm\",,,,, 25, 16384, 1, 0,,,,, 2;\n"
	"Param6 = 0,,, 2, 0xC6, 1, \"Gain -\";\n"
	"Enum6 = 1, \"0.02\", 15, \"1.00\", 20, \"125 kbps\",;\n"
	"Param8 = 0,,, 0, 0xDA,, \"Tag\",,, 0, 20, \"none\";\n"
	"Param9 = 0,,, 0, 0xC9, 8, \"Total\";\n"
	"[EnumPar] Param2 = \"Hand\", \"Off\", \"Auto Run\"; Param3 = \"A\", \"\", \"C\";\n"
	"[Groups] Group1 = \"All\", 2, 7, 2;\n"
	"[Assembly] Assem100 = \"X\",,,,,, 8, Param2, , Param5, 4,; Assem1 = \"Y\",, Param2;\n"
	"[1_Vendor] Key = { 1, {\"a,b\"} }, 12-31-1999, L\"wide\";";

static struct eds *parse(const char *text)
{
	return eds_parse("t.eds", text, strlen(text), error, sizeof(error));
}

static int load_sample(void **state)
{
	*state = parse(sample);
	if (!*state)
		fail_msg("%s", error);
	return 0;
}

static int free_sample(void **state)
{
	eds_free(*state);
	return 0;
}

static void syntax(void **state)
{
	const struct eds *eds = *state;
	const struct eds_entry *entry = eds_entry(eds, "1_VENDOR", "key");

	assert_true(eds->vendor == 9 && eds->device_type == 12 && eds->product_code == 5);
	assert_int_equal(eds->minor_revision, 10);
	assert_string_equal(eds->product_name, "Pump $5; \"big\" A\xe2\x82\xac C:\\dir");
	assert_int_equal(entry->line, 22);
	assert_string_equal(eds_field(entry, 0), "{1,{\"a,b\"}}");
	assert_string_equal(eds_field(entry, 1), "12-31-1999");
	assert_string_equal(eds_field(entry, 2), "wide");
	assert_string_equal(eds_field(entry, 3), "");
}

static void contents(void **state)
{
	const struct eds *eds = *state;
	const struct eds_param *level = eds_param(eds, 7);

	assert_true(eds->io[EDS_IO_COS].input_size == 6 && !eds->io[EDS_IO_POLL].supported);
	assert_true(level->min == -100 && level->max == 500 && level->initial == -5);
	assert_int_equal(level->path_size, 6);
	assert_memory_equal(level->path, "\x20\x64\x24\x01\x30\x02", 6);
	assert_string_equal(eds_param(eds, 2)->type->name, "USINT");
	assert_string_equal(eds_enum_text(eds_param(eds, 2), 3), "Auto Run");
	assert_string_equal(eds_enum_text(eds_param(eds, 3), 2), "C");
	assert_null(eds_enum_text(eds_param(eds, 3), 1));
	assert_int_equal(eds_param(eds, 4)->initial, 0x40000000);
	assert_string_equal(eds_param(eds, 8)->initial_text, "none");
	assert_true(eds->groups[0].member_count == 2 && eds->groups[0].members[1] == 2);
	assert_true(eds->assemblies[0].size == 2 && eds->assemblies[1].size == 6);

	assert_ptr_equal(eds_param_find(eds, "07"), level);
	assert_ptr_equal(eds_param_find(eds, "le_vel"), level);
	assert_int_equal(eds_param_find(eds, "gain+")->number, 4);
	assert_null(eds_param_find(eds, "Lev"));
	assert_null(eds_param_find(eds, ""));

	assert_false(eds_in_range(level, -101));
	assert_true(eds_in_range(eds_param(eds, 4), 0xbf800000));
	assert_false(eds_in_range(eds_param(eds, 4), 0x7fc00000));
	assert_false(eds_in_range(eds_param(eds, 3), -1));
}

static void values(void **state)
{
	static const struct {
		unsigned int number;
		const char *typed;
		int64_t raw;
		const char *shown; /* NULL if it is refused */
	} cases[] = {
		{ 7, "1.5", -5, "1.5" },
		{ 7, " 30 °c", 280, "30.0" },
		{ 7, "1,5", -5, "1.5" },
		{ 7, "1,500" },
		{ 7, "30 F" },
		{ 7, "9999" },
		{ 7, "nan" },
		{ 7, "" },
		{ 2, "auto-run", 3, "3" },
		{ 2, "2.0", 2, "2" },
		{ 2, "1.5" },
		{ 2, "2.000" },
		{ 2, "256" },
		{ 2, "-1" },
		{ 3, "0xffff", 0xffff, "65535" },
		{ 3, "0x0x1" },
		{ 3, "A" },
		{ 4, "0.1", 0x3dcccccd, "0.1" },
		{ 4, "1e39" },
		{ 5, "450rpm", 450 * 65536, "450.00" },
		{ 5, "-0.00002", -1, "-0.00002" },
		{ 6, "1.00", 15, "15" },
		{ 6, "125kbps", 20, "20" },
		{ 8, "1" },
		{ 9, "18446744073709551615", -1, "18446744073709551615" },
		{ 9, "-1" },
	};
	char text[EDS_VALUE_SIZE];
	int64_t raw;

	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		const struct eds_param *param = eds_param(*state, cases[i].number);

		if (eds_scan(param, cases[i].typed, &raw, error, sizeof(error)) != !!cases[i].shown)
			fail_msg("wrong verdict on '%s'", cases[i].typed);
		if (!cases[i].shown)
			continue;
		assert_int_equal(raw, cases[i].raw);
		eds_format(param, raw, text, sizeof(text));
		assert_string_equal(text, cases[i].shown);
	}
	assert_false(eds_scan(eds_param(*state, 2), "1.5", &raw, error, sizeof(error)));
	assert_non_null(strstr(error, "a whole number from 1 to 3 or the name of a choice"));
}

static void encodings(void **state)
{
	static const char latin[] = DEVICE "ProdName = \"\xb5 \x80\";\r\n";
	static const char ascii[] = DEVICE "ProdName = \"\xb5\";";
	char wide[2 * sizeof(ascii)] = "\xff\xfe";
	struct eds *eds = parse(latin);

	assert_string_equal(eds->product_name, "\xc2\xb5 \xe2\x82\xac");
	eds_free(eds);
	for (size_t i = 0; ascii[i]; i++)
		wide[2 + 2 * i] = ascii[i];
	eds = eds_parse("t.eds", wide, sizeof(wide), error, sizeof(error));
	assert_string_equal(eds->product_name, "\xc2\xb5");
	eds_free(eds);
}

static void mistakes(void **state)
{
	static const char *const cases[][2] = {
		{ "", "t.eds: there is no [Device] section; is this an EDS file?" },
		{ "\n<html>", "t.eds:2: expected a section such as [File]; is this an EDS file?" },
		{ "[File\n", "t.eds:1: a section's name has no closing ']'" },
		{ "[File]\nA =\nB =\n", "t.eds:2: A has no value and no closing ';'" },
		{ "[File]\nA = 1\nB = 2;", "t.eds:2: A has no closing ';'" },
		{ "[File]\nA = 1,\n2\n3;", "t.eds:4: expected ',' or ';' after field 2 of A" },
		{ "[File]\nA = \"x;\n", "t.eds:2: a string has no closing quote" },
		{ "[File]\nA = { 1;", "t.eds:2: '{' has no '}'" },
		{ "[File]\nA;", "t.eds:2: expected 'Keyword = value;' or [Section]" },
		{ "[Device]\nVendCode = ;", "t.eds:2: [Device] needs a value for VendCode" },
		{ "[Device]\nVendCode = 1,283;", "t.eds:2: VendCode takes one number" },
		{ "[Device]\nVendCode = -1;",
		  "t.eds:2: VendCode: the value must be a whole number from 0 to 65535, not '-1'" },
		{ DEVICE "[Params] Param1 = 0;", "t.eds:2: Param1 has no data type" },
		{ DEVICE "[Params] Param1 = ,,,,8,1,,,,\n0,\n256;",
		  "t.eds:4: Param1: the maximum '256' is no USINT value" },
		{ DEVICE "[Params] Param1 = ,,,,8;\n[Params] param01 = ,,,,8;",
		  "t.eds:3: param01 is already defined on line 2" },
		{ DEVICE "[Params] Param1 = ,,,,8; Enum1 = 0;",
		  "t.eds:2: Enum1: the last value has no text" },
		{ DEVICE "[Params] Param1 = ,,,,0xC3,2,,,,,,-1; [Assembly] Assem1 = ,,Param1;",
		  "t.eds:2: Assem1: its size is not from 0 to 65535" },
		{ DEVICE "[Assembly] Assem1 = ,,,,,, 16,, -8,;",
		  "t.eds:2: Assem1: its size is not from 0 to 65535" },
		{ DEVICE "[IO_Info] PollInfo = 1, 1, 0;", "t.eds:2: PollInfo: there is no Input1" },
	};

	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		assert_null(parse(cases[i][0]));
		assert_string_equal(error, cases[i][1]);
	}
}

/* The sanitizers watch while the sample is cut short and has characters replaced. */
static void damage_gives_a_sheet_or_a_message(void **state)
{
	static const char marks[] = "[]=,;\"$\\{}\n0xL-";
	char text[sizeof(sample)];

	srand48(1);
	for (size_t i = 0; i < 4 * sizeof(sample); i++) {
		struct eds *eds;

		strcpy(text, sample);
		if (i < sizeof(sample))
			text[i] = '\0';
		for (int n = 0; i >= sizeof(sample) && n < 2; n++)
			text[lrand48() % (sizeof(sample) - 1)] = marks[lrand48() % sizeof(marks)];
		*error = '\0';
		eds = parse(text);
		assert_true(eds || !strncmp(error, "t.eds:", 6));
		eds_free(eds);
	}
}

static void built_in_files_are_sound(void **state)
{
	char text[EDS_VALUE_SIZE];
	int64_t raw;

	for (const struct eds_builtin *file = eds_builtins; file->name; file++) {
		struct eds *eds = eds_load(file->name, error, sizeof(error));

		if (!eds)
			fail_msg("%s", error);
		for (size_t i = 0; i < eds->param_count; i++) {
			const struct eds_param *param = &eds->params[i];
			const int64_t raws[] = { param->min, param->max, param->initial };

			for (int j = 0; j < 3 && param->type->size; j++) {
				eds_format(param, raws[j], text, sizeof(text));
				if (!eds_in_range(param, raws[j]) ||
				    !eds_scan(param, text, &raw, error, sizeof(error)) ||
				    raw != raws[j])
					fail_msg("%s, parameter %u: %s", file->name, param->number,
						 text);
			}
		}
		eds_free(eds);
	}
	assert_null(eds_load_builtin("ultra", error, sizeof(error)));
}

static void vendors_files(void **state)
{
	static const struct {
		const char *name;
		unsigned int vendor, product, params, inputs, outputs;
	} files[] = {
		{ "hilscher_extended", 283, 34, 8, 10, 6 },
		{ "hilscher_netx90", 283, 297, 8 },
		{ "hilscher_simple_a", 283, 34, 0, 10, 6 },
		{ "opener_sample_app", 1, 65001, 4 },
		{ "rockwell_armor_powerflex_35e", 1, 3, 25 },
		{ "rockwell_stratix8000_ms06t", 1, 175, 354 },
		{ "vat_476297", 404, 650, 99, 3, 6 },
	};
	const char *shared = getenv("RIO_SHARED");
	char path[200];

	if (!shared)
		skip();
	for (size_t i = 0; i < sizeof(files) / sizeof(*files); i++) {
		struct eds *eds;

		snprintf(path, sizeof(path), "%s/samples/eds/%s.eds", shared, files[i].name);
		eds = eds_load(path, error, sizeof(error));
		if (!eds)
			fail_msg("%s", error);
		assert_int_equal(eds->vendor, files[i].vendor);
		assert_int_equal(eds->product_code, files[i].product);
		assert_int_equal(eds->param_count, files[i].params);
		assert_int_equal(eds->io[EDS_IO_POLL].input_size, files[i].inputs);
		assert_int_equal(eds->io[EDS_IO_POLL].output_size, files[i].outputs);
		eds_free(eds);
	}
	snprintf(path, sizeof(path), "%s/samples/eds/nvm_template.eds", shared);
	assert_null(eds_load(path, error, sizeof(error)));
	assert_non_null(strstr(error, "nvm_template.eds:6: DescText has no value"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(syntax),
		cmocka_unit_test(contents),
		cmocka_unit_test(values),
		cmocka_unit_test(encodings),
		cmocka_unit_test(mistakes),
		cmocka_unit_test(damage_gives_a_sheet_or_a_message),
		cmocka_unit_test(built_in_files_are_sound),
		cmocka_unit_test(vendors_files),
	};

	return cmocka_run_group_tests(tests, load_sample, free_sample);
}
