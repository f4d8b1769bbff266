#include "audit/output.h"

#include <errno.h>

void audit_output_flush(audit_output *out)
{
    if (!out->error && (fwrite(out->data, 1, out->length, out->file) < out->length || fflush(out->file)))
        out->error = errno ? errno : EIO;
    out->length = 0;
}

void audit_put_bytes(audit_output *out, const uint8_t *bytes, size_t length)
{
    for (size_t count; length; bytes += count, length -= count) {
        if (out->length == sizeof out->data)
            audit_output_flush(out);
        count = MIN(length, sizeof out->data - out->length);
        memcpy(out->data + out->length, bytes, count);
        out->length += count;
    }
}

void audit_printf(audit_output *out, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    audit_put(out, text);
}

void audit_put_number(audit_output *out, uint64_t number)
{
    char digits[20];
    size_t count = 0;

    do
        digits[count++] = (char)('0' + number % 10);
    while (number /= 10);
    while (count)
        audit_put_char(out, digits[--count]);
}

void audit_put_seconds(audit_output *out, sicp_time time)
{
    uint64_t microseconds = ((uint64_t)ABS(time) + 500) / 1000;

    if (time < 0)
        audit_put_char(out, '-');
    audit_put_number(out, microseconds / 1000000);
    audit_put_char(out, '.');
    for (unsigned unit = 100000; unit; unit /= 10)
        audit_put_char(out, (char)('0' + microseconds / unit % 10));
}

void audit_put_milliseconds(audit_output *out, sicp_time duration)
{
    uint64_t microseconds = ((uint64_t)duration + 500) / 1000;
    unsigned fraction = (unsigned)(microseconds % 1000);

    audit_put_number(out, microseconds / 1000);
    audit_put_char(out, '.');
    for (unsigned unit = 100; unit == 100 || (unit && fraction); unit /= 10) {
        audit_put_char(out, (char)('0' + fraction / unit));
        fraction %= unit;
    }
}
