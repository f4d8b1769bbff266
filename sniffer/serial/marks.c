#include "sniffer/serial/marks.h"

enum {
    MARK = 0xFF
};

sicp_unmarked sicp_marks_decode(sicp_marks *marks, const uint8_t *marked, size_t length, uint8_t *bytes)
{
    sicp_unmarked result = {0};

    for (size_t i = 0; i < length; i++) {
        uint8_t byte = marked[i];
        uint8_t held = marks->held;

        marks->held = 0;
        if ((held == 0 && byte == MARK) || (held == 1 && byte == 0)) {
            marks->held = held + 1;
        } else if (held == 2 && byte == 0) {
            result.breaks++;
        } else {
            /* No driver sends a lone FF, but another program may have changed the port's settings. */
            if (held == 1 && byte != MARK)
                bytes[result.length++] = MARK;
            result.framing_errors += held == 2;
            bytes[result.length++] = byte;
        }
    }
    return result;
}
