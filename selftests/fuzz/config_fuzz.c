// SPDX-License-Identifier: GPL-2.0
/* Configuration files, through every check that needs no kernel. */
#include <stdio.h>

#include "config/private.h"
#include "fuzz.h"
#include "util/memory.h"

#define LONGEST 256
#define LINK(bus, role) "[link a]\nbus=" bus "\nrole=" role "\n"
#define PORT(bus, role) LINK(bus, role) "device=a\n"
#define RACK "[rack r]\nlink=a\n"
#define DRIVE "[drive d]\nlink=a\n"

static const char commands[] = "1,0,2,10,0,5,502,N,7,0,0\n";
static const char sheet[] = "[Device]VendCode=1;ProdType=2;ProdCode=3;MajRev=4;MinRev=5;"
			    "[IO_Info]Default=1;PollInfo=1,1,1;Input1=8;Output1=4;";

static struct config *load(const void *data, size_t size, struct error *err)
{
	fuzz_file(".ini", data, size);
	fuzz_file(".csv", commands, strlen(commands));
	fuzz_file(".eds", sheet, strlen(sheet));
	return config_load("a.ini", err);
}

/* What showconf would print must load, and mean the same. */
static void reprint(const struct config *config)
{
	const struct config_section *a, *b;
	struct config *again;
	struct error err;
	size_t size;
	char *text;
	FILE *file = open_memstream(&text, &size);

	config_print(config, file);
	fclose(file);
	/* What a terminal would obey is printed as an escape, on purpose. */
	if (!strchr(text, '\\')) {
		again = load(text, size, &err);
		assert(again && again->count == config->count);
		for (a = config->sections, b = again->sections; a; a = a->next, b = b->next)
			assert(config_equal(a, b));
		config_release(again);
	}
	free(text);
}

static void run(struct fuzz_input *in)
{
	struct error err;
	struct config *config = load(in->data, in->size, &err);

	if (config)
		reprint(config);
	else
		fuzz_check_refusal(err.message, "a.ini:");
	config_release(config);
}

static void seed_key(const char *file, const struct config_key *key)
{
	const char *value = key->fallback ?: key->words ? key->words->name : "1";

	seed_text(file);
	seed_bytes(key->name, strcspn(key->name, "*"));
	seed_text(strchr(key->name, '*') ? "1=" : "=");
	seed_text(value);
	seed_end();
}

/* The file, and the file with each key that its last section could have besides. */
static void seed_keys(const char *file)
{
	static const struct config_key *seen[512];
	const struct config_section *last;
	const struct config_key *key;
	struct config_walk walk;
	struct error err;
	struct config *config = load(file, strlen(file), &err);

	if (!config)
		fprintf(stderr, "%s%s\n", file, err.message);
	assert(config);
	seed_text(file);
	seed_end();
	for (last = config->sections; last->next && !last->next->generated; last = last->next)
		;
	config_walk_start(&walk, last);
	while ((key = config_walk_next(&walk))) {
		size_t i = 0;

		while (seen[i] && seen[i] != key)
			assert(++i < ARRAY_SIZE(seen));
		if (!seen[i] && !config_given(last, key->name))
			seed_key(file, key);
		seen[i] = key;
	}
	config_release(config);
}

static void seed(void)
{
	static const char *const files[][3] = {
		{ "\xef\xbb\xbf; note\r\n [LINK \"a\"] # b\r\n\tBus : rio\r\n",
		  "role = master ; c\r\ndevice = \"/x #y\"\r\nbaud = 115,2K\r\n" },
		{ PORT("rio", "scanner"), "baud=57600\ngfile=0x2020 0x11 0xf1\n" },
		{ PORT("rio", "scanner"), "baud=57600\n" RACK,
		  "address=2/0\nsize=1/2\nblocks=3/0\n" },
		{ PORT("rio", "adapter"), "baud=57600\n" DRIVE "address=3/4\nsize=1/4\n",
		  "profile=powerflex\nbackend=motor\nparam.5.12=1\n" },
		{ PORT("devicenet", "scanner") },
		{ PORT("devicenet", "scanner"), RACK, "address=9\neds=a.eds\n" },
		{ PORT("devicenet", "adapter"), RACK, "address=9\ninputs=2\noutputs=2\n" },
		{ PORT("devicenet", "adapter"), DRIVE,
		  "address=9\nprofile=ultra100\nbackend=motor\nparam.283=3\n" },
		{ PORT("df1", "slave"), "duplex=half\n" },
		{ PORT("df1", "master"), "duplex=half\npoll=1-5, 16\n" },
		{ "[database b]\n" },
		{ "[database b]\n", PORT("df1", "master"),
		  "database=b\ncommands=a.csv\nmap.2=N20:0, 50, 1000\n" },
		{ LINK("enip", "adapter") },
		{ LINK("enip", "scanner"), "address=10.0.0.9\n" RACK "address=10.0.0.1\ninputs=2\n",
		  "outputs=2\ninput-assembly=100\noutput-assembly=150\nroute=1,0\n" },
		{ LINK("enip", "adapter"), DRIVE,
		  "address=10.0.0.1\nprofile=abb\nbackend=motor\nparam.23.12=5\n" },
		{ LINK("enip", "adapter"), DRIVE, "address=10.0.0.1\nprofile=abb\nbackend=real\n" },
		{ "[map m]\nfrom=a\nto=b\nwords=2\n" },
		{ "[mqtt]\nhost=broker\n" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		char *file = xasprintf("%s%s%s", files[i][0], files[i][1] ?: "", files[i][2] ?: "");

		seed_keys(file);
		free(file);
	}
}

const struct fuzz_target fuzz_target = { LONGEST, seed, run };
