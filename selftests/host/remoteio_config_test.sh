#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Remote I/O in a configuration file: what is taken, and what is refused with which words.
. "$RIO_TOP/selftests/remoteio/common.sh"

file=$tmp/x.ini

# The link takes lines 1 to 4, and a rack's own keys begin on line 9.
scanner() {
	link l scanner /dev/ttyS0 "$@" >"$file"
}

one_rack() {
	scanner
	rack r l "$@" >>"$file"
}

refused() {
	check "$1" exits 1 "x.ini:$2" rioctl check "$file"
}

gfile_is() {
	check "$1" json_is ".[0].g" "$2" rioctl -j link gfile "$file"
}

for size in 1/2 2/4 half HALF ½ "1 / 2"; do
	one_rack 0/0 "$size"
	gfile_is "size $size" "[8224,1,3,0,0]"
done
for size in "1 1/2" 1-1/2 3/2 6/4; do
	one_rack 0/0 "$size"
	gfile_is "size $size" "[8224,17,63,0,0]"
done
for size in 0 1/3 5 0/4 "4 1/4" 1/0 big 0.5; do
	one_rack 0/0 "$size"
	refused "size $size" "8: size: .* is not a size"
done
one_rack 8/0 1/4
refused "a decimal rack" "7: .*octal"
one_rack 1/3 1/4
refused "an odd group" "7: .*group 0, 2, 4 or 6"
one_rack 77/6 1/2
refused "past the last rack" "8: .*within rack 77"
one_rack 4/0 1/4 "complementary = yes"
refused "a complementary elsewhere" "7: .*racks 10 to 13"
one_rack 10/0 1/4 "complementary = yes"
gfile_is "a complementary by its own key" "[8224,0,0,1,1]"
one_rack 10/0 1/4
check "rack 10 is otherwise beyond a G file" exits 1 "beyond" rioctl link gfile "$file"

one_rack 0/2 1/2 "blocks = 2/0, 7/0"
refused "a slot outside the rack" "9: .*groups 2 to 5"
one_rack 0/0 1/2 "blocks = 1/0" "addressing = 1/2-slot"
refused "an odd group with 1/2-slot addressing" "9: .*no module is at 1/0"
one_rack 0/0 1/2 "blocks = 0/1" "addressing = 1-slot"
refused "slot 1 with 1-slot addressing" "9: .*no module is at 0/1"
one_rack 0/0 1/2 "blocks = 0/0" "btr.1/0 = 4"
refused "a cyclic transfer at an unlisted slot" "10: .*does not list"
one_rack 0/0 1/2 "btr.1/0 = 4" "btr.01/0 = 8"
refused "a shared buffer" "10: .*share one buffer"
one_rack 0/0 1/2 "btw.1/0 = 65"
refused "65 words" "9: "
one_rack 0/0 1/2 "btr.1/0 = 4 every 100"
refused "an interval without a unit" "9: .*unit"
mapfile -t transfers < <(for n in {0..32}; do echo "btr.$((n / 2))/$((n % 2)) = 1"; done)
one_rack 0/0 3 "${transfers[@]}"
refused "a 33rd buffer" "41: .*only 32 buffers"

one_rack 0/0 1/2
rack s l 0/2 1/4 >>"$file"
refused "an overlap names both racks" "11: 's'.*overlaps 'r'.*63H"
scanner
for n in {0..32}; do rack "r$n" l "$(printf %o "$n")/0" full; done >>"$file"
refused "a 33rd device" "133: .*32 devices"
scanner "baud = 9600"
refused "another baud rate" "5: .*57600, 115200 or 230400"

scanner "gfile = 8224, -24190, -22642, 8594, 25022"
gfile_is "a G file as an SLC shows it" "[8224,41346,42894,8594,25022]"
scanner "gfile = 0x2020 0xa1a2 0xa7ae 0x2192 0x61be"
refused "the manual's illegal primary" "5: .*63H.*same group.*1/2, bit 5"
check "has the code in JSON" json_is .error 99 rioctl -j check "$file"
scanner "gfile = 0x2020 1 3"
printf '%s\n' "[drive d]" "link = l" "address = 0/0" "profile = powerflex" >>"$file"
gfile_is "a section can stand for one of its devices" "[8224,1,3,0,0]"
echo "size = 1/4" >>"$file"
refused "but not with another size" "10: .*G file has 1/2"
scanner "gfile = 0x2020 1"
refused "a short G file" "5: .*63H.*3 words"
scanner "gfile ="
refused "an empty one" "5: .*62H"
check "a missing one" exits 1 62H rioctl link racks l
scanner
check "no devices make none" json_is .error 98 rioctl -j link gfile "$file"
rioctl link racks l 0x2020 0xa182 0xa78e 0x2192 0x61be >>"$file"
gfile_is "a G file survives being racks" "[8224,41346,42894,8594,25022]"
finish
