/* SPDX-License-Identifier: GPL-2.0 */
/* [mqtt]: the broker that riod tells of every link and node. */
#ifndef CONFIG_MQTT_H
#define CONFIG_MQTT_H

#include "config/schema.h"

struct mqtt_credentials {
	char *user; /* from malloc(), and both are in it */
	const char *password; /* or NULL */
};

bool mqtt_is_broker(const struct config_section *section);
/* Reads "USER:PASSWORD", or the two on a line each. */
int mqtt_read_credentials(const char *path, struct mqtt_credentials *credentials,
			  struct error *err);

#endif
