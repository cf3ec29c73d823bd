// SPDX-License-Identifier: GPL-2.0
/*
 * Two kinds of ring frame must stay out of the bridge, and traffic control takes them at a port's
 * ingress, after the packet socket has had its copy. Frames for a neighbour are dropped. Beacons
 * go straight to the other port: they come from both sides, so the bridge would learn the
 * supervisor's address on the wrong one half of the time.
 */
#include <errno.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <netinet/in.h>

#include <linux/pkt_cls.h>
#include <linux/rtnetlink.h>
#include <linux/tc_act/tc_mirred.h>
#include <netlink/attr.h>

#include "riod/enip/ring.h"

#define GROUP_PREFIX 0x01216c00

static struct nl_msg *filter_message(int type, int flags, const struct netif *port,
				     enum dlr_group group)
{
	/* The priority is only a name by which to find our filter again. */
	struct tcmsg header = {
		.tcm_ifindex = port->index,
		.tcm_parent = TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_INGRESS),
		.tcm_info = TC_H_MAKE((uint32_t)(DLR_ETHERTYPE + group) << 16, htons(ETH_P_ALL)),
	};

	return netif_message(type, flags, &header, sizeof(header));
}

static void put_redirect(struct nl_msg *msg, const struct netif *to)
{
	struct tc_mirred mirred = {
		.action = TC_ACT_STOLEN,
		.eaction = TCA_EGRESS_REDIR,
		.ifindex = to->index,
	};
	struct nlattr *actions = nla_nest_start(msg, TCA_BPF_ACT);
	struct nlattr *first = nla_nest_start(msg, 1), *options;

	nla_put_string(msg, TCA_ACT_KIND, "mirred");
	options = nla_nest_start(msg, TCA_ACT_OPTIONS);
	nla_put(msg, TCA_MIRRED_PARMS, sizeof(mirred), &mirred);
	nla_nest_end(msg, options);
	nla_nest_end(msg, first);
	nla_nest_end(msg, actions);
}

/* Sends the frames for @group on to @to, or with NULL drops them. */
static int add_filter(const struct netif *port, enum dlr_group group, const struct netif *to)
{
	/* Without an action, the program's result is the verdict; with one, whether it matched. */
	const struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, GROUP_PREFIX, 0, 3),
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, 4),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, group, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, to ? -1 : TC_ACT_SHOT),
		BPF_STMT(BPF_RET | BPF_K, to ? 0 : TC_ACT_UNSPEC),
	};
	struct nl_msg *msg = filter_message(RTM_NEWTFILTER, NLM_F_CREATE, port, group);
	struct nlattr *options;

	nla_put_string(msg, TCA_KIND, "bpf");
	options = nla_nest_start(msg, TCA_OPTIONS);
	nla_put_u16(msg, TCA_BPF_OPS_LEN, ARRAY_SIZE(code));
	nla_put(msg, TCA_BPF_OPS, sizeof(code), code);
	if (to)
		put_redirect(msg, to);
	else
		nla_put_u32(msg, TCA_BPF_FLAGS, TCA_BPF_FLAG_ACT_DIRECT);
	nla_nest_end(msg, options);
	return netif_call(msg);
}

int ring_filter_add(const struct netif *port, const struct netif *other)
{
	struct tcmsg header = {
		.tcm_ifindex = port->index,
		.tcm_handle = TC_H_MAKE(TC_H_CLSACT, 0),
		.tcm_parent = TC_H_CLSACT,
	};
	struct nl_msg *msg;
	int error;

	msg = netif_message(RTM_NEWQDISC, NLM_F_CREATE | NLM_F_EXCL, &header, sizeof(header));
	nla_put_string(msg, TCA_KIND, "clsact");
	error = netif_call(msg);
	if (error && error != EEXIST)
		return error;
	/* An earlier riod may have been killed. */
	ring_filter_remove(port);
	error = add_filter(port, DLR_GROUP_NEIGHBOR, NULL);
	return error ?: add_filter(port, DLR_GROUP_BEACON, other);
}

void ring_filter_remove(const struct netif *port)
{
	netif_call(filter_message(RTM_DELTFILTER, 0, port, DLR_GROUP_NEIGHBOR));
	netif_call(filter_message(RTM_DELTFILTER, 0, port, DLR_GROUP_BEACON));
}
