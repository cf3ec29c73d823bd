#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A staged "make install". "make test-install" tries the real thing.
. "$RIO_TOP/selftests/lib/tap.sh"

stage="$tmp/a stage"
top=$stage/opt/rio

staged() {
	make -s -C "$RIO_TOP" DESTDIR="$stage" PREFIX=/opt/rio "$@"
}

flags() {
	PKG_CONFIG_LIBDIR=$top/lib/pkgconfig pkg-config "$@" librio | xargs
}

headers_stand_alone() {
	local header

	for header in "$top"/include/*.h "$top"/include/rio/*.h; do
		cc -std=c11 -Wall -Werror -fsyntax-only -I"$top/include" -xc "$header" || return
	done
}

every_command_completes() {
	local object verb

	while read -r object verb _; do
		rioctl complete -- "" | grep -qx "$object" || return
		[[ ! $verb =~ ^[a-z][a-z0-9-]*$ ]] || rioctl complete -- "$object" "" |
			grep -qx "$verb" || return
	done < <(rioctl help | grep '^  [a-z]' | sed 's/\([^ ]\)  .*/\1/')
}

module_sources() {
	(cd "$1" && find Kbuild kernel uapi -type f ! -name module.mk ! -name '.*' \
		! -name '*.o' | sort)
}

mkdir -p "$top/bin" "$top/share/rio/eds"
touch "$top/bin/other" "$top/share/rio/eds/mine.eds"
umask 077
check "make install" staged install || finish
version=$("$top/bin/rioctl" --version)
version=${version#rioctl }

check "riod is there" prints "riod $version" "$top/sbin/riod" --version
for file in share/man/man{1/riowire.1,3/librio.3,5/rio.ini.5,8/rioctl.8} share/rio/eds/ultra100.eds \
	share/doc/rio/tutorial.rst share/bash-completion/completions/rioctl lib/sysusers.d/rio.conf; do
	check "and $file" test -s "$top/$file"
done
check "completion knows every command that help lists" every_command_completes
check "all can read all, whatever the umask" prints "" find "$top" ! -perm -o=r
check "nothing names the stage or the checkout" exits 1 "^$" \
	grep -rIlF -e "$stage" -e "$RIO_TOP/" "$top"
check "the unit starts the installed riod" \
	grep -q "^ExecStart=/opt/rio/sbin/riod " "$top/lib/systemd/system/riod.service"
check "and udev runs the installed rioctl" \
	grep -q '"/opt/rio/bin/rioctl link attach"' "$top/lib/udev/rules.d/60-rio.rules"
is "DKMS gets all of the module" "$(module_sources "$top/src/rio-$version")" \
	"$(module_sources "$RIO_TOP")"
like "the packages have this version" "$(head -n 1 "$RIO_TOP/debian/changelog")" "^rio \($version\)"
while read -r package group; do
	[[ $group = build && $package = *-dev && $package != libc6-dev ]] || continue
	grep -qx " $package," "$RIO_TOP/debian/control" || unlisted+=" $package"
done <"$RIO_TOP/selftests/packages.txt"
is "and ask for every library" "${unlisted:-}" ""

is "pkg-config" "$(flags --cflags --libs)" "-I/opt/rio/include -L/opt/rio/lib -lrio"
is "has the version" "$(flags --modversion)" "$version"
check "each header stands alone" headers_stand_alone
check "and none hides one of Linux's" test ! -e "$top/include/linux"
check "an example builds" cc -o "$tmp/example" "$top/share/doc/rio/examples/read-inputs.c" \
	-I"$top/include" -L"$top/lib" -lrio
check "on the shared library" exits 0 'NEEDED +librio\.so\.0' objdump -p "$tmp/example"
check "and runs" exits 1 "absent: No such file" env LD_LIBRARY_PATH="$top/lib" "$tmp/example" absent

touch "$top/src/rio-$version/kernel/core/stale.c"
must staged install
check "installing again drops a stale source" test ! -e "$top/src/rio-$version/kernel/core/stale.c"
check "a relative prefix is refused" exits 2 "must be an absolute path" staged install PREFIX=here
check "and one with a space" exits 2 "no space" staged uninstall PREFIX="/opt/rio /x"

check "make uninstall" staged uninstall
is "leaves what is not ours, and no more" "$(cd "$top" && find . ! -type d | sort | xargs)" \
	"./bin/other ./share/rio/eds/mine.eds"
check "nor folders of its own" test ! -e "$top/include/rio" -a ! -e "$top/src/rio-$version"
finish
