// SPDX-License-Identifier: GPL-2.0
/* rio-test: smp */
/* Images under a writer on another processor, and deletion under every kind of call. */
#include <pthread.h>
#include <stdatomic.h>

#include <librio.h>

#include "scanner_fixture.h"

#define SAME_BYTES 0x0101010101010101

static atomic_bool finished;

static void *write_inputs(void *server)
{
	for (uint8_t byte = 0; !finished; byte++)
		image_write(*(int *)server, RIO_IMAGE_INPUTS, byte * SAME_BYTES, 0);
	return NULL;
}

TEST_F(rack, an_image_is_never_torn)
{
	struct rio_mapping *mapping;
	uint64_t value, last = 0;
	pthread_t writer;

	ASSERT_EQ(0, rio_mapping_open(NODE, &mapping));
	ASSERT_EQ(0, pthread_create(&writer, NULL, write_inputs, &SERVER));
	for (int changes = 0; changes < 300; changes += value != last) {
		last = image_read(NODE, RIO_IMAGE_INPUTS);
		ASSERT_EQ((uint8_t)last * SAME_BYTES, last);
		for (int i = 0; i < 100; i++) {
			rio_mapping_read(mapping, RIO_IMAGE_INPUTS, 0, &value, sizeof(value), NULL);
			ASSERT_EQ((uint8_t)value * SAME_BYTES, value);
		}
	}
	finished = true;
	pthread_join(writer, NULL);
}

/* Returns the first error that the node's life and death do not explain. */
static void *use_until_gone(void *node)
{
	int fd = *(int *)node, claim, err;

	do {
		struct rio_message message = { .type = RIO_MESSAGE_BLOCK_READ, .timeout_ms = 1 };

		claim = rig_hold(fd, RIO_CLAIM, 1);
		call(claim, RIO_SUBMIT, &message);
		image_write(claim, RIO_IMAGE_OUTPUTS, 1, 0);
		err = call(fd, RIO_CALL, &message);
		if (claim >= 0)
			close(claim);
	} while (err == ETIMEDOUT || err == ENOLINK);
	return (void *)(intptr_t)err;
}

TEST_F_TIMEOUT(rack, deletion_ends_every_call_with_enodev, 120)
{
	pthread_t users[2];
	void *result;

	for (int round = 0; round < 50; round++) {
		ASSERT_EQ(0, call_u32(LINK, RIO_SET_MODE, RIO_MODE_PROGRAM));
		for (size_t i = 0; i < ARRAY_SIZE(users); i++)
			ASSERT_EQ(0, pthread_create(&users[i], NULL, use_until_gone, &NODE));
		usleep(round * 100);
		ASSERT_EQ(0, rig_delete("net"));
		for (size_t i = 0; i < ARRAY_SIZE(users); i++) {
			pthread_join(users[i], &result);
			ASSERT_EQ(ENODEV, (intptr_t)result);
		}
		rig_destroy(&self->rig);
		ASSERT_EQ(0, rig_create(&self->rig, RIO_ROLE_SCANNER, 0, 0));
	}
}

TEST_HARNESS_MAIN
