// SPDX-License-Identifier: GPL-2.0
/*
 * States and values are levels: only the latest matters, so none is ever queued. Events wait in a
 * queue of fixed length until the broker has acknowledged them.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "riod/mqtt/client.h"
#include "riod/mqtt/payload.h"
#include "riod/mqtt/publisher.h"
#include "util/memory.h"
#include "util/number.h"

#define TICK_MS 100
#define WINDOW 16 /* events that the broker may have at once without acknowledging them */
#define EVENTS_AT_ONCE 256
#define REPEAT_NS (10 * NS_PER_S) /* of values that do not change, for they are not retained */

struct waiting {
	struct netlink_event event;
	int id; /* once it has been published on this connection */
};

/* What the broker was last told. */
struct subject {
	char name[RIO_NAME_SIZE];
	char *state, *values;
	uint64_t values_ns;
};

struct publisher {
	struct mqtt_client client;
	struct config *config;
	struct netlink *objects, *events;
	int events_fd;

	struct waiting *queue;
	size_t capacity, head, count;
	uint64_t lost, lost_told;
	int lost_id;

	struct subject *subjects;
	size_t subject_count;
	uint64_t survey_ns;
};

static struct waiting *waiting_at(const struct publisher *publisher, size_t index)
{
	return &publisher->queue[(publisher->head + index) % publisher->capacity];
}

static void dequeue(struct publisher *publisher)
{
	publisher->head = (publisher->head + 1) % publisher->capacity;
	publisher->count--;
}

static void on_connected(struct mqtt_client *client)
{
	struct publisher *publisher = (struct publisher *)client;

	for (size_t i = 0; i < publisher->count; i++)
		waiting_at(publisher, i)->id = 0;
	for (size_t i = 0; i < publisher->subject_count; i++) {
		*publisher->subjects[i].state = '\0';
		publisher->subjects[i].values_ns = 0;
	}
	publisher->lost_id = 0;
	publisher->survey_ns = 0;
}

/* A broker acknowledges in order. */
static void on_acknowledged(struct mqtt_client *client, int id)
{
	struct publisher *publisher = (struct publisher *)client;

	if (publisher->count && waiting_at(publisher, 0)->id == id)
		dequeue(publisher);
	if (publisher->lost_id == id) {
		publisher->lost -= publisher->lost_told;
		publisher->lost_id = 0;
	}
}

static void take_events(struct publisher *publisher)
{
	struct netlink_event event;
	struct error err;

	for (int i = 0; i < EVENTS_AT_ONCE; i++) {
		int ret = netlink_next_event(publisher->events, &event, &err);

		/* The kernel does not say how many it dropped. */
		publisher->lost += ret < 0 && err.code == ENOBUFS;
		if (ret <= 0)
			return;
		if (publisher->count == publisher->capacity) {
			publisher->lost += !publisher->client.online ||
					   !waiting_at(publisher, 0)->id;
			dequeue(publisher);
		}
		*waiting_at(publisher, publisher->count++) = (struct waiting){ .event = event };
		publisher->survey_ns = 0;
	}
}

static int publish(struct publisher *publisher, const char *name, const char *leaf, char *payload)
{
	int id = mqtt_client_publish(&publisher->client, name, leaf, payload, false);

	free(payload);
	return id;
}

static void send_events(struct publisher *publisher)
{
	if (publisher->lost && !publisher->lost_id) {
		publisher->lost_told = publisher->lost;
		publisher->lost_id = publish(publisher, NULL, "lost",
					     payload_lost(publisher->lost));
	}
	for (size_t i = 0; i < publisher->count && i < WINDOW; i++) {
		struct waiting *waiting = waiting_at(publisher, i);

		if (!waiting->id && publisher->client.unacknowledged < WINDOW)
			waiting->id = publish(publisher, waiting->event.name, "events",
					      payload_event(&waiting->event));
	}
}

static struct subject *subject_of(struct publisher *publisher, const char *name)
{
	struct subject *subject;

	for (size_t i = 0; i < publisher->subject_count; i++)
		if (!strcmp(publisher->subjects[i].name, name))
			return &publisher->subjects[i];
	publisher->subjects = xgrow(publisher->subjects, publisher->subject_count,
				    sizeof(*subject));
	subject = &publisher->subjects[publisher->subject_count++];
	*subject = (struct subject){ .state = xstrdup(""), .values = xstrdup("") };
	strcpy(subject->name, name);
	return subject;
}

static void tell(struct publisher *publisher, const struct netlink_object *object, uint64_t now_ns)
{
	struct subject *subject = subject_of(publisher, object->name);
	char *state = payload_state(object), *values = payload_values(object);
	bool due = !subject->values_ns || now_ns - subject->values_ns >= REPEAT_NS;

	if (strcmp(state, subject->state))
		mqtt_client_publish(&publisher->client, object->name, "state", state, true);
	free(subject->state);
	subject->state = state;
	if (!values)
		return;
	if (due || strcmp(values, subject->values)) {
		mqtt_client_publish(&publisher->client, object->name, "values", values, false);
		subject->values_ns = now_ns;
	}
	free(subject->values);
	subject->values = values;
}

static void drop_subject(struct publisher *publisher, struct subject *subject)
{
	free(subject->state);
	free(subject->values);
	*subject = publisher->subjects[--publisher->subject_count];
}

static void survey(struct publisher *publisher, uint64_t now_ns)
{
	struct netlink_dump dump;
	struct error err;

	publisher->survey_ns = now_ns +
			       config_number(publisher->client.broker, "interval") * NS_PER_MS;
	if (netlink_dump(publisher->objects, &dump, &err))
		return;
	for (size_t i = publisher->subject_count; i--;) {
		struct subject *subject = &publisher->subjects[i];

		/* An empty message removes the retained one. */
		if (!netlink_find(&dump, subject->name) &&
		    mqtt_client_publish(&publisher->client, subject->name, "state", "", true))
			drop_subject(publisher, subject);
	}
	for (size_t i = 0; i < dump.count; i++)
		tell(publisher, &dump.objects[i], now_ns);
	netlink_dump_free(&dump);
}

/* A survey waits until the broker has caught up, so a slow one just sees fewer. */
static void send_what_is_due(struct publisher *publisher)
{
	uint64_t now_ns = number_now_ns();

	if (!publisher->objects || now_ns < publisher->survey_ns) {
		send_events(publisher);
	} else if (!publisher->client.unacknowledged) {
		send_events(publisher);
		survey(publisher, now_ns);
	}
}

void publisher_run(struct publisher *publisher, int stop_fd)
{
	struct pollfd watched[] = { { stop_fd, POLLIN, 0 },
				    { publisher->events_fd, POLLIN, 0 },
				    {} };

	while (!watched[0].revents) {
		mqtt_client_prepare(&publisher->client, &watched[2]);
		if (poll(watched, ARRAY_SIZE(watched), TICK_MS) < 0)
			continue;
		if (watched[1].revents)
			take_events(publisher);
		mqtt_client_handle(&publisher->client, &watched[2]);
		if (publisher->client.online)
			send_what_is_due(publisher);
	}
}

/* A configuration's count of references belongs to riod's thread. */
static struct config_section *copy_section(struct config *config,
					   const struct config_section *section, struct error *err)
{
	struct config_section *copy = config_add(config, section->kind->name, "", 0, err);

	for (const struct config_entry *entry = section->entries; entry && copy;
	     entry = entry->next) {
		if (config_put(copy, entry->name, entry->text, 0, err))
			return NULL;
		config_get(copy, entry->name)->number = entry->number;
	}
	return copy;
}

static int listen_to_kernel(struct publisher *publisher, struct error *err)
{
	publisher->objects = netlink_open(err);
	publisher->events = publisher->objects ? netlink_open(err) : NULL;
	publisher->events_fd = publisher->events ? netlink_subscribe(publisher->events, err) : -1;
	return publisher->events_fd < 0 ? -1 : 0;
}

struct publisher *publisher_new(const struct config_section *broker, bool has_module,
				struct error *err)
{
	struct publisher *publisher = xcalloc(1, sizeof(*publisher));

	publisher->config = config_new(NULL);
	publisher->client = (struct mqtt_client){
		.broker = copy_section(publisher->config, broker, err),
		.connected = on_connected,
		.acknowledged = on_acknowledged,
	};
	publisher->capacity = config_number(broker, "queue");
	publisher->queue = xcalloc(publisher->capacity, sizeof(*publisher->queue));
	publisher->events_fd = -1;
	if (publisher->client.broker && (!has_module || !listen_to_kernel(publisher, err)))
		return publisher;
	publisher_free(publisher);
	return NULL;
}

void publisher_free(struct publisher *publisher)
{
	mqtt_client_close(&publisher->client);
	while (publisher->subject_count)
		drop_subject(publisher, publisher->subjects);
	free(publisher->subjects);
	free(publisher->queue);
	netlink_close(publisher->events);
	netlink_close(publisher->objects);
	config_release(publisher->config);
	free(publisher);
}
