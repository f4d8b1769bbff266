#include "sniffer/system/config_folder.h"

#include <glib.h>

char *sicp_config_folder(const char *name)
{
    return g_build_filename(g_get_user_config_dir(), "sicpscope", name, NULL);
}
