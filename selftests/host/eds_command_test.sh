#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rioctl eds, as far as it needs no device.
. "$RIO_TOP/selftests/lib/tap.sh"

cat >"$tmp/valve.eds" <<'EOF'
[Device]
VendCode = 404; ProdType = 29; ProdCode = 650; MajRev = 2; MinRev = 1;
ProdName = "Valve \x1b[2J";
[Params]
Param1 = 0,,, 0x0004, 0xC3, 2, "Pressure", "bar", "", -10, 255, 15, 1, 10, 1, 0,,,,, 1;
EOF
head -c -2 "$tmp/valve.eds" >"$tmp/cut.eds"

check "the vendor is in the JSON" json_is .vendor 404 rioctl -j eds show "$tmp/valve.eds"
check "limits are in the parameter's unit" \
	json_is '.parameters[0].max' 25.5 rioctl -j eds show "$tmp/valve.eds"
check "a name cannot command the terminal" exits 0 'Valve \\x1b' rioctl eds show "$tmp/valve.eds"
check "a mistake has its line and cause" \
	exits 1 "cut.eds:5: Param1 has no closing ';'" rioctl eds show "$tmp/cut.eds"
check "a missing file is named" exits 1 "none.eds: No such file" rioctl eds show "$tmp/none.eds"

check "built-in files are listed" \
	json_is '.[name=ultra100-non-indexing].parameter_count' 185 rioctl -j eds list
check "a built-in file is shown" json_is '.parameters|length' 289 rioctl -j eds show ultra100
check "a parameter is found by name" \
	json_is '.choices[3].text' "Type 4" rioctl -j eds show ultra100 dnet-io-format
check "a near name is offered" \
	exits 1 "did you mean 'Motor Position'" rioctl eds show ultra100 "motor positon"
check "a shared name is refused" exits 1 "more than one" rioctl eds show ultra100 reserved
finish
