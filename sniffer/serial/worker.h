/* Threads that stay out of a program's signal handling, and flags that poll() can wait for. */
#ifndef SICP_SERIAL_WORKER_H
#define SICP_SERIAL_WORKER_H

#include <glib.h>
#include <stdbool.h>

/* The thread has every signal blocked, so its writes fail with EPIPE or EFBIG and do not end the program. */
GThread *sicp_worker_start(const char *name, GThreadFunc run, void *user);

/* A descriptor that is readable while the flag is raised. close() it. Like g_new(), it does not fail. */
int sicp_flag_new(void);
void sicp_flag_raise(int flag);
void sicp_flag_lower(int flag);
/* Whether the flag is raised, or becomes so within the time. */
bool sicp_flag_wait(int flag, int milliseconds);

#endif
