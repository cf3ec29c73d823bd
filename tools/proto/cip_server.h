/* SPDX-License-Identifier: GPL-2.0 */
/* Answers CIP requests from tables of classes, attributes and services. */
#ifndef PROTO_CIP_SERVER_H
#define PROTO_CIP_SERVER_H

#include "cip.h"

/* What a handler gets. It appends its answer to @reply with cip_put(). */
struct cip_call {
	void *context; /* as given to cip_serve() */
	const struct cip_class *class;
	uint32_t instance; /* 0 for the class itself */
	uint16_t attribute; /* the one wanted, also within Get_Attributes_All */
	struct cip_reader request;
	struct rio_message *reply; /* its address is still the request's */
};

/* Returns CIP_OK, or the status to refuse with. */
typedef unsigned int cip_handler(struct cip_call *call);

/*
 * One attribute, or with @last a run of them that share handlers. Without @get
 * it is the constant @value, or write-only if it has @set. With a @size, @set
 * is called only for a request of that size.
 */
struct cip_attribute {
	uint16_t id, last;
	uint8_t size;
	uint32_t value;
	cip_handler *get, *set;
};

struct cip_service_entry {
	uint8_t code;
	cip_handler *handle;
};

/*
 * A class or its instances. Both tables end with an empty row and may be NULL.
 * @services come first; Get_Attribute_Single and Set_Attribute_Single are served
 * from @attributes, and so is Get_Attributes_All, as attributes 1 to @all.
 */
struct cip_level {
	const struct cip_attribute *attributes;
	const struct cip_service_entry *services;
	uint16_t all;
};

struct cip_class {
	uint32_t id;
	struct cip_level class_level, instance_level;
	/* Whether call->instance, never 0, exists. Without it, 1 to @instances do. */
	bool (*exists)(const struct cip_call *call);
	uint32_t instances;
};

/*
 * Turn the request in @message into its reply. @classes ends with NULL. An
 * unknown class or instance is refused with CIP_NO_OBJECT. An attribute is taken
 * from the first data byte if the address has none, as DeviceNet sends it.
 * Returns the status.
 */
unsigned int cip_serve(const struct cip_class *const *classes, void *context,
		       struct rio_message *message);

#endif
