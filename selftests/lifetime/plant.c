// SPDX-License-Identifier: GPL-2.0
#include <net/if.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <termios.h>
#include <time.h>

#include <linux/rtnetlink.h>
#include <linux/tty.h>

#include <librio.h>
#include <rio/devicenet.h>
#include <rio/df1.h>
#include <rio/remoteio.h>
#include <rio/tty.h>

#include "plant.h"

#define SETTINGS_MAX 4
#define CALL_TIMEOUT_MS (10 * PATIENCE_S * 1000)

/* A u32, unless it has a @size: then that many zeros. */
struct setting {
	uint16_t type;
	uint32_t value;
	uint16_t size;
};

const char *const bus_names[BUSES] = { "Remote I/O", "DeviceNet", "DF1", "EtherNet/IP" };

static const struct {
	uint32_t id, profile;
	struct setting settings[PARTS][SETTINGS_MAX];
	struct rio_message message;
} buses[BUSES] = {
	[REMOTEIO] = {
		RIO_BUS_REMOTEIO, RIO_PROFILE_POWERFLEX,
		{
			[FAR_LINK] = { { RIO_REMOTEIO_LINK_A_BAUD, 230400 },
				       { RIO_REMOTEIO_LINK_A_SILENCE_US, 10000000 } },
			[FAR_NODE] = { { RIO_REMOTEIO_NODE_A_ADDRESS, 0 },
				       { RIO_REMOTEIO_NODE_A_QUARTERS, 2 },
				       { RIO_REMOTEIO_NODE_A_BLOCKS, .size = 1 } },
			[NEAR_LINK] = { { RIO_REMOTEIO_LINK_A_BAUD, 230400 },
					{ RIO_REMOTEIO_LINK_A_TIMEOUT_US, 300000 },
					{ RIO_REMOTEIO_LINK_A_INTERSCAN_US, 30000 } },
			[NEAR_NODE] = { { RIO_REMOTEIO_NODE_A_ADDRESS, 0 },
					{ RIO_REMOTEIO_NODE_A_QUARTERS, 2 } },
		},
		{ .type = RIO_MESSAGE_BLOCK_READ, .address.block.words = ANSWER_SIZE / 2 },
	},
	[DEVICENET] = {
		RIO_BUS_DEVICENET, RIO_PROFILE_ULTRA100,
		{
			[FAR_NODE] = { { RIO_DNET_NODE_A_ADDRESS, DEVICE_MAC },
				       { RIO_DNET_NODE_A_INPUTS, RIG_SIZE },
				       { RIO_DNET_NODE_A_OUTPUTS, RIG_SIZE },
				       { RIO_DNET_NODE_A_QUICK_CONNECT, 1 } },
			[NEAR_LINK] = { { RIO_DNET_LINK_A_ADDRESS, SCANNER_MAC },
					{ RIO_DNET_LINK_A_TIMEOUT_US, 300000 },
					{ RIO_DNET_LINK_A_INTERSCAN_US, 30000 } },
			[NEAR_NODE] = { { RIO_DNET_NODE_A_ADDRESS, DEVICE_MAC },
					{ RIO_DNET_NODE_A_INPUTS, RIG_SIZE },
					{ RIO_DNET_NODE_A_OUTPUTS, RIG_SIZE },
					{ RIO_DNET_NODE_A_EPR_MS, 500 } },
		},
		{ .type = RIO_MESSAGE_CIP,
		  .address.cip = { 0x64, 1, 1, 0x0e, 0, RIO_CIP_F_ATTRIBUTE } },
	},
	[DF1] = {
		RIO_BUS_DF1, 0,
		{
			[FAR_LINK] = { { RIO_DF1_LINK_A_ADDRESS, 1 },
				       { RIO_DF1_LINK_A_TIMEOUT_US, RIO_DF1_TIME_MAX_US } },
			[NEAR_LINK] = { { RIO_DF1_LINK_A_TIMEOUT_US, RIO_DF1_TIME_MAX_US } },
		},
		{ .type = RIO_MESSAGE_PCCC,
		  .address.pccc = { .station = 1, .command = 6 }, .size = 1 },
	},
	[ENIP] = {
		RIO_BUS_ENIP, RIO_PROFILE_ABB,
		{
			[NEAR_NODE] = { { RIO_SERVED_NODE_A_INPUTS, RIG_SIZE },
					{ RIO_SERVED_NODE_A_OUTPUTS, RIG_SIZE } },
		},
		{ .type = RIO_MESSAGE_CIP,
		  .address.cip = { 0x64, 1, 1, 0x0e, 0, RIO_CIP_F_ATTRIBUTE } },
	},
};

char context[128];

void give_up(const char *fmt, ...)
{
	int error = errno;
	va_list args;

	printf("# %s: ", context);
	va_start(args, fmt);
	vprintf(fmt, args);
	va_end(args);
	printf(" (errno %d; last refusal: %s)\n", error, rig_why);
	fflush(stdout);
	_exit(1);
}

time_t seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec;
}

long read_number(const char *path)
{
	int fd = open(path, O_RDONLY);
	char text[32] = {};
	ssize_t size = read(fd, text, sizeof(text) - 1);

	close(fd);
	return size > 0 ? atol(text) : -1;
}

int set_discipline(int port, bool ours)
{
	int number = ours ? read_number(RIO_TTY_DISCIPLINE_PATH) : N_TTY;

	return call(port, TIOCSETD, &number);
}

int plant_interface(const struct plant *plant, int type, unsigned int flags, int namespace)
{
	struct ifinfomsg info = { .ifi_flags = flags, .ifi_change = IFF_UP };
	int sock = socket(AF_NETLINK, SOCK_RAW, NETLINK_ROUTE);
	struct {
		struct nlattr attr;
		char text[8];
	} kind = { { sizeof(kind), IFLA_INFO_KIND }, "vcan" };
	struct packet p;

	packet_start(&p, type, 0);
	p.header.nlmsg_len = NLMSG_LENGTH(sizeof(info));
	p.header.nlmsg_flags |= NLM_F_ACK | (type == RTM_NEWLINK ? NLM_F_CREATE | NLM_F_EXCL : 0);
	memcpy((char *)&p + NLMSG_HDRLEN, &info, sizeof(info));
	packet_string(&p, IFLA_IFNAME, plant->interface);
	if (type == RTM_NEWLINK)
		packet_put(&p, IFLA_LINKINFO, &kind, sizeof(kind));
	if (namespace >= 0)
		packet_u32(&p, IFLA_NET_NS_FD, namespace);
	MUST(send(sock, &p, p.header.nlmsg_len, 0) > 0 && recv(sock, &p, sizeof(p), 0) > 0);
	close(sock);
	return -((struct nlmsgerr *)NLMSG_DATA(&p.header))->error;
}

static void open_pty(struct plant *plant)
{
	struct termios termios;

	plant->far_port = posix_openpt(O_RDWR | O_NOCTTY);
	MUST(!unlockpt(plant->far_port) && !tcgetattr(plant->far_port, &termios));
	cfmakeraw(&termios);
	MUST(!tcsetattr(plant->far_port, TCSANOW, &termios));
	plant->near_port = ioctl(plant->far_port, TIOCGPTPEER, O_RDWR | O_NOCTTY);
	MUST(plant->near_port >= 0);
}

void plant_wire(struct plant *plant, enum bus_index bus, bool drive, unsigned int number)
{
	static const char *const stems[PARTS] = { "field", "device", "scanner", "node" };

	*plant = (struct plant){ bus, drive && bus != DF1, .near_port = -1, .far_port = -1 };
	for (int part = 0; part < PARTS; part++)
		snprintf(plant->names[part], RIO_NAME_SIZE, "%s%u", stems[part], number);
	plant->near = plant->names[bus == DF1 ? NEAR_LINK : NEAR_NODE];
	plant->far = plant->names[bus == DF1 ? FAR_LINK : bus == ENIP ? NEAR_NODE : FAR_NODE];
	if (ON(bus) & SERIAL)
		open_pty(plant);
	if (bus == DEVICENET) {
		snprintf(plant->interface, sizeof(plant->interface), "vcan%u", number);
		MUST(!plant_interface(plant, RTM_NEWLINK, IFF_UP, -1));
		plant->ifindex = if_nametoindex(plant->interface);
	}
}

static bool is_link(enum part part)
{
	return part == NEAR_LINK || part == FAR_LINK;
}

bool plant_has(const struct plant *plant, enum part part)
{
	return plant->bus == DF1 ? is_link(part) : plant->bus != ENIP || part >= NEAR_LINK;
}

static void put_settings(const struct plant *plant, enum part part, struct packet *p)
{
	const struct setting *settings = buses[plant->bus].settings[part];
	struct nlattr *nest = (void *)p + p->header.nlmsg_len;

	packet_put(p, RIO_A_CONFIG | NLA_F_NESTED, "", 0);
	for (int i = 0; i < SETTINGS_MAX && settings[i].type; i++)
		packet_put(p, settings[i].type, &settings[i].value,
			   settings[i].size ?: sizeof(settings[i].value));
	if (plant->bus == DEVICENET && is_link(part))
		packet_string(p, RIO_DNET_LINK_A_DEVICE, plant->interface);
	nest->nla_len = (void *)p + p->header.nlmsg_len - (void *)nest;
}

void plant_describe(struct plant *plant, enum part part, struct packet *p)
{
	int port = part == NEAR_LINK ? plant->near_port : plant->far_port;
	bool drive = plant->drive && part == NEAR_NODE;

	packet_named(p, RIO_CMD_NEW, plant->names[part]);
	packet_string(p, RIO_A_USERDATA, "notes");
	put_settings(plant, part, p);
	if (!is_link(part)) {
		packet_u32(p, RIO_A_KIND, drive ? RIO_KIND_DRIVE : RIO_KIND_RACK);
		packet_string(p, RIO_A_LINK, plant->names[part - 1]);
		if (drive)
			packet_u32(p, RIO_A_PROFILE, buses[plant->bus].profile);
		return;
	}
	packet_u32(p, RIO_A_KIND, RIO_KIND_LINK);
	packet_u32(p, RIO_A_BUS, buses[plant->bus].id);
	packet_u32(p, RIO_A_ROLE, part == NEAR_LINK ? RIO_ROLE_SCANNER : RIO_ROLE_ADAPTER);
	if (part == NEAR_LINK)
		packet_u32(p, RIO_A_MODE, RIO_MODE_RUN);
	if (port >= 0) {
		MUST(!set_discipline(port, true));
		packet_u32(p, RIO_A_FD, port);
	}
}

int plant_add(struct plant *plant, enum part part)
{
	struct packet p;

	plant_describe(plant, part, &p);
	return packet_talk(&p);
}

int plant_delete(const struct plant *plant, enum part part)
{
	return rig_delete(plant->names[part]);
}

void plant_build(struct plant *plant)
{
	for (int part = 0; part < PARTS; part++)
		MUST(!plant_has(plant, part) || !plant_add(plant, part));
}

void plant_destroy(struct plant *plant)
{
	plant_delete(plant, NEAR_LINK);
	plant_delete(plant, FAR_LINK);
	if (plant->server)
		pthread_join(plant->server, NULL);
	if (plant->ifindex)
		plant_interface(plant, RTM_DELLINK, 0, -1);
	close(plant->near_port);
	close(plant->far_port);
}

struct rio_message plant_message(const struct plant *plant)
{
	struct rio_message message = buses[plant->bus].message;

	message.timeout_ms = CALL_TIMEOUT_MS;
	return message;
}

int plant_stand_behind(const struct plant *plant)
{
	int fd = rio_open(plant->far, O_RDWR);
	int backend = rig_hold(fd, plant->bus == ENIP ? RIO_SERVE : RIO_CLAIM, 0);

	MUST(backend >= 0);
	close(fd);
	if (plant->bus == ENIP)
		MUST(!rig_set_state(backend, RIO_STATE_ONLINE, 0));
	return backend;
}

static void *serve(void *argument)
{
	const struct plant *plant = argument;
	uint32_t ignored = plant->ignored | (plant->bus == DF1 ? RIO_WATCH_IMAGE : 0);
	int backend = plant->backend;
	struct rio_message message;
	uint64_t value;

	rio_set_watch(backend, (RIO_WATCH_IMAGE | RIO_WATCH_REQUEST) & ~ignored);
	while (!(ready(backend, POLLIN, -1) & POLLHUP)) {
		value = ignored & RIO_WATCH_IMAGE ? NO_IMAGE : image_next(backend, NULL);
		if (value != NO_IMAGE)
			image_write(backend, RIO_IMAGE_INPUTS, value, RIO_IMAGE_F_LEVEL);
		if (rio_message_take(backend, &message) || ignored & RIO_WATCH_REQUEST)
			continue;
		message.size = ANSWER_SIZE;
		memcpy(message.data, ANSWER, ANSWER_SIZE);
		rio_message_reply(backend, &message);
	}
	close(backend);
	return NULL;
}

void plant_serve(struct plant *plant)
{
	plant->backend = plant_stand_behind(plant);
	MUST(!pthread_create(&plant->server, NULL, serve, plant));
}

void await_online(int fd)
{
	struct rio_event_info event;

	while (rig_status(fd).state != RIO_STATE_ONLINE) {
		MUST(ready(fd, POLLPRI, PATIENCE_S * 1000) == POLLPRI);
		rio_get_event(fd, 0, &event);
	}
}

/* Each one's images are an area of their own. */
int objects_in_memory(void)
{
	FILE *areas = fopen("/proc/vmallocinfo", "r");
	char line[256];
	int count = 0;

	MUST(areas);
	while (fgets(line, sizeof(line), areas))
		count += strstr(line, " [rio] ") && strstr(line, " user");
	fclose(areas);
	return count;
}

static void expect_no_leak(void)
{
	EVENTUALLY(read_number("/sys/module/rio/refcnt") == 0);
	EVENTUALLY(objects_in_memory() == 0);
}

bool passes(void (*test)(const void *row), const void *row)
{
	int status;
	pid_t pid;

	fflush(stdout);
	pid = fork();
	if (!pid) {
		test(row);
		expect_no_leak();
		exit(0);
	}
	if (waitpid(pid, &status, 0) == pid && !status)
		return true;
	/* What a failure left would count against the next. Only a link's name will do here. */
	status = system("cd /dev/rio && for n in *; do rioctl link del $n; done >/dev/null 2>&1");
	return false;
}
