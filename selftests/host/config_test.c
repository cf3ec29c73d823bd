// SPDX-License-Identifier: GPL-2.0
/* The frame of the configuration, on a bus of this test's own that uses all of it. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "config/apply.h"
#include "config/private.h"
#include "util/memory.h"

#define LINK "[link a]\nbus = bench\nrole = scanner\n"
#define ADAPTER "[link a]\nbus = bench\nrole = adapter\n"
#define RACK "[rack r]\nlink = a\naddress = 1\n"

static const struct config_word rates[] = { { "57600", 57600 }, { "115200", 115200 }, {} };

static const struct config_key link_keys[] = {
	{ "baud", &config_type_rate, .words = rates, .fallback = "57.6K", .attr = 1 },
	{ "timeout", &config_type_ms, .flags = CONFIG_SCANNER, .min = 1, .max = 1000, .attr = 2,
	  .wire = CONFIG_WIRE_U16 },
	{ "echo", &config_type_bool, .fallback = "yes", .attr = 3, .wire = CONFIG_WIRE_FLAG },
	{ "label", &config_type_text, .attr = 4, .wire = CONFIG_WIRE_STRING },
	{ "parity", &config_type_bool, .flags = CONFIG_PORT },
	{ "note", &config_type_text, .flags = 0 },
	{ "list", &config_type_path, .flags = 0 },
	{ "spare", &config_type_number, .max = 9 },
	{},
};

static const struct config_key node_keys[] = {
	{ "address", &config_type_number, .flags = CONFIG_REQUIRED, .max = 63, .attr = 1,
	  .wire = CONFIG_WIRE_U8 },
	{},
};

static int add_spare(struct config_section *link, struct error *err)
{
	struct config_section *rack;

	if (!config_get(link, "spare"))
		return 0;
	rack = config_generate(link, "spare", "rack", "spare", err);
	if (!rack || config_put(rack, "link", link->name, 0, err))
		return -1;
	return config_put(rack, "address", config_text(link, "spare"), 0, err);
}

static int check_addresses(struct config_section *link, struct error *err)
{
	for (struct config_section *b = link->nodes; b; b = b->next_node)
		for (struct config_section *a = link->nodes; a != b; a = a->next_node)
			if (config_number(a, "address") == config_number(b, "address"))
				return config_fail(b, "address", err, "clashes with %s", a->name);
	return 0;
}

/* librio has no name for its number, so it prints as "unknown". */
static const struct config_bus bench = {
	.bus = 31,
	.alias = "bench",
	.roles = CONFIG_SCANNER | CONFIG_ADAPTER,
	.link_keys = link_keys,
	.node_keys = node_keys,
	.expand = add_spare,
	.check_link = check_addresses,
};

REGISTER(config_bus, bench);

static struct error err;
static const struct netlink_dump nothing;

static struct config *try_load(const char *text, const struct netlink_dump *live,
			       const struct config *previous)
{
	struct config *config = config_new("/usr/f.ini");

	if (!config_parse(config, text, &err) && !config_check_live(config, live, previous, &err))
		return config;
	config_release(config);
	return NULL;
}

static struct config *load(const char *text)
{
	struct config *config = try_load(text, &nothing, NULL);

	if (!config)
		fail_msg("%s", err.message);
	return config;
}

static void assert_says(const char *part)
{
	if (!strstr(err.message, part))
		fail_msg("\"%s\" lacks \"%s\"", err.message, part);
}

/* What the kernel would hold after applying @text. */
static struct netlink_dump as_kernel(const char *text)
{
	struct config *config = load(text);
	struct netlink_dump dump = { xcalloc(config->count, sizeof(*dump.objects)), 0 };

	for (struct config_section *section = config->sections; section; section = section->next) {
		struct netlink_object *object = &dump.objects[dump.count++];

		assert_int_equal(config_encode(section, object, &err), 0);
		object->status.mode = object->mode;
	}
	config_release(config);
	netlink_dump_finish(&dump);
	return dump;
}

static void assert_prints(struct config *config, const char *expected)
{
	char *text = NULL;
	size_t size;
	FILE *file = open_memstream(&text, &size);

	config_print(config, file);
	fclose(file);
	assert_string_equal(text, expected);
	free(text);
	config_release(config);
}

static void a_file_may_be_written_in_many_ways(void **state)
{
	assert_prints(load("; first\n  [ Rack  r ] # a node may precede its link\n"
			   "\tLINK: A\n\t\taddress=0x0A ; indented, not continued\n\n"
			   "[LINK a];x\nRole = Master\nBus = BENCH\nbaud = 115,2k\t# fast\n"
			   "timeout = 0.5\xc2\xa0s\nlist = ./x.csv\nnote = \"a ; b\" ; c\n"
			   "label = a=b#c"),
		      "[rack r]\nlink = a\naddress = 10\n\n"
		      "[link a]\nbus = unknown\nrole = scanner\nbaud = 115200\ntimeout = 500ms\n"
		      "label = a=b#c\nlist = /usr/x.csv\nnote = \"a ; b\"\n");
	/* A no-break space is a blank too, which only quotes keep. */
	assert_prints(load("[link a]\nbus = bench\nrole = adapter\nnote = \"a\xc2\xa0\"\n"),
		      "[link a]\nbus = unknown\nrole = adapter\nnote = \"a\xc2\xa0\"\n");
}

static void a_long_line_is_whole_or_refused(void **state)
{
	char *text = xasprintf(LINK "note = %0*d\n", 4000, 7);
	struct config *config = load(text);

	assert_int_equal(strlen(config_text(config->sections, "note")), 4000);
	config_release(config);
	free(text);
	text = xasprintf(LINK "note = %0*d\n", CONFIG_LINE_MAX, 7);
	assert_null(try_load(text, NULL, NULL));
	assert_says("f.ini:4: the line is longer");
	free(text);
}

static void a_mistake_has_a_line_and_a_cause(void **state)
{
	static const char *const cases[][2] = {
		{ "bus = bench\n", ":1: this key comes before any section" },
		{ "\n[lnik a]\n", ":2: unknown kind of section 'lnik'; did you mean 'link'?" },
		{ "[link a\n", ":1: the section's heading lacks its ']'" },
		{ "[link a] b\n", ":1: there is text after" },
		{ "[link]\n", ":1: this section needs a name" },
		{ "[]\n", ":1: unknown kind of section ''" },
		{ "[link a/b]\n", ":1: 'a/b' is not a name" },
		{ "[link a2345678901234567890123456789012]\n", "is not a name" },
		{ "[link a]\n", ":1: link 'a' needs the key 'bus'" },
		{ "[link a]\nbsu = bench\n", ":2: unknown key 'bsu'; did you mean 'bus'?" },
		{ "[link a]\nbus = bench\nrole = boss\n", "use scanner, adapter or monitor" },
		{ "[link a]\nbus = bench\nrole = monitor\n", ":3: the bus unknown has no monitor" },
		{ LINK "just words\n", ":4: expected KEY = VALUE" },
		{ LINK "= 5\n", ":4: expected KEY = VALUE" },
		{ LINK "baud =\n", ":4: baud: the value is missing" },
		{ LINK "baud = 9600\n", ":4: baud: 9600 is not a rate of this bus: use 57600 or" },
		{ LINK "buad = 57600\n", "did you mean 'baud'?" },
		{ LINK "timeout = 75\n", ":4: timeout: '75' needs a unit" },
		{ LINK "timeout = 2s\n", "use 1ms to 1s" },
		{ LINK "timeout = 1.5ms\n", "not a whole number of milliseconds" },
		{ LINK "note = a\033b\n", "control character" },
		{ LINK "ROLE = scanner\n", ":4: 'ROLE' is given twice, here and on line 3" },
		{ LINK "[rack a]\n", ":4: the name 'a' is already used on line 1" },
		{ LINK "[rack r]\n", ":4: rack 'r' needs the key 'link'" },
		{ LINK "[rack r]\nlink = a\n", ":4: rack 'r' needs the key 'address'" },
		{ LINK "[rack r]\nlink = r\n", ":5: link: 'r' is a rack, not a link" },
		{ LINK "[rack r]\nlink = b\n", ":5: link: 'b' is not in this file, and does not" },
		{ LINK RACK "backend = loopback\n", ":7: 'backend' has no meaning where the role" },
		{ LINK RACK "profile = powerflex\n", ":7: 'profile' has no meaning for a rack" },
		{ LINK RACK "param.1 = 1\n", ":7: 'param.1' needs an adapter link and 'backend" },
		{ LINK RACK "eds = absent.eds\n", ":7: eds: cannot read /usr/absent.eds" },
		{ LINK "spare = 1\n" RACK, ":4: clashes with r" },
		{ LINK "[drive d]\nlink = a\nprofile = ultra100\n",
		  ":6: profile: ultra100 drives" },
		{ ADAPTER "mode = run\n", ":4: 'mode' has no meaning where the role is adapter" },
		{ ADAPTER RACK "backend = lopback\n", "did you mean 'loopback'?" },
		{ ADAPTER RACK "backend = motor\n", ":7: a motor needs a [drive] section" },
		{ ADAPTER RACK "backend = motor\nparam.x = 1\n", ":8: param.x: name a parameter" },
		{ ADAPTER RACK "backend = motor\nparam.5 = 1\nparam.0.05 = 2\n", "line 8 sets" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_null(try_load(cases[i][0], &nothing, NULL));
		assert_says(cases[i][1]);
		assert_says("/usr/f.ini:");
		assert_int_equal(err.code, 0);
	}
}

static void a_node_may_join_a_link_of_the_kernels(void **state)
{
	static const char more[] = "[rack s]\nlink = a\naddress = 2\n";
	struct netlink_dump live = as_kernel(LINK RACK);

	assert_prints(try_load(more, &live, NULL), more);
	assert_prints(try_load(more, NULL, NULL), more);
	assert_null(try_load("[rack s]\nlink = a\naddress = 1\n", &live, NULL));
	assert_says(":3: clashes with r");
	assert_null(try_load("[rack s]\nlink = a\nfrobnicate = 1\n", NULL, NULL));
	assert_says(":3: unknown key 'frobnicate'");
	netlink_dump_free(&live);
}

static void what_the_kernel_holds_prints_as_the_file(void **state)
{
	static const char text[] =
		"[link a]\nbus = unknown\nrole = scanner\nbaud = 115200\ntimeout = 75ms\necho = no\n"
		"label = \"x # y\"\nmode = run\nspare = 9\nlist = /etc/list\n\n"
		"[rack r]\nlink = a\naddress = 1\non-loss = safe\n";
	struct netlink_dump live = as_kernel(text);

	assert_int_equal(live.count, 3);
	assert_int_equal(live.objects[0].mode, RIO_MODE_RUN);
	assert_int_equal(live.objects[1].flags, RIO_NODE_F_SAFE_ON_LOSS);
	assert_prints(config_from_kernel(&live), text);
	netlink_dump_free(&live);
}

static void what_another_program_made_prints_too(void **state)
{
	struct netlink_dump live = as_kernel(ADAPTER RACK "hold-last-state = on\n");

	live.objects[0].userdata.size = 0;
	memset(live.objects[1].userdata.data, 0xff, live.objects[1].userdata.size);
	assert_prints(config_from_kernel(&live),
		      "[link a]\nbus = unknown\nrole = adapter\n\n" RACK "hold-last-state = yes\n");
	netlink_dump_free(&live);
}

/* Gateways are upgraded with their links running, so this form must stay readable. */
static void userdata_of_version_1_is_read(void **state)
{
	char userdata[] = "rio-config 1\n@kind=link\nbus=unknown\nrole=scanner\nmode=test\n";
	struct netlink_object link = {
		.name = "a",
		.link = "a",
		.kind = RIO_KIND_LINK,
		.bus = bench.bus,
		.role = RIO_ROLE_SCANNER,
		.userdata = { userdata, sizeof(userdata) - 1 },
	};

	assert_prints(config_from_kernel(&(struct netlink_dump){ &link, 1 }),
		      "[link a]\nbus = unknown\nrole = scanner\necho = no\nmode = test\n");
}

/* Each step as "ACTION NAME", and the mode where one would be set. */
static void assert_plan(const struct netlink_dump *live, const char *text,
			const struct config *previous, const char *expected)
{
	struct config *config = try_load(text, live, previous);
	struct error steps = {};
	struct plan *plan;

	assert_non_null(config);
	plan = plan_make(config, live, previous, &err);
	for (size_t i = 0; plan && i < plan->count; i++) {
		const struct plan_step *step = &plan->steps[i];

		error_append(&steps, "%s%s %s", i ? ", " : "", plan_action_name(step->action),
			     step->name);
		if (step->set_mode || (plan_disturbs(plan, step->name) && step->wanted.mode))
			error_append(&steps, " mode %u", step->wanted.mode);
	}
	if (plan)
		assert_string_equal(steps.message, expected);
	else
		assert_says(expected);
	plan_free(plan);
	config_release(config);
}

static void only_what_differs_changes(void **state)
{
	static const char *const cases[][2] = {
		{ LINK RACK, "unchanged a, unchanged r" },
		{ RACK "[link a]\nbus=BENCH\nrole=master\nbaud=57600\n",
		  "unchanged a, unchanged r" },
		{ LINK "note = x\n" RACK, "updated a, unchanged r" },
		{ LINK "baud = 115200\n" RACK, "replaced a, replaced r" },
		{ LINK "parity = yes\n" RACK, "replaced a, replaced r" },
		{ LINK RACK "on-loss = safe\n", "unchanged a, replaced r" },
		{ LINK "spare = 2\n", "updated a, added spare, removed r" },
		{ "[rack s]\nlink = a\naddress = 2\n", "added s" },
		{ RACK, "unchanged r" },
		{ "[link b]\nbus=bench\nrole=scanner\n[rack r]\nlink=b\naddress=1\n",
		  "/usr/f.ini:4: the name 'r' is taken by a rack of link 'a'" },
		{ "[link b]\nbus=bench\nrole=scanner\n[rack a]\nlink=b\naddress=1\n",
		  "/usr/f.ini:4: the name 'a' is taken by a link" },
	};
	struct netlink_dump live = as_kernel(LINK RACK);
	struct config *previous = load(LINK RACK);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_plan(&live, cases[i][0], NULL, cases[i][1]);
	assert_plan(&live, "[link b]\nbus=bench\nrole=scanner\n", previous,
		    "added b, removed a, removed r");
	live.objects[1].flags |= RIO_NODE_F_LEARNED;
	assert_plan(&live, LINK, NULL, "unchanged a");
	config_release(previous);
	netlink_dump_free(&live);
}

static void a_stopped_link_stays_stopped(void **state)
{
	struct netlink_dump live = as_kernel(LINK "mode = run\n");

	assert_plan(&nothing, LINK "mode = run\n", NULL, "added a mode 2");
	assert_plan(&live, LINK "mode = run\necho = no\n", NULL, "replaced a mode 2");
	assert_plan(&live, LINK "echo = no\n", NULL, "replaced a");
	assert_plan(&live, LINK, NULL, "updated a");
	assert_plan(&live, LINK "mode = program\n", NULL, "updated a mode 0");
	live.objects[0].status.mode = RIO_MODE_PROGRAM;
	assert_plan(&live, LINK "mode = run\n", NULL, "unchanged a");
	assert_plan(&live, LINK "mode = run\necho = no\n", NULL, "replaced a");
	assert_plan(&live, LINK "mode = test\n", NULL, "updated a mode 1");
	netlink_dump_free(&live);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_file_may_be_written_in_many_ways),
		cmocka_unit_test(a_long_line_is_whole_or_refused),
		cmocka_unit_test(a_mistake_has_a_line_and_a_cause),
		cmocka_unit_test(a_node_may_join_a_link_of_the_kernels),
		cmocka_unit_test(what_the_kernel_holds_prints_as_the_file),
		cmocka_unit_test(what_another_program_made_prints_too),
		cmocka_unit_test(userdata_of_version_1_is_read),
		cmocka_unit_test(only_what_differs_changes),
		cmocka_unit_test(a_stopped_link_stays_stopped),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
