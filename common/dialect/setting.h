/* Reads the plain keys of a group into a structure, by a table. */
#ifndef SICP_DIALECT_SETTING_H
#define SICP_DIALECT_SETTING_H

#include "common/dialect/draft.h"

/* `target` is the member at the setting's offset. */
typedef bool sicp_setting_reader(sicp_draft *draft, const char *value, void *target);

/* A list of these ends with a NULL key. */
typedef struct {
    const char *key;           /* one that ends in a dot stands for all that start so */
    sicp_setting_reader *read; /* NULL if the key is read elsewhere */
    size_t offset;
    bool keeps_quotes; /* since they mark text among bytes */
} sicp_setting;

/* Any key that is not among the settings is a fault. */
bool sicp_settings_read(sicp_draft *draft, const sicp_key_section *group, const sicp_setting *settings,
                        void *structure);

sicp_setting_reader sicp_setting_text;         /* const char * */
sicp_setting_reader sicp_setting_name;         /* likewise, but short and not empty */
sicp_setting_reader sicp_setting_time;         /* sicp_time, from "500 ms", "2 s" or "15 min" */
sicp_setting_reader sicp_setting_time_or_none; /* likewise, or 0 from "none" */
sicp_setting_reader sicp_setting_flag;         /* bool, from yes or no */
sicp_setting_reader sicp_setting_byte;         /* int16_t, from two hex digits */
sicp_setting_reader sicp_setting_status_form;  /* uint8_t of sicp_status_form bits */

#endif
