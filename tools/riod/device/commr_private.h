/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the 20-COMM-R share. */
#ifndef RIOD_COMMR_PRIVATE_H
#define RIOD_COMMR_PRIVATE_H

#include "commr.h"
#include "dpi_unit.h"

#define COMMR_QUARTER_SIZE 4 /* bytes of discrete I/O */
#define COMMR_HALF_SIZE 8
#define COMMR_MESSAGE_WORDS_MAX 60

enum commr_param {
	COMMR_ADDRESS = 3,
	COMMR_ADDRESS_ACTUAL = 4,
	COMMR_RATE = 5,
	COMMR_RATE_ACTUAL = 6,
	COMMR_SPEED_SIZE = 7,
	COMMR_DATALINK_SIZE = 8,
	COMMR_COMM_ACTION = 10,
	COMMR_IDLE_ACTION = 11,
	COMMR_IO_CONFIG = 12,
	COMMR_IO_ACTIVE = 13,
	COMMR_FAULT_LOGIC = 14,
	COMMR_FAULT_SPEED = 15,
	COMMR_FAULT_DATALINKS = 16, /* to 23 */
	COMMR_SWITCHES = 24,
	COMMR_GROUP = 25,
	COMMR_LAST_RACK = 26,
	COMMR_RACK_SIZE = 27,
};

/* In parameters 12 and 13; Datalinks A to D follow. */
#define COMMR_IO_CONTROL 0x01

enum commr_event {
	COMMR_EVENT_NONE = 1,
	COMMR_EVENT_PING_TIME = 3,
	COMMR_EVENT_HOST_RESET = 6,
	COMMR_EVENT_ONLINE = 9,
	COMMR_EVENT_CONTROL_LOGIN = 12,
	COMMR_EVENT_DATALINK_LOGIN = 14,
	COMMR_EVENT_CONTROL_OFF = 17,
	COMMR_EVENT_CONTROL_ON = 18,
	COMMR_EVENT_STARTUP = 20,
	COMMR_EVENT_DRIVE_FAULT = 22,
	COMMR_EVENT_DRIVE_CLEARED = 28,
	COMMR_EVENT_NET_FAULT = 30,
	COMMR_EVENT_NET_RESET = 31,
	COMMR_EVENT_NET_IDLE = 32,
	COMMR_EVENT_NET_TIMEOUT = 33,
	COMMR_EVENT_FAULT_CONFIG = 34,
	COMMR_EVENT_MANUAL_RESET = 36,
};

enum commr_control {
	COMMR_WAITING, /* has had no outputs in run since it was reset, so has none to lose */
	COMMR_CONTROLLING,
	COMMR_UNATTENDED, /* lost the controller, and has left the drive running */
	COMMR_HALTED, /* lost it, and has stopped the drive */
};

struct commr {
	struct device device;
	const struct device_setup *setup;
	struct dpi_host *host;
	struct store *store;
	struct dpi_unit unit;

	/* The switches, which stand as the configuration file has it. */
	uint8_t dip_switches;
	/* Fixed at each reset. */
	unsigned int io_active, rate;
	bool half_rack, last_rack;

	enum device_contact contact;
	enum commr_control control;
	struct dpi_io network; /* as the controller last sent it */
	struct dpi_io command; /* as the drive has it */
	uint16_t stale_bits; /* motion bits that have been set since before control began */
	bool told_of_reference;

	/* The reply that waits for a block transfer read. */
	uint8_t reply[2 * COMMR_MESSAGE_WORDS_MAX];
	size_t reply_words; /* of the write that asked; 0 if none waits */
	bool message_failed;

	/* A new address or size waits until the message that asked for it has been answered. */
	uint64_t restart_ms; /* or 0 */
	uint32_t next_address;

	/* The host as it was last seen, to record its changes. */
	bool host_connected, host_faulted;
	unsigned int host_resets;
};

/* commr.c */
void commr_log(const struct commr *adapter, const char *message);
void commr_event(struct commr *adapter, enum commr_event event);
/* Passes on what the controller sent, if it is in control. */
void commr_forward(struct commr *adapter);
/* Gives up control, as at a reset. */
void commr_release(struct commr *adapter);
/* Brings the inputs up to date. */
void commr_publish(struct commr *adapter);
/* A bit for each Datalink word that is enabled. */
uint8_t commr_datalink_mask(const struct commr *adapter);

/* commr_setup.c */
bool commr_setup(struct commr *adapter, char *error, size_t size);
void commr_reset(struct commr *adapter);
/* Moves to the address, size and rate that the last reset chose. */
void commr_move(struct commr *adapter);
void commr_update_items(struct commr *adapter);

#endif
