/* SPDX-License-Identifier: GPL-2.0 */
/* Opening and closing connections. */
#ifndef PROTO_ENIP_OPEN_H
#define PROTO_ENIP_OPEN_H

#include "enip_message.h"

/* The extended status that goes with CIP_CONNECTION_FAILURE. */
enum enip_refusal {
	ENIP_TRIAD_IN_USE = 0x0100,
	ENIP_OWNED = 0x0106,
	ENIP_NO_CONNECTION = 0x0107,
	ENIP_BAD_PARAMETER = 0x0108,
	ENIP_BAD_SIZE = 0x0109,
	ENIP_BAD_INTERVAL = 0x0111,
	ENIP_NO_CONNECTIONS_LEFT = 0x0113,
	ENIP_BAD_PRODUCT = 0x0114,
	ENIP_BAD_DEVICE_TYPE = 0x0115,
	ENIP_BAD_REVISION = 0x0116,
	ENIP_BAD_APPLICATION_PATH = 0x0117,
	ENIP_NOTHING_TO_HEAR = 0x0119,
	ENIP_BELOW_INHIBIT = 0x011b,
	ENIP_BAD_CLASS = 0x011c,
	ENIP_BAD_TRIGGER = 0x011d,
	ENIP_BAD_DIRECTION = 0x011e,
	ENIP_OUTPUT_NOT_FIXED = 0x011f,
	ENIP_INPUT_NOT_FIXED = 0x0120,
	ENIP_BAD_OUTPUT_TYPE = 0x0123,
	ENIP_BAD_INPUT_TYPE = 0x0124,
	ENIP_REDUNDANT_OWNER = 0x0125,
	ENIP_BAD_CONFIG_SIZE = 0x0126,
	ENIP_BAD_OUTPUT_SIZE = 0x0127,
	ENIP_BAD_INPUT_SIZE = 0x0128,
	ENIP_BAD_CONFIG_PATH = 0x0129,
	ENIP_BAD_OUTPUT_PATH = 0x012a,
	ENIP_BAD_INPUT_PATH = 0x012b,
	ENIP_PATHS_DISAGREE = 0x012f,
	ENIP_NULL_OPEN = 0x0132,
	ENIP_TIMED_OUT = 0x0203,
	ENIP_BAD_ROUTED_REQUEST = 0x0205,
	ENIP_NO_BANDWIDTH = 0x0302,
	ENIP_NO_PORT = 0x0311,
	ENIP_BAD_LINK_ADDRESS = 0x0312,
	ENIP_BAD_SEGMENT = 0x0315,
	ENIP_MULTICAST_DIFFERS = 0x0801,
	ENIP_OFF_SUBNET = 0x0813,
};

/* In words, for people; NULL for one that has none. */
const char *enip_refusal_name(unsigned int extended);

enum enip_cast {
	ENIP_CAST_NULL,
	ENIP_MULTICAST,
	ENIP_UNICAST,
};

enum enip_priority {
	ENIP_LOW,
	ENIP_HIGH,
	ENIP_SCHEDULED,
	ENIP_URGENT,
};

#define ENIP_DSCP_EXPLICIT 27

unsigned int enip_dscp(enum enip_priority priority);

#define ENIP_TRANSPORT_CLASS 0x0f
#define ENIP_TRANSPORT_TRIGGER 0x70
#define ENIP_TRANSPORT_SERVER 0x80
#define ENIP_TRIGGER_CHANGE 0x10
#define ENIP_TRIGGER_APPLICATION 0x20
#define ENIP_TRANSPORT_IO 0x01
#define ENIP_TRANSPORT_EXPLICIT 0xa3

#define ENIP_MULTIPLIER_MAX 7
#define ENIP_FIRST_TIMEOUT_NS 10000000000ULL /* at least, until the first packet */

/* One direction of a connection. @size counts the sequence count and the run/idle header. */
struct enip_flow {
	uint32_t id, interval_us;
	uint16_t size;
	bool variable, redundant;
	enum enip_priority priority;
	enum enip_cast cast;
};

struct enip_triad {
	uint16_t connection, vendor;
	uint32_t serial;
};

struct enip_open {
	bool large;
	struct enip_triad triad;
	uint8_t multiplier, transport;
	struct enip_flow to_target, to_origin;
	struct cip_reader path;
};

bool enip_triad_equal(const struct enip_triad *a, const struct enip_triad *b);
uint64_t enip_timeout_ns(const struct enip_flow *flow, unsigned int multiplier);

/* The two parsers take a request's data, and return a general status. */
unsigned int enip_open_parse(struct cip_reader data, bool large, struct enip_open *open);
unsigned int enip_close_parse(struct cip_reader data, struct enip_triad *triad);
/* Whole requests. */
void enip_open_put(struct enip_writer *writer, const struct enip_open *open);
void enip_close_put(struct enip_writer *writer, const struct enip_open *open);

/* The data of a Forward_Open's success. Parsing checks the triad, and takes IDs and intervals. */
void enip_opened_put(struct enip_writer *writer, const struct enip_open *open);
bool enip_opened_parse(struct cip_reader data, struct enip_open *open);
/* The data of every other answer to either service. */
void enip_triad_reply_put(struct enip_writer *writer, const struct enip_triad *triad);

/* 0, or the enum enip_refusal for the field that differs. */
unsigned int enip_key_check(const struct enip_key *key, const struct enip_identity *identity);

#endif
