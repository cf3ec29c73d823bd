// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/mqtt.h"
#include "util/memory.h"
#include "util/text.h"

#define CREDENTIALS_MAX 65535
#define TOPIC_MAX 200

static int split_credentials(char *text, struct mqtt_credentials *credentials, struct error *err)
{
	size_t length = strlen(text);
	char *rest;

	while (length && text[length - 1] == '\n')
		text[--length] = '\0';
	rest = strchr(text, '\n') ?: strchr(text, ':');
	if (rest)
		*rest++ = '\0';
	if (!*text || (rest && strchr(rest, '\n')))
		return error_set(err, "it must hold USER:PASSWORD, or those two on a line each");
	*credentials = (struct mqtt_credentials){ text, rest };
	return 0;
}

int mqtt_read_credentials(const char *path, struct mqtt_credentials *credentials, struct error *err)
{
	char *text = text_load(path, CREDENTIALS_MAX, err);

	if (!text)
		return -1;
	if (!split_credentials(text, credentials, err))
		return 0;
	free(text);
	return error_locate(err, path, 0);
}

static int parse_host(struct config_entry *entry, struct error *err)
{
	const char *colon = strchr(entry->text, ':');

	/* An IPv6 address has more colons than one. */
	if (strpbrk(entry->text, " /@[") || (colon && colon == strrchr(entry->text, ':')))
		return error_set(err,
				 "give a name or an address alone; 'port' and 'tls' say the rest");
	return 0;
}

static int parse_topic(struct config_entry *entry, struct error *err)
{
	size_t length = strlen(entry->text);

	if (length > 1 && entry->text[length - 1] == '/')
		entry->text[--length] = '\0';
	if (length > TOPIC_MAX)
		return error_set(err, "it has more than %d bytes", TOPIC_MAX);
	if (strpbrk(entry->text, "+#") || *entry->text == '$')
		return error_set(err,
				 "a topic to publish on has no '+' or '#', and no '$' in front");
	return 0;
}

static const struct config_type host_type = { parse_host, NULL };
static const struct config_type topic_type = { parse_topic, NULL };

static const struct config_key keys[] = {
	{ "host", &host_type, .flags = CONFIG_REQUIRED },
	{ "port", &config_type_number, 0, 1, .max = UINT16_MAX },
	{ "topic", &topic_type, .flags = 0 },
	{ "client-id", &config_type_text, .max = TOPIC_MAX },
	{ "credentials", &config_type_path, .flags = 0 },
	{ "tls", &config_type_bool, .flags = 0 },
	{ "ca-file", &config_type_path, .flags = 0 },
	{ "cert-file", &config_type_path, .flags = 0 },
	{ "key-file", &config_type_path, .flags = 0 },
	{ "interval", &config_type_ms, 0, 100, 3600000, .fallback = "1s" },
	{ "keepalive", &config_type_ms, 0, 5000, 3600000, .fallback = "30s" },
	{ "queue", &config_type_number, 0, 1, 100000, .fallback = "1000" },
	{},
};

static int check_tls(struct config_section *broker, struct error *err)
{
	static const char *const files[] = { "ca-file", "cert-file", "key-file" };

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		const char *path = config_text(broker, files[i]);

		if (!path)
			continue;
		if (access(path, R_OK))
			return config_fail(broker, files[i], err, "%s: cannot read %s: %m",
					   files[i], path);
		if (config_default(broker, "tls", "yes", err))
			return -1;
		if (!config_number(broker, "tls"))
			return config_fail(broker, files[i], err, "'%s' needs 'tls = yes'",
					   files[i]);
	}
	if (!config_get(broker, "cert-file") != !config_get(broker, "key-file"))
		return config_fail(broker, NULL, err, "give 'cert-file' and 'key-file' together");
	return config_default(broker, "port", config_number(broker, "tls") ? "8883" : "1883", err);
}

static int check_credentials(const struct config_section *broker, struct error *err)
{
	const char *path = config_text(broker, "credentials");
	struct mqtt_credentials credentials;

	if (!path)
		return 0;
	if (mqtt_read_credentials(path, &credentials, err))
		return config_fail(broker, "credentials", err, "credentials: %s", err->message);
	if (credentials.password && !config_number(broker, "tls"))
		config_warn(broker, "credentials",
			    "without 'tls', the password is sent in the clear");
	free(credentials.user);
	return 0;
}

/* The same name at every start lets the broker drop a connection that has died. */
static int supply_names(struct config_section *broker, struct error *err)
{
	char host[HOST_NAME_MAX + 1] = "", *topic;
	int ret;

	gethostname(host, sizeof(host) - 1);
	topic = xasprintf("rio/%s", host);
	ret = config_default(broker, "topic", topic, err) ?:
		      config_default(broker, "client-id", config_text(broker, "topic"), err);
	free(topic);
	return ret;
}

static int check(struct config_section *broker, struct error *err)
{
	return check_tls(broker, err)		      ?:
		       check_credentials(broker, err) ?:
							supply_names(broker, err);
}

static const struct config_kind mqtt_kind = {
	.name = "mqtt",
	.unnamed = true,
	.keys = keys,
	.check = check,
};

REGISTER(config_kind, mqtt_kind);

bool mqtt_is_broker(const struct config_section *section)
{
	return section->kind == &mqtt_kind;
}
