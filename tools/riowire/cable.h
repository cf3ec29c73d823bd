/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RIOWIRE_CABLE_H
#define RIOWIRE_CABLE_H

struct cable_options {
	unsigned long baud; /* zero for no pacing */
	double corrupt;
	double drop;
	double repeat;
	unsigned long seed;
	char **paths;
	unsigned int count;
};

/* Serves until a signal ends it. Returns 0, or -1 once it has said what went wrong. */
int cable_run(const struct cable_options *options);

#endif
