#include "common/dialect/setting.h"

#include <string.h>

static bool is_key_of(const sicp_setting *setting, const char *key)
{
    return g_str_has_suffix(setting->key, ".") ? g_str_has_prefix(key, setting->key)
                                               : strcmp(key, setting->key) == 0;
}

static bool refuse_key(sicp_draft *draft, const sicp_key_section *group, const sicp_setting *settings,
                       const char *key)
{
    g_autoptr(GString) known = g_string_new(NULL);

    for (; settings->key; settings++)
        g_string_append_printf(known, "%s%s%s", known->len ? ", " : "", settings->key,
                               g_str_has_suffix(settings->key, ".") ? "NAME" : "");
    return sicp_draft_fault(draft, "[%.60s] has no key \"%.60s\"; choose from %s", group->name, key,
                            known->str);
}

bool sicp_settings_read(sicp_draft *draft, const sicp_key_section *group, const sicp_setting *settings,
                        void *structure)
{
    for (unsigned i = 0; i < group->keys->len; i++) {
        const sicp_key *key = &g_array_index(group->keys, sicp_key, i);
        const sicp_setting *setting = settings;

        draft->line = key->line;
        while (setting->key && !is_key_of(setting, key->key))
            setting++;
        if (!setting->key)
            return refuse_key(draft, group, settings, key->key);
        if (setting->read && !setting->read(draft, setting->keeps_quotes ? key->written : key->value,
                                            (char *)structure + setting->offset))
            return false;
    }
    return true;
}

bool sicp_setting_text(sicp_draft *draft, const char *value, void *target)
{
    enum {
        LONGEST = 400
    };

    *(const char **)target = *value ? sicp_draft_keep_text(draft, value) : NULL;
    return strlen(value) <= LONGEST ||
           sicp_draft_fault(draft, "this has over %d characters; shorten it", LONGEST);
}

bool sicp_setting_flag(sicp_draft *draft, const char *value, void *target)
{
    bool is_set = g_ascii_strcasecmp(value, "yes") == 0 || g_ascii_strcasecmp(value, "true") == 0;

    *(bool *)target = is_set;
    return is_set || g_ascii_strcasecmp(value, "no") == 0 || g_ascii_strcasecmp(value, "false") == 0 ||
           sicp_draft_fault(draft, "\"%.60s\" is not understood; write yes or no", value);
}

bool sicp_setting_byte(sicp_draft *draft, const char *value, void *target)
{
    *(int16_t *)target = (int16_t)sicp_parse_byte(value);
    return *(int16_t *)target >= 0 ||
           sicp_draft_fault(draft, "\"%.60s\" is not a byte; write two hex digits, such as 01", value);
}

bool sicp_setting_status_form(sicp_draft *draft, const char *value, void *target)
{
    static const char *const names[] = {[SICP_STATUS_WITH_ZERO] = "00",
                                        [SICP_STATUS_WITH_OWN_CODE] = "own code",
                                        [SICP_STATUS_WITH_ZERO | SICP_STATUS_WITH_OWN_CODE] = "either"};

    for (size_t form = 1; form < G_N_ELEMENTS(names); form++) {
        if (g_ascii_strcasecmp(value, names[form]) == 0) {
            *(uint8_t *)target = (uint8_t)form;
            return true;
        }
    }
    return sicp_draft_fault(draft, "\"%.60s\" is not understood; write 00, own code or either", value);
}

bool sicp_setting_name(sicp_draft *draft, const char *value, void *target)
{
    return (*(const char **)target = sicp_draft_keep_name(draft, value, "this name"));
}

bool sicp_setting_time(sicp_draft *draft, const char *value, void *target)
{
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"ms", 0.001}, {"s", 1}, {"min", 60}};
    char *unit;
    double count = g_ascii_strtod(value, &unit);

    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        double seconds = count * units[i].seconds;

        if (g_ascii_strcasecmp(unit + strspn(unit, " "), units[i].name) == 0 && seconds >= 0.001 &&
            seconds <= 3600) {
            *(sicp_time *)target = (sicp_time)(seconds * 1000 + 0.5) * SICP_MILLISECOND;
            return true;
        }
    }
    return sicp_draft_fault(
        draft, "\"%.60s\" is not a time; write one from 1 ms to 60 min, with its unit: 2 s", value);
}

bool sicp_setting_time_or_none(sicp_draft *draft, const char *value, void *target)
{
    *(sicp_time *)target = 0;
    return g_ascii_strcasecmp(value, "none") == 0 || sicp_setting_time(draft, value, target);
}
