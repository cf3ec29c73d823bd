/* SPDX-License-Identifier: GPL-2.0 */
/* What riod tells systemd. When systemd did not start it, these do nothing. */
#ifndef RIOD_NOTIFY_H
#define RIOD_NOTIFY_H

/* After each load. @refusal is why a reload was given up, or NULL. */
void notify_ready(const char *path, const char *refusal);
void notify_reloading(void);
void notify_stopping(void);
/* May be called at any rate. */
void notify_alive(void);

#endif
