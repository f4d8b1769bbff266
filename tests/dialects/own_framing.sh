#!/usr/bin/env bash
# The manual's example of a framing, installed as a user would, in the command-line programs.
# shellcheck source=tests/active/lib.sh
. tests/active/lib.sh
# shellcheck source=tests/dialects/example.sh
. tests/dialects/example.sh
need jq socat xxd text2pcap

# Prints each frame's summary and each finding's name.
story() {
    sicp-audit --format jsonl --fail-on never "$@" | jq -rs 'map(.finding // .summary // empty) | join("|")'
}

test_a_capture_on_its_port_needs_no_option() {
    traffic | make_tcp_capture "$WORK/site.pcap" 8000
    assert_equal "$(story "$WORK/site.pcap" 2>/dev/null)" ""
    install_example
    assert_equal "$(story "$WORK/site.pcap")" "$STORY"
    expect_status 0 sicp-audit "$WORK/site.pcap"
    assert_contains "$out" "Protocol: the Hisense DM control protocol (Hisense DM series)."
}

test_a_log_is_read_in_its_own_words() {
    install_example
    traffic | sed -E 's/^([0-9])\.(..) /2026-12-01 09:00:0\1.\20 [lobby] /; s/>/Sent:/; s/</Received:/; 2a\
2026-12-01 09:00:01.500 [lobby] Cache holds 12 of 64' >"$WORK/controller.log"
    assert_equal "$(story "$WORK/controller.log")" "$STORY"
}

test_a_typed_frame_with_a_fault_gets_its_cure_and_its_source() {
    expect_status 1 sicp-audit --dialect-file "$EXAMPLE" --hex "${SET_VOLUME/01 E1/05 E1}"
    assert_contains "$out" "Send ${SET_VOLUME/01 E1/05 E5}."
    assert_contains "$out" "Source: [1] on the command format."
    assert_contains "$out" "[1] Hisense, the DM66E manual"
    assert_equal "$(story --dialect-file "$EXAMPLE" --hex "${SET_VOLUME/00 07/00 06}")" 'Set volume: 1|bad-length'
}

test_one_form_for_both_directions_is_told_apart_by_the_waiting_request() {
    cat >"$WORK/lamp.ini" <<'END'
[dialect]
name = lamp

[framing]
request = BE EF [ code id length ( data ) ] xor8
reply = BE EF [ code id length ( data ) ] xor8

[Lamp hours]
get = 21
data.hours = word
END
    assert_equal "$(story --dialect-file "$WORK/lamp.ini" --dialect lamp \
        --hex 'BE EF 21 01 00 20  BE EF 21 01 00 20  BE EF 21 01 02 01 2C 0F')" 'Get lamp hours|Get lamp hours|Lamp hours: 300'
}

test_composing_gives_the_makers_own_bytes() {
    install_example
    assert_equal "$(sicp-probe --dialect hisense-dm --compose 'set volume 1')" "$SET_VOLUME"
    assert_equal "$(sicp-probe --dialect hisense-dm --compose 'set power on')" "$POWER_ON"
    assert_equal "$(sicp-probe --dialect hisense-dm --compose 'get power state')" "$GET_POWER"
}

# shellcheck disable=SC2154
test_the_simulator_answers_as_the_maker_says_and_the_probe_finds_it() {
    install_example
    cd "$WORK"
    start sim sicp-sim --listen 127.0.0.1:0 --dialect hisense-dm
    exec 3<>"/dev/tcp/127.0.0.1/$sim_port"
    bytes "$SET_VOLUME" >&3
    assert_equal "$(read_hex 13 <&3)" "$VOLUME_SET"
    bytes "$GET_POWER" >&3
    assert_equal "$(read_hex 13 <&3)" "$POWER_IS_ON"
    exec 3>&-
    expect_status 0 sicp-probe "127.0.0.1:$sim_port" --ids 1 --timeout 3000 --dialect hisense-dm --send 'set volume 1' -w sent.pcap
    assert_equal "$(story sent.pcap)" 'Set volume: 1|ACK for Set volume: 1'
    expect_status 0 sicp-probe "127.0.0.1:$sim_port" --ids 1
    assert_contains "$out" hisense-dm
}

test_a_serial_line_is_tapped() {
    install_example
    cd "$WORK"
    start_cable near far
    sicp-tap --both far -w line.pcap 2>tap.err &
    # shellcheck disable=SC2034
    tap=$!
    wait_until says tap.err recording
    bytes "$SET_VOLUME $VOLUME_SET" >near
    wait_until has_frames 2 line.pcap
    stop tap
    assert_equal "$(story line.pcap)" 'Set volume: 1|ACK for Set volume: 1'
}

run_tests "$@"
