// SPDX-License-Identifier: GPL-2.0
/*
 * Automatic device replacement on DeviceNet: a spare gets its predecessor's address and settings.
 * That is hundreds of messages, each waited for, so each node has a process of its own for it.
 */
#include <errno.h>
#include <net/if.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <librio.h>

#include "config/bus_devicenet.h"
#include "proto/backup.h"
#include "proto/devicenet.h"
#include "riod/riod.h"
#include "util/memory.h"
#include "util/number.h"

#define LOOK_MS 250
#define RETRY_MS 5000
#define SPARE_HEARD_NS (10 * NS_PER_S)
#define DROP_MS 5000
#define RETURN_MS 60000

static const struct record_format known_format = { "rio-replacement", "replacement record", 1 };

struct replacer {
	struct riod_task task;
	pid_t pid;

	/* The rest is the process's. */
	int fd;
	int caller; /* @fd, or the claim while there is one */
	char known[16]; /* the serial number of the device that has the settings */
	char *known_path;
	struct error last; /* said once */
};

static struct replacer *replacer_of(struct riod_task *task)
{
	return (struct replacer *)task;
}

static bool is_absent(const char *name)
{
	int fd = rio_open(name, O_RDONLY);
	struct rio_status status;
	bool absent = fd >= 0 && !rio_get_status(fd, &status) &&
		      status.code == RIO_DNET_CODE_ABSENT;

	if (fd >= 0)
		close(fd);
	return absent;
}

static bool fits(const struct config_section *node, const struct rio_dnet_identity *spare)
{
	int64_t revision = config_number(node, "revision");

	if (config_get(node, "revision") && revision != spare->revision &&
	    (config_number(node, "keying") != DEVICENET_KEYING_COMPATIBLE ||
	     revision > spare->revision))
		return false;
	return config_get(node, "vendor") && config_number(node, "vendor") == spare->vendor &&
	       config_number(node, "device-type") == spare->device_type &&
	       config_number(node, "product-code") == spare->product_code;
}

static bool spare_is_heard(const struct config_section *link)
{
	int fd = rio_open(link->name, O_RDONLY);
	struct rio_dnet_heard heard = {};
	uint64_t when;

	if (fd < 0)
		return false;
	ioctl(fd, RIO_DNET_GET_HEARD, &heard);
	close(fd);
	when = heard.timestamp_ns[DEVICENET_FACTORY_ADDRESS];
	return when && number_now_ns() - when < SPARE_HEARD_NS;
}

static int move_spare(const struct config_section *node, int fd, struct error *err)
{
	struct rio_dnet_identity spare;

	if (devicenet_identify(fd, &spare, err))
		return -1;
	if (!fits(node, &spare))
		return error_set(err, "the device at 63 does not match its key");
	/* One motor's commands must not reach another. */
	for (const struct config_section *other = node->link->nodes; other;
	     other = other->next_node)
		if (other != node && (fits(other, &spare) || !config_get(other, "vendor")) &&
		    is_absent(other->name))
			return error_set(err, "the spare at 63 could as well be for '%s'",
					 other->name);
	if (devicenet_set_address(fd, config_number(node, "address"), err))
		return -1;
	error_print("%s: the spare at 63, serial number 0x%08x, now has its address", node->name,
		    spare.serial);
	return 0;
}

static int fetch_spare(const struct config_section *node, struct error *err)
{
	struct devicenet_seat seat = {
		.ifindex = if_nametoindex(config_text(node->link, "device")),
		.mac = config_number(node->link, "address"),
	};
	int ret, fd = devicenet_connect(&seat, DEVICENET_FACTORY_ADDRESS, 0, err);

	if (fd < 0)
		return err->code == EHOSTUNREACH ? 0 : -1;
	ret = move_spare(node, fd, err);
	close(fd);
	return ret;
}

static int call_node(void *context, struct rio_message *message)
{
	return rio_message_call(((struct replacer *)context)->caller, message);
}

static int await_restart(void *context)
{
	struct replacer *replacer = context;
	struct rio_status status;

	for (int waited = 0; waited < DROP_MS; waited += LOOK_MS) {
		if (rio_get_status(replacer->fd, &status) || status.state != RIO_STATE_ONLINE)
			break;
		poll(NULL, 0, LOOK_MS);
	}
	return rio_wait_online(replacer->fd, RETURN_MS);
}

static void report(const char *name, const char *serial, const struct backup_item *items)
{
	size_t restored = 0, failed = 0;

	for (; items; items = items->next) {
		restored += items->outcome == BACKUP_RESTORED;
		if (items->outcome != BACKUP_REFUSED && items->outcome != BACKUP_MISSING)
			continue;
		failed++;
		error_print("%s: code %d: parameter %s was not restored: %s", name,
			    RIO_DNET_CODE_RESTORE_FAILED, items->param.label, items->cause);
	}
	error_print("%s: serial number %s: %zu values restored, %zu refused", name, serial,
		    restored, failed);
}

static bool any_differs(const struct backup_item *items)
{
	while (items && items->outcome != BACKUP_DIFFERS)
		items = items->next;
	return items;
}

/* The claim keeps anyone from starting a device that has half of its settings. */
static int write_settings(struct replacer *replacer, struct param_device *device,
			  struct backup_item *items, struct error *err)
{
	static const struct rio_cip_address reset = { CIP_CLASS_IDENTITY, 1, .service = CIP_RESET };
	int ret, claim = rio_claim(replacer->fd, "riod replacement", 0);

	if (claim == -EBUSY)
		return error_set(err, "it gets its settings when its claim is released");
	if (claim < 0)
		return error_system(err, -claim, "cannot claim it");

	replacer->caller = claim;
	ret = backup_restore(device, items, err);
	/* Such settings as its I/O format wait for that. A device may well refuse it. */
	if (!ret && backup_wrote(items))
		rio_cip_call(claim, &reset, NULL, 0, NULL, 0, NULL);
	close(claim);
	return ret;
}

static int restore(struct replacer *replacer, const char *serial, struct error *err)
{
	const struct config_section *node = replacer->task.section;
	const char *path = config_text(node, "replace-from");
	struct eds_source source = { call_node, NULL, replacer };
	struct backup_item *items = NULL;
	struct param_device device;
	int ret;

	replacer->caller = replacer->fd;
	ret = param_open(&device, node->profile ? node->profile->profile : 0, config_variant(node),
			 config_text(node, "eds"), &source, err);
	device.await_restart = await_restart;
	ret = ret ?: backup_compare(&device, path, ~0U, false, &items, err);
	if (!ret && any_differs(items))
		ret = write_settings(replacer, &device, items, err);
	if (ret)
		error_prefix(err, "code %d: ", RIO_DNET_CODE_RESTORE_FAILED);
	else
		report(node->name, serial, items);
	backup_free(items);
	param_close(&device);
	return ret;
}

static int remember(struct replacer *replacer, const char *serial, struct error *err)
{
	struct record record = {};
	int ret;

	strcpy(replacer->known, serial);
	if (!replacer->known_path)
		return 0;
	record_put(&record, "serial", serial, NULL);
	ret = record_save(&record, &known_format, replacer->known_path, err);
	record_free(&record);
	return ret;
}

static int look(struct replacer *replacer, struct error *err)
{
	const struct config_section *node = replacer->task.section;
	struct rio_dnet_identity identity;
	char serial[sizeof(replacer->known)];
	struct rio_status status;

	/* The node was deleted: riod starts over with its successor. */
	if (rio_get_status(replacer->fd, &status))
		_exit(1);
	if (status.code == RIO_DNET_CODE_ABSENT && config_number(node, "replace-address") &&
	    spare_is_heard(node->link))
		return fetch_spare(node, err);

	/* A spare's sizes may be wrong until it has its settings. */
	if (!config_get(node, "replace-from") ||
	    (status.state != RIO_STATE_ONLINE && status.reason != RIO_REASON_SIZE) ||
	    ioctl(replacer->fd, RIO_DNET_GET_IDENTITY, &identity))
		return 0;
	snprintf(serial, sizeof(serial), "0x%08x", identity.serial);
	if (!strcmp(serial, replacer->known))
		return 0;
	return restore(replacer, serial, err) ?: remember(replacer, serial, err);
}

static void work(struct replacer *replacer, pid_t parent)
{
	struct error err;

	/* riod's claims must end with riod, and its signal handlers are not for us. */
	dup2(replacer->fd, STDIN_FILENO);
	replacer->fd = STDIN_FILENO;
	close_range(STDERR_FILENO + 1, ~0U, 0);
	signal(SIGHUP, SIG_IGN);
	signal(SIGINT, SIG_IGN);
	signal(SIGTERM, SIG_IGN);
	prctl(PR_SET_PDEATHSIG, SIGKILL);

	while (getppid() == parent) {
		int ret = look(replacer, &err);

		if (ret && strcmp(err.message, replacer->last.message))
			error_print("%s: %s", replacer->task.section->name, err.message);
		strcpy(replacer->last.message, ret ? err.message : "");
		poll(NULL, 0, ret ? RETRY_MS : LOOK_MS);
	}
}

static bool wants(const struct config_section *node)
{
	return config_get(node, "replace-from") || config_number(node, "replace-address");
}

static int recall(struct replacer *replacer, struct error *err)
{
	const struct record_entry *entry;
	struct record record = {};
	int ret;

	if (!replacer->known_path || access(replacer->known_path, F_OK))
		return 0;
	ret = record_load(&record, &known_format, replacer->known_path, err);
	entry = record_find(&record, "serial");
	snprintf(replacer->known, sizeof(replacer->known), "%s", entry ? entry->value : "");
	record_free(&record);
	return ret;
}

static int create(struct riod_task *task, struct error *err)
{
	if (task->riod->state_dir)
		replacer_of(task)->known_path =
			xasprintf("%s/%s.replacement", task->riod->state_dir, task->section->name);
	return recall(replacer_of(task), err);
}

static int start(struct riod_task *task, struct error *err)
{
	struct replacer *replacer = replacer_of(task);
	pid_t parent = getpid();
	int code;

	if (recall(replacer, err))
		return -1;
	replacer->fd = rio_open(task->section->name, O_RDWR);
	if (replacer->fd < 0)
		return error_system(err, -replacer->fd, "%s: cannot open it", task->section->name);

	replacer->pid = fork();
	code = errno;
	if (!replacer->pid) {
		work(replacer, parent);
		_exit(0);
	}
	close(replacer->fd);
	return replacer->pid < 0 ? error_system(err, code, "cannot fork") : 0;
}

static void stop(struct riod_task *task)
{
	struct replacer *replacer = replacer_of(task);

	if (replacer->pid > 0 && !kill(replacer->pid, SIGKILL))
		waitpid(replacer->pid, NULL, 0);
	replacer->pid = 0;
}

static void destroy(struct riod_task *task)
{
	free(replacer_of(task)->known_path);
}

/* The process has its own copy of the file, and what it may do depends on the other nodes too. */
static bool stale(const struct riod_task *task, const struct config_section *next)
{
	const struct config_section *old = task->section->link->nodes, *fresh = next->link->nodes;

	for (; old && fresh && config_equal(old, fresh); old = old->next_node)
		fresh = fresh->next_node;
	return old || fresh;
}

static void kick(struct riod_task *task)
{
	struct replacer *replacer = replacer_of(task);

	if (waitpid(replacer->pid, NULL, WNOHANG) <= 0)
		return;
	replacer->pid = 0;
	riod_task_fail(task, "its watch for a spare has ended");
}

static const struct riod_service replace_service = {
	.task_size = sizeof(struct replacer),
	.wants = wants,
	.create = create,
	.start = start,
	.stop = stop,
	.destroy = destroy,
	.stale = stale,
	.kick = kick,
};

REGISTER(riod_service, replace_service);
