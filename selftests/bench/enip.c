// SPDX-License-Identifier: GPL-2.0
/* EtherNet/IP, on the host's own clock and in a network namespace that has only its loopback. */
#include <math.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sched.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "bench/bench.h"
#include "proto/cip.h"

#define FIRST_ADDRESS 0x7f000101
#define IMAGE 8

#define ROUNDS 100
#define TRIPS 100 /* in a round */
#define REPLY_SIZE 46
#define REPLY_STATUS_AT 42

#define CONNECTIONS 64
#define INTERVAL_US 1000
#define INTERVALS 2000

static pid_t serve(unsigned int racks)
{
	FILE *file = plant_file("enip.ini");

	expect(access("/sys/module/rio", F_OK), "riod would join this machine's own rio module");
	fprintf(file, "[link plant]\nbus = enip\nrole = adapter\nallow = 127.0.0.0/8\n");
	fprintf(file, "packet-rate = 200000\n");
	for (unsigned int i = 1; i <= racks; i++) {
		fprintf(file, "[rack r%u]\nlink = plant\naddress = 127.0.1.%u\n", i, i);
		fprintf(file, "inputs = %d\noutputs = %d\nbackend = loopback\n", IMAGE, IMAGE);
	}
	return plant_serve(file, "enip.ini");
}

/* Returns whether @pid has a high priority. With one processor, @which makes no difference. */
static bool place(pid_t pid, int which)
{
	static cpu_set_t allowed;
	cpu_set_t set;
	int cpu = -1;

	if (!CPU_COUNT(&allowed))
		sched_getaffinity(0, sizeof(allowed), &allowed);
	for (int left = which % CPU_COUNT(&allowed); left >= 0; left -= CPU_ISSET(cpu, &allowed))
		cpu++;
	CPU_ZERO(&set);
	CPU_SET(cpu, &set);
	must(sched_setaffinity(pid, sizeof(set), &set), "choosing a processor");
	return become_realtime(pid);
}

/* The least that a server can do: it blocks in one call, and answers with another. */
static pid_t start_echo(int *client)
{
	struct sockaddr_in at = { AF_INET, 0, { htonl(FIRST_ADDRESS) } };
	int fd = must(socket(AF_INET, SOCK_STREAM, 0), "a socket"), on = 1;
	socklen_t length = sizeof(at);
	uint8_t frame[256] = {};
	pid_t child;

	must(bind(fd, (struct sockaddr *)&at, length) ?: listen(fd, 1), "listening");
	getsockname(fd, (struct sockaddr *)&at, &length);
	child = fork_child();
	if (child) {
		*client = client_connect(FIRST_ADDRESS, ntohs(at.sin_port));
		close(fd);
		return child;
	}
	fd = must(accept(fd, NULL, NULL), "accepting");
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
	while (recv(fd, frame, sizeof(frame), 0) > 0)
		send(fd, frame, REPLY_SIZE, 0);
	_exit(1);
}

static void time_trips(int fd, const uint8_t *request, size_t size, uint8_t *reply,
		       struct samples *trips)
{
	for (int i = 0; i < TRIPS; i++) {
		uint64_t began = number_now_ns();

		must(send(fd, request, size, 0), "a request");
		expect(recv(fd, reply, REPLY_SIZE + 1, 0) == REPLY_SIZE,
		       "a reply has another size");
		samples_add(trips, number_now_ns() - began);
	}
}

/* The two take turns, so that whatever else the host does falls on both. */
static double compare(const struct client *client, int echo, const char *label)
{
	static const uint8_t get_vendor[] = { 0x0e, 3, 0x20, 1, 0x24, 1, 0x30, 1 };
	uint8_t request[64], reply[REPLY_SIZE + 1];
	size_t size = client_wrap(client, get_vendor, sizeof(get_vendor), request);
	struct samples ours = {}, bare = {};

	for (int round = 0; round < ROUNDS; round++) {
		time_trips(echo, request, size, reply, &bare);
		time_trips(client->tcp, request, size, reply, &ours);
		expect(!reply[REPLY_STATUS_AT], "Get_Attribute_Single was refused");
	}
	note(label, "riod %.1f us, echo %.1f us", samples_rank(&ours, 50) / NS_PER_US,
	     samples_rank(&bare, 50) / NS_PER_US);
	return samples_rank(&ours, 50) / samples_rank(&bare, 50);
}

void bench_request(void)
{
	pid_t riod = serve(1), echo;
	struct client client;
	int fd;

	echo = start_echo(&fd);
	client_open(&client, FIRST_ADDRESS);
	if (!(place(0, 0) & place(riod, 1) & place(echo, 1)))
		note("EtherNet/IP", "a real-time priority is not permitted, so load will show");
	figure("enip_request_over_tcp_echo", compare(&client, fd, "EtherNet/IP round trip"));
	place(0, 1);
	compare(&client, fd, "  on the client's processor");
	stop(echo);
	stop(riod);
}

/* By the kernel's timestamps, so that it does not matter when we get round to reading. */
static void take_inputs(int fd, uint64_t *last_ns, struct samples *intervals)
{
	uint8_t packet[CLIENT_PACKET_MAX], control[CMSG_SPACE(sizeof(struct timespec))];
	struct iovec data = { packet, sizeof(packet) };
	struct msghdr header = { NULL, 0, &data, 1, control, sizeof(control) };
	struct timespec stamp;

	while (recvmsg(fd, &header, MSG_DONTWAIT) > 0) {
		uint32_t i = cip_load(packet + CLIENT_ID_AT, 4) - 1;
		uint64_t now;

		expect(i < CONNECTIONS, "a packet has an unknown ID");
		memcpy(&stamp, CMSG_DATA(CMSG_FIRSTHDR(&header)), sizeof(stamp));
		now = stamp.tv_sec * NS_PER_S + stamp.tv_nsec;
		if (last_ns[i])
			samples_add(&intervals[i], now - last_ns[i]);
		last_ns[i] = now;
	}
}

static void exchange(struct client *clients, int fd, struct samples *intervals)
{
	uint64_t last_ns[CONNECTIONS] = {}, due_ns = number_now_ns();

	for (uint64_t outputs = 0; outputs < INTERVALS; outputs++) {
		for (int i = 0; i < CONNECTIONS; i++)
			client_send(&clients[i], fd, &outputs, IMAGE);
		take_inputs(fd, last_ns, intervals);
		due_ns += INTERVAL_US * NS_PER_US;
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME,
				&(struct timespec){ due_ns / NS_PER_S, due_ns % NS_PER_S }, NULL);
	}
}

void bench_interval(void)
{
	struct samples intervals[CONNECTIONS] = {}, all = {};
	int fd = client_io_socket(), on = 1, room = 4 << 20;
	struct client clients[CONNECTIONS];
	pid_t riod = serve(CONNECTIONS);
	double worst = 0;

	setsockopt(fd, SOL_SOCKET, SO_TIMESTAMPNS, &on, sizeof(on));
	setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &room, sizeof(room));
	place(0, 0);
	place(riod, 1);
	for (int i = 0; i < CONNECTIONS; i++) {
		client_open(&clients[i], FIRST_ADDRESS + i);
		client_own(&clients[i], 150, 100, IMAGE, INTERVAL_US);
	}
	while (recv(fd, NULL, 0, MSG_DONTWAIT) >= 0)
		;
	exchange(clients, fd, intervals);
	stop(riod);

	for (int i = 0; i < CONNECTIONS; i++) {
		worst = fmax(worst, fabs(samples_rank(&intervals[i], 50) / 1e3 / INTERVAL_US - 1));
		for (size_t j = 0; j < intervals[i].count; j++)
			samples_add(&all, intervals[i].values[j] / NS_PER_US);
	}
	figure("enip_interval_error", worst);
	note("EtherNet/IP intervals", "%zu of them: 1%% under %.0f us, mean %.0f, 99%% under %.0f",
	     all.count, samples_rank(&all, 1), samples_mean(&all), samples_rank(&all, 99));
	close(fd);
}
