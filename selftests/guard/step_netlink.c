// SPDX-License-Identifier: GPL-2.0
/* Random netlink commands. A new device is a damaged copy of one that exists. */
#include "chance.h"
#include "core/rig.h"
#include "plant.h"

#define SETTING_TYPES 30

static struct packet model, request;
/* The far sides of the ports that links were given; closing one hangs its link up. */
static int cables[4];

static const char *stray_name(void)
{
	const char *name;

	do
		name = chance_name();
	while (*name != 'x');
	return name;
}

static int send_packet(const char *what, struct packet *p)
{
	errno = packet_talk(p);
	if (chance_judge(what, errno ? -1 : 0))
		return -1;
	chance_inspect(what, p, p->header.nlmsg_len);
	return 0;
}

static bool fetch_model(void)
{
	packet_named(&model, RIO_CMD_GET, chance_name());
	return !send_packet("RIO_CMD_GET", &model);
}

static uint32_t model_u32(int type)
{
	const uint32_t *value = packet_find(&model, type);

	return value ? *value : 0;
}

static void copy_u32(int type)
{
	if (chance_in(30))
		packet_u32(&request, type, chance_number());
	else if (packet_find(&model, type) && !chance_in(60))
		packet_u32(&request, type, model_u32(type));
}

/* Of two settings of one type, the later counts. */
static void copy_config(bool is_node)
{
	const struct nlattr *old = packet_find(&model, RIO_A_CONFIG);
	struct nlattr *nest = (void *)&request + request.header.nlmsg_len;
	uint8_t bytes[64] = {};

	packet_put(&request, RIO_A_CONFIG | NLA_F_NESTED, old ?: (void *)bytes,
		   old ? old[-1].nla_len - NLA_HDRLEN : 0);
	/* Every bus has a node's address first. */
	if (is_node)
		packet_u32(&request, 1, chance_below(64));
	for (int left = chance_below(3); left; left--) {
		int type = chance_below(chance_in(2) ? 10 : SETTING_TYPES);

		chance_damage(bytes, 16);
		if (chance_in(4))
			packet_put(&request, type, bytes, chance_in(2) ? 0 : chance_below(33));
		else
			packet_u32(&request, type, chance_number());
	}
	nest->nla_len = (void *)&request + request.header.nlmsg_len - (void *)nest;
	if (chance_in(8))
		chance_damage(nest + 1, nest->nla_len - NLA_HDRLEN);
}

/* Returns the port, for the caller to close. */
static int put_port(void)
{
	int *cable = &PICK(cables), port;

	if (*cable > 0)
		close(*cable);
	port = plant_new_port(cable);
	packet_u32(&request, RIO_A_FD, chance_in(8) ? *cable : port);
	return port;
}

static void add(void)
{
	uint32_t kind, bus;
	int port = -1;

	if (!fetch_model())
		return;
	kind = model_u32(RIO_A_KIND);
	bus = model_u32(RIO_A_BUS);
	packet_named(&request, RIO_CMD_NEW, stray_name());
	copy_u32(RIO_A_KIND);
	if (kind == RIO_KIND_LINK) {
		copy_u32(RIO_A_BUS);
		copy_u32(RIO_A_ROLE);
		copy_u32(RIO_A_MODE);
		if (bus == RIO_BUS_REMOTEIO || bus == RIO_BUS_DF1)
			port = put_port();
	} else {
		packet_string(&request, RIO_A_LINK,
			      chance_in(4) ? chance_name() : packet_find(&model, RIO_A_LINK));
		copy_u32(RIO_A_PROFILE);
		copy_u32(RIO_A_VARIANT);
		copy_u32(RIO_A_FLAGS);
	}
	copy_config(kind != RIO_KIND_LINK);
	send_packet(kind == RIO_KIND_LINK ? "RIO_CMD_NEW, a link" : "RIO_CMD_NEW, a node",
		    &request);
	close(port);
}

/* The tools read the user data back, so this tries them too. */
static void set(void)
{
	const struct nlattr *old;
	int port = -1;

	if (!fetch_model())
		return;
	packet_named(&request, RIO_CMD_SET, packet_find(&model, RIO_A_NAME));
	old = packet_find(&model, RIO_A_USERDATA);
	if (old && chance_in(2)) {
		chance_damage((void *)old, old[-1].nla_len - NLA_HDRLEN);
		packet_put(&request, RIO_A_USERDATA, old, old[-1].nla_len - NLA_HDRLEN);
	} else {
		port = put_port();
	}
	send_packet("RIO_CMD_SET", &request);
	close(port);
}

static void drop(void)
{
	packet_named(&request, RIO_CMD_DEL, chance_in(25) ? chance_name() : stray_name());
	send_packet("RIO_CMD_DEL", &request);
}

/* Any command, perhaps as a dump whose reader goes away. */
static void babble(void)
{
	packet_named(&request, chance_below(RIO_CMD_UNLOCK + 2), stray_name());
	if (chance_in(2))
		request.header.nlmsg_len = NLMSG_LENGTH(GENL_HDRLEN);
	for (int left = chance_below(3); left; left--)
		packet_u32(&request, chance_below(RIO_A_MAX + 2), chance_number());
	chance_damage(request.attrs, request.header.nlmsg_len - NLMSG_LENGTH(GENL_HDRLEN));
	if (chance_in(3))
		request.header.nlmsg_flags |= NLM_F_DUMP;
	send_packet("any netlink command", &request);
}

void step_netlink(void)
{
	static void (*const steps[])(void) = { add, add, add, add, set, drop, drop, drop, babble };

	PICK(steps)();
}
