// SPDX-License-Identifier: GPL-2.0
/* A real-time application, which on PREEMPT_RT can interrupt the module anywhere. */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/resource.h>

#include <librio.h>

#include "scanner_fixture.h"

#define SAME_BYTES 0x0101010101010101
#define SPIN_MAX_US 500000

static atomic_bool finished;

static void *write_inputs(void *server)
{
	for (uint8_t byte = 0; !finished; byte++)
		image_write(*(int *)server, RIO_IMAGE_INPUTS, byte * SAME_BYTES, 0);
	return NULL;
}

/* The kernel kills a reader that spins, waiting for the writer whose processor it has taken. */
TEST_F_TIMEOUT(rack, a_reader_of_the_mapping_lets_the_writer_finish, 120)
{
	struct rio_mapping *mapping;
	pthread_t writer;
	uint64_t value;

	ASSERT_EQ(0, rio_mapping_open(NODE, &mapping));
	ASSERT_EQ(0, pthread_create(&writer, NULL, write_inputs, &SERVER));
	ASSERT_EQ(0, setrlimit(RLIMIT_RTTIME, &(struct rlimit){ SPIN_MAX_US, SPIN_MAX_US }));
	ASSERT_EQ(0, sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 80 }));
	for (int i = 0; i < 1000; i++) {
		usleep(50 + i % 50);
		ASSERT_EQ(sizeof(value), rio_mapping_read(mapping, RIO_IMAGE_INPUTS, 0, &value,
							  sizeof(value), NULL));
		ASSERT_EQ((uint8_t)value * SAME_BYTES, value);
	}
	finished = true;
	pthread_join(writer, NULL);
	rio_mapping_close(mapping);
}

TEST_HARNESS_MAIN
