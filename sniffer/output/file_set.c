#include "sniffer/output/file_set.h"

#include <glib/gstdio.h>
#include <string.h>

#define DIGITS "0123456789"

enum {
    NUMBER_DIGITS = 5, /* or more */
    TIME_DIGITS = 14,
};

struct sicp_file_set {
    char *folder; /* empty, or ends with its separator */
    char *stem;
    char *suffix;
    unsigned keep;
    unsigned keep_total;
    GQueue earlier; /* paths, oldest first */
    GQueue own;     /* the same; empty if there is no limit */
};

/* Whether sicp_file_set_path() could have made this name. */
static bool is_member(const sicp_file_set *set, const char *name)
{
    if (!g_str_has_prefix(name, set->stem) || name[strlen(set->stem)] != '_')
        return false;

    const char *number = name + strlen(set->stem) + 1;
    const char *after = number + strspn(number, DIGITS);
    return after - number >= NUMBER_DIGITS && *after == '_' && strspn(after + 1, DIGITS) == TIME_DIGITS &&
           strcmp(after + 1 + TIME_DIGITS, set->suffix) == 0;
}

/* Each run numbers its files from 1, so the time in the name comes first. */
static int compare_age(const void *a, const void *b, void *user)
{
    size_t from_end = TIME_DIGITS + strlen(((const sicp_file_set *)user)->suffix);
    int order = strcmp(strchr(a, '\0') - from_end, strchr(b, '\0') - from_end);

    return order ? order : strcmp(a, b);
}

static void find_earlier_files(sicp_file_set *set)
{
    g_autoptr(GDir) listing = g_dir_open(*set->folder ? set->folder : ".", 0, NULL);

    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *path = g_strconcat(set->folder, name, NULL);

        if (is_member(set, name) && g_file_test(path, G_FILE_TEST_IS_REGULAR) &&
            !g_file_test(path, G_FILE_TEST_IS_SYMLINK))
            g_queue_push_tail(&set->earlier, g_steal_pointer(&path));
    }
    g_queue_sort(&set->earlier, compare_age, set);
}

sicp_file_set *sicp_file_set_new(const char *path, unsigned keep, unsigned keep_total)
{
    sicp_file_set *set = g_new(sicp_file_set, 1);
    const char *base = strchr(path, '\0');

    while (base > path && !G_IS_DIR_SEPARATOR(base[-1]))
        base--;

    const char *dot = strrchr(base, '.');
    const char *suffix = dot && dot != base ? dot : strchr(base, '\0');

    *set = (sicp_file_set){g_strndup(path, (size_t)(base - path)), g_strndup(base, (size_t)(suffix - base)),
                           g_strdup(suffix), keep, keep_total};
    if (keep_total)
        find_earlier_files(set);
    return set;
}

void sicp_file_set_free(sicp_file_set *set)
{
    if (!set)
        return;
    g_queue_clear_full(&set->earlier, g_free);
    g_queue_clear_full(&set->own, g_free);
    g_free(set->folder);
    g_free(set->stem);
    g_free(set->suffix);
    g_free(set);
}

char *sicp_file_set_path(const sicp_file_set *set, unsigned number, sicp_time time)
{
    g_autoptr(GDateTime) date = g_date_time_new_from_unix_local(time / SICP_SECOND);
    g_autofree char *digits = g_date_time_format(date, "%Y%m%d%H%M%S");

    return g_strdup_printf("%s%s_%0*u_%s%s", set->folder, set->stem, NUMBER_DIGITS, number, digits,
                           set->suffix);
}

static void drop_from(GQueue *paths, GList *link)
{
    g_free(link->data);
    g_queue_delete_link(paths, link);
}

void sicp_file_set_add(sicp_file_set *set, const char *path)
{
    /* With --overwrite, it may have taken the place of an earlier file. */
    GList *replaced = g_queue_find_custom(&set->earlier, path, (GCompareFunc)strcmp);

    if (replaced)
        drop_from(&set->earlier, replaced);
    if (set->keep || set->keep_total)
        g_queue_push_tail(&set->own, g_strdup(path));
}

static void delete_oldest(GQueue *paths)
{
    g_unlink(paths->head->data);
    drop_from(paths, paths->head);
}

/* This run's files count as the newest whatever their names say, in case the clock has been set back. */
void sicp_file_set_prune(sicp_file_set *set)
{
    while (set->keep && set->own.length > set->keep)
        delete_oldest(&set->own);
    while (set->keep_total && set->earlier.length + set->own.length > set->keep_total)
        delete_oldest(set->earlier.length ? &set->earlier : &set->own);
}
