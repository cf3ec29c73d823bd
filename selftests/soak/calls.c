// SPDX-License-Identifier: GPL-2.0
/*
 * Messages from one node to another, with this program at both ends. They go in pairs, so that the
 * second is on the wire as soon as the first is answered, where a repeated reply could pass for its
 * own. Each carries its serial number, and each reply that of its request. On Remote I/O the pair
 * is a block write and a block read.
 */
#include <err.h>
#include <errno.h>
#include <string.h>
#include <sys/epoll.h>

#include <librio.h>

#include "util/memory.h"
#include "witness.h"

#define PAIR 2
/* One fits a DeviceNet frame in every format, and the other needs several. */
#define SHORT_SIZE 2
#define LONG_SIZE 20
#define VENDOR_CLASS 0x64
#define VENDOR_SERVICE 0x32
#define PCCC_COMMAND 0x0f
#define REPLY_CHANNEL 0x10000

static struct channel {
	const char *name; /* the server's */
	int client, server;
	uint32_t type;
	uint8_t station;
	uint64_t sent, run; /* the latest serial numbers, without their wrapping */
	unsigned int waiting; /* calls under way */
	bool answered; /* since the mark */
	bool owes;
	struct rio_message reply;
} channels[CHANNELS_MAX];

static size_t channel_count;

int calls_fd(void)
{
	static int fd;

	if (!fd)
		fd = epoll_create1(0);
	return fd;
}

static void listen_to(struct channel *channel, int fd, uint32_t what)
{
	struct epoll_event event = { .events = EPOLLIN, .data.ptr = channel };

	if (rio_set_watch(fd, what) || epoll_ctl(calls_fd(), EPOLL_CTL_ADD, fd, &event))
		errx(1, "cannot watch for %s's messages", channel->name);
}

void calls_add(const char *client, const char *server, const char *type, unsigned int station)
{
	struct channel *channel = &channels[channel_count];

	if (++channel_count > ARRAY_SIZE(channels))
		errx(1, "too many calls");
	channel->name = xstrdup(server);
	channel->client = rio_open(client, O_RDWR);
	channel->server = witness_open(server);
	channel->type = !strcmp(type, "cip")  ? RIO_MESSAGE_CIP :
			!strcmp(type, "pccc") ? RIO_MESSAGE_PCCC :
						RIO_MESSAGE_BLOCK_WRITE;
	channel->station = station;
	listen_to(channel, channel->client, RIO_WATCH_REPLY);
	listen_to(channel, channel->server, RIO_WATCH_REQUEST);
}

static size_t size_of(uint64_t serial)
{
	return (serial - 1) / PAIR % 2 ? LONG_SIZE : SHORT_SIZE;
}

static void submit(struct channel *channel)
{
	struct rio_message message = { .tag = ++channel->sent, .type = channel->type };

	if (message.type == RIO_MESSAGE_CIP) {
		message.address.cip.class_id = VENDOR_CLASS;
		message.address.cip.instance = 1;
		message.address.cip.service = VENDOR_SERVICE;
	} else if (message.type == RIO_MESSAGE_PCCC) {
		message.address.pccc.station = channel->station;
		message.address.pccc.command = PCCC_COMMAND;
	} else {
		message.address.block.group = RIO_BLOCK_FIRST_GROUP;
		if (message.tag % PAIR == 0)
			message.type = RIO_MESSAGE_BLOCK_READ;
	}
	if (message.type != RIO_MESSAGE_BLOCK_READ) {
		message.size = size_of(message.tag);
		payload_fill(message.data, message.size, channel - channels, message.tag);
	}
	if (rio_message_submit(channel->client, &message))
		tallies[TALLY_UNANSWERED]++;
	else
		channel->waiting++;
}

static void answer(struct channel *channel)
{
	/* The caller may have given up meanwhile. */
	int ret = channel->owes ? rio_message_reply(channel->server, &channel->reply) : 0;

	if (ret && ret != -ENOENT)
		errx(1, "%s cannot reply: %s", channel->name, strerror(-ret));
	channel->owes = false;
}

static void execute(struct channel *channel, const struct rio_message *request)
{
	int low = payload_check(request->data, request->size, channel - channels);
	uint64_t serial = channel->sent;

	/* A block read has no data, and is the second of its pair. */
	if (request->type != RIO_MESSAGE_BLOCK_READ) {
		serial -= (uint16_t)(serial - low);
		if (low < 0 || serial > channel->sent || request->size != size_of(serial)) {
			witness_accuse(TALLY_WRONG, request->data, request->size, "%s was asked",
				       channel->name);
			return;
		}
	}
	if (serial <= channel->run)
		witness_accuse(TALLY_TWICE, request->data, request->size,
			       "%s had run %04x, and got", channel->name, (uint16_t)channel->run);
	channel->run = serial;

	answer(channel);
	channel->owes = true;
	channel->reply = (struct rio_message){ .tag = request->tag, .type = request->type };
	if (request->type == RIO_MESSAGE_BLOCK_WRITE)
		return;
	channel->reply.size = size_of(serial);
	payload_fill(channel->reply.data, channel->reply.size, REPLY_CHANNEL + (channel - channels),
		     serial);
}

static bool is_the_reply(const struct channel *channel, const struct rio_message *reply)
{
	if (reply->tag > channel->run)
		return false;
	if (reply->type == RIO_MESSAGE_BLOCK_WRITE)
		return true;
	return reply->size == size_of(reply->tag) &&
	       payload_check(reply->data, reply->size, REPLY_CHANNEL + (channel - channels)) ==
		       (uint16_t)reply->tag;
}

static void finish(struct channel *channel, const struct rio_message *reply)
{
	channel->waiting--;
	tallies[reply->error ? TALLY_UNANSWERED : TALLY_MESSAGES]++;
	if (reply->error)
		return;
	if (is_the_reply(channel, reply))
		channel->answered = true;
	else
		witness_accuse(TALLY_WRONG, reply->data, reply->size, "%s answered %04x with",
			       channel->name, (uint16_t)reply->tag);
}

void calls_serve(void)
{
	struct epoll_event events[CHANNELS_MAX];
	int count = epoll_wait(calls_fd(), events, ARRAY_SIZE(events), 0);
	struct rio_message message;

	for (int i = 0; i < count; i++) {
		struct channel *channel = events[i].data.ptr;

		if (events[i].events & ~EPOLLIN)
			errx(1, "%s or its client has gone", channel->name);
		if (!rio_message_take(channel->server, &message))
			execute(channel, &message);
		else if (!rio_message_collect(channel->client, &message))
			finish(channel, &message);
	}
}

void calls_tick(unsigned int period)
{
	static unsigned int ticks;

	ticks++;
	for (struct channel *channel = channels; channel < channels + channel_count; channel++) {
		answer(channel);
		if (channel->waiting || (ticks + (channel - channels)) % period)
			continue;
		for (int i = 0; i < PAIR; i++)
			submit(channel);
	}
}

void calls_mark(void)
{
	for (struct channel *channel = channels; channel < channels + channel_count; channel++)
		channel->answered = false;
}

const char *calls_behind(void)
{
	for (struct channel *channel = channels; channel < channels + channel_count; channel++)
		if (!channel->answered)
			return channel->name;
	return NULL;
}
