// SPDX-License-Identifier: GPL-2.0
/* The recent traffic of a link, for the data analyzer. */
#include <linux/uaccess.h>

#include "df1/link.h"

static_assert(sizeof(struct rio_df1_trace) == 64);

static struct rio_df1_trace *rio_df1_trace_at(struct rio_df1 *df1, u64 sequence)
{
	return &df1->trace[(u32)sequence % RIO_DF1_TRACE_KEPT];
}

void rio_df1_trace_add(struct rio_df1 *df1, const u8 *data, size_t size, u16 flags,
		       enum rio_df1_symbol symbol, ktime_t now)
{
	struct rio_df1_trace *record;

	while (size) {
		record = rio_df1_trace_at(df1, ++df1->traced);
		memset(record, 0, sizeof(*record));
		record->sequence = df1->traced;
		record->timestamp_ns = ktime_to_ns(now);
		record->flags = flags;
		record->size = min(size, sizeof(record->data));
		memcpy(record->data, data, record->size);
		data += record->size;
		size -= record->size;
		if (!size)
			record->symbol = symbol;
	}
}

int rio_df1_trace_get(struct rio_df1 *df1, struct rio_df1_trace __user *arg)
{
	struct rio_df1_trace record;
	int err = -EAGAIN;
	u64 oldest = 1;

	if (copy_from_user(&record, arg, sizeof(record)))
		return -EFAULT;
	if (record.padding)
		return -EINVAL;

	spin_lock_bh(&df1->link->lock);
	if (df1->traced > RIO_DF1_TRACE_KEPT)
		oldest += df1->traced - RIO_DF1_TRACE_KEPT;
	record.sequence = max(record.sequence, oldest);
	if (record.sequence <= df1->traced) {
		record = *rio_df1_trace_at(df1, record.sequence);
		err = 0;
	}
	spin_unlock_bh(&df1->link->lock);

	if (!err && copy_to_user(arg, &record, sizeof(record)))
		return -EFAULT;
	return err;
}
