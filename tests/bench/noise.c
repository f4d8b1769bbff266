/* Counts how many random payloads pass the test by which the plugin's heuristic claims a port, and how many
 * would make an audit incomplete. They are seeded, and a gigabyte in all. */
#include "common/framing/recognise.h"
#include "common/net/search.h"

#include <inttypes.h>
#include <stdio.h>

int main(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    uint64_t payloads = 0;
    uint64_t claimed = 0;
    uint64_t unread = 0;
    uint32_t words[365];

    for (uint64_t total = 0; total < UINT64_C(1) << 30; payloads++) {
        /* Half are of a frame's size, where a match is likeliest. */
        uint32_t length = (uint32_t)g_rand_int_range(random, 5, payloads % 2 ? 48 : (gint32)sizeof words);
        const sicp_segment segment = {
            .payload = (const uint8_t *)words, .length = length, .captured = length};

        for (uint32_t i = 0; i * sizeof *words < length; i++)
            words[i] = g_rand_int(random);
        claimed +=
            sicp_recognise_frames(sicp_catalog_built_in(), segment.payload, length) != SICP_DIRECTION_UNKNOWN;
        unread += sicp_search_packet(sicp_catalog_built_in(), SICP_PACKET_TCP, &segment, false) !=
                  SICP_SIGHTING_NONE;
        total += length;
    }
    printf("%" PRIu64 " random payloads: %" PRIu64 " claimed, %" PRIu64 " unread\n", payloads, claimed,
           unread);
    return claimed > 0;
}
