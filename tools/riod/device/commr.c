// SPDX-License-Identifier: GPL-2.0
/* The 20-COMM-R's discrete I/O, and what it does when the controller goes away. */
#include <stdlib.h>

#include "commr_private.h"
#include "util/memory.h"

/* Byte offsets in the discrete image. */
#define STATUS_WORD 0
#define LOGIC_WORD 2
#define SPEED_WORDS 4

#define STATUS_DATA_VALID 0x0100
#define STATUS_WRITE_AVAILABLE 0x0200
#define STATUS_READ_AVAILABLE 0x0400
#define STATUS_MESSAGE_ERROR 0x0800

enum action {
	ACTION_FAULT,
	ACTION_STOP,
	ACTION_ZERO,
	ACTION_HOLD,
	ACTION_SEND
};

void commr_log(const struct commr *adapter, const char *message)
{
	if (adapter->setup->log)
		adapter->setup->log(adapter->setup, message);
}

void commr_event(struct commr *adapter, enum commr_event event)
{
	dpi_unit_record(&adapter->unit, &adapter->unit.faults, event, DPI_PORT_ADAPTER);
}

uint8_t commr_datalink_mask(const struct commr *adapter)
{
	uint8_t mask = 0;

	for (int i = 0; i < DPI_DATALINKS; i++)
		mask |= (adapter->io_active >> (1 + i / 2) & 1) << i;
	return mask;
}

/* Sends @io, less whatever is not enabled. */
static void send(struct commr *adapter, const struct dpi_io *io)
{
	const struct dpi_host *host = adapter->host;
	struct dpi_io *command = &adapter->command;

	*command = (struct dpi_io){ .valid = io->valid & commr_datalink_mask(adapter) };
	if (adapter->io_active & COMMR_IO_CONTROL) {
		command->logic = io->logic;
		command->speed = host->wide_speed ? io->speed : (uint16_t)io->speed;
	}
	for (int i = 0; i < DPI_DATALINKS; i++)
		if (command->valid >> i & 1)
			command->datalinks[i] = host->wide_datalinks ? io->datalinks[i] :
								       (uint16_t)io->datalinks[i];
	host->ops->command(adapter->host, command);
}

void commr_forward(struct commr *adapter)
{
	struct dpi_io io = adapter->network;

	if (adapter->control != COMMR_CONTROLLING)
		return;
	adapter->stale_bits &= io.logic;
	io.logic &= ~adapter->stale_bits;
	send(adapter, &io);
}

void commr_release(struct commr *adapter)
{
	struct dpi_host *host = adapter->host;

	if (adapter->control != COMMR_WAITING && host->running)
		host->ops->trip(host, DPI_TRIP_ADAPTER_LOST);
	adapter->control = COMMR_WAITING;
	adapter->network.valid = 0;
	send(adapter, &(struct dpi_io){ 0 });
}

/* False if a value that is in use does not fit the drive's 16 bits. */
static bool read_fault_config(const struct commr *adapter, struct dpi_io *io)
{
	const struct params *params = &adapter->unit.params;
	bool fits;

	io->logic = params_get(params, COMMR_FAULT_LOGIC);
	io->speed = params_get(params, COMMR_FAULT_SPEED);
	io->valid = commr_datalink_mask(adapter);
	fits = adapter->host->wide_speed || io->speed <= UINT16_MAX;
	for (int i = 0; i < DPI_DATALINKS; i++) {
		io->datalinks[i] = params_get(params, COMMR_FAULT_DATALINKS + i);
		if (!adapter->host->wide_datalinks && io->valid >> i & 1)
			fits &= io->datalinks[i] <= UINT16_MAX;
	}
	return fits;
}

static void take_action(struct commr *adapter, enum action action)
{
	struct dpi_io io = { .valid = UINT8_MAX };

	if (action == ACTION_SEND && !read_fault_config(adapter, &io)) {
		commr_event(adapter, COMMR_EVENT_FAULT_CONFIG);
		action = ACTION_FAULT;
	}
	if (action == ACTION_FAULT)
		adapter->host->ops->trip(adapter->host, DPI_TRIP_NETWORK);
	if (action == ACTION_FAULT || action == ACTION_STOP) {
		io = adapter->command;
		io.logic |= DPI_LOGIC_STOP;
		io.valid = 0;
		adapter->control = COMMR_HALTED;
		adapter->command = io;
		adapter->host->ops->command(adapter->host, &io);
		return;
	}
	/* Going from idle to lost, or back, must not undo a stop. */
	if (adapter->control == COMMR_HALTED)
		return;
	adapter->control = COMMR_UNATTENDED;
	if (action != ACTION_HOLD)
		send(adapter, &io);
}

static void lose_controller(struct commr *adapter)
{
	bool idle = adapter->contact == DEVICE_IDLE;

	if (adapter->control == COMMR_CONTROLLING)
		commr_event(adapter, COMMR_EVENT_CONTROL_OFF);
	commr_event(adapter, idle ? COMMR_EVENT_NET_RESET : COMMR_EVENT_NET_TIMEOUT);
	commr_event(adapter, idle ? COMMR_EVENT_NET_IDLE : COMMR_EVENT_NET_FAULT);
	take_action(adapter, params_get(&adapter->unit.params,
					idle ? COMMR_IDLE_ACTION : COMMR_COMM_ACTION));
}

/* A start that is already set when control begins is no fresh command. */
static void take_control(struct commr *adapter)
{
	if (adapter->contact != DEVICE_RUN || adapter->control == COMMR_CONTROLLING ||
	    !adapter->io_active || adapter->restart_ms)
		return;
	adapter->control = COMMR_CONTROLLING;
	adapter->stale_bits = adapter->host->motion_bits;
	commr_event(adapter, COMMR_EVENT_CONTROL_ON);
	commr_forward(adapter);
}

static void watch_host(struct commr *adapter)
{
	const struct dpi_host *host = adapter->host;

	if (host->resets != adapter->host_resets) {
		commr_event(adapter, COMMR_EVENT_HOST_RESET);
		commr_reset(adapter);
	}
	if (host->connected != adapter->host_connected)
		commr_event(adapter, host->connected ? COMMR_EVENT_ONLINE : COMMR_EVENT_PING_TIME);
	if (host->faulted != adapter->host_faulted)
		commr_event(adapter,
			    host->faulted ? COMMR_EVENT_DRIVE_FAULT : COMMR_EVENT_DRIVE_CLEARED);
	adapter->host_resets = host->resets;
	adapter->host_connected = host->connected;
	adapter->host_faulted = host->faulted;
}

void commr_publish(struct commr *adapter)
{
	const struct dpi_host *host = adapter->host;
	bool control = adapter->io_active & COMMR_IO_CONTROL;
	uint8_t *inputs = adapter->device.inputs;

	watch_host(adapter);
	take_control(adapter);
	cip_store(inputs + STATUS_WORD, 2,
		  (host->connected ? STATUS_DATA_VALID : 0) | STATUS_WRITE_AVAILABLE |
			  (adapter->reply_words ? STATUS_READ_AVAILABLE : 0) |
			  (adapter->message_failed ? STATUS_MESSAGE_ERROR : 0));
	cip_store(inputs + LOGIC_WORD, 2, control ? host->status.logic : 0);
	cip_store(inputs + SPEED_WORDS, 4, control && adapter->half_rack ? host->status.speed : 0);
}

void commr_outputs(struct device *device, enum device_contact contact, const uint8_t *data,
		   size_t size)
{
	struct commr *adapter = (struct commr *)device;
	bool changed = contact != adapter->contact;

	adapter->contact = contact;
	if (contact == DEVICE_RUN) {
		if (size >= COMMR_QUARTER_SIZE)
			adapter->network.logic = cip_load(data + LOGIC_WORD, 2);
		if (size >= COMMR_HALF_SIZE && adapter->half_rack)
			adapter->network.speed = cip_load(data + SPEED_WORDS, 4);
		commr_forward(adapter);
	} else if (changed && adapter->control != COMMR_WAITING) {
		lose_controller(adapter);
	}
	commr_publish(adapter);
}

void commr_advance(struct device *device, uint64_t now_ns)
{
	struct commr *adapter = (struct commr *)device;

	dpi_unit_advance(&adapter->unit, now_ns);
	adapter->host->ops->advance(adapter->host, now_ns);
	if (adapter->restart_ms && adapter->unit.now_ms >= adapter->restart_ms) {
		commr_move(adapter);
		adapter->contact = DEVICE_LOST;
		device->restart = true;
	}
	commr_publish(adapter);
}

void commr_destroy(struct device *device)
{
	struct commr *adapter = (struct commr *)device;

	adapter->host->ops->destroy(adapter->host);
	dpi_unit_free(&adapter->unit);
	store_close(adapter->store);
	free(adapter);
}

struct device *commr_create(const struct device_ops *ops, const struct device_setup *setup,
			    struct dpi_host *host, struct store *store, char *error, size_t size)
{
	struct commr *adapter = xcalloc(1, sizeof(*adapter));

	adapter->device.ops = ops;
	adapter->setup = setup;
	adapter->host = host;
	adapter->host_connected = host->connected;
	adapter->host_resets = host->resets;
	adapter->store = store;
	if (!commr_setup(adapter, error, size)) {
		commr_destroy(&adapter->device);
		return NULL;
	}
	commr_publish(adapter);
	return &adapter->device;
}
