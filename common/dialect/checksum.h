/* The checksums that a form can name. */
#ifndef SICP_DIALECT_CHECKSUM_H
#define SICP_DIALECT_CHECKSUM_H

#include "common/sicp.h"

typedef struct {
    const char *name;  /* in a form: "xor8" */
    const char *title; /* in a message: "XOR" */
    unsigned (*compute)(const uint8_t *bytes, size_t length);
    unsigned check_value; /* of the nine characters "123456789" */
    uint8_t size;         /* in bytes */
    bool is_low_first;
} sicp_checksum_rule;

/* NULL past the last. */
const sicp_checksum_rule *sicp_checksum_rule_at(unsigned index);

unsigned sicp_xor(const uint8_t *bytes, size_t length);

#endif
