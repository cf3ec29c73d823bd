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

*doctor* [_FILE_] [*--all*]
	Find what is wrong, and say what to do. It changes nothing. The status is 2 if it finds an
	error. *--all* lists every check.

*top* [_NAME_...] [*--interval* _TIME_] [*--count* _N_]
	Watch links, nodes, bits and speeds. Arrows select a line, *t* shows only trouble, *p* pauses
	and *q* quits. With *-j* or without a terminal it prints one sample, or _N_.

*capture* _LINK_ _FILE_ [*--count* _N_] [*--timeout* _TIME_] [*--ring* _N_] [*--force*]
	Record a link's traffic as pcap, until a limit or a signal. *--ring* keeps only the last _N_
	frames, and stops at the first fault. *--force* overwrites _FILE_; *-* is standard output.

*decode* _FILE_ [*--messages*] [*--problems*]
	Explain a pcap or pcapng file, a candump log or serial bytes in hexadecimal, without the
	module. The options leave out cyclic data, or all but refusals, damage and losses.

*complete* -- _WORD_...
	List what the last word could be, for a shell. A line with only */* means that a file would do.

*metrics*
	Print states and counters in Prometheus's text format.

*link list*, *rack list* [_LINK_], *drive list* [_LINK_], *link show* _NAME_, *rack show* _NAME_, *drive show* _NAME_
	List them, or show one with its counters and recent events. A drive is a rack too.

*link add*, *rack add*, *drive add* _NAME_ _KEY_ _VALUE_...
	Add one with the keys of a file.

*link del*, *rack del*, *drive del* _NAME_...
	Make each safe and remove it.

*link mode* _NAME_ [*program*|*test*|*run*]
	Print or set a scanner's mode. Outputs reach the devices only in *run*.

*link attach* [_NAME_]
	Give detached links their serial ports back. udev does that when a port appears.

*link discover* _NAME_
	Find what is on a link, and print a configuration for it. DeviceNet takes *--from* _MAC_ and
	*--listen*, DF1 *--stations* _LIST_ and *--timeout* _TIME_, and EtherNet/IP *--timeout* _TIME_.

*link files* _NAME_, *link m0* _NAME_ _WORD_ _VALUE_..., *link indicators* _NAME_
	Print a scanner's files, write its M0 file, or print any link's indicators.

*link gfile* _FILE_, *link racks* _NAME_ _WORD_...
	Turn a file's rack sections into G files, or a G file's words into sections.

*link commission* _NAME_ _ADDRESS_ _NEW_ [*--baud* _RATE_] [*--force*], *link faulted* _NAME_, *link recover* _NAME_ _VENDOR_ _SERIAL_ _NEW_, *link unconfigured* _NAME_
	On DeviceNet: change a node's address or rate, list or readdress nodes that have a duplicate
	address, or list nodes that the configuration lacks.

*rack read* _NAME_ [_OFFSET_ [_COUNT_]], *rack write* _NAME_ _OFFSET_ _VALUE_... [*--mask* _BITS_]
	Read both images, or write the outgoing one: words on Remote I/O and DF1, bytes elsewhere.

*rack inhibit*, *rack resume* _NAME_
	Take a node out of the scan, or put it back. *resume* also ends a restart lockout.

*rack btr* _NAME_ _GROUP_/_SLOT_ _COUNT_, *rack btw* _NAME_ _GROUP_/_SLOT_ _WORD_...
	Block transfer read and write.

*rack blocks* _NAME_ [_GROUP_/_SLOT_ _WORD_...]
	Print the cyclic block transfers, or set the words of a cyclic write.

*drive status*, *drive start*, *drive stop*, *drive reset* _NAME_; *drive speed* _NAME_ _SPEED_
	Run a drive. _SPEED_ is in its own unit, such as *30Hz* or *-450rpm*.

*drive home* _NAME_, *drive move* _NAME_ _POSITION_ [*--relative*]
	Position an axis, and wait for the end unless *--no-wait* is given. An interrupt or
	*--timeout* stops the drive.

*drive get* _NAME_ _PARAM_ [*--stored*], *drive set* _NAME_ _PARAM_ _VALUE_ [*--raw*] [*--volatile*], *drive params* _NAME_
	Read or write a parameter, by number or name and in engineering units, or list them all.
	*--port* _N_ names a PowerFlex's DPI port, here and below.

*drive faults* _NAME_ [*--alarms*] [*--clear*], *drive diagnostics* _NAME_
	List the recent faults, or a 20-COMM-R's diagnostic items.

*drive backup*, *drive diff*, *drive restore* _NAME_ _FILE_
	Save a drive's settings as text, compare it with such a file, or write one to it. *--force*
	accepts the backup of another model.

*eds show* _FILE_, *eds upload* _NAME_, *eds list*
	Print a data sheet, make one from a device, or list those that are built in.

*cip get*, *cip set* _NAME_ _CLASS_ _INSTANCE_ _ATTRIBUTE_ [_BYTE_...]
	Read or write an attribute.

*cip call* _NAME_ _SERVICE_ _CLASS_ _INSTANCE_ [_BYTE_...] [*--attribute* _N_]
	Send any service.

*df1 read* _LINK_ _STATION_ _ADDRESS_ [_COUNT_], *df1 write* _LINK_ _STATION_ _ADDRESS_ _VALUE_...
	Read or write a processor's files, as in *N7:0*, *B3/17* or *T4:0.ACC*. A database or an
	EtherNet/IP node may stand in place of _LINK_ _STATION_. *--processor* _NAME_, *--set* _NAME_,
	*--swap-words* and *--word-addresses* suit a processor that is not recognised.

*df1 status*, *df1 echo* _LINK_ _STATION_; *df1 analyze* _LINK_ [*--ascii*] [*--tick* _TIME_]
	Identify a processor, test the way to it, or show every byte on a link.

*df1 port*, *df1 commands*, *df1 errors*, *df1 slaves* _LINK_
	Show a database's port, its command list and its slaves.

*df1 enable*, *df1 disable* _LINK_ _STATION_...; *df1 trigger* _LINK_ _INDEX_..., *df1 event* _LINK_ ...
	Choose a master's slaves, or queue a command to run next.

*database show* _NAME_ [_FIRST_ [_COUNT_]] [*--format* _NAME_], *database status* _NAME_, *database block* _NAME_ _NUMBER_ [_WORD_...], *database boot* _NAME_ *warm*|*cold*|*adopt*
	Show a database's registers or its state, exchange a backplane block, or restart its ports.

# ENVIRONMENT

*NO_COLOR*
	If it is not empty, nothing is coloured. Output that is not a terminal never is.

# EXIT STATUS

0 when done, 1 for bad usage or a bad file, 2 when the kernel or the device refused.

# SEE ALSO

*rio.ini*(5), *riod*(8), *riowire*(1), *librio*(3)
