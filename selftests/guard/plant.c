// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdlib.h>
#include <sys/wait.h>

#include <rio/tty.h>

#include "core/rig.h"
#include "plant.h"

pid_t spawn(const char *command)
{
	pid_t pid = fork();

	if (pid)
		return pid;
	dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
	close_range(STDERR_FILENO + 1, ~0U, 0);
	execl("/bin/sh", "sh", "-c", command, NULL);
	_exit(127);
}

int shell(const char *fmt, ...)
{
	char command[1024];
	va_list args;
	int status;

	va_start(args, fmt);
	vsnprintf(command, sizeof(command), fmt, args);
	va_end(args);
	if (waitpid(spawn(command), &status, 0) < 0 || !WIFEXITED(status))
		return -1;
	return WEXITSTATUS(status);
}

static bool appears(const char *path)
{
	for (int i = 0; i < 1200 && access(path, F_OK); i++)
		usleep(50000);
	return !access(path, F_OK);
}

bool plant_lay_cables(void)
{
	spawn("exec riowire /run/wire/line /run/wire/hose /run/wire/tap /run/wire/line-ear");
	spawn("exec riowire /run/wire/host /run/wire/plc /run/wire/host-ear");
	spawn("exec riowire /run/wire/spare /run/wire/spare-ear");
	return !shell("ip link add " PLANT_CAN " up type vcan") && appears("/run/wire/line-ear") &&
	       appears("/run/wire/host-ear") && appears("/run/wire/spare-ear");
}

pid_t plant_start(void)
{
	pid_t riod = spawn("exec riod --watchdog 60s selftests/guard/plant.ini 2>>/run/riod.log");
	struct packet p;

	packet_link(&p, "idle", RIO_BUS_ENIP, RIO_ROLE_SCANNER);
	if (packet_talk(&p))
		return 0;
	packet_node(&p, "unserved", "idle", RIO_KIND_RACK);
	if (!packet_talk(&p) && appears("/dev/rio/tap-2-0") && appears("/dev/rio/sim-pump") &&
	    !shell("rioctl wait filler conveyor valves axis pump store plc --timeout 60s"))
		return riod;
	shell("cat /run/riod.log >&2");
	return 0;
}

int plant_new_port(int *far)
{
	FILE *file = fopen(RIO_TTY_DISCIPLINE_PATH, "re");
	int discipline = 0, port = -1;

	*far = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
	if (file && fscanf(file, "%d", &discipline) == 1 && !unlockpt(*far))
		port = open(ptsname(*far), O_RDWR | O_NOCTTY | O_NONBLOCK);
	if (file)
		fclose(file);
	if (port >= 0 && !ioctl(port, TIOCSETD, &discipline))
		return port;
	close(port);
	return -1;
}

bool has_poison(const void *data, size_t size)
{
	/* A free object, a red zone around a free and a used one, padding, and a free page. */
	static const char *const poisons[] = { "\x6b\x6b\x6b\x6b", "\xbb\xbb\xbb\xbb",
					       "\xcc\xcc\xcc\xcc", "\x5a\x5a\x5a\x5a",
					       "\xaa\xaa\xaa\xaa" };

	for (size_t i = 0; i < ARRAY_SIZE(poisons); i++)
		if (memmem(data, size, poisons[i], strlen(poisons[i])))
			return true;
	return false;
}

bool is_zero(const void *data, size_t size)
{
	const uint8_t *bytes = data;

	return !size || (!*bytes && !memcmp(bytes, bytes + 1, size - 1));
}
