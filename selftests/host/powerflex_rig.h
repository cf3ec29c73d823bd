/* SPDX-License-Identifier: GPL-2.0 */
/* A simulated PowerFlex on the bench, driven as riod drives it and spoken to as a PLC would. */
#ifndef HOST_POWERFLEX_RIG_H
#define HOST_POWERFLEX_RIG_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "riod/device/device.h"
#include "util/macros.h"

#define ADAPTER 0x4000 /* added to an instance */

struct pf_words {
	const uint16_t *data;
	size_t count;
};

#define WORD_ARRAY(...) ((const uint16_t[]){ __VA_ARGS__ })
#define WORDS(...) \
	((struct pf_words){ WORD_ARRAY(__VA_ARGS__), sizeof(WORD_ARRAY(__VA_ARGS__)) / 2 })

struct pf_rig {
	struct device_setup setup; /* a 1/2 rack at 1/0; change it before pf_start() */
	struct device_preset presets[16];
	bool no_switches;
	struct device *device;
	uint64_t now_ns;
	char error[512], log[512];
	unsigned int log_count;
	uint16_t reply[64]; /* of the last block read */
};

extern struct pf_rig pf;

/* For cmocka_unit_test_setup_teardown(). */
int pf_setup(void **state);
int pf_teardown(void **state);
#define PF_TEST(name) cmocka_unit_test_setup_teardown(name, pf_setup, pf_teardown)

void pf_preset(unsigned int port, unsigned int number, int64_t value);
/* Stops any device first. False with pf.error. */
bool pf_try_start(void);
void pf_start(void);
void pf_wait(unsigned int ms);

void pf_contact(enum device_contact contact);
/* Outputs in run. */
void pf_command(uint16_t logic, uint32_t reference);
/* Starts forward, and waits for the ramp. */
void pf_run(uint32_t reference);
uint16_t pf_input(unsigned int word);
uint32_t pf_feedback(void);

/* Block transfers of @length words. They return the error. */
int pf_write(size_t length, struct pf_words words);
int pf_read(size_t length);
/* Fails unless pf.reply starts with these. */
void pf_expect(struct pf_words words);

/* Messages of 60 words. They return the status, plus 0x100 if it is DPI's. */
unsigned int pf_message(unsigned int service, unsigned int class_id, unsigned int instance,
			unsigned int attribute, const void *data, size_t size);
unsigned int pf_set_attribute(unsigned int class_id, unsigned int instance, unsigned int attribute,
			      uint64_t value, size_t size);
/* These must succeed. */
uint64_t pf_get_attribute(unsigned int class_id, unsigned int instance, unsigned int attribute);
const char *pf_get_text(unsigned int class_id, unsigned int instance, unsigned int attribute,
			size_t offset, size_t width);
uint32_t pf_get(unsigned int parameter);
void pf_set(unsigned int parameter, uint32_t value);

#endif
