riowire(1)

; SPDX-License-Identifier: GPL-2.0

# NAME

riowire - a virtual multi-drop serial cable

# SYNOPSIS

*riowire* [_OPTION_...] _PATH_ _PATH_...

# DESCRIPTION

Makes a raw pseudo-terminal for each _PATH_, with a symbolic link to it there, prints *ready* and
stays in the foreground. What is written to one end is heard by all the other open ends.

Missing folders are made. A link whose target has gone is replaced; anything else at a _PATH_ is an
error. The links are removed on exit.

# OPTIONS

*-b*, *--baud* _N_
	Pace each sender at _N_ bits a second, ten bits to a byte. By default bytes take no time.

*-c*, *--corrupt* _RATE_
	Invert one bit in this share of the bytes, given as *0.01* or *1%*.

*-d*, *--drop* _RATE_
	Lose this share of the bytes.

*-r*, *--repeat* _RATE_
	Deliver this share of the bursts twice, as a radio modem may. Without *--baud* a burst is what
	was written at once, up to 256 bytes; with it, half a millisecond's bytes.

*-s*, *--seed* _N_
	Choose which bytes are damaged. The default is 1.

*-h*, *--help*
	Print a summary.

# SIGNALS

*SIGUSR1*
	Cut the cable, and print *cut*. The ends stay open and bytes are lost.

*SIGUSR2*
	Reconnect it, and print *connected*.

*SIGINT*, *SIGTERM*, *SIGHUP*
	Exit. The ends see a hangup, as when a USB adapter is unplugged.

# EXIT STATUS

0 after one of those signals, 1 for bad usage, 2 if an end could not be made.

# EXAMPLE

	riowire --baud 57600 --corrupt 0.1% /run/wire/scanner /run/wire/rack &

# SEE ALSO

*rioctl*(8), *riod*(8), *pty*(7)
