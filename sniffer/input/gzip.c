#include "sniffer/input/gzip.h"

#include <string.h>
#include <zlib.h>

enum {
    SMALLEST_BUFFER = 32768,
    EXPECT_GZIP_HEADER = 16,
};

struct sicp_gzip {
    sicp_stored *stored;
    z_stream zlib;
    sicp_gzip_state state;
    bool is_between_members; /* joined gzip files are one gzip file */
    size_t size;
    uint8_t packed[];
};

bool sicp_gzip_has_magic(const uint8_t *bytes, size_t length)
{
    return length >= 3 && memcmp(bytes, "\x1F\x8B\x08", 3) == 0;
}

sicp_gzip *sicp_gzip_new(sicp_stored *stored, const uint8_t *head, size_t length)
{
    size_t size = MAX(length, SMALLEST_BUFFER);
    sicp_gzip *gzip = g_malloc0(sizeof *gzip + size);

    gzip->stored = stored;
    gzip->size = size;
    gzip->zlib.next_in = memcpy(gzip->packed, head, length);
    gzip->zlib.avail_in = (uInt)length;
    if (inflateInit2(&gzip->zlib, MAX_WBITS + EXPECT_GZIP_HEADER) != Z_OK)
        gzip->state = SICP_GZIP_DAMAGED;
    return gzip;
}

void sicp_gzip_free(sicp_gzip *gzip)
{
    inflateEnd(&gzip->zlib);
    g_free(gzip);
}

static void unpack(sicp_gzip *gzip)
{
    z_stream *zlib = &gzip->zlib;

    /* Like gzip itself, allow zeros as padding after a member. */
    for (; gzip->is_between_members && zlib->avail_in && !*zlib->next_in; zlib->avail_in--)
        zlib->next_in++;
    if (gzip->is_between_members && !zlib->avail_in)
        return;

    int status = inflate(zlib, Z_SYNC_FLUSH);
    gzip->is_between_members = status == Z_STREAM_END;
    if (status == Z_STREAM_END)
        inflateReset(zlib);
    else if (status != Z_OK && status != Z_BUF_ERROR)
        gzip->state = SICP_GZIP_DAMAGED;
}

static void refill(sicp_gzip *gzip)
{
    gzip->zlib.next_in = gzip->packed;
    gzip->zlib.avail_in = (uInt)sicp_stored_read(gzip->stored, gzip->packed, gzip->size);
    if (!gzip->zlib.avail_in)
        gzip->state = gzip->is_between_members ? SICP_GZIP_ENDED : SICP_GZIP_CUT;
}

size_t sicp_gzip_read(sicp_gzip *gzip, uint8_t *buffer, size_t size, bool may_wait)
{
    z_stream *zlib = &gzip->zlib;

    zlib->next_out = buffer;
    zlib->avail_out = (uInt)size;
    while (gzip->state == SICP_GZIP_GOING) {
        unpack(gzip);
        if (zlib->avail_out < size)
            break;
        if (zlib->avail_in || gzip->state != SICP_GZIP_GOING)
            continue;
        if (!may_wait && !sicp_stored_is_ready(gzip->stored))
            break;
        refill(gzip);
    }
    return size - zlib->avail_out;
}

sicp_gzip_state sicp_gzip_get_state(const sicp_gzip *gzip)
{
    return gzip->state;
}
