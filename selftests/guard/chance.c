// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chance.h"
#include "plant.h"

#define KINDS_MAX 80
#define COMPLAINTS_SHOWN 20

static struct tally {
	const char *what;
	unsigned long taken, refused;
} tallies[KINDS_MAX];
static unsigned long complaints;

void chance_seed(unsigned long seed)
{
	srand48(seed);
}

uint32_t chance_below(uint32_t limit)
{
	return (uint64_t)(uint32_t)mrand48() * limit >> 32;
}

bool chance_in(uint32_t cases)
{
	return !chance_below(cases);
}

uint32_t chance_number(void)
{
	switch (chance_below(8)) {
	case 0:
		return mrand48();
	case 1:
		return -chance_below(3);
	case 2:
	case 3:
		return (1U << chance_below(chance_in(2) ? 17 : 32)) + chance_below(3) - 1;
	case 4:
		return chance_below(300);
	default:
		return chance_below(10);
	}
}

void chance_damage(void *data, size_t size)
{
	for (int left = size < 4 ? 0 : chance_below(4); left; left--) {
		/* The fields that matter most come first. */
		size_t at = chance_below(chance_in(2) && size > 48 ? 48 : size - 3);
		uint32_t number = chance_number();

		if (chance_in(3))
			((uint8_t *)data)[at] = number;
		else
			memcpy((uint8_t *)data + (at & ~3), &number, sizeof(number));
	}
}

void chance_complain(const char *fmt, ...)
{
	va_list args;

	if (complaints++ >= COMPLAINTS_SHOWN)
		return;
	va_start(args, fmt);
	fputs("# ", stdout);
	vprintf(fmt, args);
	putchar('\n');
	va_end(args);
}

int chance_judge(const char *what, long result)
{
	int error = result < 0 ? errno : 0;
	struct tally *tally = tallies;

	while (tally->what && strcmp(tally->what, what) && tally < tallies + KINDS_MAX - 1)
		tally++;
	tally->what = what;
	tally->taken += !error;
	tally->refused += !!error;
	/* Every pointer is good, and the kernel's own codes must not get out. */
	if (error == EFAULT || error == ENOMEM || (error && !strerrorname_np(error)))
		chance_complain("%s gave errno %d", what, error);
	return error;
}

void chance_inspect(const char *what, const void *data, size_t size)
{
	if (has_poison(data, size))
		chance_complain("%s returned uninitialised memory", what);
}

unsigned long chance_report(void)
{
	unsigned int kinds = 0, taken = 0;

	for (const struct tally *tally = tallies; kinds < KINDS_MAX && tally->what; tally++) {
		printf("# %-28s %8lu taken %8lu refused\n", tally->what, tally->taken,
		       tally->refused);
		kinds++;
		taken += !!tally->taken;
	}
	if (taken < kinds / 2)
		chance_complain("only %u of %u kinds of call ever succeeded", taken, kinds);
	fflush(stdout);
	return complaints;
}

const char *chance_name(void)
{
	static const char *const planted[] = { PLANT_DEVICES };
	static const char *const strays[] = { "x0", "x1", "x2", "x3", "x4", "x5" };

	return chance_in(3) ? PICK(strays) : PICK(planted);
}
