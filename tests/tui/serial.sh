#!/usr/bin/env bash
# sicp-view on a simulated serial line.
source tests/support/lib.sh
source tests/tui/tmux.sh
need jq

ports="--controller \$WORK/line/controller --display \$WORK/line/display"
# So that a busy machine cannot make a reply late.
patient='--timeout 60000'

start_line() {
    start_sim --pty "$WORK/line" --displays 2
    wait_until test -e "$WORK/line/both"
}

# Waits until a recording that is still being written has this many frames.
has_frames() {
    [[ $(audit_of "$1" 2>/dev/null | tail -n 1) == "[$2,"* ]]
}

test_a_session_is_shown_and_recorded() {
    start_line
    start_view "$ports $patient -w \$WORK/line.pcap"
    see 'Recording +(line.pcap +)?Live' 'Listening to the controller on' '9600 baud' 'Check that' '0 exchanges'
    play 'set 1 "power state" 02' 'fault refused' 'set 2 volume 1E1E' 'get 1 "power state"'
    see '3 exchanges' '!! 0 errors +! 1 warning' ' 1 +Set power state: On .*s ACK' '^ ! .* 2 +Set volume.* NAV +refused' \
        '^> .* Get power state .*s On' 'row 3 of 3, following'
    press 2
    see '^>1 +- +- +On .* (now|ago) +2 '
    press q
    see_exit 0
    see 'recorded [0-9]+ records to'
    assert_equal "$(audit_of --timeout 60000 "$WORK/line.pcap" | tail -n 1)" '[6,{"refused":1}]'
}

test_a_request_turns_late_and_then_unanswered_with_no_more_traffic() {
    start_line
    start_view "$ports --timeout 3000"
    see 'Not recording +Live' 'Listening'
    play 'send controller A6 03 00 00 00 03 01 19 BE'
    see 'Get power state +waiting' '0 errors'
    see 'Get power state +late, waiting' '0 errors'
    see '^>!! .*Get power state +no reply +no-reply' '1 error'
}

test_leaving_an_unrecorded_session_offers_to_save_it_and_gives_the_verdict() {
    start_line
    start_view "$ports $patient"
    see 'Listening' '~PASS'
    play 'fault refused' 'set 2 volume 1E1E'
    see 'PASS so far' '1 warning'
    press q
    see '1 finding not recorded. Save before leaving\?'
    press s
    type_line "$WORK/nowhere/kept.pcap"
    see 'Not saved: ' 'Save as: .*kept.pcap'
    press C-u
    type_line "$WORK/kept.pcap"
    see_exit 0
    see '^PASS: 0 errors and 1 warning in 1 exchange' 'saved [0-9]+ records'
    assert_equal "$(audit_of --timeout 60000 "$WORK/kept.pcap" | tail -n 1)" '[2,{"refused":1}]'
}

test_capture_goes_on_while_paused_or_scrolled() {
    start_line
    start_view "$ports $patient"
    see 'Listening'
    play 'get 1 volume' 'get 2 volume'
    see '2 exchanges'
    press Space
    see 'PAUSED, 0 new rows'
    play 'set 1 "power state" 02'
    see 'PAUSED, 1 new row' '3 exchanges' '~Set power'
    press Space Up
    see 'row 2 of 3; End follows'
    play 'get 1 volume'
    see 'row 2 of 4'
    press End C-z
    see 'row 4 of 4, following' 'Suspending would spoil'
}

test_an_unplugged_adapter_is_named_and_waited_for() {
    start_line
    start_view "$ports $patient" 140 24
    see 'Listening'
    play 'unplug display'
    see '\(display\) is unplugged; waiting' 'capture-gap'
    play 'replug display'
    see '~is unplugged; waiting'
    play 'set 1 "power state" 02'
    see 'Set power state: On .*ACK'
}

test_a_stalled_terminal_holds_up_neither_stamps_nor_recording() {
    start_line
    start_view "$ports $patient -w \$WORK/line.pcap" 200 60
    see 'Listening'

    server=$(in_tmux display-message -p '#{pid}')
    # Each signal redraws the whole screen, which soon fills a terminal that nobody reads.
    trap 'kill -CONT "$server"; end_test' EXIT
    kill -STOP "$server"
    for _ in {1..200}; do
        kill -WINCH "$(<"$WORK/pid")"
        sleep 0.005
    done
    play 'play 5'
    wait_until has_frames "$WORK/line.pcap" 10
    kill -CONT "$server"
    see '5 exchanges'
}

test_a_recording_survives_a_lost_terminal() {
    start_line
    start_view "$ports $patient -w \$WORK/line.pcap"
    see 'Listening'
    play 'get 1 volume'
    see 'Get volume .*s [0-9]'
    in_tmux kill-server
    wait_until grep -qa 'event=stop' "$WORK/line.pcap"
    has_frames "$WORK/line.pcap" 2
}

test_a_recording_that_fails_is_announced_and_the_view_goes_on() {
    start_line
    start "(ulimit -f 1; exec sicp-view $ports $patient -w \$WORK/line.pcap)"
    see 'Listening'
    play 'play 12'
    see 'Recording stopped: cannot write' 'Not recording' '12 exchanges'
    press q
    see_exit 2
    expect_status 0 sicp-audit --fail-on never "$WORK/line.pcap"
}

test_a_live_pipe_is_timed_by_the_clock() {
    start_line
    start "sicp-tap -q $ports -w - | sicp-view -"
    play await-tap 'send controller A6 03 00 00 00 03 01 19 BE'
    see 'standard input .*Live' 'Get power state +(late, waiting|no reply)'
}

run_tests "$@"
