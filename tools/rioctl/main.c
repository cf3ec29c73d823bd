// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <locale.h>
#include <string.h>

#include "rioctl/rioctl.h"

int main(int argc, char **argv)
{
	int status;

	/* Tables need the width of characters; numbers keep their decimal point. */
	setlocale(LC_CTYPE, "");
	status = rioctl_run(argc - 1, argv + 1);
	if (fflush(stdout) || ferror(stdout)) {
		error_print("cannot write the output: %s", strerror(errno));
		return status ?: STATUS_REFUSED;
	}
	return status;
}
