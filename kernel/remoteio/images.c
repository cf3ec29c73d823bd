// SPDX-License-Identifier: GPL-2.0
/*
 * A scanner link's 32 input and 32 output words, which are a view of the nodes in
 * racks 0 to 3. A complementary device lies over its primary: a write goes to both,
 * and a bit reads as set if it is set in either.
 */

#include "private.h"

#define RIO_LINK_IMAGE_BYTES (RIO_REMOTEIO_IMAGE_WORDS * 2)

/* Where a place lies in the link's images; returns how many of its bytes do. */
static u32 rio_images_span(const struct rio_place *place, u32 *offset)
{
	*offset = rio_place_position(place) * RIO_QUARTER_BYTES;
	return hweight16(rio_place_size_bits(place)) * RIO_QUARTER_BYTES;
}

/* Rebuild the quarters in @bits of image @id from the nodes. */
static void rio_images_gather(struct rio_link *link, u32 id, u16 bits, u8 *image)
{
	const struct rio_scan *scan = &rio_cable(link)->scan;
	const struct rio_station *station;
	u32 offset, size, i, byte;
	const u8 *data;

	memcpy(image, rio_image_data(&link->obj, id), RIO_LINK_IMAGE_BYTES);
	for (i = 0; i < RIO_FILE_QUARTERS; i++)
		if (bits & BIT(i))
			memset(image + i * RIO_QUARTER_BYTES, 0, RIO_QUARTER_BYTES);
	for (i = 0; i < scan->count; i++) {
		station = scan->stations[i];
		if (!(rio_place_size_bits(&station->place) & bits))
			continue;
		size = rio_images_span(&station->place, &offset);
		data = rio_image_data(&rio_station_node(station)->obj, id);
		for (byte = 0; byte < size; byte++)
			image[offset + byte] |= data[byte];
	}
}

void rio_images_take_inputs(struct rio_node *node)
{
	u16 bits = rio_place_size_bits(&rio_rack(node)->place);
	u8 image[RIO_LINK_IMAGE_BYTES];

	if (!bits)
		return;
	rio_images_gather(node->obj.link, RIO_IMAGE_INPUTS, bits, image);
	rio_cable_put(&node->obj.link->obj, RIO_IMAGE_INPUTS, 0, image, sizeof(image));
}

void rio_images_take_outputs(struct rio_link *link)
{
	const __le16 *gfile = (const __le16 *)rio_image_data(&link->obj, RIO_IMAGE_CONFIG);
	u16 bits = le16_to_cpu(gfile[RIO_G_SIZE] | gfile[RIO_G_COMPLEMENTARY_SIZE]);
	u8 image[RIO_LINK_IMAGE_BYTES];

	rio_images_gather(link, RIO_IMAGE_OUTPUTS, bits, image);
	if (memcmp(image, rio_image_data(&link->obj, RIO_IMAGE_OUTPUTS), sizeof(image)))
		rio_cable_put(&link->obj, RIO_IMAGE_OUTPUTS, 0, image, sizeof(image));
}

/* The share of @write that falls to @node; false if none does. */
static bool rio_images_share(const struct rio_node *node, const struct rio_write *write,
			     struct rio_write *share)
{
	u32 offset, size = rio_images_span(&rio_rack(node)->place, &offset);
	u32 start = max(offset, write->offset);
	u32 end = min(offset + size, write->offset + write->size);

	if (start >= end)
		return false;
	*share = *write;
	share->offset = start - offset;
	share->size = end - start;
	share->data += start - write->offset;
	if (!write->mask)
		return true;
	share->mask += start - write->offset;
	return memchr_inv(share->mask, 0, share->size);
}

int rio_images_write(struct rio_link *link, const struct rio_file *writer,
		     const struct rio_write *write)
{
	struct rio_write share;
	struct rio_node *node;
	int err;

	rio_for_each_node(node, link) {
		err = rio_images_share(node, write, &share) ?
			      rio_node_check_write(node, writer, &share) :
			      0;
		if (err)
			return err;
	}
	rio_for_each_node(node, link)
		if (rio_images_share(node, write, &share))
			rio_node_write(node, &share);
	rio_image_store(&link->obj, write);
	rio_images_take_outputs(link);
	return 0;
}
