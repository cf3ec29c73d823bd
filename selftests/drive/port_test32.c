// SPDX-License-Identifier: GPL-2.0
/* A drive port's safety rules, against a scripted drive that speaks the manuals' words. */
#include <sys/wait.h>

#include "../core/rig.h"
#include "kselftest_harness.h"

/* An Ultra 100's logic command and status. */
#define ENABLE 0x8000
#define FAULT_RESET 0x4000
#define WRITE_DATA 0x80000000
#define ENABLED 0x0080
#define FAULT 0x0200
#define WRITE_ACK 0x1000
#define READY 0x8000

FIXTURE(servo)
{
	struct rig rig;
	int port; /* does not block */
	uint32_t mask, setpoint;
	int faulted, deaf;
	uint64_t outputs;
};

#define SERVO FIXTURE_DATA(servo)

static void servo_answer(SERVO *self, struct rio_message *request)
{
	uint32_t number = request->address.cip.instance;
	uint32_t value = number == 9 ? 11 : number == 287 ? self->mask : number == 169;

	if (request->address.cip.service == 0x10 && number == 287)
		self->mask = request->data[0] | request->data[1] << 8;
	request->size = request->address.cip.service == 0x10 ? 0 : 2;
	request->data[0] = value;
	request->data[1] = value >> 8;
	call(self->rig.server, RIO_REPLY, request);
}

static void servo_scan(SERVO *self)
{
	uint64_t outputs = image_next(self->rig.server, NULL), inputs;
	struct rio_message request;

	if (outputs != NO_IMAGE)
		self->outputs = outputs;
	if ((self->outputs >> 24 & 0xff) == 0x82)
		self->setpoint = self->outputs >> 32;
	if (self->outputs & FAULT_RESET)
		self->faulted = 0;
	inputs = self->faulted ? FAULT : READY;
	if (self->outputs & ENABLE && !self->faulted && !self->deaf)
		inputs |= ENABLED | (uint64_t)self->setpoint << 32;
	if (self->outputs & WRITE_DATA)
		inputs |= WRITE_ACK;
	image_write(self->rig.server, RIO_IMAGE_INPUTS, inputs, 0);
	while (!call(self->rig.server, RIO_TAKE_REQUEST, &request))
		servo_answer(self, &request);
	usleep(5000);
}

static struct rio_drive_status servo_settle(SERVO *self)
{
	struct rio_drive_status status;

	do {
		servo_scan(self);
		servo_scan(self);
		call(self->port, RIO_DRIVE_GET_STATUS, &status);
	} while (status.flags & RIO_DRIVE_S_BUSY);
	return status;
}

static int command(int fd, uint32_t action, int64_t value, uint32_t unit)
{
	struct rio_drive_command command = { .action = action, .value = value, .unit = unit };

	return call(fd, RIO_DRIVE_COMMAND, &command);
}

static int servo_do(SERVO *self, uint32_t action)
{
	int err = command(self->port, action, 0, 0);

	servo_settle(self);
	return err;
}

static int servo_runs(SERVO *self)
{
	return servo_settle(self).flags & RIO_DRIVE_S_RUNNING || self->outputs & ENABLE;
}

FIXTURE_SETUP(servo)
{
	ASSERT_EQ(0, rig_create(&self->rig, RIO_ROLE_SCANNER, RIO_PROFILE_ULTRA100, 0));
	self->port = open("/dev/rio/unit", O_RDWR | O_NONBLOCK);
	self->mask = 0xffff;
	servo_settle(self);
	ASSERT_EQ(0, command(self->port, RIO_DRIVE_SPEED, 450000, RIO_UNIT_RPM));
	ASSERT_EQ(0, servo_do(self, RIO_DRIVE_START));
	ASSERT_TRUE(servo_runs(self));
}

FIXTURE_TEARDOWN(servo)
{
	rig_destroy(&self->rig);
}

TEST_F(servo, it_runs_at_its_reference_and_stops)
{
	EXPECT_EQ(450 << 16, self->setpoint);
	EXPECT_EQ(450000, servo_settle(self).speed);
	EXPECT_EQ(0, command(self->port, RIO_DRIVE_SPEED, -1500, RIO_UNIT_RPM));
	EXPECT_EQ(-1500, servo_settle(self).speed);
	EXPECT_EQ(0, servo_do(self, RIO_DRIVE_STOP));
	EXPECT_FALSE(servo_runs(self));
	EXPECT_EQ(0, self->setpoint);
}

TEST_F(servo, it_does_not_restart_after_an_outage)
{
	rig_set_state(self->rig.server, RIO_STATE_OFFLINE, 0);
	EXPECT_EQ(ENOLINK, command(self->port, RIO_DRIVE_START, 0, 0));
	EXPECT_EQ(ENOLINK, command(self->port, RIO_DRIVE_STOP, 0, 0));
	EXPECT_EQ(0, image_write(self->port, RIO_IMAGE_OUTPUTS, ENABLE, 0));
	rig_set_state(self->rig.server, RIO_STATE_ONLINE, 0);
	EXPECT_FALSE(servo_runs(self));
	EXPECT_EQ(0, servo_do(self, RIO_DRIVE_START));
	EXPECT_EQ(450000, servo_settle(self).speed);
}

TEST_F(servo, it_does_not_restart_when_the_link_returns_to_run)
{
	call_u32(self->rig.link, RIO_SET_MODE, RIO_MODE_PROGRAM);
	EXPECT_EQ(EPERM, command(self->port, RIO_DRIVE_START, 0, 0));
	EXPECT_EQ(0, image_write(self->port, RIO_IMAGE_OUTPUTS, ENABLE, 0));
	call_u32(self->rig.link, RIO_SET_MODE, RIO_MODE_RUN);
	EXPECT_FALSE(servo_runs(self));
}

TEST_F(servo, it_does_not_restart_when_a_fault_clears)
{
	self->faulted = 1;
	EXPECT_FALSE(servo_runs(self));
	EXPECT_EQ(EIO, command(self->port, RIO_DRIVE_START, 0, 0));
	EXPECT_EQ(0, image_write(self->port, RIO_IMAGE_OUTPUTS, ENABLE, 0));
	EXPECT_FALSE(servo_runs(self));

	EXPECT_EQ(0, servo_do(self, RIO_DRIVE_RESET));
	EXPECT_FALSE(self->faulted);
	EXPECT_FALSE(servo_runs(self));
	EXPECT_EQ(0, self->outputs & FAULT_RESET);
}

TEST_F(servo, it_does_not_restart_after_a_stop_at_the_drive)
{
	self->deaf = 1;
	servo_settle(self);
	self->deaf = 0;
	EXPECT_FALSE(servo_runs(self));
}

TEST_F(servo, a_start_that_is_ignored_is_taken_back)
{
	servo_do(self, RIO_DRIVE_STOP);
	self->deaf = 1;
	EXPECT_EQ(0, servo_do(self, RIO_DRIVE_START));
	self->deaf = 0;
	EXPECT_FALSE(servo_runs(self));
}

TEST_F(servo, a_claim_blocks_all_but_stop_and_its_end_stops)
{
	int claim = rig_hold(self->port, RIO_CLAIM, 0);

	EXPECT_EQ(EBUSY, command(self->port, RIO_DRIVE_SPEED, 0, RIO_UNIT_RPM));
	EXPECT_EQ(0, servo_do(self, RIO_DRIVE_STOP));
	EXPECT_EQ(EBUSY, servo_do(self, RIO_DRIVE_START));
	EXPECT_FALSE(servo_runs(self));
	EXPECT_EQ(0, command(claim, RIO_DRIVE_START, 0, 0));
	EXPECT_TRUE(servo_runs(self));
	close(claim);
	EXPECT_FALSE(servo_runs(self));
}

TEST_F(servo, a_stop_voids_a_start_that_was_waiting_its_turn)
{
	int status;

	ASSERT_EQ(0, command(self->port, RIO_DRIVE_SPEED, 1000, RIO_UNIT_RPM));
	EXPECT_EQ(EAGAIN, command(self->port, RIO_DRIVE_START, 0, 0));
	if (!fork())
		_exit(command(self->rig.node, RIO_DRIVE_START, 0, 0));
	usleep(100000);
	EXPECT_EQ(0, servo_do(self, RIO_DRIVE_STOP));
	wait(&status);
	EXPECT_EQ(ECANCELED, WEXITSTATUS(status));
	EXPECT_FALSE(servo_runs(self));
}

TEST_F(servo, a_masked_drive_is_named_and_checked_again_when_mended)
{
	struct rio_message mend = {
		.type = RIO_MESSAGE_CIP,
		.address.cip = { 15, 287, 1, 0x10, 0, RIO_CIP_F_ATTRIBUTE },
		.size = 2,
		.data = { 0xff, 0xff },
	};

	self->mask = 0;
	rig_set_state(self->rig.server, RIO_STATE_OFFLINE, 0);
	rig_set_state(self->rig.server, RIO_STATE_ONLINE, 0);
	servo_settle(self);
	EXPECT_EQ(EPROTO, command(self->port, RIO_DRIVE_START, 0, 0));
	EXPECT_EQ(RIO_REASON_DRIVE_SETUP, rig_status(self->port).reason);
	EXPECT_NE(NULL, strstr(rig_status(self->port).detail, "287"));

	ASSERT_EQ(0, call(self->port, RIO_SUBMIT, &mend));
	EXPECT_TRUE(servo_settle(self).flags & RIO_DRIVE_S_CHECKED);
	EXPECT_EQ(RIO_REASON_NONE, rig_status(self->port).reason);
}

TEST_F(servo, bad_commands_are_refused_and_disturb_nothing)
{
	struct rio_drive_command bad[] = {
		{ .action = 0 },
		{ .action = 99 },
		{ .action = RIO_DRIVE_STOP, .flags = RIO_DRIVE_F_RELATIVE },
		{ .action = RIO_DRIVE_STOP, .value = 1 },
		{ .action = RIO_DRIVE_STOP, .padding[6] = 1 },
	};
	struct rio_drive_param params[] = {
		{ .number = 0 },
		{ .number = 1, .flags = 2 },
		{ .number = 1, .size = 5 },
		{ .number = 1, .padding[4] = 1 },
	};
	struct rio_drive_param wide = { .number = 1, .size = 1, .value = 256 };
	int viewer = open("/dev/rio/unit", O_RDONLY);

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(EINVAL, call(self->port, RIO_DRIVE_COMMAND, &bad[i]));
	for (size_t i = 0; i < ARRAY_SIZE(params); i++)
		EXPECT_EQ(EINVAL, call(self->port, RIO_DRIVE_SET_PARAM, &params[i]));
	EXPECT_EQ(ERANGE, call(self->port, RIO_DRIVE_SET_PARAM, &wide));
	EXPECT_EQ(EDOM, command(self->port, RIO_DRIVE_SPEED, 30000, RIO_UNIT_HZ));
	EXPECT_EQ(ERANGE, command(self->port, RIO_DRIVE_SPEED, INT64_MIN, RIO_UNIT_RPM));
	EXPECT_EQ(EBADF, command(viewer, RIO_DRIVE_STOP, 0, 0));
	EXPECT_EQ(450000, servo_settle(self).speed);
}

TEST_HARNESS_MAIN
