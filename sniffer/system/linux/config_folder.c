#include "sniffer/system/config_folder.h"

#include <glib.h>
#include <pwd.h>
#include <stdbool.h>
#include <unistd.h>

/* The home of the user who ran this program as root through sudo, or NULL. sudo sets HOME to root's. */
static const char *home_before_sudo(void)
{
    const char *text = g_getenv("SUDO_UID");
    guint64 uid = 0;

    if (!text || !g_ascii_string_to_unsigned(text, 10, 1, G_MAXUINT32, &uid, NULL))
        return NULL;
    /* A live capture gives up root once its interface is open. Any other user was chosen with sudo -u. */
    if (getuid() != 0 && getuid() != uid)
        return NULL;

    const struct passwd *user = getpwuid((uid_t)uid);
    return user ? user->pw_dir : NULL;
}

char *sicp_config_folder(const char *name)
{
    const char *chosen = g_getenv("XDG_CONFIG_HOME");
    const char *home = chosen && *chosen ? NULL : home_before_sudo();
    g_autofree char *usual = g_build_filename(g_get_user_config_dir(), "sicpscope", name, NULL);

    if (!home)
        return g_steal_pointer(&usual);

    g_autofree char *own = g_build_filename(home, ".config", "sicpscope", name, NULL);
    bool only_root_has_one = !g_file_test(own, G_FILE_TEST_EXISTS) && g_file_test(usual, G_FILE_TEST_EXISTS);

    return only_root_has_one ? g_steal_pointer(&usual) : g_steal_pointer(&own);
}
