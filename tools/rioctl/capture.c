// SPDX-License-Identifier: GPL-2.0
/* capture: a link's traffic into a pcap file, until something ends it. */
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "rioctl/capture.h"
#include "util/number.h"

#define RING_MAX 1000000
/* Between reads, so that a busy link is taken in batches. */
#define REST_MS 10

struct capture {
	struct capture_source source;
	struct capture_file file;
	struct capture_watch watch;
	int64_t left; /* frames */
	uint64_t until_ns;
	const char *end; /* why, once that is known */
	struct netlink_event fault;
};

static volatile sig_atomic_t signalled;

/* A later signal is obeyed at once, in case the output is stuck; timeout(1) sends two together. */
static void note_signal(int number)
{
	static uint64_t first_ns;

	if (!signalled) {
		first_ns = number_now_ns();
	} else if (number_now_ns() - first_ns > NS_PER_S) {
		signal(number, SIG_DFL);
		raise(number);
	}
	signalled = true;
}

static void catch_signals(void)
{
	struct sigaction action = { .sa_handler = note_signal, .sa_flags = SA_RESTART };

	sigfillset(&action.sa_mask);
	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	/* Unless it runs under nohup. */
	if (signal(SIGHUP, SIG_IGN) != SIG_IGN)
		sigaction(SIGHUP, &action, NULL);
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
}

static void take(void *context, uint64_t ns, const struct pcap_pkthdr *header, const uint8_t *data)
{
	struct capture *capture = context;

	if (!capture->left || ns > capture->until_ns)
		return;
	capture_file_add(&capture->file, header, data);
	capture->left--;
}

static void end_at(struct capture *capture, const char *why, uint64_t ns)
{
	if (capture->end)
		return;
	capture->end = why;
	capture->until_ns = MIN(capture->until_ns, ns);
}

static void read_events(struct capture *capture)
{
	struct netlink_event event;
	enum capture_news news;

	while (!capture->end && (news = capture_watch_read(&capture->watch, &event))) {
		if (news == CAPTURE_REMOVED) {
			end_at(capture, "removed", event.info.timestamp_ns);
		} else if (capture->file.room) {
			capture->fault = event;
			end_at(capture, "fault", event.info.timestamp_ns);
		}
	}
}

/* Events come first: what followed a fault must not push its cause out of the ring. */
static int follow(struct capture *capture)
{
	struct pollfd fds[] = {
		{ .fd = capture->source.fd, .events = POLLIN },
		{ .fd = capture->watch.fd, .events = POLLIN },
	};

	for (;;) {
		uint64_t now = number_now_ns();
		int ret;

		read_events(capture);
		ret = capture_source_read(&capture->source);
		if (ret == -ENODEV)
			end_at(capture, "removed", UINT64_MAX);
		else if (ret)
			return ret;
		if (!capture_file_flush(&capture->file))
			end_at(capture, "closed", 0);
		if (!capture->left)
			end_at(capture, "count", 0);
		if (signalled || now >= capture->until_ns)
			end_at(capture, signalled ? "signal" : "timeout", number_now_ns());
		if (capture->end)
			return 0;
		poll(NULL, 0, REST_MS);
		poll(fds, ARRAY_SIZE(fds),
		     MIN((capture->until_ns - now) / NS_PER_MS, WIRETAP_IDLE_MS));
	}
}

static void describe_fault(const struct netlink_event *fault)
{
	char when[64], *words = describe_happening(&fault->info);

	output_object("fault");
	output_string("name", fault->name);
	describe_event(&fault->info);
	output_end();
	describe_clock(fault->info.timestamp_ns, when, sizeof(when), false);
	output_line("%s  %s  %s", when, fault->name, words);
	free(words);
}

static void describe_result(const struct capture *capture)
{
	uint64_t frames = capture->file.written, dropped = capture->source.dropped;

	output_int("frames", frames);
	output_int("dropped", dropped);
	output_string("end", capture->end);
	if (*capture->fault.name)
		describe_fault(&capture->fault);
	else if (!strcmp(capture->end, "removed"))
		output_line("%s was removed", capture->watch.link);
	else if (capture->file.room)
		output_line("there was no fault");
	output_line("%" PRIu64 " frame%s written to %s, %" PRIu64 " dropped%s", frames,
		    frames == 1 ? "" : "s", capture->file.name, dropped,
		    dropped ? ": the output was too slow" : "");
}

static int run_capture(const struct invocation *call)
{
	struct capture capture = { .source = { .take = take, .context = &capture },
				   .left = INT64_MAX };
	int64_t duration = INT64_MAX, ring = 0;
	struct target link;
	int status, ret;

	status = option_number(call, "count", 1, INT_MAX, &capture.left)	  ?:
			 option_number(call, "ring", 1, RING_MAX, &ring)	  ?:
			 option_time(call, "timeout", &duration)		  ?:
			 target_open(&link, call->argv[0], TARGET_LINK, O_RDONLY) ?:
			 libpcap_load()						  ?:
			 capture_source_open(&capture.source, &link)		  ?:
			 capture_watch_open(&capture.watch, link.info.name);
	if (!status)
		status = capture_file_open(&capture.file, call->argv[1],
					   command_option(call, "force"), capture.source.link_type,
					   ring);
	if (status)
		return status;

	catch_signals();
	capture.until_ns = number_now_ns() + duration;
	if (!output_json)
		error_print("capturing %s%s", link.info.name, ring ? " until the first fault" : "");
	ret = follow(&capture);
	capture_source_close(&capture.source);
	capture_watch_close(&capture.watch);
	status = capture_file_close(&capture.file) ?: ret ? target_fail(&link, ret) : 0;
	if (!status)
		describe_result(&capture);
	return status;
}

static const struct command_option options[] = {
	{ "count", "N", "stop after N frames" },
	{ "timeout", "TIME", "stop after this long" },
	{ "ring", "N", "keep only the last N frames, and stop at the first fault" },
	{ "force", NULL, "overwrite FILE if it exists" },
	{},
};

static const struct command capture_command = {
	.object = "capture",
	.arguments = "LINK FILE",
	.summary = "record a link's traffic as pcap",
	.help = "Ctrl-C ends it. A FILE of - is standard output, as in\n"
		"  rioctl capture line1 - | rioctl decode -\n",
	.min_args = 2,
	.max_args = 2,
	.options = options,
	.run = run_capture,
};

REGISTER(command, capture_command);
