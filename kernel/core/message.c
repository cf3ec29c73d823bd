// SPDX-License-Identifier: GPL-2.0
/* The system calls that send and answer messages. */
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "core/internal.h"
#include "core/quota.h"

#define RIO_MESSAGE_HEADER offsetof(struct rio_message, data)

static struct rio_request *rio_message_get(const struct rio_message __user *arg)
{
	struct rio_request *req = kzalloc(sizeof(*req), GFP_KERNEL_ACCOUNT);
	struct rio_message *msg;
	int err = 0;

	if (!req)
		return ERR_PTR(-ENOMEM);
	msg = &req->msg;
	if (copy_from_user(msg, arg, RIO_MESSAGE_HEADER))
		err = -EFAULT;
	else if (!rio_is_zero(msg->padding, sizeof(msg->padding)))
		err = -EINVAL;
	else if (msg->size > sizeof(msg->data))
		err = -EMSGSIZE;
	else if (copy_from_user(msg->data, arg->data, msg->size))
		err = -EFAULT;
	if (!err)
		return req;
	kfree(req);
	return ERR_PTR(err);
}

static int rio_message_put(void __user *arg, const struct rio_message *msg)
{
	size_t size = RIO_MESSAGE_HEADER + min_t(size_t, msg->size, sizeof(msg->data));

	return copy_to_user(arg, msg, size) ? -EFAULT : 0;
}

static int rio_message_start(struct rio_object *obj, struct rio_file *file, struct rio_request *req)
{
	struct rio_node *node = rio_node_of(obj);
	int err;

	req->owner = file;
	if (file && file->kind == RIO_FILE_SERVER)
		return file->ended ? -ESTALE : rio_request_to_backend(obj, req);
	if (rio_is_observed(obj))
		return -EROFS;
	if (file && !rio_message_reads_only(&req->msg)) {
		err = rio_may_change(obj, file);
		if (err)
			return err;
	}
	if (node && !rio_is_scanner(obj))
		return rio_request_to_backend(obj, req);
	if (node && node->port_ops)
		return rio_request_to_port(node, req);
	return rio_request_to_bus(obj, req);
}

/* If this succeeds, @file has been charged for the message. */
static int rio_message_admit(struct rio_file *file, struct rio_request *req)
{
	int err = rio_quota_get_message(file);

	if (err)
		return err;
	err = rio_message_start(file->obj, file, req);
	if (err)
		rio_quota_put_message(file);
	return err;
}

static void rio_message_wake(struct rio_request *req)
{
	complete(req->waiter);
}

int rio_message_call(struct rio_object *obj, struct rio_file *file, struct rio_request *req)
{
	DECLARE_COMPLETION_ONSTACK(waiter);
	int err;

	req->done = rio_message_wake;
	req->waiter = &waiter;
	spin_lock_bh(&obj->link->lock);
	err = file ? rio_message_admit(file, req) : rio_message_start(obj, NULL, req);
	spin_unlock_bh(&obj->link->lock);

	if (!err) {
		err = wait_for_completion_killable(&waiter) ? -EINTR : 0;
		spin_lock_bh(&obj->link->lock);
		rio_request_cancel(req);
		if (file)
			rio_quota_put_message(file);
		spin_unlock_bh(&obj->link->lock);
	}
	if (err) {
		req->msg.error = -err;
		req->msg.size = 0;
	}
	return -req->msg.error;
}

int rio_ioctl_call(struct rio_file *file, void __user *arg)
{
	struct rio_request *req = rio_message_get(arg);
	int err;

	if (IS_ERR(req))
		return PTR_ERR(req);
	err = rio_message_check(&req->msg, file->kind == RIO_FILE_SERVER);
	if (!err) {
		err = rio_message_call(file->obj, file, req);
		err = rio_message_put(arg, &req->msg) ?: err;
	}
	kfree(req);
	return err;
}

static void rio_message_deliver(struct rio_request *req)
{
	struct rio_file *file = req->owner;

	list_add_tail(&req->list, &file->replies);
	wake_up_all(&file->obj->wait);
}

int rio_ioctl_submit(struct rio_file *file, void __user *arg)
{
	struct rio_request *req = rio_message_get(arg);
	int err;

	if (IS_ERR(req))
		return PTR_ERR(req);
	req->done = rio_message_deliver;
	err = rio_message_check(&req->msg, file->kind == RIO_FILE_SERVER) ?: rio_file_lock(file);
	if (!err) {
		if (file->submitted < RIO_MESSAGES_MAX)
			err = rio_message_admit(file, req);
		else
			err = -ENOBUFS;
		file->submitted += !err;
		rio_file_unlock(file);
	}
	if (err)
		kfree(req);
	return err;
}

int rio_ioctl_collect(struct rio_file *file, void __user *arg)
{
	struct rio_request *req;
	int err;

	err = rio_file_lock(file);
	if (err)
		return err;
	req = list_first_entry_or_null(&file->replies, struct rio_request, list);
	if (req)
		list_del(&req->list);
	rio_file_unlock(file);
	if (!req)
		return -EAGAIN;

	err = rio_message_put(arg, &req->msg);
	spin_lock_bh(&file->obj->link->lock);
	if (err) {
		list_add(&req->list, &file->replies);
	} else {
		file->submitted--;
		rio_quota_put_message(file);
	}
	spin_unlock_bh(&file->obj->link->lock);
	if (!err)
		kfree(req);
	return err;
}

static int rio_message_take(struct rio_file *file, struct rio_message *msg)
{
	struct rio_request *req;

	if (file->kind == RIO_FILE_PLAIN)
		return -EOPNOTSUPP;
	if (file->ended)
		return -ESTALE;
	req = list_first_entry_or_null(&file->offered, struct rio_request, list);
	if (!req)
		return -EAGAIN;
	list_move_tail(&req->list, &file->taken);
	req->scratch = ++file->last_tag;
	*msg = req->msg;
	msg->tag = req->scratch;
	return 0;
}

int rio_ioctl_take_request(struct rio_file *file, void __user *arg)
{
	struct rio_message *msg = kmalloc(sizeof(*msg), GFP_KERNEL);
	int err;

	if (!msg)
		return -ENOMEM;
	err = rio_file_lock(file);
	if (!err) {
		err = rio_message_take(file, msg);
		rio_file_unlock(file);
	}
	if (!err)
		err = rio_message_put(arg, msg);
	kfree(msg);
	return err;
}

static int rio_message_answer(struct rio_file *file, const struct rio_message *reply)
{
	struct rio_request *req;

	if (reply->flags & ~RIO_MESSAGE_F_DPI_STATUS || reply->error < 0 ||
	    reply->error >= ERESTARTSYS)
		return -EINVAL;
	list_for_each_entry(req, &file->taken, list) {
		if (req->scratch != reply->tag)
			continue;
		req->msg.flags = reply->flags;
		req->msg.status = reply->status;
		req->msg.extended_status = reply->extended_status;
		req->msg.size = reply->size;
		memcpy(req->msg.data, reply->data, reply->size);
		rio_request_complete(req, -reply->error);
		return 0;
	}
	return -ENOENT;
}

int rio_ioctl_reply(struct rio_file *file, void __user *arg)
{
	struct rio_request *reply = rio_message_get(arg);
	int err;

	if (IS_ERR(reply))
		return PTR_ERR(reply);
	err = rio_file_lock(file);
	if (!err) {
		err = rio_message_answer(file, &reply->msg);
		rio_file_unlock(file);
	}
	kfree(reply);
	return err;
}
