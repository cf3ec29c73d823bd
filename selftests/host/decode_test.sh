#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rioctl decode on literal bytes, and on files that are damaged or of another kind.
. "$RIO_TOP/selftests/lib/tap.sh"
. "$RIO_TOP/selftests/lib/pcap.sh"
. "$RIO_TOP/selftests/lib/pin.sh"

export TZ=UTC
cd "$tmp" || exit 1

# One line for each item: its ends, a mark if it is a problem, and its text.
words() {
	rioctl decode "$@" | sed -E 's/^ *[0-9]+ +([0-9:.]{8,} +)?//; s/  +/ /g'
}

# usage: explains TITLE <<< "LINE [=> WORDS]"...
explains() {
	local table

	table=$(cat)
	is "$1" "$(sed -E 's/ *=>.*//' <<<"$table" | tee -a all.log | words -)" \
		"$(sed -n 's/.*=> //p' <<<"$table")"
}

explains "DeviceNet: a master connects, and learns the sizes" <<'END'
44F#00341245230000 => 9 > ? duplicate MAC ID check: vendor 4660, serial 0x00002345
44F#80341245230000 => 9 > ? ! duplicate MAC ID: the address is taken: vendor 4660, serial 0x00002345
44E#004B03010300 => 0 > 9 Allocate: explicit, poll
44B#00CB01 => 9 > 0 reply to Allocate: format 8/16
44C#000E05020007 => 0 > 9 Get_Attribute_Single Connection 2 attribute 7 (produced size)
44B#008E1000 => 9 > 0 reply to Get_Attribute_Single Connection 2 attribute 7 (produced size): 16
3C9#0011121314151617
3C9#4118191A1B1C1D1E
3C9#821F20 => 9 > 0 poll response, inputs: 11 12 13 14 15 16 17 18 19 1a 1b 1c 1d 1e 1f 20
3C9#0011121314151617
3C9#821F20 => 9 > 0 ! poll response, inputs, a fragment out of sequence: 82 1f 20
44C#400E64010063 => 0 > 9 Get_Attribute_Single class 0x64 instance 1 attribute 99
44B#409416FF => 9 > 0 ! reply to Get_Attribute_Single class 0x64 instance 1 attribute 99: object does not exist (status 0x16)
44E#014B03010101 => 1 > 9 Allocate: explicit
44B#01940C01 => 9 > 1 ! reply to Allocate: object state conflict (status 0x0c, extended status 0x01); another master owns it
END

explains "a connection through the UCMM, and a reply in fragments" <<'END'
780#094B0234 => 0 > 9 Open an explicit connection: format 16/16
749#00CB02030600 => 9 > 0 reply to Open: format 16/16, instance 6
700#090E0100010007 => 0 > 9 Get_Attribute_Single Identity 1 attribute 7 (product name)
6C9#80008E0641421B43 => 9 > 0 fragment 0: 8e 06 41 42 1b 43
700#89C000 => 0 > 9 acknowledgment of fragment 0
6C9#80814445 => 9 > 0 reply to Get_Attribute_Single Identity 1 attribute 7 (product name): "AB\x1bCDE"
6C9#80814445 => 9 > 0 ! fragment 1 again: 44 45
6C9#80434445 => 9 > 0 ! fragment 3 out of sequence: 44 45
END

explains "joined late, fragments show by their pattern; and whole frames are not taken for them" <<'END'
44D#0001020304050607 => ? > 9 poll, outputs: 00 01 02 03 04 05 06 07 (perhaps a fragment)
44D#8108090A => ? > 9 poll, outputs: 01 02 03 04 05 06 07 08 09 0a
44D#0001020304050607
44D#8108090B => ? > 9 poll, outputs: 01 02 03 04 05 06 07 08 09 0b
3CA#0000000000000000 => 10 > ? poll response, inputs: 00 00 00 00 00 00 00 00 (perhaps a fragment)
3CA#0000000000000000 => 10 > ? poll response, inputs: 00 00 00 00 00 00 00 00
3CA#8100000000000000 => 10 > ? poll response, inputs: 81 00 00 00 00 00 00 00
END

explains "each form that candump prints" <<'END'
(1.500000) can0 349#FFDF T => tx 9 > ? change of state or cyclic, inputs: ff df
  can0  44A   [0] => ? > 9 acknowledgment
 (000.000120)  can1  RX - -  389   [1]  5A    'Z' => rx 9 > ? strobe response, inputs: 5a
  can0  44B   [8]  09 CE 01 00 01 00 04 00 => 9 > ? ! shutdown: code 0x0004, from class 0x01 instance 1
  can0  20000024   [8]  00 20 00 00 00 00 88 00   ERRORFRAME => ! CAN error frame: error passive, nobody acknowledged; error counts 136 sending, 0 receiving
END

explains "DF1 and PCCC, with either check and duplex" <<'END'
10 02 01 00 0F 00 36 64 AA 04 08 8A 00 00 00 00 7A 44 10 03 F8 E5 => 0 > 1 write F8:0: 1000
10 02 01 00 0F 00 38 64 A2 02 07 89 FF FF 00 00 10 03 2F 22 => 0 > 1 read N7:255, 2 bytes
10 02 00 01 4F F0 38 64 06 10 03 51 F4 => 1 > 0 ! reply to read N7:255: no such address (STS 0xf0, EXT STS 0x06)
10 02 01 00 0F 00 00 01 01 01 00 02 00 07 00 0A 1E 02 10 03 BA => 0 > 1 word range read file 10:30, from 1 of 2, 2 bytes
10 02 01 00 0F 00 07 00 67 00 00 01 00 07 00 07 00 99 09 03 42 34 12 10 03 35 1F => 0 > 1 typed write file 7:0: 4660
10 01 10 10 10 02 10 10 00 0F 00 09 00 A2 02 07 89 00 00 10 03 2A AF => 0 > 16 read N7:0, 2 bytes
10 05 F0 10 # a comment => ? > 240 poll
10 04 => EOT: nothing to send
10 15 => ! NAK: the last frame was not taken
10 02 00 01 4F 00 34 64 10 03 7F 11 => ! damaged frame: 10 02 00 01 4f 00 34 64 10 03 7f 11
END
is "an ACK inside a message is taken out of it" \
	"$(echo 10 02 00 01 4F 10 06 00 34 64 10 03 7F 10 | words -)" \
	$'ACK\n1 > 0 reply to command 0x0f: done'

# The header of version 1, which every release must go on reading.
SENT='72696f01 08 01 01 00' HEARD='72696f01 08 01 00 00'
pcap 147 "$SENT 7e 21 01 01 00 32 2c 7e" "$HEARD 7e 21 81 01 00 02 01 04 00 15 ad 7e" \
	"$SENT 7e 21 02 02 00 7d 5e 00 02 00 00 00 00 00 75 8d 7e" \
	"$HEARD 7e 21 82 02 00 34 12 00 00 00 00 00 00 68 d6 7e" \
	"$SENT 7e 21 06 03 00 02 02 01 00 02 00 f0 fc 7e" "$HEARD 7e 21 85 03 00 02 fa ff 77 47 7e" \
	"$SENT 7e 21 04 04 00 00 00 00 00 00 00 00 00 f2 20 7e" "72696f01 08 01 06 00 7e 21 82 7e" \
	"72696f01 0a 01 01 00 ffff 7e 21 02 05 00 00 00 00 00 00 00 00 00 a2 f9 7e" \
	"72696f01 08 03 0a 00 10 02 08 09 06 00 02 04 03 10 03 e0" \
	"72696f01 08 03 01 00 10 02 01 00 0f 00 38 64 a2 02 07 89 ff ff 00 00 10 03 2f 22" \
	"72696f01 08 03 00 00 10 02 00 01 4f f0 38 64 06 10 03 51 f4" \
	"72696f01 08 03 01 00 10 01 10 10 10 02 10 10 00 0f 00 09 00 a2 02 07 89 00 00 10 03 2a af" \
	"72696f01 08 03 01 00 10 05 10 10 f0" "72696f01 08 03 00 00 10 04" >serial.pcap
is "a serial capture" "$(words serial.pcap)" "2001-09-09
tx scanner > 10/2 identify
rx 10/2 > scanner identity: 2/4 rack, last rack, block transfers at 3/0
tx scanner > 10/2 run, outputs: 007e 0002 0000 0000
rx 10/2 > scanner inputs: 1234 0000 0000 0000
tx scanner > 10/2 block write at 3/0, 2 words: 0001 0002
rx 10/2 > scanner ! block refused at 3/0: a transfer has 1 to 64 words (error -6)
tx scanner > 10/2 reset (adapter reset), outputs: 0000 0000 0000 0000
rx ! damaged frame: 7e 21 82 7e, with a parity, framing or overrun error
10/2 > scanner ! no reply
tx scanner > 10/2 run, outputs: 0000 0000 0000 0000
rx ! the capture lost some traffic here
rx 9 > 8 ! diagnostic status; damaged for the link, but sound with check = bcc
tx 0 > 1 read N7:255, 2 bytes
rx 1 > 0 ! reply to read N7:255: no such address (STS 0xf0, EXT STS 0x06)
tx 0 > 16 read N7:0, 2 bytes
tx ? > 16 poll
rx EOT: nothing to send"
is "as JSON" "$(rioctl -j decode serial.pcap | sed -n 3p)" \
	"$(tr -d '\n' <<<'{"frame":3,"time":"2001-09-09T01:46:43.123456+00:00","elapsed":2,"bus":"rio",
"direction":"sent","source":"scanner","destination":"10/2","kind":"outputs","problem":false,
"text":"run, outputs: 007e 0002 0000 0000","number":2,"run":true,"words":[126,2,0,0]}')"
is "--problems leaves the rest out" "$(rioctl -j decode --problems serial.pcap | wc -l)" 6
is "and --messages what is cyclic" "$(rioctl -j decode --messages serial.pcap | wc -l)" 11

is "the dissector reads the same" "$(dissect serial.pcap -T fields -E separator=/s \
	-e _ws.col.Protocol -e _ws.col.Info -e _ws.expert.message | sed 's/ $//')" "\
Remote I/O (rio's own) tx identify
Remote I/O (rio's own) rx identity
Remote I/O (rio's own) tx run: 007e 0002 0000 0000
Remote I/O (rio's own) rx inputs: 1234 0000 0000 0000
Remote I/O (rio's own) tx block write at 3/0: 0001 0002
Remote I/O (rio's own) rx block refused at 3/0
Remote I/O (rio's own) tx reset, adapter reset: 0000 0000 0000 0000
Remote I/O (rio's own) rx damaged frame or noise Not a sound frame
Remote I/O (rio's own) tx run: 0000 0000 0000 0000
DF1 rx diagnostic status (damaged for the link) The capture lost some traffic here,Not a sound frame
DF1 tx read N7:255
DF1 rx reply to read N7:255: no such address The station refused
DF1 tx read N7:0
DF1 tx poll
DF1 rx EOT"
is "and has rioctl's words for each PCCC status" \
	"$(sed -En 's/^\t\[0x(..)\] = ("[^"]*"),$/\1 \2/p' "$RIO_TOP/tools/wireshark/rio.lua" |
		grep -v ^f0)" \
	"$(sed -En 's/^\t\{ 0x(f0(..)|(..)00), (".*") \},/\2\3 \4/p' "$RIO_TOP/tools/proto/pccc.c")"

# usage: ip FROM TO PROTOCOL HEX; between hosts of 10.0.0.0/24.
ip() {
	local payload=${4//[[:space:]]/}

	printf '4500%04x0000000040%02x00000a0000%02x0a0000%02x%s' $((20 + ${#payload} / 2)) "$3" \
		"$1" "$2" "$payload"
}

# usage: tcp FROM SEQUENCE HEX; host 1 is the client of host 2.
tcp() {
	local ports=(0 c000af12 af12c000)

	ip "$1" $((3 - $1)) 6 "${ports[$1]} $(printf %08x "$2") 00000000 5008 ffff 00000000 $3"
}

# usage: rr HEX; a SendRRData.
rr() {
	local cip=${1//[[:space:]]/}

	printf '6f00%02x00%040d000000000000020000000000b200%02x00%s' $((16 + ${#cip} / 2)) 0 \
		$((${#cip} / 2)) "$cip"
}

udp() {
	ip "$1" $((3 - $1)) 17 "08ae 08ae 0000 0000 0200 0280 0800 $2"
}

TRIAD='0100 0100 78563412'
open=$(rr "54 02 20 06 24 01 0a0e 00000000 01002211 $TRIAD 02000000 10270000 0848 10270000 0448
	01 04 20 04 24 01 2c 14 2c 46")
refused=$(rr "d4 00 01 02 2701 2600 $TRIAD 0000")
opened=$(rr "d4 00 00 00 44332211 01002211 $TRIAD 10270000 10270000 0000")
pccc=$(rr '52 02 20 06 24 01 07 0e 1f00 4b 02 20 67 24 01 07 01 00 f2 0c 02 00
	0f 00 4c 09 68 0000 0200 00 24 4e 37 3a 30 00 0200 00 01 00 01 00')
many=$(rr '0a 02 20 02 24 01 0200 0600 0e00 0e 03 20 2a 24 01 30 07 4c 03 91 03 52756e00 0100')
pcap 101 "$(tcp 1 0 "${open:0:20}")" "$(tcp 1 30 "${open:60}")" "$(tcp 1 10 "${open:20:40}")" \
	"$(tcp 2 0 "$refused")" "$(tcp 1 90 "$open")" "$(tcp 1 90 "$open")" "$(tcp 2 58 "$opened")" \
	"$(udp 1 '44332211 01000000 b100 0800 0100 01000000 6100')" \
	"$(udp 1 '44332211 04000000 b100 0800 0200 00000000 0000')" \
	"$(udp 2 '01002211 01000000 b100 0400 0100 7004')" "$(tcp 1 180 "$pccc")" \
	"$(tcp 2 128 "$(rr 'cb 00 00 00 07 01 00 f2 0c 02 00 4f 00 4c 09 99 09 05 42 5555 aaaa')")" \
	"$(tcp 1 266 "$many")" \
	"$(tcp 2 191 "$(rr '8a 00 1e 00 0200 0600 0c00 8e000000 18fc cc000500')${open:0:8}")" \
	>enip.pcap
OPEN='Forward_Open 0x0001, class 1; O->T 8 bytes of assembly 20 every 10 ms; T->O 4 bytes of'
OPEN+=' assembly 70 every 10 ms; timeout after 16 intervals'
is "EtherNet/IP, from segments in any order" "$(words enip.pcap | sed 's/10\.0\.0\.//g')" "2001-09-09
1 > 2 $OPEN
2 > 1 ! reply to Forward_Open: wrong output size (status 0x01, extended status 0x127); it wants 38 bytes, headers included
1 > 2 $OPEN
1 > 2 TCP: 90 bytes again
2 > 1 reply to Forward_Open 0x0001: O->T 0x11223344 every 10 ms; T->O 0x11220001 every 10 ms
1 > 2 run, outputs of assembly 20: 61 00
1 > 2 ! idle, outputs of assembly 20: 00 00; 2 missing before it
2 > 1 inputs of assembly 70: 70 04
1 > 2 by route 1,0: PCCC typed read N7:0, 2 elements
2 > 1 PCCC reply to typed read N7:0: 21845 -21846
1 > 2 Multiple_Service_Packet, in 2 parts
1 > 2 part 1: Get_Attribute_Single AC/DC Drive 1 attribute 7 (actual speed)
1 > 2 part 2: Read_Tag Run: 01 00
2 > 1 reply to Multiple_Service_Packet, in 2 parts
2 > 1 part 1: reply to Get_Attribute_Single AC/DC Drive 1 attribute 7 (actual speed): -1000
2 > 1 ! part 2: reply to Read_Tag Run: path destination unknown (status 0x05)
2 > 1 ! unfinished message: 6f 00 42 00"

json_keys() {
	local file

	for file in all.log serial.pcap enip.pcap; do
		rioctl -j decode "$file"
	done | jq -r '"\(.bus) kind \(.kind)",
		(.bus as $bus | to_entries[] | "\($bus) key \(.key) \(.value | type)")'
}
pin decode json_keys

log='(1700000000.250000) can0 44C#000E010101'
for form in UTF-8 UTF-16LE UTF-16BE; do
	is "a log saved as $form, with its mark and CRLF" \
		"$(printf '\xef\xbb\xbf%s\r\n' "$log" | iconv -f UTF-8 -t $form | rioctl decode -)" \
		"$(rioctl decode - <<<"$log")"
done
head -c 100 serial.pcap >cut.pcap
check "a file that is cut short is read up to there" \
	exits 1 'identify.*identity.*cut.pcap: it is cut short after frame 2' rioctl decode cut.pcap
{ head -c 56 serial.pcap && bytes ffffffff ffffffff 7fffffff 7fffffff; } >bad.pcap
check "so is one that is damaged" exits 1 'identify.*unreadable after frame 1' rioctl decode bad.pcap
head -c 10 serial.pcap >header.pcap
check "half a header is said to be" exits 1 'header is cut short' rioctl decode header.pcap
printf '%s\n' "$log" 44C#0 "$log" 'can0 44C [3] 00' >bad.log
check "bad lines are named, after the good ones" \
	exits 1 '1 .*vendor.*3 .*vendor.*line 2 is neither.*1 more' rioctl decode bad.log
pcap 147 '72696f02 08 03 00 00 10 06' >later.pcap
check "a later version is not guessed at" exits 0 '^rioctl: left out 1 frame' rioctl decode later.pcap
pcap 105 >wifi.pcap
check "another medium is named" exits 1 'capture of 802.11' rioctl decode wifi.pcap
bytes 1f8b0800 >packed.gz
check "a compressed file says what to do" exits 1 zcat rioctl decode packed.gz
check "a program is not a capture" exits 1 'it is not pcap' rioctl decode /bin/true
check "nor an empty file" exits 1 'it is empty' rioctl decode /dev/null
check "nor a folder" exits 1 'Is a directory' rioctl decode .

if [ -z "${RIO_SHARED:-}" ]; then
	skip "other people's captures" "the reference files are absent"
	finish
fi
cd "$RIO_SHARED/samples/captures" || exit 1
is "a ControlLogix's messages are those that Wireshark finds" \
	"$(rioctl -j decode controllogix*.pcapng | jq -r 'select(.service) | [.frame, .service] | @sh')" \
	"$(dissect controllogix*.pcapng -Y cip -T fields -E occurrence=l -e frame.number -e cip.sc |
		xargs printf '%d %d\n')"
check "its tags are named" exits 0 'Write_Tag_Fragmented SCADA\[' rioctl decode controllogix*.pcapng
check "real class 1 packets" json_is .sequence 73321448 eval 'rioctl -j decode cip_io.pcap | head -1'
check "CIP between two controllers on DF1" exits 0 'Forward_Open.*reply to Forward_Open.*Read_Tag' \
	rioctl decode racom-logix.hex
is "of the manuals' examples, only the misprint is a problem" \
	"$(cat ./*.hex ./*.log | rioctl -j decode --problems - | jq -r '.kind, .data[-2:][]' | xargs)" \
	"damaged 207 64"
finish
