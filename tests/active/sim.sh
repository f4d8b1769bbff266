#!/usr/bin/env bash
# sicp-sim under controllers written in bash.
# shellcheck disable=SC2154
source tests/active/lib.sh
need socat jq xxd

start_sim() {
    cd "$WORK" || exit
    start sim sicp-sim --listen 0 "$@"
    connect
}

connect() {
    exec {connection}<>"/dev/tcp/127.0.0.1/$sim_port"
}

# Sends the bytes in $1, and expects those in $2.
exchange() {
    bytes "$1" >&"$connection"
    assert_equal "$(read_hex $(((${#2} + 1) / 3)) <&"$connection")" "$2"
}

is_running() {
    kill -0 "$sim" 2>/dev/null
}

# Waits for each whole reply, gives up on one after two seconds, and connects again if it must.
control_correctly() {
    trap '' PIPE
    while is_running; do
        local status=0
        { bytes "$GET" >&"$connection"; } 2>/dev/null || true
        timeout 2 dd bs=1 count=9 status=none of=reply <&"$connection" 2>/dev/null || status=$?
        if ((status != 124)) && [[ ! -s reply ]]; then
            [[ -n ${sim_port-} ]] || break
            sleep 0.6
            connect 2>/dev/null || break
        fi
        sleep 0.1
    done
}

trials() {
    jq -r 'select(.trial) | "\(.trial)=\(.result)"' sim.out | xargs
}

test_a_chain_keeps_each_displays_state_across_connections() {
    start_sim --dialect nsd --ids 1-2
    exchange "$(with_checksum A6 02 00 00 00 04 01 18 01)" "$(with_checksum 21 02 00 00 04 01 00 00)"
    connect
    exchange "$GET" "$REPORT"
    exchange "$(with_checksum A6 02 00 00 00 03 01 19)" "$(with_checksum 21 02 00 00 04 01 19 01)"
}

test_an_invalid_request_is_refused_and_printed_at_once() {
    start_sim --dialect nsd -w sim.pcap
    exchange "$(with_checksum A6 01 00 00 00 04 01 30 65)" "$(with_checksum 21 01 00 00 04 01 00 04)"
    wait_until says sim.out bad-value
    exchange 'A6 01 00 00 00 03 01 19 00' "$(with_checksum 21 01 00 00 04 01 00 03)"
    wait_until says sim.out bad-checksum
    stop sim
    assert_contains "$(audited sim.pcap '.finding // empty')" bad-checksum
}

test_a_request_in_pieces_after_noise_is_answered() {
    start_sim --dialect nsd
    bytes FF 00 A6 01 00 >&"$connection"
    sleep 0.1
    exchange '00 00 03 01 19 BC' "$REPORT"
}

test_a_controller_that_closes_its_own_direction_still_gets_its_reply() {
    start_sim --dialect nsd
    assert_equal "$(bytes "$GET" | socat -t 60 - "TCP:127.0.0.1:$sim_port" | read_hex 99)" "$REPORT"
}

test_the_examination_passes_a_correct_controller() {
    start_sim --dialect nsd --examine --format jsonl
    control_correctly
    expect_exit sim 0
    assert_equal "$(trials)" \
        'prompt-reply=pass slow-reply=pass split-reply=pass lost-reply=pass refusal=pass late-reply=pass closed-connection=pass'
    assert_contains "$(jq -r 'select(.trial == "lost-reply").message' sim.out)" 'sent it again after'
    assert_contains "$(jq -r 'select(.trial == "closed-connection").message' sim.out)" 'connected again after'
    assert_equal "$(jq -r '.verdict // empty' sim.out)" pass
}

test_the_examination_fails_a_controller_that_polls_blindly() {
    start_sim --dialect nsd --examine --patience 2
    trap '' PIPE
    while { bytes "$GET" >&"$connection"; } 2>/dev/null; do sleep 0.15; done
    expect_exit sim 1
    assert_contains "$(<sim.out)" 'early-retry x'
    assert_contains "$(<sim.out)" "FAIL: the controller broke the vendor's rules"
    assert_lacks "$(<sim.out)" '(blame: display)'
}

test_the_examination_on_a_serial_port_says_what_it_left_out() {
    cd "$WORK"
    start_cable near far
    start_serial_sim --device ./far --dialect nsd --examine
    exec {connection}<>near
    control_correctly
    expect_exit sim 0
    assert_contains "$(<sim.out)" 'Not exercised: a serial line has no connection to close'
    assert_contains "$(<sim.out)" 'PASS: '
}

test_slow_and_late_replies_go_by_the_makers_own_limit() {
    start_sim --dialect samsung --examine
    stop sim 0
    assert_contains "$(<sim.out)" 'A slow but legal reply, after 1600 ms'
    assert_contains "$(<sim.out)" 'A late reply, after 3000 ms'
}

test_an_interrupted_examination_reports_what_was_not_exercised() {
    start_sim --dialect nsd --examine --format jsonl
    exchange "$GET" "$REPORT"
    exchange "$GET" "$REPORT"
    stop sim 0
    assert_contains "$(trials)" 'slow-reply=pass split-reply=not-exercised'
    assert_equal "$(jq -r '.verdict // empty' sim.out)" incomplete
}

test_a_display_refuses_in_standby_and_while_it_warms_up() {
    start_sim --dialect nsd --standby refuse --warm-up 3600
    local ack refusal get_volume
    ack=$(with_checksum 21 01 00 00 04 01 00 00) refusal=$(with_checksum 21 01 00 00 04 01 00 04)
    get_volume=$(with_checksum A6 01 00 00 00 03 01 45)
    exchange "$(with_checksum A6 01 00 00 00 04 01 18 01)" "$ack"
    exchange "$get_volume" "$refusal"
    exchange "$(with_checksum A6 01 00 00 00 04 01 18 02)" "$ack"
    exchange "$GET" "$REPORT"
    exchange "$get_volume" "$refusal"
}

test_a_lost_port_ends_it() {
    cd "$WORK"
    start_cable near far
    start_serial_sim --device ./far --dialect nsd
    kill "$cable"
    expect_exit sim 2
    says sim.err './far has gone'
}

test_each_mistake_gets_one_line() {
    start_sim --dialect nsd
    mistake() {
        expect_status 2 sicp-sim "${@:2}"
        assert_one_line "$1"
    }
    mistake 'either --listen or --device' --dialect nsd
    mistake 'is in use' --listen "$sim_port" --dialect nsd
    mistake 'choose from nsd' --listen 0
    mistake '--ids takes' --listen 0 --dialect nsd --ids 256
    mistake 'refuse or ignore' --listen 0 --dialect nsd --standby sleep
    mistake '--warm-up takes' --listen 0 --dialect nsd --warm-up nan
    mistake 'cannot be in a chain' --listen 0 --dialect pd-b --ids 1-2
    mistake 'cannot open ./absent' --device ./absent --dialect nsd
}

test_each_program_has_examples_and_completion() {
    # shellcheck source=/dev/null
    source active/completion.bash
    complete_word() {
        COMP_WORDS=("$1" "$2" "$3") COMP_CWORD=2
        _sicp_active "$1" "$3" "$2"
        echo "${COMPREPLY[*]}"
    }
    local program
    for program in sicp-relay sicp-probe sicp-sim; do
        assert_contains "$($program --help)" "Examples:"$'\n'"  $program "
        assert_equal "$(complete_word $program --dialect pla)" 'planar-ra planar-vm'
        assert_equal "$(complete_word $program '' --over)" --overwrite
    done
    assert_equal "$(complete_word sicp-probe --as c)" 'c crestron'
}

run_tests "$@"
