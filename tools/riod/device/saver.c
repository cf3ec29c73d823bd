// SPDX-License-Identifier: GPL-2.0
#include "saver.h"

static void *commit(void *store)
{
	store_commit(store);
	return NULL;
}

bool saver_poll(struct saver *saver)
{
	if (saver->busy && pthread_tryjoin_np(saver->thread, NULL))
		return true;
	saver->busy = false;
	if (!saver->dirty)
		return false;
	saver->dirty = false;
	saver->fill(saver);
	saver->busy = !pthread_create(&saver->thread, NULL, commit, saver->store);
	if (!saver->busy)
		commit(saver->store);
	return saver->busy;
}

void saver_close(struct saver *saver)
{
	if (saver->busy)
		pthread_join(saver->thread, NULL);
	if (saver->dirty) {
		saver->fill(saver);
		commit(saver->store);
	}
	store_close(saver->store);
	*saver = (struct saver){};
}
