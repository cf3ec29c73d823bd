// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "proto/eds.h"
#include "proto/eds_upload.h"
#include "ultra_rig.h"

/* Ways in which other devices differ from the simulated one. */
struct quirks {
	bool no_get_all, stubs, odd_name, wide_type;
	int calls_left; /* until it falls silent; 0 for never */
};

static int call(void *context, struct rio_message *message)
{
	const struct rio_cip_address *address = &message->address.cip;
	struct quirks *quirks = context;
	bool param = address->class_id == CIP_CLASS_PARAMETER && address->instance;

	assert_true(address->service == CIP_GET_SINGLE || address->service == CIP_GET_ALL ||
		    address->service == CIP_GET_ENUM_STRING);
	if (!--quirks->calls_left)
		return -ETIMEDOUT;
	if (quirks->no_get_all && address->service == CIP_GET_ALL)
		cip_refuse(message, CIP_SERVICE_NOT_SUPPORTED);
	else if (quirks->stubs && param && (address->attribute > 6 || address->instance == 2))
		cip_refuse(message, CIP_ATTRIBUTE_NOT_SUPPORTED);
	else if (quirks->odd_name && address->class_id == 1 && address->attribute == 7)
		cip_put_short_string(message, "a\";\\n\n$\x1b\xb5  ");
	else if (quirks->wide_type && param && address->instance == 1 && address->attribute == 5)
		cip_put(message, 0x100, 2);
	else
		rig.device->ops->request(rig.device, message);
	return -message->error;
}

static struct eds *upload(struct quirks quirks)
{
	struct eds_source source = { .call = call, .context = &quirks };
	struct rio_message message;
	char *text, error[256];
	struct eds *eds;

	assert_int_equal(eds_upload(&source, &message, &text), 0);
	assert_null(strchr(text, '\x1b'));
	eds = eds_parse("upload", text, strlen(text), error, sizeof(error));
	if (!eds)
		fail_msg("%s", error);
	free(text);
	return eds;
}

static void assert_same_param(const struct eds_param *got, const struct eds_param *want)
{
	assert_true(strlen(got->name) >= 15 || !strcmp(got->name, want->name));
	assert_memory_equal(got->name, want->name, strlen(got->name));
	assert_int_equal(strncmp(got->units, want->units, 4), 0);
	assert_ptr_equal(got->type, want->type);
	assert_int_equal(got->descriptor, want->descriptor);
	assert_true(got->min == want->min && got->max == want->max);
	assert_true(eds_to_value(got, got->initial) == eds_to_value(want, want->initial));
	assert_int_equal(got->enum_count, want->enum_count);
	for (size_t i = 0; i < want->enum_count; i++)
		assert_string_equal(eds_enum_text(got, want->enums[i].value), want->enums[i].text);
}

static void gives_back_the_devices_own_sheet(void **state)
{
	char error[256];
	struct eds *want = eds_load_builtin("ultra100", error, sizeof(error));

	for (int slow = 0; slow < 2; slow++) {
		struct eds *got = upload((struct quirks){ .no_get_all = slow });

		assert_true(got->vendor == 1 && got->device_type == 115 && got->product_code == 9);
		assert_true(got->major_revision == 2 && got->minor_revision == 1);
		assert_int_equal(got->param_count, 289);
		for (size_t i = 0; i < 289; i++)
			assert_same_param(&got->params[i], &want->params[i]);
		assert_int_equal(got->group_count, 25);
		for (size_t i = 0; i < 25; i++) {
			assert_int_equal(got->groups[i].member_count, want->groups[i].member_count);
			assert_memory_equal(got->groups[i].members, want->groups[i].members,
					    want->groups[i].member_count * sizeof(int));
		}
		eds_free(got);
	}
	eds_free(want);
}

static void takes_stubs_gaps_and_odd_text(void **state)
{
	struct eds *eds = upload((struct quirks){ true, true, true });

	assert_string_equal(eds->product_name, "a\";\\n\n$\x1b\xc2\xb5");
	assert_int_equal(eds->param_count, 288);
	assert_string_equal(eds_param(eds, 12)->name, "");
	assert_int_equal(eds_param(eds, 12)->max, 65535);
	eds_free(eds);
}

static void a_type_that_is_no_byte_leaves_its_parameter_out(void **state)
{
	struct eds *eds = upload((struct quirks){ .no_get_all = true, .wide_type = true });

	assert_null(eds_param(eds, 1));
	assert_int_equal(eds->param_count, 288);
	eds_free(eds);
}

static void one_parameter_alone(void **state)
{
	struct eds_source source = { .call = call, .context = &(struct quirks){ 0 } };
	struct rio_message message;
	char *text;

	assert_int_equal(eds_upload_param(&source, &message, 283, &text), 0);
	assert_true(strstr(text, "Param283 =") && strstr(text, "3, \"Type 4\";"));
	free(text);
	assert_int_equal(eds_upload_param(&source, &message, 290, &text), 0);
	assert_null(strstr(text, "Param290"));
	free(text);
}

static void silence_gives_no_partial_file(void **state)
{
	struct quirks quirks = { .calls_left = 100 };
	struct eds_source source = { .call = call, .context = &quirks };
	struct rio_message message;
	char *text;

	assert_int_equal(eds_upload(&source, &message, &text), -ETIMEDOUT);
	assert_null(text);
	assert_int_equal(quirks.calls_left, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(gives_back_the_devices_own_sheet),
		cmocka_unit_test(takes_stubs_gaps_and_odd_text),
		cmocka_unit_test(a_type_that_is_no_byte_leaves_its_parameter_out),
		cmocka_unit_test(one_parameter_alone),
		cmocka_unit_test(silence_gives_no_partial_file),
	};

	return cmocka_run_group_tests(tests, rig_factory, rig_close);
}
