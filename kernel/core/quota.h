/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How much there may be of each thing; Documentation/limits.rst has the figures. Read-only
 * descriptors have allowances of their own, so that no reader can keep a writer out.
 */
#ifndef _RIO_CORE_QUOTA_H
#define _RIO_CORE_QUOTA_H

#include "core/internal.h"

/* Under rio_config_lock. */
int rio_quota_check_object(const struct rio_spec *spec);
void rio_quota_count_object(const struct rio_object *obj, int change);

/* Under the link's lock. */
int rio_quota_get_descriptor(struct rio_file *file);
/* Also gives back the messages that it submitted and never collected. */
void rio_quota_put_descriptor(struct rio_file *file);
int rio_quota_get_message(struct rio_file *file);
void rio_quota_put_message(struct rio_file *file);

#endif
