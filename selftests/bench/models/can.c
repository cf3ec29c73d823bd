// SPDX-License-Identifier: GPL-2.0
/*
 * A CAN controller, its bus and the slaves on it. Frames take the time of their bits, stuff bits
 * included; the lowest identifier that is ready wins; and the controller queues ten. The bus keeps
 * its own ideal time, so the processor time that the model takes does not stretch it.
 */
#include <linux/can/dev.h>
#include <linux/hrtimer.h>
#include <linux/netdevice.h>

#include "models.h"

#define CRC_POLYNOMIAL 0x4599
#define TAIL_BITS 10 /* the CRC's delimiter, the acknowledgment and the end of frame */
#define PAUSE_BITS 3
#define REPLIES_MAX 128

#define GROUP_MASK 0x600
#define GROUP2 0x400
#define MESSAGE_RESPONSE 3
#define MESSAGE_REQUEST 4
#define MESSAGE_POLL 5
#define MESSAGE_UNCONNECTED 6

#define SERVICE_GET 0x0e
#define SERVICE_SET 0x10
#define SERVICE_ALLOCATE 0x4b
#define SERVICE_RESPONSE 0x80
#define CLASS_CONNECTION 5
#define ATTRIBUTE_PACKET_RATE 9

enum sender {
	NOBODY,
	HOST,
	SLAVE,
	PLAYER,
};

struct offer {
	struct can_frame frame;
	ktime_t ready;
};

struct bus {
	struct can_priv can;
	struct net_device *dev;
	unsigned int index;
	struct hrtimer timer;
	spinlock_t lock; /* covers the rest */

	struct offer queue[MODEL_CAN_QUEUE];
	unsigned int first, queued;
	struct offer replies[REPLIES_MAX];
	unsigned int reply_count;
	u8 polls[MODEL_CAN_SLAVES + 1];
	enum model_play play;
	struct offer played;

	enum sender sender;
	struct can_frame on_wire;
	ktime_t free_at;
};

static struct net_device *devices[MODEL_CAN_BUSES];

struct stuffer {
	unsigned int bits, run, level, crc;
};

static void put_bits(struct stuffer *stuffer, unsigned int value, unsigned int count)
{
	while (count--) {
		unsigned int bit = value >> count & 1;

		stuffer->crc = stuffer->crc << 1 ^
			       (bit ^ (stuffer->crc >> 14 & 1) ? CRC_POLYNOMIAL : 0);
		stuffer->run = bit == stuffer->level ? stuffer->run + 1 : 1;
		stuffer->level = bit;
		stuffer->bits++;
		if (stuffer->run == 5) {
			stuffer->run = 1;
			stuffer->level = !bit;
			stuffer->bits++;
		}
	}
}

static unsigned int frame_bits(const struct can_frame *frame)
{
	struct stuffer stuffer = {};
	unsigned int i;

	put_bits(&stuffer, frame->can_id << 7 | frame->len, 19);
	for (i = 0; i < frame->len; i++)
		put_bits(&stuffer, frame->data[i], 8);
	put_bits(&stuffer, stuffer.crc, 15);
	return stuffer.bits + TAIL_BITS + PAUSE_BITS;
}

/* A device without a UCMM: 8 bytes each way, and every other attribute is zero. */
static void answer_request(const struct can_frame *request, struct can_frame *reply)
{
	const u8 *data = request->data;
	bool connection = data[2] == CLASS_CONNECTION;

	reply->data[0] = data[0];
	reply->data[1] = data[1] | SERVICE_RESPONSE;
	reply->len = 2;
	if (data[1] == SERVICE_ALLOCATE) {
		reply->len = 3;
	} else if (data[1] == SERVICE_GET) {
		reply->data[2] = connection ? CAN_MAX_DLEN : 0;
		reply->len = 4;
	} else if (data[1] == SERVICE_SET && connection && data[4] == ATTRIBUTE_PACKET_RATE) {
		memcpy(reply->data + 2, data + 5, 2);
		reply->len = 4;
	}
}

static void slaves_hear(struct bus *bus, const struct can_frame *frame)
{
	unsigned int mac = frame->can_id >> 3 & 63, message = frame->can_id & 7;
	struct offer reply = { .ready = bus->free_at + MODEL_CAN_TURNAROUND_NS };

	if ((frame->can_id & GROUP_MASK) != GROUP2 || !mac || bus->reply_count == REPLIES_MAX)
		return;
	if (message == MESSAGE_POLL) {
		/* The inputs are the outputs, but for a byte that changes every time. */
		reply.frame.can_id = MODEL_REPLY_ID(mac);
		reply.frame.len = CAN_MAX_DLEN;
		memcpy(reply.frame.data, frame->data, frame->len);
		reply.frame.data[0] = ++bus->polls[mac];
	} else if (message == MESSAGE_REQUEST || message == MESSAGE_UNCONNECTED) {
		reply.frame.can_id = frame->can_id - message + MESSAGE_RESPONSE;
		answer_request(frame, &reply.frame);
	} else {
		return;
	}
	bus->replies[bus->reply_count++] = reply;
}

static void play_poll(struct bus *bus, unsigned int mac)
{
	u64 outputs = MODEL_OUTPUTS(mac);

	bus->played.frame.can_id = MODEL_POLL_ID(mac);
	bus->played.frame.len = CAN_MAX_DLEN;
	memcpy(bus->played.frame.data, &outputs, sizeof(outputs));
}

/* Of those that are ready when the bus is, the lowest identifier; or else the first to be. */
static struct offer *better(const struct bus *bus, struct offer *a, struct offer *b)
{
	ktime_t start_a, start_b;

	if (!a)
		return b;
	start_a = max(a->ready, bus->free_at);
	start_b = max(b->ready, bus->free_at);
	if (start_a != start_b)
		return start_a < start_b ? a : b;
	return a->frame.can_id <= b->frame.can_id ? a : b;
}

static void transmit(struct bus *bus, const struct offer *offer)
{
	struct model_record record = {
		.start_ns = max(offer->ready, bus->free_at),
		.medium = MODEL_CAN,
		.port = bus->index,
		.id = offer->frame.can_id,
		.size = offer->frame.len,
	};

	bus->on_wire = offer->frame;
	bus->free_at = record.start_ns + frame_bits(&offer->frame) * MODEL_CAN_BIT_NS;
	record.end_ns = bus->free_at;
	memcpy(record.data, offer->frame.data, offer->frame.len);
	model_log(&record);
	hrtimer_start(&bus->timer, bus->free_at - PAUSE_BITS * MODEL_CAN_BIT_NS, HRTIMER_MODE_ABS);
}

static void arbitrate(struct bus *bus, ktime_t now)
{
	struct offer *host = bus->queued ? &bus->queue[bus->first] : NULL, *winner = host;
	unsigned int i;

	if (bus->play)
		winner = better(bus, winner, &bus->played);
	for (i = 0; i < bus->reply_count; i++)
		winner = better(bus, winner, &bus->replies[i]);
	if (!winner)
		return;
	/* The host may yet come before it. */
	if (winner->ready > max(now, bus->free_at)) {
		hrtimer_start(&bus->timer, winner->ready, HRTIMER_MODE_ABS);
		return;
	}

	transmit(bus, winner);
	if (winner == host) {
		bus->sender = HOST;
	} else if (winner == &bus->played) {
		bus->sender = PLAYER;
		play_poll(bus, (winner->frame.can_id >> 3 & 63) % MODEL_CAN_SLAVES + 1);
	} else {
		bus->sender = SLAVE;
		*winner = bus->replies[--bus->reply_count];
	}
}

static void receive(struct bus *bus)
{
	struct can_frame *frame;
	struct sk_buff *skb = alloc_can_skb(bus->dev, &frame);

	if (!skb)
		return;
	*frame = bus->on_wire;
	netif_rx(skb);
}

static void finish(struct bus *bus)
{
	if (bus->sender == HOST) {
		bus->dev->stats.tx_bytes += can_get_echo_skb(bus->dev, bus->first, NULL);
		bus->first = (bus->first + 1) % MODEL_CAN_QUEUE;
		bus->queued--;
	}
	if (bus->sender != SLAVE)
		slaves_hear(bus, &bus->on_wire);
	else if (bus->play != MODEL_PLAY_UNHEARD)
		receive(bus);
	bus->sender = NOBODY;
}

static enum hrtimer_restart bus_timer(struct hrtimer *timer)
{
	struct bus *bus = container_of(timer, struct bus, timer);

	spin_lock(&bus->lock);
	if (bus->sender)
		finish(bus);
	arbitrate(bus, hrtimer_get_expires(timer));
	spin_unlock(&bus->lock);
	return HRTIMER_NORESTART;
}

static netdev_tx_t bus_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct bus *bus = netdev_priv(dev);
	ktime_t now = ktime_get();
	unsigned long flags;
	unsigned int slot;

	if (can_dropped_invalid_skb(dev, skb))
		return NETDEV_TX_OK;
	spin_lock_irqsave(&bus->lock, flags);
	if (bus->queued == MODEL_CAN_QUEUE) {
		spin_unlock_irqrestore(&bus->lock, flags);
		kfree_skb(skb);
		return (netdev_tx_t)NET_XMIT_DROP;
	}
	slot = (bus->first + bus->queued++) % MODEL_CAN_QUEUE;
	bus->queue[slot] = (struct offer){ *(struct can_frame *)skb->data, now };
	can_put_echo_skb(skb, dev, slot, 0);
	if (!bus->sender)
		arbitrate(bus, now);
	spin_unlock_irqrestore(&bus->lock, flags);
	return NETDEV_TX_OK;
}

int model_can_play(unsigned int index, enum model_play play)
{
	struct bus *bus;

	if (index >= MODEL_CAN_BUSES || play > MODEL_PLAY_UNHEARD)
		return -EINVAL;
	bus = netdev_priv(devices[index]);
	spin_lock_irq(&bus->lock);
	bus->play = play;
	bus->played.ready = ktime_get();
	play_poll(bus, 1);
	if (!bus->sender)
		arbitrate(bus, bus->played.ready);
	spin_unlock_irq(&bus->lock);
	return 0;
}

static int bus_stop(struct net_device *dev)
{
	struct bus *bus = netdev_priv(dev);

	hrtimer_cancel(&bus->timer);
	bus->sender = NOBODY;
	bus->queued = 0;
	bus->reply_count = 0;
	bus->play = MODEL_PLAY_OFF;
	close_candev(dev);
	return 0;
}

static const struct net_device_ops bus_ops = {
	.ndo_open = open_candev,
	.ndo_stop = bus_stop,
	.ndo_start_xmit = bus_xmit,
};

static int bus_create(unsigned int index)
{
	struct net_device *dev = alloc_candev(sizeof(struct bus), MODEL_CAN_QUEUE);
	struct bus *bus;
	int err;

	if (!dev)
		return -ENOMEM;
	bus = netdev_priv(dev);
	bus->dev = dev;
	bus->index = index;
	bus->can.bittiming.bitrate = NSEC_PER_SEC / MODEL_CAN_BIT_NS;
	spin_lock_init(&bus->lock);
	hrtimer_init(&bus->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	bus->timer.function = bus_timer;
	snprintf(dev->name, sizeof(dev->name), "mcan%u", index);
	dev->netdev_ops = &bus_ops;
	dev->flags |= IFF_ECHO;
	dev->priv_flags |= IFF_NO_QUEUE;

	err = register_candev(dev);
	if (err)
		free_candev(dev);
	else
		devices[index] = dev;
	return err;
}

void model_can_exit(void)
{
	unsigned int i;

	for (i = 0; i < MODEL_CAN_BUSES && devices[i]; i++) {
		unregister_candev(devices[i]);
		free_candev(devices[i]);
	}
}

int model_can_init(void)
{
	unsigned int i;
	int err = 0;

	for (i = 0; i < MODEL_CAN_BUSES && !err; i++)
		err = bus_create(i);
	if (err)
		model_can_exit();
	return err;
}
