/* SPDX-License-Identifier: GPL-2.0 */
/* What the decoder's files share. */
#ifndef DECODE_PRIVATE_H
#define DECODE_PRIVATE_H

#include "decode/decode.h"
#include "proto/enip_open.h"
#include "proto/pccc.h"
#include "util/macros.h"

/* table.c: what is remembered. When a table is full, an entry long unused makes way. */

#define TABLE_SLOTS 1024

struct table_key {
	uint64_t high, low;
};

struct table_entry {
	struct table_key key;
	uint64_t used;
	void *value;
};

/* Starts zeroed. */
struct table {
	uint64_t clock;
	struct table_entry *entries; /* @count of them */
	size_t count;
	uint16_t slots[TABLE_SLOTS]; /* an entry's index plus one, or 0 */
};

void *table_find(struct table *table, struct table_key key);
/* Finds it, or adds @size zeroed bytes. Values from earlier calls may be gone afterwards. */
void *table_get(struct table *table, struct table_key key, size_t size);
void table_free(struct table *table);

enum decode_table {
	TABLE_PCCC, /* commands on DF1 */
	TABLE_CIP, /* requests on EtherNet/IP and DF1 */
	TABLE_CONNECTIONS, /* class 1 */
	TABLE_STREAMS,
	TABLE_DNET_NODES,
	TABLE_DNET_CHANNELS,
	TABLE_DNET_REQUESTS,
	TABLE_DNET_IO,
	TABLES,
};

#define DECODE_STRINGS_SIZE 2048

struct decoder {
	void (*take)(void *context, const struct decode_item *item);
	void *context;
	uint64_t foreign;

	/* Of the present packet. */
	char interface[DECODE_NAME_SIZE];
	uint64_t network; /* tells CAN interfaces apart */
	struct enip_endpoint from, to;
	unsigned int depth; /* of messages within messages */

	struct decode_item item;
	char strings[DECODE_STRINGS_SIZE];
	size_t strings_size;

	/* The Remote I/O request that has had no reply. */
	bool awaiting;
	uint8_t awaited_address;
	uint16_t awaited_number;

	struct table tables[TABLES];
};

/* item.c: building the next item. What does not fit is left out. */

void item_next_frame(struct decoder *decoder, int64_t time_ns);
/* The source and destination stay, until they are set again or the next frame comes. */
PRINTF_LIKE(2, 3) void item_source(struct decoder *decoder, const char *fmt, ...);
PRINTF_LIKE(2, 3) void item_destination(struct decoder *decoder, const char *fmt, ...);
PRINTF_LIKE(2, 3) void item_say(struct decoder *decoder, const char *fmt, ...);
PRINTF_LIKE(2, 3) void item_say_problem(struct decoder *decoder, const char *fmt, ...);
/* A field replaces an earlier one with its key. */
void item_number(struct decoder *decoder, const char *key, int64_t number);
void item_bool(struct decoder *decoder, const char *key, bool value);
void item_text(struct decoder *decoder, const char *key, const char *text);
/* @data must last until the item is handed over. */
void item_field(struct decoder *decoder, const char *key, enum decode_type type, const void *data,
		size_t size);
/* Unless there are none, these say ": " and the first of them; and give the field. */
void item_bytes(struct decoder *decoder, const uint8_t *data, size_t size);
void item_words(struct decoder *decoder, const uint8_t *data, size_t size);
void item_drop(struct decoder *decoder);
/* These hand it over. */
void item_end(struct decoder *decoder, const char *kind);
void item_end_routine(struct decoder *decoder, const char *kind);
/* A whole item, for bytes that are not what they should be. */
void item_malformed(struct decoder *decoder, const char *what, struct cip_reader bytes);

/* cip.c and pccc.c add to the item. A request is kept, to explain its reply. */

#define ASKED_TEXT_SIZE 128
#define ASKED_PARTS 32
#define DECODE_DEPTH_MAX 4

struct pccc_asked {
	const struct pccc_layout *function;
	struct pccc_address address;
	char text[ASKED_TEXT_SIZE];
};

/* @message starts at CMD. @asked is filled in by a command; a reply's may be NULL. */
void decode_pccc(struct decoder *decoder, struct cip_reader message, struct pccc_asked *asked);
bool decode_pccc_is_reply(struct cip_reader message);

struct cip_asked {
	struct rio_cip_address address;
	char text[ASKED_TEXT_SIZE]; /* empty if the request was not seen */
	struct pccc_asked pccc;
	struct enip_triad triad;
	uint16_t output, input; /* a Forward_Open's connection points */
};

/* These two serve DeviceNet too. A request's @asked has its address; @tag is NULL or a name. */
void decode_cip_request(struct decoder *decoder, struct cip_asked *asked, const char *tag,
			struct cip_reader data);
void decode_cip_reply(struct decoder *decoder, struct cip_asked *asked,
		      const struct enip_response *response);

/* router.c: a whole item or more, for a message router's request or response. */
void decode_router(struct decoder *decoder, struct table_key exchange, struct cip_reader message);

/* One direction of a class 1 connection. */
struct decode_connection {
	const char *kind; /* "outputs", "inputs", or NULL if its opening was not seen */
	uint16_t point;
	bool heard;
	uint32_t sequence;
};

/* enip.c */
struct decode_connection *decode_connection(struct decoder *decoder, uint32_t id, uint32_t from,
					    uint32_t to);
void decode_enip(struct decoder *decoder, struct cip_reader message);
void decode_enip_io(struct decoder *decoder, struct cip_reader bytes);
/* Whether a message could begin with this header. */
bool decode_enip_is_sound(const struct enip_header *header);

/* ip.c */
void decode_ethertype(struct decoder *decoder, unsigned int type, struct cip_reader bytes);
void decode_set_endpoints(struct decoder *decoder, struct enip_endpoint from,
			  struct enip_endpoint to);

/* tcp.c: @bytes follow the ports. */
void decode_tcp(struct decoder *decoder, struct cip_reader bytes);
void decode_tcp_finish(struct decoder *decoder);

/* can.c: @id has SocketCAN's flags. */
void decode_can(struct decoder *decoder, uint32_t id, const uint8_t *data, size_t size);

/* serial.c: @flags are SERIAL_F_*. */
void decode_serial(struct decoder *decoder, enum rio_bus bus, unsigned int flags,
		   struct cip_reader bytes);

/* remoteio.c */
struct rio_frame;

void decode_remoteio_silence(struct decoder *decoder, const struct rio_frame *next);
void decode_remoteio(struct decoder *decoder, const struct rio_frame *frame);

#endif
