// SPDX-License-Identifier: GPL-2.0
/* Explicit messages through AF_DEVICENET sockets. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>

#include "proto/cip.h"
#include "proto/devicenet.h"

#define FAMILY_FILE "/sys/module/rio/parameters/devicenet_family"
#define ATTRIBUTE_MAC 1

static int family(void)
{
	FILE *file = fopen(FAMILY_FILE, "re");
	char text[16];
	int number = file && fgets(text, sizeof(text), file) ? atoi(text) : 0;

	if (file)
		fclose(file);
	return number ?: AF_DEVICENET;
}

int devicenet_bind(const struct devicenet_seat *seat, int flags, struct error *err)
{
	struct sockaddr_devicenet address = { family(), seat->mac, .ifindex = seat->ifindex };
	int fd = socket(address.family, SOCK_SEQPACKET | SOCK_CLOEXEC | flags, 0), code;

	if (fd < 0 && errno == EPERM)
		return error_refuse(err, EPERM, "speaking to any DeviceNet node needs CAP_NET_RAW");
	if (fd < 0 && errno == EAFNOSUPPORT)
		return error_refuse(err, errno, "the module rio is not loaded");
	if (fd < 0)
		return error_system(err, errno, "cannot make a DeviceNet socket");
	if (!bind(fd, (struct sockaddr *)&address, sizeof(address)))
		return fd;

	code = errno;
	close(fd);
	if (code == ENETUNREACH)
		return error_refuse(err, code,
				    "nobody acknowledges our frames: check the cable, power and bit rate");
	return error_system(err, code, "cannot join the network as node %u", seat->mac);
}

int devicenet_unreached(unsigned int peer, int code, struct error *err)
{
	if (code == EHOSTUNREACH)
		return error_refuse(err, code, "node %u does not answer", peer);
	if (code == EBUSY)
		return error_refuse(err, code,
				    "node %u belongs to a master that does not speak for it", peer);
	return error_system(err, code, "cannot connect to node %u", peer);
}

int devicenet_connect(const struct devicenet_seat *seat, unsigned int peer, int flags,
		      struct error *err)
{
	struct sockaddr_devicenet address = { .family = family(), .mac = peer };
	int fd = devicenet_bind(seat, flags, err);

	if (fd < 0 || !connect(fd, (struct sockaddr *)&address, sizeof(address)) ||
	    errno == EINPROGRESS)
		return fd;
	devicenet_unreached(peer, errno, err);
	close(fd);
	return -1;
}

int devicenet_call(int fd, struct rio_message *message, struct error *err)
{
	const struct rio_cip_address *address = &message->address.cip;
	struct devicenet_header header = {
		.class_id = address->class_id,
		.instance = address->instance,
		.attribute = address->attribute,
		.service = address->service,
		.flags = address->flags & RIO_CIP_F_ATTRIBUTE ? DEVICENET_F_ATTRIBUTE : 0,
	};
	struct iovec parts[] = { { &header, sizeof(header) }, { message->data, message->size } };
	ssize_t size = writev(fd, parts, ARRAY_SIZE(parts));

	parts[1].iov_len = sizeof(message->data);
	if (size >= 0)
		size = readv(fd, parts, ARRAY_SIZE(parts));
	if (size < (ssize_t)sizeof(header))
		return error_system(err, size < 0 ? errno : ECONNRESET,
				    "the device did not answer");

	message->size = size - sizeof(header);
	if (!header.status)
		return 0;
	error_refuse(err, EREMOTEIO, "the device refused: %s", cip_status_name(header.status));
	err->status = header.status;
	return -1;
}

int devicenet_command(int fd, uint8_t service, uint32_t value, size_t size, struct error *err)
{
	struct rio_message message = {
		.address.cip = { .class_id = CIP_CLASS_DEVICENET,
				 .instance = 1,
				 .service = service },
	};

	cip_put(&message, value, size);
	return devicenet_call(fd, &message, err);
}

static int get(int fd, uint32_t class_id, uint32_t instance, uint16_t attribute,
	       struct rio_message *message, struct error *err)
{
	*message = (struct rio_message){
		.address.cip = { class_id, instance, attribute, CIP_GET_SINGLE,
				 .flags = RIO_CIP_F_ATTRIBUTE },
	};
	return devicenet_call(fd, message, err);
}

int devicenet_get(int fd, uint32_t class_id, uint32_t instance, uint16_t attribute, uint32_t *value,
		  struct error *err)
{
	struct rio_message message;

	if (get(fd, class_id, instance, attribute, &message, err))
		return -1;
	*value = message.size ? cip_load(message.data, message.size < 4 ? message.size : 4) : 0;
	return 0;
}

int devicenet_identify(int fd, struct rio_dnet_identity *identity, struct error *err)
{
	static const uint16_t attributes[] = { 1, 2, 3, 4, 6 };
	uint32_t values[ARRAY_SIZE(attributes)];
	struct rio_message message;
	size_t length;

	for (size_t i = 0; i < ARRAY_SIZE(attributes); i++)
		if (devicenet_get(fd, CIP_CLASS_IDENTITY, 1, attributes[i], &values[i], err))
			return -1;
	*identity = (struct rio_dnet_identity){
		.vendor = values[0],
		.device_type = values[1],
		.product_code = values[2],
		.revision = RIO_DNET_REVISION(values[3] & 0x7f, values[3] >> 8 & 0xff),
		.serial = values[4],
	};
	if (get(fd, CIP_CLASS_IDENTITY, 1, 7, &message, err))
		return err->code == EREMOTEIO ? 0 : -1;
	length = message.size ? message.size - 1 : 0;
	length = message.data[0] < length ? message.data[0] : length;
	memcpy(identity->name, message.data + 1,
	       length < RIO_DNET_NAME_MAX ? length : RIO_DNET_NAME_MAX);
	return 0;
}

int devicenet_set_address(int fd, unsigned int mac, struct error *err)
{
	if (!devicenet_command(fd, CIP_SET_SINGLE, ATTRIBUTE_MAC | mac << 8, 2, err))
		return 0;
	if (err->status == CIP_NOT_SETTABLE)
		error_append(err, "; its switches may set its address");
	return -1;
}
