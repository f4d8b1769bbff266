#include "tests/support/frames.h"

#include <string.h>

static void append_byte(GByteArray *bytes, uint8_t byte)
{
    g_byte_array_append(bytes, &byte, 1);
}

void test_frame_append(GByteArray *bytes, const uint8_t *parts, size_t count)
{
    const uint8_t request[] = {0xA6, parts[1], 0, 0, 0, (uint8_t)count, 1};
    const uint8_t reply[] = {0x21, parts[1], 0, 0, (uint8_t)count, 1};
    const uint8_t pd[] = {parts[0], (uint8_t)(count + 2), parts[1], 0};
    unsigned start = bytes->len;
    uint8_t checksum = 0;

    if (parts[0] == 0xA6)
        g_byte_array_append(bytes, request, sizeof request);
    else if (parts[0] == 0x21)
        g_byte_array_append(bytes, reply, sizeof reply);
    else
        g_byte_array_append(bytes, pd, sizeof pd);
    g_byte_array_append(bytes, parts + 2, (unsigned)count - 2);
    for (unsigned i = start; i < bytes->len; i++)
        checksum ^= bytes->data[i];
    append_byte(bytes, parts[0] == 0xA6 || parts[0] == 0x21 ? checksum : 0x0D);
}

static void append_philips(GByteArray *bytes, const GByteArray *parts)
{
    uint8_t checksum = (uint8_t)(parts->len + 2);

    append_byte(bytes, checksum);
    g_byte_array_append(bytes, parts->data, parts->len);
    for (unsigned i = 0; i < parts->len; i++)
        checksum ^= parts->data[i];
    append_byte(bytes, checksum);
}

GByteArray *test_bytes(const char *notation)
{
    GByteArray *bytes = g_byte_array_new();
    g_autoptr(GByteArray) parts = g_byte_array_new();
    GByteArray *target = bytes;

    for (const char *at = notation; *at; at++) {
        if (*at == '[' || *at == '{') {
            target = g_byte_array_set_size(parts, 0);
        } else if (*at == ']') {
            test_frame_append(bytes, parts->data, parts->len);
            target = bytes;
        } else if (*at == '}') {
            append_philips(bytes, parts);
            target = bytes;
        } else if (*at == '\'') {
            size_t length = strcspn(at + 1, "'");

            g_byte_array_append(target, (const uint8_t *)at + 1, (unsigned)length);
            at += length + 1;
        } else if (*at != ' ') {
            g_assert(g_ascii_isxdigit(at[0]) && g_ascii_isxdigit(at[1]));
            append_byte(target, (uint8_t)(g_ascii_xdigit_value(at[0]) * 16 + g_ascii_xdigit_value(at[1])));
            at++;
        }
    }
    return bytes;
}
