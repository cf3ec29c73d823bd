// SPDX-License-Identifier: GPL-2.0
/* The 20-COMM-R's own settings: switches, parameters, resets, and its diagnostic items. */
#include <stdio.h>
#include <string.h>

#include <rio/remoteio.h>

#include "commr_private.h"

/* How long a move waits for the reply to its reset to be read. */
#define MOVE_DELAY_MS 2000
#define LAST_GROUP 6

/* SW1 and SW2 are the quarter of the rack. */
#define DIP_LAST_RACK 0x04
#define DIP_HALF_RACK 0x08
#define DIP_RATE_SHIFT 6
#define DIP_DISABLED 3 /* in place of a rate */

enum reset_command {
	RESET_READY,
	RESET_MODULE,
	RESET_DEFAULTS
};

enum item {
	ITEM_COMMON_COMMAND = 1,
	ITEM_LOGIC_COMMAND = 2,
	ITEM_REFERENCE = 3,
	ITEM_COMMON_STATUS = 4,
	ITEM_LOGIC_STATUS = 5,
	ITEM_FEEDBACK = 6,
	ITEM_DATALINKS_IN = 7,
	ITEM_DATALINKS_OUT = 15,
	ITEM_DIP_SWITCHES = 28,
	ITEM_ADDRESS_SWITCHES = 29,
	ITEM_PORT_INDICATOR = 30,
	ITEM_MOD_INDICATOR = 31,
	ITEM_NET_INDICATOR = 32,
	ITEM_DRIVE_INDICATOR = 33,
};

static const struct dpi_code events[] = { { COMMR_EVENT_NONE, "No Event" },
					  { COMMR_EVENT_PING_TIME, "Ping Time Flt" },
					  { COMMR_EVENT_HOST_RESET, "Host Sent Reset" },
					  { COMMR_EVENT_ONLINE, "Online @ 500kbps" },
					  { COMMR_EVENT_CONTROL_LOGIN, "Type 0 Login" },
					  { COMMR_EVENT_DATALINK_LOGIN, "DL Login" },
					  { COMMR_EVENT_CONTROL_OFF, "Control Disabled" },
					  { COMMR_EVENT_CONTROL_ON, "Control Enabled" },
					  { COMMR_EVENT_STARTUP, "Normal Startup" },
					  { COMMR_EVENT_DRIVE_FAULT, "DPI Fault Msg" },
					  { COMMR_EVENT_DRIVE_CLEARED, "DPI Fault Clear" },
					  { COMMR_EVENT_NET_FAULT, "NET Comm Flt" },
					  { COMMR_EVENT_NET_RESET, "NET Sent Reset" },
					  { COMMR_EVENT_NET_IDLE, "NET Idle Flt" },
					  { COMMR_EVENT_NET_TIMEOUT, "NET Timeout Flt" },
					  { COMMR_EVENT_FAULT_CONFIG, "Flt Cfg Error" },
					  { COMMR_EVENT_MANUAL_RESET, "Manual Reset" },
					  {} };

static struct commr *adapter_of(struct dpi_unit *unit)
{
	return (struct commr *)((char *)unit - offsetof(struct commr, unit));
}

static unsigned int link_rate(const struct commr *adapter)
{
	return (adapter->setup->baud > 57600) + (adapter->setup->baud > 115200);
}

static bool switches_enabled(const struct commr *adapter)
{
	return adapter->dip_switches >> DIP_RATE_SHIFT != DIP_DISABLED;
}

/* With the switches disabled, parameters say where the adapter is. False if they cannot hold. */
static bool choose_place(struct commr *adapter)
{
	const struct params *params = &adapter->unit.params;
	unsigned int group = 2 * params_get(params, COMMR_GROUP);
	bool half_rack = params_get(params, COMMR_RACK_SIZE);

	if (switches_enabled(adapter))
		return true;
	if (half_rack && group == LAST_GROUP) {
		commr_log(adapter,
			  "I/O is off: a 1/2 rack cannot start at group 6; change adapter parameter 25 or 27");
		return false;
	}
	adapter->next_address = RIO_REMOTEIO_ADDRESS(params_get(params, COMMR_ADDRESS), group);
	adapter->half_rack = half_rack;
	adapter->rate = params_get(params, COMMR_RATE);
	adapter->last_rack = params_get(params, COMMR_LAST_RACK);
	return true;
}

static size_t rack_size(const struct commr *adapter)
{
	return adapter->half_rack ? COMMR_HALF_SIZE : COMMR_QUARTER_SIZE;
}

static uint32_t baud(const struct commr *adapter)
{
	return 57600 << adapter->rate;
}

void commr_move(struct commr *adapter)
{
	adapter->device.baud = baud(adapter);
	adapter->device.last_rack = adapter->last_rack;
	adapter->restart_ms = 0;
	adapter->device.address = adapter->next_address;
	adapter->device.input_size = rack_size(adapter);
	adapter->device.output_size = rack_size(adapter);
}

void commr_reset(struct commr *adapter)
{
	struct dpi_unit *unit = &adapter->unit;
	struct params *params = &unit->params;

	commr_release(adapter);
	dpi_unit_recall(unit);
	unit->faulted = !choose_place(adapter);
	unit->status_text = unit->faulted ? "Faulted" : "Operational";
	adapter->io_active = unit->faulted ? 0 : params_get(params, COMMR_IO_CONFIG);
	adapter->told_of_reference = false;
	adapter->restart_ms = 0;
	if (adapter->next_address != adapter->device.address ||
	    rack_size(adapter) != adapter->device.input_size ||
	    baud(adapter) != adapter->device.baud ||
	    adapter->last_rack != adapter->device.last_rack)
		adapter->restart_ms = unit->now_ms + MOVE_DELAY_MS;

	params_put(params, COMMR_ADDRESS_ACTUAL, RIO_REMOTEIO_RACK(adapter->next_address));
	params_put(params, COMMR_RATE_ACTUAL, adapter->rate);
	params_put(params, COMMR_SPEED_SIZE, adapter->host->wide_speed);
	params_put(params, COMMR_DATALINK_SIZE, adapter->host->wide_datalinks);
	params_put(params, COMMR_IO_ACTIVE, adapter->io_active);
	params_put(params, COMMR_SWITCHES, switches_enabled(adapter));

	commr_event(adapter, COMMR_EVENT_ONLINE);
	if (adapter->io_active & COMMR_IO_CONTROL)
		commr_event(adapter, COMMR_EVENT_CONTROL_LOGIN);
	if (commr_datalink_mask(adapter))
		commr_event(adapter, COMMR_EVENT_DATALINK_LOGIN);
	if (!unit->faulted)
		commr_event(adapter, COMMR_EVENT_STARTUP);
}

static void reset_unit(struct dpi_unit *unit)
{
	commr_event(adapter_of(unit), COMMR_EVENT_MANUAL_RESET);
	commr_reset(adapter_of(unit));
}

/* Parameter 9 is the only command. */
static unsigned int run_command(struct dpi_unit *unit, unsigned int number, int64_t value)
{
	unsigned int status = CIP_OK;

	if (value == RESET_MODULE)
		reset_unit(unit);
	if (value == RESET_DEFAULTS) {
		params_reset(&unit->params);
		status = dpi_unit_save(unit);
		dpi_unit_recall(unit);
	}
	return status;
}

static const struct cip_class *const classes[] = {
	&dpi_device_class,     &dpi_parameter_class, &dpi_fault_class,
	&dpi_diagnostic_class, &dpi_time_class,	     NULL,
};

static const struct dpi_unit_kind adapter_kind = {
	.port = DPI_PORT_ADAPTER,
	.classes = classes,
	.faults = events,
	.queue_size = DPI_QUEUE_MAX,
	.command = run_command,
	.reset = reset_unit,
};

static bool option_is(const struct device_setup *setup, const char *key, const char *value)
{
	const char *text = setup->option ? setup->option(setup, key) : NULL;

	return text && !strcmp(text, value);
}

/* Without switches, the file's values are what the parameters were commissioned with. */
static void set_switches(struct commr *adapter)
{
	const struct device_setup *setup = adapter->setup;
	struct params *params = &adapter->unit.params;
	unsigned int quarter = RIO_REMOTEIO_GROUP(setup->address) / 2;
	bool disabled = option_is(setup, "switches", "no");
	bool last_rack = option_is(setup, "last-rack", "yes");

	adapter->next_address = setup->address;
	adapter->rate = link_rate(adapter);
	adapter->last_rack = last_rack;
	adapter->half_rack = setup->output_size == COMMR_HALF_SIZE;
	adapter->dip_switches = quarter | (last_rack ? DIP_LAST_RACK : 0) |
				(adapter->half_rack ? DIP_HALF_RACK : 0) |
				(disabled ? DIP_DISABLED : link_rate(adapter)) << DIP_RATE_SHIFT;
	if (!disabled)
		return;
	params_put(params, COMMR_ADDRESS, RIO_REMOTEIO_RACK(setup->address));
	params_put(params, COMMR_RATE, link_rate(adapter));
	params_put(params, COMMR_GROUP, quarter);
	params_put(params, COMMR_LAST_RACK, last_rack);
	params_put(params, COMMR_RACK_SIZE, adapter->half_rack);
}

bool commr_setup(struct commr *adapter, char *error, size_t size)
{
	struct dpi_unit *unit = &adapter->unit;

	if (adapter->setup->output_size != COMMR_QUARTER_SIZE &&
	    adapter->setup->output_size != COMMR_HALF_SIZE) {
		snprintf(error, size, "a 20-COMM-R is a 1/4 or a 1/2 rack");
		return false;
	}
	if (!params_init(&unit->params, "20-comm-r", error, size) ||
	    !params_init(&unit->items, "20-comm-r-items", error, size))
		return false;
	set_switches(adapter);
	if (!dpi_unit_init(unit, &adapter_kind, adapter->setup, adapter->store, error, size))
		return false;
	unit->wide_scattered = adapter->host->wide_scattered;
	commr_reset(adapter);
	commr_move(adapter);
	return true;
}

static void update_indicators(struct commr *adapter)
{
	static const enum dpi_indicator net[] = {
		[DEVICE_LOST] = DPI_OFF,
		[DEVICE_IDLE] = DPI_FLASHING_GREEN,
		[DEVICE_RUN] = DPI_STEADY_GREEN,
	};
	enum dpi_indicator port = adapter->io_active ? DPI_STEADY_GREEN : DPI_FLASHING_GREEN;
	enum dpi_indicator mod = adapter->control == COMMR_CONTROLLING ? DPI_STEADY_GREEN :
									 DPI_FLASHING_GREEN;
	struct params *items = &adapter->unit.items;

	params_put(items, ITEM_PORT_INDICATOR, adapter->host->connected ? port : DPI_FLASHING_RED);
	params_put(items, ITEM_MOD_INDICATOR, adapter->unit.faulted ? DPI_FLASHING_RED : mod);
	params_put(items, ITEM_NET_INDICATOR, net[adapter->contact]);
	params_put(items, ITEM_DRIVE_INDICATOR, adapter->host->indicator);
}

void commr_update_items(struct commr *adapter)
{
	const struct dpi_host *host = adapter->host;
	struct params *items = &adapter->unit.items;
	/* On DPI itself a 16-bit speed travels in the upper half. */
	unsigned int shift = host->wide_speed ? 0 : 16;
	uint8_t enabled = commr_datalink_mask(adapter);

	params_put(items, ITEM_COMMON_COMMAND,
		   adapter->control == COMMR_CONTROLLING || adapter->control == COMMR_UNATTENDED);
	params_put(items, ITEM_LOGIC_COMMAND, adapter->command.logic);
	params_put(items, ITEM_REFERENCE, adapter->command.speed << shift);
	params_put(items, ITEM_COMMON_STATUS, host->connected);
	params_put(items, ITEM_LOGIC_STATUS, host->status.logic);
	params_put(items, ITEM_FEEDBACK, host->status.speed << shift);
	for (int i = 0; i < DPI_DATALINKS; i++) {
		params_put(items, ITEM_DATALINKS_IN + i, adapter->command.datalinks[i]);
		params_put(items, ITEM_DATALINKS_OUT + i,
			   enabled >> i & 1 ? host->status.datalinks[i] : 0);
	}
	params_put(items, ITEM_DIP_SWITCHES, adapter->dip_switches);
	params_put(items, ITEM_ADDRESS_SWITCHES, RIO_REMOTEIO_RACK(adapter->setup->address));
	update_indicators(adapter);
}
