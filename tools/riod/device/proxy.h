/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A real drive as any face sees it. The face says what it wants, as levels, and reads how the
 * drive is doing. The proxy turns that into a drive port's commands. It does no I/O.
 *
 * Only the moment at which the face begins to want a run can start the drive. If the run ends for
 * any other reason than the face's own, the drive stays stopped until the face has dropped it.
 */
#ifndef RIOD_PROXY_H
#define RIOD_PROXY_H

#include "motor.h"
#include "proxy_map.h"

enum proxy_fault {
	PROXY_FINE,
	PROXY_LOST,
	PROXY_FAULTED,
	PROXY_REFUSED, /* it did not obey, or cannot do what was asked */
	PROXY_FAULTS,
};

enum proxy_phase {
	PROXY_IDLE,
	PROXY_DUE, /* the command has yet to be given */
	PROXY_GIVEN,
	PROXY_RUNNING,
};

struct proxy {
	/* The owner's to fill in. */
	unsigned int poles;
	bool can_move; /* it homes, and moves to a position */
	struct proxy_map map;

	/* For the face to read. A fault goes when its cause does, or with proxy_reset(). */
	enum proxy_fault fault;
	bool ready, running, at_speed, warning, homed;

	struct rio_drive_status status;
	uint64_t now_ns, due_ns;
	enum proxy_fault latched;
	bool unfit; /* set up to ignore its port */
	bool wanted;
	double rpm;
	enum proxy_phase run, motion;
	struct rio_drive_command move;
	bool positioning; /* since the last start, so that it takes no speed */
	bool stop_due, reset_due;
	bool has_reference; /* since this run was asked for */
	int64_t reference;
};

/* For faces. Speeds are negative in reverse. */
void proxy_command(struct proxy *proxy, bool run, double speed, enum rio_speed_unit unit);
double proxy_speed(const struct proxy *proxy, enum rio_speed_unit unit);
/* Both of those, for a face that keeps a motor: that then shows what the real one does. */
void proxy_steer(struct proxy *proxy, struct motor *motor, bool run, double speed,
		 enum rio_speed_unit unit);
/* Whether the run that the face wants is over, or never began. */
bool proxy_halted(const struct proxy *proxy);
void proxy_reset(struct proxy *proxy);
/* Homes or moves, during a run. The motor shows MOTOR_MOVING until that is over. */
void proxy_move(struct proxy *proxy, const struct rio_drive_command *move);
/* The face was asked for what the drive cannot do. */
void proxy_refuse(struct proxy *proxy);

/* For the owner. A drive that was running for someone else is stopped. */
void proxy_take_over(struct proxy *proxy);
/* A zeroed @status stands for a drive that is out of reach. */
void proxy_observe(struct proxy *proxy, const struct rio_drive_status *status, uint64_t now_ns);
/* Whether a command is due. Unless the port says EAGAIN, proxy_given() must have its answer. */
bool proxy_next(const struct proxy *proxy, struct rio_drive_command *command);
void proxy_given(struct proxy *proxy, const struct rio_drive_command *command, int ret);

/* The faces, each as its simulated drive's create. @proxy outlives the device. */
struct device *abb_face_create(const struct device_ops *ops, const struct device_setup *setup,
			       struct proxy *proxy, char *error, size_t size);
struct device *powerflex_face_create(const struct device_ops *ops, const struct device_setup *setup,
				     struct proxy *proxy, char *error, size_t size);
struct device *ultra_face_create(const struct device_ops *ops, const struct device_setup *setup,
				 struct proxy *proxy, char *error, size_t size);

#endif
