# SPDX-License-Identifier: GPL-2.0
#
# install, uninstall and deb: see Documentation/install.rst.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
SBINDIR ?= $(PREFIX)/sbin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
UNITDIR ?= $(PREFIX)/lib/systemd/system
UDEVDIR ?= $(PREFIX)/lib/udev

doc-dir = $(DATADIR)/doc/rio
dkms-dir = $(PREFIX)/src/rio-$(RIO_VERSION)
# Folders that hold nothing but ours.
own-dirs = $(INCLUDEDIR)/rio $(DATADIR)/rio $(doc-dir) $(dkms-dir)

# $(call into,FOLDER,FILES): entries of the lists below, each of which is SOURCE:DESTINATION.
into = $(foreach file,$2,$(file):$1/$(notdir $(file)))

installed-programs = \
	$(call into,$(BINDIR),$(filter-out %/riod,$(programs))) \
	$(call into,$(SBINDIR),$B/bin/riod)
installed-data = \
	$(call into,$(LIBDIR),$B/lib/$(librio-soname) $B/lib/librio.a) \
	$(call into,$(LIBDIR)/pkgconfig,$B/system/librio.pc) \
	$(call into,$(INCLUDEDIR),tools/lib/librio.h) \
	$(call into,$(INCLUDEDIR)/rio,$(wildcard uapi/rio/*.h)) \
	$(call into,$(DATADIR)/rio/eds,$(eds-files)) \
	$(call into,$(doc-dir),$(wildcard Documentation/*.rst)) \
	$(call into,$(doc-dir)/examples,$(wildcard Documentation/examples/*.*)) \
	$(foreach page,$(man-pages), \
		$(call into,$(DATADIR)/man/man$(subst .,,$(suffix $(page))),$(page))) \
	tools/system/completion.bash:$(DATADIR)/bash-completion/completions/rioctl \
	$(call into,$(LIBDIR)/wireshark/plugins,$(wildcard tools/wireshark/*.lua)) \
	$(call into,$(UNITDIR),$B/system/riod.service) \
	$(call into,$(UDEVDIR)/rules.d,$B/system/60-rio.rules) \
	tools/system/sysusers.conf:$(PREFIX)/lib/sysusers.d/rio.conf \
	$(call into,$(dkms-dir),$B/system/dkms.conf) \
	$(foreach file,$(module-sources),$(file):$(dkms-dir)/$(file))
source-of = $(foreach entry,$1,$(firstword $(subst :, ,$(entry))))
place-of = $(foreach entry,$1,'$(DESTDIR)$(lastword $(subst :, ,$(entry)))')

# $(call copy,MODE,ENTRIES)
copy = for entry in $2; do install -Dm$1 "$${entry%%:*}" '$(DESTDIR)'"$${entry\#*:}" || exit; done
# Users, daemons and DKMS are told only where they would look, and never for a staged copy.
activate = $(if $(DESTDIR)$(filter-out /usr /usr/local,$(PREFIX:%/=%)),:,tools/system/activate) \
	$1 $(RIO_VERSION) $(dkms-dir)

template-variables := RIO_VERSION PREFIX BINDIR SBINDIR LIBDIR INCLUDEDIR

# Made each time, since any of the folders may have changed.
$B/system/%: tools/system/%.in always
	@mkdir -p $(@D) && rm -f $@
	$(Q)sed $(foreach name,$(template-variables),-e 's|@$(name)@|$($(name))|g') $< >$@

ifneq ($(filter install uninstall,$(MAKECMDGOALS)),)
$(foreach name,PREFIX BINDIR SBINDIR LIBDIR INCLUDEDIR DATADIR UNITDIR UDEVDIR, \
	$(if $(and $(filter /%,$($(name))/),$(filter 1,$(words $($(name))/)), \
		$(if $(findstring :,$($(name))),,ok)),, \
		$(error $(name) must be an absolute path with no space or colon, not "$($(name))")))
endif

.PHONY: install uninstall deb test-install
install: $(call source-of,$(installed-programs) $(installed-data))
	@# Kbuild takes every source that it finds, so none of an earlier version may stay.
	$(Q)rm -rf '$(DESTDIR)$(dkms-dir)'
	$(Q)$(call copy,755,$(installed-programs))
	$(Q)$(call copy,644,$(installed-data))
	$(Q)ln -sf $(librio-soname) '$(DESTDIR)$(LIBDIR)/librio.so'
	$(Q)$(call activate,on)

uninstall:
	$(Q)$(call activate,off)
	$(Q)rm -f $(call place-of,$(installed-programs) $(installed-data) $(LIBDIR)/librio.so)
	$(Q)for dir in $(call place-of,$(own-dirs)); do \
		[ ! -d "$$dir" ] || find "$$dir" -type d -empty -delete; done
	$(Q)$(call activate,gone)

# dpkg-buildpackage cleans the tree and writes beside it, so it gets a copy.
deb:
	@selftests/install-packages build deb
	$(Q)rm -rf $B/deb && mkdir -p $B/deb/rio
	$(Q)cp -a $(filter-out $B,$(wildcard *)) $B/deb/rio
	$(Q)cd $B/deb/rio && env -u MAKEFLAGS -u MAKELEVEL DEB_BUILD_OPTIONS=noautodbgsym \
		dpkg-buildpackage --build=binary --no-sign >../log 2>&1 || { cat ../log; exit 1; }
	$(Q)rm -rf $B/deb/rio
	@ls $B/deb/*.deb

test-install: deb
	@selftests/install-packages guest install
	+@selftests/install/run packages clone
