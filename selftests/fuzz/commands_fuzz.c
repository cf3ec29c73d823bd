// SPDX-License-Identifier: GPL-2.0
/* Command lists, as CSV and in ProSoft's text format. */
#include "config/dfcm.h"
#include "fuzz.h"

/* A command that was accepted can be sent, and lies within the database. */
static void check(const struct rio_database_command *command, const int32_t *settings)
{
	struct rio_database_command again;
	uint16_t words[DFCM_COMMAND_WORDS];
	uint8_t bytes[sizeof(words)];
	struct pccc_transfer transfer;
	struct rio_message message;
	struct error err;

	dfcm_command_encode(command, 1000, words);
	for (size_t i = 0; i < DFCM_COMMAND_WORDS; i++)
		pccc_set_word(bytes + 2 * i, words[i]);
	dfcm_command_decode(bytes, 1000, &again);
	assert(again.enable == command->enable && again.function == command->function &&
	       again.station == command->station && again.interval_ms >= command->interval_ms);
	if (command->enable == RIO_COMMAND_POLL_ONLY || dfcm_command_is_blank(command))
		return;

	assert(!dfcm_command_transfer(command, &transfer, &err));
	assert(command->address + transfer.size / 2 <= RIO_DATABASE_USER_WORDS);
	transfer.data = calloc(transfer.size, 1);
	pccc_transfer_request(&transfer, &message);
	assert(transfer.piece && transfer.piece <= transfer.size);
	assert(message.size <= RIO_DF1_DATA_MAX);
	free(transfer.data);
}

static void run(struct fuzz_input *in)
{
	int32_t settings[DFCM_PORT_SETTINGS] = { [DFCM_DUPLEX] = RIO_DF1_HALF };
	struct dfcm_list list = { .path = "a.csv", .settings = settings, .port = 1 };
	struct error err;

	fuzz_file(".csv", in->data, in->size);
	if (dfcm_list_load(&list, &err)) {
		fuzz_check_refusal(err.message, "a.csv:");
		assert(!list.commands && !list.count);
	}
	for (size_t i = 0; i < list.count; i++)
		check(&list.commands[i], settings);
	free(list.commands);
}

static void seed(void)
{
	static const char *const files[] = {
		"1,0,2,10,0,5,502,N,7,0,0\n2,100,0,2,0,5,511,'B',3,20,0 # set\n",
		"Enable,IntAddress,PollInt (s),Count,Swap,Node,Func,P1\n1,9,500ms,4,1,6,151,F8:0\n",
		"\xef\xbb\xbfPlant\r\nFunc;Type;Node;Swap;Count;Interval;Register;Enable\r\n"
		"2;100;3;;1,0;1,5;\"7\";1\r\n",
		"999\t\t\t\t\t4\n0\n# note\n1\t1\t1\t6\t0\t255\t509\tD\t0\t0\n",
		"1|0|0|2|0|1|152|T4:0.ACC\n1|0|0|1|0|1|102|7|300|-1\n1|0|0|125|0|1|4|32000\n",
		"[DF1 Port 1 Commands]\nSTART\n 1 0 10 5 3 1 510 ST 9 0 0 # a\nEND\n[Other]\nx : 1\n",
		"START\n1 0 0 1 0 1 100 7 0\nEND\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		seed_text(files[i]);
		seed_end();
	}
}

const struct fuzz_target fuzz_target = { 96, seed, run };
