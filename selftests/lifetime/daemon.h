/* SPDX-License-Identifier: GPL-2.0 */
/* A plant whose far side is riod's, and on EtherNet/IP its near side too. */
#ifndef DAEMON_H
#define DAEMON_H

#include <sys/types.h>

#include "plant.h"

/* In place of plant_build() and plant_serve(). Returns riod's process once the node is online. */
pid_t daemon_build(struct plant *plant, unsigned int number);

#endif
