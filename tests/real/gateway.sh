#!/usr/bin/env bash
# ser2net as the serial gateway of a site, in front of sicp-sim on a pseudo-terminal.
# shellcheck source=tests/real/site.sh
. tests/real/site.sh

# A pseudo-terminal has no modem lines to set.
RFC2217_URL="rfc2217://$DISPLAY_ADDRESS:5000?ign_set_control"

# session URL [OPTION...] captures a whole session at the gateway, and audits it.
session() {
    start_capture display
    start_controller "$@"
    finish
    audit display.pcap
}

test_a_raw_gateway_passes() {
    start_gateway tcp
    session "$DISPLAY_URL" --ids 1 2
    assert_faultless 12
}

test_an_absent_display_behind_a_gateway_is_blamed() {
    start_gateway tcp
    session "$DISPLAY_URL" --ids 1 2 3 --count 6
    assert_blamed display
    assert_innocent controller line
    assert_equal "$(from_audit 'map(select(.finding == "no-reply").id) | unique | join(" ")')" 3
}

test_an_rfc2217_gateway_passes() {
    start_gateway 'telnet(rfc2217),tcp'
    session "$RFC2217_URL"
    assert_faultless 12
    assert_contains "$(from_audit '.[].bytes')" a601000000050144061eff$'\n'
}

test_an_rfc2217_gateway_passes_when_the_capture_missed_the_negotiation() {
    start_gateway 'telnet(rfc2217),tcp'
    start_controller "$RFC2217_URL" --count 30
    after_exchanges 1
    start_capture display
    finish
    audit display.pcap
    assert_pairs 7
    assert_innocent controller display
}

# The gateway takes the checksum of FF for the start of a Telnet command.
test_a_plain_client_of_a_telnet_gateway_is_not_the_displays_fault() {
    start_gateway telnet,tcp
    session "$DISPLAY_URL" --count 8
    assert_innocent display
    assert_finding_says Telnet
}

test_a_second_client_that_is_turned_away_is_not_the_displays_fault() {
    start_gateway tcp
    start_capture display
    start_controller "$DISPLAY_URL" --count 30
    after_exchanges 2
    ip netns exec controller /usr/bin/python3 "$REAL/controller.py" "$DISPLAY_URL" --count 1 >second.out
    finish
    audit display.pcap
    assert_pairs 30
    assert_innocent display
    assert_finding_says 'in use'
    assert_equal "$(from_audit 'map(select(.finding == "overlap" or .finding == "early-retry")) | length')" 0
}

run_tests "$@"
