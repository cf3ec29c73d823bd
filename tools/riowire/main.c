// SPDX-License-Identifier: GPL-2.0
/* riowire: a virtual multi-drop serial cable. */
#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cable.h"

#define EXIT_USAGE 1
#define EXIT_REFUSED 2
#define MIN_BAUD 50
#define MAX_BAUD 10000000

static const char usage[] =
	"Usage: riowire [OPTION...] PATH PATH...\n"
	"A virtual serial cable: makes a pty at each PATH, and passes what is written to\n"
	"one to all the others. Prints \"ready\" and stays in the foreground.\n"
	"\n"
	"  -b, --baud N        pace the bytes, at ten bits each (default: take no time)\n"
	"  -c, --corrupt RATE  invert a bit in this share of the bytes, such as 0.01 or 1%\n"
	"  -d, --drop RATE     lose this share of the bytes\n"
	"  -r, --repeat RATE   deliver this share of the bursts of bytes twice\n"
	"  -s, --seed N        choose which bytes those are (default: 1)\n"
	"  -h, --help          print this help\n"
	"\n"
	"SIGUSR1 cuts the cable and SIGUSR2 reconnects it.\n";

static unsigned long parse_number(const char *option, const char *text, unsigned long min,
				  unsigned long max)
{
	unsigned long value;
	char *rest;

	errno = 0;
	value = strtoul(text, &rest, strncasecmp(text, "0x", 2) ? 10 : 16);
	if (!isdigit((unsigned char)*text) || *rest || errno || value < min || value > max)
		errx(EXIT_USAGE, "--%s: '%s' is not a number from %lu to %lu", option, text, min,
		     max);
	return value;
}

static double parse_rate(const char *option, const char *text)
{
	char *rest;
	double rate = strtod(text, &rest);

	if (rest != text && *rest == '%') {
		rate /= 100;
		rest++;
	}
	if (rest == text || *rest || !(rate >= 0 && rate <= 1))
		errx(EXIT_USAGE, "--%s: '%s' is not a rate from 0 to 1, or 0%% to 100%%", option,
		     text);
	return rate;
}

static void parse_options(int argc, char **argv, struct cable_options *options)
{
	static const struct option known[] = {
		{ "baud", required_argument, NULL, 'b' },
		{ "corrupt", required_argument, NULL, 'c' },
		{ "drop", required_argument, NULL, 'd' },
		{ "repeat", required_argument, NULL, 'r' },
		{ "seed", required_argument, NULL, 's' },
		{ "help", no_argument, NULL, 'h' },
		{},
	};
	int option;

	while ((option = getopt_long(argc, argv, "b:c:d:r:s:h", known, NULL)) != -1) {
		switch (option) {
		case 'b':
			options->baud = parse_number("baud", optarg, MIN_BAUD, MAX_BAUD);
			break;
		case 'c':
			options->corrupt = parse_rate("corrupt", optarg);
			break;
		case 'd':
			options->drop = parse_rate("drop", optarg);
			break;
		case 'r':
			options->repeat = parse_rate("repeat", optarg);
			break;
		case 's':
			options->seed = parse_number("seed", optarg, 0, UINT32_MAX);
			break;
		case 'h':
			fputs(usage, stdout);
			exit(EXIT_SUCCESS);
		default:
			errx(EXIT_USAGE, "try 'riowire --help'");
		}
	}
	options->paths = argv + optind;
	options->count = argc - optind;
}

int main(int argc, char **argv)
{
	struct cable_options options = { .seed = 1 };

	parse_options(argc, argv, &options);
	if (options.count < 2)
		errx(EXIT_USAGE, "a cable needs at least two paths; try 'riowire --help'");
	for (unsigned int i = 0; i < options.count; i++)
		for (unsigned int j = 0; j < i; j++)
			if (!strcmp(options.paths[i], options.paths[j]))
				errx(EXIT_USAGE, "%s: is named twice", options.paths[i]);

	return cable_run(&options) ? EXIT_REFUSED : EXIT_SUCCESS;
}
