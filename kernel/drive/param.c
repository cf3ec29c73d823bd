// SPDX-License-Identifier: GPL-2.0
/* A drive's parameters by number, as CIP messages. */
#include <linux/slab.h>

#include "drive/drive.h"

#define RIO_CIP_GET 0x0e
#define RIO_CIP_SET 0x10

int rio_param_address(const struct rio_drive *drive, const struct rio_drive_param *param,
		      struct rio_cip_address *cip)
{
	*cip = (struct rio_cip_address){
		.class_id = drive->profile->param_class,
		.instance = param->number,
		.flags = RIO_CIP_F_ATTRIBUTE,
	};
	return drive->profile->param_address(param, cip);
}

static int rio_param_call(struct rio_drive *drive, struct rio_file *file,
			  struct rio_drive_param *param, u8 service)
{
	struct rio_request *req = kzalloc(sizeof(*req), GFP_KERNEL);
	struct rio_message *msg;
	__le32 value = 0;
	int err;

	if (!req)
		return -ENOMEM;
	msg = &req->msg;
	msg->type = RIO_MESSAGE_CIP;
	if (service == RIO_CIP_SET) {
		put_unaligned_le32(param->value, msg->data);
		msg->size = param->size;
	}

	err = rio_param_address(drive, param, &msg->address.cip);
	msg->address.cip.service = service;
	if (!err)
		err = rio_message_call(&drive->node->obj, file, req);
	param->status = msg->status;
	param->status_flags = msg->flags;

	if (!err && service == RIO_CIP_GET) {
		if (msg->size && msg->size <= sizeof(value)) {
			memcpy(&value, msg->data, msg->size);
			param->value = le32_to_cpu(value);
			param->size = msg->size;
		} else {
			err = -EMSGSIZE;
		}
	}
	kfree(req);
	return err;
}

int rio_param_get(struct rio_drive *drive, struct rio_file *file, struct rio_drive_param *param)
{
	return rio_param_call(drive, file, param, RIO_CIP_GET);
}

static bool rio_param_fits(u32 value, u32 size)
{
	return size == sizeof(value) || !(value >> 8 * size) ||
	       sign_extend32(value, 8 * size - 1) == (s32)value;
}

int rio_param_set(struct rio_drive *drive, struct rio_file *file, struct rio_drive_param *param)
{
	u32 value = param->value;
	int err;

	if (param->size > sizeof(value))
		return -EINVAL;
	if (!param->size) {
		err = rio_param_get(drive, file, param);
		param->value = value;
		if (err)
			return err;
	}
	if (!rio_param_fits(value, param->size))
		return -ERANGE;
	return rio_param_call(drive, file, param, RIO_CIP_SET);
}
