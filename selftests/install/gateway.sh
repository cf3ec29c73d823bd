#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# usage: gateway.sh packages|clone PREFIX
#
# The life of an installed gateway, under systemd and udev.
. "$RIO_TOP/selftests/lib/tap.sh"

way=$1 prefix=$2
WAIT_TIMEOUT=90
cd "$prefix/share/doc/rio/examples" || exit

service_is() {
	prints "$2" systemctl show -P "$1" riod
}

shows() {
	exits 0 "$1" rioctl -j "${@:2}"
}

as_operator() {
	setpriv --reuid=1000 --regid=1000 --groups=rio "$@"
}

run_conveyor() {
	as_operator rioctl wait plc-conveyor conveyor &&
		as_operator rioctl drive reset plc-conveyor &&
		as_operator rioctl drive speed plc-conveyor 450rpm &&
		as_operator rioctl drive start plc-conveyor
}

at_speed() {
	shows '"running":true,"faulted":false,"speed":1(5[.,]|4\.9)' drive status conveyor
}

undisturbed() {
	service_is MainPID "$pid" && at_speed
}

remove() {
	if [ "$way" = packages ]; then
		dpkg --purge rio-tools rio-dkms librio-dev librio0
	else
		make -C /opt/clone uninstall
	fi
}

check "riod is not running, nor enabled" \
	prints $'inactive\ndisabled' systemctl show -P ActiveState -P UnitFileState riod
like "the module is DKMS's" "$(modinfo -n rio)" /updates/dkms/

# The service scans the plant through a real UART, and bridges it to a controller. The times are
# long because the emulator stalls.

must ip link add vcan0 up type vcan
sed 's|= /run/wire/scanner|= /dev/ttyS1\ntimeout = 1s|
	s/^role = scanner/&\nmode = run\ninterscan = 50ms/
	s/^profile = ultra100/&\nepr = 2s/' gateway.ini replace-plc.ini >/etc/rio/rio.ini
sed 's|= /run/wire/field|= /dev/ttyS2\ntimeout = 10s|' plant.ini >"$tmp/plant.ini"
sed 's/^timeout.*/timeout = 10s/; s/^rpi.*/rpi = 200ms/' controller.ini >"$tmp/controller.ini"
must udevadm trigger --action=add --settle /dev/ttyS1

check "systemd loads the module, and riod reports ready" systemctl enable --now riod ||
	bail "$(journalctl -u riod)"
pid=$(systemctl show -P MainPID riod)
check "it runs as its own user" prints rio ps -o user= -p "$pid"
is "udev gives the devices to the group" "$(stat -c '%G %a' /dev/rio/conveyor)" "rio 660"
check "and to nobody else" exits 2 "" \
	setpriv --reuid=1000 --regid=1000 --clear-groups rioctl drive stop conveyor
start_riod plant --watchdog 60s "$tmp/plant.ini"
start_riod controller --watchdog 60s "$tmp/controller.ini"
must rioctl wait conveyor axis --timeout 60s
eventually "a member of the group starts the drive through the bridge" run_conveyor
eventually "and 450 rpm is 15 Hz" at_speed
check "a program on the shared library reads it" prints 40 \
	as_operator /opt/read-parameter conveyor 140

echo "mistake = 1" >>/etc/rio/rio.ini
check "a bad file fails a reload" exits 1 "" systemctl reload riod
sed -i '$d' /etc/rio/rio.ini
printf '%s\n' "[link trunk2]" "bus = devicenet" "role = adapter" "device = vcan1" \
	"[rack spare]" "link = trunk2" "address = 5" "inputs = 2" "outputs = 2" "backend = loopback" \
	>>/etc/rio/rio.ini
must ip link add vcan1 up type vcan
check "a good one is taken" systemctl reload riod
eventually "and its new rack is served" shows '"label":"riod"' rack show spare
check "while the drive runs on" undisturbed

check "removal is refused while there are links" exits "$([ "$way" = clone ] && echo 2 || echo 1)" \
	"rio is in use" remove
check "and the drive runs on" undisturbed

if [ "$way" = packages ]; then
	# Without headers DKMS does all but compile.
	rm "/lib/modules/$(uname -r)/build"
	check "an upgrade says what it leaves running" \
		exits 0 "rio.ko that is loaded stays.*riod was not restarted" dpkg -i /opt/*.deb
	check "and the drive runs on" undisturbed
fi
is "the watchdog has been fed" "$(systemctl show -P NRestarts riod)" 0

kill -STOP "$pid"
eventually "the kernel stops the drive of a hung riod" shows '"running":false' drive status conveyor
eventually "and systemd replaces it" service_is NRestarts 1
eventually "with one that is ready" service_is ActiveState active
must rioctl wait plc-conveyor --timeout 60s
sleep 3
check "the drive stays stopped" shows '"running":false' drive status conveyor
eventually "until the controller starts it" run_conveyor
eventually "afresh" at_speed

check "the service stops" systemctl stop riod
check "cleanly" service_is Result success
eventually "and so does the drive" shows '"running":false' drive status conveyor

port=$(realpath /sys/class/tty/ttyS1/device)
driver=$(realpath "$port/driver")
echo "${port##*/}" >"$driver/unbind"
must udevadm settle
eventually "a link whose port is gone is detached" shows '"state":"detached"' link list
echo "${port##*/}" >"$driver/bind"
check "udev hands it back, with no daemon" rioctl wait line1 filler --timeout 60s

stop controller
stop plant
must rioctl link del plc uplink line1 dnet blue-hose trunk trunk2
cd /
check "without links it can be removed" remove
check "the module is unloaded" test ! -d /sys/module/rio
check "and no file is left" prints "" find /usr/src /usr/local /usr/bin /usr/sbin /usr/include \
	/lib/systemd/system /etc/systemd "/lib/modules/$(uname -r)/" /var/lib/dkms \
	-name 'linux*' -prune -o \( -name 'rio*' -o -name 'librio*' \) -print
check "but the engineer's" test -s /etc/rio/rio.ini
finish
