/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A device's non-volatile memory: NAME.MODEL.state in riod's state folder, or
 * only memory without one. Changes are gathered, and store_commit() saves all
 * of them or none.
 *
 * A device starts from its defaults, then its presets, then store_load_params().
 * A stored value so outranks a preset, until that preset is edited.
 */
#ifndef RIOD_STORE_H
#define RIOD_STORE_H

#include "params.h"

struct store;

/*
 * @model names the parameter set, as "powerflex70". Returns NULL with a message
 * if the file is damaged, newer than this program or unreadable; it is left alone.
 */
struct store *store_open(const struct device_setup *setup, const char *model, char *error,
			 size_t size);
/* Drops what was not committed. Takes NULL. */
void store_close(struct store *store);
/* On failure it logs why, forgets the changes since the last commit and returns false. */
bool store_commit(struct store *store);

/* Keys are letters, digits, '.', '-' and '_'. The getters leave @value alone if there is none. */
bool store_get(const struct store *store, const char *key, int64_t *value);
void store_put(struct store *store, const char *key, int64_t value);
/* Any bytes but zero. NULL if there is none; valid until the next change. */
const char *store_get_text(const struct store *store, const char *key);
void store_put_text(struct store *store, const char *key, const char *text);
/* Removes every key that starts with @prefix. */
void store_remove(struct store *store, const char *prefix);

/* Parameters are raw values under the keys "param.PORT.NUMBER". */
void store_put_param(struct store *store, unsigned int port, unsigned int number, int64_t value);
/* Every writable parameter, except those for which @skip, if not NULL, is true. */
void store_put_params(struct store *store, unsigned int port, const struct params *params,
		      bool (*skip)(unsigned int number));
/* Copies what is stored into @params. A value that params_check() refuses is logged instead. */
void store_load_params(const struct store *store, unsigned int port, struct params *params);

#endif
