// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include <mosquitto.h>

#include "riod/mqtt/client.h"
#include "util/memory.h"
#include "util/number.h"

#define QOS 1
#define CONNECT_NS (10 * NS_PER_S)
#define RETRY_NS (250 * NS_PER_MS)
#define RETRY_DOUBLINGS 5

#define SYSTEM_AUTHORITIES "/etc/ssl/certs"

#define STATUS "status"
#define OFFLINE "offline"

static char *topic_of(const struct mqtt_client *client, const char *name, const char *leaf)
{
	return xasprintf("%s/%s%s%s", config_text(client->broker, "topic"), name ?: "",
			 name ? "/" : "", leaf);
}

static void report(const struct mqtt_client *client, const char *what)
{
	error_print("mqtt: %s port %s: %s", config_text(client->broker, "host"),
		    config_text(client->broker, "port"), what);
}

/* The first cause is the most telling. */
static void blame(struct mqtt_client *client, const char *cause)
{
	if (!*client->cause)
		snprintf(client->cause, sizeof(client->cause), "%.255s", cause);
}

static bool succeeded(struct mqtt_client *client, int ret)
{
	if (ret)
		blame(client, mosquitto_strerror(ret));
	return !ret;
}

void mqtt_client_close(struct mqtt_client *client)
{
	mosquitto_destroy(client->session);
	client->session = NULL;
	client->online = false;
	client->unacknowledged = 0;
}

static void fail(struct mqtt_client *client)
{
	mqtt_client_close(client);
	if (strcmp(client->cause, client->told))
		report(client, client->cause);
	strcpy(client->told, client->cause);
	client->retry_ns = number_now_ns() + (RETRY_NS << MIN(client->failures, RETRY_DOUBLINGS));
	client->failures++;
}

int mqtt_client_publish(struct mqtt_client *client, const char *name, const char *leaf,
			const char *payload, bool retain)
{
	char *topic = topic_of(client, name, leaf);
	int id, ret = mosquitto_publish(client->session, &id, topic, strlen(payload), payload, QOS,
					retain);

	free(topic);
	client->unacknowledged += !ret;
	return succeeded(client, ret) ? id : 0;
}

static void on_connect(struct mosquitto *session, void *context, int code)
{
	struct mqtt_client *client = context;

	if (code) {
		blame(client, mosquitto_connack_string(code));
		return;
	}
	if (*client->told)
		report(client, "connected");
	*client->told = '\0';
	client->online = true;
	mqtt_client_publish(client, NULL, STATUS, "online", true);
	client->connected(client);
}

static void on_publish(struct mosquitto *session, void *context, int id)
{
	struct mqtt_client *client = context;

	/* Only now, for a broker may accept us and then object to what we publish. */
	client->failures = 0;
	client->unacknowledged -= !!client->unacknowledged;
	client->acknowledged(client, id);
}

static void on_log(struct mosquitto *session, void *context, int level, const char *text)
{
	if (level == MOSQ_LOG_ERR)
		blame(context, text);
}

/* The file is read each time, so that a new password needs no reload. */
static bool use_credentials(struct mqtt_client *client)
{
	const char *path = config_text(client->broker, "credentials");
	struct mqtt_credentials credentials;
	struct error err;
	int ret;

	if (!path)
		return true;
	if (mqtt_read_credentials(path, &credentials, &err)) {
		blame(client, err.message);
		return false;
	}
	ret = mosquitto_username_pw_set(client->session, credentials.user, credentials.password);
	free(credentials.user);
	return succeeded(client, ret);
}

/* Without this, an encrypted key would be asked about on the terminal. */
static int no_passphrase(char *buffer, int size, int writing, void *context)
{
	return 0;
}

static bool use_tls(struct mqtt_client *client)
{
	const struct config_section *broker = client->broker;
	const char *authority = config_text(broker, "ca-file");

	if (!config_number(broker, "tls"))
		return true;
	return succeeded(client, mosquitto_tls_set(client->session, authority,
						   authority ? NULL : SYSTEM_AUTHORITIES,
						   config_text(broker, "cert-file"),
						   config_text(broker, "key-file"), no_passphrase));
}

static bool leave_will(struct mqtt_client *client)
{
	char *topic = topic_of(client, NULL, STATUS);
	int ret = mosquitto_will_set(client->session, topic, strlen(OFFLINE), OFFLINE, QOS, true);

	free(topic);
	return succeeded(client, ret);
}

static void attempt(struct mqtt_client *client)
{
	const struct config_section *broker = client->broker;

	*client->cause = '\0';
	client->session = mosquitto_new(config_text(broker, "client-id"), true, client);
	if (!client->session) {
		blame(client, strerror(errno));
		return;
	}
	mosquitto_connect_callback_set(client->session, on_connect);
	mosquitto_publish_callback_set(client->session, on_publish);
	mosquitto_log_callback_set(client->session, on_log);
	if (use_credentials(client) && use_tls(client) && leave_will(client))
		succeeded(client,
			  mosquitto_connect_async(client->session, config_text(broker, "host"),
						  config_number(broker, "port"),
						  config_number(broker, "keepalive") / 1000));
	client->give_up_ns = number_now_ns() + CONNECT_NS;
}

void mqtt_client_prepare(struct mqtt_client *client, struct pollfd *socket)
{
	bool due = !client->session && number_now_ns() >= client->retry_ns;

	if (due)
		attempt(client);
	if ((due || client->session) && *client->cause)
		fail(client);
	*socket = (struct pollfd){ .fd = -1 };
	if (!client->session)
		return;
	socket->fd = mosquitto_socket(client->session);
	socket->events = POLLIN | (mosquitto_want_write(client->session) ? POLLOUT : 0);
}

void mqtt_client_handle(struct mqtt_client *client, const struct pollfd *socket)
{
	if (!client->session)
		return;
	if (socket->revents & ~POLLOUT)
		succeeded(client, mosquitto_loop_read(client->session, 1));
	if (socket->revents & POLLOUT && !*client->cause)
		succeeded(client, mosquitto_loop_write(client->session, 1));
	if (!*client->cause)
		succeeded(client, mosquitto_loop_misc(client->session));
	if (socket->revents & (POLLERR | POLLHUP) || mosquitto_socket(client->session) < 0)
		blame(client, "the connection was lost, or could not be made");
	if (!client->online && number_now_ns() > client->give_up_ns)
		blame(client, "it does not answer");
	if (*client->cause)
		fail(client);
}
