// SPDX-License-Identifier: GPL-2.0
/* riod: options, signals and the loop. */
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "riod/notify.h"
#include "riod/privilege.h"
#include "riod/riod.h"
#include "util/memory.h"
#include "util/number.h"
#include "util/suggest.h"

#define WATCHDOG_MS 2000
#define WATCHDOG_MIN_MS 100
#define WATCHDOG_MAX_MS 60000
#define UPKEEP_MAX_MS 500

static const char usage[] =
	"Usage: riod [--state DIR] [--watchdog TIME] FILE\n"
	"\n"
	"Apply FILE as 'rioctl apply' does, and serve its devices in the foreground.\n"
	"Prints 'ready' once it does. SIGHUP reloads the file.\n"
	"\n"
	"  --state DIR       keep the devices' stored settings here, not just in memory\n"
	"  --watchdog TIME   how soon the devices go silent if riod hangs; 2s by default\n"
	"  --help, --version\n";

static void announce(const char *word)
{
	puts(word);
	fflush(stdout);
}

static void on_stop(evutil_socket_t number, short what, void *context)
{
	event_base_loopbreak(((struct riod *)context)->base);
}

static void on_reload(evutil_socket_t number, short what, void *context)
{
	struct riod *riod = context;
	struct error err;
	int ret;

	notify_reloading();
	ret = riod_load(riod, &err);
	riod->reload_waits = ret && err.code == EAGAIN;
	if (riod->reload_waits)
		return;
	riod_recover(riod);
	notify_ready(riod->path, ret ? err.message : NULL);
	if (ret)
		error_print("%s; not reloaded, and nothing has changed", err.message);
	else
		announce("reloaded");
}

static void on_upkeep(evutil_socket_t fd, short what, void *context)
{
	struct riod *riod = context;

	riod_kick(riod);
	riod_recover(riod);
	if (riod->reload_waits)
		on_reload(fd, what, riod);
}

static int start_tasks(struct riod *riod, struct error *err)
{
	for (size_t i = 0; i < riod->task_count; i++) {
		if (riod_task_start(riod->tasks[i], err))
			return -1;
		riod_breathe(riod);
	}
	return 0;
}

static int serve(struct riod *riod, struct error *err)
{
	struct timeval period = { .tv_usec = MIN(riod->watchdog_ms / 4, UPKEEP_MAX_MS) * 1000 };
	struct event *events[] = {
		event_new(riod->base, -1, EV_PERSIST, on_upkeep, riod),
		evsignal_new(riod->base, SIGHUP, on_reload, riod),
		evsignal_new(riod->base, SIGINT, on_stop, riod),
		evsignal_new(riod->base, SIGTERM, on_stop, riod),
	};
	int ret;

	for (size_t i = 0; i < ARRAY_SIZE(events); i++)
		event_add(xcheck(events[i]), i ? NULL : &period);
	ret = riod_load(riod, err) ?: start_tasks(riod, err);
	if (!ret) {
		announce("ready");
		notify_ready(riod->path, NULL);
		if (event_base_dispatch(riod->base) < 0)
			ret = error_system(err, errno, "the event loop failed");
		notify_stopping();
	}
	riod_unload(riod);
	for (size_t i = 0; i < ARRAY_SIZE(events); i++)
		event_free(events[i]);
	return ret;
}

static int use_state_dir(struct riod *riod, const char *path, struct error *err)
{
	char *inside = xasprintf("%s/.", path);
	int code = (mkdir(path, 0750) && errno != EEXIST) || access(inside, W_OK | X_OK) ? errno :
											   0;

	free(inside);
	riod->state_dir = path;
	return code ? error_set(err, "--state: cannot write in %s: %s", path, strerror(code)) : 0;
}

static int use_watchdog(struct riod *riod, const char *text, struct error *err)
{
	int64_t ns;

	if (number_parse_time(text, &ns, err))
		return error_prefix(err, "--watchdog: ");
	if (ns < WATCHDOG_MIN_MS * NS_PER_MS || ns > WATCHDOG_MAX_MS * NS_PER_MS)
		return error_set(err, "--watchdog: use 100ms to 60s");
	riod->watchdog_ms = ns / NS_PER_MS;
	return 0;
}

static int parse_options(struct riod *riod, int argc, char **argv, struct error *err)
{
	static const struct option options[] = {
		{ "state", required_argument, NULL, 's' },
		{ "watchdog", required_argument, NULL, 'w' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{},
	};
	const char *state_dir = NULL;
	int option;

	while ((option = getopt_long(argc, argv, "hV", options, NULL)) != -1) {
		if (option == 'h' || option == 'V') {
			fputs(option == 'h' ? usage : "riod " RIO_VERSION "\n", stdout);
			exit(0);
		}
		if (option == '?')
			return suggest_option(options, argv[optind - 1], err);
		if (option == 's')
			state_dir = optarg;
		else if (use_watchdog(riod, optarg, err))
			return -1;
	}
	if (optind != argc - 1)
		return error_set(err, "usage: riod [--state DIR] [--watchdog TIME] FILE");
	riod->path = argv[optind];
	return state_dir ? use_state_dir(riod, state_dir, err) : 0;
}

static struct event_base *make_loop(void)
{
	struct event_config *config = xcheck(event_config_new());
	struct event_base *base;
	struct rlimit files;

	/* Each node takes a descriptor. */
	if (!getrlimit(RLIMIT_NOFILE, &files)) {
		files.rlim_cur = files.rlim_max;
		setrlimit(RLIMIT_NOFILE, &files);
	}
	signal(SIGPIPE, SIG_IGN);
	event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER);
	base = xcheck(event_base_new_with_config(config));
	event_config_free(config);
	return base;
}

int main(int argc, char **argv)
{
	struct riod riod = { .watchdog_ms = WATCHDOG_MS };
	struct error err;
	int ret = parse_options(&riod, argc, argv, &err) ?: privilege_drop(&err);

	if (!ret) {
		riod.base = make_loop();
		ret = serve(&riod, &err);
		event_base_free(riod.base);
	}
	if (!ret)
		return 0;
	error_print("%s", err.message);
	return err.code ? 2 : 1;
}
