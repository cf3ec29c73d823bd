/* SPDX-License-Identifier: GPL-2.0 */
/* Making a system call's first allocation or user copy fail, then its second, and so on. */
#ifndef FAULT_H
#define FAULT_H

#include "plant.h"

/* Skips the whole test on a kernel that cannot do it. */
void faults_enable(void);
/* The calls that are to fail are this thread's. */
void faults_take_thread(void);

/*
 * The loop's body makes one call through FAULTY(). Its last turn is the one in which the call ran
 * out of things that could fail, and so had to succeed.
 */
#define for_each_fault() for (faults_begin(1); faults_next();)
void faults_begin(unsigned int first);
bool faults_next(void);

/* Gives 0, or after a fault ENOMEM, ENOBUFS, EFAULT or a socket's ENFILE. Gives up on others. */
#define FAULTY(call) (fault_arm(), fault_judge(ERROR_OF(call)))
void fault_arm(void);
int fault_judge(int err);
/* For a call that makes a descriptor, which is closed again. */
#define FAULTY_OPEN(call) (fault_arm(), fault_judge_open(call))
void fault_judge_open(int fd);

/* How many things could have failed in @call. */
#define CHANCES_IN(call) \
	(faults_begin(CHANCES_MAX + 1), faults_next(), fault_arm(), (call), fault_disarm())
#define CHANCES_MAX 1000000
unsigned int fault_disarm(void);

#endif
