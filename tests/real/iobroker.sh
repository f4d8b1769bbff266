#!/usr/bin/env bash
# An open-source controller, which shares none of our code, against sicp-sim.
# shellcheck source=tests/real/site.sh
. tests/real/site.sh

# Has it talk to each of these monitor IDs, of which 1 and 2 exist.
session() {
    make_site
    ip netns exec display sicp-sim --listen "$DISPLAY_ADDRESS:5000" --dialect iiyama --ids 1-2 >display.out 2>display.err &
    wait_until says display.err 'listening on'
    start_capture controller
    ip netns exec controller node "$REAL/iobroker.js" "$STACKS/controller/node_modules/iobroker.iiyama-prolite/build/lib" \
        "$DISPLAY_ADDRESS" "$@" >controller.out
    stop_captures
    audit controller.pcap --dialect iiyama
}

test_iobroker_and_the_simulator_understand_each_other() {
    session 1 2
    assert_equal "$(<controller.out)" $'display 1 answered\ndisplay 2 answered'
    assert_faultless 16
}

test_iobroker_is_not_blamed_for_an_absent_display() {
    session 1 3 2
    assert_pairs 16
    assert_blamed display
    assert_innocent controller line
}

run_tests "$@"
