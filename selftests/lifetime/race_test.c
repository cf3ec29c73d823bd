// SPDX-License-Identifier: GPL-2.0
// rio-test: smp timeout=900
/*
 * usage: race_test [ROUNDS [WORD]]
 *
 * Each way in which a link or node can be lost, while it is being used in every way. A round
 * builds a plant, sets the users going, and strikes after a random time. ROUNDS is for each cause;
 * WORD picks the causes that have it in their titles.
 */
#include <net/if.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>

#include <linux/rtnetlink.h>

#include <kselftest.h>
#include <librio.h>

#include "daemon.h"
#include "users.h"

/* Rounds run side by side, since each spends most of its time waiting for its bus to start. */
#define LANES 16
/* Each riod waits its turn to configure, and gives up in the end. */
#define RIOD_LANES 6
#define STRIKE_WITHIN_US 40000
#define ANY_STATE -1

/* The bits of a round's number choose among these. */
enum twist {
	DRIVE = 1,
	UNANSWERED = 2,
	DELETED_TOO = 4,
	TWISTS = 8,
	/* Deletion then waits for outputs that are never taken, and all the lanes with it. */
	DEAF_EVERY = 8 * TWISTS,
};

struct round {
	const struct cause *cause;
	struct plant plant;
	struct users users;
	int namespace;
	pid_t victim;
};

enum arrangement {
	PLAIN,
	SPARE_NAMESPACE,
	OWN_NAMESPACE,
	BACKEND_APART,
	USERS_APART,
	RIOD_APART,
};

struct cause {
	const char *title;
	unsigned int buses;
	void (*strike)(struct round *round);
	struct endings endings;
	int link_state;
	enum arrangement arrangement;
};

static unsigned int rounds;

static void hang_up(struct round *round)
{
	MUST(!ioctl(round->plant.near_port, TIOCVHANGUP));
}

static void close_far_end(struct round *round)
{
	MUST(!plant_delete(&round->plant, FAR_LINK));
	close(round->plant.far_port);
	round->plant.far_port = -1;
}

static void change_discipline(struct round *round)
{
	MUST(!set_discipline(round->plant.near_port, false));
}

static void succeed_unless_deleted(const struct round *round, int err)
{
	MUST(!err || (err == ENODEV && round->users.may_vanish));
}

static void delete_link(struct round *round)
{
	succeed_unless_deleted(round, plant_delete(&round->plant, NEAR_LINK));
}

static void replace_node(struct round *round)
{
	struct plant other = round->plant;

	other.drive = !other.drive;
	succeed_unless_deleted(round, plant_delete(&other, NEAR_NODE));
	succeed_unless_deleted(round, plant_add(&other, NEAR_NODE));
}

static void take_down(struct round *round)
{
	MUST(!plant_interface(&round->plant, RTM_SETLINK, 0, -1));
}

static void unregister(struct round *round)
{
	MUST(!plant_interface(&round->plant, RTM_DELLINK, 0, -1));
}

static void move_away(struct round *round)
{
	MUST(!plant_interface(&round->plant, RTM_SETLINK, IFF_UP, round->namespace));
}

static void drop_namespace(struct round *round)
{
	close(round->namespace);
	round->namespace = -1;
}

static void kill_victim(struct round *round)
{
	int status;

	MUST(!kill(round->victim, SIGKILL) && waitpid(round->victim, &status, 0) > 0);
	MUST(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
}

static void kill_riod(struct round *round)
{
	/* Sometimes in the midst of a reload, which would put a deleted link back. */
	if (!round->users.may_vanish && rand() % 2) {
		MUST(!kill(round->victim, SIGHUP));
		usleep(rand() % STRIKE_WITHIN_US);
	}
	kill_victim(round);
}

static const struct cause causes[] = {
	{ "a hangup", SERIAL, hang_up, { ENOLINK, ENOLINK }, RIO_STATE_DETACHED },
	{ "a port that goes", SERIAL, close_far_end, { ENOLINK, ENOLINK }, RIO_STATE_DETACHED },
	{ "another discipline",
	  SERIAL,
	  change_discipline,
	  { ENOLINK, ENOLINK },
	  RIO_STATE_DETACHED },
	{ "a deleted link",
	  ANY_BUS,
	  delete_link,
	  { ENODEV, ENODEV, .captures = ENODEV },
	  RIO_STATE_REMOVED },
	{ "a reconfigured node", WITH_NODES, replace_node, { ENODEV, ENODEV }, ANY_STATE },
	{ "an interface going down",
	  ON(DEVICENET),
	  take_down,
	  { ENOLINK, ENOLINK, ENETDOWN },
	  RIO_STATE_OFFLINE },
	{ "an unregistered interface",
	  ON(DEVICENET),
	  unregister,
	  { ENOLINK, ENOLINK, ENODEV },
	  RIO_STATE_DETACHED },
	{ "a moved interface",
	  ON(DEVICENET),
	  move_away,
	  { ENOLINK, ENOLINK, ENODEV },
	  RIO_STATE_DETACHED,
	  SPARE_NAMESPACE },
	/* A socket would keep the namespace alive. */
	{ "a deleted namespace",
	  ON(DEVICENET),
	  drop_namespace,
	  { ENOLINK, ENOLINK },
	  RIO_STATE_DETACHED,
	  OWN_NAMESPACE },
	{ "a killed backend or server",
	  WITH_NODES,
	  kill_victim,
	  { ENOLINK, ENOLINK },
	  ANY_STATE,
	  BACKEND_APART },
	{ "a killed riod", WITH_NODES, kill_riod, { ENOLINK, ENOLINK }, ANY_STATE, RIOD_APART },
	{ "a killed DF1 backend",
	  ON(DF1),
	  kill_victim,
	  { EREMOTEIO },
	  RIO_STATE_ONLINE,
	  BACKEND_APART },
	/* No call answers ECHILD: these users go on until they die. */
	{ "a killed application",
	  ANY_BUS,
	  kill_victim,
	  { ECHILD, ECHILD, ECHILD, ECHILD },
	  ANY_STATE,
	  USERS_APART },
};

static void build(struct round *round, enum bus_index bus, bool drive, unsigned int number)
{
	enum arrangement arrangement = round->cause->arrangement;
	int home = open("/proc/self/ns/net", O_RDONLY);

	if (arrangement == SPARE_NAMESPACE || arrangement == OWN_NAMESPACE) {
		MUST(!unshare(CLONE_NEWNET));
		round->namespace = open("/proc/self/ns/net", O_RDONLY);
	}
	if (arrangement == SPARE_NAMESPACE)
		MUST(!setns(home, CLONE_NEWNET));
	plant_wire(&round->plant, bus, drive, number);
	if (arrangement == RIOD_APART)
		round->victim = daemon_build(&round->plant, number);
	else
		plant_build(&round->plant);
	if (arrangement == OWN_NAMESPACE)
		MUST(!setns(home, CLONE_NEWNET));
	close(home);
}

/* Returns once the backend or the users have started, in a new process. */
static void start_victim(struct round *round)
{
	int ends[2];
	char byte = 0;

	MUST(!pipe(ends));
	round->victim = fork();
	MUST(round->victim >= 0);
	if (!round->victim) {
		if (round->cause->arrangement == BACKEND_APART)
			plant_serve(&round->plant);
		else
			users_start(&round->users, &round->cause->endings);
		MUST(write(ends[1], &byte, 1) == 1);
		for (;;)
			pause();
	}
	close(ends[1]);
	MUST(read(ends[0], &byte, 1) == 1);
	close(ends[0]);
}

static void freeze_victim(const struct round *round)
{
	MUST(!kill(round->victim, SIGSTOP) && waitpid(round->victim, NULL, WUNTRACED) > 0);
}

static void *delete_soon(void *round)
{
	usleep(rand() % 2000);
	delete_link(round);
	return NULL;
}

static void strike(struct round *round)
{
	bool deleted_too = round->users.may_vanish;
	pthread_t deleter;

	usleep(rand() % STRIKE_WITHIN_US);
	if (deleted_too) {
		MUST(!pthread_create(&deleter, NULL, delete_soon, round));
		usleep(rand() % 2000);
	}
	round->cause->strike(round);
	if (deleted_too)
		pthread_join(deleter, NULL);
}

static void expect_deleted(const struct plant *plant, int fd)
{
	struct rio_message message = plant_message(plant);
	struct rio_mapping *mapping;
	struct rio_status status;

	MUST(rio_message_call(fd, &message) == -ENODEV);
	MUST(rio_get_status(fd, &status) == -ENODEV);
	MUST(rio_claim(fd, "late", 0) == -ENODEV);
	MUST(rio_mapping_open(fd, &mapping) == -ENODEV);
	MUST(ERROR_OF(read(fd, message.data, 1)) == ENODEV);
	MUST(ERROR_OF(write(fd, message.data, 1)) == ENODEV);
	MUST(ready(fd, POLLIN, 0) == (POLLERR | POLLHUP));
}

static int state_of(int fd)
{
	struct rio_status status;

	return rio_get_status(fd, &status) ? RIO_STATE_REMOVED : status.state;
}

static void judge(struct round *round, int link, int near)
{
	const struct cause *cause = round->cause;

	users_await(&round->users);
	if (round->users.may_vanish || cause->endings.messages == ENODEV)
		expect_deleted(&round->plant, near);
	else
		MUST(!(rig_status(near).flags & RIO_STATUS_F_CLAIMED));
	if (!round->users.may_vanish && cause->link_state != ANY_STATE)
		EVENTUALLY(state_of(link) == cause->link_state);
}

static void play(const struct cause *cause, enum bus_index bus, unsigned int twists,
		 unsigned int number)
{
	struct round round = {
		.cause = cause,
		.users = { &round.plant, twists & UNANSWERED, twists & DELETED_TOO },
		.namespace = -1,
	};
	int link, near;

	snprintf(context, sizeof(context), "round %u, %s, twists %u", number, bus_names[bus],
		 twists % TWISTS);
	build(&round, bus, twists & DRIVE, number);
	link = rio_open(round.plant.names[NEAR_LINK], O_RDONLY);
	near = rio_open(round.plant.near, O_RDWR);
	round.plant.ignored = (twists & UNANSWERED ? RIO_WATCH_REQUEST : 0) |
			      (twists % DEAF_EVERY == UNANSWERED ? RIO_WATCH_IMAGE : 0);
	if (cause->arrangement == BACKEND_APART)
		start_victim(&round);
	else if (cause->arrangement != RIOD_APART)
		plant_serve(&round.plant);
	else if (twists & UNANSWERED)
		freeze_victim(&round);
	await_online(near);
	if (cause->arrangement == USERS_APART)
		start_victim(&round);
	else
		users_start(&round.users, &cause->endings);

	strike(&round);
	judge(&round, link, near);

	plant_destroy(&round.plant);
	expect_deleted(&round.plant, near);
	close(near);
	close(link);
	close(round.namespace);
}

static void run_cause(const void *row)
{
	const struct cause *cause = row;
	unsigned int lanes = cause->arrangement == RIOD_APART ? RIOD_LANES : LANES;
	unsigned int count = 0, total;
	enum bus_index buses[BUSES];
	int status;

	for (int bus = 0; bus < BUSES; bus++)
		if (cause->buses & ON(bus))
			buses[count++] = bus;
	total = rounds ?: count * TWISTS;

	/* Each lane takes every bus and twist in turn. */
	for (unsigned int lane = 0; lane < lanes; lane++) {
		if (fork())
			continue;
		srand(lane);
		for (unsigned int i = lane * total / lanes; i < (lane + 1) * total / lanes; i++)
			play(cause, buses[i % count], i / count, i);
		_exit(0);
	}
	while (wait(&status) > 0)
		MUST(!status);
}

int main(int argc, char **argv)
{
	const char *word = argc > 2 ? argv[2] : "";
	unsigned int planned = 0;
	time_t start;

	rounds = argc > 1 ? strtoul(argv[1], NULL, 0) : 0;
	for (size_t i = 0; i < ARRAY_SIZE(causes); i++)
		planned += !!strstr(causes[i].title, word);
	ksft_print_header();
	ksft_set_plan(planned);
	for (size_t i = 0; i < ARRAY_SIZE(causes); i++) {
		if (!strstr(causes[i].title, word))
			continue;
		start = seconds();
		ksft_test_result(passes(run_cause, &causes[i]), "%s\n", causes[i].title);
		ksft_print_msg("%ld s\n", (long)(seconds() - start));
	}
	ksft_finished();
}
