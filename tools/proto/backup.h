/* SPDX-License-Identifier: GPL-2.0 */
/* Backups of a device's stored settings. Functions return as those of param.h do. */
#ifndef PROTO_BACKUP_H
#define PROTO_BACKUP_H

#include "param.h"
#include "record.h"

extern const struct record_format backup_format;

enum backup_outcome {
	BACKUP_SAME,
	BACKUP_DIFFERS,
	BACKUP_RESTORED,
	BACKUP_REFUSED,
	BACKUP_MISSING, /* the device has no such parameter, or will not tell */
	BACKUP_SKIPPED, /* a command or a read-only value, which is never written */
};

/* One value of a backup, against the device's. */
struct backup_item {
	struct backup_item *next;
	struct param param; /* for BACKUP_MISSING, only its port, number and label */
	enum param_memory memory; /* PARAM_STORED or PARAM_LINK */
	struct param_value saved;
	struct param_value found; /* before anything was written */
	enum backup_outcome outcome;
	char *cause; /* of a refusal, or of a missing value */
	int status; /* the device's code for that */
};

typedef void backup_visitor(void *context, const struct param *param,
			    const struct param_value *value);

/* @ports has a bit for each port. @visit, which may be NULL, sees each value. */
int backup_take(struct param_device *device, unsigned int ports, struct record *record,
		backup_visitor *visit, void *context, struct error *err);

/*
 * Checks all of the file at @path and, unless @any_device, that it is from the same kind of
 * device. Then compares the values of @ports. Writes nothing. Free @items even after a failure.
 */
int backup_compare(struct param_device *device, const char *path, unsigned int ports,
		   bool any_device, struct backup_item **items, struct error *err);
/* Writes what differs. A refusal is an item's outcome; -1 means that the device was lost. */
int backup_restore(struct param_device *device, struct backup_item *items, struct error *err);
bool backup_wrote(const struct backup_item *items);
void backup_free(struct backup_item *items);

#endif
