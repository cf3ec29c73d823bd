# SPDX-License-Identifier: GPL-2.0

man-pages := $(patsubst Documentation/%.scd,$B/%,$(wildcard Documentation/man/*.scd))

.PHONY: man html
ifneq ($(shell command -v scdoc),)
man: $(man-pages)
	@:
else
man:
	@echo 'The manual pages were not built: scdoc is not installed.' >&2
endif

$B/man/%: Documentation/man/%.scd
	$(call step,SCDOC)
	$(Q)scdoc <$< >$@

html:
	$(Q)sphinx-build -q -W --keep-going -d $B/doctrees Documentation $B/html
