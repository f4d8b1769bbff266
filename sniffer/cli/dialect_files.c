#include "sniffer/cli/dialect_files.h"

#include "common/dialect/catalog.h"
#include "common/dialect/key_file.h"
#include "sniffer/system/config_folder.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    GArray *files;    /* of sicp_dialect_file */
    GPtrArray *parts; /* what those point to */
    GPtrArray *errors;
} loading;

char *sicp_dialect_folder(void)
{
    return sicp_config_folder("dialects");
}

static void refuse(const loading *load, const char *path, const char *cause, const char *cure)
{
    g_autofree char *name = sicp_printable_name(path);

    g_ptr_array_add(load->errors,
                    g_error_new(SICP_ERROR, SICP_ERROR_BAD_DIALECT_FILE, "%s: %s; %s", name, cause, cure));
}

/* Reads one byte more than a dialect may have, so that the library can tell that it is too large. */
static void read_file(const loading *load, const char *path)
{
    FILE *file = g_fopen(path, "rb");

    if (!file) {
        refuse(load, path, g_strerror(errno), "check the permissions of the dialect file");
        return;
    }

    char *bytes = g_malloc(SICP_DIALECT_FILE_LIMIT + 1);
    size_t length = fread(bytes, 1, SICP_DIALECT_FILE_LIMIT + 1, file);
    int failure = ferror(file) ? errno : 0;
    const sicp_dialect_file read = {g_strdup(path), g_realloc(bytes, length + 1), length};

    fclose(file);
    g_ptr_array_add(load->parts, (void *)read.name);
    g_ptr_array_add(load->parts, (void *)read.bytes);
    if (failure)
        refuse(load, path, g_strerror(failure), "copy the dialect file to where it can be read");
    else
        g_array_append_val(load->files, read);
}

/* A device is not even opened, which would change a serial port's signals. A pipe in the folder would stall
 * every start. */
static void add_path(const loading *load, const char *path, bool may_be_pipe)
{
    GStatBuf status;

    if (g_stat(path, &status) != 0)
        refuse(load, path, g_strerror(errno), "check the name of the dialect file");
    else if (S_ISREG(status.st_mode) || (may_be_pipe && S_ISFIFO(status.st_mode)))
        read_file(load, path);
    else
        refuse(load, path, S_ISDIR(status.st_mode) ? "this is a folder" : "this is a device or a pipe",
               "a dialect is a text file");
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* In the order of their names, and without the hidden files that editors and other systems leave. */
static void add_folder(const loading *load)
{
    g_autofree char *folder = sicp_dialect_folder();
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);

    if (!listing && g_file_test(folder, G_FILE_TEST_EXISTS))
        refuse(load, folder, "this cannot be listed", "make it a folder that you may read, or remove it");
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        const char *suffix = strrchr(name, '.');

        if (*name != '.' && suffix && g_ascii_strcasecmp(suffix, ".ini") == 0)
            g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    }
    g_ptr_array_sort(paths, compare_names);
    for (unsigned i = 0; i < paths->len; i++)
        add_path(load, paths->pdata[i], false);
}

sicp_catalog *sicp_dialect_files_load(char *const *paths, GPtrArray *errors)
{
    g_autoptr(GArray) files = g_array_new(FALSE, FALSE, sizeof(sicp_dialect_file));
    g_autoptr(GPtrArray) parts = g_ptr_array_new_with_free_func(g_free);
    const loading load = {files, parts, errors};

    add_folder(&load);
    for (; paths && *paths; paths++)
        add_path(&load, *paths, true);
    return files->len ? sicp_catalog_new(&g_array_index(files, sicp_dialect_file, 0), files->len, errors)
                      : sicp_catalog_ref(sicp_catalog_built_in());
}

bool sicp_dialect_is_replaced(const sicp_catalog *catalog, unsigned index)
{
    return catalog->dialects[index]->file && index < sicp_catalog_built_in()->count;
}

char *sicp_dialect_origin(const sicp_catalog *catalog, unsigned index)
{
    const sicp_dialect_table *table = catalog->dialects[index];

    if (!table->file)
        return NULL;
    return g_strdup_printf(sicp_dialect_is_replaced(catalog, index)
                               ? "The built-in dialect %s is replaced by %s."
                               : "The dialect %s comes from %s.",
                           table->name, table->file);
}
