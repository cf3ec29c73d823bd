// SPDX-License-Identifier: GPL-2.0
/* One row of a command list: reading it, checking it, and the transfer that it stands for. */
#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <sys/param.h>

#include "config/dfcm.h"
#include "util/number.h"

#define SWAP_MAX 3
#define MODIFY_BY_MASKS 152
#define INTERVAL_MAX_MS 65535000
/* The module's letter for a string file. */
#define STRING_LETTER 'Z'
/* An SLC keeps its year, month, day, hour, minute and second from S:37 on. */
#define CLOCK_ELEMENT 37
#define CLOCK_WORDS 6

enum column {
	ENABLE,
	ADDRESS,
	INTERVAL,
	COUNT,
	SWAP,
	STATION,
	FUNCTION,
	PARAMETERS
};

static const char *const column_names[] = {
	"enable code", "internal address", "poll interval", "count", "swap code",
	"node",	       "function",
};

/* What the parameters of each set are called, and how many of them must be there. */
static const struct layout {
	const char *names[4];
	size_t needed;
	int32_t min;
} layouts[] = {
	[PCCC_SET_BASIC] = { { "word address" }, 1, 0 },
	[PCCC_SET_PLC5] = { { "file number", "element", "sub-element" }, 2, PCCC_NONE },
	[PCCC_SET_SLC] = { { "file type", "file number", "element", "sub-element" }, 3, 0 },
	[PCCC_SET_SLC_SHORT] = { { "file type", "file number", "element" }, 3, 0 },
};

static bool is_slc(const struct pccc_function *function)
{
	return function->set == PCCC_SET_SLC || function->set == PCCC_SET_SLC_SHORT;
}

bool dfcm_command_is_blank(const struct rio_database_command *command)
{
	return !command->enable && !command->function;
}

bool dfcm_command_sets_clock(const struct rio_database_command *command)
{
	return command->function == 509 && command->count == CLOCK_WORDS &&
	       command->parameters[0] == 'D' && !command->parameters[1] && !command->parameters[2];
}

/* For function 152, a count of 1 is taken as one word of the processor's, which needs two masks. */
size_t dfcm_command_size(const struct rio_database_command *command)
{
	return command->function == MODIFY_BY_MASKS && command->count == 1 ? 4 : 2 * command->count;
}

static int slc_address(const struct rio_database_command *command,
		       const struct pccc_function *function, struct pccc_address *address,
		       struct error *err)
{
	const int32_t *parameters = command->parameters;
	char letter[2] = { parameters[0] <= CHAR_MAX ? toupper(parameters[0]) : 0 };

	address->type = pccc_type_named(*letter == STRING_LETTER ? "ST" : letter);
	address->file = parameters[1];
	address->element = parameters[2];
	if (function->set == PCCC_SET_SLC)
		address->sub = parameters[3];
	if (dfcm_command_sets_clock(command)) {
		address->type = pccc_type_named("S");
		address->file = address->type->file;
		address->element = CLOCK_ELEMENT;
	}
	if (!address->type)
		return error_set(err,
				 "file type: %d is not the code of S, B, T, C, R, N, F, Z or A",
				 parameters[0]);
	if (pccc_type_is_io(address->type) && function->set != PCCC_SET_SLC)
		return error_set(err, "file type: I/O files need function 502, 510 or 511");
	return 0;
}

static int find_address(const struct rio_database_command *command,
			const struct pccc_function *function, struct pccc_address *address,
			struct error *err)
{
	const struct layout *layout = &layouts[function->set];
	const int32_t *parameters = command->parameters;

	if (function->set == PCCC_SET_ASCII) {
		if (pccc_address_parse(command->text, true, address, err))
			return -1;
		return address->bit == PCCC_NONE ?
			       0 :
			       error_set(err, "a command moves words, not bits");
	}
	for (size_t i = 0; i < ARRAY_SIZE(layout->names) && layout->names[i]; i++)
		if (parameters[i] < layout->min)
			return error_set(err, "%s: it cannot be %d", layout->names[i],
					 parameters[i]);
	*address = (struct pccc_address){ .sub = PCCC_NONE, .bit = PCCC_NONE };
	if (is_slc(function))
		return slc_address(command, function, address, err);
	if (function->set == PCCC_SET_BASIC) {
		address->element = parameters[0];
		return 0;
	}
	address->file = parameters[0];
	address->element = parameters[1];
	address->sub = parameters[2];
	address->plc5 = true;
	return 0;
}

static int unknown_function(unsigned int code, struct error *err)
{
	return error_set(err,
			 "function: %u is not one of 1 to 5, 100 to 102, 150 to 152, 501, 502 and 509 to 511",
			 code);
}

int dfcm_command_transfer(const struct rio_database_command *command,
			  struct pccc_transfer *transfer, struct error *err)
{
	const struct pccc_function *function = pccc_function_coded(command->function);

	if (!function)
		return unknown_function(command->function, err);
	*transfer = (struct pccc_transfer){
		.function = function,
		.size = dfcm_command_size(command),
		.mask = UINT16_MAX,
		.mask_pairs = command->function == MODIFY_BY_MASKS,
	};
	return find_address(command, function, &transfer->address, err);
}

static int check_station(const struct rio_database_command *command, const int32_t *settings,
			 bool writes, struct error *err)
{
	if (command->station > RIO_DF1_BROADCAST)
		return error_set(err, "node: %u is above 255", command->station);
	if (settings[DFCM_DUPLEX] == RIO_DF1_FULL)
		return 0;
	if (command->station == settings[DFCM_STATION])
		return error_set(err, "node: %u is this port's own address", command->station);
	if (command->station == RIO_DF1_BROADCAST && !writes)
		return error_set(err,
				 "node: 255 is the broadcast address, which takes only writes");
	return 0;
}

int dfcm_command_check(const struct rio_database_command *command, const int32_t *settings,
		       struct error *err)
{
	struct pccc_transfer transfer;
	enum pccc_action action;

	if (command->enable == RIO_COMMAND_POLL_ONLY && settings[DFCM_DUPLEX] != RIO_DF1_HALF)
		return error_set(err, "enable: 999 polls a slave, which needs duplex = half");
	if (command->enable == RIO_COMMAND_POLL_ONLY)
		return check_station(command, settings, false, err);
	if (command->enable > RIO_COMMAND_ON_CHANGE)
		return error_set(err, "enable: %u is not 0, 1, 2 or 999", command->enable);
	if (dfcm_command_is_blank(command))
		return 0;
	if (dfcm_command_transfer(command, &transfer, err))
		return -1;
	action = transfer.function->action;
	if (command->enable == RIO_COMMAND_ON_CHANGE && action == PCCC_READ)
		return error_set(err, "enable: 2 sends on a change, and function %u is a read",
				 command->function);
	if (!command->count || command->count > DFCM_COUNT_MAX)
		return error_set(err, "count: %u is not 1 to %d", command->count, DFCM_COUNT_MAX);
	if (transfer.mask_pairs && transfer.size % 4)
		return error_set(err, "count: function 152 takes AND and OR masks in pairs");
	if (command->address + transfer.size / 2 > RIO_DATABASE_USER_WORDS)
		return error_set(err, "internal address: registers %u to %zu run past %d",
				 command->address, command->address + transfer.size / 2 - 1,
				 RIO_DATABASE_USER_WORDS - 1);
	if (command->swap > (action == PCCC_WRITE_BITS ? 0 : SWAP_MAX))
		return error_set(err, "swap code: function %u takes %s, not %u", command->function,
				 action == PCCC_WRITE_BITS ? "only 0" : "0 to 3", command->swap);
	if (!pccc_transfer_fits(&transfer))
		return error_set(err, "the count runs past the last address that can be sent");
	return check_station(command, settings, action != PCCC_READ, err);
}

void dfcm_command_encode(const struct rio_database_command *command, uint32_t unit_ms,
			 uint16_t *words)
{
	uint32_t interval = (command->interval_ms + unit_ms - 1) / unit_ms;
	const uint16_t head[PARAMETERS] = {
		command->enable, command->address, MIN(interval, UINT16_MAX), command->count,
		command->swap,	 command->station, command->function,
	};

	memset(words, 0, DFCM_COMMAND_WORDS * sizeof(*words));
	memcpy(words, head, sizeof(head));
	for (size_t i = 0; i < ARRAY_SIZE(command->parameters); i++)
		words[PARAMETERS + i] = command->parameters[i];
	if (*command->text && strlen(command->text) <= DFCM_TEXT_MAX)
		for (size_t i = 0; i < DFCM_TEXT_MAX / 2; i++)
			words[PARAMETERS + i] = pccc_word((const uint8_t *)command->text + 2 * i);
}

void dfcm_command_decode(const uint8_t *words, uint32_t unit_ms,
			 struct rio_database_command *command)
{
	const uint8_t *parameters = words + 2 * PARAMETERS;
	const struct pccc_function *function;

	*command = (struct rio_database_command){
		.enable = pccc_word(words),
		.address = pccc_word(words + 2),
		.interval_ms = pccc_word(words + 4) * unit_ms,
		.count = pccc_word(words + 6),
		.swap = pccc_word(words + 8),
		.station = pccc_word(words + 10),
		.function = pccc_word(words + 12),
	};
	function = pccc_function_coded(command->function);
	if (function && function->set == PCCC_SET_ASCII) {
		memcpy(command->text, parameters, strnlen((const char *)parameters, DFCM_TEXT_MAX));
		return;
	}
	for (size_t i = 0; i < ARRAY_SIZE(command->parameters); i++) {
		uint16_t word = pccc_word(parameters + 2 * i);

		command->parameters[i] = word == UINT16_MAX ? PCCC_NONE : word;
	}
}

/* A column formatted with decimals gives 10.0 or 10,00; but 1.000 may be a thousand. */
static int parse_cell(char *cell, const char *name, int64_t min, int64_t *value, struct error *err)
{
	char *point = cell + strcspn(cell, ".,");

	if (!*cell)
		return error_set(err, "the %s is missing", name);
	if (*point && point > cell && strlen(point) <= 3 && !point[1 + strspn(point + 1, "0")])
		*point = '\0';
	return number_parse(cell, min, UINT16_MAX, value, err) ? error_prefix(err, "%s: ", name) :
								 0;
}

static int parse_interval(const char *cell, uint32_t unit_ms, uint32_t *ms, struct error *err)
{
	const struct number_unit units[] = {
		{ "", unit_ms }, { "ms", 1 }, { "s", 1000 }, { "min", 60000 }, {},
	};
	const char *point = cell + strcspn(cell, ".,");
	int64_t value = 0;

	if (*point && *cell != '0' && strspn(point + 1, "0123456789") == 3 && !point[4])
		return error_set(err, "poll interval: '%.32s' could be two numbers; give it a unit",
				 cell);
	if (*cell && number_parse_unit(cell, units, &value, err) < 0)
		return error_prefix(err, "poll interval: ");
	if (value < 0 || value > INTERVAL_MAX_MS)
		return error_set(err, "poll interval: '%.32s' is not 0 to 65535s", cell);
	*ms = value;
	return 0;
}

static int parse_file_type(char *cell, int64_t *code, struct error *err)
{
	if (!isalpha((unsigned char)*cell) && *cell != '\'')
		return parse_cell(cell, "file type", 0, code, err);
	/* Logix shows a word in ASCII as 'N'. */
	if (strlen(cell) == 3 && cell[0] == '\'' && cell[2] == '\'') {
		cell[2] = '\0';
		cell++;
	}
	*code = strcasecmp(cell, "ST") ? toupper((unsigned char)*cell) : STRING_LETTER;
	if (*code == STRING_LETTER ? !cell[1] || !strcasecmp(cell, "ST") :
				     !cell[1] && pccc_type_named(cell))
		return 0;
	return error_set(err, "file type: '%.32s' is not S, B, T, C, R, N, F, Z or A", cell);
}

static int parse_parameters(char *const *cells, struct rio_database_command *command,
			    struct error *err)
{
	const struct pccc_function *function = pccc_function_coded(command->function);
	const struct layout *layout;

	if (!function)
		return unknown_function(command->function, err);
	if (function->set == PCCC_SET_ASCII) {
		if (strlen(*cells) >= sizeof(command->text))
			return error_set(err, "bad address '%.64s': it is too long", *cells);
		strcpy(command->text, *cells);
		return 0;
	}
	layout = &layouts[function->set];
	for (size_t i = 0; i < ARRAY_SIZE(layout->names) && layout->names[i]; i++) {
		int64_t value = layout->min;

		if (!i && is_slc(function)) {
			if (parse_file_type(cells[i], &value, err))
				return -1;
		} else if (i < layout->needed || *cells[i]) {
			if (parse_cell(cells[i], layout->names[i], layout->min, &value, err))
				return -1;
		}
		command->parameters[i] = value;
	}
	return 0;
}

/* Whether @column must be filled in, in a row that begins as @values do. */
static bool is_needed(enum column column, const int64_t *values, char *const *cells)
{
	if (column == ENABLE)
		return true;
	if (values[ENABLE] == RIO_COMMAND_POLL_ONLY)
		return column == STATION;
	return column != SWAP && (values[ENABLE] || *cells[FUNCTION]);
}

int dfcm_command_parse(char *const *cells, uint32_t unit_ms, struct rio_database_command *command,
		       struct error *err)
{
	int64_t values[PARAMETERS] = {};

	memset(command, 0, sizeof(*command));
	for (enum column i = 0; i < PARAMETERS; i++)
		if (i != INTERVAL && (*cells[i] || is_needed(i, values, cells)) &&
		    parse_cell(cells[i], column_names[i], 0, &values[i], err))
			return -1;
	command->enable = values[ENABLE];
	command->station = values[STATION];
	if (parse_interval(cells[INTERVAL], unit_ms, &command->interval_ms, err))
		return -1;
	if (command->enable == RIO_COMMAND_POLL_ONLY)
		return 0;
	command->address = values[ADDRESS];
	command->count = values[COUNT];
	command->swap = values[SWAP];
	command->function = values[FUNCTION];
	return dfcm_command_is_blank(command) ? 0 :
						parse_parameters(cells + PARAMETERS, command, err);
}
