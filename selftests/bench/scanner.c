// SPDX-License-Identifier: GPL-2.0
/*
 * What rio's scanner is measured against. It has no connections, watchdogs or timestamps, and
 * shares its images with nobody. It runs at real-time priority, and keeps the bus full.
 */
#include <string.h>
#include <sys/socket.h>

#include <linux/can.h>
#include <linux/can/raw.h>

#include "bench/bench.h"

#define AHEAD 8 /* polls that await their replies */
#define BATCH_NS (3 * NS_PER_MS) /* in which most of them are answered */

static struct can_frame polls[MODEL_CAN_SLAVES];
uint8_t scanner_inputs[MODEL_CAN_SLAVES + 1][CAN_MAX_DLEN];

static void keep(const struct can_frame *reply)
{
	memcpy(scanner_inputs[reply->can_id & 63], reply->data, CAN_MAX_DLEN);
}

/* As rio does, it has each node's inputs as soon as they arrive. */
static void scan(int fd, unsigned int next)
{
	struct can_frame reply;

	for (;; next = (next + 1) % MODEL_CAN_SLAVES) {
		must(recv(fd, &reply, sizeof(reply), 0), "a reply");
		keep(&reply);
		must(send(fd, &polls[next], sizeof(*polls), 0), "a poll");
	}
}

/* It saves wake-ups by leaving inputs unread for up to BATCH_NS. */
static void scan_in_batches(int fd, unsigned int next)
{
	struct mmsghdr received[AHEAD], sent[AHEAD];
	struct iovec in[AHEAD], out[AHEAD];
	struct can_frame replies[AHEAD];

	for (int i = 0; i < AHEAD; i++) {
		in[i] = (struct iovec){ &replies[i], sizeof(*replies) };
		received[i] = (struct mmsghdr){ { .msg_iov = &in[i], .msg_iovlen = 1 } };
		sent[i] = (struct mmsghdr){ { .msg_iov = &out[i], .msg_iovlen = 1 } };
	}
	for (;;) {
		int count;

		sleep_ns(BATCH_NS);
		count = must(recvmmsg(fd, received, AHEAD, MSG_WAITFORONE, NULL), "replies");
		for (int i = 0; i < count; i++, next = (next + 1) % MODEL_CAN_SLAVES) {
			keep(&replies[i]);
			out[i] = (struct iovec){ &polls[next], sizeof(*polls) };
		}
		must(sendmmsg(fd, sent, count, 0), "polls");
	}
}

pid_t scanner_start(enum scanner_style style)
{
	struct can_filter replies = { MODEL_REPLY_ID(0), CAN_SFF_MASK & ~63 };
	int fd, loopback = style == SCANNER_PLAIN;
	pid_t child = fork_child();

	if (child) {
		sleep_ns(100 * NS_PER_MS);
		return child;
	}
	expect(become_realtime(0), "the scanner cannot have its priority");
	fd = wire_can_socket();
	must(setsockopt(fd, SOL_CAN_RAW, CAN_RAW_FILTER, &replies, sizeof(replies)), "a filter");
	must(setsockopt(fd, SOL_CAN_RAW, CAN_RAW_LOOPBACK, &loopback, sizeof(int)), "loopback");
	for (unsigned int mac = 1; mac <= MODEL_CAN_SLAVES; mac++) {
		uint64_t outputs = MODEL_OUTPUTS(mac);

		polls[mac - 1] = (struct can_frame){ MODEL_POLL_ID(mac), { CAN_MAX_DLEN } };
		memcpy(polls[mac - 1].data, &outputs, sizeof(outputs));
		if (mac <= AHEAD)
			wire_poll(fd, mac);
	}
	(style == SCANNER_BATCHED ? scan_in_batches : scan)(fd, AHEAD);
	return 0;
}
