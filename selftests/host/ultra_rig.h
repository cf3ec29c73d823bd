/* SPDX-License-Identifier: GPL-2.0 */
/* A simulated Ultra 100 on the bench, driven as riod drives it. */
#ifndef ULTRA_RIG_H
#define ULTRA_RIG_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "proto/cip.h"
#include "riod/device/device.h"

/* The logic command and status, written out from the manual's tables. */
#define C_TORQUE 0x0001
#define C_OVERRIDE 0x0020
#define C_PRESET(n) ((n) << 6)
#define C_START_INDEX 0x0200
#define C_DEFINE_HOME 0x0400
#define C_REMOVE_OFFSET 0x1000
#define C_START_HOMING 0x2000
#define C_RESET 0x4000
#define C_ENABLE 0x8000

#define S_IN_POSITION 0x00000001
#define S_ZERO 0x00000004
#define S_VELOCITY_WINDOW 0x00000008
#define S_POSITIVE_LIMIT 0x00000010
#define S_AT_SPEED 0x00000040
#define S_ENABLED 0x00000080
#define S_FAULT 0x00000200
#define S_WRITE_ERROR 0x00000800
#define S_WRITE_BUSY 0x00001000
#define S_HOMED 0x00002000
#define S_BRAKE 0x00004000
#define S_READY 0x00008000
#define S_AT_HOME 0x02000000
#define S_COMPLETE 0x04000000
#define S_IN_MOTION 0x08000000
#define S_IN_DWELL 0x10000000
#define S_REGISTERED 0x20000000

#define RPM 65536
#define BENCH 0xc7

struct rig {
	struct device_setup setup;
	struct device *device;
	uint64_t now_ns;
	uint8_t outputs[8];
	struct rio_message reply;
};

extern struct rig rig;

/* Powers up with rig.setup, in place of the drive that was there. */
void rig_start(void);
/* cmocka fixtures: as from the factory, or with format 4 and every command unmasked. */
int rig_factory(void **state);
int rig_open(void **state);
int rig_close(void **state);

void rig_wait(double seconds);
/* Lets time pass until the status has @want in @mask, and returns the seconds. */
double rig_until(uint32_t mask, uint32_t want);
uint32_t rig_status(void);
int32_t rig_feedback(void);

void rig_contact(enum device_contact contact);
void rig_words(uint16_t command, uint16_t pointers, uint16_t low, uint16_t high);
void rig_command(uint16_t command);
/* The whole Write Command Data handshake. False if the drive flags an error. */
bool rig_write(unsigned int pointer, int32_t value);

/* These return the CIP status, and leave the reply in rig.reply. */
unsigned int rig_call(struct rio_cip_address address, uint64_t data, size_t size);
unsigned int rig_read(uint32_t class_id, uint32_t instance, uint16_t attribute);
unsigned int rig_put(uint32_t class_id, uint32_t instance, uint16_t attribute, uint64_t data,
		     size_t size);
unsigned int rig_try(unsigned int number, int64_t value);
/* These must succeed. Values are sign-extended. */
int64_t rig_attribute(uint32_t class_id, uint32_t instance, uint16_t attribute);
int64_t rig_get(unsigned int number);
#define rig_set(number, value) assert_int_equal(rig_try(number, value), CIP_OK)

#endif
