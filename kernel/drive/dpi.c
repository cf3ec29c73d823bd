// SPDX-License-Identifier: GPL-2.0
/*
 * A 20-COMM-R's block transfers.
 *
 * The adapter has room for one message, and its reply does not say whose it is.
 * So messages take turns here: wait for the status word to allow a write, write,
 * wait for it to offer a reply, read. An application may do that itself with
 * plain block transfers; its write then reserves the adapter until its read.
 */
#include "drive/drive.h"

#define RIO_DPI_RAW_HOLD_MS 5000
#define RIO_DPI_RETRY_MS 100
#define RIO_DPI_SPEED_WORDS 2

bool rio_dpi_is_quarter(const struct rio_drive *drive)
{
	return drive->profile->dpi &&
	       rio_image_size(&drive->node->obj, RIO_IMAGE_OUTPUTS) < sizeof(u64);
}

static int rio_dpi_transfer(struct rio_drive *drive, struct rio_request *req, u32 type, u16 words)
{
	req->msg.type = type;
	req->msg.address.block = (struct rio_block_address){ RIO_BLOCK_FIRST_GROUP, 0, words };
	if (type == RIO_MESSAGE_BLOCK_READ)
		req->msg.size = 0;
	return rio_request_to_bus(&drive->node->obj, req);
}

static void rio_dpi_finish(struct rio_dpi *dpi, int err)
{
	struct rio_request *req = dpi->active;

	dpi->active = NULL;
	rio_request_complete(req, err);
}

static void rio_dpi_transfer_done(struct rio_request *transfer)
{
	struct rio_drive *drive = transfer->owner;
	struct rio_dpi *dpi = drive->dpi;
	int err = -transfer->msg.error;

	if (err) {
		/* The adapter's refusing a transfer is not the drive's refusing the request. */
		rio_dpi_finish(dpi, err == -EREMOTEIO ? -ECOMM : err);
	} else if (dpi->phase == RIO_DPI_READING) {
		rio_dpi_finish(dpi, rio_dpi_decode(&transfer->msg, &dpi->active->msg));
	} else {
		dpi->phase = RIO_DPI_AWAIT_READ;
		dpi->written_ns = ktime_get_ns();
	}
}

static void rio_dpi_handshake(struct rio_drive *drive)
{
	const u32 writable = RIO_DPI_DATA_VALID | RIO_DPI_WRITE_AVAILABLE;
	struct rio_dpi *dpi = drive->dpi;
	struct rio_drive_view view;
	int err = 0;

	rio_drive_view(drive, &view);
	if (dpi->phase == RIO_DPI_AWAIT_WRITE && (view.inputs & writable) == writable) {
		dpi->phase = RIO_DPI_WRITING;
		rio_dpi_encode(&dpi->active->msg, &dpi->transfer.msg);
		err = rio_dpi_transfer(drive, &dpi->transfer, RIO_MESSAGE_BLOCK_WRITE, 0);
	} else if (dpi->phase == RIO_DPI_AWAIT_READ && view.inputs & RIO_DPI_READ_AVAILABLE &&
		   rio_image_find(&drive->node->obj, RIO_IMAGE_INPUTS)->timestamp_ns >
			   dpi->written_ns) {
		/* Older inputs could be offering a reply that somebody left unread. */
		dpi->phase = RIO_DPI_READING;
		err = rio_dpi_transfer(drive, &dpi->transfer, RIO_MESSAGE_BLOCK_READ,
				       rio_dpi_reply_words(&dpi->active->msg));
	}
	if (err)
		rio_dpi_finish(dpi, err);
}

static int rio_dpi_pass_raw(struct rio_drive *drive, struct rio_request *req)
{
	int err = req->obj->link->ops->submit(req);

	if (err)
		return err;
	/* The bus keeps a rack's transfers in order, so the next write cannot overtake a read. */
	if (req->msg.type == RIO_MESSAGE_BLOCK_WRITE)
		drive->dpi->raw_until = ktime_add_ms(ktime_get(), RIO_DPI_RAW_HOLD_MS);
	else
		drive->dpi->raw_until = 0;
	rio_link_schedule(req->obj->link, ktime_get());
	return 0;
}

static struct rio_request *rio_dpi_next(struct rio_dpi *dpi)
{
	struct rio_request *req;

	list_for_each_entry(req, &dpi->queue, list)
		if (req->msg.type != RIO_MESSAGE_CIP || ktime_after(ktime_get(), dpi->raw_until))
			return req;
	return NULL;
}

static void rio_dpi_take_turns(struct rio_drive *drive)
{
	struct rio_dpi *dpi = drive->dpi;
	struct rio_request *req;
	int err;

	while (!dpi->active && (req = rio_dpi_next(dpi))) {
		list_del_init(&req->list);
		if (req->msg.type == RIO_MESSAGE_CIP) {
			dpi->active = req;
			dpi->phase = RIO_DPI_AWAIT_WRITE;
			break;
		}
		err = rio_dpi_pass_raw(drive, req);
		if (err)
			rio_request_complete(req, err);
	}
	if (dpi->active)
		rio_dpi_handshake(drive);
}

static void rio_dpi_feedback_done(struct rio_request *req)
{
	struct rio_dpi *dpi = ((struct rio_drive *)req->owner)->dpi;

	dpi->feedback_valid = !req->msg.error && req->msg.size >= sizeof(dpi->feedback);
	if (dpi->feedback_valid)
		dpi->feedback = get_unaligned_le32(req->msg.data);
	else
		dpi->retry_at = ktime_add_ms(ktime_get(), RIO_DPI_RETRY_MS);
}

static void rio_dpi_lost(struct rio_dpi *dpi)
{
	struct rio_request *req;

	dpi->feedback_valid = false;
	dpi->raw_until = 0;
	rio_request_cancel(&dpi->feedback_read);
	rio_request_cancel(&dpi->reference_write);
	rio_request_cancel(&dpi->transfer);
	if (dpi->active)
		rio_dpi_finish(dpi, -ENOLINK);
	while ((req = list_first_entry_or_null(&dpi->queue, struct rio_request, list)))
		rio_request_complete(req, -ENOLINK);
}

void rio_dpi_advance(struct rio_drive *drive)
{
	struct rio_dpi *dpi = drive->dpi;

	if (!drive->online) {
		rio_dpi_lost(dpi);
		return;
	}
	rio_dpi_take_turns(drive);
	if (rio_dpi_is_quarter(drive) && !dpi->feedback_read.obj &&
	    ktime_after(ktime_get(), dpi->retry_at) &&
	    rio_dpi_transfer(drive, &dpi->feedback_read, RIO_MESSAGE_BLOCK_READ,
			     RIO_DPI_SPEED_WORDS))
		dpi->feedback_valid = false;
}

static bool rio_dpi_is_message(const struct rio_message *msg)
{
	if (msg->type == RIO_MESSAGE_BLOCK_WRITE)
		return msg->size > 2 * RIO_DPI_IO_WORDS;
	return msg->type == RIO_MESSAGE_BLOCK_READ &&
	       (!msg->address.block.words || msg->address.block.words > RIO_DPI_IO_WORDS);
}

int rio_dpi_submit(struct rio_drive *drive, struct rio_request *req)
{
	const struct rio_message *msg = &req->msg;
	struct rio_dpi *dpi = drive->dpi;
	__le32 reference = 0;
	int err;

	if (msg->type == RIO_MESSAGE_CIP) {
		err = drive->online ? rio_dpi_check(msg) : -ENOLINK;
		if (!err)
			list_add_tail(&req->list, &dpi->queue);
		return err;
	}
	if (rio_dpi_is_message(msg)) {
		if (!dpi->active)
			return rio_dpi_pass_raw(drive, req);
		list_add_tail(&req->list, &dpi->queue);
		return 0;
	}

	err = req->obj->link->ops->submit(req);
	if (!err && msg->type == RIO_MESSAGE_BLOCK_WRITE && msg->size) {
		memcpy(&reference, msg->data, min_t(u32, msg->size, sizeof(reference)));
		dpi->reference = le32_to_cpu(reference);
	}
	return err;
}

bool rio_dpi_cancel(struct rio_drive *drive, struct rio_request *req)
{
	struct rio_dpi *dpi = drive->dpi;
	struct rio_request *queued;

	if (req == dpi->active) {
		rio_request_cancel(&dpi->transfer);
		dpi->active = NULL;
		return true;
	}
	list_for_each_entry(queued, &dpi->queue, list)
		if (queued == req)
			return true;
	return false;
}

/* The cyclic write of the Datalinks, if there is one, carries the reference too. */
static const struct rio_map_image *rio_dpi_cyclic_write(const struct rio_drive *drive)
{
	const struct rio_map *map = drive->node->obj.map;
	u32 i;

	for (i = 0; i < map->count; i++)
		if (rio_is_block_write(map->images[i].id) && map->images[i].size >= sizeof(u32))
			return &map->images[i];
	return NULL;
}

u32 rio_dpi_reference(const struct rio_drive *drive)
{
	const struct rio_map_image *image = rio_dpi_cyclic_write(drive);

	if (!image)
		return drive->dpi->reference;
	return get_unaligned_le32(rio_image_data(&drive->node->obj, image->id));
}

static void rio_dpi_reference_done(struct rio_request *req)
{
	/* The script finds the result in the request, at the next exchange. */
}

int rio_dpi_send_reference(struct rio_drive *drive, u32 reference)
{
	const struct rio_map_image *image = rio_dpi_cyclic_write(drive);
	struct rio_request *req = &drive->dpi->reference_write;
	struct rio_write write = { .size = sizeof(reference), .data = req->msg.data };

	rio_request_cancel(req);
	drive->dpi->reference = reference;
	put_unaligned_le32(reference, req->msg.data);
	req->msg.size = sizeof(reference);
	if (image) {
		write.id = image->id;
		rio_image_store(&drive->node->obj, &write);
	}
	return rio_dpi_transfer(drive, req, RIO_MESSAGE_BLOCK_WRITE, 0);
}

void rio_dpi_init(struct rio_drive *drive)
{
	struct rio_dpi *dpi = drive->dpi;

	INIT_LIST_HEAD(&dpi->queue);
	dpi->transfer.owner = drive;
	dpi->transfer.done = rio_dpi_transfer_done;
	dpi->feedback_read.owner = drive;
	dpi->feedback_read.done = rio_dpi_feedback_done;
	dpi->reference_write.done = rio_dpi_reference_done;
}
