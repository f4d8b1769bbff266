/* Every frame that the probe builds, and what it reads from a reply. The rest of the probe handles no bytes.
 */
#ifndef ACTIVE_PROBE_QUESTIONS_H
#define ACTIVE_PROBE_QUESTIONS_H

#include "common/decode/compose.h"

/* Requests */

typedef struct {
    const sicp_layout *form; /* NULL, with an ID of -1, if the bytes are not one whole request */
    int id;
    size_t length;
    uint8_t bytes[SICP_MAX_FRAME];
} probe_request;

probe_request probe_request_build(const sicp_layout *form, int id, uint8_t group,
                                  const sicp_request_content *content);
/* Takes bytes as they are, at most SICP_MAX_FRAME. Where several forms fit them, a dialect that is
 * `preferred` decides. */
probe_request probe_request_of_bytes(const sicp_catalog *catalog, sicp_dialect_set preferred,
                                     const uint8_t *bytes, size_t length);

/* The dialects of the form's framing. */
sicp_dialect_set probe_family(const sicp_catalog *catalog, const sicp_layout *form);
/* "nsd, signage or tbx". Free it. */
char *probe_dialect_names(const sicp_catalog *catalog, sicp_dialect_set dialects);

/* Questions */

typedef enum {
    PROBE_MODEL,
    PROBE_FIRMWARE,
    PROBE_POWER,
    PROBE_SOURCE,
    PROBE_TOPIC_COUNT,
} probe_topic;

/* The sicp_field_id of each. */
extern const unsigned probe_topic_fields[PROBE_TOPIC_COUNT];

/* A Get to one display. Makers reuse codes, so it may be a Set to a display of another dialect. */
typedef struct {
    probe_request request;
    sicp_dialect_set listed_in;                /* the dialects that have it among their Gets */
    sicp_dialect_set known_to;                 /* those in which it is valid */
    sicp_dialect_set changes;                  /* those, of any framing, that find a Set in it */
    sicp_dialect_set tells[PROBE_TOPIC_COUNT]; /* those in which its report gives each topic */
} probe_question;

/* Keeps each list of questions once it has been worked out. */
typedef struct probe_questions probe_questions;

probe_questions *probe_questions_new(const sicp_catalog *catalog);
void probe_questions_free(probe_questions *questions);
/* Every Get of the form's dialects that reads no secret, as probe_questions. The array is not the caller's.
 */
const GArray *probe_questions_for(probe_questions *questions, const sicp_layout *form, int id);
/* The question with which to find out whether a display is there: it changes nothing in any dialect, and most
 * of `dialects` know it. NULL if there is none. */
const probe_question *probe_knock(probe_questions *questions, const sicp_layout *form, int id,
                                  sicp_dialect_set dialects);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(probe_questions, probe_questions_free)

/* Replies */

typedef struct {
    sicp_frame *request; /* as the analyzer saw it; may be NULL */
    sicp_frame *reply;   /* NULL if none came */
} probe_exchange;

/* Whether it is a whole reply, and not noise or a request that has come back. */
bool probe_is_whole_reply(const sicp_frame *frame);
/* These two take NULL too. */
bool probe_is_report(const sicp_frame *reply);
bool probe_is_acceptance(const sicp_frame *reply);
/* The form of the requests that the reply's sender takes. */
const sicp_layout *probe_form_of(const sicp_frame *reply);
/* Whether the reply refuses this request, but under another monitor ID than was asked. */
bool probe_refuses_for_another(const sicp_frame *reply, const sicp_frame *request);
/* The dialect to which the model name in a report belongs, or 0. */
sicp_dialect_set probe_dialect_of_model(const sicp_frame *report);
/* The data of a report, as text. */
char *probe_report_text(const sicp_frame *report, char *buffer, size_t size);
/* Whether a report of the command shows that its display numbers values in the old way. */
bool probe_shows_old_values(const sicp_frame *report, const sicp_command *command);

#endif
