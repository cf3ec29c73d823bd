// SPDX-License-Identifier: GPL-2.0
/*
 * Traffic as lines of text:
 *
 *	(1700000000.123456) can0 44C#000E010107		candump -l or -L
 *	(000.000120)  can0  44C   [5]  00 0E 01 01 07	candump, with or without -t, -x and -a
 *	10 02 08 09 06 00 02 04 03 10 03 E0		DF1 or Remote I/O
 *
 * A word that starts with # begins a comment.
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <linux/can.h>

#include "decode/framer.h"
#include "decode/private.h"
#include "util/memory.h"
#include "util/number.h"

#define SPACE " \t\r\n"
#define HEX "0123456789abcdefABCDEF"
#define WORDS_MAX WIRE_FRAME_MAX
#define STANDARD_ID_DIGITS 3
#define EXTENDED_ID_DIGITS 8
#define REMOTEIO_FLAG 0x7e

/* Takes "(SECONDS.FRACTION)" or "(DATE TIME.FRACTION)". Returns what follows, or NULL. */
static const char *take_time(const char *text, int64_t *ns)
{
	struct tm parts = { .tm_isdst = -1 };
	const char *rest = strptime(++text, "%Y-%m-%d %H:%M:%S", &parts);
	int64_t seconds = 0, scale = NS_PER_S;

	if (rest)
		seconds = mktime(&parts);
	else
		for (rest = text; isdigit((unsigned char)*rest) && seconds <= UINT32_MAX; rest++)
			seconds = 10 * seconds + *rest - '0';
	if (rest == text || *rest != '.' || seconds < 0 || seconds > UINT32_MAX)
		return NULL;
	*ns = seconds * NS_PER_S;
	while (isdigit((unsigned char)*++rest))
		*ns += (*rest - '0') * (scale /= 10);
	return *rest == ')' ? rest + 1 : NULL;
}

static bool take_byte(const char *text, uint8_t *byte)
{
	if (!isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1]))
		return false;
	*byte = strtoul((char[]){ text[0], text[1], '\0' }, NULL, 16);
	return true;
}

static bool take_bytes(char **words, size_t count, uint8_t *data)
{
	for (size_t i = 0; i < count; i++)
		if (!take_byte(words[i], &data[i]) || words[i][2])
			return false;
	return true;
}

static bool take_id(const char *text, char end, uint32_t *id)
{
	size_t digits = strspn(text, HEX);

	*id = strtoul(text, NULL, 16);
	if (digits == EXTENDED_ID_DIGITS && !(*id & CAN_ERR_FLAG))
		*id |= CAN_EFF_FLAG;
	return text[digits] == end && (digits == EXTENDED_ID_DIGITS ||
				       (digits == STANDARD_ID_DIGITS && *id <= CAN_SFF_MASK));
}

static void set_interface(struct decoder *decoder, const char *name)
{
	snprintf(decoder->interface, sizeof(decoder->interface), "%s", name);
	while (*name)
		decoder->network = decoder->network * 131 + *name++;
}

/* ID#DATA, ID#R, or for CAN FD ID##FDATA. */
static bool take_compact(struct decoder *decoder, const char *word)
{
	const char *text = strchr(word, '#') + 1;
	uint8_t data[CANFD_MAX_DLEN];
	size_t size = 0;
	uint32_t id;

	if (!take_id(word, '#', &id))
		return false;
	if (*text == '#' || toupper((unsigned char)*text) == 'R') {
		decoder->foreign++;
		return true;
	}
	for (; size < CAN_MAX_DLEN && take_byte(text, &data[size]); size++)
		text += 2 + (text[2] == '.');
	if (*text && *text != '_')
		return false;
	decode_can(decoder, id, data, size);
	return true;
}

static bool take_logged(struct decoder *decoder, char **words, size_t count)
{
	size_t at = !strchr(words[0], '#');

	if (at)
		set_interface(decoder, words[0]);
	if (count == at + 2 && (!strcmp(words[at + 1], "T") || !strcmp(words[at + 1], "R")))
		decoder->item.direction = *words[--count] == 'T' ? "sent" : "received";
	return count == at + 1 && take_compact(decoder, words[at]);
}

/* INTERFACE [RX|TX B E] ID [SIZE] BYTE... */
static bool take_columns(struct decoder *decoder, char **words, size_t count)
{
	bool extra = count > 1 && (!strcmp(words[1], "TX") || !strcmp(words[1], "RX"));
	size_t at = extra ? 4 : 1;
	uint8_t data[CANFD_MAX_DLEN];
	unsigned long size;
	uint32_t id;
	char *end;

	if (count < at + 2 || !take_id(words[at], '\0', &id) || *words[at + 1] != '[')
		return false;
	size = strtoul(words[at + 1] + 1, &end, 10);
	at += 2;
	if (strcmp(end, "]") || size > sizeof(data))
		return false;
	if (at < count && !strcmp(words[at], "remote")) {
		id |= CAN_RTR_FLAG;
		size = 0;
	}
	if (count - at < size || !take_bytes(words + at, size, data))
		return false;
	set_interface(decoder, words[0]);
	if (extra)
		decoder->item.direction = *words[1] == 'T' ? "sent" : "received";
	decode_can(decoder, id, data, size);
	return true;
}

static bool take_words(struct decoder *decoder, char **words, size_t count)
{
	uint8_t data[WORDS_MAX];

	if (take_bytes(words, count, data)) {
		decode_serial(decoder, *data == REMOTEIO_FLAG ? RIO_BUS_REMOTEIO : RIO_BUS_DF1, 0,
			      enip_reader(data, count));
		return true;
	}
	if (strchr(words[0], '#') || (count > 1 && strchr(words[1], '#')))
		return take_logged(decoder, words, count);
	return take_columns(decoder, words, count);
}

bool decoder_line(struct decoder *decoder, const char *line)
{
	char *words[WORDS_MAX], *copy, *word, *state;
	size_t count = 0;
	bool known;

	item_next_frame(decoder, DECODE_NO_TIME);
	line += strspn(line, SPACE);
	if (*line == '(')
		line = take_time(line, &decoder->item.time_ns);
	if (!line)
		return false;

	copy = xstrdup(line);
	for (word = strtok_r(copy, SPACE, &state); word && *word != '#' && count < WORDS_MAX;
	     word = strtok_r(NULL, SPACE, &state))
		words[count++] = word;
	if (word && *word != '#')
		known = false;
	else if (count)
		known = take_words(decoder, words, count);
	else
		known = decoder->item.time_ns == DECODE_NO_TIME;
	free(copy);
	return known;
}
