/* SPDX-License-Identifier: GPL-2.0 */
/* Threads that each use a plant in one way, over and over, until they are told that it is lost. */
#ifndef USERS_H
#define USERS_H

#include <pthread.h>

#include "plant.h"

#define USERS_MAX 10

/* The error that is to end the users of each kind; 0 for none of that kind. */
struct endings {
	int messages, images, sockets, captures;
};

struct user {
	const struct habit *habit;
	const struct users *all;
	pthread_t thread;
	int fd, link, ending, submitted;
	struct rio_mapping *mapping;
};

struct users {
	const struct plant *plant;
	bool unanswered; /* so no call may succeed */
	bool may_vanish; /* so ENODEV ends them too */
	struct user each[USERS_MAX];
	int count;
};

/* Their descriptors are open when this returns. */
void users_start(struct users *users, const struct endings *endings);
/* Gives up unless each one meets its ending. */
void users_await(struct users *users);

#endif
