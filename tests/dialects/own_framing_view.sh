#!/usr/bin/env bash
# The manual's example of a framing in sicp-view.
source tests/support/lib.sh
source tests/tui/tmux.sh
source tests/dialects/example.sh

test_the_view_pairs_the_frames_and_names_their_fields() {
    traffic >"$WORK/site.txt"
    start_view "--dialect-file '$EXAMPLE' $WORK/site.txt"
    see '3 exchanges' 'Set volume: 1 +40 ms' 'Get power state +40 ms +On' '0 errors'
    press Home Enter
    see 'DD FF 00 07 C1 27' 'Volume +1'
    press q
    see '3 exchanges'
    press q
    see_exit 0
}

run_tests "$@"
