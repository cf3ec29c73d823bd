// SPDX-License-Identifier: GPL-2.0
/* What can be wrong with a link or node although its state is online. */
#include <inttypes.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include <rio/devicenet.h>

#include "config/bus_remoteio.h"
#include "rioctl/df1.h"
#include "rioctl/doctor/doctor.h"
#include "util/number.h"

#define DROPOUT_MEMORY_NS (24 * 3600 * NS_PER_S)
#define BLOCK_AGE_MAX_NS (10 * NS_PER_S)
#define BLOCK_SLOTS (RIO_PLACE_PARTS * RIO_RACK_BYTES)
#define SPARE_MEMORY_NS (15 * NS_PER_S)
/* Where a CAN controller itself warns. */
#define CAN_WARNING_LEVEL 96
/* Fewer are what plugging a cable in leaves behind. */
#define BAD_FRAMES_MIN 10
#define BAD_FRAMES_ONE_IN 1000

static bool is_online(const struct netlink_object *object)
{
	return object->status.state == RIO_STATE_ONLINE;
}

static bool is_scanner(const struct netlink_object *object)
{
	return object->kind == RIO_KIND_LINK && object->role == RIO_ROLE_SCANNER &&
	       is_online(object);
}

static void check_df1_silence(struct patient *patient, const struct netlink_object *link)
{
	uint64_t garbled = health_counter(link, "noise") + health_counter(link, "bad_frames");
	uint64_t heard = health_counter(link, "messages_received");
	uint64_t ignored = health_counter(link, "misaddressed");

	if (ignored && ignored >= heard) {
		doctor_find(patient, SEVERITY_ERROR, link->name,
			    "every command that it hears is for another station");
		doctor_advise(patient,
			      "Mend 'address', or give it 'any-station = yes' for a host that ignores station numbers.");
	} else if (!heard &&
		   (health_counter(link, "naks_received") || health_counter(link, "naks_sent"))) {
		doctor_find(patient, SEVERITY_ERROR, link->name,
			    "every message is answered with NAK");
		doctor_advise(patient,
			      "Both ends need the same 'check' (bcc or crc) and 'parity'. 'rioctl link discover %s' finds the check.",
			      link->name);
	} else if (!heard && (garbled >= BAD_FRAMES_MIN || health_counter(link, "ack_timeouts"))) {
		doctor_find(patient, SEVERITY_ERROR, link->name,
			    garbled ? "it hears only noise" : "nothing has ever answered");
		doctor_advise(patient,
			      "Check 'baud', 'duplex' and the cable, which may need a null modem. 'rioctl link discover %s' tries each rate.",
			      link->name);
	}
}

/* When every rack is absent, the cause is one that they share. */
static void check_rack_silence(struct patient *patient, const struct netlink_object *link)
{
	size_t nodes = health_count(&patient->live, link).nodes, lost = 0;

	for (const struct netlink_object *node = link + 1; node <= link + nodes; node++)
		lost += node->status.state == RIO_STATE_OFFLINE &&
			node->status.reason != RIO_REASON_STARTING;
	if (nodes < 2 || lost < nodes)
		return;
	doctor_find(patient, SEVERITY_ERROR, link->name, "none of its %zu nodes answers", nodes);
	doctor_advise(patient,
		      "Check the cable at the gateway, its polarity, 'rs485' and 'baud'. 'rioctl link discover %s' tries each rate.",
		      link->name);
}

void doctor_check_silence(struct patient *patient, const struct netlink_object *object)
{
	if (object->kind != RIO_KIND_LINK || !is_online(object) ||
	    doctor_knows(patient, object->name))
		return;
	if (object->bus == RIO_BUS_DF1)
		check_df1_silence(patient, object);
	else if (object->bus == RIO_BUS_REMOTEIO && is_scanner(object))
		check_rack_silence(patient, object);
}

/* A spare leaves the factory at 63, where a scanner that misses a node calls it. */
void doctor_check_strangers(struct patient *patient, const struct netlink_object *object)
{
	const unsigned int spare = RIO_DNET_ADDRESSES - 1;
	struct rio_dnet_heard heard;
	int fd;

	if (object->bus != RIO_BUS_DEVICENET || object->role != RIO_ROLE_SCANNER ||
	    object->kind == RIO_KIND_LINK || object->status.reason != RIO_REASON_NO_REPLY)
		return;
	fd = rio_open(object->link, O_RDONLY);
	if (fd < 0)
		return;
	if (!ioctl(fd, RIO_DNET_GET_HEARD, &heard) && !(heard.configured >> spare & 1) &&
	    heard.timestamp_ns[spare] &&
	    number_now_ns() - heard.timestamp_ns[spare] < SPARE_MEMORY_NS) {
		doctor_find(patient, SEVERITY_ERROR, object->name,
			    "it does not answer at %u, and a device that is not configured waits at %u",
			    object->address, spare);
		doctor_advise(patient,
			      "If that is its replacement, run 'rioctl link commission %s %u %u' as root, or set its switches.",
			      object->link, spare, object->address);
	}
	close(fd);
}

void doctor_check_drive(struct patient *patient, const struct netlink_object *object)
{
	const char *name = object->name;
	struct rio_drive_status status;
	int fd;

	if (object->kind != RIO_KIND_DRIVE || object->role != RIO_ROLE_SCANNER ||
	    !is_online(object))
		return;
	if (object->status.reason == RIO_REASON_DRIVE_SETUP) {
		doctor_find(patient, SEVERITY_ERROR, name, "it is not set up to obey: %s",
			    object->status.detail);
		doctor_advise(patient,
			      "Change that with 'rioctl drive set %s PARAM VALUE', or restore a backup.",
			      name);
	}
	fd = rio_open(name, O_RDONLY);
	if (fd < 0)
		return;
	if (!rio_drive_get_status(fd, &status) && status.flags & RIO_DRIVE_S_FAULTED) {
		doctor_find(patient, SEVERITY_ERROR, name, "the drive is faulted");
		doctor_advise(patient,
			      "'rioctl drive faults %s' says why. After 'rioctl drive reset %s' it needs a fresh start.",
			      name, name);
	}
	close(fd);
}

/* A cyclic read that fails keeps its last words, which is easily missed. */
void doctor_check_blocks(struct patient *patient, const struct netlink_object *object)
{
	int fd;

	if (!is_online(object) || !health_counter(object, "block_errors"))
		return;
	fd = rio_open(object->name, O_RDONLY);
	for (unsigned int i = 0; fd >= 0 && i < BLOCK_SLOTS; i++) {
		struct rio_image_stamp stamp;

		if (rio_image_read(fd, RIO_IMAGE_BLOCK(i / 2, i % 2, 0), 0, NULL, 0, &stamp) < 0 ||
		    !stamp.image_size ||
		    (stamp.timestamp_ns && number_now_ns() - stamp.timestamp_ns < BLOCK_AGE_MAX_NS))
			continue;
		doctor_find(patient, SEVERITY_WARNING, object->name,
			    "block transfers have failed, and the words read from %u/%u are %s",
			    i / 2, i % 2, stamp.timestamp_ns ? "old" : "yet to come");
		doctor_advise(patient,
			      "Check that a module is in that slot, and the number of words. 'rioctl rack show %s' has the error.",
			      object->name);
	}
	if (fd >= 0)
		close(fd);
}

void doctor_check_commands(struct patient *patient, const struct netlink_object *object)
{
	struct rio_database_status status;
	struct rio_database_port port;
	struct target database;

	if (object->bus != RIO_BUS_DATABASE || object->kind == RIO_KIND_LINK || !is_online(object))
		return;
	database.fd = rio_open(object->name, O_RDONLY);
	if (database.fd < 0)
		return;
	database_query(&database, 0, RIO_DATABASE_QUERY_STATUS, 0, &status, sizeof(status));
	for (uint32_t number = 1; number <= status.ports; number++) {
		if (database_query(&database, number, RIO_DATABASE_QUERY_PORT, 0, &port,
				   sizeof(port)) ||
		    !(port.flags & RIO_DATABASE_PORT_F_MASTER) ||
		    !(port.flags & RIO_DATABASE_PORT_F_ERROR))
			continue;
		port.link[sizeof(port.link) - 1] = '\0';
		if (doctor_knows(patient, port.link))
			continue;
		doctor_find(patient, SEVERITY_ERROR, port.link,
			    "commands of its list fail, so registers of %s are old", object->name);
		doctor_advise(patient, "'rioctl df1 errors %s' lists them, each with its cause.",
			      port.link);
	}
	close(database.fd);
}

static bool are_many(uint64_t bad, uint64_t good)
{
	return bad >= BAD_FRAMES_MIN && bad > good / BAD_FRAMES_ONE_IN;
}

void doctor_check_overruns(struct patient *patient, const struct netlink_object *object)
{
	uint64_t overruns = health_counter(object, "can_overruns");

	if (!are_many(overruns, health_counter(object, "frames_received")))
		return;
	doctor_find(patient, SEVERITY_WARNING, object->name,
		    "its CAN controller lost frames %" PRIu64
		    " times, because they were not collected in time",
		    overruns);
	doctor_advise(patient,
		      "The cable is not at fault. Give the interface's interrupt thread a higher priority with 'chrt', or use an interface with a larger buffer.");
}

void doctor_check_noise(struct patient *patient, const struct netlink_object *object)
{
	uint64_t bad = health_counter(object, "bad_frames") +
		       health_counter(object, "error_frames");
	uint64_t good = health_counter(object, "frames_received") +
			health_counter(object, "messages_received");
	uint64_t level = MAX(health_counter(object, "can_tx_errors"),
			     health_counter(object, "can_rx_errors"));
	uint64_t bus_offs = health_counter(object, "bus_offs");

	if (object->kind != RIO_KIND_LINK || doctor_knows(patient, object->name))
		return;
	if (bus_offs || level >= CAN_WARNING_LEVEL)
		doctor_find(patient, SEVERITY_WARNING, object->name,
			    "its CAN controller counts %" PRIu64
			    " errors, and went bus-off %" PRIu64 " times",
			    level, bus_offs);
	else if (are_many(bad, good))
		doctor_find(patient, SEVERITY_WARNING, object->name,
			    "%" PRIu64 " of %" PRIu64 " frames were damaged", bad, good + bad);
	else
		return;
	doctor_advise(patient,
		      "Check the terminators at both ends and the shield's one ground, and keep the cable away from motor leads. 'rioctl top' shows whether errors still come.");
}

void doctor_check_dropouts(struct patient *patient, const struct netlink_object *object)
{
	int fd = object->kind != RIO_KIND_LINK && is_online(object) ?
			 rio_open(object->name, O_RDONLY) :
			 -1;
	struct rio_event_info event = {};
	uint64_t latest = 0;
	unsigned int count = 0;
	bool online = false;
	char when[64];

	if (fd < 0)
		return;
	while (!rio_get_event(fd, event.sequence + 1, &event)) {
		if (online && event.state != RIO_STATE_ONLINE &&
		    event.reason != RIO_REASON_REQUESTED && event.reason != RIO_REASON_STARTING &&
		    event.reason != RIO_REASON_NO_SCANNER &&
		    number_now_ns() - event.timestamp_ns < DROPOUT_MEMORY_NS) {
			latest = event.timestamp_ns;
			count++;
		}
		online = event.state == RIO_STATE_ONLINE;
	}
	close(fd);
	if (!count)
		return;
	describe_clock(latest, when, sizeof(when), false);
	doctor_find(patient, SEVERITY_WARNING, object->name,
		    "it dropped out %u time%s in the last day, most recently at %s", count,
		    count == 1 ? "" : "s", when);
	doctor_advise(patient,
		      "'rioctl rack show %s' has each time. Look for what starts or moves just then, and at its connector and power.",
		      object->name);
}

void doctor_check_outputs(struct patient *patient, const struct netlink_object *object)
{
	const struct config_section *section = config_find(patient->running, object->name);
	const struct rio_status *status = &object->status;

	if (is_scanner(object) && status->mode != RIO_MODE_RUN && object->bus != RIO_BUS_DATABASE &&
	    (health_count(&patient->live, object).nodes ||
	     (section && config_get(section, "commands")))) {
		doctor_find(patient, SEVERITY_NOTE, object->name,
			    "it is in %s mode, so no output is sent", rio_mode_name(status->mode));
		doctor_advise(patient, "When the plant may move, run 'rioctl link mode %s run'.",
			      object->name);
	} else if (object->role == RIO_ROLE_SCANNER && is_online(object) &&
		   status->flags & RIO_STATUS_F_SAFE) {
		doctor_find(patient, SEVERITY_NOTE, object->name,
			    "it has been in its safe state since the program that claimed it ended or hung");
		doctor_advise(patient, "Start that program again. 'rioctl %s show %s' names it.",
			      object->kind == RIO_KIND_LINK ? "link" : "rack", object->name);
	}
}
