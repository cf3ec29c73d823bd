// SPDX-License-Identifier: GPL-2.0
/* Which processor a diagnostic status comes from, and what that one can take. */
#include <string.h>

#include "proto/pccc_client.h"

#define SLC_TYPE 0xee
#define SLC_SIZE 20
#define PLC5_TYPE 0x0b

/* What every SLC takes; and, as no limit is published, what a MicroLogix is known to. */
#define SMALL 82
#define MICROLOGIX 220

/* The first also stands for any SLC or MicroLogix that is not listed. */
const struct pccc_processor pccc_processors[] = {
	{ "slc", "SLC or MicroLogix", 0, false, SMALL },
	{ "slc500", "SLC 500", 0x1a, false, SMALL },
	{ "5/01", "SLC 5/01", 0x18, false, SMALL },
	{ "5/02", "SLC 5/02", 0x25, false, SMALL },
	{ "5/03", "SLC 5/03", 0x49, false, 0 },
	{ "5/04", "SLC 5/04", 0x5b, false, 0 },
	{ "5/05", "SLC 5/05", 0, false, 0 },
	{ "ml1000", "MicroLogix 1000", 0x58, false, SMALL },
	{ "ml1100", "MicroLogix 1100", 0x9c, false, MICROLOGIX },
	{ "ml1200", "MicroLogix 1200", 0x88, false, MICROLOGIX },
	{ "ml1400", "MicroLogix 1400", 0, false, MICROLOGIX },
	{ "ml1500", "MicroLogix 1500", 0x89, false, MICROLOGIX },
	{ "ml1500-lrp", "MicroLogix 1500", 0x8c, false, MICROLOGIX },
	{ "plc5", "PLC-5", 0, true, 0 },
	{},
};

/* For those whose codes are not published. */
static const struct {
	const char *catalog, *key;
} catalogs[] = {
	{ "5/05", "5/05" },
	{ "1747-L55", "5/05" },
	{ "1766-", "ml1400" },
};

const struct pccc_processor *pccc_processor_named(const char *key)
{
	for (const struct pccc_processor *processor = pccc_processors; processor->name; processor++)
		if (!strcasecmp(processor->key, key))
			return processor;
	return NULL;
}

static const struct pccc_processor *find_slc(uint8_t code, const char *catalog)
{
	for (const struct pccc_processor *processor = pccc_processors; processor->name; processor++)
		if (code && processor->code == code)
			return processor;
	for (size_t i = 0; i < ARRAY_SIZE(catalogs); i++)
		if (!strncmp(catalog, catalogs[i].catalog, strlen(catalogs[i].catalog)))
			return pccc_processor_named(catalogs[i].key);
	return pccc_processors;
}

static void decode_slc(const uint8_t *data, struct pccc_identity *identity)
{
	static const char *const modes[32] = {
		[0x01] = "remote program",
		[0x06] = "remote run",
		[0x11] = "program",
		[0x1e] = "run",
	};
	size_t length = strnlen((const char *)data + 5, sizeof(identity->catalog) - 1);

	while (length && data[5 + length - 1] == ' ')
		length--;
	memcpy(identity->catalog, data + 5, length);
	identity->processor = find_slc(data[3], identity->catalog);
	identity->series = 'A' + (data[4] >> 5);
	identity->revision = (data[4] & 0x1f) + 1;
	identity->fault = pccc_word(data + 16);
	identity->faulted = identity->fault;
	identity->mode = modes[data[18] & 0x1f];
}

void pccc_identity_decode(const uint8_t *data, size_t size, struct pccc_identity *identity)
{
	static const char *const plc5_modes[8] = {
		[0] = "program",     [2] = "run",	 [4] = "remote program",
		[5] = "remote test", [6] = "remote run",
	};

	memset(identity, 0, sizeof(*identity));
	if (size >= SLC_SIZE && data[1] == SLC_TYPE) {
		decode_slc(data, identity);
	} else if (size >= 2 && (data[1] & 0x0f) == PLC5_TYPE) {
		identity->processor = pccc_processor_named("plc5");
		identity->mode = plc5_modes[data[0] & 0x07];
		identity->faulted = data[0] & 0x08;
	}
}
