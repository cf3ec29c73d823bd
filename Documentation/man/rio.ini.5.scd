rio.ini(5)

; SPDX-License-Identifier: GPL-2.0

# NAME

rio.ini - the configuration of a rio gateway

# DESCRIPTION

Sections *[link* _NAME_*]*, *[rack* _NAME_*]* and *[drive* _NAME_*]* hold lines _KEY_ = _VALUE_.
Each becomes _/dev/rio/NAME_. This page has the keys of every bus; the manual has each bus's own.

Keys and words may be in any letter case. *#* and *;* start a comment, at the start of a line or
after a blank. Numbers are decimal, or hexadecimal with *0x*. Times need a unit, as in *75ms*.
Paths are relative to the file.

# LINKS

*bus* = *rio*|*devicenet*|*df1*|*enip*

*role* = *scanner*|*adapter*|*monitor*
	*master* and *slave* mean the first two.

*mode* = *program*|*test*|*run*
	A scanner's mode when it is added, or when this key changes. Applying the same file again
	never restarts a link that was stopped. The default is *program*.

# RACKS AND DRIVES

*link* = _NAME_
	A link of this file, or one that exists already.

*profile* = *powerflex*|*ultra100*|*abb*
	What a drive is.

*family* = *70*|*700s*|*750*|*dc*, or *indexing*|*non-indexing*
	Which PowerFlex or Ultra 100. The first is the default.

*eds* = _FILE_
	The device's data sheet.

*on-loss* = *resume*|*safe*
	Whether a rack that its scanner lost gets its outputs again, or returns in its safe state.

*backend* = *application*|*loopback*|*motor*|_NAME_
	What stands behind a node on an adapter link. *riod*(8) runs all but the
	first. _NAME_ is a real rack, drive or database.

*poles* = _N_, *map.*_FACE_ = _REAL_ [\* _FACTOR_]
	With a real drive behind it: the motor's poles, and the parameters that
	are that drive's.

*hold-last-state* = *no*|*yes*
	Whether an adapter's outputs stay when its scanner is lost.

*param.*_N_, *param.*_PORT_._N_ = _VALUE_
	A simulated motor's parameter, in the drive's internal units.

# MAPS AND BROKERS

*[map* _NAME_*]* copies *bits*, *bytes* or *words* from the node *from*, at
*from-offset*, to the node *to*, at *to-offset*. *[mqtt]* publishes every link
and node to the broker *host*. Both need *riod*(8), and the manual has their
other keys.

# DATABASES

*[database* _NAME_*]* is a rack of 10,000 registers that *riod*(8) serves. A DF1 link with
*database* = _NAME_ answers from it, and with *commands* = _FILE_ fills it by a command list.

# EXAMPLE

```
[link dnet]
bus = devicenet
role = scanner
device = can0
address = 0

[drive axis]
link = dnet
address = 20
profile = ultra100
```

# SEE ALSO

*rioctl*(8), *riod*(8)
