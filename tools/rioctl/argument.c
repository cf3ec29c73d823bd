// SPDX-License-Identifier: GPL-2.0
#include "rioctl/command.h"
#include "util/number.h"

int argument_number(const char *what, const char *text, int64_t min, int64_t max, int64_t *value)
{
	struct error err;

	return number_parse(text, min, max, value, &err) ? fail_usage("%s: %s", what, err.message) :
							   0;
}

int option_number(const struct invocation *call, const char *name, int64_t min, int64_t max,
		  int64_t *value)
{
	const char *text = command_option(call, name);
	struct error err;

	if (text && number_parse(text, min, max, value, &err))
		return fail_usage("--%s: %s", name, err.message);
	return 0;
}

int option_time(const struct invocation *call, const char *name, int64_t *ns)
{
	const char *text = command_option(call, name);
	struct error err;

	if (!text)
		return 0;
	if (number_parse_time(text, ns, &err))
		return fail_usage("--%s: %s", name, err.message);
	/* What poll() can wait for, and more than three weeks. */
	return *ns / NS_PER_MS < INT_MAX ? 0 : fail_usage("--%s: %s is too long", name, text);
}

int argument_words(char *const *texts, size_t count, size_t word_size, uint8_t *data)
{
	int64_t values = 1LL << 8 * word_size, value;

	for (size_t i = 0; i < count; i++) {
		if (argument_number(word_size == 1 ? "byte" : "word", texts[i], -values / 2,
				    values - 1, &value))
			return STATUS_USAGE;
		for (size_t byte = 0; byte < word_size; byte++)
			*data++ = (uint64_t)value >> 8 * byte;
	}
	return 0;
}
