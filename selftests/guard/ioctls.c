// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include <rio/devicenet.h>
#include <rio/df1.h>
#include <rio/remoteio.h>
#include <rio/rio.h>
#include <rio/timing.h>
#include <rio/tty.h>

#include "ioctls.h"
#include "util/macros.h"

/* clang-format off */
#define CMD(number) .name = #number, .cmd = (number)
#define SPAN(type, ...) { offsetof(struct type, __VA_ARGS__), \
			  sizeof(((struct type *)0)->__VA_ARGS__) }
#define PADDED(type) .reserved = { SPAN(type, padding) }
#define FLAGS(type, mask) .flags = SPAN(type, flags), .known = (mask)
#define SAMPLE(type, ...) .sample = &(const struct type){ __VA_ARGS__ }, PADDED(type)
#define NUMBER(value, mask) .sample = &(const uint32_t){ value }, .flags = { 0, 4 }, .known = (mask)

#define UNUSED_ADDRESS(type) { offsetof(struct rio_message, address) + sizeof(struct type), \
			       64 - sizeof(struct type) }
#define MESSAGE(address_type, ...) \
	.sample = &(const struct rio_message){ __VA_ARGS__ }, FLAGS(rio_message, 0), \
	.reserved = { SPAN(rio_message, padding), UNUSED_ADDRESS(address_type) }
#define CIP(...) MESSAGE(rio_cip_address, .type = RIO_MESSAGE_CIP, __VA_ARGS__)
#define GET_VENDOR CIP(.address.cip = { 1, 1, 1, 0x0e, .flags = RIO_CIP_F_ATTRIBUTE })
#define SET_VENDOR CIP(.address.cip = { 1, 1, 1, 0x10, .flags = RIO_CIP_F_ATTRIBUTE }, .size = 2)
#define BLOCK(kind, ...) MESSAGE(rio_block_address, .type = (kind), __VA_ARGS__)
#define PCCC(command, ...) MESSAGE(rio_pccc_address, .type = RIO_MESSAGE_PCCC, \
	.address.pccc = { 1, 0, command }, .size = sizeof((char[]){ __VA_ARGS__ }), \
	.data = { __VA_ARGS__ })

const struct ioctl_row ioctl_rows[] = {
	{ CMD(RIO_GET_INFO), "filler", PADDED(rio_info), .text = SPAN(rio_info, name) },
	{ CMD(RIO_GET_STATUS), "panel", PADDED(rio_status), .text = SPAN(rio_status, detail) },
	{ CMD(RIO_GET_EVENT), "filler", SAMPLE(rio_event_info, .sequence = 1),
	  .text = SPAN(rio_event_info, detail) },
	{ CMD(RIO_SET_WATCH), "filler", NUMBER(RIO_WATCH_EVENT, 0x1f) },
	{ CMD(RIO_GET_PENDING), "filler" },
	{ CMD(RIO_SET_MODE), "line", NEEDS_WRITE, NUMBER(RIO_MODE_RUN, RIO_MODE_RUN) },
	{ CMD(RIO_SET_MODE), "idle", NEEDS_WRITE, NUMBER(RIO_MODE_PROGRAM, 3) },
	{ CMD(RIO_SET_INHIBIT), "filler", NEEDS_WRITE, NUMBER(0, 1) },
	{ CMD(RIO_CLAIM), "filler", NEEDS_WRITE, SAMPLE(rio_claim_request, "test"),
	  FLAGS(rio_claim_request, 0), .fd = SPAN(rio_claim_request, fd) },
	{ CMD(RIO_CLAIM), "host", NEEDS_WRITE,
	  SAMPLE(rio_claim_request, .flags = RIO_CLAIM_F_SHARED),
	  FLAGS(rio_claim_request, RIO_CLAIM_F_SHARED), .fd = SPAN(rio_claim_request, fd) },
	{ CMD(RIO_KICK), "panel", NEEDS_CLAIM, .outsider = EOPNOTSUPP },
	{ CMD(RIO_RESTART), "panel", NEEDS_WRITE | NEEDS_CLAIM, .outsider = EOPNOTSUPP,
	  PADDED(rio_restart), FLAGS(rio_restart, RIO_RESTART_F_SIZES | RIO_RESTART_F_ADDRESS) },
	{ CMD(RIO_SERVE), "unserved", NEEDS_WRITE | NEEDS_ADMIN, SAMPLE(rio_claim_request, "test"),
	  FLAGS(rio_claim_request, 0), .fd = SPAN(rio_claim_request, fd) },
	{ CMD(RIO_SET_STATUS), "unserved", NEEDS_WRITE | NEEDS_SERVER, .outsider = EOPNOTSUPP,
	  .sample = &(const struct rio_status){ .state = RIO_STATE_ONLINE }, FLAGS(rio_status, 0),
	  .reserved = { SPAN(rio_status, padding), SPAN(rio_status, claim_label) } },
	{ CMD(RIO_SET_TIMING), "idle", NEEDS_WRITE | NEEDS_SERVER, .outsider = EOPNOTSUPP,
	  PADDED(rio_timing) },
	{ CMD(RIO_CAPTURE), "dnet", PADDED(rio_capture_request), FLAGS(rio_capture_request, 0),
	  .fd = SPAN(rio_capture_request, fd) },

	{ CMD(RIO_READ_IMAGE), "valves", SAMPLE(rio_image_io, .size = 64), FLAGS(rio_image_io, 0) },
	{ CMD(RIO_WRITE_IMAGE), "filler", NEEDS_WRITE,
	  SAMPLE(rio_image_io, RIO_IMAGE_OUTPUTS, .size = 2),
	  FLAGS(rio_image_io, RIO_IMAGE_F_MASK | RIO_IMAGE_F_LEVEL) },
	{ CMD(RIO_WRITE_IMAGE), "line", NEEDS_WRITE,
	  SAMPLE(rio_image_io, RIO_IMAGE_CONTROL, .offset = 200, .size = 6) },
	{ CMD(RIO_WRITE_IMAGE), "dnet", NEEDS_WRITE,
	  SAMPLE(rio_image_io, RIO_IMAGE_CONTROL, .offset = 448, .size = 64) },
	{ CMD(RIO_NEXT_IMAGE), "panel", NEEDS_CLAIM, .outsider = EOPNOTSUPP,
	  SAMPLE(rio_image_io, .size = 64), FLAGS(rio_image_io, 0) },

	{ CMD(RIO_CALL), "valves", GET_VENDOR },
	{ CMD(RIO_CALL), "pump", GET_VENDOR },
	{ CMD(RIO_CALL), "valves", NEEDS_WRITE, SET_VENDOR, .result = EREMOTEIO },
	{ CMD(RIO_CALL), "filler", BLOCK(RIO_MESSAGE_BLOCK_READ, .address.block = { 3, 0, 64 }) },
	{ CMD(RIO_CALL), "filler", NEEDS_WRITE,
	  BLOCK(RIO_MESSAGE_BLOCK_WRITE, .address.block = { 3, 0 }, .size = 4) },
	{ CMD(RIO_CALL), "host", PCCC(0x06, 0x03) },
	{ CMD(RIO_CALL), "host", NEEDS_WRITE, PCCC(0x08, 0, 0, 1, 0) },
	{ CMD(RIO_CALL), "store", NEEDS_WRITE,
	  MESSAGE(rio_database_address, .type = RIO_MESSAGE_BACKPLANE, .size = 2) },
	{ CMD(RIO_CALL), "store",
	  MESSAGE(rio_database_address, .type = RIO_MESSAGE_DATABASE_QUERY, .size = 16,
		  .data = { 1 }) },
	{ CMD(RIO_SUBMIT), "valves", GET_VENDOR },
	{ CMD(RIO_SUBMIT), "valves", NEEDS_WRITE, SET_VENDOR },
	{ CMD(RIO_COLLECT), "valves", .result = EAGAIN },
	{ CMD(RIO_TAKE_REQUEST), "panel", NEEDS_CLAIM, .result = EAGAIN, .outsider = EOPNOTSUPP },
	{ CMD(RIO_REPLY), "panel", NEEDS_WRITE | NEEDS_CLAIM, .result = ENOENT, .outsider = ENOENT,
	  SAMPLE(rio_message, .tag = 1), FLAGS(rio_message, RIO_MESSAGE_F_DPI_STATUS) },

	{ CMD(RIO_DRIVE_COMMAND), "conveyor", NEEDS_WRITE,
	  SAMPLE(rio_drive_command, RIO_DRIVE_STOP), FLAGS(rio_drive_command, 0) },
	{ CMD(RIO_DRIVE_COMMAND), "axis", NEEDS_WRITE,
	  SAMPLE(rio_drive_command, RIO_DRIVE_SPEED, .value = 1000, .unit = RIO_UNIT_RPM),
	  FLAGS(rio_drive_command, 0) },
	{ CMD(RIO_DRIVE_COMMAND), "pump", NEEDS_WRITE, SAMPLE(rio_drive_command, RIO_DRIVE_START),
	  FLAGS(rio_drive_command, 0) },
	{ CMD(RIO_DRIVE_GET_STATUS), "axis", PADDED(rio_drive_status) },
	{ CMD(RIO_DRIVE_GET_PARAM), "conveyor", SAMPLE(rio_drive_param, 140),
	  FLAGS(rio_drive_param, RIO_PARAM_F_VOLATILE) },
	{ CMD(RIO_DRIVE_SET_PARAM), "conveyor", NEEDS_WRITE,
	  SAMPLE(rio_drive_param, 140, .value = 100),
	  FLAGS(rio_drive_param, RIO_PARAM_F_VOLATILE) },

	{ CMD(RIO_DNET_GET_HEARD), "dnet", PADDED(rio_dnet_heard) },
	{ CMD(RIO_DNET_GET_IDENTITY), "sim-axis", PADDED(rio_dnet_identity),
	  .text = SPAN(rio_dnet_identity, name) },

	{ CMD(RIO_REMOTEIO_GET_INDICATORS), "line", PADDED(rio_remoteio_indicators) },
	{ CMD(RIO_REMOTEIO_DISCOVER), "tap", PADDED(rio_remoteio_discovery),
	  FLAGS(rio_remoteio_discovery, 0) },
	{ CMD(RIO_REMOTEIO_DISCOVER), "spare", NEEDS_WRITE, PADDED(rio_remoteio_discovery),
	  .result = EINTR },
	{ CMD(RIO_REMOTEIO_DISCOVER), "spare", NEEDS_WRITE | NEEDS_ADMIN,
	  SAMPLE(rio_remoteio_discovery, 230400), .result = EINTR },
	{ CMD(RIO_REMOTEIO_SET_SWITCHES), "panel", NEEDS_WRITE,
	  SAMPLE(rio_remoteio_switches, 115200),
	  FLAGS(rio_remoteio_switches, RIO_REMOTEIO_F_LAST) },

	{ CMD(RIO_TTY_SET_KEYING), NULL, NEEDS_ADMIN, PADDED(rio_tty_keying),
	  FLAGS(rio_tty_keying, RIO_TTY_F_RTS | RIO_TTY_F_RTS_LOW | RIO_TTY_F_CTS) },

	{ CMD(RIO_DF1_PROBE), "host", SAMPLE(rio_df1_probe, 0, RIO_DF1_CRC, 1, 500),
	  FLAGS(rio_df1_probe, RIO_DF1_PROBE_F_POLL) },
	{ CMD(RIO_DF1_PROBE), "host", NEEDS_ADMIN,
	  SAMPLE(rio_df1_probe, 9600, RIO_DF1_CRC, 1, 500) },
	{},
};

/* clang-format on */

const size_t ioctl_row_count = ARRAY_SIZE(ioctl_rows) - 1;

void ioctl_row_fill(const struct ioctl_row *row, void *argument)
{
	memset(argument, 0, ARGUMENT_MAX);
	if (row->sample)
		memcpy(argument, row->sample, _IOC_SIZE(row->cmd));
}

int ioctl_row_new_fd(const struct ioctl_row *row, const void *argument)
{
	int fd = -1;

	memcpy(&fd, (const char *)argument + row->fd.offset, row->fd.size);
	return fd;
}
