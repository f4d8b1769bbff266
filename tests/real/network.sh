#!/usr/bin/env bash
# sicp-sim and a controller on Linux's own TCP, with a router between them that loses packets. The same trouble looks
# quite different from each end, so both are captured.
# shellcheck source=tests/real/site.sh
. tests/real/site.sh

start_session() {
    make_site
    start_display
    capture_both_ends
    start_controller "$DISPLAY_URL" "$@"
}

# Drops the packets that match an expression, or all, until the controller has given up on three requests.
session_with_outage() {
    start_session --count 18
    after_exchanges 4
    drop "$@"
    wait_until has_given_up 3
    stop_dropping
    finish
}

# at_both_ends ASSERTION...
at_both_ends() {
    local end
    for end in controller display; do
        audit "$end.pcap"
        "$@"
    done
}

test_a_clean_network_passes() {
    start_session
    finish
    at_both_ends assert_faultless 12
}

test_lost_packets_blame_no_device() {
    start_session --count 24
    after_exchanges 1
    drop numgen inc mod 5 == 0
    finish
    at_both_ends assert_innocent controller display
    at_both_ends assert_pairs 20
}

test_a_wrong_checksum_is_still_the_controllers_among_lost_packets() {
    start_session --spoil 8
    after_exchanges 1
    drop numgen inc mod 5 == 0
    finish
    at_both_ends assert_blamed controller
    at_both_ends assert_innocent display
}

test_an_outage_of_the_displays_packets_blames_no_device() {
    session_with_outage iifname to-display
    at_both_ends assert_innocent controller display
    at_both_ends assert_pairs 12
    audit controller.pcap
    assert_blamed line
}

# Seen from the display, the queued requests arrive together and nothing shows why: see "What cannot be seen" in
# docs/protocol.md.
check_outage_that_the_display_cannot_see() {
    audit controller.pcap
    assert_blamed line
    assert_innocent controller display
    assert_pairs 12
    audit display.pcap
    assert_innocent display
    assert_pairs 12
}

test_an_outage_of_the_controllers_packets_is_the_lines() {
    session_with_outage iifname to-controller
    check_outage_that_the_display_cannot_see
}

test_an_outage_in_both_directions_is_the_lines() {
    session_with_outage
    check_outage_that_the_display_cannot_see
}

# Its kernel still acknowledges each request, so the network is plainly not at fault.
test_a_display_that_hangs_is_blamed() {
    start_session --count 8
    after_exchanges 4
    kill -STOP "$display"
    finish
    at_both_ends assert_blamed display
    at_both_ends assert_innocent controller line
}

run_tests "$@"
