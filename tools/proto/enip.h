/* SPDX-License-Identifier: GPL-2.0 */
/*
 * EtherNet/IP's framing: the encapsulation header, item lists and class 1 packets.
 * An IPv4 address is a number in the host's byte order.
 */
#ifndef PROTO_ENIP_H
#define PROTO_ENIP_H

#include "cip.h"

#define ENIP_PORT 44818
#define ENIP_IO_PORT 2222
#define ENIP_VERSION 1

#define ENIP_HEADER_SIZE 24
#define ENIP_UNCONNECTED_MAX 504 /* bytes of request that every device takes */
#define ENIP_CONNECTION_MAX 4002 /* of a class 3 connection, with its sequence count */
#define ENIP_FRAME_MAX 4096
#define ENIP_IMAGE_MAX 500
#define ENIP_PACKET_MAX (24 + ENIP_IMAGE_MAX)

#define ENIP_COUNT_SIZE 2 /* the sequence count that connected data begins with */
#define ENIP_RUN_IDLE_SIZE 4
#define ENIP_RUN 0x1

enum enip_command {
	ENIP_NOP = 0x0000,
	ENIP_LIST_SERVICES = 0x0004,
	ENIP_LIST_IDENTITY = 0x0063,
	ENIP_LIST_INTERFACES = 0x0064,
	ENIP_REGISTER_SESSION = 0x0065,
	ENIP_UNREGISTER_SESSION = 0x0066,
	ENIP_SEND_RR_DATA = 0x006f,
	ENIP_SEND_UNIT_DATA = 0x0070,
};

enum enip_status {
	ENIP_OK = 0x00,
	ENIP_BAD_COMMAND = 0x01,
	ENIP_NO_MEMORY = 0x02,
	ENIP_MALFORMED = 0x03,
	ENIP_BAD_SESSION = 0x64,
	ENIP_BAD_LENGTH = 0x65,
	ENIP_BAD_VERSION = 0x69,
};

static inline struct cip_reader enip_reader(const void *data, size_t size)
{
	return (struct cip_reader){ .data = data, .size = size };
}

/* The counterpart of struct cip_reader. What does not fit is left out, and sets @overrun. */
struct enip_writer {
	uint8_t *data;
	size_t room, size;
	bool overrun;
};

#define ENIP_WRITER(array) ((struct enip_writer){ .data = (array), .room = sizeof(array) })

void enip_put(struct enip_writer *writer, uint64_t value, size_t size);
void enip_put_bytes(struct enip_writer *writer, const void *data, size_t size);
/* Fills in a field that was written earlier. */
void enip_patch(struct enip_writer *writer, size_t offset, uint64_t value, size_t size);
/* Socket addresses and the ring's frames are big-endian. */
void enip_put_big(struct enip_writer *writer, uint32_t value, size_t size);
uint32_t enip_take_big(struct cip_reader *reader, size_t size);

struct enip_header {
	uint16_t command, length;
	uint32_t session, status;
	uint64_t context;
	uint32_t options;
};

bool enip_header_take(struct cip_reader *reader, struct enip_header *header);
/* At the start of @writer. enip_frame_end() fills in the length. */
void enip_header_put(struct enip_writer *writer, const struct enip_header *header);
void enip_frame_end(struct enip_writer *writer);

struct enip_endpoint {
	uint32_t address;
	uint16_t port; /* 0 for none */
};

/* What SendRRData and SendUnitData carry. */
struct enip_items {
	bool connected;
	uint32_t id; /* of the connection */
	uint16_t count; /* its sequence count */
	struct cip_reader data;
	struct enip_endpoint to_target, to_origin;
};

bool enip_items_take(struct cip_reader *reader, struct enip_items *items);
void enip_items_put(struct enip_writer *writer, const struct enip_items *items);

/* Class 1. @data follows the sequence count, so it holds the run/idle header if there is one. */
struct enip_packet {
	uint32_t id, sequence;
	uint16_t count;
	struct cip_reader data;
};

bool enip_packet_take(struct cip_reader bytes, struct enip_packet *packet);
void enip_packet_put(struct enip_writer *writer, const struct enip_packet *packet);

#define ENIP_NAME_MAX 32

struct enip_identity {
	uint16_t vendor, device_type, product_code;
	uint8_t major, minor;
	uint16_t status;
	uint32_t serial;
	char name[UINT8_MAX + 1];
	uint8_t state;
};

/* The data of a ListIdentity reply. */
void enip_identity_put(struct enip_writer *writer, const struct enip_identity *identity,
		       uint32_t address);
bool enip_identity_take(struct cip_reader *reader, struct enip_identity *identity);
void enip_services_put(struct enip_writer *writer);

#define ENIP_GROUPS 32

/* The first of the multicast groups that the device at @address may use. */
uint32_t enip_first_group(uint32_t address, uint32_t mask);
uint32_t enip_mask(unsigned int prefix);
/* Whether one device can have @address, in a network with a @prefix of 1 to 32. */
bool enip_is_host(uint32_t address, unsigned int prefix);

struct enip_text {
	char text[sizeof("255.255.255.255")];
};

/* As an argument: enip_dotted(address).text */
struct enip_text enip_dotted(uint32_t address);

/* An output assembly and the input assembly that goes with it. Sizes are of the data alone. */
struct enip_pair {
	uint16_t output, input;
	uint16_t output_size, input_size;
};

/* The addresses with (address & mask) == base. */
struct enip_range {
	uint32_t base, mask;
};

#endif
