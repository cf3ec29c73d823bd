/* SPDX-License-Identifier: GPL-2.0 */
/* DPI, the bus inside a PowerFlex, as a 20-COMM-R shows it: objects, codes and layouts. */
#ifndef PROTO_DPI_H
#define PROTO_DPI_H

#include "eds.h"

#define DPI_PORT_DRIVE 0
#define DPI_PORT_ADAPTER 5
#define DPI_PORT_MAX 6

/* Instances below the first range are the drive's; then come the adapter and ports 1 to 6. */
#define DPI_RANGE_FIRST 0x4000
#define DPI_RANGE_SIZE 0x400

#define DPI_NAME_SIZE 16
#define DPI_UNITS_SIZE 4

enum dpi_class_id {
	DPI_CLASS_DEVICE = 0x92,
	DPI_CLASS_PARAMETER = 0x93,
	DPI_CLASS_FAULT = 0x97,
	DPI_CLASS_ALARM = 0x98,
	DPI_CLASS_DIAGNOSTIC = 0x99,
	DPI_CLASS_TIME = 0x9b,
};

enum dpi_service {
	DPI_GET_SCATTERED = 0x4b,
	DPI_SET_SCATTERED = 0x4c,
	DPI_GET_SCATTERED_WIDE = 0x4d,
	DPI_SET_SCATTERED_WIDE = 0x4e,
};

enum dpi_status {
	DPI_OK,
	DPI_NOT_SUPPORTED,
	DPI_INVALID_SERVICE,
	DPI_NO_CLASS,
	DPI_NO_INSTANCE,
	DPI_NO_ATTRIBUTE,
	DPI_OUT_OF_RANGE,
	DPI_WRONG_STATE,
	DPI_NOT_ENOUGH_DATA,
	DPI_TOO_MUCH_DATA,
	DPI_ROUTER_ERROR,
	DPI_UNAVAILABLE,
	DPI_TRANSPORT_ERROR,
};

/* The attributes that both a device and its clients use. */
enum dpi_attribute {
	DPI_DEVICE_FAMILY_CODE = 0,
	DPI_DEVICE_FAMILY_TEXT = 1,
	DPI_DEVICE_REVISION = 17,

	DPI_PARAMS_COUNT = 0,
	DPI_PARAMS_FIRST = 5,
	DPI_PARAM_FULL = 7,
	DPI_PARAM_STORED = 9,
	DPI_PARAM_ACTIVE = 10,
	DPI_PARAM_LINK = 11,

	DPI_FAULTS_TRIP = 4,
	DPI_FAULTS_RECORDED = 6,
	DPI_ALARMS_RECORDED = 5,
	DPI_FAULT_FULL = 0,

	DPI_ITEMS_COUNT = 2,
	DPI_ITEM_FULL = 0,
};

/* A parameter's descriptor, besides its type and decimal places. */
#define DPI_PARAM_SIGNED (1U << 3)
#define DPI_PARAM_NO_SINK (1U << 5)
#define DPI_PARAM_NOT_STORED (1U << 6)
#define DPI_PARAM_ENUM (1U << 7)
#define DPI_PARAM_WRITABLE (1U << 8)
#define DPI_PARAM_STOPPED_ONLY (1U << 9)
#define DPI_PARAM_POINTER (1U << 10)
#define DPI_PARAM_EXISTS (1U << 19)
#define DPI_PARAM_NO_SOURCE (1U << 26)

/* The flags of a time stamp. */
#define DPI_TIME_VALID (1U << 0)
#define DPI_TIME_REAL (1U << 1)

/* What a full read tells of a parameter beyond its struct eds_param. */
struct dpi_param_state {
	uint32_t descriptor;
	int64_t value;
	unsigned int next, previous, link;
};

/* The built-in EDS for a port of an enum rio_powerflex_variant, or NULL. */
const char *dpi_sheet_name(unsigned int variant, unsigned int port);
/* The lists in their section [Rio] are "Commands", "StoppedOnly" and "Pointers". */
bool dpi_listed(const struct eds *eds, const char *list, unsigned int number);
/* Beyond eds_check_write(): a choice must have a name, and a pointer a target. */
unsigned int dpi_check_write(const struct eds *eds, unsigned int number, int64_t raw);
/* A "param.N" key's @value, which for a REAL is the number itself. False with the cause. */
bool dpi_take_preset(const struct eds *eds, unsigned int number, int64_t value, int64_t *raw,
		     char *error, size_t size);

/* The part of a descriptor that follows from @param. */
uint32_t dpi_descriptor(const struct eds_param *param);
void dpi_put_basic(struct rio_message *reply, const struct eds_param *param,
		   const struct dpi_param_state *state);
void dpi_put_full(struct rio_message *reply, const struct eds_param *param,
		  const struct dpi_param_state *state);
/*
 * The reverse. @name and @units take the text, with room for a final zero, and @param
 * points at them. False for a reply that is short or of an unknown type.
 */
bool dpi_take_full(struct cip_reader *reader, struct eds_param *param,
		   struct dpi_param_state *state, char *name, char *units);
/* A text of fixed @width, without the blanks that fill it. @text has room for a final zero. */
void dpi_take_text(struct cip_reader *reader, size_t width, char *text);

/* A real-time clock's value, to and from milliseconds since 1970. False if it is no date. */
uint64_t dpi_clock_encode(uint64_t ms);
bool dpi_clock_decode(uint64_t clock, uint64_t *ms);

/* Scattered services report in DPI's codes, where single ones have CIP's. */
unsigned int dpi_status_from_cip(unsigned int status);
/* 0 for the codes that CIP lacks. */
unsigned int dpi_status_to_cip(unsigned int status);
/* In words, for people. Never NULL. */
const char *dpi_status_name(unsigned int status);
void dpi_refuse(struct rio_message *message, enum dpi_status status);

#endif
