// SPDX-License-Identifier: GPL-2.0
/*
 * A serial port hears nothing while it is closed, whereas a pty saves its input for whoever opens
 * it next. Stale commands must never reach a device, so we keep only the master side open, which
 * then shows a hangup whenever the end is unused, and send nothing to such an end.
 */
#include <err.h>
#include <errno.h>
#include <event2/buffer.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "end.h"

#define MAX_BACKLOG (16 << 20)
#define WRITE_SIZE 4096

/* Also starts the hangup, which a master shows only once its other side has been closed. */
int end_discard_input(struct end *end)
{
	int fd = ioctl(end->master, TIOCGPTPEER, O_RDWR | O_NOCTTY | O_CLOEXEC);

	evbuffer_drain(end->backlog, evbuffer_get_length(end->backlog));
	if (fd < 0)
		return -1;
	tcflush(fd, TCIFLUSH);
	return close(fd);
}

static int end_make_raw(struct end *end)
{
	struct termios settings;

	if (tcgetattr(end->master, &settings))
		return -1;
	cfmakeraw(&settings);
	return tcsetattr(end->master, TCSANOW, &settings);
}

int end_create(struct end *end, const char *path)
{
	end->path = path;
	end->backlog = evbuffer_new();
	end->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (!end->backlog || end->master < 0 || unlockpt(end->master) ||
	    ptsname_r(end->master, end->pty, sizeof(end->pty)) || end_make_raw(end) ||
	    end_discard_input(end)) {
		warn("%s: cannot make a pty", path);
		return -1;
	}
	return 0;
}

static void read_link(const char *path, char target[PATH_MAX])
{
	ssize_t len = readlink(path, target, PATH_MAX - 1);

	target[len < 0 ? 0 : len] = '\0';
}

static int make_parents(const char *path)
{
	char *parent = dirname(strdupa(path));

	if (!access(parent, F_OK))
		return 0;
	if (errno != ENOENT || !strcmp(parent, path) || make_parents(parent))
		return -1;
	return mkdir(parent, 0777) && errno != EEXIST ? -1 : 0;
}

/*
 * A link is stale if what it names has gone. The numbers of ptys are reused, though, so one that is
 * younger than the link is not the pty for which the link was made.
 */
static bool link_is_stale(const char *path, const char *target, const struct stat *link)
{
	struct stat pty;

	if (stat(path, &pty))
		return errno == ENOENT;
	if (strncmp(target, "/dev/pts/", strlen("/dev/pts/")))
		return false;
	if (pty.st_ctim.tv_sec != link->st_ctim.tv_sec)
		return pty.st_ctim.tv_sec > link->st_ctim.tv_sec;
	return pty.st_ctim.tv_nsec > link->st_ctim.tv_nsec;
}

/* Removes a stale link, and refuses to replace anything else. */
int end_clear_path(const char *path)
{
	char target[PATH_MAX];
	struct stat link;

	if (lstat(path, &link))
		return 0;
	read_link(path, target);
	if (!S_ISLNK(link.st_mode))
		warnx("%s: exists and is not a symbolic link", path);
	else if (!link_is_stale(path, target, &link))
		warnx("%s: is in use, as a link to %s", path, target);
	else if (unlink(path))
		warn("%s: cannot remove the stale link", path);
	else
		return 0;
	return -1;
}

int end_link(struct end *end)
{
	if (make_parents(end->path) || symlink(end->pty, end->path)) {
		warn("%s", end->path);
		return -1;
	}
	end->linked = true;
	return 0;
}

void end_destroy(struct end *end)
{
	char target[PATH_MAX];

	read_link(end->path, target);
	if (end->linked && !strcmp(target, end->pty))
		unlink(end->path);
	close(end->master);
	if (end->backlog)
		evbuffer_free(end->backlog);
}

/* Also throws away whatever the last user left unread. */
static bool end_is_in_use(struct end *end)
{
	struct pollfd state = { .fd = end->master };
	bool was_in_use = end->in_use;

	poll(&state, 1, 0);
	end->in_use = !(state.revents & POLLHUP);
	if (was_in_use && !end->in_use)
		end_discard_input(end);
	return end->in_use;
}

/* What an end wrote just before it closed is still sent, as a port drains on closing. */
size_t end_read(struct end *end, uint8_t *bytes, size_t size)
{
	ssize_t len = read(end->master, bytes, size);

	end_is_in_use(end);
	return len < 0 ? 0 : len;
}

/* Passes on as much as the pty will take, and returns whether some is left. */
bool end_flush(struct end *end)
{
	while (evbuffer_get_length(end->backlog))
		if (evbuffer_write_atmost(end->backlog, end->master, WRITE_SIZE) <= 0)
			return true;
	return false;
}

/* Never waits, so that a slow end holds nobody up. Returns as end_flush() does. */
bool end_write(struct end *end, const uint8_t *bytes, size_t len)
{
	if (!end_is_in_use(end))
		return false;
	if (evbuffer_get_length(end->backlog) > MAX_BACKLOG)
		end_discard_input(end);
	evbuffer_add(end->backlog, bytes, len);
	return end_flush(end);
}
