#include "sniffer/cli/quantity.h"

#include <string.h>

typedef struct {
    const char *suffix;
    double factor;
} unit;

typedef struct {
    unit units[8]; /* ends with a NULL suffix */
    double least;
    double most;
    const char *hint;
} quantity;

static const quantity times = {
    {{"", 1e9}, {"s", 1e9}, {"m", 60e9}, {"h", 3600e9}, {"d", 86400e9}},
    1e8,
    3650 * 86400e9,
    "a time from 0.1s to 3650d, such as 30s, 15m, 12h or 7d",
};

/* A size needs its unit: a bare number means megabytes to tcpdump and kilobytes to tshark. The least one
 * holds the largest record. */
static const quantity sizes = {
    {{"k", 1e3}, {"kB", 1e3}, {"M", 1e6}, {"MB", 1e6}, {"G", 1e9}, {"GB", 1e9}},
    1e4,
    1e15,
    "a size of 10k or more with its unit, such as 500k, 10M or 1G",
};

static bool parse_quantity(const char *option, const char *text, const quantity *kind, int64_t *value,
                           GError **error)
{
    if (!text)
        return true;

    const char *suffix = text + strspn(text, "0123456789.");
    char *end = NULL;
    double number = g_ascii_strtod(text, &end);
    for (const unit *each = kind->units; each->suffix && end == suffix; each++) {
        double scaled = number * each->factor;

        if (g_ascii_strcasecmp(suffix, each->suffix) == 0 && scaled >= kind->least && scaled <= kind->most) {
            *value = (int64_t)scaled;
            return true;
        }
    }
    g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, "--%s takes %s, not \"%s\"", option,
                kind->hint, text);
    return false;
}

bool sicp_cli_parse_duration(const char *option, const char *text, sicp_time *duration, GError **error)
{
    return parse_quantity(option, text, &times, duration, error);
}

bool sicp_cli_parse_size(const char *option, const char *text, int64_t *bytes, GError **error)
{
    return parse_quantity(option, text, &sizes, bytes, error);
}
