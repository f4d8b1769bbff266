/* Builds a request from words such as "set input source hdmi 2".
 *
 * The words are get or set, the command, and its values in order, each after its parameter's name if wished.
 * A value's name can stand for its command's. A name may be cut short while it stays unique; see phrase.h. A
 * value may be left out if it has one that means "no change" or "none", or can only be one thing. 0x0D stands
 * for a value by its byte.
 */
#ifndef SICP_DECODE_COMPOSE_H
#define SICP_DECODE_COMPOSE_H

#include "common/decode/assembly.h"

typedef struct {
    const sicp_command *command;
    sicp_kind kind; /* SICP_KIND_GET or SICP_KIND_SET */
    sicp_bytes data;
} sicp_request_content;

/* The error lists the words that would have been valid. `is_old` is as in sicp_payload. */
bool sicp_compose(const sicp_catalog *catalog, const sicp_dialect_table *dialect, bool is_old,
                  const char *text, sicp_request_content *content, GError **error);

/* Composes a Set whose words leave out some of its command's values, as "set contrast 60" does. Those are
 * taken from `report`, the display's answer to sicp_compose_matching_get(). With no report they are
 * placeholders, and the result is good only for finding that Get. */
bool sicp_compose_change(const sicp_catalog *catalog, const sicp_dialect_table *dialect, bool is_old,
                         const char *text, const sicp_frame *report, sicp_request_content *content,
                         GError **error);
/* The Get that reads what a Set writes: for the same schedule page, say. Returns false if there is none. */
bool sicp_compose_matching_get(const sicp_request_content *set, bool is_old, sicp_request_content *get);

/* What to give sicp_layout_build(). It points into `content`. */
static inline sicp_message sicp_request_message(const sicp_request_content *content, uint16_t id,
                                                uint8_t group)
{
    const sicp_command *command = content->command;
    bool is_set = content->kind == SICP_KIND_SET;
    size_t size = content->data.size;

    return (sicp_message){
        id,
        group,
        (uint8_t)content->kind,
        .key = is_set ? command->set : command->get,
        .data = content->data.bytes,
        .size = size,
        .plain_size = size - MIN(size, sicp_params_hex_count(is_set ? command->params : command->query))};
}

#endif
