#!/usr/bin/env bash
# Recordings from start to end, read back with sicp-audit.
source tests/tap/lib.sh

BOTH_WIRES=(--controller line/controller --display line/display)

test_sigint_and_sigterm_end_it_with_the_counts_of_each_wire() {
    start_line
    for signal in INT TERM; do
        start_tap "${BOTH_WIRES[@]}" -w "$signal.pcap"
        play 'get 1 "power state"' 'fault bad-checksum' 'set 1 "power state" 02'
        wait_until has_frames 4 "$signal.pcap"
        stop_tap "$signal"
        assert_contains "$err" 'controller: 19 bytes, 2 frames (1 damaged), 0 line errors'
        assert_contains "$err" 'display: 18 bytes, 2 frames, 0 line errors'
        assert_equal "$(findings "$signal.pcap")" 'bad-checksum refused'
        assert_equal "$(tail -c 10 "$signal.pcap")" event=stop
    done
}

test_one_adapter_hears_both_directions_a_byte_at_a_time() {
    start_line --chunk 1
    start_tap --both line/both -w line.pcap
    play 'play 5'
    wait_until has_frames 10 line.pcap
    stop_tap
    assert_equal "$(findings line.pcap)" ''
}

test_the_side_that_is_not_tapped_is_not_blamed() {
    start_line
    start_tap --controller line/controller -w line.pcap
    play 'play 4'
    wait_until has_frames 4 line.pcap
    stop_tap
    assert_equal "$(findings line.pcap)" ''
}

test_swapped_adapters_are_named_and_the_results_stay_right() {
    start_line
    start_tap --controller line/display --display line/controller -w line.pcap
    play 'play 3'
    wait_until has_frames 6 line.pcap
    stop_tap
    assert_contains "$err" 'swapped'
    assert_equal "$(findings line.pcap)" ''
}

test_a_silent_wire_and_a_wrong_baud_rate_are_named() {
    start_line
    start_tap "${BOTH_WIRES[@]}" -w line.pcap
    play "send controller $GET"
    wait_until tap_says "display's wire is silent on line/display"
    play "send display $(printf '78 E0 F8 %.0s' {1..20})"
    wait_until tap_says 'The bytes on line/display make no frames, which looks like a wrong baud rate'
}

test_kill_9_leaves_everything_read() {
    start_line
    start_tap "${BOTH_WIRES[@]}" -w line.pcap
    play 'play 5'
    wait_until has_frames 10 line.pcap
    kill -KILL "$tap"
    expect_tap_exit 137 2>/dev/null
    has_frames 10 line.pcap
    assert_equal "$(findings line.pcap)" ''
}

test_a_killed_tap_has_noted_the_time_so_its_last_request_is_judged() {
    cd "$WORK" || exit
    socat pty,rawer,link=tapped pty,rawer,link=far &
    wait_until test -e tapped -a -e far
    start_tap --both tapped -w line.pcap
    printf '\xA6\x01\x00\x00\x00\x03\x01\x19\xBC' >far
    sleep 5
    wait_until grep -qa event=quiet line.pcap
    kill -KILL "$tap"
    expect_tap_exit 137 2>/dev/null
    expect_status 1 sicp-audit --format jsonl line.pcap
    assert_contains "$out" '"no-reply":1'
    assert_contains "$out" '"hint":"never-closed"'
}

test_an_unplugged_adapter_leaves_a_gap_and_nobody_is_blamed() {
    start_line
    start_tap "${BOTH_WIRES[@]}" -w line.pcap
    play 'play 1'
    wait_until has_frames 2 line.pcap
    play 'unplug display'
    wait_until tap_says 'line/display was unplugged'
    play 'play 2' 'replug display'
    wait_until tap_says 'line/display is back'
    play 'play 1'
    wait_until has_frames 6 line.pcap
    stop_tap
    assert_contains "$err" 'unplugged 1 time'
    assert_equal "$(findings line.pcap)" capture-gap
}

test_a_tap_that_was_stopped_marks_the_time_and_nobody_is_blamed() {
    start_line --dialect pd --interval 520
    start_tap "${BOTH_WIRES[@]}" -w line.pcap
    play 'play 8'
    wait_until has_frames 2 line.pcap
    kill -STOP "$tap"
    sleep 2
    kill -CONT "$tap"
    wait_until has_frames 16 line.pcap
    stop_tap
    assert_contains "$(tr -d '\0' <line.pcap)" event=stalled
    assert_equal "$(STALLS=1 TOLERANCE=200 findings line.pcap | tr ' ' '\n' | sort -u)" capture-gap
}

test_it_stops_after_a_duration_and_quiet_means_quiet() {
    start_line
    expect_status 0 sicp-tap --both line/both -w line.pcap --duration 0.2s --quiet
    assert_equal "$out$err" ''
    assert_equal "$(tail -c 10 line.pcap)" event=stop
}

test_a_recorded_pin_is_warned_of_once_as_it_passes_even_when_quiet() {
    cd "$WORK" || exit
    socat pty,rawer,link=tapped pty,rawer,link=far &
    wait_until test -e tapped -a -e far
    sicp-tap --controller tapped -w line.pcap --quiet 2>tap.log &
    tap=$!
    wait_until grep -qsa event=start line.pcap
    exec {far}>far
    printf '\x05\x01\x00\x19\x1D%.0s' 1 2 3 >&"$far"
    wait_until has_frames 3 line.pcap
    assert_lacks "$(<tap.log)" PIN
    printf '\x0B\x01\x00\x73123456\x7E%.0s' 1 2 >&"$far"
    wait_until tap_says 'the recording holds a PIN'
    stop_tap
    assert_equal "$(grep -c PIN <<<"$err")" 1
}

test_a_terminal_gets_a_status_line() {
    command -v script >/dev/null || return 0
    start_line
    play await-tap play
    TERM=xterm script -qec 'sicp-tap --both line/both -w line.pcap --duration 3' /dev/null </dev/null >screen
    grep -qE $'\r.\\[K0:00:0[0-9]  both: [1-9][0-9]* B, [1-9][0-9]* frames' screen
}

run_tests "$@"
