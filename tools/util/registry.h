/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Lists that the linker gathers, so that a new bus, command or service is a new file and no
 * other file changes. A list is named after the structure that it holds, and has no set order.
 */
#ifndef UTIL_REGISTRY_H
#define UTIL_REGISTRY_H

#define REGISTRY_DECLARE(type)                                                      \
	extern const struct type *const __start_##type[] __attribute__((__weak__)); \
	extern const struct type *const __stop_##type[] __attribute__((__weak__))

/* REGISTER(config_bus, devicenet_bus); */
#define REGISTER(type, variable)                              \
	static const struct type *const registered_##variable \
		__attribute__((__used__, __section__(#type))) = &(variable)

#define REGISTRY_COUNT(type) ((size_t)(__stop_##type - __start_##type))
#define REGISTRY_ITEM(type, index) (__start_##type[index])

#endif
