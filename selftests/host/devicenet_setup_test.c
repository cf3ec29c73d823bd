// SPDX-License-Identifier: GPL-2.0
/* A master's set-up, against a device whose answers do not agree with each other. */
#include "host/devicenet_rig.h"

#include "devicenet/logic/master.h"

static struct dnet_master master;

static void on_trouble(struct dnet_master *unused)
{
	fail_msg("%s", master.detail);
}

static void receive(const struct dnet_frame *frame)
{
	dnet_master_receive(&master, frame, dnet_rig.now);
}

static ktime_t run(void)
{
	return dnet_master_run(&master, dnet_rig.now);
}

/* The watchdog action of connection 256 cannot be set in the format 8/8, so it is left alone. */
static void an_instance_too_wide_for_its_format_is_passed_over(void **state)
{
	static const struct dnet_master_ops ops = { .trouble = on_trouble };

	dnet_rig_start(0, receive, run);
	dnet_master_init(&master, &ops, &dnet_rig.wire);
	master.config.mac = 9;
	master.config.choice = RIO_DNET_POLL;
	master.config.manual = true;
	dnet_master_start(&master, dnet_rig.now);

	AFTER(1, "780#094B0234");
	EXCHANGE("749#00CB00000001", "44E#004B03010200");
	EXCHANGE("44B#00CB00", "700#090E050207");
	assert_false(master.deferred);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_instance_too_wide_for_its_format_is_passed_over),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
