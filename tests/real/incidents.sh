#!/usr/bin/env bash
# Everyday events and set-ups of a site, in which no device breaks the protocol.
# shellcheck source=tests/real/site.sh
. tests/real/site.sh

test_a_capture_on_both_sides_of_nat_passes() {
    make_site
    nft 'add chain ip site nat { type nat hook postrouting priority 100; }; add rule ip site nat masquerade'
    start_display
    start_capture router -i any
    start_controller "$DISPLAY_URL"
    finish
    audit router.pcap
    assert_faultless 12
    assert_equal "$(from_audit '.[-1].frames')" 24
}

# The display goes without a word, and comes back knowing nothing of the connection.
test_a_power_cut_at_the_display_is_not_the_controllers_fault() {
    make_site
    start_display
    start_capture controller
    start_controller "$DISPLAY_URL" --count 18
    after_exchanges 4
    drop
    kill "$display"
    ip link delete to-display
    ip netns delete display
    add_host display "$DISPLAY_ADDRESS"
    start_display
    wait_until has_given_up 3
    stop_dropping
    finish
    audit controller.pcap
    assert_innocent controller
    assert_pairs 8
}

# Without a link the controller's kernel sends nothing, so a capture there lacks even its attempts. The requests that
# queued then leave together, and look like the controller's haste: see "What cannot be seen" in docs/protocol.md.
test_a_pulled_network_cable_is_not_the_displays_fault() {
    make_site
    start_display
    start_capture controller
    start_controller "$DISPLAY_URL" --count 18
    after_exchanges 4
    ip link set to-controller down
    wait_until has_given_up 3
    ip link set to-controller up
    finish
    audit controller.pcap
    assert_innocent display
    assert_pairs 12
}

test_a_gateways_greeting_blames_no_device() {
    start_gateway tcp 'banner: "Lobby gateway, port 1\r\n"'
    start_capture display
    start_controller "$DISPLAY_URL"
    finish
    audit display.pcap
    assert_innocent controller display
    assert_pairs 12
}

# A gateway that takes several clients sends each of them all that the display says.
test_a_second_client_of_a_shared_gateway_blames_no_device() {
    start_gateway tcp 'max-connections: 2'
    add_host laptop 203.0.113.1
    start_capture display
    ip netns exec laptop socat -d -d -u "TCP:$DISPLAY_ADDRESS:5000" CREATE:laptop.out 2>laptop.err &
    wait_until says laptop.err 'starting data transfer'
    start_controller "$DISPLAY_URL"
    finish
    test -s laptop.out
    audit display.pcap
    assert_innocent controller display
    assert_pairs 12
}

run_tests "$@"
