/* SPDX-License-Identifier: GPL-2.0 */
/* What is published, as JSON text for the caller to free. The keys are rioctl's. */
#ifndef RIOD_MQTT_PAYLOAD_H
#define RIOD_MQTT_PAYLOAD_H

#include "config/netlink.h"

char *payload_state(const struct netlink_object *object);
/* NULL for a link, and for a node that has gone meanwhile. */
char *payload_values(const struct netlink_object *object);
char *payload_event(const struct netlink_event *event);
char *payload_lost(uint64_t count);

#endif
