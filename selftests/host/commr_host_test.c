// SPDX-License-Identifier: GPL-2.0
/* The 20-COMM-R in front of a drive that is not the simulated one, and can go away. */
#include "powerflex_rig.h"
#include "proto/cip.h"
#include "riod/device/commr.h"

static struct dpi_host host;
static struct dpi_io commanded;
static unsigned int trips;

static void command(struct dpi_host *unused, const struct dpi_io *io)
{
	commanded = *io;
}

static void trip(struct dpi_host *unused, enum dpi_trip cause)
{
	trips++;
}

static void request(struct dpi_host *unused, struct rio_message *message)
{
	cip_put(message, message->address.cip.instance, message->address.cip.attribute);
}

static void advance(struct dpi_host *unused, uint64_t now_ns)
{
}

static void destroy(struct dpi_host *unused)
{
}

static void start(void)
{
	static const struct dpi_host_ops host_ops = { command, trip, request, advance, destroy };
	struct store *store = store_open(&pf.setup, "other", pf.error, sizeof(pf.error));

	host = (struct dpi_host){ .ops = &host_ops, .connected = true, .motion_bits = 0x0002 };
	trips = 0;
	pf.device = commr_create(&powerflex_device_ops, &pf.setup, &host, store, pf.error,
				 sizeof(pf.error));
	assert_non_null(pf.device);
}

static void words_pass_both_ways(void **state)
{
	pf_preset(5, 12, 0x05);
	start();
	pf_command(0x1234, 0xffff5678);
	pf_write(18, WORDS([2] = 1, [6] = 2, 0xffff));
	assert_int_equal(commanded.logic, 0x1234);
	assert_int_equal(commanded.speed, 0x5678);
	assert_int_equal(commanded.valid, 0x0c);
	assert_int_equal(commanded.datalinks[0], 0);
	assert_int_equal(commanded.datalinks[2], 2);

	host.status = (struct dpi_io){ .logic = 0x4321, .speed = 99, .datalinks = { 1, 2, 3, 4 } };
	pf_wait(10);
	assert_int_equal(pf_input(1), 0x4321);
	pf_read(10);
	pf_expect(WORDS(99, 0, 0, 0, 0, 0, 3, 0, 4, 0));
	assert_int_equal(pf_get_attribute(0x93, 77, 2), 77);

	pf_contact(DEVICE_LOST);
	assert_int_equal(trips, 1);
	assert_int_equal(commanded.logic, 0x1235);
}

static void a_lost_drive_is_not_shown_as_good(void **state)
{
	start();
	host.connected = false;
	pf_wait(10);
	assert_int_equal(pf_input(0), 0x0200);
	assert_int_equal(pf_message(0x0e, 0x93, 1, 2, NULL, 0), 0x10c);
	assert_int_equal((uint16_t)pf_get_attribute(0x97, ADAPTER + 1, 1), 3);
	assert_int_equal(pf_get_attribute(0x99, ADAPTER + 30, 1), DPI_FLASHING_RED);
	host.connected = true;
	pf_wait(10);
	assert_int_equal(pf_input(0), 0x0300);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		PF_TEST(words_pass_both_ways),
		PF_TEST(a_lost_drive_is_not_shown_as_good),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
