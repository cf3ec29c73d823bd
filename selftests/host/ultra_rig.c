// SPDX-License-Identifier: GPL-2.0
#include "ultra_rig.h"

struct rig rig;

void rig_start(void)
{
	char error[256];

	rig_close(NULL);
	rig.device = ultra100_device_ops.create(&rig.setup, error, sizeof(error));
	if (!rig.device)
		fail_msg("%s", error);
	rig_wait(0.01);
}

int rig_factory(void **state)
{
	rig_close(state);
	rig = (struct rig){
		.setup = { .name = "axis", .bus = RIO_BUS_DEVICENET, .address = 20 },
		.now_ns = 5000000000,
	};
	rig_start();
	return 0;
}

int rig_open(void **state)
{
	static const struct device_preset presets[] = { { 0, 283, 3 }, { 0, 287, 0xffff } };

	rig_factory(state);
	rig.setup.presets = presets;
	rig.setup.preset_count = 2;
	rig_start();
	return 0;
}

int rig_close(void **state)
{
	if (rig.device)
		rig.device->ops->destroy(rig.device);
	rig.device = NULL;
	return 0;
}

void rig_wait(double seconds)
{
	for (int steps = seconds * 100 + 0.5; steps > 0; steps--) {
		rig.now_ns += DEVICE_STEP_NS;
		rig.device->ops->advance(rig.device, rig.now_ns);
	}
}

double rig_until(uint32_t mask, uint32_t want)
{
	int steps;

	for (steps = 0; (rig_status() & mask) != want; steps++) {
		if (steps == 3000)
			fail_msg("status %#x never had %#x in %#x", rig_status(), want, mask);
		rig_wait(0.01);
	}
	return steps / 100.0;
}

uint32_t rig_status(void)
{
	return cip_load(rig.device->inputs, 4);
}

int32_t rig_feedback(void)
{
	return cip_load_signed(rig.device->inputs + 4, 4);
}

void rig_contact(enum device_contact contact)
{
	rig.device->ops->outputs(rig.device, contact, rig.outputs, rig.device->output_size);
}

void rig_words(uint16_t command, uint16_t pointers, uint16_t low, uint16_t high)
{
	cip_store(rig.outputs + 2, 2, pointers);
	cip_store(rig.outputs + 4, 2, low);
	cip_store(rig.outputs + 6, 2, high);
	rig_command(command);
}

void rig_command(uint16_t command)
{
	cip_store(rig.outputs, 2, command);
	rig_contact(DEVICE_RUN);
}

bool rig_write(unsigned int pointer, int32_t value)
{
	bool taken;

	rig.outputs[3] = 0x80 | pointer;
	cip_store(rig.outputs + 4, 4, value);
	rig_contact(DEVICE_RUN);
	assert_true(rig_status() & S_WRITE_BUSY);
	taken = !(rig_status() & S_WRITE_ERROR);
	rig.outputs[3] = pointer;
	rig_contact(DEVICE_RUN);
	assert_false(rig_status() & S_WRITE_BUSY);
	return taken;
}

unsigned int rig_call(struct rio_cip_address address, uint64_t data, size_t size)
{
	rig.reply = (struct rio_message){ .type = RIO_MESSAGE_CIP, .address.cip = address };
	cip_put(&rig.reply, data, size);
	rig.device->ops->request(rig.device, &rig.reply);
	assert_int_equal(!rig.reply.error, !rig.reply.status);
	return rig.reply.status;
}

unsigned int rig_read(uint32_t class_id, uint32_t instance, uint16_t attribute)
{
	struct rio_cip_address address = { class_id, instance, attribute, CIP_GET_SINGLE,
					   .flags = RIO_CIP_F_ATTRIBUTE };

	return rig_call(address, 0, 0);
}

unsigned int rig_put(uint32_t class_id, uint32_t instance, uint16_t attribute, uint64_t data,
		     size_t size)
{
	struct rio_cip_address address = { class_id, instance, attribute, CIP_SET_SINGLE,
					   .flags = RIO_CIP_F_ATTRIBUTE };

	return rig_call(address, data, size);
}

int64_t rig_attribute(uint32_t class_id, uint32_t instance, uint16_t attribute)
{
	assert_int_equal(rig_read(class_id, instance, attribute), CIP_OK);
	return cip_load_signed(rig.reply.data, rig.reply.size);
}

unsigned int rig_try(unsigned int number, int64_t value)
{
	return rig_put(CIP_CLASS_PARAMETER, number, 1, value,
		       rig_attribute(CIP_CLASS_PARAMETER, number, 6));
}

int64_t rig_get(unsigned int number)
{
	return rig_attribute(CIP_CLASS_PARAMETER, number, 1);
}
