// SPDX-License-Identifier: GPL-2.0
/* Carrying out a plan, and taking it back if the kernel refuses part of it. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <librio.h>

#include "config/apply.h"
#include "config/private.h"
#include "util/memory.h"

#define UDEV_SOCKET "/run/udev/control"
#define UDEV_WAIT_MS 5000

enum undo_action {
	UNDO_DELETE,
	UNDO_RESTORE,
	UNDO_USERDATA,
	UNDO_MODE
};

struct undo {
	enum undo_action action;
	const struct netlink_object *object;
};

struct transaction {
	struct plan *plan;
	struct netlink *netlink;
	struct undo *log;
	size_t count;
	bool udev_failed;
};

static void breathe(struct transaction *work)
{
	if (work->plan->breathe)
		work->plan->breathe(work->plan->context);
}

static void remember(struct transaction *work, enum undo_action action,
		     const struct netlink_object *object)
{
	work->log = xgrow(work->log, work->count, sizeof(*work->log));
	work->log[work->count++] = (struct undo){ action, object };
	breathe(work);
}

static bool has_port(const struct config_section *section)
{
	return section && section->object == RIO_KIND_LINK && section->bus &&
	       section->bus->open_port && config_get(section, "device");
}

static int blame(const struct config_section *section, struct error *err)
{
	error_prefix(err, "%s '%s': ", section->kind->name, section->name);
	return config_locate(section, NULL, err);
}

/* Adds @object, or without one gives the existing link its port. */
static int hand_over(struct netlink *netlink, const struct config_section *section,
		     const struct netlink_object *object, struct error *err)
{
	int fd = -1, ret;

	if (has_port(section)) {
		fd = section->bus->open_port(section, err);
		if (fd < 0)
			return -1;
	}
	ret = object ? netlink_add(netlink, object, fd, err) :
		       netlink_set_port(netlink, section->name, fd, err);
	if (fd >= 0 && ret && section->bus->undo_port)
		section->bus->undo_port(fd);
	if (fd >= 0)
		close(fd);
	return ret && section ? blame(section, err) : ret;
}

int apply_attach(struct netlink *netlink, const struct config_section *link, struct error *err)
{
	if (link->bus->probe_port && link->bus->probe_port(link, err))
		return -1;
	return hand_over(netlink, link, NULL, err);
}

/* A new device is root's until udev gives it to its group. */
static void await_udev(struct transaction *work, const char *name)
{
	char *path = xasprintf(RIO_DEVICE_DIR "/%s", name);

	for (int ms = 0; !work->udev_failed && eaccess(path, R_OK | W_OK) && errno == EACCES;
	     ms++) {
		work->udev_failed = ms == UDEV_WAIT_MS || access(UDEV_SOCKET, F_OK);
		breathe(work);
		usleep(1000);
	}
	free(path);
}

static int set_mode(const char *name, uint32_t mode, struct error *err)
{
	int fd = rio_open(name, O_RDWR);
	int ret = fd < 0 ? fd : rio_set_mode(fd, mode);

	if (fd >= 0)
		close(fd);
	return ret ? error_system(err, -ret, "cannot put '%s' in %s mode", name,
				  rio_mode_name(mode)) :
		     0;
}

/* A node that an operator took out of the scan stays out when it is made anew. */
static int keep_inhibit(const struct netlink_object *old, struct error *err)
{
	int fd, ret;

	if (!old || !(old->status.flags & RIO_STATUS_F_INHIBITED))
		return 0;
	fd = rio_open(old->name, O_RDWR);
	ret = fd < 0 ? fd : rio_set_inhibit(fd, 1);
	if (fd >= 0)
		close(fd);
	return ret ? error_system(err, -ret, "cannot keep '%s' inhibited", old->name) : 0;
}

static int delete_old(struct transaction *work, const struct netlink_object *old, struct error *err)
{
	const struct netlink_dump *live = work->plan->live;
	const struct netlink_object *end = old + 1;

	if (old->kind != RIO_KIND_LINK && plan_disturbs(work->plan, old->link))
		return 0;
	if (netlink_delete(work->netlink, old->name, err))
		return error_prefix(err, "cannot remove '%s': ", old->name);
	while (old->kind == RIO_KIND_LINK && end < live->objects + live->count &&
	       !strcmp(end->link, old->name))
		end++;
	/* The log is played backwards, and must bring back a link and then its nodes in order. */
	for (size_t i = end - old; i--;)
		if (!(old[i].flags & RIO_NODE_F_LEARNED))
			remember(work, UNDO_RESTORE, &old[i]);
	return 0;
}

static int take_away(struct transaction *work, struct plan_step *step, struct error *err)
{
	if (step->action != PLAN_REMOVE && step->action != PLAN_REPLACE)
		return 0;
	return delete_old(work, step->old, err);
}

static int put_in(struct transaction *work, struct plan_step *step, struct error *err)
{
	if (step->action == PLAN_UPDATE) {
		if (netlink_set_userdata(work->netlink, &step->wanted, err))
			return blame(step->section, err);
		remember(work, UNDO_USERDATA, step->old);
	} else if (step->action == PLAN_ADD || step->action == PLAN_REPLACE) {
		if (hand_over(work->netlink, step->section, &step->wanted, err))
			return -1;
		remember(work, UNDO_DELETE, &step->wanted);
		await_udev(work, step->name);
		return step->kind == RIO_KIND_LINK ? 0 : keep_inhibit(step->old, err);
	}
	return 0;
}

static int change_mode(struct transaction *work, struct plan_step *step, struct error *err)
{
	if (!step->set_mode)
		return 0;
	if (set_mode(step->name, step->wanted.mode, err))
		return config_locate(step->section, "mode", err);
	/* A link that has been stopped stays stopped. */
	if (step->wanted.mode > step->old->status.mode)
		remember(work, UNDO_MODE, step->old);
	return 0;
}

/* A port that is still away must not hold up the rest of the file. */
static int reattach(struct transaction *work, struct plan_step *step, struct error *err)
{
	if ((step->action != PLAN_KEEP && step->action != PLAN_UPDATE) ||
	    !has_port(step->section) || step->old->status.state != RIO_STATE_DETACHED)
		return 0;
	if (apply_attach(work->netlink, step->section, err))
		error_print("%s; link '%s' stays detached", err->message, step->name);
	else
		step->action = PLAN_ATTACH;
	return 0;
}

static int undo(struct transaction *work, const struct undo *entry, struct error *err)
{
	const struct netlink_object *object = entry->object;
	const struct config_section *before = config_find(work->plan->before, object->name);

	switch (entry->action) {
	case UNDO_DELETE:
		return netlink_delete(work->netlink, object->name, err);
	case UNDO_USERDATA:
		return netlink_set_userdata(work->netlink, object, err);
	case UNDO_MODE:
		return set_mode(object->name, object->status.mode, err);
	default:
		if (hand_over(work->netlink, before, object, err))
			return -1;
		await_udev(work, object->name);
		return keep_inhibit(object, err);
	}
}

int plan_run(struct plan *plan, struct netlink *netlink, struct error *err)
{
	/* Removing comes first, to free names, ports and addresses. */
	static int (*const phases[])(struct transaction *, struct plan_step *, struct error *) = {
		take_away,
		put_in,
		change_mode,
		reattach,
	};
	struct transaction work = { .plan = plan, .netlink = netlink };
	struct error other;
	int ret = 0;

	for (size_t phase = 0; phase < ARRAY_SIZE(phases) && !ret; phase++)
		for (size_t i = 0; i < plan->count && !ret; i++)
			ret = phases[phase](&work, &plan->steps[i], err);
	while (ret && work.count--)
		if (undo(&work, &work.log[work.count], &other))
			error_print("could not put '%s' back as it was: %s",
				    work.log[work.count].object->name, other.message);
	free(work.log);
	return ret;
}
