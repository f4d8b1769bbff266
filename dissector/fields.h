/* The fields, subtrees and expert items. Their names are an interface. */
#ifndef DISSECTOR_FIELDS_H
#define DISSECTOR_FIELDS_H

#include "common/dialect/catalog.h"
#include "common/judge/verdict.h"
#include "dissector/compat.h"

typedef struct {
    int *fields;      /* by the index of each in the catalog */
    int *field_names; /* of choices */
    int *wide_codes;  /* for codes over 0xFF */
    int checksum_status;
    int summary;
    int display;
    int kind;
    int command;
    int value;
    int dialect;
    int request_in;
    int response_in;
    int time;
    int finding;
    int severity;
    int blame;
    int about;
    int fragment;
    int reassembled_in;
    int event;
} sicp_hf;

extern sicp_hf hf_sicp;
extern int ett_sicp;
extern int ett_sicp_finding;
extern expert_field ei_sicp[SICP_FINDING_COUNT];

void sicp_fields_register(int protocol, const sicp_catalog *catalog);

#endif
