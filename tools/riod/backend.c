// SPDX-License-Identifier: GPL-2.0
/* The service that runs a device behind each node of a kernel bus that names one. */
#include "config/schema.h"
#include "riod/claim.h"

static const struct host_model loopback = { "loopback", 0, &loopback_device_ops };
static const struct host_model powerflex = { "motor", RIO_PROFILE_POWERFLEX,
					     &powerflex_device_ops };
static const struct host_model ultra100 = { "motor", RIO_PROFILE_ULTRA100, &ultra100_device_ops };

REGISTER(host_model, loopback);
REGISTER(host_model, powerflex);
REGISTER(host_model, ultra100);

struct backend {
	struct riod_task task;
	struct host *host;
	struct claim claim;
};

static struct backend *backend_of(struct riod_task *task)
{
	return (struct backend *)task;
}

static bool wants(const struct config_section *node)
{
	/* A rack in front of another has no device. */
	return node->backend && node->backend->hosted && (node->backend->name || node->profile) &&
	       !node->bus->served;
}

static int create(struct riod_task *task, struct error *err)
{
	const struct config_section *node = task->section;
	const struct device_ops *ops = host_find_model(node);

	if (!ops)
		return config_fail(node, "backend", err, "riod has no %s for this profile",
				   node->backend->name);
	backend_of(task)->host = host_new(task->riod, node, ops, err);
	return backend_of(task)->host ? 0 : -1;
}

static int start(struct riod_task *task, struct error *err)
{
	return claim_start(&backend_of(task)->claim, task, backend_of(task)->host, err);
}

static void stop(struct riod_task *task)
{
	claim_stop(&backend_of(task)->claim);
}

static void destroy(struct riod_task *task)
{
	host_free(backend_of(task)->host);
}

static void kick(struct riod_task *task)
{
	claim_kick(&backend_of(task)->claim);
}

static const struct riod_service backend_service = {
	.task_size = sizeof(struct backend),
	.wants = wants,
	.create = create,
	.start = start,
	.stop = stop,
	.destroy = destroy,
	.kick = kick,
};

REGISTER(riod_service, backend_service);
