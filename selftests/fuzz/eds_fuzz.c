// SPDX-License-Identifier: GPL-2.0
/* Electronic data sheets, in any encoding, and the values of their parameters. */
#include <math.h>
#include <stdio.h>

#include "fuzz.h"
#include "proto/eds.h"
#include "proto/enip_eds.h"
#include "util/text.h"

#define DEVICE "[Device]VendCode=1;ProdType=2;ProdCode=3;MajRev=4;MinRev=5;"
/* An input that begins with this has the section above in its place, and mutations go further. */
#define SHORTHAND '@'
#define LONGEST 192

static void check_text(const char *text)
{
	char *valid = text_valid(text);

	assert(!strcmp(valid, text));
	free(valid);
}

/* The default is printed so that it reads back, wherever a double has the digits for that. */
static void check_param(const struct eds_param *param)
{
	bool scaled = param->descriptor & (EDS_PARAM_SCALED | EDS_PARAM_EXTENDED_PRECISION);
	char text[EDS_VALUE_SIZE], error[256];
	int64_t raw;

	assert(param->path_size <= EDS_PATH_MAX && param->divisor && param->multiplier);
	check_text(param->name);
	if (param->type->kind >= CIP_KIND_TEXT)
		return;
	assert(param->size >= 1 && param->size <= 8);
	assert(param->initial == eds_raw(param, param->initial));
	if (eds_scan(param, param->help, &raw, error, sizeof(error)) && !param->enum_count)
		assert(raw == eds_raw(param, raw));
	if (param->enum_count ||
	    (scaled && (param->size > 4 || param->type->kind == CIP_KIND_FLOAT)))
		return;
	eds_format(param, param->initial, text, sizeof(text));
	assert(eds_scan(param, text, &raw, error, sizeof(error)));
	assert(eds_to_value(param, raw) == eds_to_value(param, param->initial));
}

static void check(const struct eds *eds)
{
	struct enip_listed listed;

	check_text(eds->product_name);
	for (size_t i = 0; i < eds->param_count; i++) {
		assert(eds_param(eds, eds->params[i].number) == &eds->params[i]);
		check_param(&eds->params[i]);
	}
	for (size_t i = 0; i < eds->assembly_count; i++)
		assert(eds->assemblies[i].size <= UINT16_MAX);
	for (size_t index = 0; enip_eds_connection(eds, &index, &listed);)
		assert(listed.pair.input_size <= ENIP_IMAGE_MAX &&
		       listed.pair.output_size <= ENIP_IMAGE_MAX);
}

static void run(struct fuzz_input *in)
{
	char whole[sizeof(DEVICE) + LONGEST] = DEVICE, error[512];
	struct eds *eds;

	if (in->size && *in->data == SHORTHAND) {
		memcpy(whole + strlen(DEVICE), in->data + 1, in->size - 1);
		*in = (struct fuzz_input){ (uint8_t *)whole, strlen(DEVICE) + in->size - 1 };
	}
	eds = eds_parse("a.eds", in->data, in->size, error, sizeof(error));
	if (eds)
		check(eds);
	else
		fuzz_check_refusal(error, "a.eds:");
	eds_free(eds);
}

static void seed(void)
{
	static const char *const files[] = {
		"\xef\xbb\xbf$ note\r\n[File]\r\nA = {1, {\"b\"}};\r\n" DEVICE "\x1a",
		"@ProdName = \"a\\n\\x41\" L\"\\u00e9\xb0\"; Catalog = x\xc2\xa0y;",
		"@[Params]Param1=0,6,\"20 0F 24 01 30 01\",0x44,0xC3,2,\"A\",\"V\",\"1,5 V\",-5,0x7f,\n"
		"0b11,2,3,4,5,Param1,,,,2;",
		"@[Params]Param2=0,,,0,0xCA,4,\"B\",\"\",\"2e3\",-1.5, 1e6, 0.25;",
		"@[Params]Param3=0,,,2,8,1,\"C\",,\"on\";Enum3=0,\"Off\",1,\"On\";",
		"@[Params]Param4=0,,,0,0xD1,1;Param5=0,,,0,0xDA,,,,,0,9,\"t\";[EnumPar]Param4=\"x\",y;",
		"@[Groups]Group1=\"G\",2,1,Param2;[Assembly]Assem1=\"A\",,4;Assem2=,,,,,,8,,,Param1;",
		"@[IO_Info]Default=1;PollInfo=1,1,1;COSInfo=4,1,0;Input1=8;Output1=4;",
		"@[Params]Param1=,,,,2,2,,,,,,4;[Assembly]Assem7=,,Param1;[Connection Manager]\n"
		"Connection1=0x04010002,0x400,,Param1,,,,Assem7,,,,,,,\"20 04 24 01 2C [Param1] 2C 64\";",
	};

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		seed_text(files[i]);
		seed_end();
	}
	seed_hex("fffe");
	for (const char *letter = DEVICE; *letter; letter++)
		seed_bytes((char[]){ *letter, 0 }, 2);
	seed_hex("2400 3dd8 00de");
	seed_end();
}

const struct fuzz_target fuzz_target = { LONGEST, seed, run };
