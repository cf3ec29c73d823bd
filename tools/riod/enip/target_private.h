/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of a target share. */
#ifndef RIOD_ENIP_TARGET_PRIVATE_H
#define RIOD_ENIP_TARGET_PRIVATE_H

#include "riod/enip/target.h"

/* Values of a Connection object's watchdog timeout action. */
enum enip_timeout_action {
	ENIP_ACTION_TIMED_OUT = 0,
	ENIP_ACTION_DELETE = 1,
};

static inline struct enip_target *enip_target_of(const struct cip_call *call)
{
	return call->context;
}

/* target_session.c */
bool enip_target_trusts(const struct enip_target *target, uint32_t peer);
/* Never 0, and not to be repeated soon. */
uint32_t enip_target_new_id(struct enip_target *target);
uint64_t enip_sessions_expire(struct enip_target *target);

/* target_router.c: each returns true once the job's response is whole. */
bool enip_router_start(struct enip_session *session);
bool enip_router_resume(struct enip_session *session);

/* target_manager.c: these write the job's response. */
void enip_manager_open(struct enip_session *session, const struct enip_request *request);
void enip_manager_close(struct enip_session *session, const struct enip_request *request);
/* 0 if @route ends at this device or one @hop beyond it, or an enum enip_refusal. */
unsigned int enip_manager_route(const struct enip_target *target, struct cip_reader route,
				struct enip_hop *hop);

/* target_io.c */
uint32_t enip_flow_rate(const struct enip_flow *flow);
void enip_connection_feed(struct enip_target *target, struct enip_connection *connection);
void enip_connection_end(struct enip_target *target, struct enip_connection *connection,
			 bool timed_out);
/* The pair with that input or output assembly, or NULL. */
const struct enip_pair *enip_pair_find(const struct enip_target *target, uint32_t instance,
				       bool output);

/* target_objects.c */
void enip_identity_update(struct enip_target *target);

extern const struct cip_class enip_connection_class, enip_acknowledge_class;
extern const struct cip_class enip_tcp_ip_class, enip_link_class, enip_ring_class;

#endif
