// SPDX-License-Identifier: GPL-2.0
/* Requests in flight: where they go, and the ways in which they end. */
#include "core/internal.h"
#include "core/trace.h"

#define RIO_REQUEST_TIMEOUT_MS 10000

static void rio_request_unlink(struct rio_request *req)
{
	list_del_init(&req->list);
	list_del(&req->all);
	req->obj = NULL;
}

static int rio_request_start(struct rio_object *obj, struct rio_request *req,
			     int (*submit)(struct rio_request *req),
			     void (*cancel)(struct rio_request *req))
{
	struct rio_link *link = obj->link;
	int err;

	lockdep_assert_held(&link->lock);
	if (obj->dead)
		return -ENODEV;
	if (!submit)
		return -EOPNOTSUPP;

	req->obj = obj;
	req->cancel = cancel;
	req->deadline = ktime_add_ms(ktime_get(), req->msg.timeout_ms ?: RIO_REQUEST_TIMEOUT_MS);
	req->msg.flags = 0;
	req->msg.error = 0;
	req->msg.status = 0;
	req->msg.extended_status = 0;
	INIT_LIST_HEAD(&req->list);
	list_add_tail(&req->all, &link->requests);

	err = submit(req);
	if (err) {
		rio_request_unlink(req);
		return err;
	}
	trace_rio_request(req);
	if (req->deadline < link->expiry_at) {
		link->expiry_at = req->deadline;
		rio_timer_arm(link);
	}
	rio_link_schedule(link, ktime_get());
	return 0;
}

int rio_request_to_bus(struct rio_object *obj, struct rio_request *req)
{
	return rio_request_start(obj, req, obj->link->ops->submit, obj->link->ops->cancel);
}

int rio_request_to_port(struct rio_node *node, struct rio_request *req)
{
	return rio_request_start(&node->obj, req, node->port_ops->submit, node->port_ops->cancel);
}

static int rio_request_offer(struct rio_request *req, struct rio_file *file)
{
	if (!file)
		return -ENOLINK;
	list_add_tail(&req->list, &file->offered);
	wake_up_all(&file->obj->wait);
	return 0;
}

int rio_request_offer_server(struct rio_request *req)
{
	return rio_request_offer(req, req->obj->server);
}

static int rio_request_offer_backend(struct rio_request *req)
{
	return rio_request_offer(req, req->obj->claim);
}

int rio_request_to_backend(struct rio_object *obj, struct rio_request *req)
{
	return rio_request_start(obj, req, rio_request_offer_backend, NULL);
}

void rio_request_complete(struct rio_request *req, int err)
{
	lockdep_assert_held(&req->obj->link->lock);
	req->msg.error = -err;
	if (err && err != -EREMOTEIO)
		req->msg.size = 0;
	trace_rio_reply(req);
	rio_request_unlink(req);
	req->done(req);
}

void rio_request_cancel(struct rio_request *req)
{
	if (!req->obj)
		return;
	if (req->cancel)
		req->cancel(req);
	rio_request_unlink(req);
}

/*
 * A completion may start or cancel other requests, so those to fail first move
 * to a list of their own, which can only shrink.
 */
static void rio_requests_fail(struct rio_link *link, int err,
			      bool (*match)(const struct rio_request *req, const void *key),
			      const void *key)
{
	struct rio_request *req, *next;
	LIST_HEAD(doomed);

	/* Newest first, so that ending one does not send the next on its way. */
	list_for_each_entry_safe(req, next, &link->requests, all)
		if (match(req, key))
			list_move(&req->all, &doomed);
	while ((req = list_first_entry_or_null(&doomed, struct rio_request, all))) {
		if (req->cancel)
			req->cancel(req);
		rio_request_complete(req, err);
	}
}

static bool rio_request_is_for(const struct rio_request *req, const void *obj)
{
	return req->obj == obj;
}

void rio_requests_fail_object(struct rio_object *obj, int err)
{
	rio_requests_fail(obj->link, err, rio_request_is_for, obj);
}

static bool rio_request_is_from(const struct rio_request *req, const void *file)
{
	return req->owner == file;
}

/* Fail those that @file made with @err, and those that it was to answer with -ENOLINK. */
void rio_requests_fail_file(struct rio_file *file, int err)
{
	struct rio_request *req;

	rio_requests_fail(file->obj->link, err, rio_request_is_from, file);
	list_splice_init(&file->taken, &file->offered);
	while ((req = list_first_entry_or_null(&file->offered, struct rio_request, list)))
		rio_request_complete(req, -ENOLINK);
}

static bool rio_request_needs_bus(const struct rio_request *req, const void *unused)
{
	return req->cancel;
}

void rio_requests_fail_bus(struct rio_link *link, int err)
{
	rio_requests_fail(link, err, rio_request_needs_bus, NULL);
}

static bool rio_request_is_late(const struct rio_request *req, const void *now)
{
	return req->deadline <= *(const ktime_t *)now;
}

void rio_requests_expire(struct rio_link *link, ktime_t now)
{
	struct rio_request *req;

	rio_requests_fail(link, -ETIMEDOUT, rio_request_is_late, &now);
	link->expiry_at = KTIME_MAX;
	list_for_each_entry(req, &link->requests, all)
		link->expiry_at = min(link->expiry_at, req->deadline);
}
