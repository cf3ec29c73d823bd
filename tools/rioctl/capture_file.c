// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "rioctl/capture.h"
#include "util/memory.h"

/* libpcap's own limit. */
#define PACKET_MAX 262144

struct capture_packet {
	struct pcap_pkthdr header;
	uint8_t data[];
};

/* Whatever else rioctl prints goes to standard error from here on. */
static int take_stdout(void)
{
	int fd = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);

	return fd < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0 ? -1 : fd;
}

/* Writing to a named pipe or a device loses nothing. */
static int create(const char *path, bool force)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC | O_CREAT | (force ? O_TRUNC : O_EXCL), 0666);
	struct stat status;

	if (fd >= 0 || errno != EEXIST)
		return fd;
	if (!stat(path, &status) && !S_ISREG(status.st_mode) && !S_ISBLK(status.st_mode))
		return open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
	errno = EEXIST;
	return -1;
}

int capture_file_open(struct capture_file *file, const char *path, bool force, int link_type,
		      size_t ring)
{
	bool piped = !strcmp(path, "-");
	int fd;

	*file = (struct capture_file){ .name = piped ? "standard output" : path, .room = ring };
	if (piped && isatty(STDOUT_FILENO))
		return fail_usage("a capture is not for a terminal; add '| rioctl decode -'");
	fd = piped ? take_stdout() : create(path, force);
	if (fd < 0 && errno == EEXIST)
		return fail_usage("%s exists; --force overwrites it", path);
	if (fd < 0)
		return fail_usage("%s: %s", file->name, strerror(errno));

	file->file = xcheck(fdopen(fd, "w"));
	file->format = xcheck(libpcap.open_dead(link_type, PACKET_MAX));
	file->dumper = libpcap.dump_fopen(file->format, file->file);
	if (!file->dumper)
		return fail_refused(EIO, "%s: %s", file->name, libpcap.geterr(file->format));
	if (ring)
		file->ring = xcalloc(ring, sizeof(*file->ring));
	return 0;
}

static void put(struct capture_file *file, const struct pcap_pkthdr *header, const uint8_t *data)
{
	if (file->error)
		return;
	libpcap.dump((u_char *)file->dumper, header, data);
	if (ferror(file->file))
		file->error = errno;
	else
		file->written++;
}

void capture_file_add(struct capture_file *file, const struct pcap_pkthdr *header,
		      const uint8_t *data)
{
	struct capture_packet *packet;

	if (!file->room) {
		put(file, header, data);
		return;
	}
	packet = xcheck(realloc(file->ring[file->next], sizeof(*packet) + header->caplen));
	packet->header = *header;
	memcpy(packet->data, data, header->caplen);
	file->ring[file->next] = packet;
	file->next = (file->next + 1) % file->room;
}

bool capture_file_flush(struct capture_file *file)
{
	if (!file->error && fflush(file->file))
		file->error = errno;
	return !file->error;
}

int capture_file_close(struct capture_file *file)
{
	for (size_t i = 0; i < file->room; i++) {
		struct capture_packet *packet = file->ring[(file->next + i) % file->room];

		if (packet)
			put(file, &packet->header, packet->data);
		free(packet);
	}
	free(file->ring);
	/* After a fault, the next thing that happens may be the main switch. */
	if (capture_file_flush(file) && fsync(fileno(file->file)) && errno != EINVAL)
		file->error = errno;
	libpcap.dump_close(file->dumper);
	libpcap.close(file->format);
	if (!file->error || file->error == EPIPE)
		return 0;
	return fail_refused(file->error, "%s: %s", file->name, strerror(file->error));
}
