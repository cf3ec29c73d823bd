// SPDX-License-Identifier: GPL-2.0
/* The entries in /dev/rio. */
#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/xarray.h>

#include "core/internal.h"

#define RIO_MINORS 65536

static DEFINE_XARRAY_ALLOC(rio_minors);
static struct class *rio_class;
static dev_t rio_first;
static struct cdev rio_cdev;

struct rio_object *rio_chardev_get(u32 minor)
{
	struct rio_object *obj;

	xa_lock(&rio_minors);
	obj = xa_load(&rio_minors, minor);
	if (obj)
		rio_object_get(obj);
	xa_unlock(&rio_minors);
	return obj;
}

int rio_chardev_add(struct rio_object *obj)
{
	/* Cyclic, so that the entry of a deleted device does not open the next one. */
	static u32 next;
	struct device *device;
	int err;

	err = xa_alloc_cyclic(&rio_minors, &obj->minor, obj, XA_LIMIT(0, RIO_MINORS - 1), &next,
			      GFP_KERNEL);
	if (err < 0)
		return err;
	device = device_create(rio_class, NULL, rio_first + obj->minor, NULL, "%s", obj->name);
	if (IS_ERR(device))
		xa_erase(&rio_minors, obj->minor);
	return PTR_ERR_OR_ZERO(device);
}

void rio_chardev_remove(struct rio_object *obj)
{
	device_destroy(rio_class, rio_first + obj->minor);
	xa_erase(&rio_minors, obj->minor);
}

static char *rio_devnode(rio_compat_const_device *device, umode_t *mode)
{
	if (mode)
		*mode = 0660;
	/* The driver core takes NULL to mean /dev/NAME, where it would make or remove the entry. */
	return kasprintf(GFP_KERNEL | __GFP_NOFAIL, "rio/%s", dev_name(device));
}

int rio_chardev_init(void)
{
	int err;

	rio_class = rio_compat_class_create("rio");
	if (IS_ERR(rio_class))
		return PTR_ERR(rio_class);
	rio_class->devnode = rio_devnode;

	err = alloc_chrdev_region(&rio_first, 0, RIO_MINORS, "rio");
	if (err)
		goto destroy_class;
	cdev_init(&rio_cdev, &rio_file_ops);
	rio_cdev.owner = THIS_MODULE;
	err = cdev_add(&rio_cdev, rio_first, RIO_MINORS);
	if (err)
		goto unregister_region;
	return 0;

unregister_region:
	unregister_chrdev_region(rio_first, RIO_MINORS);
destroy_class:
	class_destroy(rio_class);
	return err;
}

void rio_chardev_exit(void)
{
	cdev_del(&rio_cdev);
	unregister_chrdev_region(rio_first, RIO_MINORS);
	class_destroy(rio_class);
	xa_destroy(&rio_minors);
}
