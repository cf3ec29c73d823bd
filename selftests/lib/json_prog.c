// SPDX-License-Identifier: GPL-2.0
/*
 * usage: json PATH...
 *
 * Print parts of the JSON document on standard input, separated by spaces. It stands in for jq,
 * which takes seconds to start in an emulator. A path is made of .KEY, [INDEX] and [KEY=VALUE], and
 * may end in |length. Strings are printed bare, and everything else as compact JSON.
 */
#include <err.h>
#include <json.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *text_of(struct json_object *value)
{
	if (json_object_is_type(value, json_type_string))
		return json_object_get_string(value);
	return json_object_to_json_string_ext(value, JSON_C_TO_STRING_NOSLASHESCAPE);
}

static bool find_element(struct json_object *array, char *selector, struct json_object **element)
{
	char *wanted = strchr(selector, '=');
	struct json_object *member;

	if (!json_object_is_type(array, json_type_array))
		return false;
	if (wanted)
		*wanted++ = '\0';
	for (size_t i = 0; i < json_object_array_length(array); i++) {
		*element = json_object_array_get_idx(array, i);
		if (!wanted && i == strtoul(selector, NULL, 10))
			return true;
		if (wanted && json_object_object_get_ex(*element, selector, &member) &&
		    !strcmp(text_of(member), wanted))
			return true;
	}
	return false;
}

static bool print_path(struct json_object *value, const char *path)
{
	while (*path == '.' || *path == '[') {
		bool is_element = *path++ == '[';
		size_t len = strcspn(path, is_element ? "]" : ".[| ");
		char *step = strndupa(path, len);

		path += len;
		if (is_element && (*path++ != ']' || !find_element(value, step, &value)))
			return false;
		if (!is_element && len && !json_object_object_get_ex(value, step, &value))
			return false;
	}
	path += strspn(path, " |");
	if (!*path)
		fputs(text_of(value), stdout);
	else if (!strcmp(path, "length") && json_object_is_type(value, json_type_array))
		printf("%zu", json_object_array_length(value));
	else
		return false;
	return true;
}

int main(int argc, char **argv)
{
	struct json_tokener *tokener = json_tokener_new();
	struct json_object *document;
	char *text = NULL;
	size_t size = 0;

	if (getdelim(&text, &size, '\0', stdin) < 0)
		errx(2, "no input");
	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT | JSON_TOKENER_VALIDATE_UTF8);
	document = json_tokener_parse_ex(tokener, text, strlen(text) + 1);
	if (json_tokener_get_error(tokener) != json_tokener_success)
		errx(2, "not JSON: %s", text);

	for (int i = 1; i < argc; i++) {
		if (!print_path(document, argv[i]))
			errx(1, "no %s in %s", argv[i], text_of(document));
		putchar(i + 1 < argc ? ' ' : '\n');
	}
	return 0;
}
