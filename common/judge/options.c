#include "common/judge/options.h"

#include "common/base/text.h"

#include <arpa/inet.h>
#include <string.h>

#define LONGEST_WAIT (3600 * SICP_SECOND)

enum {
    ANY_ID = -1,
    AUTOMATIC = -1,
    HOST_SIZE = 64
};

typedef struct {
    char host[HOST_SIZE]; /* empty for any */
    int id;
    int dialect;
} dialect_rule;

sicp_options *sicp_options_new(void)
{
    sicp_options *options = g_new(sicp_options, 1);

    *options = (sicp_options){SICP_PROTOCOL_WAIT, -1, g_array_new(FALSE, FALSE, sizeof(dialect_rule)),
                              sicp_catalog_ref(sicp_catalog_built_in())};
    return options;
}

sicp_options *sicp_options_copy(const sicp_options *options)
{
    sicp_options *copy = g_memdup2(options, sizeof *options);

    copy->rules = g_array_copy(options->rules);
    sicp_catalog_ref(copy->catalog);
    return copy;
}

void sicp_options_set_secrecy(sicp_options *options, sicp_secrecy secrecy)
{
    options->secrecy = secrecy;
}

sicp_options *sicp_options_without_dialects(const sicp_options *options)
{
    sicp_options *copy = sicp_options_copy(options);

    g_array_set_size(copy->rules, 0);
    return copy;
}

void sicp_options_free(sicp_options *options)
{
    if (!options)
        return;
    g_array_unref(options->rules);
    sicp_catalog_unref(options->catalog);
    g_free(options);
}

/* A rule keeps the index of its dialect, and only the built-in ones have the same in every catalog. */
void sicp_options_set_catalog(sicp_options *options, const sicp_catalog *catalog)
{
    sicp_catalog *earlier = options->catalog;

    for (unsigned i = options->rules->len; i--;) {
        dialect_rule *rule = &g_array_index(options->rules, dialect_rule, i);

        if (rule->dialect != AUTOMATIC &&
            (rule->dialect = sicp_catalog_find(catalog, earlier->dialects[rule->dialect]->name)) < 0)
            g_array_remove_index(options->rules, i);
    }
    options->catalog = sicp_catalog_ref(catalog);
    sicp_catalog_unref(earlier);
}

const sicp_catalog *sicp_options_get_catalog(const sicp_options *options)
{
    return options->catalog;
}

void sicp_options_set_timeout(sicp_options *options, sicp_time timeout)
{
    options->timeout = CLAMP(timeout, 0, LONGEST_WAIT);
    options->has_timeout = true;
}

void sicp_options_set_tolerance(sicp_options *options, sicp_time tolerance)
{
    options->tolerance = CLAMP(tolerance, 0, LONGEST_WAIT);
}

sicp_time sicp_options_tolerance(const sicp_options *options, sicp_medium medium)
{
    if (options->tolerance >= 0)
        return options->tolerance;
    /* USB adapters hold bytes for up to 16 ms. */
    return (medium == SICP_MEDIUM_NETWORK ? 5 : 20) * SICP_MILLISECOND;
}

static bool parse_dialect(const sicp_catalog *catalog, const char *name, dialect_rule *rule, GError **error)
{
    char known[SICP_TEXT_SIZE];

    rule->dialect = sicp_catalog_find(catalog, name);
    if (rule->dialect != AUTOMATIC || g_ascii_strcasecmp(name, "auto") == 0)
        return true;

    g_autofree char *shown = g_strescape(name, NULL);
    g_set_error(error, SICP_ERROR, SICP_ERROR_BAD_DIALECT, "there is no dialect \"%s\"; choose from auto, %s",
                shown, sicp_catalog_dialects_text(catalog, sicp_catalog_all(catalog), known, sizeof known));
    return false;
}

/* Spells an address as connections do. Returns false if it is none. */
static bool normalise_address(char host[HOST_SIZE])
{
    int family = strchr(host, ':') ? AF_INET6 : AF_INET;
    struct in6_addr address;

    return inet_pton(family, host, &address) == 1 && inet_ntop(family, &address, host, HOST_SIZE);
}

/* The highest ID that a rule for this dialect may name. Every byte is allowed, since some are broadcasts. */
static int last_id_for(const sicp_catalog *catalog, int dialect)
{
    int last = UINT8_MAX;

    for (unsigned i = 0; i < catalog->count; i++) {
        if (dialect == AUTOMATIC || dialect == (int)i)
            last = MAX(last, catalog->dialects[i]->framing->last_id);
    }
    return last;
}

static bool parse_target(char *target, int last_id, dialect_rule *rule, GError **error)
{
    char *slash = strrchr(target, '/');
    const char *id = slash ? slash + 1 : target;
    bool has_id = slash || id[strspn(id, "0123456789")] == '\0';
    guint64 number = 0;

    if (has_id && !g_ascii_string_to_unsigned(id, 10, 0, (guint64)last_id, &number, NULL)) {
        g_set_error(error, SICP_ERROR, SICP_ERROR_BAD_DIALECT,
                    "a dialect rule needs a monitor ID from 0 to %d or an address before the =", last_id);
        return false;
    }
    if (has_id)
        rule->id = (int)number;
    if (slash)
        *slash = '\0';
    if (slash || !has_id)
        g_strlcpy(rule->host, g_strstrip(g_strdelimit(target, "[]", ' ')), sizeof rule->host);
    if (*rule->host && !normalise_address(rule->host)) {
        g_autofree char *shown = g_strescape(rule->host, NULL);

        g_set_error(error, SICP_ERROR, SICP_ERROR_BAD_DIALECT,
                    "\"%s\" is not an IP address; give the display's address as the capture shows it", shown);
        return false;
    }
    return true;
}

bool sicp_options_add_dialect(sicp_options *options, const char *rule, GError **error)
{
    const char *equals = strrchr(rule, '=');
    g_autofree char *target = equals ? g_strndup(rule, (size_t)(equals - rule)) : NULL;
    dialect_rule parsed = {.id = ANY_ID};

    if (!parse_dialect(options->catalog, equals ? equals + 1 : rule, &parsed, error) ||
        (target && !parse_target(target, last_id_for(options->catalog, parsed.dialect), &parsed, error)))
        return false;
    g_array_append_val(options->rules, parsed);
    return true;
}

static bool is_for_host(const dialect_rule *rule, const char *host)
{
    return !*rule->host || g_ascii_strcasecmp(rule->host, host) == 0;
}

/* How narrowly the rule names the display, or -1 if it does not. A display that answers broadcasts decides
 * how they are judged. */
static int narrowness(const sicp_catalog *catalog, const dialect_rule *rule, const char *host, int id)
{
    bool answers_broadcast = rule->dialect != AUTOMATIC &&
                             id == catalog->dialects[rule->dialect]->framing->broadcast_id &&
                             catalog->dialects[rule->dialect]->answers_any_id;

    if (!is_for_host(rule, host) || (rule->id != ANY_ID && rule->id != id && !answers_broadcast))
        return -1;
    return (*rule->host ? 2 : 0) + (rule->id != ANY_ID ? 1 : 0);
}

/* The dialect that the rules choose in one framing, or AUTOMATIC. */
static int choose(const sicp_options *options, const char *host, int id, unsigned framing)
{
    int chosen = AUTOMATIC;
    int narrowest = 0;

    for (unsigned i = 0; i < options->rules->len; i++) {
        const dialect_rule *rule = &g_array_index(options->rules, dialect_rule, i);
        int narrow = narrowness(options->catalog, rule, host, id);

        if (narrow >= narrowest && (rule->dialect == AUTOMATIC ||
                                    options->catalog->dialects[rule->dialect]->framing->index == framing)) {
            narrowest = narrow;
            chosen = rule->dialect;
        }
    }
    return chosen;
}

sicp_detection sicp_options_detection(const sicp_options *options, const char *host, int id)
{
    sicp_detection detection = {options->catalog->candidates};

    for (unsigned framing = 0; options->rules->len && framing < options->catalog->framing_count; framing++) {
        int chosen = choose(options, host, id, framing);

        if (chosen != AUTOMATIC)
            sicp_detection_name(&detection, options->catalog, SICP_DIALECT_BIT(chosen));
    }
    return detection;
}

sicp_framings sicp_options_named_framings(const sicp_options *options, const char *host)
{
    sicp_framings named = 0;

    for (unsigned i = 0; i < options->rules->len; i++) {
        const dialect_rule *rule = &g_array_index(options->rules, dialect_rule, i);

        if (is_for_host(rule, host))
            named |= sicp_options_detection(options, host, rule->id).named;
    }
    return named;
}
