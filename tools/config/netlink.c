// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <search.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>

#include "config/netlink.h"
#include "util/memory.h"

#define MESSAGE_SIZE 32768
#define EVENT_QUEUE_SIZE (1 << 20)
#define DUMP_TRIES 50
#define LOCK_POLL_MS 20

struct netlink {
	struct nl_sock *socket;
	int family;
};

struct exchange {
	bool done;
	int code;
	char reason[256];
	void (*take)(struct nlattr **attrs, void *context);
	void *context;
};

struct netlink *netlink_open(struct error *err)
{
	struct netlink *netlink = xcalloc(1, sizeof(*netlink));
	int on = 1, fd;

	netlink->socket = xcheck(nl_socket_alloc());
	/* The kernel sizes the parts of a dump by the largest read that it has seen. */
	nl_socket_set_msg_buf_size(netlink->socket, MESSAGE_SIZE);
	if (genl_connect(netlink->socket)) {
		error_refuse(err, ENOENT, "the rio module cannot be reached: no generic netlink");
		goto fail;
	}
	netlink->family = genl_ctrl_resolve(netlink->socket, RIO_GENL_NAME);
	if (netlink->family < 0) {
		error_refuse(err, ENOENT, "the rio module is not loaded; try 'modprobe rio'");
		goto fail;
	}
	fd = nl_socket_get_fd(netlink->socket);
	setsockopt(fd, SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on));
	setsockopt(fd, SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on));
	return netlink;
fail:
	netlink_close(netlink);
	return NULL;
}

void netlink_close(struct netlink *netlink)
{
	if (netlink)
		nl_socket_free(netlink->socket);
	free(netlink);
}

static int on_error(struct sockaddr_nl *peer, struct nlmsgerr *error, void *context)
{
	struct nlmsghdr *header = (struct nlmsghdr *)error - 1;
	struct exchange *exchange = context;
	struct nlattr *text = NULL;

	if (header->nlmsg_flags & NLM_F_ACK_TLVS && header->nlmsg_flags & NLM_F_CAPPED)
		text = nlmsg_find_attr(header, sizeof(*error), NLMSGERR_ATTR_MSG);
	if (text)
		nla_strlcpy(exchange->reason, text, sizeof(exchange->reason));
	exchange->code = -error->error;
	exchange->done = true;
	return NL_STOP;
}

static int on_end(struct nl_msg *msg, void *context)
{
	struct nlmsghdr *header = nlmsg_hdr(msg);
	struct exchange *exchange = context;

	if (header->nlmsg_type == NLMSG_DONE && nlmsg_datalen(header) >= (int)sizeof(int) &&
	    *(int *)nlmsg_data(header) < 0)
		exchange->code = -*(int *)nlmsg_data(header);
	exchange->done = true;
	return NL_STOP;
}

static int on_interrupted(struct nl_msg *msg, void *context)
{
	((struct exchange *)context)->code = EINTR;
	return NL_OK;
}

static int on_message(struct nl_msg *msg, void *context)
{
	struct exchange *exchange = context;
	struct nlattr *attrs[RIO_A_MAX + 1];

	if (exchange->take && !genlmsg_parse(nlmsg_hdr(msg), 0, attrs, RIO_A_MAX, NULL))
		exchange->take(attrs, exchange->context);
	return NL_OK;
}

static int receive(struct netlink *netlink, struct exchange *exchange)
{
	struct nl_cb *cb = nl_socket_get_cb(netlink->socket);
	int ret;

	nl_cb_err(cb, NL_CB_CUSTOM, on_error, exchange);
	nl_cb_set(cb, NL_CB_ACK, NL_CB_CUSTOM, on_end, exchange);
	nl_cb_set(cb, NL_CB_FINISH, NL_CB_CUSTOM, on_end, exchange);
	nl_cb_set(cb, NL_CB_DUMP_INTR, NL_CB_CUSTOM, on_interrupted, exchange);
	nl_cb_set(cb, NL_CB_VALID, NL_CB_CUSTOM, on_message, exchange);
	ret = nl_recvmsgs(netlink->socket, cb);
	nl_cb_put(cb);
	return ret;
}

static struct nl_msg *begin(struct netlink *netlink, enum rio_cmd cmd, const char *name)
{
	struct nl_msg *msg = xcheck(nlmsg_alloc_size(MESSAGE_SIZE));

	genlmsg_put(msg, NL_AUTO_PORT, NL_AUTO_SEQ, netlink->family, 0,
		    cmd == RIO_CMD_GET ? NLM_F_DUMP : 0, cmd, RIO_GENL_VERSION);
	if (name)
		nla_put_string(msg, RIO_A_NAME, name);
	return msg;
}

/* Frees @msg. */
static int transact(struct netlink *netlink, struct nl_msg *msg, struct exchange *exchange,
		    struct error *err)
{
	int ret = nl_send_auto(netlink->socket, msg);

	nlmsg_free(msg);
	while (ret >= 0 && !exchange->done)
		ret = receive(netlink, exchange);
	if (*exchange->reason)
		return error_refuse(err, exchange->code, "%s", exchange->reason);
	if (exchange->code == EPERM)
		return error_refuse(err, EPERM, "not permitted: this needs root or CAP_NET_ADMIN");
	if (exchange->code)
		return error_refuse(err, exchange->code, "%s", strerror(exchange->code));
	return ret < 0 ? error_refuse(err, EIO, "netlink: %s", nl_geterror(ret)) : 0;
}

static int command(struct netlink *netlink, struct nl_msg *msg, struct error *err)
{
	struct exchange exchange = {};

	return transact(netlink, msg, &exchange, err);
}

int netlink_lock(struct netlink *netlink, unsigned int wait_ms, struct error *err)
{
	for (unsigned int waited = 0;; waited += LOCK_POLL_MS) {
		if (!command(netlink, begin(netlink, RIO_CMD_LOCK, NULL), err) ||
		    err->code != EBUSY)
			return 0;
		if (waited >= wait_ms)
			return error_refuse(err, EAGAIN,
					    "another rioctl or riod is still changing the configuration");
		usleep(LOCK_POLL_MS * 1000);
	}
}

void netlink_unlock(struct netlink *netlink)
{
	struct error ignored;

	if (netlink)
		command(netlink, begin(netlink, RIO_CMD_UNLOCK, NULL), &ignored);
}

int netlink_add(struct netlink *netlink, const struct netlink_object *object, int fd,
		struct error *err)
{
	struct nl_msg *msg = begin(netlink, RIO_CMD_NEW, object->name);

	nla_put_u32(msg, RIO_A_KIND, object->kind);
	if (object->kind == RIO_KIND_LINK) {
		nla_put_u32(msg, RIO_A_BUS, object->bus);
		nla_put_u32(msg, RIO_A_ROLE, object->role);
		if (object->role == RIO_ROLE_SCANNER)
			nla_put_u32(msg, RIO_A_MODE, object->mode);
	} else {
		nla_put_string(msg, RIO_A_LINK, object->link);
	}
	if (object->kind == RIO_KIND_DRIVE) {
		nla_put_u32(msg, RIO_A_PROFILE, object->profile);
		nla_put_u32(msg, RIO_A_VARIANT, object->variant);
	}
	if (object->flags)
		nla_put_u32(msg, RIO_A_FLAGS, object->flags);
	if (fd >= 0)
		nla_put_s32(msg, RIO_A_FD, fd);
	if (object->config.size)
		nla_put(msg, RIO_A_CONFIG | NLA_F_NESTED, object->config.size, object->config.data);
	if (object->userdata.size)
		nla_put(msg, RIO_A_USERDATA, object->userdata.size, object->userdata.data);
	return command(netlink, msg, err);
}

int netlink_set_userdata(struct netlink *netlink, const struct netlink_object *object,
			 struct error *err)
{
	struct nl_msg *msg = begin(netlink, RIO_CMD_SET, object->name);

	nla_put(msg, RIO_A_USERDATA, object->userdata.size, object->userdata.data);
	return command(netlink, msg, err);
}

int netlink_set_port(struct netlink *netlink, const char *name, int fd, struct error *err)
{
	struct nl_msg *msg = begin(netlink, RIO_CMD_SET, name);

	nla_put_s32(msg, RIO_A_FD, fd);
	return command(netlink, msg, err);
}

int netlink_delete(struct netlink *netlink, const char *name, struct error *err)
{
	return command(netlink, begin(netlink, RIO_CMD_DEL, name), err);
}

/* An absent attribute reads as zeros, and a structure may have grown or not have yet. */
static void get(void *value, size_t size, const struct nlattr *attr)
{
	memset(value, 0, size);
	if (attr)
		nla_memcpy(value, attr, size);
}

static uint32_t get_u32(const struct nlattr *attr)
{
	uint32_t value;

	get(&value, sizeof(value), attr);
	return value;
}

static void get_name(char *name, const struct nlattr *attr)
{
	get(name, RIO_NAME_SIZE, attr);
	name[RIO_NAME_SIZE - 1] = '\0';
}

static struct netlink_blob get_blob(const struct nlattr *attr)
{
	size_t size = attr ? nla_len(attr) : 0;

	return (struct netlink_blob){ xmemdup(attr ? nla_data(attr) : NULL, size), size };
}

static void get_counters(struct netlink_object *object, struct nlattr *nest)
{
	struct nlattr *attr;
	int left;

	nla_for_each_nested(attr, nest, left) {
		struct nlattr *parts[RIO_COUNTER_A_VALUE + 1];
		struct netlink_counter *counter;

		if (nla_parse_nested(parts, RIO_COUNTER_A_VALUE, attr, NULL))
			continue;
		object->counters = xgrow(object->counters, object->counter_count, sizeof(*counter));
		counter = &object->counters[object->counter_count++];
		get_name(counter->name, parts[RIO_COUNTER_A_NAME]);
		get(&counter->value, sizeof(counter->value), parts[RIO_COUNTER_A_VALUE]);
	}
}

static void take_object(struct nlattr **attrs, void *context)
{
	struct netlink_dump *dump = context;
	struct netlink_object *object;

	dump->objects = xgrow(dump->objects, dump->count, sizeof(*object));
	object = &dump->objects[dump->count++];
	get_name(object->name, attrs[RIO_A_NAME]);
	get_name(object->link, attrs[RIO_A_LINK] ?: attrs[RIO_A_NAME]);
	object->kind = get_u32(attrs[RIO_A_KIND]);
	object->bus = get_u32(attrs[RIO_A_BUS]);
	object->role = get_u32(attrs[RIO_A_ROLE]);
	object->mode = get_u32(attrs[RIO_A_MODE]);
	object->profile = get_u32(attrs[RIO_A_PROFILE]);
	object->variant = get_u32(attrs[RIO_A_VARIANT]);
	object->flags = get_u32(attrs[RIO_A_FLAGS]);
	object->address = get_u32(attrs[RIO_A_ADDRESS]);
	object->config = get_blob(attrs[RIO_A_CONFIG]);
	object->userdata = get_blob(attrs[RIO_A_USERDATA]);
	get(&object->status, sizeof(object->status), attrs[RIO_A_STATUS]);
	get(&object->timing, sizeof(object->timing), attrs[RIO_A_TIMING]);
	if (attrs[RIO_A_COUNTERS])
		get_counters(object, attrs[RIO_A_COUNTERS]);
}

static int compare_objects(const void *one, const void *other)
{
	const struct netlink_object *a = one, *b = other;
	int order = strverscmp(a->link, b->link);

	if (!order)
		order = (b->kind == RIO_KIND_LINK) - (a->kind == RIO_KIND_LINK);
	if (!order)
		order = (a->address > b->address) - (a->address < b->address);
	return order ?: strverscmp(a->name, b->name);
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(a, b);
}

void netlink_dump_finish(struct netlink_dump *dump)
{
	if (dump->count)
		qsort(dump->objects, dump->count, sizeof(*dump->objects), compare_objects);
	for (size_t i = 0; i < dump->count; i++)
		xcheck(tsearch(dump->objects[i].name, &dump->index, compare_names));
}

int netlink_dump(struct netlink *netlink, struct netlink_dump *dump, struct error *err)
{
	*dump = (struct netlink_dump){};
	for (int tries = 1;; tries++) {
		struct exchange exchange = { .take = take_object, .context = dump };

		if (!transact(netlink, begin(netlink, RIO_CMD_GET, NULL), &exchange, err))
			break;
		netlink_dump_free(dump);
		if (err->code != EINTR || tries == DUMP_TRIES)
			return -1;
	}
	netlink_dump_finish(dump);
	return 0;
}

const struct netlink_object *netlink_find(const struct netlink_dump *dump, const char *name)
{
	char **found = tfind(name, &dump->index, compare_names);

	return found ? container_of(*found, struct netlink_object, name) : NULL;
}

void netlink_object_free(struct netlink_object *object)
{
	free(object->config.data);
	free(object->userdata.data);
	free(object->counters);
}

void netlink_dump_free(struct netlink_dump *dump)
{
	for (size_t i = 0; i < dump->count; i++)
		netlink_object_free(&dump->objects[i]);
	tdestroy(dump->index, keep_memory);
	free(dump->objects);
	*dump = (struct netlink_dump){};
}

int netlink_subscribe(struct netlink *netlink, struct error *err)
{
	int group = genl_ctrl_resolve_grp(netlink->socket, RIO_GENL_NAME, RIO_GENL_EVENTS);
	int ret = group < 0 ? group : nl_socket_add_membership(netlink->socket, group);

	if (ret)
		return error_refuse(err, EIO, "cannot listen for events: %s", nl_geterror(ret));
	nl_socket_disable_seq_check(netlink->socket);
	nl_socket_set_buffer_size(netlink->socket, EVENT_QUEUE_SIZE, 0);
	nl_socket_set_nonblocking(netlink->socket);
	return nl_socket_get_fd(netlink->socket);
}

static void take_event(struct nlattr **attrs, void *context)
{
	struct netlink_event *event = context;

	get_name(event->name, attrs[RIO_A_NAME]);
	get_name(event->link, attrs[RIO_A_LINK] ?: attrs[RIO_A_NAME]);
	event->kind = get_u32(attrs[RIO_A_KIND]);
	get(&event->info, sizeof(event->info), attrs[RIO_A_EVENT]);
}

int netlink_next_event(struct netlink *netlink, struct netlink_event *event, struct error *err)
{
	struct exchange exchange = { .take = take_event, .context = event };
	int ret;

	*event->name = '\0';
	ret = receive(netlink, &exchange);
	/* That is what libnl makes of ENOBUFS. */
	if (ret == -NLE_NOMEM)
		return error_refuse(err, ENOBUFS, "events were lost");
	if (ret < 0 && ret != -NLE_AGAIN)
		return error_refuse(err, EIO, "netlink: %s", nl_geterror(ret));
	return !!*event->name;
}
