/* One command to one monitor ID, for --compose and --send: words, or bytes in hex. */
#ifndef ACTIVE_PROBE_COMMAND_H
#define ACTIVE_PROBE_COMMAND_H

#include "active/link/form.h"
#include "active/probe/questions.h"

typedef struct {
    const char *words;
    int id;
    active_group group;
    bool may_be_partial;

    /* Filled in by probe_command_compose(). */
    const sicp_catalog *catalog;
    sicp_dialect_set dialect;     /* the one that the user named; for hex it may be 0 */
    sicp_request_content content; /* its command is NULL for hex */
    bool is_partial;              /* the words leave out values, which the request has placeholders for */
    const sicp_layout *form;      /* that its words were composed for; NULL for hex */
    probe_request request;
} probe_command;

/* In the dialect that the options name for it, and the first form that the group allows. Hex has its own ID,
 * which replaces the command's. */
bool probe_command_compose(probe_command *command, const sicp_options *options, const char *host,
                           GError **error);
/* Composes its words again, for the form that the display turned out to use. `report` is the display's answer
 * to probe_command_get(), or NULL. */
bool probe_command_adapt(probe_command *command, const sicp_layout *form, const sicp_frame *report,
                         GError **error);
/* The Get to send first, where the Set depends on how the display is set now. Returns false if there is none.
 */
bool probe_command_get(const probe_command *command, probe_request *get);

/* Whether its framing has several forms, and only the display can tell which to use. */
bool probe_command_lacks_form(const probe_command *command);
/* "Set power state", or the hex as typed; in quotes. Free it. */
char *probe_command_title(const probe_command *command);

#endif
