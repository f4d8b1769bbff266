#include "sniffer/serial/worker.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/eventfd.h>

GThread *sicp_worker_start(const char *name, GThreadFunc run, void *user)
{
    sigset_t all;
    sigset_t before;

    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);

    GThread *thread = g_thread_new(name, run, user);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return thread;
}

int sicp_flag_new(void)
{
    int flag = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);

    if (flag < 0)
        g_error("cannot make an eventfd: %s", g_strerror(errno));
    return flag;
}

void sicp_flag_raise(int flag)
{
    eventfd_write(flag, 1);
}

void sicp_flag_lower(int flag)
{
    eventfd_t count;

    eventfd_read(flag, &count);
}

bool sicp_flag_wait(int flag, int milliseconds)
{
    return poll(&(struct pollfd){flag, POLLIN, 0}, 1, milliseconds) > 0;
}
