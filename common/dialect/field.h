/* The fields of a frame's header, and the parameters that many dialects share. A dialect's file adds any
 * others that it needs. The names are an interface. */
#ifndef SICP_DIALECT_FIELD_H
#define SICP_DIALECT_FIELD_H

#include "common/sicp.h"

/* ID, name, title, type, and the word that introduces it among other values in a summary. */
/* clang-format off */
#define SICP_FRAMING_FIELDS(X) \
    X(HEADER,    "header",    "Header",       CODE,   "") \
    X(ID,        "id",        "Monitor ID",   NUMBER, "") \
    X(CATEGORY,  "category",  "Category",     CODE,   "") \
    X(PAGE,      "page",      "Page",         CODE,   "") \
    X(FUNCTION,  "function",  "Function",     CODE,   "") \
    X(LENGTH,    "length",    "Length",       NUMBER, "") \
    X(CONTROL,   "control",   "Data control", CODE,   "") \
    X(RESERVED,  "reserved",  "Reserved",     CODE,   "") \
    X(TYPE,      "type",      "Type",         CODE,   "") \
    X(CODE,      "code",      "Command code", CODE,   "") \
    X(GROUP,     "group",     "Group",        NUMBER, "") \
    X(CHECKSUM,  "checksum",  "Checksum",     CODE,   "") \
    X(DELIMITER, "delimiter", "Delimiter",    CODE,   "")

#define SICP_PARAMETER_FIELDS(X) \
    X(DATA,              "data",              "Data",                 BYTES,  "data") \
    X(STATUS,            "status",            "Status",               CHOICE, "") \
    X(ALERT,             "alert",             "Alert",                CHOICE, "") \
    X(ITEM,              "item",              "Item",                 CHOICE, "item") \
    X(LABEL,             "label",             "Label",                TEXT,   "") \
    X(MODEL,             "model",             "Model name",           TEXT,   "") \
    X(FIRMWARE,          "firmware",          "Firmware version",     TEXT,   "") \
    X(BUILD_DATE,        "build_date",        "Build date",           TEXT,   "") \
    X(SICP_VERSION,      "sicp_version",      "SICP version",         TEXT,   "") \
    X(PLATFORM,          "platform",          "Platform label",       TEXT,   "") \
    X(PLATFORM_VERSION,  "platform_version",  "Platform version",     TEXT,   "") \
    X(SERIAL_CODE,       "serial_code",       "Serial code",          TEXT,   "") \
    X(HOURS,             "hours",             "Operating hours",      NUMBER, "") \
    X(TEMPERATURE,       "temperature",       "Temperature",          NUMBER, "") \
    X(TEMPERATURE_2,     "temperature_2",     "Second temperature",   NUMBER, "second sensor") \
    X(POWER,             "power",             "Power state",          CHOICE, "") \
    X(COLD_START,        "cold_start",        "Power at cold start",  CHOICE, "") \
    X(POWER_SAVING,      "power_saving",      "Power saving",         CHOICE, "") \
    X(STANDBY,           "standby",           "Standby",              CHOICE, "") \
    X(SYSTEM_DOWN,       "system_down",       "System down",          CHOICE, "") \
    X(IR_LOCK,           "ir_lock",           "Remote control lock",  CHOICE, "remote control") \
    X(KEYPAD_LOCK,       "keypad_lock",       "Keypad lock",          CHOICE, "keypad") \
    X(POWER_KEY_LOCK,    "power_key_lock",    "Power key lock",       CHOICE, "power key") \
    X(IR_KEY,            "ir_key",            "Remote control key",   CHOICE, "") \
    X(SOURCE,            "source",            "Input source",         CHOICE, "") \
    X(SOURCE_SWITCHING,  "source_switching",  "Source switching",     CHOICE, "") \
    X(BRIGHTNESS,        "brightness",        "Brightness",           NUMBER, "brightness") \
    X(BACKLIGHT,         "backlight",         "Backlight",            NUMBER, "") \
    X(SATURATION,        "saturation",        "Color saturation",     NUMBER, "color") \
    X(CONTRAST,          "contrast",          "Contrast",             NUMBER, "contrast") \
    X(SHARPNESS,         "sharpness",         "Sharpness",            NUMBER, "sharpness") \
    X(TINT,              "tint",              "Tint (hue)",           NUMBER, "tint") \
    X(BLACK_LEVEL,       "black_level",       "Black level",          NUMBER, "black level") \
    X(GAMMA,             "gamma",             "Gamma",                CHOICE, "gamma") \
    X(COLOR_TEMPERATURE, "color_temperature", "Color temperature",    CHOICE, "") \
    X(COLOR_RANGE,       "color_range",       "Color range",          CHOICE, "") \
    X(RED_GAIN,          "red_gain",          "Red gain",             NUMBER, "red") \
    X(GREEN_GAIN,        "green_gain",        "Green gain",           NUMBER, "green") \
    X(BLUE_GAIN,         "blue_gain",         "Blue gain",            NUMBER, "blue") \
    X(RED_OFFSET,        "red_offset",        "Red offset",           NUMBER, "red offset") \
    X(GREEN_OFFSET,      "green_offset",      "Green offset",         NUMBER, "green offset") \
    X(BLUE_OFFSET,       "blue_offset",       "Blue offset",          NUMBER, "blue offset") \
    X(PICTURE_FORMAT,    "picture_format",    "Picture format",       CHOICE, "") \
    X(PICTURE_MODE,      "picture_mode",      "Picture mode",         CHOICE, "") \
    X(ORIENTATION,       "orientation",       "Orientation",          CHOICE, "") \
    X(ALIGNMENT,         "alignment",         "Video alignment",      CHOICE, "") \
    X(DCR,               "dcr",               "Dynamic contrast",     CHOICE, "") \
    X(NOISE_REDUCTION,   "noise_reduction",   "Noise reduction",      CHOICE, "") \
    X(SCREEN_MUTE,       "screen_mute",       "Screen mute",          CHOICE, "") \
    X(PIP_MODE,          "pip_mode",          "PIP mode",             CHOICE, "") \
    X(PIP_SIZE,          "pip_size",          "PIP size",             CHOICE, "") \
    X(PIXEL_SHIFT,       "pixel_shift",       "Pixel shift interval", CHOICE, "") \
    X(ANTI_BURN_IN,      "anti_burn_in",      "Anti-burn-in",         CHOICE, "") \
    X(BURN_IN_INTERVAL,  "burn_in_interval",  "Anti-burn-in interval", CHOICE, "") \
    X(BURN_IN_TYPE,      "burn_in_type",      "Anti-burn-in type",    CHOICE, "type") \
    X(VOLUME,            "volume",            "Volume",               NUMBER, "") \
    X(AUDIO_OUT,         "audio_out",         "Audio out volume",     NUMBER, "audio out") \
    X(VOLUME_MIN,        "volume_min",        "Minimum volume",       NUMBER, "minimum") \
    X(VOLUME_MAX,        "volume_max",        "Maximum volume",       NUMBER, "maximum") \
    X(VOLUME_SWITCH_ON,  "volume_switch_on",  "Switch-on volume",     NUMBER, "switch-on") \
    X(TREBLE,            "treble",            "Treble",               NUMBER, "treble") \
    X(BASS,              "bass",              "Bass",                 NUMBER, "bass") \
    X(MUTE,              "mute",              "Audio mute",           CHOICE, "") \
    X(LANGUAGE,          "language",          "Language",             CHOICE, "") \
    X(LED,               "led",               "Power LED",            CHOICE, "") \
    X(SIGNAL_INFO,       "signal_info",       "Signal info",          CHOICE, "") \
    X(BLUE_SCREEN,       "blue_screen",       "Blue screen",          CHOICE, "") \
    X(LOGO,              "logo",              "Logo",                 CHOICE, "") \
    X(SCHEDULE_PAGE,     "schedule_page",     "Schedule page",        NUMBER, "page") \
    X(SCHEDULE_ENABLED,  "schedule_enabled",  "Schedule state",       CHOICE, "") \
    X(SCHEDULE_START,    "schedule_start",    "Start time",           TEXT,   "start") \
    X(SCHEDULE_END,      "schedule_end",      "End time",             TEXT,   "end") \
    X(SCHEDULE_SOURCE,   "schedule_source",   "Scheduled source",     CHOICE, "source") \
    X(SCHEDULE_DAYS,     "schedule_days",     "Days",                 CHOICE, "") \
    X(SCHEDULE_WEEKLY,   "schedule_weekly",   "Repeat",               CHOICE, "") \
    X(SCHEDULE_TAG,      "schedule_tag",      "Tag",                  NUMBER, "tag") \
    X(NETWORK_MODE,      "network_mode",      "Network mode",         CHOICE, "") \
    X(ADDRESS_KIND,      "address_kind",      "Address function",     CHOICE, "") \
    X(IP_ADDRESS,        "ip_address",        "Address",              IPV4,   "") \
    X(MAC_ADDRESS,       "mac_address",       "MAC address",          MAC,    "") \
    X(NETWORK_NAME,      "network_name",      "Network name",         TEXT,   "")
/* clang-format on */

#define SICP_FIELD_ENUMERATOR(id, name, title, type, word) SICP_FIELD_##id,
typedef enum {
    SICP_FRAMING_FIELDS(SICP_FIELD_ENUMERATOR) SICP_PARAMETER_FIELDS(SICP_FIELD_ENUMERATOR) SICP_FIELD_COUNT
} sicp_field_id;

typedef struct {
    sicp_field_info info;
    const char *word;   /* may be empty; NULL to make it from the title */
    bool may_be_hidden; /* by a field of another type in a user's file, which may be older than this one */
} sicp_field_entry;

/* Those above, by sicp_field_id. */
const sicp_field_entry *sicp_field_entry_at(sicp_field_id field);
/* Whether the name is taken by something that is not a parameter, here or in Wireshark. */
bool sicp_field_name_is_taken(const char *name);

#endif
