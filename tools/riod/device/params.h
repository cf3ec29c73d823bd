/* SPDX-License-Identifier: GPL-2.0 */
/* The live values of a device's parameters, as its EDS describes them. Values are raw. */
#ifndef RIOD_PARAMS_H
#define RIOD_PARAMS_H

#include "proto/eds.h"
#include "device.h"

struct params {
	struct eds *eds;
	int64_t *values; /* in the order of eds->params */
};

/* Loads a built-in EDS; every value starts at its default. False with a message. */
bool params_init(struct params *params, const char *builtin, char *error, size_t size);
/* Also safe on a zeroed structure. */
void params_free(struct params *params);
/* Every writable parameter back to its default. */
void params_reset(struct params *params);
/* Applies the presets for @port. False with a message for one that params_check() refuses. */
bool params_preset(struct params *params, const struct device_setup *setup, unsigned int port,
		   char *error, size_t size);

/* The device's own access, without checks. An unknown number reads 0 and takes nothing. */
int64_t params_get(const struct params *params, unsigned int number);
void params_put(struct params *params, unsigned int number, int64_t value);

/* May a user write this? CIP_OK, CIP_NO_OBJECT, CIP_NOT_SETTABLE or CIP_INVALID_VALUE. */
unsigned int params_check(const struct params *params, unsigned int number, int64_t value);
/* params_check(), then params_put(). */
unsigned int params_set(struct params *params, unsigned int number, int64_t value);

#endif
