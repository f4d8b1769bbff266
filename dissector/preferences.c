#include "dissector/preferences.h"

#include "common/judge/options.h"
#include "dissector/compat.h"

enum {
    AUTOMATIC = -1
};

static const sicp_catalog *catalog;
static int dialect = AUTOMATIC;
static const char *dialect_rules = "";
static unsigned timeout_ms;
static const char *tolerance_ms = "";

/* Applies every preference that is valid. With `complains`, tells the user of those that are not. */
static sicp_options *make_options(bool complains)
{
    sicp_options *options = sicp_options_new();
    g_auto(GStrv) rules = g_strsplit_set(dialect_rules, ", ", -1);
    guint64 tolerance = 0;

    sicp_options_set_catalog(options, catalog);
    if (dialect != AUTOMATIC)
        sicp_options_add_dialect(options, sicp_catalog_dialect_name(catalog, (unsigned)dialect), NULL);
    for (char **rule = rules; *rule; rule++) {
        g_autoptr(GError) error = NULL;

        if (**rule && !sicp_options_add_dialect(options, *rule, &error) && complains)
            report_failure("SICP: %s.", error->message);
    }
    if (timeout_ms)
        sicp_options_set_timeout(options, timeout_ms * SICP_MILLISECOND);
    if (g_ascii_string_to_unsigned(tolerance_ms, 10, 0, UINT32_MAX, &tolerance, NULL))
        sicp_options_set_tolerance(options, (sicp_time)tolerance * SICP_MILLISECOND);
    else if (*tolerance_ms && complains)
        report_failure("SICP: the tolerance must be whole milliseconds, or empty.");
    return options;
}

sicp_options *sicp_preferences_options(void)
{
    return make_options(false);
}

static void check_preferences(void)
{
    sicp_options_free(make_options(true));
}

void sicp_preferences_register(int protocol, const sicp_catalog *known)
{
    static enum_val_t dialects[SICP_MAX_DIALECTS + 2] = {{"auto", "auto", AUTOMATIC}};
    module_t *module = prefs_register_protocol(protocol, check_preferences);
    const char *name;

    catalog = known;
    for (unsigned each = 0; (name = sicp_catalog_dialect_name(catalog, each)); each++)
        dialects[each + 1] = (enum_val_t){name, name, (int)each};
    prefs_register_enum_preference(module, "dialect", "Dialect",
                                   "The displays' command list. With auto, each display's replies decide.",
                                   &dialect, dialects, FALSE);
    prefs_register_string_preference(module, "dialect_rules", "Dialects of single displays",
                                     "Rules by monitor ID or address, such as: 3=tbx 192.0.2.7=pd-b",
                                     &dialect_rules);
    prefs_register_uint_preference(
        module, "timeout", "Reply timeout (ms)",
        "How long a display may take to answer. With 0, each maker's own limit holds: 500 ms for AG Neovo.",
        10, &timeout_ms);
    prefs_register_string_preference(
        module, "tolerance", "Tolerance (ms)",
        "Slack on the time limits. Empty means 5 on a network and 20 on a serial line.", &tolerance_ms);
}
