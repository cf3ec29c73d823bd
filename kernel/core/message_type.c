// SPDX-License-Identifier: GPL-2.0
/* What the core knows of each type of message: its address, and whether it changes anything. */
#include "core/internal.h"

#define RIO_ANY -1

/* A request that only reads: a CIP service and class, or a PCCC command and function. */
struct rio_read {
	int major, minor;
};

static const struct rio_read rio_cip_reads[] = {
	{ 0x01, RIO_ANY }, /* Get_Attributes_All */
	{ 0x03, RIO_ANY }, /* Get_Attribute_List */
	{ 0x0e, RIO_ANY }, /* Get_Attribute_Single */
	{ 0x11, RIO_ANY }, /* Find_Next_Object_Instance */
	{ 0x17, RIO_ANY }, /* No_Operation */
	{ 0x18, RIO_ANY }, /* Get_Member */
	{ 0x4b, 0x0f }, /* Parameter: Get_Enum_String */
	{ 0x4b, 0x93 }, /* DPI Parameter: Get_Attributes_Scattered */
	{ 0x4d, 0x93 },	   {},
};

static const struct rio_read rio_pccc_reads[] = {
	{ 0x01, RIO_ANY }, /* unprotected read */
	{ 0x06, 0x00 }, /* echo */
	{ 0x06, 0x01 }, /* read diagnostic counters */
	{ 0x06, 0x03 }, /* diagnostic status */
	{ 0x0f, 0x01 }, /* word range read */
	{ 0x0f, 0x68 }, /* typed read */
	{ 0x0f, 0xa1 }, /* protected typed logical reads */
	{ 0x0f, 0xa2 },	   {},
};

static const struct {
	u8 address_size;
	bool reads_only;
} rio_message_types[] = {
	[RIO_MESSAGE_CIP] = { sizeof(struct rio_cip_address) },
	[RIO_MESSAGE_BLOCK_READ] = { sizeof(struct rio_block_address), true },
	[RIO_MESSAGE_BLOCK_WRITE] = { sizeof(struct rio_block_address) },
	[RIO_MESSAGE_PCCC] = { offsetof(struct rio_pccc_address, padding) },
	[RIO_MESSAGE_DF1_POLL] = { offsetofend(struct rio_pccc_address, station), true },
	[RIO_MESSAGE_BACKPLANE] = { sizeof(struct rio_database_address) },
	[RIO_MESSAGE_DATABASE_QUERY] = { sizeof(struct rio_database_address), true },
};

static bool rio_is_read(const struct rio_read *read, u8 major, s64 minor)
{
	for (; read->major; read++)
		if (read->major == major && (read->minor == RIO_ANY || read->minor == minor))
			return true;
	return false;
}

bool rio_message_reads_only(const struct rio_message *msg)
{
	if (msg->type == RIO_MESSAGE_CIP)
		return rio_is_read(rio_cip_reads, msg->address.cip.service,
				   msg->address.cip.class_id);
	if (msg->type == RIO_MESSAGE_PCCC)
		return msg->size &&
		       rio_is_read(rio_pccc_reads, msg->address.pccc.command, msg->data[0]);
	return msg->type < ARRAY_SIZE(rio_message_types) && rio_message_types[msg->type].reads_only;
}

static bool rio_cip_valid(const struct rio_cip_address *cip, bool from_network)
{
	u16 flags = RIO_CIP_F_ATTRIBUTE | (from_network ? RIO_CIP_F_WATCHDOG : 0);

	return !(cip->service & 0x80) && !(cip->flags & ~flags) &&
	       (from_network || !cip->connection);
}

int rio_message_check(const struct rio_message *msg, bool from_network)
{
	size_t used;

	if (!msg->type || msg->type >= ARRAY_SIZE(rio_message_types) || msg->flags)
		return -EINVAL;
	if (msg->type == RIO_MESSAGE_CIP && !rio_cip_valid(&msg->address.cip, from_network))
		return -EINVAL;
	used = rio_message_types[msg->type].address_size;
	return rio_is_zero(msg->address.raw + used, sizeof(msg->address) - used) ? 0 : -EINVAL;
}
