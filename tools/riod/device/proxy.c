// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <math.h>

#include "proxy.h"
#include "util/number.h"

/* A start that the port has had no time for must not surprise anyone later. */
#define START_PATIENCE_NS (3 * NS_PER_S)

static double rpm_per(const struct proxy *proxy, enum rio_speed_unit unit)
{
	return unit == RIO_UNIT_HZ ? 120.0 / proxy->poles : 1;
}

static bool shows(const struct proxy *proxy, uint32_t flag)
{
	return proxy->status.flags & flag;
}

/* An adapter that has lost its drive stays online, with nothing to tell. */
static bool is_present(const struct proxy *proxy)
{
	return proxy->status.state == RIO_STATE_ONLINE &&
	       (proxy->status.status_word || shows(proxy, RIO_DRIVE_S_SPEED_VALID));
}

static int64_t reference_wanted(const struct proxy *proxy)
{
	double speed = proxy->rpm / rpm_per(proxy, proxy->status.unit) * RIO_SPEED_SCALE;
	double limit = proxy->status.max_speed;

	return llround(fmax(-limit, fmin(speed, limit)));
}

static void conclude(struct proxy *proxy)
{
	if (!is_present(proxy))
		proxy->fault = PROXY_LOST;
	else if (shows(proxy, RIO_DRIVE_S_FAULTED))
		proxy->fault = PROXY_FAULTED;
	else
		proxy->fault = proxy->unfit ? PROXY_REFUSED : proxy->latched;
	proxy->ready = !proxy->fault && proxy->status.mode == RIO_MODE_RUN;
	proxy->running = shows(proxy, RIO_DRIVE_S_RUNNING);
	proxy->warning = shows(proxy, RIO_DRIVE_S_WARNING);
	proxy->homed = shows(proxy, RIO_DRIVE_S_HOMED);
	proxy->at_speed = proxy->run == PROXY_RUNNING && shows(proxy, RIO_DRIVE_S_AT_SPEED) &&
			  !shows(proxy, RIO_DRIVE_S_BUSY) &&
			  proxy->reference == reference_wanted(proxy);
}

static void halt(struct proxy *proxy, enum proxy_fault why)
{
	proxy->latched = proxy->latched ?: why;
	proxy->run = PROXY_IDLE;
	proxy->motion = PROXY_IDLE;
	proxy->stop_due = true;
}

static void ask_for_start(struct proxy *proxy)
{
	proxy->run = PROXY_DUE;
	proxy->due_ns = proxy->now_ns + START_PATIENCE_NS;
	proxy->has_reference = false;
	proxy->positioning = false;
}

void proxy_command(struct proxy *proxy, bool run, double speed, enum rio_speed_unit unit)
{
	bool turns_again = proxy->run == PROXY_RUNNING && proxy->positioning && !proxy->motion &&
			   speed;

	proxy->rpm = isfinite(speed) ? speed * rpm_per(proxy, unit) : 0;
	if (!run && proxy->wanted)
		halt(proxy, PROXY_FINE);
	else if (run && proxy->ready && (!proxy->wanted || turns_again))
		ask_for_start(proxy);
	proxy->wanted = run;
	conclude(proxy);
}

double proxy_speed(const struct proxy *proxy, enum rio_speed_unit unit)
{
	if (!shows(proxy, RIO_DRIVE_S_SPEED_VALID))
		return 0;
	return (double)proxy->status.speed / RIO_SPEED_SCALE * rpm_per(proxy, proxy->status.unit) /
	       rpm_per(proxy, unit);
}

void proxy_steer(struct proxy *proxy, struct motor *motor, bool run, double speed,
		 enum rio_speed_unit unit)
{
	double limit = motor->config.max_speed ?: INFINITY;
	enum motor_state state = MOTOR_OFF;

	proxy_command(proxy, run, fmax(-limit, fmin(speed, limit)), unit);
	if (proxy->motion)
		state = MOTOR_MOVING;
	else if (proxy->running)
		state = proxy->run ? MOTOR_RUNNING : MOTOR_STOPPING;
	motor_observe(motor, state, proxy_speed(proxy, unit), proxy->at_speed);
}

bool proxy_halted(const struct proxy *proxy)
{
	return proxy->wanted && !proxy->run;
}

/* A command also has the port check again a drive that may since have been mended. */
void proxy_reset(struct proxy *proxy)
{
	proxy->latched = PROXY_FINE;
	proxy->reset_due = shows(proxy, RIO_DRIVE_S_FAULTED) || proxy->unfit;
	conclude(proxy);
}

void proxy_move(struct proxy *proxy, const struct rio_drive_command *move)
{
	proxy->move = *move;
	if (proxy->run)
		proxy->motion = PROXY_DUE;
}

void proxy_refuse(struct proxy *proxy)
{
	halt(proxy, PROXY_REFUSED);
	conclude(proxy);
}

void proxy_take_over(struct proxy *proxy)
{
	halt(proxy, PROXY_FINE);
}

static void follow_run(struct proxy *proxy)
{
	bool busy = shows(proxy, RIO_DRIVE_S_BUSY);

	if (!is_present(proxy)) {
		halt(proxy, PROXY_LOST);
	} else if (shows(proxy, RIO_DRIVE_S_FAULTED) || proxy->status.mode != RIO_MODE_RUN) {
		halt(proxy, PROXY_FINE);
	} else if (proxy->unfit || (proxy->run == PROXY_DUE && proxy->now_ns > proxy->due_ns)) {
		halt(proxy, PROXY_REFUSED);
	} else if (proxy->run == PROXY_RUNNING || (proxy->run == PROXY_GIVEN && !busy)) {
		if (shows(proxy, RIO_DRIVE_S_RUNNING))
			proxy->run = PROXY_RUNNING;
		else
			halt(proxy, proxy->run == PROXY_GIVEN ? PROXY_REFUSED : PROXY_FINE);
	}
	if (proxy->motion == PROXY_GIVEN && !busy && !shows(proxy, RIO_DRIVE_S_MOVING))
		proxy->motion = PROXY_IDLE;
}

void proxy_observe(struct proxy *proxy, const struct rio_drive_status *status, uint64_t now_ns)
{
	proxy->status = *status;
	proxy->now_ns = now_ns;
	if (status->state != RIO_STATE_ONLINE || shows(proxy, RIO_DRIVE_S_CHECKED))
		proxy->unfit = false;
	else if (!shows(proxy, RIO_DRIVE_S_BUSY))
		proxy->unfit = true;
	proxy->reset_due &= shows(proxy, RIO_DRIVE_S_FAULTED) || proxy->unfit;
	if (proxy->run)
		follow_run(proxy);
	proxy_map_reach(&proxy->map, is_present(proxy));
	conclude(proxy);
}

/* A start waits for one speed only, or a reference that keeps changing would hold it up. */
static bool speed_is_due(const struct proxy *proxy)
{
	if (!proxy->has_reference)
		return true;
	return proxy->run == PROXY_RUNNING && !proxy->motion && !proxy->positioning &&
	       proxy->reference != reference_wanted(proxy);
}

bool proxy_next(const struct proxy *proxy, struct rio_drive_command *command)
{
	*command = (struct rio_drive_command){};
	if (proxy->stop_due) {
		command->action = RIO_DRIVE_STOP;
	} else if (proxy->reset_due) {
		command->action = RIO_DRIVE_RESET;
	} else if (!proxy->run || !shows(proxy, RIO_DRIVE_S_CHECKED)) {
		return false;
	} else if (speed_is_due(proxy)) {
		command->action = RIO_DRIVE_SPEED;
		command->value = reference_wanted(proxy);
		command->unit = proxy->status.unit;
	} else if (proxy->run == PROXY_DUE) {
		command->action = RIO_DRIVE_START;
	} else if (proxy->run == PROXY_RUNNING && proxy->motion == PROXY_DUE &&
		   !proxy_map_unwritten(&proxy->map)) {
		*command = proxy->move;
	}
	return command->action;
}

void proxy_given(struct proxy *proxy, const struct rio_drive_command *command, int ret)
{
	switch (command->action) {
	case RIO_DRIVE_STOP:
		proxy->stop_due = false;
		return;
	case RIO_DRIVE_RESET:
		proxy->reset_due = false;
		return;
	case RIO_DRIVE_SPEED:
		proxy->has_reference = true;
		proxy->reference = command->value;
		break;
	case RIO_DRIVE_START:
		proxy->run = PROXY_GIVEN;
		break;
	default:
		proxy->motion = PROXY_GIVEN;
		proxy->positioning = true;
	}
	proxy->status.flags |= RIO_DRIVE_S_BUSY;
	if (ret)
		halt(proxy, ret == -ENOLINK ? PROXY_LOST : PROXY_REFUSED);
	conclude(proxy);
}
