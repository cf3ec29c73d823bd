// SPDX-License-Identifier: GPL-2.0
/* Taking a backup, and comparing one with a device. */
#include <errno.h>
#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include <librio.h>

#include "backup.h"
#include "util/memory.h"
#include "util/suggest.h"
#include "util/number.h"

#define KEY_SIZE 48

const struct record_format backup_format = { "rio-backup", "parameter backup", 1 };

struct taking {
	struct param_device *device;
	struct record *record;
	backup_visitor *visit;
	void *context;
	size_t count;
};

static const char *profile_name(const struct param_device *device)
{
	return device->profile->profile ? rio_profile_name(device->profile->profile) : "rack";
}

static const char *port_key(char *key, const char *kind, unsigned int port, const char *label)
{
	snprintf(key, KEY_SIZE, "%s.%u%s%s", kind, port, *label ? "." : "", label);
	return key;
}

static bool is_setting(const struct param *param)
{
	return !(param->about.descriptor & (EDS_PARAM_READ_ONLY | EDS_PARAM_MONITOR)) &&
	       !param->command && param_is_readable(param);
}

static int take_param(void *context, struct param *param, struct error *err)
{
	char key[KEY_SIZE], text[PARAM_TEXT_SIZE], *shown, *comment;
	struct taking *taking = context;
	struct param_value value;

	if (!is_setting(param))
		return 0;
	/* A sheet may list more than this model has. Any other gap would spoil the backup. */
	if (param_read(taking->device, param, PARAM_STORED, &value, err))
		return param_absent(taking->device, err) ? 0 : -1;
	if (param->about.type->kind == CIP_KIND_FLOAT &&
	    !isfinite(eds_to_value(&param->about, value.raw)))
		return 0;
	param_format(param, &value, true, text);
	shown = param_display(param, &value);
	comment = xasprintf("%s: %s", param->about.name, shown);
	record_put(taking->record, port_key(key, "param", param->port, param->label), text,
		   comment);
	free(comment);
	free(shown);
	if (param->link) {
		snprintf(text, sizeof(text), "%u", param->link);
		record_put(taking->record, port_key(key, "link", param->port, param->label), text,
			   NULL);
	}
	if (taking->visit)
		taking->visit(taking->context, param, &value);
	taking->count++;
	return 0;
}

int backup_take(struct param_device *device, unsigned int ports, struct record *record,
		backup_visitor *visit, void *context, struct error *err)
{
	struct taking taking = { device, record, visit, context, 0 };
	struct param_identity identity;
	time_t now = time(NULL);
	char key[KEY_SIZE];
	struct tm utc;

	record_put(record, "profile", profile_name(device), NULL);
	if (gmtime_r(&now, &utc) && strftime(key, sizeof(key), "%FT%TZ", &utc))
		record_put(record, "taken", key, NULL);
	for (unsigned int port = 0; port < PARAM_PORTS; port++) {
		if (!(ports >> port & 1))
			continue;
		if (device->profile->identify(device, port, &identity, err))
			return -1;
		record_put(record, port_key(key, "product", port, ""), identity.name, NULL);
		record_put(record, port_key(key, "identity", port, ""), identity.key, NULL);
		record_put(record, port_key(key, "revision", port, ""), identity.revision, NULL);
		if (device->profile->each(device, port, take_param, &taking, err))
			return -1;
	}
	return taking.count ? 0 : error_refuse(err, ENODATA, "it has no settings to back up");
}

enum key_kind {
	KEY_PARAM,
	KEY_LINK,
	KEY_IDENTITY,
	KEY_PRODUCT,
	KEY_REVISION,
	KEY_PLAIN
};

struct key {
	enum key_kind kind;
	unsigned int port, number;
};

struct comparison {
	struct param_device *device;
	const char *path;
	struct record record;
	struct key *keys; /* in the order of the record's entries */
	void *index; /* of the first of each */
	struct backup_item **tail;
};

static const char *const kinds[] = { "param.", "link.", "identity.", "product.", "revision." };

static bool parse_key(const struct param_device *device, const char *text, struct key *key)
{
	for (key->kind = 0; key->kind < KEY_PLAIN; key->kind++) {
		size_t length = strlen(kinds[key->kind]);

		if (strncmp(text, kinds[key->kind], length))
			continue;
		text += length;
		key->port = *text - '0';
		if (key->port > device->profile->last_port)
			return false;
		if (key->kind == KEY_LINK && !device->profile->has_memories)
			return false;
		if (key->kind > KEY_LINK)
			return !text[1];
		return text[1] == '.' && param_parse_number(device, text + 2, &key->number);
	}
	return !strcmp(text, "profile") || !strcmp(text, "taken");
}

static int refuse_key(const char *path, const struct record_entry *entry, struct error *err)
{
	struct suggestion suggestion = { .word = entry->key };
	const char *numbers = strchr(entry->key, '.');

	suggest_offer(&suggestion, "profile");
	suggest_offer(&suggestion, "taken");
	for (size_t i = 0; numbers && i < KEY_PLAIN; i++) {
		char *candidate = xasprintf("%s%s", kinds[i], numbers + 1);

		suggest_offer(&suggestion, candidate);
		free(candidate);
	}
	error_set(err, "%s:%u: unknown key '%s'", path, entry->line, entry->key);
	if (strcmp(suggestion.best, entry->key))
		suggest_append(&suggestion, err);
	return -1;
}

static int compare_keys(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct key));
}

/* The first entry with that key, however it is spelt. */
static const struct record_entry *find_key(const struct comparison *work, struct key key)
{
	struct key **found = tfind(&key, &work->index, compare_keys);

	return found ? &work->record.entries[*found - work->keys] : NULL;
}

static int check_entry(const struct comparison *work, size_t index, struct error *err)
{
	const struct record_entry *entry = &work->record.entries[index];
	struct key key = work->keys[index];

	if (key.kind > KEY_LINK)
		return 0;
	if (find_key(work, key) != entry)
		return error_set(err, "%s is already on line %u", entry->key,
				 find_key(work, key)->line);
	if (!find_key(work, (struct key){ KEY_IDENTITY, key.port, 0 }))
		return error_set(err, "there is no identity.%u to go with this", key.port);
	if (!find_key(work, (struct key){ KEY_PARAM, key.port, key.number }))
		return error_set(err, "%s has no value to go with it", entry->key);
	return 0;
}

static int check_keys(struct comparison *work, struct error *err)
{
	const struct record_entry *entries = work->record.entries;
	const struct record_entry *profile = record_find(&work->record, "profile");

	if (!profile)
		return error_set(err, "%s: the key 'profile' is missing", work->path);
	if (strcasecmp(profile->value, profile_name(work->device)))
		return error_set(err,
				 "%s:%u: this is a backup of profile %s, and the device's is %s",
				 work->path, profile->line, profile->value,
				 profile_name(work->device));
	work->keys = xcalloc(work->record.count, sizeof(*work->keys));
	for (size_t i = 0; i < work->record.count; i++) {
		if (!parse_key(work->device, entries[i].key, &work->keys[i]))
			return refuse_key(work->path, &entries[i], err);
		xcheck(tsearch(&work->keys[i], &work->index, compare_keys));
	}
	for (size_t i = 0; i < work->record.count; i++)
		if (check_entry(work, i, err))
			return error_locate(err, work->path, entries[i].line);
	return 0;
}

static int check_identity(struct comparison *work, unsigned int ports, bool any_device,
			  struct error *err)
{
	struct param_identity identity;
	bool any_port = false;

	for (unsigned int port = 0; port < PARAM_PORTS; port++) {
		const struct record_entry *key = find_key(work,
							  (struct key){ KEY_IDENTITY, port, 0 });
		const struct record_entry *name = find_key(work,
							   (struct key){ KEY_PRODUCT, port, 0 });

		if (!key || !(ports >> port & 1))
			continue;
		any_port = true;
		if (any_device)
			continue;
		if (work->device->profile->identify(work->device, port, &identity, err))
			return -1;
		if (strcasecmp(identity.key, key->value))
			return error_refuse(err, EMEDIUMTYPE,
					    "%s is a backup of '%s' (%s), and this is '%s' (%s)",
					    work->path, name ? name->value : "", key->value,
					    identity.name, identity.key);
	}
	return any_port ? 0 : error_set(err, "%s has nothing for that port", work->path);
}

static struct backup_item *add_item(struct comparison *work, enum param_memory memory)
{
	struct backup_item *item = xcalloc(1, sizeof(*item));

	item->memory = memory;
	*work->tail = item;
	work->tail = &item->next;
	return item;
}

static int note_missing(struct backup_item *item, const struct error *err)
{
	if (!param_refused(err))
		return -1;
	item->outcome = BACKUP_MISSING;
	item->cause = xstrdup(err->message);
	item->status = err->status;
	return 0;
}

/* A parameter without a link line has no link. */
static int compare_link(struct comparison *work, const struct param *param, struct error *err)
{
	const struct record_entry *entry =
		find_key(work, (struct key){ KEY_LINK, param->port, param->number });
	struct backup_item *item;
	int64_t source = 0;

	if (entry && number_parse(entry->value, 0, 0xffffff, &source, err))
		return error_locate(err, work->path, entry->line);
	if (source == param->link)
		return 0;
	item = add_item(work, PARAM_LINK);
	item->outcome = BACKUP_DIFFERS;
	item->saved.raw = source;
	item->found.raw = param->link;
	return param_describe(work->device, param->port, param->number, &item->param, err);
}

static int compare_param(struct comparison *work, size_t index, struct error *err)
{
	const struct record_entry *entry = &work->record.entries[index];
	struct backup_item *item = add_item(work, PARAM_STORED);
	struct param *param = &item->param;

	if (param_describe(work->device, work->keys[index].port, work->keys[index].number, param,
			   err))
		return err->code ? note_missing(item, err) :
				   error_locate(err, work->path, entry->line);
	if (param_scan(param, entry->value, true, &item->saved, err))
		return error_locate(err, work->path, entry->line);
	if (!is_setting(param)) {
		item->outcome = BACKUP_SKIPPED;
		return 0;
	}
	if (param_read(work->device, param, PARAM_STORED, &item->found, err))
		return note_missing(item, err);
	if (!param_same(&item->saved, &item->found))
		item->outcome = BACKUP_DIFFERS;
	return compare_link(work, param, err);
}

int backup_compare(struct param_device *device, const char *path, unsigned int ports,
		   bool any_device, struct backup_item **items, struct error *err)
{
	struct comparison work = { .device = device, .path = path, .tail = items };
	int ret;

	*items = NULL;
	if (record_load(&work.record, &backup_format, path, err))
		return -1;
	ret = check_keys(&work, err) ?: check_identity(&work, ports, any_device, err);
	for (size_t i = 0; !ret && i < work.record.count; i++) {
		if (work.keys[i].kind == KEY_PARAM && ports >> work.keys[i].port & 1)
			ret = compare_param(&work, i, err);
		if (device->source.progress)
			device->source.progress("comparing parameters", i + 1, work.record.count);
	}
	tdestroy(work.index, keep_memory);
	free(work.keys);
	record_free(&work.record);
	return ret;
}

void backup_free(struct backup_item *items)
{
	while (items) {
		struct backup_item *next = items->next;

		free(items->cause);
		free(items);
		items = next;
	}
}
