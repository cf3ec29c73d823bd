// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "host/dfcm_rig.h"
#include "util/number.h"

struct dfcm_rig dfcm_rig;

static struct dfcm_rig *const rig = &dfcm_rig;

static void on_reconfigured(struct dfcm_port *port)
{
	rig->reconfigured++;
}

void dfcm_rig_init(const char *commands)
{
	static const struct dfcm_ops ops = { .reconfigured = on_reconfigured };
	int32_t *settings = rig->master.file.settings;
	struct dfcm_list list = { .settings = settings };
	struct error err;
	char *text;

	memset(rig, 0, sizeof(*rig));
	rig->now = NS_PER_S;
	rig->dfcm.ops = &ops;
	for (int i = 0; i < DFCM_MODULE_SETTINGS; i++)
		rig->dfcm.file.settings[i] = dfcm_module_settings[i].fallback;
	rig->master.link = "master";
	rig->master.number = 1;
	rig->slave.link = "slave";
	rig->slave.number = 2;
	dfcm_port_setup_default(&rig->master.file);
	dfcm_port_setup_default(&rig->slave.file);
	settings[DFCM_IS_SLAVE] = 0;
	settings[DFCM_STATION] = 0;
	settings[DFCM_DUPLEX] = RIO_DF1_HALF;
	if (!commands)
		return;
	text = strdup(commands);
	if (dfcm_list_parse(&list, text, &err))
		fail_msg("%s", err.message);
	memcpy(rig->master.file.commands, list.commands, list.count * sizeof(*list.commands));
	settings[DFCM_COMMAND_COUNT] = list.count;
	free(list.commands);
	free(text);
}

void dfcm_rig_start(void)
{
	static const uint8_t zeros[DFCM_BYTES];

	rig->dfcm.running = true;
	dfcm_start(&rig->dfcm, zeros);
	dfcm_attach(&rig->dfcm, &rig->master);
	dfcm_attach(&rig->dfcm, &rig->slave);
	rig->master.link_runs = true;
}

void dfcm_rig_write(unsigned int address, uint16_t value)
{
	uint8_t words[DFCM_BYTES];

	memcpy(words, rig->dfcm.words, sizeof(words));
	pccc_set_word(words + 2 * address, value);
	dfcm_load(&rig->dfcm, words, rig->dfcm.running, rig->now);
}

void dfcm_rig_set_running(bool running)
{
	rig->dfcm.running = running;
	dfcm_rig_write(0, dfcm_rig_word(0));
}

uint16_t dfcm_rig_word(unsigned int address)
{
	return dfcm_word(&rig->dfcm, address);
}

const char *dfcm_rig_next(unsigned int ms)
{
	static char text[1024];
	uint64_t end = rig->now + ms * NS_PER_MS, wake;
	struct rio_message message;

	while (!dfcm_master_next(&rig->master, rig->now, &message, &wake)) {
		assert_true(wake > rig->now);
		rig->now = wake < end ? wake : end;
		if (wake > end)
			return "";
	}
	if (message.type == RIO_MESSAGE_DF1_POLL)
		sprintf(text, "%u: poll", message.address.pccc.station);
	else
		sprintf(text, "%u: %02X %s", message.address.pccc.station,
			message.address.pccc.command, df1_hex_text(message.data, message.size));
	return text;
}

void dfcm_rig_reply(const char *hex)
{
	struct rio_message reply = {};

	reply.size = df1_hex(hex, reply.data);
	dfcm_master_reply(&rig->master, &reply, rig->now);
}

void dfcm_rig_fail(int error, unsigned int status)
{
	struct rio_message reply = {};

	pccc_set_status(&reply, status);
	reply.error = error;
	dfcm_master_reply(&rig->master, &reply, rig->now);
}

unsigned int dfcm_rig_command(const char *hex, const char *reply)
{
	struct rio_message message = { .type = RIO_MESSAGE_PCCC };

	message.size = df1_hex(hex, message.data) - 1;
	message.address.pccc.command = message.data[0];
	memmove(message.data, message.data + 1, message.size);
	dfcm_port_execute(&rig->slave, &message, rig->now);
	if (reply)
		assert_hex(message.data, message.size, reply);
	return pccc_status_of(&message);
}

const uint16_t *dfcm_rig_exchange(const int *words, size_t count)
{
	static uint16_t reply[RIO_BACKPLANE_INPUT_WORDS];
	struct rio_message message = { .type = RIO_MESSAGE_BACKPLANE, .size = 2 * count };

	message.address.database.flags = rig->block_flags;
	for (size_t i = 0; i < count; i++)
		pccc_set_word(message.data + 2 * i, words[i]);
	dfcm_backplane(&rig->dfcm, &message, rig->now);
	if (message.error)
		return NULL;
	assert_int_equal(message.size, sizeof(reply));
	for (size_t i = 0; i < ARRAY_SIZE(reply); i++)
		reply[i] = pccc_word(message.data + 2 * i);
	return reply;
}
