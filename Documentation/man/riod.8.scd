riod(8)

; SPDX-License-Identifier: GPL-2.0

# NAME

riod - serve the userspace side of a rio gateway

# SYNOPSIS

*riod* [*--state* _DIR_] [*--watchdog* _TIME_] _FILE_

# DESCRIPTION

Applies _FILE_ as *rioctl apply* does, runs the backends and services that it names, prints *ready*
and stays in the foreground. A link whose serial port goes away gets it back when it returns.

It needs CAP_NET_ADMIN and CAP_NET_RAW, keeps CAP_DAC_OVERRIDE if it has it, and gives up every
other capability.

# OPTIONS

*--state* _DIR_
	Keep the devices' stored settings in this folder. Without it they are lost on exit.

*--watchdog* _TIME_
	How soon the devices go silent if riod hangs: 100ms to 60s, and 2s by default.

*-h*, *--help*, *-V*, *--version*
	Print a summary or the version.

# SIGNALS

*SIGHUP*
	Read the file again, and print *reloaded*. Unchanged devices run on. A bad file is reported
	and changes nothing.

*SIGINT*, *SIGTERM*
	Exit. The devices go silent; links and nodes stay until *rioctl link del*.

# FILES

_/etc/rio/rio.ini_, _/var/lib/rio_
	The file and the state folder of *riod.service*, which runs riod as the user *rio*.
	*systemctl reload riod* checks the file and sends SIGHUP.

# EXIT STATUS

0 after one of those signals, 1 for bad usage or a bad file, 2 if the system refused something or
another riod is serving the same nodes.

# SEE ALSO

*rio.ini*(5), *rioctl*(8)
