// SPDX-License-Identifier: GPL-2.0
/* What needs raw frames: listening for traffic, and the offline connection set. */
#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/can.h>
#include <linux/can/raw.h>

#include "proto/cip.h"
#include "proto/devicenet.h"
#include "util/number.h"

#define ID_FAULTED_RESPONSE 0x7ec
#define ID_FAULTED_REQUEST 0x7ed
#define ID_OWNERSHIP_RESPONSE 0x7ee
#define ID_OWNERSHIP_REQUEST 0x7ef
#define OFFLINE_IDS 0x7fc /* as a mask */

#define OWNERSHIP 0x4b
#define WHO 0x4b
#define IDENTIFY 0x4c
#define CHANGE_MAC 0x4d
#define RESPONSE 0x80
#define SELECT_ALL 0x3f
#define SELECT_EXACT 0x40
#define WHO_RESPONSE_SIZE 7

#define OWNERSHIP_TRIES 2
#define OWNERSHIP_MS 1000
#define ANSWER_MS 500
#define SEND_TRIES 1000 /* a millisecond apart, while the queue is full */

static int raw_open(int ifindex, canid_t id, canid_t mask, struct error *err)
{
	struct sockaddr_can address = { .can_family = AF_CAN, .can_ifindex = ifindex };
	struct can_filter filter = { id, mask | CAN_EFF_FLAG | CAN_RTR_FLAG };
	int fd = socket(AF_CAN, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, CAN_RAW);

	if (fd >= 0 && !setsockopt(fd, SOL_CAN_RAW, CAN_RAW_FILTER, &filter, sizeof(filter)) &&
	    !bind(fd, (struct sockaddr *)&address, sizeof(address)))
		return fd;
	error_system(err, errno, "cannot open a raw CAN socket");
	if (fd >= 0)
		close(fd);
	return -1;
}

static uint64_t after(int ms)
{
	return number_now_ns() + ms * NS_PER_MS;
}

/* Returns 1 with a frame, or 0 at the deadline. */
static int receive(int fd, struct can_frame *frame, uint64_t deadline, struct error *err)
{
	struct pollfd ready = { .fd = fd, .events = POLLIN };

	while (read(fd, frame, sizeof(*frame)) < 0) {
		uint64_t now = number_now_ns();

		if (errno != EAGAIN)
			return error_system(err, errno, "cannot read CAN frames");
		if (now >= deadline)
			return 0;
		poll(&ready, 1, (deadline - now) / NS_PER_MS + 1);
	}
	return 1;
}

/* Two bytes, and then the first @size - 2 of a vendor and a serial number. */
static int send_frame(int fd, canid_t id, uint8_t first, uint8_t service,
		      const struct devicenet_faulted *node, size_t size, struct error *err)
{
	struct can_frame frame = { .can_id = id, .len = size, .data = { first, service } };

	cip_store(frame.data + 2, 2, node->vendor);
	cip_store(frame.data + 4, 4, node->serial);
	for (int tries = 1; write(fd, &frame, sizeof(frame)) < 0; tries++) {
		if ((errno != ENOBUFS && errno != EAGAIN) || tries == SEND_TRIES)
			return error_system(err, errno, "cannot send CAN frames");
		poll(NULL, 0, 1);
	}
	return 0;
}

int devicenet_listen(int ifindex, int ms, struct error *err)
{
	int ret, fd = raw_open(ifindex, 0, 0, err);
	struct can_frame frame;

	if (fd < 0)
		return -1;
	ret = receive(fd, &frame, after(ms), err);
	close(fd);
	return ret;
}

static int take_ownership(int fd, unsigned int mac, struct error *err)
{
	struct devicenet_faulted self = { .serial = getpid() };
	struct can_frame frame;
	int ret = 0;

	for (int i = 0; i < OWNERSHIP_TRIES && !ret; i++) {
		uint64_t deadline = after(OWNERSHIP_MS);

		if (send_frame(fd, ID_OWNERSHIP_REQUEST, mac, OWNERSHIP, &self, CAN_MAX_DLEN, err))
			return -1;
		while ((ret = receive(fd, &frame, deadline, err)) > 0)
			if (frame.can_id == ID_OWNERSHIP_RESPONSE ||
			    frame.can_id == ID_OWNERSHIP_REQUEST)
				return error_refuse(err, EBUSY,
						    "node %u is recovering faulted nodes already",
						    frame.data[0] & SELECT_ALL);
	}
	return ret;
}

int devicenet_offline_open(const struct devicenet_seat *seat, struct error *err)
{
	int fd = raw_open(seat->ifindex, ID_FAULTED_RESPONSE, OFFLINE_IDS, err);

	if (fd < 0 || !take_ownership(fd, seat->mac, err))
		return fd;
	close(fd);
	return -1;
}

/* The answer to Who has no address in it, but the answer to Identify repeats the question's. */
static int find_address(int fd, struct devicenet_faulted *node, struct error *err)
{
	struct can_frame frame;
	uint64_t deadline;
	int ret;

	for (unsigned int mac = 0; mac < RIO_DNET_ADDRESSES; mac++)
		if (send_frame(fd, ID_FAULTED_REQUEST, SELECT_EXACT | mac, IDENTIFY, node,
			       CAN_MAX_DLEN, err))
			return -1;
	deadline = after(ANSWER_MS);
	while ((ret = receive(fd, &frame, deadline, err)) > 0) {
		if (frame.can_id == ID_FAULTED_RESPONSE && frame.len == 2 &&
		    frame.data[1] == (IDENTIFY | RESPONSE)) {
			node->mac = frame.data[0] & SELECT_ALL;
			return 0;
		}
	}
	return ret;
}

int devicenet_offline_list(int fd, struct devicenet_faulted *nodes, size_t room, struct error *err)
{
	static const struct devicenet_faulted anyone;
	struct can_frame frame;
	uint64_t deadline;
	size_t count = 0;
	int ret = 0;

	if (send_frame(fd, ID_FAULTED_REQUEST, SELECT_ALL, WHO, &anyone, 3, err))
		return -1;
	deadline = after(ANSWER_MS);
	while (count < room && (ret = receive(fd, &frame, deadline, err)) > 0)
		if (frame.can_id == ID_FAULTED_RESPONSE && frame.len == WHO_RESPONSE_SIZE)
			nodes[count++] = (struct devicenet_faulted){
				.mac = RIO_DNET_ADDRESSES,
				.vendor = cip_load(frame.data + 1, 2),
				.serial = cip_load(frame.data + 3, 4),
			};
	for (size_t i = 0; i < count && ret >= 0; i++)
		ret = find_address(fd, &nodes[i], err);
	return ret < 0 ? -1 : (int)count;
}

int devicenet_offline_move(int fd, const struct devicenet_faulted *node, unsigned int mac,
			   struct error *err)
{
	return send_frame(fd, ID_FAULTED_REQUEST, mac, CHANGE_MAC, node, CAN_MAX_DLEN, err);
}
