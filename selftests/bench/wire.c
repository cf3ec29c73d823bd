// SPDX-License-Identifier: GPL-2.0
/* The models, and the check of each against arithmetic. */
#include <errno.h>
#include <math.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include <linux/can.h>

#include "bench/bench.h"

/* What a system call or two may add to a time that a program sees. */
#define SLACK_NS 60000

static int models(void)
{
	static int fd;

	fd = fd ?: must(open("/dev/" MODEL_DEVICE, O_RDONLY | O_CLOEXEC), MODEL_DEVICE);
	return fd;
}

void wire_start(void)
{
	must(ioctl(models(), MODEL_START_LOG), "starting the log");
}

struct wire_log wire_take(void)
{
	static struct model_record records[MODEL_RECORDS_MAX];
	size_t size = must(read(models(), records, sizeof(records)), "reading the log");

	return (struct wire_log){ records, size / sizeof(*records) };
}

struct wire_log wire_watch(int64_t ns)
{
	wire_start();
	sleep_ns(ns);
	return wire_take();
}

void wire_play(unsigned int buses, enum model_play play)
{
	/* Out of step, as real scanners are: buses in step would share their interrupts. */
	for (unsigned int bus = 0; bus < buses; bus++) {
		must(ioctl(models(), MODEL_PLAY, bus + 256 * play), "playing a scanner");
		sleep_ns(2 * NS_PER_MS + lrand48() % (2 * NS_PER_MS));
	}
}

int wire_can_socket(void)
{
	struct sockaddr_can address = { AF_CAN, if_nametoindex("mcan0") };
	int fd = must(socket(AF_CAN, SOCK_RAW, CAN_RAW), "a CAN socket");

	must(bind(fd, (struct sockaddr *)&address, sizeof(address)), "mcan0");
	return fd;
}

void wire_poll(int fd, unsigned int mac)
{
	struct can_frame frame = { .can_id = MODEL_POLL_ID(mac), .len = CAN_MAX_DLEN };
	uint64_t outputs = MODEL_OUTPUTS(mac);

	memcpy(frame.data, &outputs, sizeof(outputs));
	must(send(fd, &frame, sizeof(frame), 0), "a poll");
}

size_t wire_unescape(const struct model_record *record, uint8_t *plain)
{
	size_t size = MIN(record->size, sizeof(record->data)), count = 0;

	for (size_t i = 1; i + 1 < size; i++)
		plain[count++] = record->data[i] == 0x7d ? record->data[++i] ^ 0x20 :
							   record->data[i];
	return count;
}

static char *put_bits(char *text, unsigned int value, unsigned int count)
{
	while (count--)
		*text++ = '0' + (value >> count & 1);
	return text;
}

/* On paper, and not as the model does it: long division, and a search for runs of five. */
static unsigned int count_bits(const struct model_record *record)
{
	static const char divisor[] = "1100010110011001";
	char bits[160] = "0", rest[160], *end = put_bits(bits + 1, record->id, 11);
	size_t length;

	end = put_bits(stpcpy(end, "000"), record->size, 4);
	for (size_t i = 0; i < record->size; i++)
		end = put_bits(end, record->data[i], 8);
	length = end - bits;
	strcpy(stpcpy(rest, bits), "000000000000000");
	for (size_t i = 0; i < length; i++)
		for (size_t j = rest[i] == '1' ? strlen(divisor) : 0; j--;)
			rest[i + j] ^= divisor[j] & 1;
	strcpy(end, rest + length);

	for (char *run = bits; *run; run++) {
		if (strncmp(run, "00000", 5) && strncmp(run, "11111", 5))
			continue;
		memmove(run + 6, run + 5, strlen(run + 5) + 1);
		run[5] = *run ^ 1;
	}
	/* The CRC's delimiter, the acknowledgment, the end of frame and the pause. */
	return strlen(bits) + 1 + 2 + 7 + 3;
}

static void check_lengths(struct wire_log log)
{
	for (const struct model_record *record = log.records; record < wire_end(&log); record++)
		expect(record->end_ns - record->start_ns == count_bits(record) * MODEL_CAN_BIT_NS,
		       "frame %03x does not take %u bits", record->id, count_bits(record));
}

/* Thirty-four zeros take six stuff bits. */
static void check_known_frame(int fd)
{
	struct can_frame frame = {};
	struct wire_log log;

	wire_start();
	must(send(fd, &frame, sizeof(frame), 0), "a frame");
	sleep_ns(NS_PER_MS);
	log = wire_take();
	expect(log.count == 1 && count_bits(log.records) == 47 + 6, "an empty frame is 53 bits");
	check_lengths(log);
}

/* A reply is ready during the next poll, and then beats the one after that. */
static void check_arbitration(int fd)
{
	struct can_frame frame = { .can_id = MODEL_POLL_ID(63) };
	uint64_t began, took, bits = 0;
	struct wire_log log;

	wire_start();
	began = number_now_ns();
	for (unsigned int mac = 1; mac <= MODEL_CAN_QUEUE; mac++)
		wire_poll(fd, mac);
	expect(send(fd, &frame, sizeof(frame), 0) < 0 && errno == ENOBUFS,
	       "the queue takes an eleventh frame");
	for (int i = 0; i < MODEL_CAN_QUEUE; i++)
		must(recv(fd, &frame, sizeof(frame), 0), "a reply");
	took = number_now_ns() - began;
	log = wire_take();

	expect(log.count == 2 * MODEL_CAN_QUEUE, "ten polls made %zu frames", log.count);
	for (unsigned int i = 0; i < log.count; i++) {
		unsigned int mac = i / 4 * 2 + i % 2 + 1;

		expect(log.records[i].id == (i % 4 < 2 ? MODEL_POLL_ID(mac) : MODEL_REPLY_ID(mac)),
		       "frame %u should not have won the bus", i);
		bits += count_bits(&log.records[i]);
	}
	check_lengths(log);
	expect(llabs((int64_t)(took - bits * MODEL_CAN_BIT_NS)) < SLACK_NS, "%d bits took %d ns",
	       (int)bits, (int)took);
	note("CAN model", "20 frames of %d bits in all took %.3f ms; arithmetic says %.3f",
	     (int)bits, took / 1e6, bits * MODEL_CAN_BIT_NS / 1e6);
}

static int open_end(const char *path, speed_t speed, tcflag_t format)
{
	int fd = must(open(path, O_RDWR | O_NOCTTY), path);
	struct termios settings = { .c_cflag = CS8 | CREAD | CLOCAL | format };

	settings.c_cc[VMIN] = 1;
	cfsetspeed(&settings, speed);
	must(tcsetattr(fd, TCSANOW, &settings), path);
	return fd;
}

static void check_serial(speed_t speed, int baud, tcflag_t format, int bits)
{
	int from = open_end("/dev/ttyM0", speed, format);
	int to = open_end("/dev/ttyM1", speed, format);
	uint8_t sent[1001], received[sizeof(sent)] = {};
	double due = 1e9 * sizeof(sent) * bits / baud, took;
	uint64_t began;

	for (size_t i = 0; i < sizeof(sent); i++)
		sent[i] = i * 7;
	began = number_now_ns();
	must(write(from, sent, sizeof(sent)), "ttyM0");
	for (size_t got = 0; got < sizeof(sent);)
		got += must(read(to, received + got, sizeof(sent) - got), "ttyM1");
	took = number_now_ns() - began;
	expect(!memcmp(sent, received, sizeof(sent)), "the serial model changes bytes");
	expect(took > due && took < due + SLACK_NS, "%.0f ns of bytes took %.0f", due, took);
	note("Serial model", "%zu bytes of %d bits at %d took %.3f ms; arithmetic says %.3f",
	     sizeof(sent), bits, baud, took / 1e6, due / 1e6);
	close(from);
	close(to);
}

void bench_models(void)
{
	int fd;

	shell("for bus in $(seq 0 %d); do echo link set mcan$bus up; done | ip -batch -",
	      MODEL_CAN_BUSES - 1);
	fd = wire_can_socket();
	check_known_frame(fd);
	check_arbitration(fd);
	close(fd);
	wire_play(1, MODEL_PLAY_UNHEARD);
	check_lengths(wire_watch(60 * NS_PER_MS));
	wire_play(1, MODEL_PLAY_OFF);

	check_serial(B230400, 230400, 0, 10);
	check_serial(B115200, 115200, PARENB | CSTOPB, 12);
}
