// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <termios.h>

#include "peer.h"

int peer_open(void)
{
	int peer = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
	struct termios termios;

	unlink(PEER_PORT);
	if (peer < 0 || unlockpt(peer) || tcgetattr(peer, &termios))
		return -1;
	cfmakeraw(&termios);
	return tcsetattr(peer, TCSANOW, &termios) || symlink(ptsname(peer), PEER_PORT) ? -1 : peer;
}

int peer_rioctl(const char *arguments)
{
	char command[256];
	int status;

	snprintf(command, sizeof(command), "exec rioctl %s >/dev/null", arguments);
	status = system(command);
	return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

int peer_apply(const char *config)
{
	FILE *file = fopen("/run/peer.ini", "w");

	if (!file || fputs(config, file) < 0 || fclose(file))
		return -1;
	return peer_rioctl("apply /run/peer.ini");
}

void peer_close(int peer)
{
	close(peer);
	if (!access(RIO_DEVICE_DIR "/cable", F_OK))
		peer_rioctl("link del cable");
}

/* RFC 1662, a bit at a time. */
static uint16_t fcs(const uint8_t *bytes, size_t size)
{
	uint16_t crc = 0xffff;

	for (size_t bit = 0; bit < 8 * size; bit++)
		crc = crc >> 1 ^ ((crc ^ bytes[bit / 8] >> bit % 8) & 1 ? 0x8408 : 0);
	return crc;
}

void peer_send(int peer, uint8_t address, uint8_t code, uint16_t number, struct bytes body)
{
	uint8_t plain[150] = { address, code, number, number >> 8 }, wire[302] = { 0x7e };
	size_t length = 1, size = body.size;
	uint16_t check;

	memcpy(plain + 4, body.data, size);
	check = htole16(~fcs(plain, size + 4));
	memcpy(plain + size + 4, &check, 2);
	for (size_t i = 0; i < size + 6; i++) {
		bool special = plain[i] == 0x7e || plain[i] == 0x7d;

		if (special)
			wire[length++] = 0x7d;
		wire[length++] = plain[i] ^ (special ? 0x20 : 0);
	}
	wire[length++] = 0x7e;
	if (write(peer, wire, length) != (ssize_t)length)
		abort();
}

static int next_byte(int peer, int ms)
{
	struct pollfd ready = { peer, POLLIN };
	uint8_t byte;

	return poll(&ready, 1, ms) == 1 && read(peer, &byte, 1) == 1 ? byte : -1;
}

bool peer_receive(int peer, struct packet_on_wire *packet, int ms)
{
	uint8_t plain[sizeof(packet->body) + 6];
	size_t size = 0;
	int byte;

	while ((byte = next_byte(peer, ms)) != 0x7e || !size) {
		if (byte < 0 || size == sizeof(plain))
			return false;
		if (byte != 0x7e)
			plain[size++] = byte == 0x7d ? next_byte(peer, ms) ^ 0x20 : byte;
	}
	if (size < 6 || fcs(plain, size) != 0xf0b8)
		return false;
	*packet = (struct packet_on_wire){ plain[0], plain[1], plain[2] | plain[3] << 8, size - 6 };
	memcpy(packet->body, plain + 4, packet->size);
	return true;
}

bool peer_has_body(const struct packet_on_wire *packet, struct bytes body)
{
	return packet->size == body.size && !memcmp(packet->body, body.data, body.size);
}

bool peer_hears(int peer, struct bytes bytes)
{
	for (size_t i = 0; i < bytes.size; i++)
		if (next_byte(peer, 5000) != ((const uint8_t *)bytes.data)[i])
			return false;
	return true;
}

struct rio_status status_of(int fd)
{
	struct rio_status status;

	return rio_get_status(fd, &status) ? (struct rio_status){ .state = RIO_STATE_REMOVED } :
					     status;
}

bool await_state(int fd, enum rio_state state)
{
	for (int ms = 0; ms < 10000 && status_of(fd).state != state; ms++)
		usleep(1000);
	return status_of(fd).state == state;
}

int word_of(int fd, uint32_t id, unsigned int word)
{
	uint16_t value;
	int ret = rio_image_read(fd, id, 2 * word, &value, sizeof(value), NULL);

	return ret < 0 ? ret : le16toh(value);
}

int set_word(int fd, uint32_t id, unsigned int word, uint16_t value)
{
	value = htole16(value);
	return rio_image_write(fd, id, 2 * word, &value, NULL, sizeof(value), 0);
}
