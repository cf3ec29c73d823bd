// SPDX-License-Identifier: GPL-2.0
/* A section as the kernel takes it. Equal settings give equal bytes, however they were written. */
#include <stdlib.h>
#include <string.h>

#include <netlink/attr.h>
#include <netlink/msg.h>

#include "config/private.h"
#include "util/memory.h"

static int put_entry(struct nl_msg *msg, const struct config_entry *entry)
{
	int attr = entry->key->attr;

	switch (entry->key->wire) {
	case CONFIG_WIRE_U16:
		return nla_put_u16(msg, attr, entry->number);
	case CONFIG_WIRE_U8:
		return nla_put_u8(msg, attr, entry->number);
	case CONFIG_WIRE_FLAG:
		return entry->number ? nla_put_flag(msg, attr) : 0;
	case CONFIG_WIRE_STRING:
		return nla_put_string(msg, attr, entry->text);
	case CONFIG_WIRE_BINARY:
		return nla_put(msg, attr, entry->size, entry->data);
	default:
		return nla_put_u32(msg, attr, entry->number);
	}
}

static int too_much(const struct config_section *section, int limit, struct error *err)
{
	return config_fail(section, NULL, err, "the settings of '%s' exceed the limit of %d bytes",
			   section->name, limit);
}

static int encode_attributes(const struct config_section *section, struct netlink_blob *blob,
			     struct error *err)
{
	struct nl_msg *msg = xcheck(nlmsg_alloc_size(NLMSG_HDRLEN + RIO_CONFIG_MAX));
	const struct config_key *key;
	struct config_walk walk;
	int ret = 0;

	config_walk_start(&walk, section);
	while (!ret && (key = config_walk_next(&walk))) {
		const struct config_entry *entry = config_get(section, key->name);

		if (key->attr && entry && entry->key == key && put_entry(msg, entry))
			ret = too_much(section, RIO_CONFIG_MAX, err);
	}
	if (!ret && section->bus->encode)
		ret = section->bus->encode(section, msg, err);
	blob->size = nlmsg_datalen(nlmsg_hdr(msg));
	blob->data = xmemdup(nlmsg_data(nlmsg_hdr(msg)), blob->size);
	nlmsg_free(msg);
	return ret;
}

static int encode_userdata(const struct config_section *section, struct netlink_blob *blob,
			   struct error *err)
{
	char *text = NULL;
	FILE *file = xcheck(open_memstream(&text, &blob->size));

	fprintf(file, CONFIG_USERDATA_HEADER "@kind=%s\n", section->kind->name);
	if (section->generated)
		fputs("@generated=yes\n", file);
	for (const struct config_entry *entry = section->entries; entry; entry = entry->next)
		if (!entry->implied && !(entry->key && entry->key->attr))
			fprintf(file, "%s=%s\n", entry->name, entry->text);
	fclose(file);
	blob->data = xcheck(text);
	return blob->size > RIO_USERDATA_MAX ? too_much(section, RIO_USERDATA_MAX, err) : 0;
}

int config_encode(const struct config_section *section, struct netlink_object *object,
		  struct error *err)
{
	*object = (struct netlink_object){
		.kind = section->object,
		.bus = section->bus->bus,
		.role = section->role,
	};
	strcpy(object->name, section->name);
	strcpy(object->link, section->link->name);
	if (section->object == RIO_KIND_LINK)
		object->mode = config_number(section, "mode");
	if (section->profile) {
		object->profile = section->profile->profile;
		object->variant = config_variant(section);
	}
	if (section->backend && section->backend->hosted && !section->bus->served)
		object->flags |= RIO_NODE_F_NEEDS_BACKEND;
	if (config_number(section, "hold-last-state"))
		object->flags |= RIO_NODE_F_HOLD_LAST;
	if (config_number(section, "on-loss"))
		object->flags |= RIO_NODE_F_SAFE_ON_LOSS;
	return encode_attributes(section, &object->config, err) ?:
		       encode_userdata(section, &object->userdata, err);
}
