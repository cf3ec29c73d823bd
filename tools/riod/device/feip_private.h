/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the FEIP-21 share. */
#ifndef RIOD_FEIP_PRIVATE_H
#define RIOD_FEIP_PRIVATE_H

#include "enip_face.h"
#include "feip.h"
#include "proto/cip_server.h"
#include "proto/enip_abb.h"
#include "saver.h"

/* The first byte of an ODVA output assembly. */
#define ODVA_RUN_FORWARD 0x01
#define ODVA_RUN_REVERSE 0x02
#define ODVA_FAULT_RESET 0x04
#define ODVA_NET_CONTROL 0x20
#define ODVA_NET_REFERENCE 0x40

/* And of an input assembly, whose second byte is the state. */
#define ODVA_FAULTED 0x01
#define ODVA_WARNING 0x02
#define ODVA_RUNNING_FORWARD 0x04
#define ODVA_RUNNING_REVERSE 0x08
#define ODVA_READY 0x10
#define ODVA_CONTROL_FROM_NET 0x20
#define ODVA_REFERENCE_FROM_NET 0x40
#define ODVA_AT_REFERENCE 0x80

#define ODVA_SCALE_ZERO 128 /* parameters 51.23 and 51.24 count from here */

enum drives_state {
	DRIVES_INHIBITED,
	DRIVES_NOT_READY,
	DRIVES_READY_TO_SWITCH_ON,
	DRIVES_READY_TO_OPERATE,
	DRIVES_OPERATION,
	DRIVES_OFF1,
	DRIVES_OFF3,
};

/* Groups A to C as they were at the last refresh. */
struct feip_config {
	enum rio_abb_variant protocol;
	unsigned int t16_multiplier, control_timeout;
	bool idle_is_online, coast;
	int speed_scale, torque_scale;
	uint32_t data_in[ENIP_ABB_MAPPED], data_out[ENIP_ABB_MAPPED];
};

/* What keeps the drive from reporting its controller lost. */
enum feip_controller {
	FEIP_NOBODY,
	FEIP_IO,
	FEIP_CONNECTION, /* class 3, while it lasts */
	FEIP_MESSAGES, /* until the control timeout */
};

struct feip {
	struct device device;
	struct enip_face face;
	struct feip_host *host;
	struct device_setup setup; /* with the presets by their full numbers */
	struct device_preset *presets;
	struct params params;
	struct params kept; /* without what mapped words wrote; it borrows the other's EDS */
	struct saver saver;
	uint64_t now_ns;

	struct feip_config config;
	struct enip_pair pairs[ENIP_ABB_PAIRS_MAX];
	bool restarting;
	struct enip_pair pair; /* of @outputs */
	uint8_t outputs[ENIP_ABB_IMAGE_MAX];

	enum feip_controller controller;
	bool io_in_run;
	uint16_t connection;
	uint64_t control_until_ns;
	bool lost, loss_acted; /* it had a controller; the delay since has run out */
	uint64_t lost_ns;
	bool hinted;

	uint32_t control; /* the last control word, of whichever profile */
	int32_t references[2]; /* as on the wire */
	bool run, reverse; /* ODVA */
	bool reset_due, force_fault;
	bool commanded; /* the next has had a control word since the last restart */
	enum drives_state state;
	enum feip_action stop;
	uint16_t fault; /* as last seen */
};

static inline struct feip *feip_of(const struct cip_call *call)
{
	return call->context;
}

/* feip.c */
void feip_log(const struct feip *feip, const char *message);
/* Takes up groups A to C, and has the adapter restarted. */
void feip_refresh(struct feip *feip);
/* An explicit message controls the drive. Says whether anything would notice its sender's loss. */
bool feip_control_event(struct feip *feip, const struct rio_cip_address *from);

/* feip_control.c: the two state machines. */
void feip_control(struct feip *feip, uint32_t word, bool may_start);
bool feip_takes_references(const struct feip *feip, uint32_t word);
void feip_disarm(struct feip *feip);
/* Follows the host, and gives it its command. */
void feip_command(struct feip *feip);
bool feip_is_moving(const struct feip *feip);
uint16_t feip_warning(const struct feip *feip);
uint16_t feip_odva_status(const struct feip *feip);
uint16_t feip_drives_status(const struct feip *feip);

/* feip_io.c: assemblies and scaling. @index is 0 for the speed and 1 for the torque. */
double feip_reference(const struct feip *feip, unsigned int index);
int32_t feip_actual(const struct feip *feip, unsigned int index);
void feip_write_outputs(struct feip *feip, const struct enip_pair *pair, const uint8_t *data,
			bool may_start);
void feip_read_inputs(const struct feip *feip, const struct enip_pair *pair, uint8_t *data);

/* feip_params.c */
#define FEIP_MAP_NARROW 0x10000 /* added to a mapping: in one word, whatever follows */

bool feip_params_open(struct feip *feip, char *error, size_t size);
void feip_params_close(struct feip *feip);
/* A client's write. Returns a CIP status. */
unsigned int feip_param_set(struct feip *feip, unsigned int number, int64_t value);

/* feip_objects.c and feip_odva.c */
extern const struct cip_class feip_assembly_class, feip_parameter_class, feip_config_class;
extern const struct cip_class feip_motor_class, feip_supervisor_class, feip_drive_class;

#endif
