// SPDX-License-Identifier: GPL-2.0
/* Backups: read, printed again, compared with a small device and restored to it. */
#include <stdio.h>

#include "fuzz.h"
#include "proto/backup.h"

#define HEADER "format=rio-backup\nversion=1\nprofile=rack\nidentity.0=1.1.1\n"
/* An input that begins with this is put between the header above and the last line. */
#define SHORTHAND '@'
#define LONGEST 80
#define PARAMS 6
#define READ_ONLY 6

static const char sheet[] = "[Device]VendCode=1;ProdType=1;ProdCode=1;MajRev=1;MinRev=1;[Params]\n"
			    "Param1=,,,0,0xC3,2,Int;Param2=,,,4,0xC8,4,Scaled,,,,,,1,10;\n"
			    "Param3=,,,0,0xCA,4,Real;Param4=,,,0,0xDA,,Text;\n"
			    "Param5=,,,0,0xD1,1,Bits;Param6=,,,0x10,0xC6,1,Status;";

static struct value {
	uint8_t data[PARAM_TEXT_SIZE];
	size_t size;
} values[PARAMS + 1];

static unsigned int writes;

static int call(void *context, struct rio_message *message)
{
	const struct rio_cip_address *address = &message->address.cip;
	struct value *value = &values[address->instance <= PARAMS ? address->instance : 0];

	if (address->class_id == CIP_CLASS_IDENTITY) {
		cip_put(message, 1, 2);
	} else if (value == values) {
		cip_refuse(message, CIP_NO_OBJECT);
	} else if (address->service == CIP_SET_SINGLE) {
		assert(address->instance != READ_ONLY && message->size <= sizeof(value->data));
		writes++;
		value->size = message->size;
		memcpy(value->data, message->data, value->size);
	} else {
		cip_put_bytes(message, value->data, value->size);
	}
	return -message->error;
}

/* A comparison writes nothing, and after a restore the device has each value. */
static bool restore(void)
{
	static const uint8_t sizes[PARAMS + 1] = { 0, 2, 4, 4, 1, 1, 1 };
	static struct param_device device;
	struct backup_item *items;
	struct error err;
	bool good;

	fuzz_file(".eds", sheet, strlen(sheet));
	if (!device.profile)
		assert(!param_open(&device, 0, 0, "a.eds", &(struct eds_source){ call }, &err));
	for (int i = 1; i <= PARAMS; i++)
		values[i] = (struct value){ .size = sizes[i] };
	writes = 0;
	good = !backup_compare(&device, "a.txt", 1, false, &items, &err);
	assert(!writes);
	if (good)
		assert(!backup_restore(&device, items, &err));
	else
		fuzz_check_refusal(err.message, "a.txt");
	for (const struct backup_item *item = items; good && item; item = item->next)
		assert(item->outcome != BACKUP_DIFFERS && item->outcome != BACKUP_REFUSED);
	backup_free(items);
	return good;
}

/* What was read is printed so that it reads the same. */
static void reprint(void)
{
	struct record record = {}, again = {};
	char text[16 * LONGEST];
	struct error err;
	FILE *file = fmemopen(text, sizeof(text), "w");

	assert(!record_load(&record, &backup_format, "a.txt", &err));
	setbuf(file, NULL);
	record_print(&record, &backup_format, file);
	fuzz_file(".txt", text, ftell(file));
	fclose(file);
	assert(!record_load(&again, &backup_format, "a.txt", &err) && again.count == record.count);
	for (size_t i = 0; i < record.count; i++)
		assert(!strcmp(record_find(&again, record.entries[i].key)->value,
			       record.entries[i].value));
	record_free(&record);
	record_free(&again);
}

static void run(struct fuzz_input *in)
{
	char whole[sizeof(HEADER "\nend") + LONGEST] = HEADER;

	if (in->size && *in->data == SHORTHAND) {
		char *end = mempcpy(whole + strlen(HEADER), in->data + 1, in->size - 1);

		*in = (struct fuzz_input){ (uint8_t *)whole, stpcpy(end, "\nend") - whole };
	}
	fuzz_file(".txt", in->data, in->size);
	if (restore())
		reprint();
}

static void seed(void)
{
	static const char *const files[] = {
		"\xef\xbb\xbf; note\r\nFormat = RIO-BACKUP\r\nversion = 2\r\nEnd # of it\r\n",
		HEADER "param.0.1 = -5\nend\n",
		"@taken = \"now\"\nproduct.0 = x\nrevision.0 = 1.1\nparam.0.2 = 0x10 # A: 1.6",
		"@param.0.3 = 1,5e3\nparam.0.6 = 1",
		"@param.0.4 = \"a\\x22\xe9\" ; b\nparam.0.5 = 0b101",
		"@param.0.9 = 1\nlink.0.9 = 2",
		"@param.0.1 = 1\nparam.0.01 = 2",
	};

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		seed_text(files[i]);
		seed_end();
	}
}

const struct fuzz_target fuzz_target = { LONGEST, seed, run };
