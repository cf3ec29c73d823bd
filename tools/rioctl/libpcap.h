/* SPDX-License-Identifier: GPL-2.0 */
/*
 * libpcap, loaded by the commands that need it. It brings eight more libraries with it, which
 * every other command would otherwise have to wait for.
 */
#ifndef RIOCTL_LIBPCAP_H
#define RIOCTL_LIBPCAP_H

#include <pcap/pcap.h>

struct libpcap {
	typeof(pcap_activate) *activate;
	typeof(pcap_close) *close;
	typeof(pcap_compile) *compile;
	typeof(pcap_create) *create;
	typeof(pcap_datalink) *datalink;
	typeof(pcap_datalink_val_to_description_or_dlt) *datalink_val_to_description_or_dlt;
	typeof(pcap_dump) *dump;
	typeof(pcap_dump_close) *dump_close;
	typeof(pcap_dump_fopen) *dump_fopen;
	typeof(pcap_fopen_offline_with_tstamp_precision) *fopen_offline_with_tstamp_precision;
	typeof(pcap_freecode) *freecode;
	typeof(pcap_get_selectable_fd) *get_selectable_fd;
	typeof(pcap_geterr) *geterr;
	typeof(pcap_next_ex) *next_ex;
	typeof(pcap_open_dead) *open_dead;
	typeof(pcap_set_buffer_size) *set_buffer_size;
	typeof(pcap_set_timeout) *set_timeout;
	typeof(pcap_setfilter) *setfilter;
	typeof(pcap_setnonblock) *setnonblock;
	typeof(pcap_stats) *stats;
};

extern struct libpcap libpcap;

/* Returns 0 or an exit status. */
int libpcap_load(void);

#endif
