/* SPDX-License-Identifier: GPL-2.0 */
/* Tells a broker of every link and node in the kernel. It shares nothing with riod's loop. */
#ifndef RIOD_MQTT_PUBLISHER_H
#define RIOD_MQTT_PUBLISHER_H

#include "config/mqtt.h"

struct publisher;

/* Events count from here on. It has a copy of @broker. */
struct publisher *publisher_new(const struct config_section *broker, bool has_module,
				struct error *err);
/* Until @stop_fd is readable. */
void publisher_run(struct publisher *publisher, int stop_fd);
void publisher_free(struct publisher *publisher);

#endif
