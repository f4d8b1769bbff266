#include "sniffer/logs/declared/format_set.h"

#include "common/dialect/key_file.h"
#include "sniffer/error.h"
#include "sniffer/system/config_folder.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

static const GPtrArray *built_in_formats(void)
{
    static GPtrArray *formats;

    if (g_once_init_enter(&formats)) {
        GPtrArray *all = g_ptr_array_new();

        for (const sicp_dialect_file *file = sicp_built_in_log_formats; file->name; file++) {
            g_autoptr(GError) error = NULL;

            g_ptr_array_add(all, sicp_log_format_read(file, &error));
            g_assert_no_error(error);
        }
        g_once_init_leave(&formats, all);
    }
    return formats;
}

char *sicp_log_format_folder(void)
{
    return sicp_config_folder("log-formats");
}

/* Only a plain file is opened: a pipe would stall every start, and a serial port would change its signals. */
static sicp_log_format *load_file(const char *path, GError **error)
{
    g_autofree char *shown = sicp_printable_name(path);
    g_autofree char *bytes = NULL;
    size_t length = 0;
    GStatBuf status;
    const char *cause = NULL;

    if (g_stat(path, &status) != 0)
        cause = g_strerror(errno);
    else if (!S_ISREG(status.st_mode) || status.st_size > SICP_DIALECT_FILE_LIMIT)
        cause = "this is not a small text file";
    else if (!g_file_get_contents(path, &bytes, &length, NULL))
        cause = "this cannot be read";
    if (cause) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_FORMAT,
                    "%s: %s; check the name and permissions of the format file", shown, cause);
        return NULL;
    }

    sicp_log_format *format = sicp_log_format_read(&(sicp_dialect_file){path, bytes, length}, error);
    if (format)
        format->file = g_steal_pointer(&shown);
    return format;
}

static const sicp_log_format *find_in(const GPtrArray *formats, const char *name)
{
    for (unsigned i = 0; i < formats->len; i++) {
        if (strcmp(((const sicp_log_format *)formats->pdata[i])->name, name) == 0)
            return formats->pdata[i];
    }
    return NULL;
}

static int compare_paths(const void *one, const void *other)
{
    return strcmp(*(char *const *)one, *(char *const *)other);
}

/* In the order of their names, and without the hidden files that editors leave. */
static bool load_folder(GPtrArray *formats, GError **error)
{
    g_autofree char *folder = sicp_log_format_folder();
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);

    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        const char *suffix = strrchr(name, '.');

        if (*name != '.' && suffix && g_ascii_strcasecmp(suffix, ".ini") == 0)
            g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    }
    g_ptr_array_sort(paths, compare_paths);
    for (unsigned i = 0; i < paths->len; i++) {
        g_autoptr(sicp_log_format) format = load_file(paths->pdata[i], error);
        const sicp_log_format *earlier = format ? find_in(formats, format->name) : NULL;

        if (earlier)
            g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_FORMAT,
                        "%s: the format %s is in %s already; rename one of them", format->file, format->name,
                        earlier->file);
        if (!format || earlier)
            return false;
        g_ptr_array_add(formats, g_steal_pointer(&format));
    }
    return true;
}

sicp_log_formats *sicp_log_formats_load(const char *pattern, const char *path, GError **error)
{
    g_autoptr(sicp_log_formats) formats = g_new0(sicp_log_formats, 1);

    formats->own = g_ptr_array_new_with_free_func((GDestroyNotify)sicp_log_format_free);
    if (pattern || path) {
        formats->chosen = pattern ? sicp_log_format_of_pattern(pattern, error) : load_file(path, error);
        return formats->chosen ? g_steal_pointer(&formats) : NULL;
    }
    return load_folder(formats->own, error) ? g_steal_pointer(&formats) : NULL;
}

void sicp_log_formats_free(sicp_log_formats *formats)
{
    if (!formats)
        return;
    sicp_log_format_free(formats->chosen);
    g_ptr_array_unref(formats->own);
    g_free(formats);
}

const sicp_log_format *sicp_log_formats_at(const sicp_log_formats *formats, unsigned index)
{
    const GPtrArray *built_in = built_in_formats();
    unsigned count = formats ? formats->own->len : 0;

    if (index < count)
        return formats->own->pdata[index];
    for (unsigned i = 0; i < built_in->len; i++) {
        const sicp_log_format *format = built_in->pdata[i];

        if (!(formats && find_in(formats->own, format->name)) && count++ == index)
            return format;
    }
    return NULL;
}

const sicp_log_format *sicp_log_formats_find(const sicp_log_formats *formats, const char *name)
{
    const sicp_log_format *own = formats ? find_in(formats->own, name) : NULL;

    return own ? own : find_in(built_in_formats(), name);
}
