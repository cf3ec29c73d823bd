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

struct controller {
	void (*command)(struct controller *controller, bool run, uint16_t speed);
	/* When the last command had reached the gateway. */
	uint64_t (*arrival)(const struct controller *controller);
	struct client client;
	int fd;
	uint8_t words[4];
	uint64_t sent_ns;
};

static void command_powerflex(struct controller *controller, bool run, uint16_t speed)
{
	cip_store(controller->words, 4, (run ? 0x12 : 0x01) | speed << 16);
	wire_start();
	must(rio_image_write(controller->fd, RIO_IMAGE_OUTPUTS, 2, controller->words, NULL, 4, 0),
	     "a command");
}

static uint64_t arrival_powerflex(const struct controller *controller)
{
	struct wire_log log = wire_take();
	uint8_t plain[32];

	for (const struct model_record *record = log.records; record < wire_end(&log); record++)
		if (!record->port && wire_unescape(record, plain) >= REMOTEIO_DATA + 6 &&
		    !memcmp(plain + REMOTEIO_DATA + 2, controller->words, 4))
			return record->end_ns;
	errx(1, "a command never left the controller");
}

static void command_abb(struct controller *controller, bool run, uint16_t speed)
{
	cip_store(controller->words, 4, 0x60 | run | speed << 16);
	controller->sent_ns = number_now_ns();
	client_send(&controller->client, controller->fd, controller->words, 4);
}

/* From before it was sent, so that the loopback's time counts against us. */
static uint64_t arrival_abb(const struct controller *controller)
{
	return controller->sent_ns;
}

static void set_policy(pid_t pid, int policy)
{
	must(sched_setscheduler(pid, policy, &(struct sched_param){}), "a scheduling policy");
}

static struct rio_image_stamp stamp_outputs(const struct rio_mapping *real)
{
	struct rio_image_stamp stamp;
	uint8_t first;

	must(rio_mapping_read(real, RIO_IMAGE_OUTPUTS, 0, &first, 1, &stamp), "reading outputs");
	return stamp;
}

/* The port writes the image again once it is delivered, so its timestamp must be caught early. */
static double time_command(struct controller *controller, const struct rio_mapping *real,
			   uint16_t speed)
{
	struct rio_image_stamp before = stamp_outputs(real), after;
	uint64_t until_ns = number_now_ns() + SETTLE_NS, arrived_ns;

	controller->command(controller, true, speed);
	do {
		expect(number_now_ns() < until_ns, "a command did not reach the drive");
		spin(20);
		after = stamp_outputs(real);
	} while (after.sequence == before.sequence);
	arrived_ns = controller->arrival(controller);
	expect(after.timestamp_ns > arrived_ns, "the drive's outputs changed by themselves");
	return after.timestamp_ns - arrived_ns;
}

static double measure(struct controller *controller, const char *name, const char *label)
{
	int real = plant_open("%s", name);
	struct rio_drive_status status;
	struct rio_mapping *mapping;
	struct samples delays = {};

	for (int i = 0; i < 80; i++) {
		controller->command(controller, i >= 60, 400);
		sleep_ns(SETTLE_NS);
	}
	must(rio_drive_get_status(real, &status), name);
	expect(status.flags & RIO_DRIVE_S_RUNNING, "%s does not start", name);

	must(rio_mapping_open(real, &mapping), name);
	/* Watching must not keep the gateway waiting. */
	set_policy(0, SCHED_IDLE);
	for (int i = 1; i <= COMMANDS; i++) {
		samples_add(&delays, time_command(controller, mapping, 400 + i % 20 * 50) / 1e3);
		sleep_ns(15 * NS_PER_MS + lrand48() % (10 * NS_PER_MS));
	}
	set_policy(0, SCHED_OTHER);
	rio_mapping_close(mapping);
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
	set_policy(riod, SCHED_IDLE);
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
	struct controller plc = { command_powerflex, arrival_powerflex };
	struct controller logix = { command_abb, arrival_abb };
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
