#!/usr/bin/env bash
# The tap as a capture interface of the real tshark.
source tests/tap/lib.sh
need tshark dumpcap

# As it is installed: a link in the extcap folder. The copy is for a user who cannot read the build folder.
install_extcap() {
    mkdir "$WORK/extcap"
    cp "$BUILD/sicp-tap" "$WORK"
    ln -s ../sicp-tap "$WORK/extcap"
    export WIRESHARK_EXTCAP_DIR=$WORK/extcap
}

start_open_line() {
    start_line
    chmod a+r line/*
    play await-tap play
}

test_tshark_lists_the_interface_and_its_options() {
    install_extcap
    expect_status 0 as_user tshark -D
    assert_contains "$out" 'sicp (Display control serial tap)'
    expect_status 0 as_user tshark -G currentprefs
    assert_contains "$out" 'extcap.sicp.controller:'
    assert_contains "$out" 'extcap.sicp.baud:'
}

test_tshark_captures_live_and_the_tap_leaves_quietly() {
    install_extcap
    start_open_line
    expect_status 0 as_user tshark -i sicp -o "extcap.sicp.controller:$WORK/line/controller" \
        -o "extcap.sicp.display:$WORK/line/display" -o extcap.sicp.baud:19200 -c 7 -F pcap -w "$WORK/home/live.pcap"
    assert_lacks "$err" sicp-tap:
    assert_contains "$(tr -d '\0' <home/live.pcap)" 'event=start wires=controller,display version=1 baud=19200'
    has_frames 4 home/live.pcap
    wait_until sicp-tap --controller line/controller --display line/display -q --duration 0.1 -w /dev/null
}

test_tshark_decodes_it_live_with_the_plugin() {
    [[ -e $BUILD/sicp.so ]] || return 0
    install_extcap
    start_line
    chmod a+r line/*
    play await-tap 'set 1 "power state" 02' play
    expect_status 0 tshark_with_plugin -i sicp -o "extcap.sicp.both:$WORK/line/both" -c 4 -T fields -e sicp.summary
    assert_contains "$out" 'Set power state: On'
}

test_tshark_shows_why_a_capture_cannot_start() {
    install_extcap
    for port in none gone; do
        status=0
        as_user timeout 60 tshark -i sicp -o "extcap.sicp.both:$port" >>"$WORK/said" 2>&1 || status=$?
        ((status != 124)) || fail 'tshark was left waiting'
    done
    assert_contains "$(<"$WORK/said")" 'no serial port was chosen'
    assert_contains "$(<"$WORK/said")" 'cannot open gone'
}

test_the_calls_that_only_the_window_makes_are_answered() {
    expect_status 0 sicp-tap --extcap-interface sicp --extcap-config --extcap-reload-option --display
    assert_contains "$out" 'value {arg=1}{value=none}'
    assert_lacks "$out" 'arg=0'
    expect_status 0 sicp-tap --extcap-interface sicp --extcap-capture-filter 'port 5000'
    assert_contains "$out" 'takes no capture filter'
}

run_tests "$@"
