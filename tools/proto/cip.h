/* SPDX-License-Identifier: GPL-2.0 */
/* CIP's vocabulary: services, status codes, data types, paths and message data. */
#ifndef PROTO_CIP_H
#define PROTO_CIP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <rio/rio.h>

enum cip_service {
	CIP_GET_ALL = 0x01,
	CIP_SET_ALL = 0x02,
	CIP_RESET = 0x05,
	CIP_GET_SINGLE = 0x0e,
	CIP_SET_SINGLE = 0x10,
	CIP_RESTORE = 0x15,
	CIP_SAVE = 0x16,
	CIP_GET_ENUM_STRING = 0x4b, /* of the Parameter object */
};

enum cip_class_id {
	CIP_CLASS_IDENTITY = 0x01,
	CIP_CLASS_ROUTER = 0x02,
	CIP_CLASS_DEVICENET = 0x03,
	CIP_CLASS_ASSEMBLY = 0x04,
	CIP_CLASS_CONNECTION = 0x05,
	CIP_CLASS_PARAMETER = 0x0f,
	CIP_CLASS_PARAMETER_GROUP = 0x10,
};

enum cip_status {
	CIP_OK = 0x00,
	CIP_CONNECTION_FAILURE = 0x01,
	CIP_RESOURCE_UNAVAILABLE = 0x02,
	CIP_PATH_SEGMENT_ERROR = 0x04,
	CIP_PATH_UNKNOWN = 0x05,
	CIP_SERVICE_NOT_SUPPORTED = 0x08,
	CIP_INVALID_VALUE = 0x09,
	CIP_ALREADY_IN_STATE = 0x0b,
	CIP_OBJECT_STATE_CONFLICT = 0x0c,
	CIP_NOT_SETTABLE = 0x0e,
	CIP_PRIVILEGE_VIOLATION = 0x0f,
	CIP_DEVICE_STATE_CONFLICT = 0x10,
	CIP_REPLY_TOO_LARGE = 0x11,
	CIP_NOT_ENOUGH_DATA = 0x13,
	CIP_ATTRIBUTE_NOT_SUPPORTED = 0x14,
	CIP_TOO_MUCH_DATA = 0x15,
	CIP_NO_OBJECT = 0x16,
	CIP_STORE_FAILURE = 0x19,
	CIP_VENDOR_ERROR = 0x1f,
	CIP_INVALID_PARAMETER = 0x20,
	CIP_NOT_GETTABLE = 0x2c,
};

/* In words, for people. Never NULL. */
const char *cip_status_name(unsigned int status);

enum cip_type {
	CIP_BOOL = 0xc1,
	CIP_SINT = 0xc2,
	CIP_INT = 0xc3,
	CIP_DINT = 0xc4,
	CIP_LINT = 0xc5,
	CIP_USINT = 0xc6,
	CIP_UINT = 0xc7,
	CIP_UDINT = 0xc8,
	CIP_ULINT = 0xc9,
	CIP_REAL = 0xca,
	CIP_LREAL = 0xcb,
	CIP_STRING = 0xd0,
	CIP_BYTE = 0xd1,
	CIP_WORD = 0xd2,
	CIP_DWORD = 0xd3,
	CIP_LWORD = 0xd4,
	CIP_SHORT_STRING = 0xda,
};

enum cip_kind {
	CIP_KIND_UNSIGNED,
	CIP_KIND_SIGNED,
	CIP_KIND_BITS,
	CIP_KIND_FLOAT,
	CIP_KIND_TEXT,
	CIP_KIND_OTHER,
};

struct cip_type_info {
	const char *name;
	uint8_t code; /* enum cip_type */
	uint8_t old_code; /* as early DeviceNet devices and files number it, or 0 */
	uint8_t size; /* in bytes; 0 if it varies */
	enum cip_kind kind;
};

/* Takes either numbering. NULL for an unknown type. */
const struct cip_type_info *cip_type_find(unsigned int code);

/* Little-endian integers of 1 to 8 bytes. */
uint64_t cip_load(const uint8_t *data, size_t size);
int64_t cip_load_signed(const uint8_t *data, size_t size);
void cip_store(uint8_t *data, size_t size, uint64_t value);

/* Append to a message's data. What does not fit refuses it with CIP_REPLY_TOO_LARGE. */
void cip_put(struct rio_message *message, uint64_t value, size_t size);
void cip_put_bytes(struct rio_message *message, const void *data, size_t size);
void cip_put_short_string(struct rio_message *message, const char *text);
/* Exactly @width characters, cut or filled with blanks. */
void cip_put_padded(struct rio_message *message, const char *text, size_t width);
/* Make @message a refusal without data. */
void cip_refuse(struct rio_message *message, unsigned int status);

/* Takes data apart. Reading past the end gives zeros and sets @overrun. */
struct cip_reader {
	const uint8_t *data;
	size_t size; /* what is left */
	bool overrun;
};

uint64_t cip_take(struct cip_reader *reader, size_t size);
/* NULL after an overrun. */
const uint8_t *cip_take_bytes(struct cip_reader *reader, size_t size);
/* CIP_OK if exactly all was taken, else CIP_NOT_ENOUGH_DATA or CIP_TOO_MUCH_DATA. */
unsigned int cip_take_end(const struct cip_reader *reader);

/*
 * Fills in the class, instance and attribute of @address from logical segments
 * of any width, padded or packed. False if @path is anything else.
 */
bool cip_path_parse(const uint8_t *path, size_t size, struct rio_cip_address *address);

#endif
