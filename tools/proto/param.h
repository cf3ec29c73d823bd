/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A device's parameters from the scanner's side, for any profile. Functions return 0, or -1
 * with an error whose code is 0 if the caller's words are at fault and EREMOTEIO if the
 * device refused.
 */
#ifndef PROTO_PARAM_H
#define PROTO_PARAM_H

#include "eds.h"
#include "eds_upload.h"
#include "util/error.h"
#include "util/registry.h"

#define PARAM_PORTS 8
#define PARAM_TEXT_SIZE 256 /* holds any value as text */
#define PARAM_LABEL_SIZE 16 /* holds any number as a profile writes it */

/* Which of a parameter's values. Most devices have one, which is both active and stored. */
enum param_memory {
	PARAM_ACTIVE,
	PARAM_STORED,
	PARAM_LINK
};

struct param_value {
	int64_t raw; /* as in eds.h */
	char text[PARAM_TEXT_SIZE]; /* instead, for a text parameter */
};

/* @about may point into the structure, so it cannot be copied. */
struct param {
	unsigned int port, number;
	char label[PARAM_LABEL_SIZE];
	struct eds_param about;
	bool command; /* it acts when written, or is lost with the power: no setting */

	/* What a device's description may bring along. */
	bool has_active;
	int64_t active;
	unsigned int link, next;
	char name[PARAM_TEXT_SIZE], units[PARAM_TEXT_SIZE];
};

struct param_identity {
	char key[64]; /* devices with the same key have the same parameters */
	char name[PARAM_TEXT_SIZE];
	char revision[16];
};

enum param_queue {
	PARAM_FAULTS,
	PARAM_ALARMS
};

struct param_fault {
	unsigned int code;
	const char *name;
	bool active;
	bool has_elapsed, has_date;
	uint64_t ms; /* of powered time, or since 1970 by the device's own clock */
};

struct param_device {
	const struct param_profile *profile;
	unsigned int variant;
	struct eds_source source;
	/* Optional: waits out a restart of the device. Returns 0 or a negative errno. */
	int (*await_restart)(void *context);

	struct rio_message message; /* the last one sent, and then its reply */
	int failure; /* the errno that it failed with, or 0 */
	struct eds *builtin[PARAM_PORTS];
	struct eds *sheet; /* of port 0: from a file or the device, and ahead of @builtin */
	struct eds *single; /* from the device, for the last parameter that no sheet has */
};

typedef int param_visitor(void *context, struct param *param, struct error *err);
typedef void param_fault_visitor(void *context, const struct param_fault *fault);

/* What differs between profiles. Each is a file of its own, announced with REGISTER(). */
struct param_profile {
	unsigned int profile; /* enum rio_profile, or 0 for a rack */
	unsigned int last_port;
	unsigned int backup_ports; /* a bit for each */
	unsigned int restarts; /* a parameter whose change restarts the device, or 0 */
	bool has_memories; /* active and stored values, and links */

	/* Fills in param->about and what follows it, for param->port and param->number. */
	int (*describe)(struct param_device *device, struct param *param, struct error *err);
	/* Describes and visits every parameter of a port, by rising number. */
	int (*each)(struct param_device *device, unsigned int port, param_visitor *visit,
		    void *context, struct error *err);
	/* Sets the class, instance and attribute of a value. False if it has no address. */
	bool (*address)(const struct param *param, enum param_memory memory,
			struct rio_cip_address *address);
	int (*identify)(struct param_device *device, unsigned int port,
			struct param_identity *identity, struct error *err);

	/* The rest is optional. */
	const char *(*builtin)(unsigned int variant, unsigned int port); /* names an EDS */
	/* For numbers that are not plain decimal, such as 51.02. */
	bool (*parse_number)(const char *text, unsigned int *number);
	void (*format_number)(unsigned int number, char *label);
	/* After a restore that wrote something: makes the device take it up. */
	int (*restored)(struct param_device *device, struct error *err);
	/* Visits the newest first. */
	int (*faults)(struct param_device *device, unsigned int port, enum param_queue queue,
		      param_fault_visitor *visit, void *context, struct error *err);
	int (*clear_faults)(struct param_device *device, unsigned int port, enum param_queue queue,
			    struct error *err);
	/* Diagnostic items, as parameters that have their active value. */
	int (*each_item)(struct param_device *device, param_visitor *visit, void *context,
			 struct error *err);
};

REGISTRY_DECLARE(param_profile);

/* @eds is a file that describes port 0, or NULL. Close the device even after a failure. */
int param_open(struct param_device *device, unsigned int profile, unsigned int variant,
	       const char *eds, const struct eds_source *source, struct error *err);
void param_close(struct param_device *device);

/* Profiles count ports from 0, and most have no other. */
int param_check_port(const struct param_device *device, unsigned int port, struct error *err);
bool param_parse_number(const struct param_device *device, const char *text, unsigned int *number);
int param_describe(struct param_device *device, unsigned int port, unsigned int number,
		   struct param *param, struct error *err);
/* By number or name. */
int param_find(struct param_device *device, unsigned int port, const char *text,
	       struct param *param, struct error *err);
int param_read(struct param_device *device, const struct param *param, enum param_memory memory,
	       struct param_value *value, struct error *err);
int param_write(struct param_device *device, const struct param *param, enum param_memory memory,
		const struct param_value *value, struct error *err);

/* Whether its type is a number or text; nothing else can be read or written. */
bool param_is_readable(const struct param *param);
bool param_same(const struct param_value *a, const struct param_value *b);
/* Values as text: in engineering units, or with @raw in the device's. A raw REAL is a number. */
int param_scan(const struct param *param, const char *text, bool raw, struct param_value *value,
	       struct error *err);
void param_format(const struct param *param, const struct param_value *value, bool raw, char *text);
/* For people: with the unit, the name of a choice, or in hexadecimal. The caller frees it. */
char *param_display(const struct param *param, const struct param_value *value);

/* For profiles. */

const struct eds *param_sheet(const struct param_device *device, unsigned int port);
/* Sends a Get or Set_Attribute_Single. The reply is device->message. */
int param_get(struct param_device *device, struct rio_cip_address address, struct error *err);
int param_set(struct param_device *device, struct rio_cip_address address, const void *data,
	      size_t size, struct error *err);
/* The same for an attribute that is a number of up to four bytes. */
int param_get_number(struct param_device *device, struct rio_cip_address address,
		     unsigned int *value, struct error *err);
/* Describes the negative @ret that a call gave for device->message. */
int param_fail(struct param_device *device, int ret, struct error *err);
/* Whether @err is the device saying no, and not a failure to reach it. */
bool param_refused(const struct error *err);
/* Whether it is the device saying that it has no such thing to read. */
bool param_absent(const struct param_device *device, const struct error *err);

/* Hooks for a device with CIP's Identity and Parameter objects, or link paths in its EDS. */
int param_cip_describe(struct param_device *device, struct param *param, struct error *err);
int param_cip_each(struct param_device *device, unsigned int port, param_visitor *visit,
		   void *context, struct error *err);
bool param_cip_address(const struct param *param, enum param_memory memory,
		       struct rio_cip_address *address);
int param_cip_identify(struct param_device *device, unsigned int port,
		       struct param_identity *identity, struct error *err);

#endif
