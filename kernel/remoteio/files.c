// SPDX-License-Identifier: GPL-2.0
/*
 * A scanner link's G, M0 and M1 files as images. A write to M0 takes effect before
 * it returns, so no edge of a control bit can be missed.
 */

#include "private.h"

enum rio_control {
	RIO_CONTROL_INHIBIT,
	RIO_CONTROL_DEVICE_RESET,
	RIO_CONTROL_OUTPUT_RESET
};

static const u8 rio_control_words[] = {
	[RIO_CONTROL_INHIBIT] = RIO_M0_INHIBIT,
	[RIO_CONTROL_DEVICE_RESET] = RIO_M0_DEVICE_RESET,
	[RIO_CONTROL_OUTPUT_RESET] = RIO_M0_OUTPUT_RESET,
};

#define RIO_CONTROLS ARRAY_SIZE(rio_control_words)

static void rio_files_put(struct rio_link *link, u32 id, u32 first, const u16 *words, u32 count)
{
	__le16 data[RIO_M1_STATUS_WORDS];
	u32 i;

	for (i = 0; i < count; i++)
		data[i] = cpu_to_le16(words[i]);
	rio_cable_put(&link->obj, id, first * 2, data, count * 2);
}

/* Words of M0 as they are or, given a @write, as they would be after it. */
static void rio_files_get(const struct rio_link *link, const struct rio_write *write, u32 first,
			  u16 *words, u32 count)
{
	const u8 *image = rio_image_data(&link->obj, RIO_IMAGE_CONTROL);
	u32 i, byte, at;
	u8 value;

	memset(words, 0, count * sizeof(*words));
	for (i = 0; i < count * 2; i++) {
		byte = first * 2 + i;
		value = image[byte];
		at = write ? byte - write->offset : 0;
		if (write && at < write->size)
			value ^= (value ^ write->data[at]) & (write->mask ? write->mask[at] : 0xff);
		words[i / 2] |= value << i % 2 * BITS_PER_BYTE;
	}
}

static u16 rio_files_get_bits(const struct rio_link *link, const struct rio_write *write,
			      enum rio_control control)
{
	u16 words[4];

	rio_files_get(link, write, rio_control_words[control], words, ARRAY_SIZE(words));
	return rio_mfile_pack(words);
}

static void rio_files_put_bits(struct rio_link *link, enum rio_control control, u16 mask, u16 bits)
{
	u16 words[4];

	rio_files_get(link, NULL, rio_control_words[control], words, ARRAY_SIZE(words));
	rio_mfile_unpack((rio_mfile_pack(words) & ~mask) | (bits & mask), words);
	rio_files_put(link, RIO_IMAGE_CONTROL, rio_control_words[control], words,
		      ARRAY_SIZE(words));
}

/* Bring the bits of configured devices into line with the nodes. */
void rio_files_show_control(struct rio_link *link)
{
	const struct rio_scan *scan = &rio_cable(link)->scan;
	u16 configured = 0, bits[RIO_CONTROLS] = {}, own;
	const struct rio_rack *rack;
	unsigned int i;

	for (i = 0; i < scan->count; i++) {
		rack = rio_rack(rio_station_node(scan->stations[i]));
		own = rio_place_start_bits(&rack->place);
		configured |= own;
		bits[RIO_CONTROL_INHIBIT] |= rack->node->inhibited || rack->m0_inhibit ? own : 0;
		bits[RIO_CONTROL_DEVICE_RESET] |= rack->resets.device ? own : 0;
		bits[RIO_CONTROL_OUTPUT_RESET] |= rack->resets.output ? own : 0;
	}
	for (i = 0; i < RIO_CONTROLS; i++)
		rio_files_put_bits(link, i, configured, bits[i]);
}

static void rio_files_unconfigure(struct rio_link *link, u16 bits)
{
	unsigned int i;

	for (i = 0; i < RIO_CONTROLS; i++)
		rio_files_put_bits(link, i, bits, i == RIO_CONTROL_INHIBIT ? bits : 0);
	rio_files_show_control(link);
}

void rio_files_forget_node(struct rio_node *node)
{
	rio_files_unconfigure(node->obj.link, rio_place_start_bits(&rio_rack(node)->place));
	rio_files_show_status(node->obj.link);
}

void rio_files_show_status(struct rio_link *link)
{
	struct rio_cable *cable = rio_cable(link);
	u16 words[RIO_M1_STATUS_WORDS];

	rio_mfile_status(&cable->scan, cable->baud, words);
	rio_files_put(link, RIO_IMAGE_STATUS, 0, words, RIO_M1_STATUS_WORDS);
	rio_mfile_gfile(&cable->scan, words);
	rio_files_put(link, RIO_IMAGE_CONFIG, 0, words, RIO_G_WORDS);
}

static void rio_files_show_buffer(struct rio_link *link, unsigned int index)
{
	struct rio_cable *cable = rio_cable(link);
	struct rio_buffer *buffer = &cable->buffers[index];
	const struct rio_transfer *transfer = &buffer->transfer;
	u32 first = RIO_M_BUFFER(index + 1);
	u16 words[RIO_BUFFER_STATUS_WORDS];

	/* The data first, so that whoever sees DN finds it there. */
	if (buffer->in_use && transfer->read && transfer->moved)
		rio_cable_put(&link->obj, RIO_IMAGE_STATUS, (first + RIO_M_BUFFER_DATA) * 2,
			      buffer->data, transfer->moved * 2);
	rio_buffer_status(buffer, words);
	rio_files_put(link, RIO_IMAGE_STATUS, first, words, ARRAY_SIZE(words));
	cable->buffers_pending &= ~BIT(index);
	if (buffer->in_use && !transfer->finished)
		cable->buffers_pending |= BIT(index);
}

void rio_files_show_buffers(struct rio_link *link)
{
	unsigned long pending = rio_cable(link)->buffers_pending;
	unsigned int index;

	for_each_set_bit(index, &pending, RIO_REMOTEIO_BUFFERS)
		rio_files_show_buffer(link, index);
}

static void rio_files_buffer_done(struct rio_transfer *transfer)
{
	rio_block_account(transfer, transfer->code == RIO_BLOCK_TIMEOUT);
}

/* End the buffers' transfers with @code: those of @only, which is going away, or else all. */
void rio_files_cancel(struct rio_link *link, const struct rio_station *only, int code)
{
	struct rio_cable *cable = rio_cable(link);
	struct rio_buffer *buffer;
	unsigned int i;

	for (i = 0; i < RIO_REMOTEIO_BUFFERS; i++) {
		buffer = &cable->buffers[i];
		if (only && buffer->transfer.station != only)
			continue;
		rio_buffer_abort(buffer, &cable->scan, code);
		buffer->transfer.station = NULL;
	}
	rio_files_show_buffers(link);
}

static void rio_files_inhibit(struct rio_node *node, bool inhibit)
{
	rio_rack(node)->m0_inhibit = inhibit;
	/* A drive may be set to run on when its scanner goes quiet. The scan inhibits it later. */
	if (inhibit && node->port_ops)
		node->port_ops->make_safe(node);
	else
		rio_scanner_inhibit(node, inhibit);
}

/* M0 keeps nothing over a start. An inhibit that did not come through M0 is not its to undo. */
void rio_files_restore(struct rio_link *link)
{
	static const u8 zeros[RIO_M_BUFFER(1) * 2];
	struct rio_cable *cable = rio_cable(link);
	struct rio_node *node;
	unsigned int i;

	rio_files_cancel(link, NULL, RIO_BLOCK_TIMEOUT);
	memset(cable->buffers, 0, sizeof(cable->buffers));
	for (i = 0; i <= RIO_REMOTEIO_BUFFERS; i++)
		rio_cable_put(&link->obj, RIO_IMAGE_CONTROL, i * sizeof(zeros), zeros,
			      sizeof(zeros));
	for (i = 0; i < RIO_REMOTEIO_BUFFERS; i++) {
		cable->buffers[i].transfer.done = rio_files_buffer_done;
		rio_files_show_buffer(link, i);
	}
	rio_for_each_node(node, link) {
		rio_rack(node)->resets.device = false;
		rio_rack(node)->resets.output = !rio_rack(node)->decides;
		if (rio_rack(node)->m0_inhibit)
			rio_files_inhibit(node, false);
	}
	rio_files_unconfigure(link, U16_MAX);
	rio_files_show_status(link);
}

static bool rio_files_touches(const struct rio_write *write, unsigned int index)
{
	return write->offset < RIO_M_BUFFER(index + 2) * 2 &&
	       write->offset + write->size > RIO_M_BUFFER(index + 1) * 2;
}

/* Anyone may read a rack's module. A read of a drive could take another's reply. */
static int rio_files_check_transfer(const struct rio_transfer *transfer,
				    const struct rio_file *writer)
{
	const struct rio_node *node;

	if (!transfer->station)
		return 0;
	node = rio_station_node(transfer->station);
	return transfer->read && !node->port_ops ? 0 : rio_may_change(&node->obj, writer);
}

static int rio_files_check_buffer(struct rio_link *link, const struct rio_file *writer,
				  const struct rio_write *write, unsigned int index)
{
	const struct rio_buffer *buffer = &rio_cable(link)->buffers[index];
	u16 control[RIO_BUFFER_CONTROL_WORDS];
	struct rio_transfer aimed;

	rio_files_get(link, write, RIO_M_BUFFER(index + 1), control, ARRAY_SIZE(control));
	if (!memcmp(control, buffer->control, sizeof(control)))
		return 0;
	if (rio_buffer_clashes(buffer, control))
		return -EBUSY;
	if (buffer->in_use)
		return rio_files_check_transfer(&buffer->transfer, writer);
	if (!(control[RIO_M_BUFFER_FLAGS] & RIO_M0_EN))
		return 0;
	rio_buffer_aim(&rio_cable(link)->scan, control, &aimed);
	return rio_files_check_transfer(&aimed, writer);
}

static void rio_files_control_node(struct rio_node *node, const u16 *bits, const u16 *changed)
{
	u16 own = rio_place_start_bits(&rio_rack(node)->place);
	struct rio_resets *resets = &rio_rack(node)->resets;
	enum rio_mode mode = node->obj.map->mode;
	bool moved[RIO_CONTROLS], set[RIO_CONTROLS];
	unsigned int i;

	for (i = 0; i < RIO_CONTROLS; i++) {
		moved[i] = changed[i] & own;
		set[i] = changed[i] & own & bits[i];
	}
	if (moved[RIO_CONTROL_OUTPUT_RESET])
		resets->output = set[RIO_CONTROL_OUTPUT_RESET];
	if (moved[RIO_CONTROL_DEVICE_RESET]) {
		resets->device = set[RIO_CONTROL_DEVICE_RESET];
		/* Either way: a start that was given meanwhile must not lie in wait. */
		if (node->port_ops)
			node->port_ops->make_safe(node);
	}
	rio_resets_update(resets, mode, mode);
	if (moved[RIO_CONTROL_INHIBIT])
		rio_files_inhibit(node, set[RIO_CONTROL_INHIBIT]);
}

static void rio_files_control_buffer(struct rio_link *link, unsigned int index, ktime_t now)
{
	const u8 *image = rio_image_data(&link->obj, RIO_IMAGE_CONTROL);
	struct rio_cable *cable = rio_cable(link);
	u16 control[RIO_BUFFER_CONTROL_WORDS];
	u32 first = RIO_M_BUFFER(index + 1);

	rio_files_get(link, NULL, first, control, ARRAY_SIZE(control));
	rio_buffer_control(&cable->buffers[index], &cable->scan, control,
			   image + (first + RIO_M_BUFFER_DATA) * 2, now);
	rio_files_show_buffer(link, index);
}

int rio_files_write(struct rio_link *link, const struct rio_file *writer,
		    const struct rio_write *write)
{
	u16 bits[RIO_CONTROLS], changed[RIO_CONTROLS], any = 0;
	ktime_t now = ktime_get();
	struct rio_node *node;
	unsigned int i;
	int err = 0;

	for (i = 0; i < RIO_CONTROLS; i++) {
		bits[i] = rio_files_get_bits(link, write, i);
		changed[i] = bits[i] ^ rio_files_get_bits(link, NULL, i);
		any |= changed[i];
	}
	rio_for_each_node(node, link)
		if (!err && any & rio_place_start_bits(&rio_rack(node)->place))
			err = rio_may_change(&node->obj, writer);
	for (i = 0; i < RIO_REMOTEIO_BUFFERS; i++)
		if (!err && rio_files_touches(write, i))
			err = rio_files_check_buffer(link, writer, write, i);
	if (err)
		return err;

	rio_image_store(&link->obj, write);
	if (any) {
		rio_for_each_node(node, link)
			rio_files_control_node(node, bits, changed);
		rio_files_show_control(link);
		rio_files_show_status(link);
	}
	for (i = 0; i < RIO_REMOTEIO_BUFFERS; i++)
		if (rio_files_touches(write, i))
			rio_files_control_buffer(link, i, now);
	rio_link_schedule(link, now);
	return 0;
}
