/* Buffered output, with the number formats that are too frequent for printf. */
#ifndef AUDIT_OUTPUT_H
#define AUDIT_OUTPUT_H

#include "common/sicp.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    FILE *file;
    int error; /* the errno of the first failed write, after which nothing is written */
    size_t length;
    char data[64 * 1024];
} audit_output;

void audit_output_flush(audit_output *out);
void audit_put_bytes(audit_output *out, const uint8_t *bytes, size_t length);

static inline void audit_put_char(audit_output *out, char character)
{
    if (out->length == sizeof out->data)
        audit_output_flush(out);
    out->data[out->length++] = character;
}

static inline void audit_put(audit_output *out, const char *text)
{
    size_t length = strlen(text);

    if (length <= sizeof out->data - out->length) {
        memcpy(out->data + out->length, text, length);
        out->length += length;
    } else {
        audit_put_bytes(out, (const uint8_t *)text, length);
    }
}

void audit_printf(audit_output *out, const char *format, ...) G_GNUC_PRINTF(2, 3);
void audit_put_number(audit_output *out, uint64_t number);
/* "1797822412.117367" */
void audit_put_seconds(audit_output *out, sicp_time time);
/* "40.2", to the microsecond. The duration is not negative. */
void audit_put_milliseconds(audit_output *out, sicp_time duration);

#endif
