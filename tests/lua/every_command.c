/* Prints a transcript in which each dialect of a framing is sent each of its commands, with seeded data that
 * is often valid and often not. A dialect's monitor ID is its index plus 1, and the first line has the rules
 * that say so. As many displays again, from ID 65, are left to be detected. */
#include "common/decode/word.h"
#include "common/framing/framings.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    UNNAMED = 64
};

typedef struct {
    GRand *random;
    const sicp_layout *request;
    unsigned milliseconds;
} transcript;

static unsigned below(const transcript *out, unsigned limit)
{
    return (unsigned)g_rand_int_range(out->random, 0, (int)limit);
}

static unsigned choose_number(const transcript *out, const sicp_param *param)
{
    unsigned count = 0;

    if (!below(out, 12))
        return below(out, 256);
    if (param->type == SICP_PARAM_TEXT || param->type == SICP_PARAM_IPV4_DIGITS)
        return '0' + below(out, 3);
    while (param->choices && param->choices[count].name)
        count++;
    if (count && (!param->ranges || below(out, 2)))
        return param->choices[below(out, count)].value;
    return (param->ranges ? param->ranges->first + below(out, param->ranges->last - param->ranges->first + 1U)
                          : below(out, 26));
}

static void print_frame(transcript *out, sicp_message message, const sicp_param *param)
{
    bool is_request = message.kind == SICP_KIND_GET || message.kind == SICP_KIND_SET;
    uint8_t data[SICP_MAX_DATA] = {0};
    size_t room = out->request->framing->max_data;
    uint8_t bytes[SICP_MAX_FRAME];
    size_t size = 0;

    for (; param && param->type; param++) {
        size_t start = size;
        bool is_skipped =
            param->shares_byte || ((param->is_alternative || param->is_optional) && below(out, 2));
        unsigned count =
            is_skipped ? 0 : param->min_size + below(out, param->max_size - param->min_size + 1U);

        if (count && param->type == SICP_PARAM_WORD && size + param->max_size < room) {
            size += sicp_word_write(param, choose_number(out, param), data + size);
            continue;
        }
        for (; count && size < room - 1; count--)
            data[size++] = (uint8_t)choose_number(out, param);
        message.plain_size += param->is_plain ? size - start : 0;
    }
    message.data = data;
    /* A surplus byte of 00 would not be text. */
    data[size] = out->request->data_spelling == SICP_SPELT_BINARY ? 0 : '0';
    message.size = size + (!message.plain_size && !below(out, 20));
    size = sicp_layout_build(is_request ? out->request : sicp_layout_opposite(out->request), &message, bytes);
    out->milliseconds += is_request ? 600 : 30;
    if (!size) {
        /* No form holds it. Let its request expire, so that no later reply can be taken for the answer. */
        out->milliseconds += 11000;
        return;
    }
    printf("%u.%03u %c", out->milliseconds / 1000, out->milliseconds % 1000, is_request ? '>' : '<');
    for (size_t i = 0; i < size; i++)
        printf(" %02X", bytes[i]);
    putchar('\n');
}

static void print_command(transcript *out, const sicp_command *command, uint8_t id)
{
    const sicp_framing *framing = out->request->framing;

    if (command->set) {
        bool has_own_code = framing->status_code == SICP_NO_BYTE || command->ack & SICP_STATUS_WITH_OWN_CODE;
        bool is_bare = framing->status_code == SICP_NO_BYTE && below(out, 2);

        print_frame(out, (sicp_message){id, .kind = SICP_KIND_SET, .key = command->set}, command->params);
        print_frame(out,
                    (sicp_message){id, .kind = SICP_KIND_STATUS,
                                   .outcome = is_bare ? SICP_OUTCOME_ACK : SICP_OUTCOME_REFUSAL,
                                   .key = has_own_code ? command->set
                                                       : sicp_key_of_code((uint8_t)framing->status_code)},
                    !is_bare        ? framing->status
                    : below(out, 2) ? command->params
                                    : NULL);
    }
    if (command->get) {
        print_frame(out, (sicp_message){id, .kind = SICP_KIND_GET, .key = command->get}, command->query);
        print_frame(out,
                    (sicp_message){id, .kind = SICP_KIND_REPORT,
                                   .key = command->answer ? command->answer : command->get},
                    sicp_command_report(command));
    }
}

int main(int argc, char **argv)
{
    const sicp_catalog *catalog = sicp_catalog_built_in();
    int first = argc == 3 ? sicp_catalog_find(catalog, argv[1]) : -1;

    if (first < 0) {
        g_printerr("usage: every_command DIALECT SEED\n");
        return EXIT_FAILURE;
    }

    const sicp_framing *framing = catalog->dialects[first]->framing;
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)g_ascii_strtoull(argv[2], NULL, 10));
    transcript out = {random, framing->layouts};

    for (sicp_dialect_set rest = catalog->of_framing[framing->index]; rest;) {
        unsigned index = sicp_dialects_take(&rest);

        printf("%u=%s%c", index + 1, catalog->dialects[index]->name, rest ? ' ' : '\n');
    }
    for (sicp_dialect_set rest = catalog->of_framing[framing->index]; rest;) {
        unsigned index = sicp_dialects_take(&rest);

        for (const sicp_command *command = catalog->dialects[index]->commands; command->name; command++) {
            print_command(&out, command, (uint8_t)(index + 1));
            if (!below(&out, 3))
                print_command(&out, command, (uint8_t)(index + 1 + UNNAMED));
        }
    }
    return EXIT_SUCCESS;
}
