#!/usr/bin/env bash
# Recordings whose output fills, closes, lags or rotates.
source tests/tap/lib.sh

test_a_full_disk_ends_it_with_a_readable_file() {
    start_line --latency 20
    (ulimit -f 1 && exec sicp-tap --both line/both -w line.pcap 2>tap.log) &
    tap=$!
    wait_until tap_says recording
    play play
    expect_tap_exit 2
    assert_contains "$err" 'cannot write line.pcap: File too large (it is readable up to here); make room'
    has_frames 4 line.pcap
    assert_equal "$(findings line.pcap)" ''

    expect_status 2 sicp-tap --both line/both -w /dev/full
    assert_contains "$err" 'cannot write /dev/full: No space left on device'
}

test_a_closed_pipe_ends_it() {
    start_line
    start_tap --both line/both -w - > >(head -c 24 >/dev/null)
    expect_tap_exit 2
    assert_contains "$err" 'the program reading standard output has closed the pipe'
}

tap_has_counted() {
    kill -USR1 "$tap"
    tap_says "$1"
}

# Sends $1 pieces of 250 frames. Each waits until the last was read, since a pseudo-terminal holds little.
send_pieces() {
    local piece
    for ((piece = 1; piece <= $1; piece++)); do
        play "send controller $(printf "$GET %.0s" {1..250})"
        wait_until tap_has_counted "both: $((piece * 2250)) bytes"
    done
}

test_a_reader_that_sleeps_does_not_hold_up_the_listening() {
    start_line
    mkfifo pipe
    exec {held}<>pipe
    start_tap --both line/both -w - >pipe {held}>&-
    send_pieces 32 # more than a pipe holds
    cat pipe >line.pcap {held}>&- &
    reader=$!
    wait_until has_frames 8000 line.pcap
    exec {held}>&-
    stop_tap
    wait "$reader"
    assert_contains "$err" '0 dropped'
}

test_rotated_files_stand_alone_and_read_as_one() {
    start_line --interval 150
    start_tap --controller line/controller -w line.pcap --rotate-time 0.3s
    play 'play 8'
    wait_until tap_has_counted ' 8 frames'
    stop_tap
    files=(line_0*.pcap)
    ((${#files[@]} >= 3))
    for file in "${files[@]:1}"; do
        assert_contains "$(tr -d '\0' <"$file")" 'event=resume wires=controller version=1 baud=9600'
        assert_equal "$(findings "$file")" ''
    done
    has_frames 8 "${files[@]}"
    assert_equal "$(findings "${files[@]}")" ''
    assert_equal "$(findings "${files[0]}" "${files[@]:2}")" capture-gap
}

test_rotation_by_size_keeps_only_the_last_files() {
    start_line
    start_tap --both line/both -w line.pcap --rotate-size 10k --keep 2
    send_pieces 14
    stop_tap
    assert_equal "$(find . -name 'line_*.pcap' -size -10001c | wc -l) $(find . -name '*.pcap' | wc -l)" '2 2'
    assert_lacks "$(echo ./*.pcap)" _00001_
}

test_keep_total_holds_across_restarts() {
    local run
    start_line
    mkdir rack
    touch rack/line_00007_20200101000000.pcap rack/notes.txt
    for run in 1 2 3; do
        TZ=UTC-$run sicp-tap --both line/both -w rack/line.pcap --rotate-time 1h --keep-total 2 --duration 0.1s -q
    done
    assert_equal "$(find rack -name 'line_00001_*.pcap' | wc -l) $(find rack -type f | wc -l)" '2 3'
}

run_tests "$@"
