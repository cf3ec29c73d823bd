// SPDX-License-Identifier: LGPL-2.1-or-later
#include <string.h>

#include "private.h"

#define GET_ATTRIBUTE_SINGLE 0x0e
#define SET_ATTRIBUTE_SINGLE 0x10

int rio_message_call(int fd, struct rio_message *message)
{
	return device_ioctl(fd, RIO_CALL, message);
}

int rio_message_submit(int fd, const struct rio_message *message)
{
	return device_ioctl(fd, RIO_SUBMIT, message);
}

int rio_message_collect(int fd, struct rio_message *message)
{
	return device_ioctl(fd, RIO_COLLECT, message);
}

int rio_message_take(int fd, struct rio_message *message)
{
	return device_ioctl(fd, RIO_TAKE_REQUEST, message);
}

int rio_message_reply(int fd, const struct rio_message *message)
{
	return device_ioctl(fd, RIO_REPLY, message);
}

int rio_message_block(struct rio_message *message, unsigned int group, unsigned int slot,
		      const uint16_t *words, size_t count)
{
	memset(message, 0, sizeof(*message));
	if (group > UINT8_MAX || slot > UINT8_MAX || count > RIO_MESSAGE_DATA / 2)
		return -EINVAL;
	message->type = words ? RIO_MESSAGE_BLOCK_WRITE : RIO_MESSAGE_BLOCK_READ;
	message->address.block.group = group;
	message->address.block.slot = slot;
	message->address.block.words = words ? 0 : count;
	for (size_t i = 0; words && i < count; i++) {
		message->data[message->size++] = words[i];
		message->data[message->size++] = words[i] >> 8;
	}
	return 0;
}

static int fill(struct rio_message *message, enum rio_message_type type, const void *data,
		size_t size)
{
	memset(message, 0, sizeof(*message));
	if (size > RIO_MESSAGE_DATA)
		return -EMSGSIZE;
	message->type = type;
	message->size = size;
	if (size)
		memcpy(message->data, data, size);
	return 0;
}

int rio_message_cip(struct rio_message *message, const struct rio_cip_address *address,
		    const void *data, size_t size)
{
	int ret = fill(message, RIO_MESSAGE_CIP, data, size);

	message->address.cip = *address;
	return ret;
}

int rio_message_pccc(struct rio_message *message, unsigned int station, unsigned int command,
		     const void *data, size_t size)
{
	int ret = fill(message, RIO_MESSAGE_PCCC, data, size);

	if (station > UINT8_MAX || command > UINT8_MAX)
		return -EINVAL;
	message->address.pccc.station = station;
	message->address.pccc.command = command;
	return ret;
}

/* @ret is the result of filling in @message. */
static int call(int fd, int ret, struct rio_message *message, struct rio_refusal *refusal)
{
	if (!ret)
		ret = rio_message_call(fd, message);
	if (refusal) {
		*refusal = (struct rio_refusal){
			.status = message->status,
			.extended_status = message->extended_status,
			.flags = message->flags,
		};
	}
	return ret;
}

int rio_block_read(int fd, unsigned int group, unsigned int slot, uint16_t *words, size_t count,
		   struct rio_refusal *refusal)
{
	struct rio_message message;
	int ret = rio_message_block(&message, group, slot, NULL, count);

	ret = call(fd, ret, &message, refusal);
	if (ret)
		return ret;
	if (message.size / 2 > (count ? count : RIO_BLOCK_WORDS))
		return -EMSGSIZE;
	for (size_t i = 0; i < message.size / 2; i++)
		words[i] = message.data[2 * i] | message.data[2 * i + 1] << 8;
	return message.size / 2;
}

int rio_block_write(int fd, unsigned int group, unsigned int slot, const uint16_t *words,
		    size_t count, struct rio_refusal *refusal)
{
	struct rio_message message;

	if (!words)
		return -EINVAL;
	return call(fd, rio_message_block(&message, group, slot, words, count), &message, refusal);
}

/* @ret is the result of the call. */
static int copy_reply(int ret, const struct rio_message *message, void *reply, size_t room)
{
	if (ret || !reply)
		return ret;
	if (message->size > room)
		return -EMSGSIZE;
	memcpy(reply, message->data, message->size);
	return message->size;
}

int rio_pccc_call(int fd, unsigned int station, unsigned int command, const void *request,
		  size_t size, void *reply, size_t room, struct rio_refusal *refusal)
{
	struct rio_message message;
	int ret = rio_message_pccc(&message, station, command, request, size);

	return copy_reply(call(fd, ret, &message, refusal), &message, reply, room);
}

int rio_cip_call(int fd, const struct rio_cip_address *address, const void *request, size_t size,
		 void *reply, size_t room, struct rio_refusal *refusal)
{
	struct rio_message message;
	int ret = rio_message_cip(&message, address, request, size);

	return copy_reply(call(fd, ret, &message, refusal), &message, reply, room);
}

static struct rio_cip_address attribute_address(uint8_t service, uint32_t class_id,
						uint32_t instance, uint16_t attribute)
{
	return (struct rio_cip_address){
		.service = service,
		.class_id = class_id,
		.instance = instance,
		.attribute = attribute,
		.flags = RIO_CIP_F_ATTRIBUTE,
	};
}

int rio_cip_get(int fd, uint32_t class_id, uint32_t instance, uint16_t attribute, void *data,
		size_t room, struct rio_refusal *refusal)
{
	struct rio_cip_address address = attribute_address(GET_ATTRIBUTE_SINGLE, class_id, instance,
							   attribute);

	return rio_cip_call(fd, &address, NULL, 0, data, room, refusal);
}

int rio_cip_set(int fd, uint32_t class_id, uint32_t instance, uint16_t attribute, const void *data,
		size_t size, struct rio_refusal *refusal)
{
	struct rio_cip_address address = attribute_address(SET_ATTRIBUTE_SINGLE, class_id, instance,
							   attribute);

	return rio_cip_call(fd, &address, data, size, NULL, 0, refusal);
}
