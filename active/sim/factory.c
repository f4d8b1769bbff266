#include "active/sim/factory.h"

enum {
    LONGEST_MODEL = 24,
    MOST_TRIES = 100000,
};

typedef enum {
    NO_MATCH,
    MAY_MATCH,
    MATCHES,
} prospect;

static prospect prospect_of(const GRegex *pattern, const char *text)
{
    g_autoptr(GMatchInfo) match = NULL;

    if (g_regex_match(pattern, text, G_REGEX_MATCH_ANCHORED | G_REGEX_MATCH_PARTIAL_SOFT, &match))
        return MATCHES;
    return g_match_info_is_partial_match(match) ? MAY_MATCH : NO_MATCH;
}

/* Grows a name by any character that keeps a match possible, and backs up where none does. */
static char *spell_match(const GRegex *pattern)
{
    static const char alphabet[] = "1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ-_ /.+abcdefghijklmnopqrstuvwxyz";
    char name[LONGEST_MODEL + 1] = "1";
    size_t last = 0;

    for (unsigned tries = 0; tries < MOST_TRIES; tries++) {
        prospect found = prospect_of(pattern, name);

        if (found == MATCHES)
            return g_strdup(name);
        if (found == MAY_MATCH && last + 1 < LONGEST_MODEL) {
            name[++last] = alphabet[0];
            continue;
        }
        while (!(name[last] = strchr(alphabet, name[last])[1])) {
            if (!last--)
                return NULL;
        }
    }
    return NULL;
}

char *sim_factory_model(const sicp_dialect_table *dialect)
{
    const char *example = dialect->example_model;
    char *spelled = NULL;

    if (example && (!dialect->models || g_regex_match(dialect->models, example, 0, NULL)))
        return g_strdup(example);
    if (dialect->models)
        spelled = spell_match(dialect->models);
    return spelled ? spelled : g_strdup("SIMULATED");
}

static bool offer_text(const sicp_assembly *assembly, const sicp_param *param, const char *wanted)
{
    uint8_t text[SICP_MAX_DATA];
    size_t length = CLAMP(strlen(wanted), param->min_size, MIN(param->max_size, sizeof text));

    for (size_t i = 0; i < length; i++) {
        char character = (char)(i < strlen(wanted) ? wanted[i] : '0');

        text[i] =
            (uint8_t)(param->alphabet && !strchr(param->alphabet, character) ? *param->alphabet : character);
    }
    return sicp_offer_bytes(assembly, text, length);
}

unsigned sim_factory_number(const sicp_param *param, unsigned field)
{
    const sicp_range *range = param->ranges;
    const sicp_choice *first = NULL;

    for (const sicp_choice *each = param->choices; each && each->name; each++) {
        if (each->side == SICP_IN_REQUESTS || each->effect || sicp_choice_keeps(each))
            continue;
        if (field == SICP_FIELD_POWER ? strcmp(each->name, "On") == 0 : g_str_has_prefix(each->name, "HDMI"))
            return each->value;
        first = first ? first : each;
    }
    if (range && range->first == 0 && range->last >= 10)
        return range->last / 2U;
    if (first)
        return first->value;
    return range ? range->first : 0;
}

/* Offers the usual value first. The others are tried if that breaks a rule, or leads to no valid report. */
static bool offer_number(const sicp_assembly *assembly, const sicp_param *param, unsigned field)
{
    if (sicp_offer_number(assembly, sim_factory_number(param, field)))
        return true;
    for (const sicp_choice *each = param->choices; each && each->name; each++) {
        if (!sicp_choice_keeps(each) && sicp_offer_number(assembly, each->value))
            return true;
    }
    return sicp_offer_any_number(assembly);
}

bool sim_factory_offer(const sicp_assembly *assembly, const sicp_param *param, unsigned field,
                       const char *model)
{
    switch (param->type) {
    case SICP_PARAM_BYTE:
    case SICP_PARAM_WORD:
    case SICP_PARAM_DAYS:
        return offer_number(assembly, param, field);
    case SICP_PARAM_TEXT:
        return offer_text(assembly, param,
                          field == SICP_FIELD_MODEL      ? model
                          : field == SICP_FIELD_FIRMWARE ? "SIM 1.0"
                                                         : "SIM");
    case SICP_PARAM_DATE:
        return sicp_offer_bytes(assembly, (const uint8_t[]){1, 1, 0, 20}, param->min_size);
    case SICP_PARAM_IPV4:
        return sicp_offer_bytes(assembly, (const uint8_t[]){192, 0, 2, 2}, param->min_size);
    case SICP_PARAM_IPV4_DIGITS:
        return offer_text(assembly, param, "192000002002");
    default:
        return sicp_offer_filler(assembly, MAX(param->min_size, 1U));
    }
}
