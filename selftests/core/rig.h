/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A node on a served bus, with the test as the bus. It uses the C library and the
 * uapi headers alone, so it checks the ABI itself and builds for 32 bits too.
 */
#ifndef RIG_H
#define RIG_H

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/genetlink.h>

#include <rio/netlink.h>
#include <rio/rio.h>
#include <rio/served.h>

#define RIG_SIZE 8

struct packet {
	struct nlmsghdr header;
	struct genlmsghdr genl;
	char attrs[32768];
};

struct image {
	struct rio_image_io io;
	uint8_t data[2 * RIG_SIZE];
};

/* The extended ACK message of the last refusal. */
static char rig_why[256];

/* 0, or the errno. */
static inline int call(int fd, unsigned long cmd, void *arg)
{
	return ioctl(fd, cmd, arg) ? errno : 0;
}

static inline int call_u32(int fd, unsigned long cmd, uint32_t value)
{
	return call(fd, cmd, &value);
}

static inline void packet_start(struct packet *p, int family, int cmd)
{
	memset(p, 0, sizeof(*p));
	p->header.nlmsg_len = NLMSG_LENGTH(GENL_HDRLEN);
	p->header.nlmsg_type = family;
	p->header.nlmsg_flags = NLM_F_REQUEST;
	p->genl.cmd = cmd;
}

static inline void packet_put(struct packet *p, int type, const void *data, size_t size)
{
	struct nlattr attr = { NLA_HDRLEN + size, type };
	char *end = (char *)p + p->header.nlmsg_len;

	memcpy(end, &attr, sizeof(attr));
	memcpy(end + NLA_HDRLEN, data, size);
	p->header.nlmsg_len += NLA_ALIGN(attr.nla_len);
}

static inline void packet_u32(struct packet *p, int type, uint32_t value)
{
	packet_put(p, type, &value, sizeof(value));
}

static inline void packet_string(struct packet *p, int type, const char *text)
{
	packet_put(p, type, text, strlen(text) + 1);
}

static inline const void *attr_find(const void *start, const void *end, int type)
{
	const struct nlattr *attr = start;

	for (; (const void *)attr < end; attr = (const void *)attr + NLA_ALIGN(attr->nla_len))
		if ((attr->nla_type & NLA_TYPE_MASK) == type)
			return attr + 1;
	return NULL;
}

static inline const void *packet_find(const struct packet *p, int type)
{
	return attr_find(p->attrs, (const char *)p + p->header.nlmsg_len, type);
}

/* Replaces the request with its reply, and returns 0 or the errno. */
static inline int packet_talk(struct packet *p)
{
	int one = 1, sock = socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC);
	const struct nlmsgerr *ack = NLMSG_DATA(&p->header);
	const char *why;

	setsockopt(sock, SOL_NETLINK, NETLINK_EXT_ACK, &one, sizeof(one));
	setsockopt(sock, SOL_NETLINK, NETLINK_CAP_ACK, &one, sizeof(one));
	p->header.nlmsg_flags |= NLM_F_ACK;
	if (send(sock, p, p->header.nlmsg_len, 0) < 0 || recv(sock, p, sizeof(*p), 0) < 0)
		return errno;
	close(sock);
	if (p->header.nlmsg_type != NLMSG_ERROR)
		return 0;
	why = attr_find(ack + 1, (char *)p + p->header.nlmsg_len, NLMSGERR_ATTR_MSG);
	snprintf(rig_why, sizeof(rig_why), "%s", why ?: "");
	return -ack->error;
}

static inline void family_get(struct packet *p)
{
	packet_start(p, GENL_ID_CTRL, CTRL_CMD_GETFAMILY);
	packet_string(p, CTRL_ATTR_FAMILY_NAME, RIO_GENL_NAME);
	packet_talk(p);
}

static inline void packet_named(struct packet *p, int cmd, const char *name)
{
	family_get(p);
	packet_start(p, *(const uint16_t *)packet_find(p, CTRL_ATTR_FAMILY_ID), cmd);
	packet_string(p, RIO_A_NAME, name);
}

static inline void packet_link(struct packet *p, const char *name, uint32_t bus, uint32_t role)
{
	packet_named(p, RIO_CMD_NEW, name);
	packet_u32(p, RIO_A_KIND, RIO_KIND_LINK);
	packet_u32(p, RIO_A_BUS, bus);
	packet_u32(p, RIO_A_ROLE, role);
}

static inline void packet_node(struct packet *p, const char *name, const char *link, uint32_t kind)
{
	const struct {
		struct nlattr attr;
		uint32_t value;
	} config[] = {
		{ { 8, RIO_SERVED_NODE_A_INPUTS }, RIG_SIZE },
		{ { 8, RIO_SERVED_NODE_A_OUTPUTS }, RIG_SIZE },
	};

	packet_named(p, RIO_CMD_NEW, name);
	packet_u32(p, RIO_A_KIND, kind);
	packet_string(p, RIO_A_LINK, link);
	packet_put(p, RIO_A_CONFIG | NLA_F_NESTED, config, sizeof(config));
}

static inline int rig_delete(const char *name)
{
	struct packet p;

	packet_named(&p, RIO_CMD_DEL, name);
	return packet_talk(&p);
}

/* The new descriptor, or a negative errno. */
static inline int rig_hold(int fd, unsigned long cmd, uint32_t watchdog_ms)
{
	struct rio_claim_request request = { .label = "rig", .watchdog_ms = watchdog_ms };

	return ioctl(fd, cmd, &request) ? -errno : request.fd;
}

static inline int rig_set_state(int server, uint32_t state, uint32_t mode)
{
	struct rio_status status = { .state = state, .mode = mode };

	return call(server, RIO_SET_STATUS, &status);
}

static inline struct rio_status rig_status(int fd)
{
	struct rio_status status = { .state = -1 };

	ioctl(fd, RIO_GET_STATUS, &status);
	return status;
}

static inline int image_write(int fd, uint32_t id, uint64_t value, uint32_t flags)
{
	struct image image = { .io = { .id = id, .flags = flags, .size = RIG_SIZE } };

	for (int i = 0; i < RIG_SIZE; i++)
		image.data[i] = value >> 8 * i;
	return call(fd, RIO_WRITE_IMAGE, &image);
}

static inline uint64_t image_value(const struct image *image)
{
	uint64_t value = 0;

	for (int i = 0; i < RIG_SIZE; i++)
		value |= (uint64_t)image->data[i] << 8 * i;
	return value;
}

#define NO_IMAGE UINT64_MAX

static inline uint64_t image_read(int fd, uint32_t id)
{
	struct image image = { .io = { .id = id, .size = RIG_SIZE } };

	return call(fd, RIO_READ_IMAGE, &image) ? NO_IMAGE : image_value(&image);
}

static inline uint64_t image_next(int fd, struct rio_image_io *io)
{
	struct image image = { .io.size = RIG_SIZE };

	if (call(fd, RIO_NEXT_IMAGE, &image))
		return NO_IMAGE;
	if (io)
		*io = image.io;
	return image_value(&image);
}

static inline void image_drain(int fd)
{
	while (image_next(fd, NULL) != NO_IMAGE)
		;
}

static inline int ready(int fd, short events, int timeout_ms)
{
	struct pollfd poller = { fd, events };

	return poll(&poller, 1, timeout_ms) > 0 ? poller.revents : 0;
}

/* The link "net" and its node "unit", online and in run. */
struct rig {
	int link, node, server;
};

static inline int rig_create(struct rig *rig, uint32_t role, uint32_t profile, uint32_t flags)
{
	struct packet p;

	packet_link(&p, "net", RIO_BUS_ENIP, role);
	if (packet_talk(&p))
		return -1;
	packet_node(&p, "unit", "net", profile ? RIO_KIND_DRIVE : RIO_KIND_RACK);
	packet_u32(&p, RIO_A_FLAGS, flags);
	if (profile)
		packet_u32(&p, RIO_A_PROFILE, profile);
	if (packet_talk(&p))
		return -1;

	rig->link = open("/dev/rio/net", O_RDWR);
	rig->node = open("/dev/rio/unit", O_RDWR);
	rig->server = rig_hold(rig->node, RIO_SERVE, 0);
	if (role == RIO_ROLE_SCANNER && call_u32(rig->link, RIO_SET_MODE, RIO_MODE_RUN))
		return -1;
	if (rig_set_state(rig->server, RIO_STATE_ONLINE,
			  role == RIO_ROLE_ADAPTER ? RIO_MODE_RUN : 0))
		return -1;
	image_drain(rig->server);
	return 0;
}

static inline void rig_destroy(struct rig *rig)
{
	close(rig->server);
	close(rig->node);
	close(rig->link);
	rig_delete("net");
}

#endif
