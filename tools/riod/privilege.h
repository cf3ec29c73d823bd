/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RIOD_PRIVILEGE_H
#define RIOD_PRIVILEGE_H

#include "util/error.h"

/* Gives up, for good, every capability that no file could need. Call it before any thread. */
int privilege_drop(struct error *err);

#endif
