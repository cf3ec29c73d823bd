// SPDX-License-Identifier: GPL-2.0
/* A real drive behind an FEIP-21. */
#include <stdlib.h>
#include <sys/param.h>

#include "feip.h"
#include "proto/enip_abb.h"
#include "proxy.h"
#include "util/memory.h"

#define TORQUE_MODE 3
#define WARNING_EXTERNAL 0xa981

/* The drive's own codes for external faults 1 to 3. */
static const uint16_t fault_codes[PROXY_FAULTS] = {
	[PROXY_FAULTED] = 0x9081,
	[PROXY_LOST] = 0x9082,
	[PROXY_REFUSED] = 0x9083,
};

struct abb_face {
	struct feip_host host;
	struct proxy *proxy;
	uint16_t tripped; /* by the adapter */
	bool holding;
	double held; /* rpm */
};

static struct abb_face *face_of(struct feip_host *host)
{
	return (struct abb_face *)host;
}

/* The ODVA profile speaks rpm in any mode, and the adapter converts by its own nameplate. */
static bool speaks_hertz(const struct params *params)
{
	return abb_is_scalar(params) &&
	       params_get(params, ABB_PROTOCOL) != ENIP_ABB_FIRST_PROTOCOL + RIO_ABB_ODVA;
}

static double rpm_per_unit(const struct abb_face *face)
{
	const struct params *params = face->host.params;

	return speaks_hertz(params) ? 120.0 / face->proxy->poles : abb_rpm_per_unit(params);
}

static void measure(struct abb_face *face)
{
	const struct proxy *proxy = face->proxy;
	struct feip_host *host = &face->host;
	double rpm = proxy_speed(proxy, RIO_UNIT_RPM);

	host->connected = proxy->fault != PROXY_LOST;
	host->fault = face->tripped ?: fault_codes[proxy->fault];
	/* The adapter drops its run command when the drive is not ready for it. */
	host->ready = proxy->ready && !proxy_halted(proxy);
	host->running = proxy->running;
	host->at_reference = proxy->at_speed;
	host->warning = proxy->warning ? WARNING_EXTERNAL : 0;
	host->speed = rpm / rpm_per_unit(face);

	abb_put_value(host->params, ABB_SPEED_USED, rpm);
	abb_put_value(host->params, ABB_SPEED_ESTIMATED, rpm);
	abb_put_value(host->params, ABB_OUTPUT_FREQUENCY,
		      proxy->running ? proxy_speed(proxy, RIO_UNIT_HZ) : 0);
	proxy_map_show(&proxy->map);
}

static void command(struct feip_host *host, const struct feip_command *command)
{
	struct abb_face *face = face_of(host);
	const struct params *params = host->params;
	bool run = command->action == FEIP_RUN;
	double speed = MIN(command->speed, abb_by_mode(params, ABB_MAX_SPEED, ABB_MAX_FREQUENCY));

	speed = MAX(speed, abb_by_mode(params, ABB_MIN_SPEED, ABB_MIN_FREQUENCY));
	if (!face->holding || !run)
		face->held = run ? proxy_speed(face->proxy, RIO_UNIT_RPM) : 0;
	face->holding = command->hold;
	if (run && params_get(params, ABB_OPERATING_MODE) == TORQUE_MODE)
		proxy_refuse(face->proxy);
	proxy_command(face->proxy, run, command->hold ? face->held : speed * rpm_per_unit(face),
		      RIO_UNIT_RPM);
	measure(face);
}

static void trip(struct feip_host *host, uint16_t fault)
{
	struct abb_face *face = face_of(host);

	face->tripped = face->tripped ?: fault;
	proxy_command(face->proxy, false, 0, RIO_UNIT_RPM);
	measure(face);
}

static void reset(struct feip_host *host)
{
	face_of(host)->tripped = 0;
	proxy_reset(face_of(host)->proxy);
	measure(face_of(host));
}

static void advance(struct feip_host *host, uint64_t now_ns)
{
	measure(face_of(host));
}

static void destroy(struct feip_host *host)
{
	free(host);
}

struct device *abb_face_create(const struct device_ops *ops, const struct device_setup *setup,
			       struct proxy *proxy, char *error, size_t size)
{
	static const struct feip_host_ops host_ops = { command, trip, reset, advance, destroy };
	struct abb_face *face = xcalloc(1, sizeof(*face));
	struct device *device;

	face->host.ops = &host_ops;
	face->proxy = proxy;
	device = feip_create(ops, setup, &face->host, error, size);
	if (device)
		proxy->map.params = face->host.params;
	return device;
}
