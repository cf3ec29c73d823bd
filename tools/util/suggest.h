/* SPDX-License-Identifier: GPL-2.0 */
/* "Did you mean": start with { .word = typed }, offer each candidate, and append the result. */
#ifndef UTIL_SUGGEST_H
#define UTIL_SUGGEST_H

#include <stdbool.h>

#include "util/error.h"

struct option;

struct suggestion {
	const char *word;
	char best[64]; /* empty while nothing is close */
	unsigned int distance;
};

void suggest_offer(struct suggestion *suggestion, const char *candidate);
/* Adds "; did you mean 'WORD'?" to @err if a candidate was close, and says whether one was. */
bool suggest_append(const struct suggestion *suggestion, struct error *err);

/* The same for a network interface that is not there, from those that are. Returns -1. */
int suggest_interface(const char *name, struct error *err);
/* After getopt_long() has complained of @word: sets @err, and returns -1. */
int suggest_option(const struct option *options, const char *word, struct error *err);

#endif
