// SPDX-License-Identifier: GPL-2.0
/* The code of the tracepoints, and what fills in their fields. */
#include "core/internal.h"
#include "core/trace.h"

#ifdef CONFIG_EVENT_TRACING

static const char *const rio_trace_events[] = {
	[RIO_EVENT_STATE] = "state",	   [RIO_EVENT_MODE] = "mode",
	[RIO_EVENT_CLAIMED] = "claimed",   [RIO_EVENT_RELEASED] = "released",
	[RIO_EVENT_WATCHDOG] = "watchdog", [RIO_EVENT_DRIVE_FAULT] = "drive-fault",
	[RIO_EVENT_NOTICE] = "notice",	   [RIO_EVENT_ADDED] = "added",
	[RIO_EVENT_REMOVED] = "removed",
};

static const char *const rio_trace_states[] = {
	[RIO_STATE_OFFLINE] = "offline",     [RIO_STATE_CONNECTING] = "connecting",
	[RIO_STATE_ONLINE] = "online",	     [RIO_STATE_FAULTED] = "faulted",
	[RIO_STATE_INHIBITED] = "inhibited", [RIO_STATE_LOCKOUT] = "lockout",
	[RIO_STATE_DETACHED] = "detached",   [RIO_STATE_REMOVED] = "removed",
};

#define rio_trace_word(field, words, value) rio_trace_pick(field, words, sizeof(words), value)

static void rio_trace_pick(char *field, const char *const *words, size_t size, u32 value)
{
	const char *word = value < size / sizeof(*words) ? words[value] : NULL;

	strscpy_pad(field, word ?: "unknown", RIO_TRACE_WORD);
}

static void rio_trace_names(char *link, char *name, const struct rio_object *obj)
{
	memcpy(link, obj->link->obj.name, RIO_NAME_SIZE);
	memcpy(name, obj->name, RIO_NAME_SIZE);
}

static void rio_trace_address(char *text, const struct rio_message *msg)
{
	const struct rio_block_address *block = &msg->address.block;
	const struct rio_pccc_address *pccc = &msg->address.pccc;
	const struct rio_cip_address *cip = &msg->address.cip;

	memset(text, 0, RIO_TRACE_ADDRESS);
	switch (msg->type) {
	case RIO_MESSAGE_CIP:
		snprintf(text, RIO_TRACE_ADDRESS,
			 "cip service=0x%02x class=0x%02x instance=%u attribute=%u", cip->service,
			 cip->class_id, cip->instance, cip->attribute);
		break;
	case RIO_MESSAGE_BLOCK_READ:
	case RIO_MESSAGE_BLOCK_WRITE:
		snprintf(text, RIO_TRACE_ADDRESS, "block-%s group=%u slot=%u",
			 msg->type == RIO_MESSAGE_BLOCK_READ ? "read" : "write", block->group,
			 block->slot);
		break;
	case RIO_MESSAGE_PCCC:
		snprintf(text, RIO_TRACE_ADDRESS, "pccc station=%u command=0x%02x function=0x%02x",
			 pccc->station, pccc->command, msg->size ? msg->data[0] : 0);
		break;
	default:
		snprintf(text, RIO_TRACE_ADDRESS, "type=%u", msg->type);
	}
}

#endif

#define CREATE_TRACE_POINTS
#include "core/trace.h"
