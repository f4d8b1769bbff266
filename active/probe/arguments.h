/* The command line of sicp-probe. */
#ifndef ACTIVE_PROBE_ARGUMENTS_H
#define ACTIVE_PROBE_ARGUMENTS_H

#include "active/link/ids.h"
#include "active/link/options.h"

/* As typed. Starts as zeros. */
typedef struct {
    char **targets;
    int target_count;
    char *ids;
    char *id;
    char *group;
    gboolean surveys;
    char *site;
    char **send;
    gboolean forces;
    char *compose;
    char *spelling;
    active_options shared;
} probe_arguments;

/* Returns false, with the exit status, if the program should end now. It has then said why. */
bool probe_arguments_parse(probe_arguments *given, int argc, char **argv, int *status);
/* Whether the options go together. */
bool probe_arguments_check(const probe_arguments *given, GError **error);
void probe_arguments_clear(probe_arguments *given);

/* --ids or --id, or NULL. */
const char *probe_listed_ids(const probe_arguments *given);
/* Those IDs, or else 1. NULL if they are no list of IDs. Free the array. */
GArray *probe_read_ids(const probe_arguments *given, GError **error);

#endif
