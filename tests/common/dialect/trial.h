/* Tries frames under one dialect of any catalog. Unlike the recorder, it allows a user's fields and text that
 * is cut, and otherwise aborts likewise if a result breaks a promise of common/sicp.h. */
#ifndef TESTS_DIALECT_TRIAL_H
#define TESTS_DIALECT_TRIAL_H

#include "common/dialect/catalog.h"

typedef struct {
    const sicp_dialect_table *dialect;
    sicp_analyzer *analyzer;
    sicp_stream *stream;
    bool is_groupless;            /* the form of the Philips frames that are sent */
    char summary[SICP_TEXT_SIZE]; /* of the last frame */
    GString *fields;              /* of the last frame: "volume=50 mute=Off " */
    GString *frames;              /* the shape and length of every frame: "0:9 5:2 " */
    GString *findings;            /* of every frame: "bad-value refused " */
} test_trial;

test_trial *test_trial_new(const sicp_catalog *catalog, const char *dialect);
void test_trial_free(test_trial *trial);

/* Sends a Set, a Get or a report, well framed, to or from monitor ID 1. */
void test_trial_send(test_trial *trial, sicp_kind kind, uint8_t code, const uint8_t *data, size_t size);
/* The same in any framing, by the library's own builder. Sends nothing if no form holds the message. */
void test_trial_send_key(test_trial *trial, sicp_kind kind, sicp_command_key key, const uint8_t *data,
                         size_t size);
/* Takes frames such as "set 44 19" and "get A1 00; report A1 'LW-55'". */
void test_trial_play(test_trial *trial, const char *script);

/* Fills `data` with bytes that the parameters take, as far as there are any at this size. */
void test_trial_find_data(const sicp_param *params, const sicp_rule *rules, sicp_side side, uint8_t *data,
                          size_t size);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(test_trial, test_trial_free)

#endif
