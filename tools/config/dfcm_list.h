/* SPDX-License-Identifier: GPL-2.0 */
/* Between the two formats of a command list. */
#ifndef CONFIG_DFCM_LIST_H
#define CONFIG_DFCM_LIST_H

#include "config/dfcm.h"

/* dfcm_list.c: add the row on @line. @unit_ms is the format's own unit of intervals. */
int dfcm_list_add(struct dfcm_list *list, char *const *cells, uint32_t unit_ms, unsigned int line,
		  struct error *err);

/* dfcm_csv.c */
int dfcm_csv_parse(struct dfcm_list *list, char *text, struct error *err);

#endif
