// SPDX-License-Identifier: GPL-2.0
// rio-test: timeout=900
/* Each allocation and user copy of each call fails in turn. A call that fails changes nothing. */
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include <kselftest.h>
#include <librio.h>
#include <rio/devicenet.h>
#include <rio/df1.h>
#include <rio/remoteio.h>
#include <rio/tty.h>

#include "fault.h"

#define LISTENER_MAC 20
#define CLIENT_MAC 21

/* How much of the plant is there before the calls. */
enum stage {
	WIRED,
	BUILT,
	RUNNING,
	RUNNING_DRIVE,
};

static struct plant plant;
static int near_fd, link_fd;

/* Netlink */

/* Everything happens in send(). ENOBUFS: the answer was lost, so it may have been done. */
static int faulty_talk(struct packet *p)
{
	int err, sock = socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC);
	const struct nlmsgerr *ack = NLMSG_DATA(&p->header);

	p->header.nlmsg_flags |= NLM_F_ACK;
	MUST(!connect(sock, &(struct sockaddr){ AF_NETLINK }, sizeof(struct sockaddr)));
	fault_arm();
	err = ERROR_OF(send(sock, p, p->header.nlmsg_len, 0)) ?:
		      ERROR_OF(recv(sock, p, sizeof(*p), MSG_DONTWAIT));
	if (!err && p->header.nlmsg_type == NLMSG_ERROR)
		err = -ack->error;
	else if (!err && p->header.nlmsg_type == NLMSG_DONE)
		err = -*(const int *)ack;
	err = fault_judge(err);
	close(sock);
	return err;
}

/* It is either wholly there or wholly absent. */
static bool exists(enum part part)
{
	int fd = rio_open(plant.names[part], O_RDONLY);
	char stray[64];
	struct packet p;

	packet_named(&p, RIO_CMD_GET, plant.names[part]);
	MUST(packet_talk(&p) == (fd < 0 ? ENODEV : 0));
	MUST(fd >= 0 || fd == -ENOENT);
	close(fd);
	snprintf(stray, sizeof(stray), "/dev/%s", plant.names[part]);
	MUST(access(stray, F_OK));
	return fd >= 0;
}

static void add_part(enum part part)
{
	int err, before = objects_in_memory();
	struct packet p;

	for_each_fault() {
		plant_describe(&plant, part, &p);
		err = faulty_talk(&p);
		if (exists(part))
			MUST(err != ENOMEM && !plant_delete(&plant, part));
		else
			MUST(err);
	}
	EVENTUALLY(objects_in_memory() == before);
	MUST(!plant_add(&plant, part));
}

/* The far side's link and node take the same steps, but on DeviceNet they make the port. */
static void add_parts(void)
{
	plant.drive = plant.bus != DF1;
	for (int part = 0; part < PARTS; part++) {
		if (!plant_has(&plant, part))
			continue;
		if (part >= NEAR_LINK || (part == FAR_LINK && plant.bus == DEVICENET))
			add_part(part);
		else
			MUST(!plant_add(&plant, part));
	}
	plant_serve(&plant);
	near_fd = rio_open(plant.near, O_RDONLY);
	await_online(near_fd);
}

static void delete_link(void)
{
	struct packet p;

	for_each_fault() {
		packet_named(&p, RIO_CMD_DEL, plant.names[NEAR_LINK]);
		if (!faulty_talk(&p))
			MUST(!exists(NEAR_LINK));
		if (exists(NEAR_LINK))
			continue;
		MUST(!exists(NEAR_NODE));
		MUST(!plant_add(&plant, NEAR_LINK));
		MUST(!plant_has(&plant, NEAR_NODE) || !plant_add(&plant, NEAR_NODE));
	}
}

static void get_and_dump(void)
{
	struct packet p;

	for (int flags = 0; flags <= NLM_F_DUMP; flags += NLM_F_DUMP)
		for_each_fault() {
			packet_named(&p, RIO_CMD_GET, plant.names[NEAR_LINK]);
			p.header.nlmsg_flags |= flags;
			/* A dump takes no attributes. */
			if (flags)
				p.header.nlmsg_len = NLMSG_LENGTH(GENL_HDRLEN);
			if (!faulty_talk(&p))
				MUST(!strcmp(packet_find(&p, RIO_A_NAME), plant.names[NEAR_LINK]));
		}
}

static void give_port_back(void)
{
	int err, number = read_number(RIO_TTY_DISCIPLINE_PATH);
	struct rio_tty_keying keying = {};
	struct packet p;

	for_each_fault() {
		MUST(!set_discipline(plant.near_port, false));
		FAULTY(ioctl(plant.near_port, TIOCSETD, &number));
	}
	for_each_fault()
		FAULTY(ioctl(plant.near_port, RIO_TTY_SET_KEYING, &keying));
	for_each_fault() {
		MUST(!set_discipline(plant.near_port, false));
		MUST(!set_discipline(plant.near_port, true));
		packet_named(&p, RIO_CMD_SET, plant.names[NEAR_LINK]);
		packet_u32(&p, RIO_A_FD, plant.near_port);
		packet_string(&p, RIO_A_USERDATA, "other notes");
		err = faulty_talk(&p);
		if (!err || err == ENOMEM)
			MUST((rig_status(link_fd).state == RIO_STATE_DETACHED) == !!err);
	}
}

/* Devices */

static void open_and_map(void)
{
	char path[64];
	void *map;

	snprintf(path, sizeof(path), RIO_DEVICE_DIR "/%s", plant.near);
	for_each_fault()
		FAULTY_OPEN(open(path, O_RDWR));
	for_each_fault() {
		fault_arm();
		map = mmap(NULL, 4096, PROT_READ, MAP_SHARED, near_fd, 0);
		if (!fault_judge(map == MAP_FAILED ? errno : 0))
			munmap(map, 4096);
	}
}

static void write_outputs(void)
{
	uint64_t value = 0, before;
	int err;

	for (int plain = 0; plain < 2; plain++)
		for_each_fault() {
			struct image image = { .io = { RIO_IMAGE_OUTPUTS, .size = RIG_SIZE } };

			before = image_read(near_fd, RIO_IMAGE_OUTPUTS);
			image.data[RIG_SIZE - 1] = ++value;
			err = FAULTY(plain ? write(near_fd, image.data, RIG_SIZE) :
					     ioctl(near_fd, RIO_WRITE_IMAGE, &image));
			MUST(image_read(near_fd, RIO_IMAGE_OUTPUTS) ==
			     (err ? before : value << 56));
		}
	for_each_fault()
		FAULTY(read(near_fd, &value, sizeof(value)));
}

static void hold_device(void)
{
	unsigned long cmd = plant.bus == ENIP ? RIO_SERVE : RIO_CLAIM;
	int fd = rio_open(plant.far, O_RDWR), spare = dup(fd);
	struct rio_claim_request *request = mmap(NULL, sizeof(*request), PROT_READ | PROT_WRITE,
						 MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	/* If a refusal kept a descriptor or the device, the next try would show it. */
	close(spare);
	request->watchdog_ms = 1000 * PATIENCE_S;
	for_each_fault()
		if (!FAULTY(ioctl(fd, cmd, request)))
			MUST(request->fd == spare && !close(spare));

	/* Storing one word is not among the copies that can be made to fail. */
	MUST(!mprotect(request, sizeof(*request), PROT_READ));
	MUST(call(fd, cmd, request) == EFAULT);
	MUST(rig_hold(fd, cmd, 0) == spare);
	close(spare);
	close(fd);
}

static void capture_link(void)
{
	struct rio_capture_request request = { .records = 1 };
	struct rio_capture_record record;

	/* A link has room for few captures, so one that a refusal kept would show. */
	for_each_fault()
		if (!FAULTY(ioctl(link_fd, RIO_CAPTURE, &request)))
			close(request.fd);
	MUST(!call(link_fd, RIO_CAPTURE, &request));
	for_each_fault() {
		MUST(ready(request.fd, POLLIN, PATIENCE_S * 1000));
		FAULTY(read(request.fd, &record, sizeof(record)));
	}
	close(request.fd);
}

static void expect_answer(const struct rio_message *message)
{
	MUST(!message->error && message->size == ANSWER_SIZE);
	MUST(!memcmp(message->data, ANSWER, ANSWER_SIZE));
}

static void send_messages(void)
{
	struct rio_message message;

	for_each_fault() {
		message = plant_message(&plant);
		if (!FAULTY(ioctl(near_fd, RIO_CALL, &message)))
			expect_answer(&message);
	}
	MUST(!rio_set_watch(near_fd, RIO_WATCH_REPLY));
	for_each_fault() {
		message = plant_message(&plant);
		if (FAULTY(ioctl(near_fd, RIO_SUBMIT, &message)))
			continue;
		MUST(ready(near_fd, POLLIN, PATIENCE_S * 1000));
		MUST(!rio_message_collect(near_fd, &message));
		expect_answer(&message);
	}
	for_each_fault() {
		message = plant_message(&plant);
		MUST(!rio_message_submit(near_fd, &message));
		MUST(ready(near_fd, POLLIN, PATIENCE_S * 1000));
		if (FAULTY(ioctl(near_fd, RIO_COLLECT, &message)))
			MUST(!rio_message_collect(near_fd, &message));
		expect_answer(&message);
	}
	MUST(!ready(near_fd, POLLIN, 1000));
}

static void answer_messages(void)
{
	int err, server = plant_stand_behind(&plant);
	struct rio_message message;

	for (int replying = 0; replying < 2; replying++)
		for_each_fault() {
			message = plant_message(&plant);
			message.timeout_ms = 2000;
			MUST(!rio_message_submit(near_fd, &message));
			err = replying ? ENOMEM : FAULTY(ioctl(server, RIO_TAKE_REQUEST, &message));
			/* As with a datagram, what could not be copied out is lost. */
			if (err == EFAULT) {
				EVENTUALLY(!rio_message_collect(near_fd, &message));
				MUST(message.error == ETIMEDOUT);
				continue;
			}
			MUST(!err || !rio_message_take(server, &message));
			message.size = ANSWER_SIZE;
			memcpy(message.data, ANSWER, ANSWER_SIZE);
			if (!replying || FAULTY(ioctl(server, RIO_REPLY, &message)))
				MUST(!rio_message_reply(server, &message));
			MUST(!rio_message_collect(near_fd, &message));
			expect_answer(&message);
		}
	for_each_fault() {
		struct image image = { .io.size = RIG_SIZE };
		static uint64_t value;

		image_drain(server);
		MUST(!image_write(near_fd, RIO_IMAGE_OUTPUTS, ++value, 0));
		if (!FAULTY(ioctl(server, RIO_NEXT_IMAGE, &image)))
			MUST(image_value(&image) == value);
	}
	close(server);
}

/* Those that can be repeated, and have nothing to undo. */
static void other_ioctls(void)
{
	static const struct {
		unsigned long cmd;
		unsigned int buses;
		bool on_link;
		union argument {
			uint32_t value;
			struct image image;
			struct rio_event_info event;
			struct rio_drive_command command;
			struct rio_drive_param param;
			struct rio_df1_probe probe;
			struct rio_remoteio_discovery discovery;
		} argument;
	} ioctls[] = {
		{ RIO_GET_INFO, ON(ENIP) },
		{ RIO_GET_STATUS, ON(ENIP) },
		{ RIO_GET_PENDING, ON(ENIP) },
		{ RIO_GET_EVENT, ON(ENIP), false, { .event.sequence = 1 } },
		{ RIO_SET_WATCH, ON(ENIP) },
		{ RIO_SET_MODE, ON(ENIP), true, { RIO_MODE_RUN } },
		{ RIO_READ_IMAGE, ON(ENIP), false, { .image.io.size = RIG_SIZE } },
		{ RIO_DRIVE_GET_STATUS, ON(ENIP) },
		{ RIO_DRIVE_COMMAND, ON(ENIP), false, { .command.action = RIO_DRIVE_STOP } },
		{ RIO_DRIVE_GET_PARAM, ON(ENIP), false, { .param.number = 2202 } },
		{ RIO_DRIVE_SET_PARAM, ON(ENIP), false, { .param.number = 2202 } },
		{ RIO_REMOTEIO_GET_INDICATORS, ON(REMOTEIO), true },
		{ RIO_REMOTEIO_DISCOVER, ON(REMOTEIO), true },
		{ RIO_DNET_GET_HEARD, ON(DEVICENET), true },
		{ RIO_DF1_PROBE, ON(DF1), true, { .probe = { 0, RIO_DF1_CRC, 1, 10000 } } },
	};
	union argument argument;
	int fd;

	for (size_t i = 0; i < ARRAY_SIZE(ioctls); i++) {
		if (!(ioctls[i].buses & ON(plant.bus)))
			continue;
		snprintf(context, sizeof(context), "ioctl 0x%02lx", _IOC_NR(ioctls[i].cmd));
		/* The adapter's link only listens, which is quicker than asking. */
		fd = ioctls[i].cmd == RIO_REMOTEIO_DISCOVER ?
			     rio_open(plant.names[FAR_LINK], O_RDWR) :
		     ioctls[i].on_link ? dup(link_fd) :
					 dup(near_fd);
		for_each_fault() {
			argument = ioctls[i].argument;
			FAULTY(ioctl(fd, ioctls[i].cmd, &argument));
		}
		close(fd);
	}
}

/* Sockets */

static int new_socket(int mac)
{
	struct sockaddr_devicenet address = { AF_DEVICENET, mac, 0, plant.ifindex };
	int fd = socket(AF_DEVICENET, SOCK_SEQPACKET, 0);

	MUST(!bind(fd, (struct sockaddr *)&address, sizeof(address)));
	return fd;
}

static void open_sockets(void)
{
	struct sockaddr_devicenet address = { AF_DEVICENET, CLIENT_MAC, 0, plant.ifindex };
	uint32_t timeout = 1000;
	socklen_t size = sizeof(timeout);
	int fd;

	for_each_fault()
		FAULTY_OPEN(socket(AF_DEVICENET, SOCK_SEQPACKET, 0));
	for_each_fault() {
		fd = socket(AF_DEVICENET, SOCK_SEQPACKET, 0);
		if (FAULTY(bind(fd, (struct sockaddr *)&address, sizeof(address))))
			MUST(!bind(fd, (struct sockaddr *)&address, sizeof(address)));
		close(fd);
	}
	fd = new_socket(CLIENT_MAC);
	for_each_fault()
		FAULTY(setsockopt(fd, SOL_DEVICENET, DEVICENET_TIMEOUT, &timeout, size));
	for_each_fault()
		FAULTY(getsockopt(fd, SOL_DEVICENET, DEVICENET_TIMEOUT, &timeout, &size));
	close(fd);
}

/* A frame that is lost with its buffer is a timeout, as it would be on the wire. */
static void use_sockets(void)
{
	struct sockaddr_devicenet address = { AF_DEVICENET, LISTENER_MAC };
	struct devicenet_header asked = { 0x64, 1, 1, 0x0e, DEVICENET_F_ATTRIBUTE }, got;
	int listener = new_socket(LISTENER_MAC), client = new_socket(CLIENT_MAC), server;

	MUST(!listen(listener, 1));
	for_each_fault() {
		MUST(!connect(client, (struct sockaddr *)&address, sizeof(address)));
		FAULTY_OPEN(accept(listener, NULL, NULL));
		shutdown(client, SHUT_RDWR);
		sleep(1);
	}
	MUST(!connect(client, (struct sockaddr *)&address, sizeof(address)));
	server = accept(listener, NULL, NULL);
	for (int receiving = 0; receiving < 2; receiving++)
		for_each_fault() {
			if (receiving || FAULTY(send(client, &asked, sizeof(asked), 0)))
				MUST(send(client, &asked, sizeof(asked), 0) > 0);
			if (!ready(server, POLLIN, 1000)) {
				MUST(ERROR_OF(recv(client, &got, sizeof(got), 0)) == ETIMEDOUT);
				continue;
			}
			MUST(recv(server, &got, sizeof(got), 0) > 0 && got.class_id == 0x64);
			MUST(send(server, &got, sizeof(got), 0) > 0);
			MUST(ready(client, POLLIN, PATIENCE_S * 1000) == POLLIN);
			if (receiving)
				FAULTY(recv(client, &got, sizeof(got), 0));
			else
				MUST(recv(client, &got, sizeof(got), 0) > 0);
		}
	close(server);
	close(client);
	close(listener);
}

/* The module */

static void unload(void)
{
	MUST(!syscall(SYS_delete_module, "rio", 0));
}

/* A bad parameter shows how much of loading is the kernel's own work, which is passed over. */
static void load_module(void)
{
	int file = open(getenv("RIO_KO"), O_RDONLY);
	off_t size = lseek(file, 0, SEEK_END);
	void *image = mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_POPULATE, file, 0);
	unsigned int first;

	unload();
	first = CHANCES_IN(syscall(SYS_init_module, image, size, "ldisc=0"));
	for (faults_begin(first - first / 16); faults_next();)
		if (!FAULTY(syscall(SYS_init_module, image, size, "")))
			unload();
	MUST(!syscall(SYS_init_module, image, size, ""));
}

static const struct trial {
	const char *title;
	void (*run)(void);
	unsigned int buses;
	enum stage stage;
} trials[] = {
	{ "adding a link and a drive", add_parts, ANY_BUS, WIRED },
	{ "deleting a link", delete_link, ON(DEVICENET) | ON(DF1), BUILT },
	{ "getting and dumping", get_and_dump, ON(ENIP), BUILT },
	{ "giving a port back", give_port_back, ON(DF1), BUILT },
	{ "opening and mapping", open_and_map, ON(ENIP), BUILT },
	{ "writing and reading", write_outputs, ON(ENIP), RUNNING },
	{ "claiming and serving", hold_device, ON(REMOTEIO) | ON(ENIP), BUILT },
	{ "capturing", capture_link, ON(REMOTEIO), RUNNING },
	{ "sending messages", send_messages, ANY_BUS, RUNNING },
	{ "answering messages", answer_messages, ON(ENIP), BUILT },
	{ "the other ioctls", other_ioctls, ANY_BUS, RUNNING_DRIVE },
	{ "opening sockets", open_sockets, ON(DEVICENET), WIRED },
	{ "using sockets", use_sockets, ON(DEVICENET), WIRED },
	{ "loading the module", load_module, ON(ENIP), WIRED },
};

static void run_trial(const void *row)
{
	const struct trial *trial = row;

	faults_take_thread();
	for (int bus = 0; bus < BUSES; bus++) {
		if (!(trial->buses & ON(bus)))
			continue;
		snprintf(context, sizeof(context), "%s, %s", trial->title, bus_names[bus]);
		plant_wire(&plant, bus, trial->stage == RUNNING_DRIVE, trial - trials);
		if (trial->stage >= BUILT)
			plant_build(&plant);
		near_fd = rio_open(plant.near, O_RDWR);
		link_fd = rio_open(plant.names[NEAR_LINK], O_RDWR);
		if (trial->stage >= RUNNING) {
			plant_serve(&plant);
			await_online(near_fd);
		}
		trial->run();
		close(near_fd);
		close(link_fd);
		plant_destroy(&plant);
	}
}

int main(void)
{
	faults_enable();
	ksft_print_header();
	ksft_set_plan(ARRAY_SIZE(trials));
	for (size_t i = 0; i < ARRAY_SIZE(trials); i++)
		ksft_test_result(passes(run_trial, &trials[i]), "%s\n", trials[i].title);
	ksft_finished();
}
