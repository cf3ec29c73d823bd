// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <time.h>

#include <librio.h>
#include <rio/devicenet.h>

#include "users.h"

#define SUBMITTED 3

struct habit {
	const char *name;
	size_t ending; /* where in struct endings */
	unsigned int buses;
	void (*begin)(struct user *user);
	/* Returns 0 or an errno. */
	int (*step)(struct user *user);
};

static void open_device(struct user *user)
{
	user->fd = rio_open(user->all->plant->near, O_RDWR);
	MUST(user->fd >= 0);
}

static int check_answer(const struct user *user, const void *data, size_t size)
{
	MUST(!user->all->unanswered);
	MUST(size == ANSWER_SIZE && !memcmp(data, ANSWER, size));
	return 0;
}

static int make_call(struct user *user)
{
	struct rio_message message = plant_message(user->all->plant);
	int err = -rio_message_call(user->fd, &message);

	return err ?: check_answer(user, message.data, message.size);
}

/* It collects one reply of several, so that some are in flight and some unread when it closes. */
static int submit_and_collect(struct user *user)
{
	struct rio_message message = plant_message(user->all->plant);
	int err;

	for (; user->submitted < SUBMITTED; user->submitted++) {
		err = -rio_message_submit(user->fd, &message);
		if (err)
			return err;
	}
	ready(user->fd, POLLIN, -1);
	user->submitted--;
	err = -rio_message_collect(user->fd, &message) ?: message.error;
	return err ?: check_answer(user, message.data, message.size);
}

static void open_for_replies(struct user *user)
{
	open_device(user);
	MUST(!rio_set_watch(user->fd, RIO_WATCH_REPLY));
}

static int read_inputs(struct user *user)
{
	char inputs[RIG_SIZE];

	return ERROR_OF(read(user->fd, inputs, sizeof(inputs)));
}

static int poll_and_read(struct user *user)
{
	ready(user->fd, POLLIN, -1);
	return read_inputs(user);
}

static void open_link_too(struct user *user)
{
	open_device(user);
	user->link = rio_open(user->all->plant->names[NEAR_LINK], O_RDWR);
	MUST(user->link >= 0);
}

static int poll_for_room(struct user *user)
{
	ready(user->link, POLLOUT, -1);
	return read_inputs(user);
}

static void open_capture(struct user *user)
{
	struct rio_capture_request request = { .records = 16 };

	user->link = rio_open(user->all->plant->names[NEAR_LINK], O_RDONLY);
	MUST(!call(user->link, RIO_CAPTURE, &request));
	user->fd = request.fd;
}

static int read_capture(struct user *user)
{
	struct rio_capture_record records[16];

	return ERROR_OF(read(user->fd, records, sizeof(records)));
}

/* More pulses than the queue holds, so it waits for the bus. So does a drive's command. */
static int claim_and_write(struct user *user)
{
	int claim = rio_claim(user->fd, "writer", rand() % 2 ? 0 : 1 + rand() % 20);

	if (claim < 0)
		return -claim;
	if (user->all->plant->drive)
		rio_drive_set_speed(claim, 0, RIO_UNIT_RPM);
	for (int i = 0; i < 2 * RIO_IMAGE_QUEUE; i++)
		image_write(claim, RIO_IMAGE_OUTPUTS, (uint64_t)(i % 2) << 56, 0);
	close(claim);
	return read_inputs(user);
}

/* The mapping alone holds the device. */
static void map_device(struct user *user)
{
	open_device(user);
	MUST(!rio_mapping_open(user->fd, &user->mapping));
	close(user->fd);
	user->fd = -1;
}

static int read_mapping(struct user *user)
{
	struct rio_image_stamp stamp;
	char inputs[RIG_SIZE];
	int size;

	close(rio_open(user->all->plant->near, O_RDONLY));
	size = rio_mapping_read(user->mapping, RIO_IMAGE_INPUTS, 0, inputs, sizeof(inputs), &stamp);
	if (size < 0)
		return -size;
	return stamp.state == RIO_STATE_ONLINE ? 0 : ENOLINK;
}

/* The scanner has checked that this address is free, so there is no wait for that. */
static int bind_beside_scanner(struct user *user)
{
	struct sockaddr_devicenet address = { AF_DEVICENET, SCANNER_MAC, 0,
					      user->all->plant->ifindex };

	close(user->fd);
	user->fd = socket(AF_DEVICENET, SOCK_SEQPACKET, 0);
	return ERROR_OF(bind(user->fd, (struct sockaddr *)&address, sizeof(address)));
}

static void open_socket(struct user *user)
{
	MUST(!bind_beside_scanner(user));
}

static int ask_by_socket(struct user *user)
{
	struct sockaddr_devicenet address = { AF_DEVICENET, DEVICE_MAC };
	struct {
		struct devicenet_header header;
		char data[2 * ANSWER_SIZE];
	} message = { { 0x64, 1, 1, 0x0e, DEVICENET_F_ATTRIBUTE } };
	ssize_t size;

	if (connect(user->fd, (struct sockaddr *)&address, sizeof(address)) && errno != EISCONN)
		return errno;
	if (send(user->fd, &message, sizeof(message.header), MSG_NOSIGNAL) < 0)
		return errno;
	size = recv(user->fd, &message, sizeof(message), 0);
	if (size <= 0 || message.header.status)
		return size < 0 ? errno : EREMOTEIO;
	return check_answer(user, message.data, size - sizeof(message.header));
}

static void open_listener(struct user *user)
{
	open_socket(user);
	MUST(!listen(user->fd, 1));
}

static int accept_nobody(struct user *user)
{
	MUST(accept(user->fd, NULL, NULL) < 0);
	return errno;
}

#define ENDS_WITH(kind) offsetof(struct endings, kind)

static const struct habit habits[] = {
	{ "a call", ENDS_WITH(messages), ANY_BUS, open_device, make_call },
	{ "a submission", ENDS_WITH(messages), ANY_BUS, open_for_replies, submit_and_collect },
	{ "poll()", ENDS_WITH(images), ANY_BUS, open_device, poll_and_read },
	{ "poll() of the link", ENDS_WITH(images), WITH_NODES, open_link_too, poll_for_room },
	{ "a capture", ENDS_WITH(captures), ANY_BUS & ~ON(ENIP), open_capture, read_capture },
	{ "a claimant", ENDS_WITH(images), WITH_NODES, open_device, claim_and_write },
	{ "a mapping", ENDS_WITH(images), ANY_BUS, map_device, read_mapping },
	{ "recv()", ENDS_WITH(sockets), ON(DEVICENET), open_socket, ask_by_socket },
	{ "accept()", ENDS_WITH(sockets), ON(DEVICENET), open_listener, accept_nobody },
	{ "bind()", ENDS_WITH(sockets), ON(DEVICENET), open_socket, bind_beside_scanner },
};

_Static_assert(ARRAY_SIZE(habits) <= USERS_MAX, "there is room for every habit");

static void *use(void *argument)
{
	struct user *user = argument;
	int err;

	/* A slow machine may time out or lose the node meanwhile, so other errors pass. */
	for (int steps = 0; (err = user->habit->step(user)) != user->ending; steps++) {
		if (err == ENODEV && user->all->may_vanish)
			break;
		/* Ever slower, so that a round which has to wait leaves time for the others. */
		usleep(steps < 20 ? steps * steps * 1000 : 400000);
	}
	if (user->mapping)
		rio_mapping_close(user->mapping);
	close(user->link);
	close(user->fd);
	return NULL;
}

void users_start(struct users *users, const struct endings *endings)
{
	struct user *user = users->each;

	for (const struct habit *habit = habits; habit < habits + ARRAY_SIZE(habits); habit++) {
		int ending = *(const int *)((const char *)endings + habit->ending);

		if (!ending || !(habit->buses & ON(users->plant->bus)))
			continue;
		*user = (struct user){ habit, users, .fd = -1, .link = -1, .ending = ending };
		habit->begin(user++);
	}
	users->count = user - users->each;
	while (user-- > users->each)
		MUST(!pthread_create(&user->thread, NULL, use, user));
}

void users_await(struct users *users)
{
	struct timespec deadline = { time(NULL) + PATIENCE_S };

	for (struct user *user = users->each; user < users->each + users->count; user++)
		if (pthread_timedjoin_np(user->thread, NULL, &deadline))
			give_up("%s did not end with %s", user->habit->name,
				strerrorname_np(user->ending));
}
