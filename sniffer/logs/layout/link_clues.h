/* The fields of a message that might name its link, and which of them does. */
#ifndef SICP_LOGS_LINK_CLUES_H
#define SICP_LOGS_LINK_CLUES_H

#include "sniffer/logs/layout/message.h"

#define SICP_MOST_CLUES 24

typedef struct {
    uint64_t hash;
    const char *text; /* valid only as long as the message */
    uint32_t length;
    uint16_t port;
    bool is_number;
    bool is_device; /* it looks like a device's name */
    bool is_barred; /* it cannot be one */
} sicp_clue;

typedef struct {
    sicp_clue fields[SICP_MOST_CLUES];
    sicp_clue addresses[2];
    unsigned field_count;
    unsigned address_count;
    uint64_t words;   /* the sum of the hashes of the fields that are no numbers */
    uint64_t content; /* a hash of the bytes */
    sicp_direction direction;
    bool is_by_tag; /* that direction, since no frame tells it */
    bool has_frames;
} sicp_link_clues;

typedef struct {
    enum {
        SICP_LINKS_NONE,
        SICP_LINKS_BY_ENDPOINT,
        SICP_LINKS_BY_HOST,
        SICP_LINKS_BY_FIELD,
    } kind;
    unsigned field;
} sicp_link_rule;

void sicp_link_clues_read(const sicp_log_message *message, sicp_link_clues *clues);
/* Adds what a later row of the same message shows. */
void sicp_link_clues_continue(const sicp_log_message *message, sicp_link_clues *clues);
/* The rule that best explains these messages. */
sicp_link_rule sicp_link_rule_choose(const sicp_link_clues *samples, size_t count);
/* What stands for the message's link, or 0 if it names none, and so is on the link of the message before it.
 * `known` has the labels so far as its uint64_t keys. */
uint64_t sicp_link_label(sicp_link_rule rule, const sicp_link_clues *clues, GHashTable *known);
/* The link that a label stands for. */
sicp_log_link sicp_link_name(sicp_link_rule rule, const sicp_link_clues *clues, uint64_t label);

#endif
