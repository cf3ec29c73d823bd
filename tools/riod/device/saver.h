/* SPDX-License-Identifier: GPL-2.0 */
/* Commits a store from a thread, so that a slow disk delays no I/O that riod's loop carries. */
#ifndef RIOD_SAVER_H
#define RIOD_SAVER_H

#include <pthread.h>

#include "store.h"

/* Once it has been polled, the store is the thread's, and only @fill may touch it. */
struct saver {
	struct store *store;
	void (*fill)(struct saver *saver); /* puts everything that is to be kept */
	bool dirty; /* the owner sets it after a change */
	bool busy;
	pthread_t thread;
};

/* Never waits. True if it must be called again. */
bool saver_poll(struct saver *saver);
/* Waits until all is saved, and closes the store. Safe on a zeroed one. */
void saver_close(struct saver *saver);

#endif
