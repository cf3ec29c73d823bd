// SPDX-License-Identifier: GPL-2.0
/*
 * The gateway, each way between Remote I/O and EtherNet/IP: from a new speed having arrived for
 * the face to its being in the real drive's outputs, which leave with the next frame.
 */
#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench/bench.h"
#include "proto/cip.h"

#define COMMANDS 300
#define SETTLE_NS (25 * NS_PER_MS)
#define FACE_ADDRESS 0x7f000003

#define REMOTEIO_LINK "[link %s]\nbus = rio\nrole = %s\ndevice = /dev/ttyM%d\nbaud = 230400\n"
#define POWERFLEX "[drive %s]\nlink = %s\naddress = 1/0\nsize = 1/2\nprofile = powerflex\n"
#define ABB "[drive %s]\nlink = %s\naddress = 127.0.0.%d\nprofile = abb\nprotocol = odva\n"
#define ENIP_ADAPTER "[link %s]\nbus = enip\nrole = adapter\nallow = 127.0.0.0/8\n"

/* The controller's side. It returns when the command had arrived, once it has had its effect. */
struct controller {
	uint64_t (*command)(struct controller *controller, bool run, uint16_t speed);
	struct client client;
	int fd;
};

static uint64_t command_powerflex(struct controller *controller, bool run, uint16_t speed)
{
	uint8_t words[4] = { run ? 0x12 : 0x01, 0, speed, speed >> 8 }, plain[32];
	struct wire_log log;

	wire_start();
	must(rio_image_write(controller->fd, RIO_IMAGE_OUTPUTS, 2, words, NULL, sizeof(words), 0),
	     "a command");
	sleep_ns(SETTLE_NS);
	log = wire_take();
	for_each_record(record, log)
		if (!record->port && wire_unescape(record, plain) >= REMOTEIO_DATA + 6 &&
		    !memcmp(plain + REMOTEIO_DATA + 2, words, sizeof(words)))
			return record->end_ns;
	errx(1, "a command never left the controller");
}

/* The clock starts before the packet is sent, so that the loopback's time counts against us. */
static uint64_t command_abb(struct controller *controller, bool run, uint16_t speed)
{
	uint8_t words[4] = { 0x60 | run, 0, speed, speed >> 8 };
	uint64_t sent_ns = number_now_ns();

	client_send(&controller->client, controller->fd, words, sizeof(words));
	sleep_ns(SETTLE_NS);
	return sent_ns;
}

static struct rio_image_stamp stamp_outputs(int fd)
{
	struct rio_image_stamp stamp;

	must(rio_image_read(fd, RIO_IMAGE_OUTPUTS, 0, NULL, 0, &stamp), "reading outputs");
	return stamp;
}

static double measure(struct controller *controller, const char *name, const char *label)
{
	int real = plant_open("%s", name);
	struct rio_drive_status status;
	struct samples delays = {};

	for (int i = 0; i < 80; i++)
		controller->command(controller, i >= 60, 400);
	must(rio_drive_get_status(real, &status), name);
	expect(status.flags & RIO_DRIVE_S_RUNNING, "%s does not start", name);

	for (int i = 1; i <= COMMANDS; i++) {
		struct rio_image_stamp before = stamp_outputs(real), after;
		uint64_t arrived_ns = controller->command(controller, true, 400 + i % 20 * 50);

		after = stamp_outputs(real);
		expect(after.sequence > before.sequence && after.timestamp_ns > arrived_ns,
		       "a command did not reach %s", name);
		samples_add(&delays, (after.timestamp_ns - arrived_ns) / 1e3);
		sleep_ns(lrand48() % (10 * NS_PER_MS));
	}
	note(label, "median %.0f us, 99%% %.0f, most %.0f", samples_rank(&delays, 50),
	     samples_rank(&delays, 99), samples_rank(&delays, 100));
	close(real);
	return samples_rank(&delays, 99);
}

/* The real drives would be machines of their own, so they run only when nothing else wants to. */
static pid_t start_drives(void)
{
	FILE *file = plant_file("drives.ini");
	pid_t riod;

	fprintf(file, REMOTEIO_LINK, "field", "adapter", 3);
	fprintf(file, POWERFLEX "backend = motor\n", "sim-powerflex", "field");
	fprintf(file, ENIP_ADAPTER, "switch");
	fprintf(file, ABB "backend = motor\n", "sim-abb", "switch", 2);
	riod = plant_serve(file, "drives.ini");
	must(sched_setscheduler(riod, SCHED_IDLE, &(struct sched_param){}), "SCHED_IDLE");
	return riod;
}

static pid_t start_gateway(void)
{
	FILE *file = plant_file("gateway.ini");

	fprintf(file, REMOTEIO_LINK "mode = run\n", "plc", "scanner", 0);
	fprintf(file, "[rack plc-rack]\nlink = plc\naddress = 1/0\nsize = 1/2\n");
	fprintf(file, REMOTEIO_LINK, "hose", "adapter", 1);
	fprintf(file, POWERFLEX "backend = real-abb\n", "face-powerflex", "hose");
	fprintf(file,
		"[link drives]\nbus = enip\nrole = scanner\naddress = 127.0.0.4\nmode = run\n");
	fprintf(file, ABB "rpi = 10ms\n", "real-abb", "drives", 2);

	fprintf(file, ENIP_ADAPTER, "uplink");
	fprintf(file, ABB "backend = real-powerflex\n", "face-abb", "uplink", 3);
	fprintf(file, REMOTEIO_LINK "mode = run\n", "line", "scanner", 2);
	fprintf(file, POWERFLEX, "real-powerflex", "line");
	return plant_serve(file, "gateway.ini");
}

void bench_bridge(void)
{
	struct controller plc = { command_powerflex }, logix = { command_abb };
	pid_t drives = start_drives(), gateway = start_gateway();
	double up, down;

	plc.fd = plant_open("plc-rack");
	up = measure(&plc, "real-abb", "Bridge, Remote I/O to EtherNet/IP");
	logix.fd = client_io_socket();
	client_open(&logix.client, FACE_ADDRESS);
	client_own(&logix.client, 21, 71, 4, 20000);
	down = measure(&logix, "real-powerflex", "Bridge, EtherNet/IP to Remote I/O");
	figure("bridge_delay_us", fmax(up, down));

	close(plc.fd);
	close(logix.fd);
	close(logix.client.tcp);
	stop(gateway);
	stop(drives);
	plant_clear();
}
