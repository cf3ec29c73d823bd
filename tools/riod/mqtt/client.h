/* SPDX-License-Identifier: GPL-2.0 */
/* A connection to a broker, made again whenever it ends. It only publishes, always at QoS 1. */
#ifndef RIOD_MQTT_CLIENT_H
#define RIOD_MQTT_CLIENT_H

#include <poll.h>

#include "config/mqtt.h"

/* Begins zeroed, but for the first three. */
struct mqtt_client {
	const struct config_section *broker;
	void (*connected)(struct mqtt_client *client);
	void (*acknowledged)(struct mqtt_client *client, int id);

	bool online;
	size_t unacknowledged;

	struct mosquitto *session; /* new for each attempt, so that no backlog hides in it */
	uint64_t retry_ns, give_up_ns;
	unsigned int failures;
	char cause[256], told[256];
};

/* Connects if that is due, which may wait for a name server. Then fills in what to poll for. */
void mqtt_client_prepare(struct mqtt_client *client, struct pollfd *socket);
void mqtt_client_handle(struct mqtt_client *client, const struct pollfd *socket);
/* On TOPIC/@name/@leaf, or without a @name on TOPIC/@leaf. Returns the message's ID, or 0. */
int mqtt_client_publish(struct mqtt_client *client, const char *name, const char *leaf,
			const char *payload, bool retain);
/* It does not say goodbye, so the broker publishes its will. */
void mqtt_client_close(struct mqtt_client *client);

#endif
