/* SPDX-License-Identifier: GPL-2.0 */
/* What CIP's services, classes and common attributes are called. NULL for one that is not known. */
#ifndef PROTO_CIP_NAMES_H
#define PROTO_CIP_NAMES_H

#include "cip.h"

/* What a Logix tag's name addresses. */
#define CIP_CLASS_SYMBOL 0x6b

/* From 0x4b up, a code's meaning depends on the class. */
const char *cip_service_name(uint32_t class_id, unsigned int service);
const char *cip_class_name(uint32_t class_id);

struct cip_attribute_name {
	uint16_t class_id, attribute;
	const char *name;
	enum cip_kind kind; /* text is a SHORT_STRING */
};

/* Of an instance, not of the class itself. */
const struct cip_attribute_name *cip_attribute_named(uint32_t class_id, uint32_t attribute);

#endif
