// SPDX-License-Identifier: GPL-2.0
/* A DF1 link: its settings, and its port's coming and going. */
#include <linux/random.h>

#include "compat/net.h"
#include "df1/df1.h"
#include "df1/link.h"

static const char *const rio_df1_counters[DF1_COUNTERS + 1] = {
	[DF1_MESSAGES_SENT] = "messages_sent",
	[DF1_MESSAGES_RECEIVED] = "messages_received",
	[DF1_DAMAGED_FRAMES] = "bad_frames",
	[DF1_NOISE] = "noise",
	[DF1_NAKS_SENT] = "naks_sent",
	[DF1_NAKS_RECEIVED] = "naks_received",
	[DF1_ENQS_SENT] = "enqs_sent",
	[DF1_ENQS_RECEIVED] = "enqs_received",
	[DF1_POLLS] = "polls",
	[DF1_ACK_TIMEOUTS] = "ack_timeouts",
	[DF1_RETRIES] = "retries",
	[DF1_UNDELIVERED] = "undelivered",
	[DF1_REPLY_TIMEOUTS] = "reply_timeouts",
	[DF1_DUPLICATES] = "duplicates",
	[DF1_STRAY_REPLIES] = "stray_replies",
	[DF1_MISADDRESSED] = "misaddressed",
	[DF1_NO_ROOM] = "no_room",
	[DF1_RELAYED] = "relayed",
};

static_assert(DF1_COUNTERS <= RIO_COUNTERS_MAX);

/* Not a function: when netlink describes a number's policy, it reads that pointer as a range. */
static rio_compat_range rio_df1_delays = { .max = RIO_DF1_TIME_MAX_US };
static rio_compat_range rio_df1_timeouts = { .min = USEC_PER_MSEC, .max = RIO_DF1_TIME_MAX_US };

static const struct nla_policy rio_df1_policy[RIO_DF1_LINK_A_MAX + 1] = {
	[RIO_DF1_LINK_A_DUPLEX] = NLA_POLICY_MAX(NLA_U32, RIO_DF1_RADIO),
	[RIO_DF1_LINK_A_CHECK] = NLA_POLICY_MAX(NLA_U32, RIO_DF1_CRC),
	[RIO_DF1_LINK_A_ADDRESS] = NLA_POLICY_MAX(NLA_U32, RIO_DF1_BROADCAST - 1),
	[RIO_DF1_LINK_A_TIMEOUT_US] = NLA_POLICY_FULL_RANGE(NLA_U32, &rio_df1_timeouts),
	[RIO_DF1_LINK_A_ACK_TIMEOUT_US] = NLA_POLICY_FULL_RANGE(NLA_U32, &rio_df1_timeouts),
	[RIO_DF1_LINK_A_ACK_RETRIES] = NLA_POLICY_MAX(NLA_U32, U8_MAX),
	[RIO_DF1_LINK_A_NAK_RETRIES] = NLA_POLICY_MAX(NLA_U32, U8_MAX),
	[RIO_DF1_LINK_A_REPLY_DELAY_US] = NLA_POLICY_FULL_RANGE(NLA_U32, &rio_df1_delays),
	[RIO_DF1_LINK_A_ENQ_DELAY_US] = NLA_POLICY_FULL_RANGE(NLA_U32, &rio_df1_delays),
	[RIO_DF1_LINK_A_INTERSCAN_US] = NLA_POLICY_FULL_RANGE(NLA_U32, &rio_df1_delays),
	[RIO_DF1_LINK_A_WINDOW] = NLA_POLICY_RANGE(NLA_U32, 1, RIO_DF1_WINDOW_MAX),
	[RIO_DF1_LINK_A_POLL] = NLA_POLICY_EXACT_LEN(RIO_DF1_SET_SIZE),
	[RIO_DF1_LINK_A_FORWARD] = NLA_POLICY_EXACT_LEN(RIO_DF1_SET_SIZE),
	[RIO_DF1_LINK_A_ANY_STATION] = { .type = NLA_FLAG },
	[RIO_DF1_LINK_A_KEEP_DUPLICATES] = { .type = NLA_FLAG },
	[RIO_DF1_LINK_A_SUPPRESS_EOT] = { .type = NLA_FLAG },
};

static int rio_df1_link_init(struct rio_link *link, const struct rio_setup *setup)
{
	struct rio_df1 *df1 = link->priv;
	struct df1_settings *settings = &df1->port.settings;
	struct nlattr **attrs = setup->attrs;
	bool half;

	settings->role = link->role;
	settings->duplex = rio_setup_u32(setup, RIO_DF1_LINK_A_DUPLEX, RIO_DF1_FULL);
	half = settings->duplex == RIO_DF1_HALF;
	settings->check = rio_setup_u32(setup, RIO_DF1_LINK_A_CHECK, RIO_DF1_CRC);
	settings->address = rio_setup_u32(setup, RIO_DF1_LINK_A_ADDRESS, 0);
	settings->timeout_us = rio_setup_u32(setup, RIO_DF1_LINK_A_TIMEOUT_US, 2 * USEC_PER_SEC);
	settings->ack_timeout_us = rio_setup_u32(setup, RIO_DF1_LINK_A_ACK_TIMEOUT_US,
						 half ? USEC_PER_SEC / 2 : USEC_PER_SEC);
	settings->ack_retries = rio_setup_u32(setup, RIO_DF1_LINK_A_ACK_RETRIES, half ? 2 : 3);
	settings->nak_retries = rio_setup_u32(setup, RIO_DF1_LINK_A_NAK_RETRIES, 3);
	settings->reply_delay_us = rio_setup_u32(setup, RIO_DF1_LINK_A_REPLY_DELAY_US, 0);
	settings->enq_delay_us = rio_setup_u32(setup, RIO_DF1_LINK_A_ENQ_DELAY_US, 0);
	settings->interscan_us = rio_setup_u32(setup, RIO_DF1_LINK_A_INTERSCAN_US,
					       10 * USEC_PER_MSEC);
	settings->window = rio_setup_u32(setup, RIO_DF1_LINK_A_WINDOW, 1);
	settings->any_station = attrs[RIO_DF1_LINK_A_ANY_STATION];
	settings->keep_duplicates = attrs[RIO_DF1_LINK_A_KEEP_DUPLICATES];
	settings->suppress_eot = attrs[RIO_DF1_LINK_A_SUPPRESS_EOT];
	if (attrs[RIO_DF1_LINK_A_POLL])
		nla_memcpy(settings->poll, attrs[RIO_DF1_LINK_A_POLL], RIO_DF1_SET_SIZE);
	if (attrs[RIO_DF1_LINK_A_FORWARD])
		nla_memcpy(settings->forward, attrs[RIO_DF1_LINK_A_FORWARD], RIO_DF1_SET_SIZE);

	df1->link = link;
	INIT_LIST_HEAD(&df1->waiting);
	df1->port.ops = &rio_df1_port_ops;
	df1->port.counters = link->obj.counters;
	/* A station would take the number that an earlier link ended on for a duplicate. */
	df1->port.tns = get_random_u32();
	return 0;
}

static void rio_df1_attached(struct rio_link *link, ktime_t now)
{
	struct rio_df1 *df1 = link->priv;

	df1_port_start(&df1->port);
	rio_set_online(&link->obj);
	rio_link_schedule(link, now);
}

/* The core has failed our own requests. What other stations sent may still be run. */
static void rio_df1_detached(struct rio_link *link)
{
	struct rio_df1 *df1 = link->priv;

	df1_port_start(&df1->port);
}

static void rio_df1_tell_misaddressed(struct rio_df1 *df1)
{
	if (df1->told_misaddressed || !df1->port.counters[DF1_MISADDRESSED])
		return;
	df1->told_misaddressed = true;
	rio_event_add(&df1->link->obj, RIO_EVENT_NOTICE, 0,
		      "ignored a command for station %u: this is %u, and any-station is off",
		      df1->port.decoder.message[DF1_DST], df1->port.settings.address);
}

static void rio_df1_receive(struct rio_link *link, const u8 *data, const u8 *flags, size_t count,
			    ktime_t now)
{
	struct rio_df1 *df1 = link->priv;
	enum rio_df1_symbol symbol;
	size_t i;

	for (i = 0; i < count; i++) {
		symbol = df1_frame_decode(&df1->port.decoder, data[i], flags && flags[i]);
		df1_port_hear(&df1->port, symbol, now);
		rio_df1_tell_misaddressed(df1);
	}
	rio_df1_tick(link, now);
}

static void rio_df1_sent(struct rio_link *link, ktime_t when, int err)
{
	struct rio_df1 *df1 = link->priv;

	/* What is about to be reported as failed must not leave later. */
	if (err)
		rio_tty_discard(&df1->tty);
	df1_port_sent(&df1->port, when, err);
	rio_df1_tick(link, ktime_get());
}

static const struct rio_tty_ops rio_df1_tty_ops = {
	.attached = rio_df1_attached,
	.detached = rio_df1_detached,
	.receive = rio_df1_receive,
	.sent = rio_df1_sent,
};

static int rio_df1_link_attach(struct rio_link *link, const struct rio_setup *setup)
{
	struct rio_df1 *df1 = link->priv;

	return rio_tty_attach(&df1->tty, link, &rio_df1_tty_ops, setup);
}

static void rio_df1_link_stop(struct rio_link *link)
{
	struct rio_df1 *df1 = link->priv;

	rio_tty_release(&df1->tty);
}

static long rio_df1_ioctl(struct rio_object *obj, struct rio_file *file, unsigned int cmd,
			  void __user *arg)
{
	return cmd == RIO_DF1_PROBE ? rio_df1_probe(obj->link->priv, arg) : -ENOTTY;
}

const struct rio_bus_ops rio_df1_ops = {
	.bus = RIO_BUS_DF1,
	.roles = BIT(RIO_ROLE_SCANNER) | BIT(RIO_ROLE_ADAPTER) | BIT(RIO_ROLE_MONITOR),
	.word_size = 2,
	.link_size = sizeof(struct rio_df1),
	.link_policy = rio_df1_policy,
	.link_maxattr = RIO_DF1_LINK_A_MAX,
	.link_counters = rio_df1_counters,
	.link_init = rio_df1_link_init,
	.link_start = rio_df1_link_attach,
	.link_attach = rio_df1_link_attach,
	.link_stop = rio_df1_link_stop,
	.tick = rio_df1_tick,
	.submit = rio_df1_submit,
	.cancel = rio_df1_cancel,
	.ioctl = rio_df1_ioctl,
};
