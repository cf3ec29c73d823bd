// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <net/if.h>
#include <string.h>
#include <sys/param.h>

#include "util/suggest.h"

#define WORD_SIZE sizeof(((struct suggestion *)0)->best)

static bool same(char a, char b)
{
	return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, changes and swaps of neighbours, ignoring letter case. */
static unsigned int edit_distance(const char *a, size_t rows, const char *b, size_t columns)
{
	unsigned char cost[WORD_SIZE][WORD_SIZE];

	for (size_t i = 0; i <= rows; i++) {
		for (size_t j = 0; j <= columns; j++) {
			int best;

			if (!i || !j) {
				cost[i][j] = i + j;
				continue;
			}
			best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
			best = MIN(best, cost[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
			if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
				best = MIN(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}
	return cost[rows][columns];
}

void suggest_offer(struct suggestion *suggestion, const char *candidate)
{
	size_t typed = strlen(suggestion->word), offered = strlen(candidate);
	size_t shorter = MIN(typed, offered);
	unsigned int distance;
	bool prefix;

	if (typed >= WORD_SIZE || offered >= WORD_SIZE)
		return;
	distance = edit_distance(suggestion->word, typed, candidate, offered);
	prefix = shorter >= 3 && !strncasecmp(suggestion->word, candidate, shorter);
	if (distance > MAX(typed, offered) / 3 && !prefix)
		return;
	if (!*suggestion->best || distance < suggestion->distance) {
		strcpy(suggestion->best, candidate);
		suggestion->distance = distance;
	}
}

bool suggest_append(const struct suggestion *suggestion, struct error *err)
{
	if (*suggestion->best)
		error_append(err, "; did you mean '%s'?", suggestion->best);
	return *suggestion->best;
}

int suggest_interface(const char *name, struct error *err)
{
	struct suggestion suggestion = { .word = name };
	struct if_nameindex *interfaces = if_nameindex();

	if (!interfaces)
		return -1;
	for (size_t i = 0; interfaces[i].if_name; i++)
		suggest_offer(&suggestion, interfaces[i].if_name);
	if_freenameindex(interfaces);
	suggest_append(&suggestion, err);
	return -1;
}

int suggest_option(const struct option *options, const char *word, struct error *err)
{
	const char *name = word + strspn(word, "-");
	struct suggestion suggestion = { .word = strndupa(name, strcspn(name, "=")) };

	for (; options->name; options++)
		suggest_offer(&suggestion, options->name);
	if (*suggestion.best && strcmp(suggestion.best, suggestion.word))
		return error_set(err, "did you mean '--%s'?", suggestion.best);
	return error_set(err, "try '%s --help'", program_invocation_short_name);
}
