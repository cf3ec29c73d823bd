// SPDX-License-Identifier: GPL-2.0
/* A scanner link's own images: the registers, tables and data files of a 1747-SDN. */
#include "link.h"

#define WORD ((u32)sizeof(__le16))
#define BLOCK_START (RIO_DNET_TRANSACTION * WORD)

static void put(struct dnet_link *dl, u32 id, u32 offset, const void *data, u32 size)
{
	struct rio_write write = { .id = id, .offset = offset, .size = size, .data = data };

	rio_image_store(&dl->link->obj, &write);
}

static void put_word(struct dnet_link *dl, u32 id, u32 word, u16 value)
{
	__le16 bytes = cpu_to_le16(value);

	put(dl, id, word * WORD, &bytes, WORD);
}

static void put_table(struct dnet_link *dl, u32 word, u64 nodes)
{
	__le64 bytes = cpu_to_le64(nodes);

	put(dl, RIO_IMAGE_STATUS, word * WORD, &bytes, sizeof(bytes));
}

void dnet_files_init(struct dnet_link *dl)
{
	u32 discrete = RIO_DNET_DISCRETE_WORDS * WORD, file = RIO_DNET_FILE_WORDS * WORD;
	struct rio_object *obj = &dl->link->obj;

	rio_image_declare(obj, RIO_IMAGE_INPUTS, discrete, discrete);
	rio_image_declare(obj, RIO_IMAGE_OUTPUTS, discrete, discrete);
	rio_image_declare(obj, RIO_IMAGE_CONTROL, file, file);
	rio_image_declare(obj, RIO_IMAGE_STATUS, file, file);
	INIT_LIST_HEAD(&dl->scanner.responses);
}

static bool overlaps(const struct dnet_map *map, u32 image, u32 offset, u32 size)
{
	return map->size && size && map->image == image && offset < map->offset + map->size &&
	       map->offset < offset + size;
}

static int take_map(struct dnet_node *dn, struct dnet_map *map, const struct rio_setup *setup,
		    int attr, int size)
{
	bool inputs = attr == RIO_DNET_NODE_A_INPUT_MAP;
	u32 discrete = inputs ? RIO_IMAGE_INPUTS : RIO_IMAGE_OUTPUTS;
	u32 file = inputs ? RIO_IMAGE_STATUS : RIO_IMAGE_CONTROL;
	u32 value = rio_setup_u32(setup, attr, 0);
	u32 image = value >> 16, offset = value & U16_MAX;
	struct rio_node *node;

	if (!setup->attrs[attr])
		return 0;
	if (size == DNET_ANY_SIZE) {
		NL_SET_ERR_MSG(setup->extack, "an image that is mapped needs its size");
		return -EINVAL;
	}
	if (image == file ? offset + size > RIO_DNET_DATA_WORDS * WORD :
			    image != discrete || offset < WORD ||
				    offset + size > RIO_DNET_DISCRETE_WORDS * WORD) {
		NL_SET_ERR_MSG(setup->extack, "the map lies outside the link's data");
		return -ERANGE;
	}
	rio_for_each_node(node, dn->node->obj.link) {
		const struct dnet_remote *other = &dnet_node_of(node)->remote;

		if (overlaps(inputs ? &other->input_map : &other->output_map, image, offset,
			     size)) {
			NL_SET_ERR_MSG(setup->extack, "the map overlaps another node's");
			return -EADDRINUSE;
		}
	}
	*map = (struct dnet_map){ image, offset, size };
	return 0;
}

int dnet_files_map(struct dnet_node *dn, const struct rio_setup *setup)
{
	struct dnet_remote *remote = &dn->remote;

	return take_map(dn, &remote->input_map, setup, RIO_DNET_NODE_A_INPUT_MAP,
			remote->master.config.inputs) ?:
		       take_map(dn, &remote->output_map, setup, RIO_DNET_NODE_A_OUTPUT_MAP,
				remote->master.config.outputs);
}

static void show(struct rio_node *node, const struct dnet_map *map, u32 id)
{
	if (map->size)
		put(dnet_link_of(&node->obj), map->image, map->offset,
		    rio_image_data(&node->obj, id), map->size);
}

void dnet_files_show_inputs(struct dnet_node *dn)
{
	show(dn->node, &dn->remote.input_map, RIO_IMAGE_INPUTS);
}

void dnet_files_show_scans(struct dnet_link *dl)
{
	put_word(dl, RIO_IMAGE_STATUS, RIO_DNET_M1_SCANS, dl->scanner.scan.count);
}

static void show_tables(struct dnet_link *dl, u16 status)
{
	const struct rio_map *own = dl->link->obj.map;
	u64 active = 0, idle = 0, failed = 0, mismatched = 0;
	u16 display = dl->scanner.member.wire.mac << 8;
	struct rio_node *node;

	rio_for_each_node(node, dl->link) {
		u32 code = node->obj.map->code;
		u64 bit = BIT_ULL(node->address);

		if (node->inhibited)
			continue;
		active |= bit;
		if (code == RIO_DNET_CODE_DEVICE_IDLE) {
			idle |= bit;
		} else if (!rio_is_online(&node->obj)) {
			if (!(failed & (bit - 1)))
				display = node->address << 8 | code;
			failed |= bit;
		}
		if (code == RIO_DNET_CODE_KEY || code == RIO_DNET_CODE_SIZE)
			mismatched |= bit;
	}
	if (own->state != RIO_STATE_ONLINE)
		display = dl->scanner.member.wire.mac << 8 | own->code;
	else if (!failed && own->mode != RIO_MODE_RUN)
		display |= RIO_DNET_CODE_SCANNER_IDLE;

	put_table(dl, RIO_DNET_M1_ACTIVE, active);
	put_table(dl, RIO_DNET_M1_IDLE, idle);
	put_table(dl, RIO_DNET_M1_FAILED, failed);
	put_table(dl, RIO_DNET_M1_MISMATCHED, mismatched);
	put_word(dl, RIO_IMAGE_STATUS, RIO_DNET_M1_DISPLAY, display);
	put_word(dl, RIO_IMAGE_INPUTS, 0,
		 status | (failed ? RIO_DNET_SCANNER_NODE_FAILED : 0) |
			 (mismatched ? RIO_DNET_SCANNER_MISMATCH : 0));
}

void dnet_files_refresh(struct dnet_link *dl)
{
	const struct rio_map *own = dl->link->obj.map;
	u16 status = own->mode == RIO_MODE_RUN ? RIO_DNET_SCANNER_RUN : 0;
	struct rio_node *node;

	put_word(dl, RIO_IMAGE_OUTPUTS, 0, status);
	rio_for_each_node(node, dl->link)
		show(node, &dnet_node_of(node)->remote.output_map, RIO_IMAGE_OUTPUTS);
	put(dl, RIO_IMAGE_STATUS, BLOCK_START, dnet_transaction_response(dl),
	    sizeof(struct rio_dnet_transaction));

	if (own->reason == RIO_REASON_DUPLICATE)
		status |= RIO_DNET_SCANNER_DUPLICATE;
	else if (own->state != RIO_STATE_ONLINE)
		status |= RIO_DNET_SCANNER_NO_NETWORK;
	if (!list_empty(&dl->scanner.responses))
		status |= RIO_DNET_SCANNER_RESPONSE;
	show_tables(dl, status);
}

/* The part of @write that falls within @map, relative to its start. */
static bool cut(const struct rio_write *write, const struct dnet_map *map, struct rio_write *part)
{
	u32 start = max_t(u32, write->offset, map->offset);
	u32 end = min_t(u32, write->offset + write->size, map->offset + map->size);

	if (!overlaps(map, write->id, write->offset, write->size))
		return false;
	*part = (struct rio_write){
		.id = RIO_IMAGE_OUTPUTS,
		.flags = write->flags,
		.offset = start - map->offset,
		.size = end - start,
		.data = write->data + start - write->offset,
		.mask = write->mask ? write->mask + start - write->offset : NULL,
	};
	return !part->mask || memchr_inv(part->mask, 0, part->size);
}

/* What @map's bytes would be after @write. False if it leaves their first one alone. */
static bool preview(struct rio_object *obj, const struct rio_write *write,
		    const struct dnet_map *map, void *result)
{
	struct rio_write part;

	if (!cut(write, map, &part) || part.offset || (part.mask && !part.mask[0]))
		return false;
	memcpy(result, rio_image_data(obj, map->image) + map->offset, map->size);
	rio_write_apply(result, &part);
	return true;
}

int dnet_files_write(struct rio_object *obj, const struct rio_file *writer,
		     const struct rio_write *write)
{
	static const struct dnet_map command_map = { RIO_IMAGE_OUTPUTS, 0, WORD };
	static const struct dnet_map block_map = { RIO_IMAGE_CONTROL, BLOCK_START,
						   sizeof(struct rio_dnet_transaction) };
	struct dnet_link *dl = dnet_link_of(obj);
	struct rio_dnet_transaction block;
	bool running = obj->map->mode == RIO_MODE_RUN;
	bool commanded, transacted;
	struct rio_write part;
	struct rio_node *node;
	u8 command[WORD];
	int err = 0;

	if (rio_node_of(obj) || !rio_is_scanner(obj) || write->id == RIO_IMAGE_STATUS)
		return -EACCES;

	dnet_files_refresh(dl);
	commanded = preview(obj, write, &command_map, command);
	transacted = preview(obj, write, &block_map, &block);
	if (transacted)
		err = dnet_transaction_check(dl, writer, &block);
	rio_for_each_node(node, dl->link)
		if (!err && cut(write, &dnet_node_of(node)->remote.output_map, &part))
			err = rio_node_check_write(node, writer, &part);
	if (err)
		return err;

	rio_image_store(obj, write);
	/* Outputs that come with the order to run are meant for it, so the mode goes first. */
	if (commanded && running != !!(command[0] & RIO_DNET_SCANNER_RUN))
		rio_link_set_mode(dl->link, running ? RIO_MODE_PROGRAM : RIO_MODE_RUN);
	rio_for_each_node(node, dl->link)
		if (cut(write, &dnet_node_of(node)->remote.output_map, &part))
			rio_node_write(node, &part);
	if (transacted)
		dnet_transaction_command(dl, &block);
	dnet_files_refresh(dl);
	return 0;
}
