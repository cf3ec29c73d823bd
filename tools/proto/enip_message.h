/* SPDX-License-Identifier: GPL-2.0 */
/* CIP as EtherNet/IP carries it: paths, and the message router's requests and responses. */
#ifndef PROTO_ENIP_MESSAGE_H
#define PROTO_ENIP_MESSAGE_H

#include "enip.h"

enum enip_class {
	ENIP_CLASS_MANAGER = 0x06,
	ENIP_CLASS_ACKNOWLEDGE = 0x2b,
	ENIP_CLASS_RING = 0x47,
	ENIP_CLASS_PCCC = 0x67,
	ENIP_CLASS_TCP_IP = 0xf5,
	ENIP_CLASS_LINK = 0xf6,
};

enum enip_service {
	ENIP_GET_LIST = 0x03,
	ENIP_MULTIPLE = 0x0a,
	ENIP_EXECUTE_PCCC = 0x4b,
	ENIP_FORWARD_CLOSE = 0x4e,
	ENIP_UNCONNECTED_SEND = 0x52,
	ENIP_FORWARD_OPEN = 0x54,
	ENIP_LARGE_FORWARD_OPEN = 0x5b,
};

/* General status codes beyond enum cip_status. */
#define ENIP_EMBEDDED_ERROR 0x1e
#define ENIP_KEY_FAILURE 0x25
#define ENIP_BAD_PATH_SIZE 0x26

#define ENIP_ASSEMBLY_DATA 3 /* the attribute */

/* For a struct cip_level: a class whose only attribute is its revision. */
#define ENIP_CLASS_ATTRIBUTES(revision) \
	((const struct cip_attribute[]){ { 1, .size = 2, .value = (revision) }, {} })

enum enip_segment {
	ENIP_SEGMENT_CLASS = 0x20,
	ENIP_SEGMENT_INSTANCE = 0x24,
	ENIP_SEGMENT_POINT = 0x2c,
	ENIP_SEGMENT_ATTRIBUTE = 0x30,
};

/* A field of 0 matches anything. */
struct enip_key {
	uint16_t vendor, device_type, product_code;
	uint8_t major, minor;
	bool compatible;
	uint32_t serial;
};

#define ENIP_POINTS_MAX 3

/* A request's or a connection's path. The readers point into the bytes that it came from. */
struct enip_path {
	struct cip_reader route; /* its port segments */
	struct enip_key key;
	bool has_inhibit, has_attribute;
	uint8_t inhibit_ms;
	uint32_t class_id, attribute;
	uint32_t points[ENIP_POINTS_MAX]; /* instances and connection points, in order */
	size_t point_count;
	struct cip_reader data; /* its simple data segment */
};

/* Takes every width of segment. */
bool enip_path_parse(struct cip_reader bytes, struct enip_path *path);
/* Writes the narrowest. */
void enip_segment_put(struct enip_writer *writer, enum enip_segment segment, uint32_t value);
void enip_key_put(struct enip_writer *writer, const struct enip_key *key);
/* One hop of a route. */
void enip_hop_put(struct enip_writer *writer, uint16_t port, const void *address, size_t size);

struct enip_request {
	uint8_t service;
	struct enip_path path;
	struct cip_reader data;
};

/* Returns CIP_OK or the status to refuse with. The service is filled in either way. */
unsigned int enip_request_parse(struct cip_reader bytes, struct enip_request *request);
/* The service and the path; the data follows. */
void enip_request_put(struct enip_writer *writer, const struct rio_cip_address *address);

#define ENIP_EXTENDED_MAX 2

struct enip_response {
	uint8_t service; /* without the reply bit */
	uint8_t status;
	uint16_t extended[ENIP_EXTENDED_MAX]; /* any further words are skipped */
	size_t extended_count;
	struct cip_reader data;
};

bool enip_response_parse(struct cip_reader bytes, struct enip_response *response);
void enip_response_put(struct enip_writer *writer, const struct enip_response *response);

/* Wraps @request in an Unconnected_Send. */
void enip_routed_put(struct enip_writer *writer, struct cip_reader request,
		     struct cip_reader route);
/* Takes apart the data of one. */
bool enip_routed_parse(struct cip_reader data, struct cip_reader *request,
		       struct cip_reader *route);
/* The time that a routed request may take, as its two bytes. */
void enip_ticks_put(struct enip_writer *writer);

/* Part @index of the data of a Multiple Service Packet. Returns their number, or 0 if malformed. */
size_t enip_multiple_part(struct cip_reader data, size_t index, struct cip_reader *part);

#endif
