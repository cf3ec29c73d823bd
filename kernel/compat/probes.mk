# SPDX-License-Identifier: GPL-2.0
#
# What compat.h cannot find out for itself. Distributions backport, so look at the headers rather
# than at the version.

# $(call rio-probe,MACRO,HEADER[,TEXT]): defines MACRO if HEADER exists and holds TEXT.
rio-probe = $(shell grep -qsF -e '$3' $(srctree)/include/$2 && echo -D$1)

ccflags-y += $(call rio-probe,RIO_HAVE_LINUX_UNALIGNED_H,linux/unaligned.h)
