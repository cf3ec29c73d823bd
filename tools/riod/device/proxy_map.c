// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "proto/dpi.h"
#include "proxy_map.h"
#include "util/number.h"

#define SWEEP_NS (100 * NS_PER_MS)

static const struct eds_param *face_of(const struct proxy_map *map, const struct proxy_link *link)
{
	return eds_param(map->params->eds, link->pair.face);
}

static bool is_monitor(const struct proxy_map *map, const struct proxy_link *link)
{
	return face_of(map, link)->descriptor & EDS_PARAM_READ_ONLY;
}

static void put(const struct proxy_map *map, struct proxy_link *link, int64_t value)
{
	link->value = value;
	params_put(map->params, link->pair.face, value);
}

static void complain(const struct proxy_map *map, struct proxy_link *link, const char *what,
		     unsigned int status)
{
	char message[256];

	if (link->complained || !map->setup || !map->setup->log)
		return;
	link->complained = true;
	snprintf(message, sizeof(message), "%s: the drive's parameter cannot be %s: %s",
		 link->pair.key, what, cip_status_name(status));
	map->setup->log(map->setup, message);
}

static void give_up(const struct proxy_map *map, struct proxy_link *link, unsigned int status)
{
	link->unwritten = false;
	link->cyclic = false;
	link->refusal = status;
	put(map, link, link->agreed);
}

/* A measurement must not stand still and pass for a current one. */
static void forget(const struct proxy_map *map, struct proxy_link *link, unsigned int status)
{
	link->known = false;
	if (is_monitor(map, link))
		put(map, link, 0);
	else if (link->unwritten && !link->cyclic)
		give_up(map, link, status);
}

void proxy_map_add(struct proxy_map *map, const struct bridge_pair *pair)
{
	struct proxy_link *link = &map->links[map->count++];
	int64_t value = params_get(map->params, pair->face);

	*link = (struct proxy_link){ .pair = *pair, .value = value, .agreed = value };
	map->reloaded = false;
	forget(map, link, CIP_OK);
}

void proxy_map_clear(struct proxy_map *map)
{
	proxy_map_reach(map, false);
	map->count = 0;
	map->asked = NULL;
	map->next_read = 0;
}

void proxy_map_reach(struct proxy_map *map, bool reachable)
{
	map->reachable = reachable;
	for (size_t i = 0; i < map->count && !reachable; i++)
		forget(map, &map->links[i], CIP_DEVICE_STATE_CONFLICT);
}

void proxy_map_show(const struct proxy_map *map)
{
	for (const struct proxy_link *link = map->links; link < map->links + map->count; link++)
		if (is_monitor(map, link))
			params_put(map->params, link->pair.face, link->value);
}

static bool is_for(const struct rio_message *message, const struct rio_cip_address *value)
{
	const struct rio_cip_address *asked = &message->address.cip;
	unsigned int attribute = asked->attribute;

	if (!(asked->flags & RIO_CIP_F_ATTRIBUTE))
		attribute = message->size ? message->data[0] : 0;
	return asked->class_id == value->class_id && asked->instance == value->instance &&
	       attribute == value->attribute;
}

bool proxy_map_refuse(const struct proxy_map *map, struct rio_message *message)
{
	if (message->type != RIO_MESSAGE_CIP ||
	    (map->reachable && message->address.cip.service == CIP_SET_SINGLE))
		return false;
	for (const struct proxy_link *link = map->links; link < map->links + map->count; link++) {
		const struct rio_cip_address *places = link->pair.face_places;

		if (!link->known && (is_for(message, &places[PARAM_ACTIVE]) ||
				     is_for(message, &places[PARAM_STORED]))) {
			cip_refuse(message, CIP_DEVICE_STATE_CONFLICT);
			return true;
		}
	}
	return false;
}

uint64_t proxy_map_notice(struct proxy_map *map, bool cyclic)
{
	uint64_t written = 0;

	for (size_t i = 0; i < map->count; i++) {
		struct proxy_link *link = &map->links[i];
		int64_t value = params_get(map->params, link->pair.face);

		if (map->reloaded || is_monitor(map, link)) {
			put(map, link, link->value);
		} else if (value != link->value) {
			link->value = value;
			link->unwritten = true;
			link->cyclic = cyclic;
			link->refusal = CIP_OK;
			written |= 1ULL << i;
		}
	}
	map->reloaded = false;
	proxy_map_reach(map, map->reachable);
	return written;
}

uint64_t proxy_map_unwritten(const struct proxy_map *map)
{
	uint64_t links = 0;

	for (size_t i = 0; i < map->count; i++)
		links |= (uint64_t)map->links[i].unwritten << i;
	return links;
}

unsigned int proxy_map_outcome(const struct proxy_map *map, uint64_t links)
{
	for (size_t i = 0; i < map->count; i++)
		if (links >> i & 1 && map->links[i].refusal)
			return map->links[i].refusal;
	return CIP_OK;
}

static void ask(struct proxy_map *map, struct proxy_link *link, unsigned int service,
		struct rio_message *message)
{
	/* What changes with every scan stays out of the drive's non-volatile memory. */
	bool stored = service == CIP_SET_SINGLE && !link->cyclic;

	*message = (struct rio_message){
		.type = RIO_MESSAGE_CIP,
		.address.cip = link->pair.real_places[stored ? PARAM_STORED : PARAM_ACTIVE],
	};
	message->address.cip.service = service;
	message->address.cip.flags = RIO_CIP_F_ATTRIBUTE;
	map->asked = link;
	map->writing = service == CIP_SET_SINGLE;
}

static bool next_write(struct proxy_map *map, struct rio_message *message)
{
	for (size_t i = 0; i < map->count; i++) {
		struct proxy_link *link = &map->links[map->next_write++ % map->count];
		const struct eds_param *real = &link->pair.real;
		double value = eds_to_value(face_of(map, link), link->value) / link->pair.factor;

		if (!link->unwritten || !link->known)
			continue;
		if (!eds_from_value(real, value, &map->sent_real)) {
			complain(map, link, "written", CIP_INVALID_VALUE);
			give_up(map, link, CIP_INVALID_VALUE);
			continue;
		}
		map->sent_value = link->value;
		ask(map, link, CIP_SET_SINGLE, message);
		cip_put(message, map->sent_real, real->size);
		return true;
	}
	return false;
}

static bool next_read(struct proxy_map *map, uint64_t now_ns, struct rio_message *message)
{
	if (!map->next_read) {
		if (now_ns < map->sweep_ns)
			return false;
		map->sweep_ns = now_ns + SWEEP_NS;
	}
	ask(map, &map->links[map->next_read], CIP_GET_SINGLE, message);
	map->next_read = (map->next_read + 1) % map->count;
	return true;
}

/* Reads and writes take turns, so that neither can starve the other. */
bool proxy_map_next(struct proxy_map *map, uint64_t now_ns, struct rio_message *message)
{
	if (map->asked || !map->reachable || !map->count)
		return false;
	if (map->writing)
		return next_read(map, now_ns, message) || next_write(map, message);
	return next_write(map, message) || next_read(map, now_ns, message);
}

static unsigned int status_of(const struct rio_message *reply)
{
	unsigned int status = reply->status;

	if (reply->error != EREMOTEIO)
		return reply->error ? CIP_DEVICE_STATE_CONFLICT : CIP_OK;
	if (reply->flags & RIO_MESSAGE_F_DPI_STATUS)
		status = dpi_status_to_cip(status);
	return status ?: CIP_DEVICE_STATE_CONFLICT;
}

/* The face's own logic counts on the limits of its settings. */
static int64_t to_face(const struct proxy_map *map, const struct proxy_link *link)
{
	const struct eds_param *face = face_of(map, link);
	double value = eds_to_value(&link->pair.real, link->real) * link->pair.factor;
	int64_t raw;

	if (eds_from_value(face, value, &raw) && (is_monitor(map, link) || eds_in_range(face, raw)))
		return raw;
	return value < eds_to_value(face, face->min) ? face->min : face->max;
}

/* Of a parameter that no data sheet has, the drive tells the size. */
static bool take_size(struct proxy_link *link, size_t size)
{
	if (link->pair.listed)
		return size == link->pair.real.size;
	link->pair.real.size = size;
	link->pair.real.type = cip_type_find(size == 1 ? CIP_SINT : size == 2 ? CIP_INT : CIP_DINT);
	return size == link->pair.real.type->size;
}

static void take_read(struct proxy_map *map, struct proxy_link *link,
		      const struct rio_message *reply)
{
	unsigned int status = status_of(reply);
	int64_t real;

	if (!status && !take_size(link, reply->size))
		status = CIP_INVALID_PARAMETER;
	if (status) {
		if (!reply->error || reply->error == EREMOTEIO) {
			complain(map, link, "read", status);
			link->cyclic = false;
		}
		forget(map, link, status);
		return;
	}
	real = eds_raw(&link->pair.real, cip_load(reply->data, reply->size));
	if (link->known && real == link->real)
		return;
	link->known = true;
	link->real = real;
	link->agreed = to_face(map, link);
	link->unwritten |= link->cyclic && link->value != link->agreed;
	if (!link->unwritten)
		put(map, link, link->agreed);
}

static void take_write(struct proxy_map *map, struct proxy_link *link,
		       const struct rio_message *reply)
{
	if (reply->error == EREMOTEIO) {
		complain(map, link, "written", status_of(reply));
		give_up(map, link, status_of(reply));
	} else if (reply->error) {
		forget(map, link, status_of(reply));
	} else {
		link->agreed = map->sent_value;
		link->real = map->sent_real;
		link->unwritten = link->value != link->agreed;
		link->complained = false;
	}
}

void proxy_map_reply(struct proxy_map *map, const struct rio_message *reply)
{
	struct proxy_link *link = map->asked;

	map->asked = NULL;
	if (link && map->reachable)
		(map->writing ? take_write : take_read)(map, link, reply);
}
