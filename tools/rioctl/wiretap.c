// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <netlink/attr.h>

#include "rioctl/wiretap.h"
#include "util/number.h"

/* What has not become a frame by then is handed over as it is. */
#define PATIENCE_NS (500 * NS_PER_MS)
#define BATCH 256

static void take(void *context, const struct wire_frame *frame)
{
	struct wire_frame marked = *frame;
	struct wiretap *tap = context;

	marked.after_loss = tap->after_loss;
	tap->after_loss = false;
	tap->take(tap->context, &marked);
}

static uint32_t setting(const struct netlink_object *link, int type, uint32_t fallback)
{
	struct nlattr *attr = link ? nla_find(link->config.data, link->config.size, type) : NULL;

	return attr ? nla_get_u32(attr) : fallback;
}

static int create_framers(struct wiretap *tap, const struct target *link)
{
	struct framer_settings settings = { .bus = link->info.bus, .take = take, .context = tap };
	const struct netlink_object *object;
	struct netlink_dump dump;
	int status;

	if (settings.bus == RIO_BUS_DF1) {
		status = describe_fetch(&dump);
		if (status)
			return status;
		object = netlink_find(&dump, link->info.name);
		settings.duplex = setting(object, RIO_DF1_LINK_A_DUPLEX, RIO_DF1_FULL);
		settings.check = setting(object, RIO_DF1_LINK_A_CHECK, RIO_DF1_CRC);
		netlink_dump_free(&dump);
	}
	tap->received = framer_create(&settings);
	settings.sent = true;
	tap->sent = framer_create(&settings);
	return 0;
}

int wiretap_open(struct wiretap *tap, const struct target *link)
{
	struct rio_capture_request request = { .records = RIO_CAPTURE_RECORDS_MAX };

	if (ioctl(link->fd, RIO_CAPTURE, &request)) {
		if (errno != EUSERS)
			return target_fail(link, -errno);
		return fail_refused(EUSERS, "%s is being captured %d times already",
				    link->info.name, RIO_CAPTURES_MAX);
	}
	tap->fd = request.fd;
	fcntl(tap->fd, F_SETFL, O_NONBLOCK);
	return link->info.bus == RIO_BUS_DEVICENET ? 0 : create_framers(tap, link);
}

static void flush(struct wiretap *tap, uint64_t before_ns)
{
	if (!tap->sent)
		return;
	framer_flush(tap->received, before_ns);
	framer_flush(tap->sent, before_ns);
}

static void add(struct wiretap *tap, const struct rio_capture_record *record)
{
	struct wire_frame frame = {
		.sent = record->flags & RIO_CAPTURE_F_SENT,
		.error = record->flags & RIO_CAPTURE_F_ERROR,
		.id = record->id,
		.began_ns = record->timestamp_ns,
		.ended_ns = record->timestamp_ns,
		.data = record->data,
		.size = record->size,
	};

	if (record->sequence != tap->sequence + 1) {
		flush(tap, UINT64_MAX);
		tap->lost += record->sequence - tap->sequence - 1;
		tap->after_loss = true;
	}
	tap->sequence = record->sequence;
	if (!tap->sent) {
		take(tap, &frame);
		return;
	}
	flush(tap, frame.began_ns - PATIENCE_NS);
	if (frame.sent)
		framer_flush_noise(tap->received);
	framer_push(frame.sent ? tap->sent : tap->received, frame.data, frame.size, frame.error,
		    frame.began_ns);
}

int wiretap_read(struct wiretap *tap)
{
	struct rio_capture_record records[BATCH];
	uint64_t now = number_now_ns();

	/* A link that is faster than our output must not keep us here. */
	for (;;) {
		ssize_t size = read(tap->fd, records, sizeof(records));

		if (size < 0 && errno != EAGAIN)
			return -errno;
		if (size < 0)
			break;
		for (size_t i = 0; i < size / sizeof(*records); i++)
			add(tap, &records[i]);
		if (records[size / sizeof(*records) - 1].timestamp_ns > now)
			return 0;
	}
	flush(tap, now - PATIENCE_NS);
	return 0;
}

void wiretap_close(struct wiretap *tap)
{
	flush(tap, UINT64_MAX);
	free(tap->received);
	free(tap->sent);
	close(tap->fd);
}
