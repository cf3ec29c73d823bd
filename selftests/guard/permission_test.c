// SPDX-License-Identifier: GPL-2.0
/* Who may do what, what must be zero, and that the kernel shows nothing by accident. */
#include <net/if.h>
#include <regex.h>
#include <sched.h>
#include <sys/mman.h>
#include <termios.h>

#include <linux/can.h>

#include <librio.h>
#include <rio/devicenet.h>
#include <rio/tty.h>

#include "kselftest_harness.h"

#include "core/rig.h"
#include "ioctls.h"
#include "plant.h"

#define NOBODY 65534

enum caller {
	ROOT,
	USER, /* who has been given the descriptor */
	NAMESPACE_ROOT, /* uid 0 still, with every capability in a user namespace */
	CONTAINER_ROOT, /* and with a network namespace that belongs to that */
	CALLERS
};

static const char *const caller_names[] = { "root", "a user", "a namespace's root" };

/* Runs @action in a process of its own, and returns what that does. */
static int as(enum caller caller, int (*action)(const void *), const void *context)
{
	int status;

	if (!fork()) {
		if (caller == USER && setresuid(NOBODY, NOBODY, NOBODY))
			_exit(255);
		if (caller >= NAMESPACE_ROOT && unshare(CLONE_NEWUSER))
			_exit(255);
		if (caller == CONTAINER_ROOT && unshare(CLONE_NEWNET))
			_exit(255);
		_exit(action(context));
	}
	wait(&status);
	return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

struct attempt {
	const struct ioctl_row *row;
	int fd, far;
	uint8_t argument[ARGUMENT_MAX];
};

/* Unless it is to @hold, it is a plain descriptor whatever the row needs. */
static void attempt_open(struct attempt *attempt, const struct ioctl_row *row, int flags, bool hold)
{
	int fd;

	*attempt = (struct attempt){ .row = row, .far = -1 };
	ioctl_row_fill(row, attempt->argument);
	fd = row->device ? rio_open(row->device, flags) : plant_new_port(&attempt->far);
	attempt->fd = fd;
	if (hold && row->needs & (NEEDS_CLAIM | NEEDS_SERVER)) {
		attempt->fd = rig_hold(fd, row->needs & NEEDS_CLAIM ? RIO_CLAIM : RIO_SERVE, 0);
		close(fd);
	}
}

static void attempt_close(struct attempt *attempt)
{
	close(attempt->fd);
	close(attempt->far);
}

static int attempt_call(struct attempt *attempt)
{
	int error = call(attempt->fd, attempt->row->cmd, attempt->argument);

	if (!error)
		close(ioctl_row_new_fd(attempt->row, attempt->argument));
	return error;
}

static void on_alarm(int number)
{
}

static int call_a_copy(const void *attempt)
{
	struct attempt copy = *(const struct attempt *)attempt;

	if (copy.row->result == EINTR) {
		sigaction(SIGALRM, &(struct sigaction){ .sa_handler = on_alarm }, NULL);
		ualarm(10000, 10000);
	}
	return attempt_call(&copy);
}

static int outcome(const struct ioctl_row *row, enum caller caller, int flags, bool hold)
{
	struct attempt attempt;
	int error;

	attempt_open(&attempt, row, flags, hold);
	error = as(caller, call_a_copy, &attempt);
	attempt_close(&attempt);
	return error;
}

static const char *describe(const struct ioctl_row *row)
{
	static char text[128];

	snprintf(text, sizeof(text), "row %td, %s on %s", row - ioctl_rows, row->name,
		 row->device ?: "a tty");
	return text;
}

static bool has_row(const char *name, size_t length)
{
	for (const struct ioctl_row *row = ioctl_rows; row->name; row++)
		if (strlen(row->name) == length && !strncmp(row->name, name, length))
			return true;
	return false;
}

static char headers[1 << 18];

/* Outside any case, whose time limit would run out while the guest waits for the host's files. */
static void __attribute__((constructor)) prepare(void)
{
	FILE *cat = popen("cat uapi/rio/*.h", "r");

	if (!cat || !fread(headers, 1, sizeof(headers) - 1, cat) || !feof(cat) || pclose(cat))
		ksft_exit_fail_msg("cannot read uapi/\n");
	if (!plant_lay_cables() || !plant_start())
		ksft_exit_fail_msg("the plant does not start\n");
}

TEST(every_ioctl_has_a_row)
{
	regmatch_t match[2];
	regex_t definition;
	size_t found = 0;

	ASSERT_EQ(0, regcomp(&definition, "define[ \t]+([A-Z0-9_]+)[ \t\n\\]+_IO", REG_EXTENDED));
	for (char *at = headers; !regexec(&definition, at, 2, match, 0); at += match->rm_eo) {
		int length = match[1].rm_eo - match[1].rm_so;

		found++;
		EXPECT_TRUE(has_row(at + match[1].rm_so, length))
		TH_LOG("add %.*s to ioctls.c", length, at + match[1].rm_so);
	}
	EXPECT_LE(30, found);
}

TEST(an_ioctl_needs_its_capability_and_no_other)
{
	for (const struct ioctl_row *row = ioctl_rows; row->name; row++) {
		for (enum caller caller = ROOT; caller <= NAMESPACE_ROOT; caller++) {
			bool lacks = caller != ROOT && row->needs & NEEDS_ADMIN;

			EXPECT_EQ(lacks ? EPERM : row->result, outcome(row, caller, O_RDWR, true))
			TH_LOG("%s, as %s", describe(row), caller_names[caller]);
		}
	}
}

TEST(a_read_only_descriptor_changes_nothing_even_for_root)
{
	for (const struct ioctl_row *row = ioctl_rows; row->name; row++) {
		int expected = row->needs & NEEDS_WRITE ? EBADF : row->outsider ?: row->result;

		EXPECT_EQ(expected, outcome(row, ROOT, O_RDONLY, false))
		TH_LOG("%s", describe(row));
	}
}

TEST(a_holders_ioctl_is_refused_to_others)
{
	struct attempt holder;

	for (const struct ioctl_row *row = ioctl_rows; row->name; row++) {
		if (!row->outsider)
			continue;
		attempt_open(&holder, row, O_RDWR, true);
		EXPECT_EQ(row->outsider, outcome(row, ROOT, O_RDWR, false))
		TH_LOG("%s", describe(row));
		attempt_close(&holder);
	}
}

static int call_with_bits(struct attempt *attempt, size_t offset, const void *bits, size_t size)
{
	ioctl_row_fill(attempt->row, attempt->argument);
	for (size_t i = 0; i < size; i++)
		attempt->argument[offset + i] |= ((const uint8_t *)bits)[i];
	return attempt_call(attempt);
}

TEST(every_reserved_byte_and_unknown_flag_is_refused)
{
	struct attempt attempt;

	for (const struct ioctl_row *row = ioctl_rows; row->name; row++) {
		if (!(_IOC_DIR(row->cmd) & _IOC_WRITE))
			continue;
		attempt_open(&attempt, row, O_RDWR, true);
		EXPECT_TRUE(row->reserved->size || row->flags.size)
		TH_LOG("%s", describe(row));
		for (const struct span *span = row->reserved; span < row->reserved + 2; span++)
			for (size_t i = 0; i < span->size; i++)
				EXPECT_EQ(EINVAL,
					  call_with_bits(&attempt, span->offset + i, "@", 1))
		TH_LOG("%s", describe(row));
		for (uint32_t bit = 1; row->flags.size && bit; bit <<= 1)
			if (!(bit & row->known))
				EXPECT_EQ(EINVAL,
					  call_with_bits(&attempt, row->flags.offset, &bit, 4))
		TH_LOG("%s", describe(row));
		attempt_close(&attempt);
	}
}

TEST(another_size_is_another_ioctl)
{
	struct attempt attempt;

	for (const struct ioctl_row *row = ioctl_rows; row->name; row++) {
		attempt_open(&attempt, row, O_RDWR, true);
		EXPECT_EQ(ENOTTY,
			  call(attempt.fd, row->cmd + (8 << _IOC_SIZESHIFT), attempt.argument))
		TH_LOG("%s", describe(row));
		attempt_close(&attempt);
	}
}

static bool text_ends_clean(const void *text, size_t size)
{
	size_t length = strnlen(text, size);

	return length < size && is_zero((const char *)text + length, size - length);
}

TEST(an_ioctl_returns_only_what_it_means_to)
{
	struct attempt attempt;

	for (const struct ioctl_row *row = ioctl_rows; row->name; row++) {
		if (!(_IOC_DIR(row->cmd) & _IOC_READ) || row->result == EAGAIN ||
		    row->result == EINTR)
			continue;
		attempt_open(&attempt, row, O_RDWR, true);
		if (_IOC_DIR(row->cmd) == _IOC_READ)
			memset(attempt.argument, 0xcc, _IOC_SIZE(row->cmd));
		EXPECT_TRUE(attempt_call(&attempt) == row->result &&
			    !has_poison(attempt.argument, sizeof(attempt.argument)) &&
			    is_zero(attempt.argument + row->reserved->offset,
				    row->reserved->size) &&
			    (!row->text.size ||
			     text_ends_clean(attempt.argument + row->text.offset, row->text.size)))
		TH_LOG("%s", describe(row));
		attempt_close(&attempt);
	}
}

static bool images_are_alone(const struct rio_map *map, size_t size)
{
	size_t end = sizeof(*map) + map->count * sizeof(*map->images);

	for (const struct rio_map_image *image = map->images; image < map->images + map->count;
	     image++) {
		if (!is_zero((const char *)map + end, image->offset - end))
			return false;
		end = image->offset + image->size;
	}
	return is_zero(map->padding, sizeof(map->padding)) &&
	       is_zero((const char *)map + end, size - end);
}

TEST(mappings_events_and_descriptions_are_clean)
{
	static const char *const names[] = { PLANT_DEVICES };
	struct rio_event_info event;
	struct rio_info info;
	struct packet p;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		int fd = rio_open(names[i], O_RDONLY);
		const struct rio_map *map;

		ASSERT_EQ(0, rio_get_info(fd, &info));
		map = mmap(NULL, info.map_size, PROT_READ, MAP_SHARED, fd, 0);
		ASSERT_NE(MAP_FAILED, map);
		EXPECT_TRUE(!has_poison(map, info.map_size) && images_are_alone(map, info.map_size))
		TH_LOG("%s", names[i]);
		EXPECT_EQ(MAP_FAILED, mmap(NULL, info.map_size + 1, PROT_READ, MAP_SHARED, fd, 0));
		for (event.sequence = 0; !rio_get_event(fd, event.sequence + 1, &event);)
			EXPECT_TRUE(text_ends_clean(event.detail, sizeof(event.detail)) &&
				    is_zero(event.padding, sizeof(event.padding)));
		packet_named(&p, RIO_CMD_GET, names[i]);
		ASSERT_EQ(0, packet_talk(&p));
		EXPECT_FALSE(has_poison(&p, p.header.nlmsg_len))
		TH_LOG("%s", names[i]);
	}
}

static void make_traffic(void)
{
	shell("rioctl cip get axis 1 1 7; rioctl rack btr filler 3/0 9; rioctl df1 status host 1");
}

TEST(can_frames_are_clean)
{
	struct sockaddr_can address = { AF_CAN, if_nametoindex(PLANT_CAN) };
	int fd = socket(AF_CAN, SOCK_RAW | SOCK_NONBLOCK, CAN_RAW), count = 0;
	struct can_frame frame;

	ASSERT_EQ(0, bind(fd, (struct sockaddr *)&address, sizeof(address)));
	make_traffic();
	for (; read(fd, &frame, sizeof(frame)) == sizeof(frame); count++)
		EXPECT_TRUE(!frame.__pad && !frame.__res0 && !frame.len8_dlc &&
			    is_zero(frame.data + frame.len, CAN_MAX_DLEN - frame.len) &&
			    !has_poison(frame.data, frame.len));
	EXPECT_LT(4, count);
}

TEST(serial_bytes_are_clean)
{
	static const char *const ears[] = { PLANT_EARS };
	uint8_t heard[4096];

	for (size_t i = 0; i < ARRAY_SIZE(ears); i++) {
		int fd = open(ears[i], O_RDWR | O_NOCTTY | O_NONBLOCK);
		ssize_t size;

		ASSERT_EQ(0, tcflush(fd, TCIFLUSH));
		make_traffic();
		size = read(fd, heard, sizeof(heard));
		ASSERT_LT(20, size);
		EXPECT_FALSE(has_poison(heard, size));
	}
}

static const struct command {
	int cmd;
	const char *name;
	bool needs_admin;
	int result;
} commands[] = {
	{ RIO_CMD_NEW, "new", true },  { RIO_CMD_SET, "new", true },
	{ RIO_CMD_GET, "new", false }, { RIO_CMD_DEL, "new", true },
	{ RIO_CMD_LOCK, NULL, true },  { RIO_CMD_UNLOCK, NULL, true, ENOLCK },
};

static void command_start(struct packet *p, const struct command *command)
{
	if (command->cmd == RIO_CMD_NEW)
		packet_link(p, command->name, RIO_BUS_ENIP, RIO_ROLE_SCANNER);
	else
		packet_named(p, command->cmd, command->name ?: "");
	if (!command->name)
		p->header.nlmsg_len = NLMSG_LENGTH(GENL_HDRLEN);
}

static int send_command(const void *command)
{
	struct packet p;

	command_start(&p, command);
	return packet_talk(&p);
}

TEST(every_netlink_command_has_a_row)
{
	const struct nlattr *ops, *op;
	size_t count = 0;
	struct packet p;

	family_get(&p);
	op = packet_find(&p, CTRL_ATTR_OPS);
	for (ops = op - 1; (const char *)op < (const char *)ops + ops->nla_len; count++)
		op = (const void *)op + NLA_ALIGN(op->nla_len);
	EXPECT_EQ(ARRAY_SIZE(commands), count);
}

TEST(netlink_changes_need_the_hosts_capability_and_take_nothing_unknown)
{
	struct packet p;

	for (const struct command *c = commands; c < commands + ARRAY_SIZE(commands); c++) {
		EXPECT_EQ(c->needs_admin ? EPERM : 0, as(USER, send_command, c));
		EXPECT_EQ(c->needs_admin ? EPERM : 0, as(NAMESPACE_ROOT, send_command, c));
		EXPECT_EQ(c->needs_admin ? EPERM : ENODEV, as(CONTAINER_ROOT, send_command, c));

		command_start(&p, c);
		p.genl.reserved = 1;
		EXPECT_EQ(EINVAL, packet_talk(&p));
		command_start(&p, c);
		packet_u32(&p, RIO_A_MAX + 1, 0);
		EXPECT_EQ(EINVAL, packet_talk(&p));
		command_start(&p, c);
		packet_u32(&p, RIO_A_VARIANT, 0);
		EXPECT_EQ(EINVAL, packet_talk(&p));

		EXPECT_EQ(c->result, as(ROOT, send_command, c));
	}
	packet_named(&p, RIO_CMD_GET, "line");
	p.header.nlmsg_flags |= NLM_F_DUMP;
	EXPECT_EQ(EINVAL, packet_talk(&p));
}

TEST(no_bus_takes_an_unknown_setting_or_a_descriptor_that_it_ignores)
{
	static const char *const links[] = { "line", "hose", "dnet", "trunk", "idle" };
	static const struct {
		struct nlattr attr;
		uint32_t value;
	} unknown = { { 8, 200 } }, device = { { 7, RIO_DNET_LINK_A_DEVICE } };
	struct packet p;

	for (uint32_t bus = RIO_BUS_REMOTEIO; bus <= RIO_BUS_DATABASE; bus++) {
		packet_link(&p, "new", bus, RIO_ROLE_SCANNER);
		packet_put(&p, RIO_A_CONFIG | NLA_F_NESTED, &unknown, sizeof(unknown));
		EXPECT_EQ(EINVAL, packet_talk(&p));
		EXPECT_STREQ("Unknown attribute type", rig_why);
	}
	for (size_t i = 0; i < ARRAY_SIZE(links); i++) {
		packet_named(&p, RIO_CMD_NEW, "new");
		packet_u32(&p, RIO_A_KIND, RIO_KIND_RACK);
		packet_string(&p, RIO_A_LINK, links[i]);
		packet_put(&p, RIO_A_CONFIG | NLA_F_NESTED, &unknown, sizeof(unknown));
		EXPECT_EQ(EINVAL, packet_talk(&p));
		EXPECT_STREQ("Unknown attribute type", rig_why);
	}
	packet_link(&p, "new", RIO_BUS_DEVICENET, RIO_ROLE_SCANNER);
	packet_put(&p, RIO_A_CONFIG | NLA_F_NESTED, &device, sizeof(device));
	packet_u32(&p, RIO_A_FD, STDIN_FILENO);
	EXPECT_EQ(EINVAL, packet_talk(&p));
	EXPECT_NE(NULL, strstr(rig_why, "descriptor"));
}

/* The kernel answers with the attribute's policy, and warns if it cannot describe that. */
TEST(a_setting_of_the_wrong_length_is_refused)
{
	static const char *const links[] = { "line", "dnet", "idle" };
	static char setting[512];
	struct packet p;
	int error;

	for (int type = 1; type < 32; type++) {
		memcpy(setting, &(struct nlattr){ sizeof(setting), type }, NLA_HDRLEN);
		for (size_t i = 0; i < 2 * ARRAY_SIZE(links); i++) {
			if (i < ARRAY_SIZE(links)) {
				packet_link(&p, "new", RIO_BUS_REMOTEIO + i, RIO_ROLE_SCANNER);
			} else {
				packet_named(&p, RIO_CMD_NEW, "new");
				packet_u32(&p, RIO_A_KIND, RIO_KIND_RACK);
				packet_string(&p, RIO_A_LINK, links[i - ARRAY_SIZE(links)]);
			}
			packet_put(&p, RIO_A_CONFIG | NLA_F_NESTED, setting, sizeof(setting));
			error = packet_talk(&p);
			EXPECT_TRUE(error == EINVAL || error == ERANGE);
		}
	}
}

static int make_socket(const void *unused)
{
	return socket(AF_DEVICENET, SOCK_SEQPACKET, 0) < 0 ? errno : 0;
}

static int select_discipline(const void *port)
{
	int fd = *(const int *)port, ours, usual = N_TTY;

	if (ioctl(fd, TIOCGETD, &ours) || ioctl(fd, TIOCSETD, &usual))
		return -1;
	return call(fd, TIOCSETD, &ours);
}

TEST(sockets_and_the_line_discipline_need_the_hosts_capability)
{
	for (enum caller caller = ROOT; caller < CALLERS; caller++) {
		int far, port = plant_new_port(&far);

		EXPECT_EQ(caller == ROOT ? 0 : EPERM, as(caller, make_socket, NULL));
		EXPECT_EQ(caller == ROOT ? 0 : EPERM, as(caller, select_discipline, &port));
	}
}

#define ERROR_OF(result) ((result) < 0 ? errno : 0)

TEST(a_socket_refuses_reserved_bytes_and_returns_clean_ones)
{
	struct sockaddr_devicenet own = { AF_DEVICENET, 0, 0, if_nametoindex(PLANT_CAN) };
	struct sockaddr_devicenet peer = { AF_DEVICENET, 9 }, bad;
	struct devicenet_header header = { 1, 1, 7, 0x0e, DEVICENET_F_ATTRIBUTE }, wrong;
	int fd = socket(AF_DEVICENET, SOCK_SEQPACKET, 0);
	struct rio_dnet_identity identity = { .padding[3] = 1 };
	struct devicenet_io io = { .padding[3] = 1 };
	uint8_t got[DEVICENET_DATA_MAX] = {};
	socklen_t size = sizeof(got);

	EXPECT_EQ(EINVAL, ERROR_OF(setsockopt(fd, SOL_DEVICENET, DEVICENET_IO, &io, sizeof(io))));
	EXPECT_EQ(EINVAL, ERROR_OF(setsockopt(fd, SOL_DEVICENET, DEVICENET_IDENTITY, &identity,
					      sizeof(identity))));
	bad = own;
	bad.padding[0] = 1;
	EXPECT_EQ(EINVAL, ERROR_OF(bind(fd, (struct sockaddr *)&bad, sizeof(bad))));
	ASSERT_EQ(0, bind(fd, (struct sockaddr *)&own, sizeof(own)));
	bad = peer;
	bad.padding[1] = 1;
	EXPECT_EQ(EINVAL, ERROR_OF(connect(fd, (struct sockaddr *)&bad, sizeof(bad))));
	ASSERT_EQ(0, connect(fd, (struct sockaddr *)&peer, sizeof(peer)));

	wrong = header;
	wrong.padding = 1;
	EXPECT_EQ(EINVAL, ERROR_OF(send(fd, &wrong, sizeof(wrong), 0)));
	wrong = header;
	wrong.flags |= DEVICENET_F_ATTRIBUTE << 1;
	EXPECT_EQ(EINVAL, ERROR_OF(send(fd, &wrong, sizeof(wrong), 0)));

	ASSERT_EQ(0, getsockname(fd, (struct sockaddr *)got, &size));
	EXPECT_TRUE(size == sizeof(own) && !memcmp(got, &own, size));
	peer.ifindex = own.ifindex;
	ASSERT_EQ(0, getpeername(fd, (struct sockaddr *)got, &size));
	EXPECT_TRUE(size == sizeof(peer) && !memcmp(got, &peer, size));
	ASSERT_LT(0, send(fd, &header, sizeof(header), 0));
	ASSERT_LT(sizeof(header), recv(fd, got, sizeof(got), 0));
	EXPECT_TRUE(!memcmp(got, &header, sizeof(header)) && !has_poison(got, sizeof(got)));
	for (int option = DEVICENET_IDENTITY; option <= DEVICENET_UCMM; option++) {
		size = sizeof(got);
		ASSERT_EQ(0, getsockopt(fd, SOL_DEVICENET, option, got, &size));
		EXPECT_FALSE(has_poison(got, size));
	}
}

TEST_HARNESS_MAIN
