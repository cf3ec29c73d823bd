// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <net/if.h>
#include <net/if_arp.h>

#include <linux/can/netlink.h>
#include <linux/rtnetlink.h>
#include <netlink/attr.h>
#include <netlink/msg.h>
#include <netlink/netlink.h>

#include "config/can.h"
#include "util/memory.h"
#include "util/suggest.h"

static struct nl_msg *start(int type, int index, unsigned int flags, unsigned int change)
{
	struct ifinfomsg header = { .ifi_index = index, .ifi_flags = flags, .ifi_change = change };
	struct nl_msg *msg = xcheck(nlmsg_alloc_simple(type, NLM_F_REQUEST | NLM_F_ACK));

	nlmsg_append(msg, &header, sizeof(header), NLMSG_ALIGNTO);
	return msg;
}

static int on_error(struct sockaddr_nl *from, struct nlmsgerr *error, void *result)
{
	*(int *)result = -error->error;
	return NL_STOP;
}

/* Frees @msg, and returns 0 or an errno. */
static int exchange(struct nl_msg *msg, nl_recvmsg_msg_cb_t reply, void *context)
{
	struct nl_sock *sock = xcheck(nl_socket_alloc());
	int result = 0;

	nl_socket_modify_cb(sock, NL_CB_VALID, NL_CB_CUSTOM, reply, context);
	nl_socket_modify_err_cb(sock, NL_CB_CUSTOM, on_error, &result);
	if (nl_connect(sock, NETLINK_ROUTE) || nl_send_auto(sock, msg) < 0 ||
	    nl_recvmsgs_default(sock) < 0)
		result = result ?: EIO;
	nl_socket_free(sock);
	nlmsg_free(msg);
	return result;
}

static struct nlattr *find_in(struct nlattr *nest, int type)
{
	return nest ? nla_find(nla_data(nest), nla_len(nest), type) : NULL;
}

static int on_link(struct nl_msg *msg, void *context)
{
	struct ifinfomsg *header = nlmsg_data(nlmsg_hdr(msg));
	struct nlattr *info = nlmsg_find_attr(nlmsg_hdr(msg), sizeof(*header), IFLA_LINKINFO);
	struct nlattr *kind = find_in(info, IFLA_INFO_KIND), *data = find_in(info, IFLA_INFO_DATA);
	struct can_interface *interface = context;
	struct can_bittiming timing = {};
	struct can_ctrlmode mode = {};

	if (header->ifi_type != ARPHRD_CAN)
		return NL_OK;
	nla_memcpy(&timing, find_in(data, IFLA_CAN_BITTIMING), sizeof(timing));
	nla_memcpy(&mode, find_in(data, IFLA_CAN_CTRLMODE), sizeof(mode));
	interface->index = header->ifi_index;
	interface->up = header->ifi_flags & IFF_UP;
	interface->controller = kind && !nla_strcmp(kind, "can");
	interface->listen_only = mode.flags & CAN_CTRLMODE_LISTENONLY;
	/* An adapter on a serial line may not know its rate, and says so with all ones. */
	interface->bitrate = timing.bitrate == UINT32_MAX ? 0 : timing.bitrate;
	return NL_OK;
}

int can_interface_get(const char *name, struct can_interface *interface, struct error *err)
{
	int index = if_nametoindex(name), code;

	*interface = (struct can_interface){};
	if (!index) {
		error_refuse(err, ENODEV, "there is no network interface '%.64s'", name);
		return suggest_interface(name, err);
	}
	code = exchange(start(RTM_GETLINK, index, 0, 0), on_link, interface);
	if (code)
		return error_system(err, code, "cannot look at %s", name);
	if (!interface->index)
		return error_refuse(err, EPROTOTYPE, "%s is not a CAN interface", name);
	return 0;
}

static struct nl_msg *settings(const struct can_interface *interface)
{
	struct can_bittiming timing = { .bitrate = interface->bitrate };
	struct can_ctrlmode mode = {
		.mask = CAN_CTRLMODE_LISTENONLY,
		.flags = interface->listen_only ? CAN_CTRLMODE_LISTENONLY : 0,
	};
	struct nl_msg *msg = start(RTM_NEWLINK, interface->index, 0, 0);
	struct nlattr *info = nla_nest_start(msg, IFLA_LINKINFO), *data;

	nla_put_string(msg, IFLA_INFO_KIND, "can");
	data = nla_nest_start(msg, IFLA_INFO_DATA);
	if (timing.bitrate)
		nla_put(msg, IFLA_CAN_BITTIMING, sizeof(timing), &timing);
	nla_put(msg, IFLA_CAN_CTRLMODE, sizeof(mode), &mode);
	nla_nest_end(msg, data);
	nla_nest_end(msg, info);
	return msg;
}

int can_interface_set(const struct can_interface *interface, struct error *err)
{
	int code = exchange(start(RTM_NEWLINK, interface->index, 0, IFF_UP), NULL, NULL);

	if (!code && interface->controller)
		code = exchange(settings(interface), NULL, NULL);
	if (!code && interface->up)
		code = exchange(start(RTM_NEWLINK, interface->index, IFF_UP, IFF_UP), NULL, NULL);
	return code ? error_system(err, code, "cannot set the CAN interface up") : 0;
}
