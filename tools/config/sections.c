// SPDX-License-Identifier: GPL-2.0
/* [link], [rack] and [drive], and the keys and backends that they have on every bus. */
#include <stdlib.h>
#include <string.h>

#include "config/private.h"
#include "util/number.h"

#define PARAM_PREFIX "param."

const struct config_word config_modes[] = {
	{ "program", RIO_MODE_PROGRAM },
	{ "test", RIO_MODE_TEST },
	{ "run", RIO_MODE_RUN },
	{},
};

/* identity.c has read the keys of type text already. */
const struct config_key config_link_keys[] = {
	{ "bus", &config_type_text, .flags = CONFIG_REQUIRED },
	{ "role", &config_type_text, .flags = CONFIG_REQUIRED },
	{ "mode", &config_type_word, .flags = CONFIG_SCANNER, .words = config_modes },
	{},
};

static const struct config_word losses[] = {
	{ "resume", 0 },
	{ "safe", 1 },
	{},
};

const struct config_key config_node_keys[] = {
	{ "link", &config_type_name, .flags = CONFIG_REQUIRED },
	{ "profile", &config_type_text, .flags = CONFIG_REQUIRED | CONFIG_DRIVE },
	{ "backend", &config_type_name, .flags = CONFIG_ADAPTER },
	{ "eds", &config_type_path, .flags = 0 },
	{ "hold-last-state", &config_type_bool, .flags = CONFIG_ADAPTER },
	{ "on-loss", &config_type_word, .flags = CONFIG_SCANNER | CONFIG_RACK, .words = losses },
	{},
};

static const struct config_kind link_kind = { .name = "link", .object = RIO_KIND_LINK };
static const struct config_kind rack_kind = { .name = "rack", .object = RIO_KIND_RACK };
static const struct config_kind drive_kind = { .name = "drive", .object = RIO_KIND_DRIVE };

REGISTER(config_kind, link_kind);
REGISTER(config_kind, rack_kind);
REGISTER(config_kind, drive_kind);

static const char *take_number(const char *text, unsigned int *number)
{
	size_t digits = strspn(text, "0123456789");

	*number = strtoul(text, NULL, 10);
	return digits && digits <= 5 && *number <= UINT16_MAX ? text + digits : NULL;
}

bool config_param(const char *name, unsigned int *port, unsigned int *number)
{
	if (strncmp(name, PARAM_PREFIX, strlen(PARAM_PREFIX)))
		return false;
	*port = 0;
	name = take_number(name + strlen(PARAM_PREFIX), number);
	if (name && *name == '.') {
		*port = *number;
		name = take_number(name + 1, number);
	}
	return name && !*name;
}

static int parse_param(struct config_entry *entry, struct error *err)
{
	struct config_reservation wanted = { "param", entry->section->name, .note = entry->line };
	const struct config_reservation *other;
	unsigned int port, number;

	if (!config_param(entry->name, &port, &number))
		return error_set(err, "name a parameter as param.NUMBER or param.PORT.NUMBER");
	wanted.first = port << 16 | number;
	wanted.last = wanted.first;
	other = config_reserve(entry->section, wanted);
	if (other)
		return error_set(err, "line %u sets the same parameter", other->note);
	return number_parse(entry->text, INT32_MIN, UINT32_MAX, &entry->number, err);
}

const struct config_type config_type_preset = { parse_param, NULL };

static const struct config_key motor_keys[] = {
	{ PARAM_PREFIX "*", &config_type_preset, .flags = 0 },
	{},
};

bool config_takes_presets(const struct config_section *node, enum rio_profile profile)
{
	return node->profile && node->profile->profile == profile && node->backend &&
	       !strcmp(node->backend->name ?: "motor", "motor");
}

static int check_motor(struct config_section *node, struct error *err)
{
	if (node->object != RIO_KIND_DRIVE)
		return config_fail(node, "backend", err,
				   "a motor needs a [drive] section with a profile");
	return 0;
}

static const struct config_backend application_backend = { .name = "application" };
static const struct config_backend loopback_backend = { .name = "loopback", .hosted = true };
static const struct config_backend motor_backend = {
	.name = "motor",
	.hosted = true,
	.keys = motor_keys,
	.check = check_motor,
};

REGISTER(config_backend, application_backend);
REGISTER(config_backend, loopback_backend);
REGISTER(config_backend, motor_backend);
