/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Setting up a serial port for a link. A bus that has open_port gets the keys "device" and
 * "rs485" from here, and has "baud" of its own. Failures return -1.
 */
#ifndef CONFIG_SERIAL_H
#define CONFIG_SERIAL_H

#include <rio/tty.h>

#include "config/schema.h"

enum serial_parity {
	SERIAL_PARITY_NONE,
	SERIAL_PARITY_EVEN,
	SERIAL_PARITY_ODD,
	SERIAL_PARITY_MARK,
	SERIAL_PARITY_SPACE,
};

enum serial_direction {
	SERIAL_RS485_NO,
	SERIAL_RS485_YES,
	SERIAL_RS485_INVERTED
};

struct serial_settings {
	const char *path;
	unsigned int baud; /* any that the port can make */
	unsigned int data_bits, stop_bits;
	enum serial_parity parity;
	/* By the driver where it can, else with RIO_TTY_F_RTS. The delays apply either way. */
	enum serial_direction rs485;
	struct rio_tty_keying keying;
	bool read_only;
};

/* From a link's keys and role, with 8 data bits, no parity and 1 stop bit. */
void serial_settings_get(const struct config_section *link, struct serial_settings *settings);
/* Returns a descriptor for RIO_A_FD. A port that a link has is left as it is. */
int serial_open(const struct serial_settings *settings, struct error *err);
/* Raw, at that speed and with those bits: for a tty that a program uses itself. */
int serial_set_format(int fd, const struct serial_settings *settings, struct error *err);

/* For struct config_bus. */
int serial_probe_port(const struct config_section *link, struct error *err);
void serial_undo_port(int fd);

#endif
