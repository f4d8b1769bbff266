/* What a program that transmits must know of a framing, and which dialect and form the command line names. */
#ifndef ACTIVE_LINK_FORM_H
#define ACTIVE_LINK_FORM_H

#include "common/framing/framings.h"

/* --group, for a framing whose frames may have a group byte. Starts as zeros. */
typedef struct {
    bool is_given;
    bool is_none;
    uint8_t number;
} active_group;

/* Takes a number, "none", or NULL. */
bool active_group_parse(active_group *group, const char *text, GError **error);
/* Whether it leaves this layout in play. */
bool active_group_allows(const active_group *group, const sicp_layout *layout);
/* The first layout for requests that it allows, or NULL if the dialect cannot have that group. */
const sicp_layout *active_group_layout(const active_group *group, const sicp_dialect_table *dialect,
                                       GError **error);

/* The dialect that --dialect names for this display, or NULL. */
const sicp_dialect_table *active_named_dialect(const sicp_options *options, const char *host, int id,
                                               GError **error);

/* The rate of the dialect that is named for the port, or else the usual one. */
unsigned active_usual_baud(const sicp_options *options, const char *port);

/* Every form that a request can have, as sicp_layouts, with the forms of each framing together. Free the
 * array.
 */
GPtrArray *active_request_forms(const sicp_catalog *catalog);
/* The highest monitor ID that a display can have in any of these forms. */
int active_forms_last_id(const GPtrArray *forms);
/* Whether its displays differ in the form of request that they take, as Philips's do. */
bool active_framing_has_forms(const sicp_framing *framing);
/* Whether a request can be sent to this monitor ID. */
bool active_framing_can_address(const sicp_framing *framing, int id);
/* Whether one display can have this monitor ID. */
bool active_framing_has_id(const sicp_framing *framing, int id);
/* Whether the ID addresses several displays at once. */
bool active_framing_is_broadcast(const sicp_framing *framing, int id);

typedef struct {
    sicp_time reply_limit;    /* a reply after this is late */
    sicp_time wait;           /* from a request that has no answer yet to the next */
    sicp_time brisk_wait;     /* the same, on a line that is known to have this framing */
    sicp_time least_interval; /* from any request to the next */
    sicp_time before_hang_up; /* from a request that has no answer yet to closing the connection */
} active_timing;

/* The framing's own times, lengthened by --timeout. `framing` is NULL for bytes that are no request. */
active_timing active_framing_timing(const sicp_framing *framing, const sicp_options *options);

/* "A6", or "classic Philips without a group byte". Free it. */
char *active_form_title(const sicp_layout *layout);

/* The next layout for requests in the same framing, or NULL. A further form with no monitor ID is passed
 * over, since one display would answer it for every ID. */
static inline const sicp_layout *active_form_next(const sicp_layout *layout)
{
    do
        layout = sicp_framing_next_style(layout->framing, layout);
    while (layout && !layout->id.size);
    return layout;
}

#endif
