// SPDX-License-Identifier: GPL-2.0
/* Is the device that answered the one that was configured? */
#include "master.h"

#define MAJOR_MASK 0x7f00 /* the top bit is reserved */

static bool revision_fits(u32 found, u32 wanted, bool compatible)
{
	found &= MAJOR_MASK | 0xff;
	return compatible ? found >= wanted : found == wanted;
}

bool dnet_master_check_key(struct dnet_master *master)
{
	static const char *const names[DNET_KEY_FIELDS] = {
		[DNET_KEY_VENDOR] = "vendor",
		[DNET_KEY_DEVICE_TYPE] = "device type",
		[DNET_KEY_PRODUCT_CODE] = "product code",
		[DNET_KEY_SERIAL] = "serial number",
	};
	const struct dnet_master_config *config = &master->config;
	unsigned int field;

	for (field = 0; field < DNET_KEY_FIELDS; field++) {
		u32 found = master->identity[field], wanted = config->key[field];

		if (!(config->key_fields & BIT(field)) || found == wanted)
			continue;
		if (field != DNET_KEY_REVISION) {
			dnet_master_report(master, RIO_DNET_CODE_KEY,
					   "key mismatch: expected %s %u, found %u", names[field],
					   wanted, found);
			return false;
		}
		if (revision_fits(found, wanted, config->compatible))
			continue;
		dnet_master_report(master, RIO_DNET_CODE_KEY,
				   "key mismatch: expected revision %u.%u, found %u.%u%s",
				   wanted >> 8, wanted & 0xff, found >> 8, found & 0xff,
				   revision_fits(found, wanted, true) ?
					   "; compatible keying would accept it" :
					   "");
		return false;
	}
	return true;
}

bool dnet_master_check_sizes(struct dnet_master *master)
{
	static const struct {
		u8 choice, most;
	} kinds[DNET_SOURCES] = {
		[DNET_SOURCE_POLL] = { RIO_DNET_POLL, RIO_DNET_IO_MAX },
		[DNET_SOURCE_STROBE] = { RIO_DNET_STROBE, RIO_DNET_STROBE_MAX },
		[DNET_SOURCE_COS] = { DNET_CHOICE_PRODUCER, RIO_DNET_IO_MAX },
	};
	const struct dnet_master_config *config = &master->config;
	bool fits = master->consumed <= RIO_DNET_IO_MAX;
	int inputs = 0, outputs = master->consumed;
	unsigned int i;

	for (i = 0; i < DNET_SOURCES; i++) {
		struct dnet_source *source = &master->sources[i];

		source->active = config->choice & kinds[i].choice;
		if (!source->active)
			source->size = 0;
		fits &= source->size <= kinds[i].most;
		source->offset = inputs;
		inputs += source->size;
	}
	if (master->consumed && !(config->choice & RIO_DNET_NO_ACK))
		master->sources[DNET_SOURCE_POLL].active = true;
	if ((config->choice & RIO_DNET_STROBE) && config->outputs != outputs)
		outputs++;

	if (!fits) {
		dnet_master_report(master, RIO_DNET_CODE_SIZE,
				   "its %d input and %d output bytes are more than a connection holds",
				   inputs, outputs);
		return false;
	}
	if ((config->inputs != DNET_ANY_SIZE && config->inputs != inputs) ||
	    (config->outputs != DNET_ANY_SIZE && config->outputs != outputs)) {
		dnet_master_report(master, RIO_DNET_CODE_SIZE,
				   "size mismatch: expected %d input and %d output bytes, found %d and %d",
				   config->inputs == DNET_ANY_SIZE ? inputs : config->inputs,
				   config->outputs == DNET_ANY_SIZE ? outputs : config->outputs,
				   inputs, outputs);
		return false;
	}
	master->input_size = inputs;
	master->output_size = outputs;
	return true;
}
