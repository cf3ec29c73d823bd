// SPDX-License-Identifier: GPL-2.0
/* Print a link's or a node's recent events, and then each new one: wait-events NAME */
#include <err.h>
#include <errno.h>
#include <poll.h>
#include <stdio.h>

#include <librio.h>

int main(int argc, char **argv)
{
	struct pollfd device = { .events = POLLPRI };
	unsigned long long next = 1;

	if (argc != 2)
		errx(1, "usage: wait-events NAME");
	device.fd = rio_open(argv[1], O_RDONLY);
	if (device.fd < 0)
		errx(1, "%s: %s", argv[1], rio_strerror(device.fd));

	for (;;) {
		struct rio_event_info event;
		int ret = rio_get_event(device.fd, next, &event);

		if (ret == -EAGAIN) {
			fflush(stdout);
			poll(&device, 1, -1);
			continue;
		}
		if (ret)
			errx(1, "%s: %s", argv[1], rio_strerror(ret));
		if (event.sequence > next)
			printf("%llu events are no longer kept\n", event.sequence - next);
		printf("%s: %s (%s)\n", rio_event_name(event.type), rio_state_name(event.state),
		       rio_reason_name(event.reason));
		next = event.sequence + 1;
	}
}
