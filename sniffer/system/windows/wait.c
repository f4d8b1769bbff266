#include "sniffer/system/wait.h"

#include "sniffer/system/windows/handle.h"

GThread *sicp_worker_start(const char *name, GThreadFunc run, void *user)
{
    return g_thread_new(name, run, user);
}

void sicp_worker_ask_for_priority(void)
{
    SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_HIGHEST);
}

int sicp_flag_new(void)
{
    HANDLE event = CreateEventW(NULL, TRUE, FALSE, NULL);

    if (!event)
        g_error("cannot make an event: %s", g_win32_error_message((int)GetLastError()));
    return HandleToLong(event);
}

void sicp_flag_free(int flag)
{
    CloseHandle(sicp_handle_of_wait(flag));
}

void sicp_flag_raise(int flag)
{
    SetEvent(sicp_handle_of_wait(flag));
}

void sicp_flag_lower(int flag)
{
    ResetEvent(sicp_handle_of_wait(flag));
}

unsigned sicp_wait(const int *waits, unsigned count, int milliseconds)
{
    DWORD limit = milliseconds < 0 ? INFINITE : (DWORD)milliseconds;
    HANDLE handles[SICP_MOST_WAITS];
    DWORD used = 0;
    unsigned ready = 0;

    g_assert(count <= SICP_MOST_WAITS);
    for (unsigned i = 0; i < count; i++) {
        if (waits[i] != SICP_WAIT_FOR_NOTHING)
            handles[used++] = sicp_handle_of_wait(waits[i]);
    }
    if (!used)
        Sleep(limit);
    if (!used || WaitForMultipleObjects(used, handles, FALSE, limit) == WAIT_TIMEOUT)
        return 0;
    for (unsigned i = 0; i < count; i++) {
        if (waits[i] != SICP_WAIT_FOR_NOTHING &&
            WaitForSingleObject(sicp_handle_of_wait(waits[i]), 0) != WAIT_TIMEOUT)
            ready |= 1U << i;
    }
    return ready;
}
