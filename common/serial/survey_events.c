#include "common/serial/survey_events.h"

#include "common/judge/prior_knowledge.h"
#include "common/settings/table.h"

/* NULL if the key is absent or malformed. Free it. */
static char *text_of(const sicp_serial_record *event, const char *key)
{
    g_autofree char *escaped = sicp_serial_event_value(event, key);

    return escaped ? g_uri_unescape_string(escaped, NULL) : NULL;
}

void sicp_survey_take_event(sicp_analyzer *analyzer, const sicp_serial_record *event)
{
    sicp_setting_table *table = sicp_analyzer_settings(analyzer);
    g_autofree char *host = sicp_serial_event_value(event, "to");
    g_autofree char *given_id = sicp_serial_event_value(event, "id");
    g_autofree char *dialect = text_of(event, "dialect");
    g_autofree char *name = text_of(event, "name");
    g_autofree char *absence = text_of(event, "absent");
    g_autofree char *remark = text_of(event, "remark");
    uint16_t port = (uint16_t)sicp_serial_event_number(event, "port", UINT16_MAX);
    int id = given_id ? (int)sicp_serial_event_number(event, "id", INT16_MAX) : -1;

    if (!host)
        return;
    if (dialect)
        sicp_analyzer_suggest_dialect(analyzer, host, port, id, dialect);
    if (name)
        sicp_setting_table_set_name(table, host, port, id, name);
    if (absence)
        sicp_setting_table_add_remark(table, &(sicp_display_remark){host, port, id, absence, true});
    if (remark)
        sicp_setting_table_add_remark(table, &(sicp_display_remark){host, port, id, remark});
}
