// SPDX-License-Identifier: GPL-2.0
/* Restoring a backup. Only what differs is written, which spares the device's memory. */
#include <errno.h>
#include <stdlib.h>

#include "backup.h"
#include "util/memory.h"

/* How far along @items the work is, when it comes to @item. */
static void show_progress(const struct param_device *device, const char *what,
			  const struct backup_item *items, const struct backup_item *item)
{
	size_t done = 0, total = 0;

	if (!device->source.progress)
		return;
	for (; items; items = items->next, total++)
		if (items == item)
			done = total;
	device->source.progress(what, done, total);
}

static int note_refusal(struct backup_item *item, const struct error *err)
{
	if (!param_refused(err))
		return -1;
	free(item->cause);
	item->cause = xstrdup(err->message);
	item->status = err->status;
	item->outcome = BACKUP_REFUSED;
	return 0;
}

/* A device may take a value and keep another, so each one is read back. */
static int verify(struct param_device *device, struct backup_item *item, struct error *err)
{
	struct param_value value;

	if (item->memory == PARAM_LINK)
		return 0;
	if (param_read(device, &item->param, item->memory, &value, err))
		return note_refusal(item, err);
	if (param_same(&value, &item->saved))
		return 0;
	error_refuse(err, EREMOTEIO, "parameter %s (%s): the device kept another value",
		     item->param.label, item->param.about.name);
	err->status = CIP_INVALID_VALUE;
	return note_refusal(item, err);
}

static int write_item(struct param_device *device, struct backup_item *item, struct error *err)
{
	if (param_write(device, &item->param, item->memory, &item->saved, err))
		return note_refusal(item, err);
	item->outcome = BACKUP_RESTORED;
	return 0;
}

/* Such a parameter goes first, and may change others: every value is then compared anew. */
static int restore_restarting(struct param_device *device, struct backup_item *items,
			      struct error *err)
{
	struct backup_item *first = items;
	int ret;

	while (first && (first->param.port || first->param.number != device->profile->restarts))
		first = first->next;
	if (!first || first->outcome != BACKUP_DIFFERS)
		return 0;
	if (write_item(device, first, err))
		return -1;
	if (first->outcome != BACKUP_RESTORED)
		return 0;
	show_progress(device, "waiting for the restart", items, items);
	ret = device->await_restart ? device->await_restart(device->source.context) : 0;
	if (ret)
		return error_system(err, -ret,
				    "it did not come back after parameter %s restarted it",
				    first->param.label);
	for (struct backup_item *item = items; item; item = item->next) {
		struct param_value value;

		if (item->outcome != BACKUP_SAME && item->outcome != BACKUP_DIFFERS)
			continue;
		show_progress(device, "comparing parameters", items, item);
		if (param_read(device, &item->param, item->memory, &value, err))
			return -1;
		if (!param_same(&value, &item->saved))
			item->outcome = BACKUP_DIFFERS;
		else if (item->outcome == BACKUP_DIFFERS)
			item->outcome = BACKUP_RESTORED;
	}
	return 0;
}

bool backup_wrote(const struct backup_item *items)
{
	while (items && items->outcome != BACKUP_RESTORED)
		items = items->next;
	return items;
}

int backup_restore(struct param_device *device, struct backup_item *items, struct error *err)
{
	bool progress = true;

	if (restore_restarting(device, items, err))
		return -1;
	/* One parameter may limit another, so refusals are tried again while that helps. */
	while (progress) {
		progress = false;
		for (struct backup_item *item = items; item; item = item->next) {
			if (item->outcome != BACKUP_DIFFERS && item->outcome != BACKUP_REFUSED)
				continue;
			/* Writing it now would restart the device part of the way through. */
			if (!item->param.port && item->param.number == device->profile->restarts)
				continue;
			show_progress(device, "writing parameters", items, item);
			if (write_item(device, item, err) ||
			    (item->outcome == BACKUP_RESTORED && verify(device, item, err)))
				return -1;
			progress |= item->outcome == BACKUP_RESTORED;
		}
	}
	if (device->profile->restored && backup_wrote(items))
		return device->profile->restored(device, err);
	return 0;
}
