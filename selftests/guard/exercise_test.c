// SPDX-License-Identifier: GPL-2.0
/*
 * usage: exercise_test [STEPS [SEED]]
 *
 * Two processes make random calls on a live plant. The seed fixes their dice, though not their
 * timing.
 *
 * rio-test: smp
 */
#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "kselftest.h"

#include "chance.h"
#include "core/rig.h"
#include "plant.h"

#define WORKERS 2
#define STEPS 2500
#define RELOAD_STEPS 500
#define INTERRUPT_US 50000

static void on_alarm(int number)
{
}

static int work(unsigned long seed, unsigned long steps, pid_t riod)
{
	const struct timeval period = { .tv_usec = INTERRUPT_US };

	/* Without SA_RESTART, so that a long wait ends. */
	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = on_alarm }, NULL);
	setitimer(ITIMER_REAL, &(struct itimerval){ period, period }, NULL);
	chance_seed(seed);
	for (unsigned long step = 1; step <= steps; step++) {
		if (chance_in(12))
			step_netlink();
		else if (chance_in(3))
			step_socket();
		else
			step_device();
		/* riod puts back what has been deleted, in the midst of it all. */
		if (riod && step % RELOAD_STEPS == 0)
			kill(riod, SIGHUP);
	}
	return !!chance_report();
}

static bool succeeds(pid_t pid)
{
	int status;

	return waitpid(pid, &status, 0) == pid && !status;
}

static bool delete_all(void)
{
	glob_t found;

	while (!glob("/dev/rio/*", 0, NULL, &found)) {
		int error = rig_delete(strrchr(*found.gl_pathv, '/') + 1);

		globfree(&found);
		/* A learned node may go by itself. */
		if (error && error != ENODEV)
			return false;
	}
	return true;
}

int main(int argc, char **argv)
{
	unsigned long steps = argc > 1 ? strtoul(argv[1], NULL, 0) : STEPS;
	unsigned long seed = argc > 2 ? strtoul(argv[2], NULL, 0) : 1;
	pid_t riod, workers[WORKERS];

	ksft_print_header();
	ksft_set_plan(WORKERS + 4);
	riod = plant_lay_cables() ? plant_start() : 0;
	if (!riod)
		ksft_exit_fail_msg("the plant does not start\n");
	fflush(stdout);
	for (int i = 0; i < WORKERS; i++) {
		workers[i] = fork();
		if (!workers[i])
			_exit(work(WORKERS * seed + i, steps, i ? 0 : riod));
	}
	for (int i = 0; i < WORKERS; i++)
		ksft_test_result(succeeds(workers[i]), "%lu steps, seed %lu, worker %d\n", steps,
				 seed, i);

	kill(riod, SIGTERM);
	ksft_test_result(succeeds(riod), "riod has lived through it\n");
	ksft_test_result(shell("exec rioctl showconf 2>&1") >= 0, "rioctl can read what is left\n");
	ksft_test_result(delete_all(), "all of it can be deleted\n");
	ksft_test_result(plant_start(), "and the plant starts again\n");
	ksft_finished();
}
