rioctl(8)

; SPDX-License-Identifier: GPL-2.0

# NAME

rioctl - configure and operate the links, racks and drives of a rio gateway

# SYNOPSIS

*rioctl* [*-j*] _OBJECT_ [_VERB_] [_ARGUMENT_...]

# DESCRIPTION

Each link and node is a device _/dev/rio/NAME_. Commands that only look need only read permission
on it; *apply*, *add* and *del* need CAP_NET_ADMIN. What rioctl writes or starts stays that way
after it exits.

*rioctl help* lists every command, including those for parameters, EDS files and single buses.
*help* or *--help* after a command describes it.

# OPTIONS

*-j*, *--json*
	Print JSON. A failure is then an object with *error* and *message*, on standard output.

*-h*, *--help*, *-V*, *--version*
	Print help or the version.

# COMMANDS

*apply* _FILE_ [*--dry-run*]
	Make the file's links and nodes match it; see *rio.ini*(5). A file with a mistake changes
	nothing.

*check* _FILE_
	Check a file, without the module.

*showconf* [_LINK_]
	Print the configuration as a file.

*wait* _NAME_... [*--timeout* _TIME_]
	Wait until each exists and is online, for 10s by default.

*monitor* [_NAME_...] [*--initial*] [*--count* _N_] [*--timeout* _TIME_]
	Print events as they happen.

*metrics*
	Print states and counters in Prometheus's text format.

*link*|*rack*|*drive* *list*, *link*|*rack* *show* _NAME_
	List them, or show one with its counters and recent events. A drive is a rack too.

*link*|*rack*|*drive* *add* _NAME_ _KEY_ _VALUE_..., *del* _NAME_...
	Add one with the keys of a file, or make it safe and remove it.

*link mode* _NAME_ [*program*|*test*|*run*]
	Print or set a scanner's mode. Outputs reach the devices only in *run*.

*link attach* [_NAME_]
	Give detached links their serial ports back. udev runs this when a port appears.

*link discover* _NAME_
	Find what is on a link, and print a configuration for it.

*link files* _NAME_, *link m0* _NAME_ _WORD_ _VALUE_..., *link indicators* _NAME_
	Print a scanner's files, write its M0 file, or print its indicators.

*link commission*|*faulted*|*recover*|*unconfigured* _NAME_ ...
	On DeviceNet: change a node's address or rate, list or readdress nodes that have a duplicate
	address, or list nodes that the configuration lacks.

*rack read* _NAME_ [_OFFSET_ [_COUNT_]], *rack write* _NAME_ _OFFSET_ _VALUE_... [*--mask* _BITS_]
	Read both images, or write the outgoing one: words on Remote I/O and DF1, bytes elsewhere.

*rack inhibit*|*resume* _NAME_
	Take a node out of the scan, or put it back. *resume* also ends a restart lockout.

*rack btr* _NAME_ _GROUP_/_SLOT_ _COUNT_, *rack btw* _NAME_ _GROUP_/_SLOT_ _WORD_...
	Block transfer read and write.

*drive status*|*start*|*stop*|*reset* _NAME_, *drive speed* _NAME_ _SPEED_
	Run a drive. _SPEED_ is in its own unit, such as *30Hz* or *-450rpm*.

*drive home* _NAME_, *drive move* _NAME_ _POSITION_ [*--relative*]
	Position an axis, and wait for the end unless *--no-wait* is given. An interrupt or
	*--timeout* stops the drive.

*drive get*|*set* _NAME_ _PARAM_ [_VALUE_], *drive params*|*faults* _NAME_
	Read or write a parameter, by number or name and in engineering units; list them all, or the
	recent faults.

*drive backup*|*diff*|*restore* _NAME_ _FILE_
	Save a drive's settings as text, compare it with such a file, or write one to it.

*eds show* _FILE_, *eds upload* _NAME_, *eds list*
	Print a data sheet, make one from a device, or list those that are built in.

*cip get*|*set* _NAME_ _CLASS_ _INSTANCE_ _ATTRIBUTE_ [_BYTE_...]
	Read or write an attribute.

*cip call* _NAME_ _SERVICE_ _CLASS_ _INSTANCE_ [_BYTE_...] [*--attribute* _N_]
	Send any service.

*df1 read* _LINK_ _STATION_ _ADDRESS_ [_COUNT_], *df1 write* _LINK_ _STATION_ _ADDRESS_ _VALUE_...
	Read or write a processor's files, as in *N7:0*, *B3/17* or *T4:0.ACC*. A database or an
	EtherNet/IP node may stand in place of _LINK_ _STATION_.

*df1 status*|*echo* _LINK_ _STATION_, *df1 analyze* _LINK_
	Identify a processor, test the way to it, or show every byte on a link.

*df1 port*|*commands*|*errors*|*slaves* _LINK_
	Show a database's port, its command list and its slaves.

*df1 enable*|*disable* _LINK_ _STATION_..., *df1 trigger* _LINK_ _INDEX_..., *df1 event* _LINK_ ...
	Choose a master's slaves, or queue a command to run next.

*database show*|*status*|*block*|*boot* _NAME_ ...
	Show a database's registers or its state, exchange a backplane block, or restart its ports.

*complete --* _WORD_...
	List what the last word of a command could be, for a shell. A line with only */* means that
	a file would do.

# EXIT STATUS

0 when done, 1 for bad usage or a bad file, 2 when the kernel or the device refused.

# SEE ALSO

*rio.ini*(5), *riod*(8), *riowire*(1), *librio*(3)
