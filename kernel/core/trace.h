/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Tracepoints. Only the files that fire one include this. Names are kept as text of a fixed
 * size, so that a filter can say state == "offline" and every kernel takes the same source.
 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM rio

#if !defined(_RIO_CORE_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _RIO_CORE_TRACE_H

#include <linux/tracepoint.h>

#include "core/core.h"

#define RIO_TRACE_WORD 16
#define RIO_TRACE_ADDRESS 80

/* clang-format off */
TRACE_EVENT(rio_frame,
	    TP_PROTO(const struct rio_link *link, u32 flags, u32 id, const u8 *data, size_t size),
	    TP_ARGS(link, flags, id, data, size),
	    TP_STRUCT__entry(__array(char, link, RIO_NAME_SIZE)
			     __field(u32, id)
			     __field(u8, sent)
			     __field(u8, error)
			     __dynamic_array(u8, data, size)),
	    TP_fast_assign(memcpy(__entry->link, link->obj.name, RIO_NAME_SIZE);
			   __entry->id = id;
			   __entry->sent = !!(flags & RIO_CAPTURE_F_SENT);
			   __entry->error = !!(flags & RIO_CAPTURE_F_ERROR);
			   memcpy(__get_dynamic_array(data), data, size);),
	    TP_printk("link=%s sent=%u error=%u id=0x%03x data=%s",
		      __entry->link, __entry->sent, __entry->error, __entry->id,
		      __print_hex(__get_dynamic_array(data), __get_dynamic_array_len(data))));

DECLARE_EVENT_CLASS(rio_event,
		    TP_PROTO(const struct rio_object *obj, const struct rio_event_info *event),
		    TP_ARGS(obj, event),
		    TP_STRUCT__entry(__array(char, link, RIO_NAME_SIZE)
				     __array(char, name, RIO_NAME_SIZE)
				     __array(char, event, RIO_TRACE_WORD)
				     __array(char, state, RIO_TRACE_WORD)
				     __array(char, mode, RIO_TRACE_WORD)
				     __field(u32, reason)
				     __field(u32, code)
				     __array(char, detail, RIO_DETAIL_SIZE)),
		    TP_fast_assign(rio_trace_names(__entry->link, __entry->name, obj);
				   rio_trace_word(__entry->event, rio_trace_events, event->type);
				   rio_trace_word(__entry->state, rio_trace_states, event->state);
				   rio_trace_word(__entry->mode, rio_mode_names, event->mode);
				   __entry->reason = event->reason;
				   __entry->code = event->code;
				   memcpy(__entry->detail, event->detail, RIO_DETAIL_SIZE);),
		    TP_printk("link=%s name=%s event=%s state=%s mode=%s reason=%u code=%u %s",
			      __entry->link, __entry->name, __entry->event, __entry->state,
			      __entry->mode, __entry->reason, __entry->code, __entry->detail));

DEFINE_EVENT(rio_event, rio_state,
	     TP_PROTO(const struct rio_object *obj, const struct rio_event_info *event),
	     TP_ARGS(obj, event));

DEFINE_EVENT(rio_event, rio_claim,
	     TP_PROTO(const struct rio_object *obj, const struct rio_event_info *event),
	     TP_ARGS(obj, event));

DEFINE_EVENT(rio_event, rio_notice,
	     TP_PROTO(const struct rio_object *obj, const struct rio_event_info *event),
	     TP_ARGS(obj, event));

TRACE_EVENT(rio_safe_state,
	    TP_PROTO(const struct rio_object *obj),
	    TP_ARGS(obj),
	    TP_STRUCT__entry(__array(char, link, RIO_NAME_SIZE)
			     __array(char, name, RIO_NAME_SIZE)),
	    TP_fast_assign(rio_trace_names(__entry->link, __entry->name, obj);),
	    TP_printk("link=%s name=%s", __entry->link, __entry->name));

TRACE_EVENT(rio_request,
	    TP_PROTO(const struct rio_request *req),
	    TP_ARGS(req),
	    TP_STRUCT__entry(__array(char, link, RIO_NAME_SIZE)
			     __array(char, name, RIO_NAME_SIZE)
			     __field(const void *, request)
			     __field(u32, size)
			     __array(char, address, RIO_TRACE_ADDRESS)),
	    TP_fast_assign(rio_trace_names(__entry->link, __entry->name, req->obj);
			   __entry->request = req;
			   __entry->size = req->msg.size;
			   rio_trace_address(__entry->address, &req->msg);),
	    TP_printk("link=%s name=%s request=%p size=%u %s", __entry->link, __entry->name,
		      __entry->request, __entry->size, __entry->address));

TRACE_EVENT(rio_reply,
	    TP_PROTO(const struct rio_request *req),
	    TP_ARGS(req),
	    TP_STRUCT__entry(__array(char, link, RIO_NAME_SIZE)
			     __array(char, name, RIO_NAME_SIZE)
			     __field(const void *, request)
			     __field(u32, size)
			     __field(s32, error)
			     __field(s32, status)
			     __field(u32, extended_status)),
	    TP_fast_assign(rio_trace_names(__entry->link, __entry->name, req->obj);
			   __entry->request = req;
			   __entry->size = req->msg.size;
			   __entry->error = req->msg.error;
			   __entry->status = req->msg.status;
			   __entry->extended_status = req->msg.extended_status;),
	    TP_printk("link=%s name=%s request=%p size=%u error=%d status=%d extended_status=%u",
		      __entry->link, __entry->name, __entry->request, __entry->size,
		      __entry->error, __entry->status, __entry->extended_status));
/* clang-format on */

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH core
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
