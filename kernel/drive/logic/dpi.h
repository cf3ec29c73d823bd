/* SPDX-License-Identifier: GPL-2.0 */
/* The 20-COMM-R's explicit messages, as the words of a block transfer. */
#ifndef _RIO_DRIVE_LOGIC_DPI_H
#define _RIO_DRIVE_LOGIC_DPI_H

#include <linux/bits.h>
#include <linux/types.h>

#include <rio/message.h>

/* The block transfer status word, input word 0. */
#define RIO_DPI_DATA_VALID BIT(8)
#define RIO_DPI_WRITE_AVAILABLE BIT(9)
#define RIO_DPI_READ_AVAILABLE BIT(10)

#define RIO_DPI_IO_WORDS 18 /* a transfer up to this long is I/O, not a message */
#define RIO_DPI_LAST_PORT 6

#define RIO_DPI_PARAMETER_CLASS 0x93
#define RIO_DPI_VALUE 9
#define RIO_DPI_RAM_VALUE 10

/* 0 if the CIP request fits a block transfer. */
int rio_dpi_check(const struct rio_message *cip);
/* Fill in the data of the block write that carries a checked request. */
void rio_dpi_encode(const struct rio_message *cip, struct rio_message *block);
/* The length of block read that holds any reply to it. */
u16 rio_dpi_reply_words(const struct rio_message *cip);
/* Turn the request into its reply. Returns 0, -EREMOTEIO or -EBADMSG. */
int rio_dpi_decode(const struct rio_message *block, struct rio_message *cip);

#endif
