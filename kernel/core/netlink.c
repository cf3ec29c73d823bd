// SPDX-License-Identifier: GPL-2.0
/* The generic netlink family; <rio/netlink.h> is its contract. */
#include <linux/ctype.h>
#include <linux/module.h>
#include <net/genetlink.h>
#include <net/sock.h>

#include "core/internal.h"
#include "core/turn.h"

#define RIO_OBJECT_SIZE (RIO_CONFIG_MAX + RIO_USERDATA_MAX + 4096)

static struct genl_family rio_family;

static const struct nla_policy rio_policy[RIO_A_MAX + 1] = {
	[RIO_A_NAME] = { .type = NLA_NUL_STRING, .len = RIO_NAME_SIZE - 1 },
	[RIO_A_KIND] = NLA_POLICY_RANGE(NLA_U32, RIO_KIND_LINK, RIO_KIND_DRIVE),
	[RIO_A_LINK] = { .type = NLA_NUL_STRING, .len = RIO_NAME_SIZE - 1 },
	[RIO_A_BUS] = { .type = NLA_U32 },
	[RIO_A_ROLE] = NLA_POLICY_RANGE(NLA_U32, RIO_ROLE_SCANNER, RIO_ROLE_MONITOR),
	[RIO_A_MODE] = NLA_POLICY_MAX(NLA_U32, RIO_MODE_RUN),
	[RIO_A_FD] = NLA_POLICY_MIN(NLA_S32, 0),
	[RIO_A_PROFILE] = NLA_POLICY_RANGE(NLA_U32, RIO_PROFILE_POWERFLEX, RIO_PROFILE_ABB),
	[RIO_A_VARIANT] = { .type = NLA_U32 },
	[RIO_A_FLAGS] = { .type = NLA_U32 },
	[RIO_A_CONFIG] = { .type = NLA_NESTED },
	[RIO_A_USERDATA] = { .type = NLA_BINARY, .len = RIO_USERDATA_MAX },
};

#define RIO_ATTR(name) BIT(RIO_A_##name)

static int rio_attrs_check(struct genl_info *info, u32 required, u32 optional)
{
	int type;

	for (type = 1; type <= RIO_A_MAX; type++) {
		if (required & BIT(type) && !info->attrs[type]) {
			NL_SET_ERR_MSG(info->extack, "a required attribute is missing");
			NL_SET_ERR_ATTR_MISS(info->extack, NULL, type);
			return -EINVAL;
		}
		if (!((required | optional) & BIT(type)) && info->attrs[type]) {
			NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[type],
					    "this attribute does not belong here");
			return -EINVAL;
		}
	}
	return 0;
}

static u32 rio_attr_u32(const struct genl_info *info, int type)
{
	return info->attrs[type] ? nla_get_u32(info->attrs[type]) : 0;
}

static struct rio_setup rio_setup_from(struct genl_info *info)
{
	return (struct rio_setup){
		.fd = info->attrs[RIO_A_FD] ? nla_get_s32(info->attrs[RIO_A_FD]) : -1,
		.net = genl_info_net(info),
		.extack = info->extack,
	};
}

static bool rio_visible(const struct rio_object *obj, const struct net *net)
{
	return net_eq(net, &init_net) || obj->link->net_cookie == net->net_cookie;
}

static struct rio_object *rio_lookup(struct genl_info *info, int type)
{
	struct rio_object *obj = rio_object_find(nla_data(info->attrs[type]));

	if (obj && rio_visible(obj, genl_info_net(info)))
		return obj;
	NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[type], "no link or node has that name");
	return NULL;
}

static bool rio_name_valid(const char *name)
{
	const char *c;

	for (c = name; *c; c++)
		if (!(isascii(*c) && isalnum(*c)) && (c == name || !strchr("-_.", *c)))
			return false;
	return *name;
}

static int rio_spec_check(struct genl_info *info, struct rio_spec *spec)
{
	u32 required = RIO_ATTR(NAME) | RIO_ATTR(KIND);
	u32 optional = RIO_ATTR(CONFIG) | RIO_ATTR(USERDATA);
	int err;

	if (spec->kind == RIO_KIND_LINK) {
		required |= RIO_ATTR(BUS) | RIO_ATTR(ROLE);
		optional |= RIO_ATTR(MODE) | RIO_ATTR(FD);
	} else {
		required |= RIO_ATTR(LINK);
		optional |= RIO_ATTR(FLAGS) | RIO_ATTR(PROFILE) | RIO_ATTR(VARIANT);
	}
	err = rio_attrs_check(info, required, optional);
	if (err)
		return err;

	spec->name = nla_data(info->attrs[RIO_A_NAME]);
	if (!rio_name_valid(spec->name)) {
		GENL_SET_ERR_MSG(info, "a name is letters and digits, and after the first - _ .");
		return -EINVAL;
	}
	if (rio_object_find(spec->name)) {
		GENL_SET_ERR_MSG(info, "a link or node already has that name");
		return -EEXIST;
	}
	if (spec->config && nla_len(spec->config) > RIO_CONFIG_MAX) {
		GENL_SET_ERR_MSG(info, "the configuration is too large");
		return -E2BIG;
	}
	return 0;
}

static int rio_spec_find_link(struct genl_info *info, struct rio_spec *spec)
{
	struct rio_object *obj = rio_lookup(info, RIO_A_LINK);

	if (!obj)
		return -ENODEV;
	if (obj->kind != RIO_KIND_LINK) {
		GENL_SET_ERR_MSG(info, "that is a node, not a link");
		return -EINVAL;
	}
	spec->link = obj->link;
	return 0;
}

static int rio_cmd_new(struct genl_info *info)
{
	struct rio_spec spec = {
		.kind = rio_attr_u32(info, RIO_A_KIND),
		.bus = rio_attr_u32(info, RIO_A_BUS),
		.role = rio_attr_u32(info, RIO_A_ROLE),
		.mode = rio_attr_u32(info, RIO_A_MODE),
		.profile = rio_attr_u32(info, RIO_A_PROFILE),
		.variant = rio_attr_u32(info, RIO_A_VARIANT),
		.flags = rio_attr_u32(info, RIO_A_FLAGS),
		.config = info->attrs[RIO_A_CONFIG],
		.userdata = info->attrs[RIO_A_USERDATA],
		.setup = rio_setup_from(info),
	};
	int err = rio_spec_check(info, &spec);

	if (err)
		return err;
	if (spec.kind == RIO_KIND_LINK)
		err = rio_link_create(&spec);
	else
		err = rio_spec_find_link(info, &spec) ?: rio_node_create(&spec);
	kfree(spec.setup.attrs);
	return err;
}

static int rio_cmd_attach(struct genl_info *info, struct rio_object *obj)
{
	struct rio_setup setup = rio_setup_from(info);

	if (setup.fd < 0)
		return 0;
	if (obj->kind != RIO_KIND_LINK || !obj->link->ops->link_attach) {
		GENL_SET_ERR_MSG(info, "only a link on a serial port takes a descriptor");
		return -EOPNOTSUPP;
	}
	return obj->link->ops->link_attach(obj->link, &setup);
}

/* Attaching comes last, because it cannot be undone. */
static int rio_cmd_set(struct genl_info *info, struct rio_object *obj)
{
	struct nlattr *spare = NULL;
	int err;

	swap(obj->userdata, spare);
	err = rio_object_set_userdata(obj, info->attrs[RIO_A_USERDATA]) ?:
									  rio_cmd_attach(info, obj);
	if (err || !obj->userdata)
		swap(obj->userdata, spare);
	kfree(spare);
	return err;
}

static int rio_cmd_del(struct rio_object *obj)
{
	struct rio_node *node = rio_node_of(obj);

	if (!node) {
		rio_link_delete(obj->link);
		return 0;
	}
	rio_node_close(node);
	rio_node_drain(node, jiffies + RIO_DRAIN_TIME);
	rio_node_delete(node);
	return 0;
}

static int rio_put_names(struct sk_buff *skb, const struct rio_object *obj)
{
	return nla_put_string(skb, RIO_A_NAME, obj->name) ||
	       nla_put_u32(skb, RIO_A_KIND, obj->kind) ||
	       nla_put_string(skb, RIO_A_LINK, obj->link->obj.name);
}

static int rio_put_kept(struct sk_buff *skb, const struct nlattr *attr)
{
	return attr && nla_put(skb, attr->nla_type, nla_len(attr), nla_data(attr));
}

static int rio_put_settings(struct sk_buff *skb, struct rio_object *obj)
{
	const struct rio_node *node = rio_node_of(obj);

	if (nla_put_u32(skb, RIO_A_BUS, obj->link->ops->bus) ||
	    nla_put_u32(skb, RIO_A_ROLE, obj->link->role) || rio_put_kept(skb, obj->config) ||
	    rio_put_kept(skb, obj->userdata))
		return -EMSGSIZE;
	if (!node)
		return nla_put_u32(skb, RIO_A_MODE, obj->map->mode);
	if (node->profile && (nla_put_u32(skb, RIO_A_PROFILE, node->profile) ||
			      nla_put_u32(skb, RIO_A_VARIANT, node->variant)))
		return -EMSGSIZE;
	return nla_put_u32(skb, RIO_A_FLAGS, node->flags) ?:
		       nla_put_u32(skb, RIO_A_ADDRESS, node->address);
}

static int rio_put_counters(struct sk_buff *skb, const struct rio_object *obj)
{
	const struct rio_bus_ops *ops = obj->link->ops;
	const char *const *names = obj->kind == RIO_KIND_LINK ? ops->link_counters :
								ops->node_counters;
	struct nlattr *all = nla_nest_start(skb, RIO_A_COUNTERS), *one;
	size_t i;

	if (!all)
		return -EMSGSIZE;
	for (i = 0; names && i < RIO_COUNTERS_MAX && names[i]; i++) {
		one = nla_nest_start(skb, RIO_A_COUNTER);
		if (!one || nla_put_string(skb, RIO_COUNTER_A_NAME, names[i]) ||
		    nla_put_u64_64bit(skb, RIO_COUNTER_A_VALUE, obj->counters[i],
				      RIO_COUNTER_A_PAD))
			return -EMSGSIZE;
		nla_nest_end(skb, one);
	}
	nla_nest_end(skb, all);
	return 0;
}

static int rio_put_timing(struct sk_buff *skb, const struct rio_object *obj)
{
	struct rio_timing timing;

	if (obj->kind != RIO_KIND_LINK)
		return 0;
	rio_timing_get(obj->link, &timing);
	return nla_put(skb, RIO_A_TIMING, sizeof(timing), &timing);
}

/* @header is from genlmsg_put(); the message is finished or cancelled. */
static int rio_put_object(struct sk_buff *skb, void *header, struct rio_object *obj)
{
	struct rio_status status;
	bool full;

	if (!header)
		return -EMSGSIZE;
	spin_lock_bh(&obj->link->lock);
	rio_status_get(obj, &status);
	full = rio_put_names(skb, obj) || rio_put_settings(skb, obj) ||
	       nla_put(skb, RIO_A_STATUS, sizeof(status), &status) || rio_put_counters(skb, obj) ||
	       rio_put_timing(skb, obj);
	spin_unlock_bh(&obj->link->lock);
	if (full) {
		genlmsg_cancel(skb, header);
		return -EMSGSIZE;
	}
	genlmsg_end(skb, header);
	return 0;
}

static int rio_cmd_get(struct genl_info *info, struct rio_object *obj)
{
	struct sk_buff *skb = genlmsg_new(RIO_OBJECT_SIZE, GFP_KERNEL);
	int err;

	if (!skb)
		return -ENOMEM;
	err = rio_put_object(skb, genlmsg_put_reply(skb, info, &rio_family, 0, RIO_CMD_GET), obj);
	if (!err)
		return genlmsg_reply(skb, info);
	nlmsg_free(skb);
	return err;
}

static int rio_cmd_named(struct genl_info *info)
{
	u8 cmd = info->genlhdr->cmd;
	struct rio_object *obj;
	int err;

	err = rio_attrs_check(info, RIO_ATTR(NAME),
			      cmd == RIO_CMD_SET ? RIO_ATTR(FD) | RIO_ATTR(USERDATA) : 0);
	if (err)
		return err;
	obj = rio_lookup(info, RIO_A_NAME);
	if (!obj)
		return -ENODEV;
	if (cmd == RIO_CMD_GET)
		return rio_cmd_get(info, obj);
	return cmd == RIO_CMD_SET ? rio_cmd_set(info, obj) : rio_cmd_del(obj);
}

static int rio_doit(struct sk_buff *skb, struct genl_info *info)
{
	int err;

	mutex_lock(&rio_config_lock);
	err = info->genlhdr->cmd == RIO_CMD_NEW ? rio_cmd_new(info) : rio_cmd_named(info);
	mutex_unlock(&rio_config_lock);
	return err;
}

static int rio_doit_turn(struct sk_buff *skb, struct genl_info *info)
{
	int err = rio_attrs_check(info, 0, 0);

	if (err)
		return err;
	return info->genlhdr->cmd == RIO_CMD_LOCK ? rio_turn_take(info) : rio_turn_end(info);
}

static int rio_dump_start(struct netlink_callback *cb)
{
	/* One that was ignored now could never become a filter. */
	if (nlmsg_attrlen(cb->nlh, GENL_HDRLEN) > 0) {
		NL_SET_ERR_MSG(cb->extack, "a dump takes no attributes");
		return -EINVAL;
	}
	cb->min_dump_alloc = RIO_OBJECT_SIZE;
	return 0;
}

static int rio_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct rio_object *obj;
	long position = 0;
	void *header;

	mutex_lock(&rio_config_lock);
	cb->seq = rio_generation;
	list_for_each_entry(obj, &rio_objects, all) {
		if (position++ < cb->args[0] || !rio_visible(obj, sock_net(skb->sk)))
			continue;
		header = genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
				     &rio_family, NLM_F_MULTI, RIO_CMD_GET);
		if (rio_put_object(skb, header, obj))
			break;
		genl_dump_check_consistent(cb, header);
		cb->args[0] = position;
	}
	mutex_unlock(&rio_config_lock);
	return skb->len;
}

void rio_netlink_notify(const struct rio_object *obj, const struct rio_event_info *event)
{
	struct sk_buff *skb;
	void *header;

	if (!genl_has_listeners(&rio_family, &init_net, 0))
		return;
	skb = genlmsg_new(sizeof(*event) + 4 * nla_total_size(RIO_NAME_SIZE), GFP_ATOMIC);
	if (!skb)
		goto lost;
	header = genlmsg_put(skb, 0, 0, &rio_family, 0, RIO_CMD_EVENT);
	if (!header || rio_put_names(skb, obj) || nla_put(skb, RIO_A_EVENT, sizeof(*event), event))
		goto lost;
	genlmsg_end(skb, header);
	genlmsg_multicast(&rio_family, skb, 0, 0, GFP_ATOMIC);
	return;

lost:
	nlmsg_free(skb);
	genl_set_err(&rio_family, &init_net, 0, 0, -ENOBUFS);
}

static const struct genl_ops rio_commands[] = {
	{ .cmd = RIO_CMD_NEW, .doit = rio_doit, .flags = GENL_ADMIN_PERM },
	{ .cmd = RIO_CMD_SET, .doit = rio_doit, .flags = GENL_ADMIN_PERM },
	{ .cmd = RIO_CMD_DEL, .doit = rio_doit, .flags = GENL_ADMIN_PERM },
	{ .cmd = RIO_CMD_GET, .doit = rio_doit, .start = rio_dump_start, .dumpit = rio_dump },
	{ .cmd = RIO_CMD_LOCK, .doit = rio_doit_turn, .flags = GENL_ADMIN_PERM },
	{ .cmd = RIO_CMD_UNLOCK, .doit = rio_doit_turn, .flags = GENL_ADMIN_PERM },
};

static const struct genl_multicast_group rio_groups[] = {
	{ .name = RIO_GENL_EVENTS },
};

static struct genl_family rio_family __ro_after_init = {
	.name = RIO_GENL_NAME,
	.version = RIO_GENL_VERSION,
	.maxattr = RIO_A_MAX,
	.policy = rio_policy,
	.netnsok = true,
	.parallel_ops = true,
	.module = THIS_MODULE,
	.ops = rio_commands,
	.n_ops = ARRAY_SIZE(rio_commands),
	.mcgrps = rio_groups,
	.n_mcgrps = ARRAY_SIZE(rio_groups),
};

int rio_netlink_init(void)
{
	int err = rio_turn_init();

	if (err)
		return err;
	err = genl_register_family(&rio_family);
	if (err)
		rio_turn_exit();
	return err;
}

void rio_netlink_exit(void)
{
	genl_unregister_family(&rio_family);
	rio_turn_exit();
}
