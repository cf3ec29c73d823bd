// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "powerflex_rig.h"
#include "proto/cip.h"

struct pf_rig pf;

static const char *option(const struct device_setup *setup, const char *key)
{
	return pf.no_switches && !strcmp(key, "switches") ? "no" : NULL;
}

static void keep_log(const struct device_setup *setup, const char *message)
{
	snprintf(pf.log, sizeof(pf.log), "%s", message);
	pf.log_count++;
}

int pf_setup(void **state)
{
	pf = (struct pf_rig){
		.setup = {
			.name = "bench",
			.bus = RIO_BUS_REMOTEIO,
			.address = 4,
			.baud = 115200,
			.input_size = 8,
			.output_size = 8,
			.presets = pf.presets,
			.option = option,
			.log = keep_log,
		},
		.now_ns = 5000000000,
	};
	return 0;
}

int pf_teardown(void **state)
{
	if (pf.device)
		pf.device->ops->destroy(pf.device);
	pf.device = NULL;
	return 0;
}

void pf_preset(unsigned int port, unsigned int number, int64_t value)
{
	pf.presets[pf.setup.preset_count++] = (struct device_preset){ port, number, value };
}

bool pf_try_start(void)
{
	pf_teardown(NULL);
	pf.device = powerflex_device_ops.create(&pf.setup, pf.error, sizeof(pf.error));
	if (pf.device)
		pf.device->ops->advance(pf.device, pf.now_ns);
	return pf.device;
}

void pf_start(void)
{
	if (!pf_try_start())
		fail_msg("%s", pf.error);
}

void pf_wait(unsigned int ms)
{
	for (uint64_t end = pf.now_ns + ms * 1000000ULL; pf.now_ns < end;) {
		pf.now_ns += DEVICE_STEP_NS;
		pf.device->ops->advance(pf.device, pf.now_ns);
	}
}

void pf_contact(enum device_contact contact)
{
	static const uint8_t zeros[8];

	pf.device->ops->outputs(pf.device, contact, zeros, pf.device->output_size);
}

void pf_command(uint16_t logic, uint32_t reference)
{
	uint8_t data[8];

	cip_store(data, 8, (uint64_t)reference << 32 | (uint32_t)logic << 16);
	pf.device->ops->outputs(pf.device, DEVICE_RUN, data, pf.device->output_size);
}

void pf_run(uint32_t reference)
{
	pf_command(0x0010, reference);
	pf_command(0x0012, reference);
	pf_command(0x0010, reference);
	pf_wait(7000);
}

uint16_t pf_input(unsigned int word)
{
	return cip_load(pf.device->inputs + 2 * word, 2);
}

uint32_t pf_feedback(void)
{
	return cip_load(pf.device->inputs + 4, 4);
}

int pf_write(size_t length, struct pf_words words)
{
	struct rio_message message = { .type = RIO_MESSAGE_BLOCK_WRITE, .size = 2 * length };

	for (size_t i = 0; i < words.count; i++)
		cip_store(message.data + 2 * i, 2, words.data[i]);
	pf.device->ops->request(pf.device, &message);
	assert_int_equal(message.size, 0);
	return message.error;
}

int pf_read(size_t length)
{
	struct rio_message message = { .type = RIO_MESSAGE_BLOCK_READ };

	message.address.block.words = length;
	pf.device->ops->request(pf.device, &message);
	if (length && !message.error)
		assert_int_equal(message.size, 2 * length);
	memset(pf.reply, 0xee, sizeof(pf.reply));
	for (size_t i = 0; i < message.size / 2; i++)
		pf.reply[i] = cip_load(message.data + 2 * i, 2);
	return message.error;
}

void pf_expect(struct pf_words words)
{
	for (size_t i = 0; i < words.count; i++)
		if (pf.reply[i] != words.data[i])
			fail_msg("word %zu is %#06x, not %#06x", i, pf.reply[i], words.data[i]);
}

unsigned int pf_message(unsigned int service, unsigned int class_id, unsigned int instance,
			unsigned int attribute, const void *data, size_t size)
{
	uint16_t words[60] = { 10 + size, 0x81, service, class_id, instance, attribute };

	for (size_t i = 0; i < size; i++)
		words[6 + i / 2] |= ((const uint8_t *)data)[i] << i % 2 * 8;
	assert_int_equal(pf_write(60, (struct pf_words){ words, 60 }), 0);
	assert_int_equal(pf_read(60), 0);
	return pf.reply[2] | (pf.reply[1] >> 8 == 1 ? 0x100 : 0);
}

unsigned int pf_set_attribute(unsigned int class_id, unsigned int instance, unsigned int attribute,
			      uint64_t value, size_t size)
{
	uint8_t data[8];

	cip_store(data, size, value);
	return pf_message(0x10, class_id, instance, attribute, data, size);
}

uint64_t pf_get_attribute(unsigned int class_id, unsigned int instance, unsigned int attribute)
{
	uint64_t value = 0;

	assert_int_equal(pf_message(0x0e, class_id, instance, attribute, NULL, 0), 0);
	for (int i = 0; i < 4; i++)
		value |= (uint64_t)pf.reply[3 + i] << 16 * i;
	return value;
}

const char *pf_get_text(unsigned int class_id, unsigned int instance, unsigned int attribute,
			size_t offset, size_t width)
{
	static char text[64];

	pf_get_attribute(class_id, instance, attribute);
	for (size_t i = 0; i < width; i++)
		text[i] = pf.reply[3 + (offset + i) / 2] >> (offset + i) % 2 * 8;
	text[width] = '\0';
	return text;
}

uint32_t pf_get(unsigned int parameter)
{
	return pf_get_attribute(0x93, parameter, 10);
}

void pf_set(unsigned int parameter, uint32_t value)
{
	pf_get(parameter);
	assert_int_equal(pf_set_attribute(0x93, parameter, 9, value, pf.reply[0] - 2), 0);
}
