/* Decodes raw bytes from standard input with libsicp.
 *
 *     cc decode.c $(pkg-config --cflags --libs sicp) -o decode
 *     printf '\xA6\x01\x00\x00\x00\x04\x01\x18\x02\xBB' | ./decode
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <sicp.h>

#include <stdio.h>

static void print_frame(const sicp_frame *frame, void *out)
{
    char summary[SICP_TEXT_SIZE];

    fprintf(out, "%s\n", sicp_frame_summary(frame, summary, sizeof summary));
}

static void print_finding(const sicp_finding *finding, void *out)
{
    char message[SICP_TEXT_SIZE];

    fprintf(out, "  %s, blamed on the %s: %s\n", sicp_finding_info_at(finding->kind)->name,
            sicp_blame_name(finding->blame), sicp_finding_message(finding, message, sizeof message));
}

int main(void)
{
    const sicp_handlers handlers = {.frame = print_frame, .finding = print_finding};
    sicp_analyzer *analyzer = sicp_analyzer_new(NULL, &handlers, stdout);
    /* With SICP_MEDIUM_SERIAL and a time in each stamp, silence and pacing would be judged too. */
    sicp_stream *stream = sicp_stream_open(analyzer, SICP_MEDIUM_UNTIMED, NULL, "input", 0);
    const sicp_stamp stamp = {.time = SICP_NO_TIME};
    uint8_t bytes[256];
    size_t length;

    while ((length = fread(bytes, 1, sizeof bytes, stdin)) > 0)
        sicp_stream_feed(stream, SICP_WIRE_BOTH, &stamp, bytes, length);
    sicp_analyzer_finish(analyzer);
    sicp_analyzer_free(analyzer);
    return ferror(stdin) ? 1 : 0;
}
