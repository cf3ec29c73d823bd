// SPDX-License-Identifier: GPL-2.0
/* The kernel's own termios is used here, because the C library's knows only standard speeds. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <asm/termbits.h>
#include <linux/serial.h>
#include <linux/tty.h>

#include "config/serial.h"

/* Some architectures have the speeds in their one termios. */
#ifndef TCGETS2
#define termios2 termios
#define TCGETS2 TCGETS
#define TCSETS2 TCSETS
#endif

/* A UART's clock may be this far off, in parts of a hundred, and still be understood. */
#define BAUD_TOLERANCE 2

static const struct config_word directions[] = {
	{ "no", SERIAL_RS485_NO },
	{ "yes", SERIAL_RS485_YES },
	{ "inverted", SERIAL_RS485_INVERTED },
	{ "off", SERIAL_RS485_NO },
	{ "on", SERIAL_RS485_YES },
	{ "false", SERIAL_RS485_NO },
	{ "true", SERIAL_RS485_YES },
	{},
};

static const struct config_key keys[] = {
	{ "device", &config_type_path, .flags = CONFIG_REQUIRED },
	{ "rs485", &config_type_word, .flags = CONFIG_PORT, .words = directions, .fallback = "no" },
	{},
};

static bool has_port(const struct config_section *section)
{
	return section->object == RIO_KIND_LINK && section->bus && section->bus->open_port;
}

static const struct config_extension serial_extension = { .applies = has_port, .keys = keys };

REGISTER(config_extension, serial_extension);

void serial_settings_get(const struct config_section *link, struct serial_settings *settings)
{
	*settings = (struct serial_settings){
		.path = config_text(link, "device"),
		.baud = config_number(link, "baud"),
		.data_bits = 8,
		.stop_bits = 1,
		.rs485 = config_number(link, "rs485"),
		.read_only = link->role == RIO_ROLE_MONITOR,
	};
}

static int our_discipline(struct error *err)
{
	FILE *file = fopen(RIO_TTY_DISCIPLINE_PATH, "re");
	int number = -1;

	if (!file)
		return error_system(err, errno, "is rio.ko loaded? " RIO_TTY_DISCIPLINE_PATH);
	if (fscanf(file, "%d", &number) != 1)
		error_refuse(err, EINVAL, RIO_TTY_DISCIPLINE_PATH " holds no number");
	fclose(file);
	return number;
}

static bool is_exclusive(int fd)
{
	int exclusive;

	return !ioctl(fd, TIOCGEXCL, &exclusive) && exclusive;
}

int serial_set_format(int fd, const struct serial_settings *settings, struct error *err)
{
	static const tcflag_t sizes[] = { CS5, CS6, CS7, CS8 };
	static const tcflag_t parities[] = {
		[SERIAL_PARITY_EVEN] = PARENB,
		[SERIAL_PARITY_ODD] = PARENB | PARODD,
		[SERIAL_PARITY_MARK] = PARENB | CMSPAR | PARODD,
		[SERIAL_PARITY_SPACE] = PARENB | CMSPAR,
	};
	struct termios2 termios;

	if (ioctl(fd, TCGETS2, &termios))
		return error_system(err, errno, "%s", settings->path);
	/* INPCK makes a driver report bad bytes. */
	termios.c_iflag = INPCK;
	termios.c_oflag = 0;
	termios.c_lflag = 0;
	termios.c_cflag = BOTHER | CREAD | CLOCAL | sizes[(settings->data_bits - 5) % 4] |
			  parities[settings->parity] | (settings->stop_bits > 1 ? CSTOPB : 0);
	/* Closing then drops RTS, which would switch an inverted RS-485 driver on. */
	if (settings->rs485 != SERIAL_RS485_INVERTED)
		termios.c_cflag |= HUPCL;
	termios.c_ispeed = settings->baud;
	termios.c_ospeed = settings->baud;
	termios.c_cc[VMIN] = 1;
	termios.c_cc[VTIME] = 0;
	if (ioctl(fd, TCSETS2, &termios) || ioctl(fd, TCGETS2, &termios))
		return error_system(err, errno, "%s", settings->path);
	if (llabs((long long)termios.c_ospeed - settings->baud) * 100 >
	    (long long)settings->baud * BAUD_TOLERANCE)
		return error_refuse(err, EINVAL, "%s cannot run at %u baud", settings->path,
				    settings->baud);
	return 0;
}

/* A USB adapter otherwise sits on what it receives for 16 ms. Many ports have no such setting. */
static void ask_low_latency(int fd)
{
	struct serial_struct serial;

	if (ioctl(fd, TIOCGSERIAL, &serial))
		return;
	serial.flags |= ASYNC_LOW_LATENCY;
	ioctl(fd, TIOCSSERIAL, &serial);
}

static bool driver_turns_line(int fd, const struct serial_settings *settings)
{
	struct serial_rs485 rs485;

	if (ioctl(fd, TIOCGRS485, &rs485))
		return false;
	/* Where the board's description has turned it on, that knows the polarity. */
	if (settings->rs485 == SERIAL_RS485_INVERTED || !(rs485.flags & SER_RS485_ENABLED)) {
		rs485.flags &= ~(SER_RS485_RTS_ON_SEND | SER_RS485_RTS_AFTER_SEND);
		rs485.flags |= settings->rs485 == SERIAL_RS485_INVERTED ? SER_RS485_RTS_AFTER_SEND :
									  SER_RS485_RTS_ON_SEND;
	}
	rs485.flags |= SER_RS485_ENABLED;
	if (settings->keying.rts_on_us || settings->keying.rts_off_us) {
		rs485.delay_rts_before_send = (settings->keying.rts_on_us + 999) / 1000;
		rs485.delay_rts_after_send = (settings->keying.rts_off_us + 999) / 1000;
	}
	return !ioctl(fd, TIOCSRS485, &rs485) && rs485.flags & SER_RS485_ENABLED;
}

static int set_keying(int fd, const struct serial_settings *settings, struct error *err)
{
	struct rio_tty_keying keying = settings->keying;

	if (settings->rs485 && driver_turns_line(fd, settings))
		keying.flags &= ~(RIO_TTY_F_RTS | RIO_TTY_F_RTS_LOW);
	else if (settings->rs485 == SERIAL_RS485_INVERTED)
		keying.flags |= RIO_TTY_F_RTS | RIO_TTY_F_RTS_LOW;
	else if (settings->rs485)
		keying.flags |= RIO_TTY_F_RTS;
	if (ioctl(fd, RIO_TTY_SET_KEYING, &keying))
		return error_system(err, errno, "%s: setting up RTS", settings->path);
	return 0;
}

static int take_port(int fd, const struct serial_settings *settings, struct error *err)
{
	int ours = our_discipline(err), present;

	if (ours < 0)
		return -1;
	if (ioctl(fd, TIOCGETD, &present))
		return error_refuse(err, ENOTTY, "%s is not a serial port", settings->path);
	/* A link's: the kernel will refuse it, and that link must not be disturbed. */
	if (present == ours && is_exclusive(fd))
		return 0;
	if (is_exclusive(fd) || (present != N_TTY && present != ours))
		return error_refuse(err, EBUSY, "another program is using %s", settings->path);

	/* First, for until then the tty may be echoing onto the cable. */
	if (ioctl(fd, TIOCSETD, &ours))
		return error_system(err, errno, "%s: selecting the line discipline%s",
				    settings->path, errno == EPERM ? " needs CAP_NET_ADMIN" : "");
	ask_low_latency(fd);
	if (!serial_set_format(fd, settings, err) && !set_keying(fd, settings, err))
		return 0;
	serial_undo_port(fd);
	return -1;
}

int serial_open(const struct serial_settings *settings, struct error *err)
{
	int fd = open(settings->path, (settings->read_only ? O_RDONLY : O_RDWR) | O_NOCTTY |
					      O_NONBLOCK | O_CLOEXEC);

	if (fd < 0)
		return error_system(err, errno, "cannot open %s", settings->path);
	if (!take_port(fd, settings, err))
		return fd;
	close(fd);
	return -1;
}

/* Without opening it, which would raise RTS. */
int serial_probe_port(const struct config_section *link, struct error *err)
{
	const char *path = config_text(link, "device");
	struct stat status;

	if (stat(path, &status) ||
	    eaccess(path, link->role == RIO_ROLE_MONITOR ? R_OK : R_OK | W_OK))
		error_system(err, errno, "cannot open %s", path);
	else if (!S_ISCHR(status.st_mode))
		error_refuse(err, ENOTTY, "%s is not a serial port", path);
	else
		return 0;
	return config_locate(link, "device", err);
}

void serial_undo_port(int fd)
{
	int usual = N_TTY;

	if (!is_exclusive(fd))
		ioctl(fd, TIOCSETD, &usual);
}
