#!/usr/bin/env bash
# sicp-relay between socat's ends, which know nothing of the protocol.
# shellcheck disable=SC2154,SC2317
source tests/active/lib.sh
need socat jq xxd script

# A display that runs a shell command for each connection. More of socat's options may follow.
start_display() {
    cd "$WORK" || exit
    printf '%s\n' "$1" >display.sh
    start display socat -d -d -t 60 "TCP-LISTEN:0,bind=127.0.0.1,fork,backlog=100${2-}" 'EXEC:bash display.sh'
}

start_answering_display() {
    start_display "while [[ \$(dd bs=1 count=9 status=none | xxd -p) ]]; do xxd -r -p <<<'$REPORT'; done"
}

start_relay() {
    start relay sicp-relay --listen 0 --to "127.0.0.1:$display_port" "$@"
}

connect() {
    exec {connection}<>"/dev/tcp/127.0.0.1/$relay_port"
}

exchange() {
    bytes "$GET" >&"${1:-$connection}"
    assert_equal "$(read_hex 9 <&"${1:-$connection}")" "$REPORT"
}

# Reading the connection fails, which a close would not cause.
expect_reset() {
    expect_status 1 env LC_ALL=C timeout 60 cat <&"$connection"
    assert_contains "$err" 'reset by peer'
}

test_every_byte_passes_unchanged_and_so_do_closes() {
    start_display 'cat; printf end'
    start_relay
    head -c 300000 /dev/urandom >sent
    socat -t 60 - "TCP:127.0.0.1:$relay_port" <sent >received
    cat sent <(printf end) | cmp - received
}

test_the_displays_close_passes_through() {
    start_display 'printf bye'
    start_relay
    connect
    assert_equal "$(timeout 100 cat <&"$connection")" bye
}

test_a_reset_by_the_display_passes_through() {
    cd "$WORK"
    start display socat -d -d -u TCP-LISTEN:0,bind=127.0.0.1,linger=0 CREATE:heard
    start_relay -w relay.pcap
    connect
    bytes "$GET" >&"$connection"
    wait_until test -s heard
    kill -KILL "$display"
    expect_reset
    stop relay
    says relay.pcap event=reset
}

test_a_reset_by_the_controller_passes_through() {
    cd "$WORK"
    start display socat -d -d -u TCP-LISTEN:0,bind=127.0.0.1 CREATE:heard
    start_relay
    bytes "$GET" >request
    socat -u OPEN:request,ignoreeof "TCP:127.0.0.1:$relay_port,linger=0" &
    wait_until test -s heard
    kill -KILL $!
    wait_until says display.err 'reset by peer'
}

test_a_refusal_passes_through_and_is_a_finding() {
    start_answering_display
    start_relay -w relay.pcap
    kill "$display"
    wait "$display" || true
    connect
    expect_reset
    wait_until says relay.out connection-refused
    stop relay
    assert_contains "$(<relay.err)" "127.0.0.1:$display_port refused the connection"
    assert_equal "$(audited relay.pcap '.finding // empty')" connection-refused
}

SET_PIN='0B 01 00 73 31 32 33 34 35 36 7E'

send_pin_twice() {
    connect
    bytes "$SET_PIN $SET_PIN" >&"$connection"
    wait_until has_frames 2 relay.pcap
}

test_a_recorded_pin_is_warned_of_once_as_it_passes() {
    start_display 'cat >/dev/null'
    start_relay --dialect philips --frames -w relay.pcap
    send_pin_twice
    wait_until says relay.err 'the recording holds a PIN'
    stop relay
    assert_equal "$(grep -c PIN relay.err)" 1
    assert_lacks "$(<relay.out)" 123456
    assert_lacks "$(<relay.out)" '31 32 33'
}

# With -w - on a terminal the relay prints no findings, as a viewer may be using the screen.
test_a_pin_that_went_to_standard_output_is_warned_of_at_the_end() {
    start_display 'cat >/dev/null'
    script -qefc "echo \$\$ >pid; exec sicp-relay --listen 0 --to 127.0.0.1:$display_port --dialect philips -w - >relay.pcap" \
        /dev/null </dev/null >screen &
    local terminal=$!
    wait_until says relay.pcap listen-port=
    relay_port=$(grep -aoP 'listen-port=\K\d+' relay.pcap)
    send_pin_twice
    assert_lacks "$(<screen)" PIN
    kill -TERM "$(<pid)"
    wait "$terminal"
    assert_contains "$(<screen)" 'the recording holds a PIN'
}

test_findings_are_printed_as_they_happen() {
    start_answering_display
    start_relay
    connect
    bytes A6 01 00 00 00 03 01 19 00 >&"$connection"
    wait_until says relay.out bad-checksum
    stop relay
    assert_contains "$(<relay.out)" FAIL
}

test_the_recording_names_its_maker_and_the_real_ends() {
    start_answering_display
    start_relay -w relay.pcap
    bytes "$GET" | socat -t 60 - "TCP:127.0.0.1:$relay_port,bind=127.0.0.7" >/dev/null
    stop relay
    assert_equal "$(audited relay.pcap 'select(.n == 2) | .link, .request, .summary')" \
        "127.0.0.7 > 127.0.0.1:$display_port 1 Power state: On"
    assert_contains "$(sicp-audit --fail-on never relay.pcap)" sicp-relay
}

test_connections_are_kept_apart_up_to_the_limit() {
    start_answering_display
    start_relay -w relay.pcap
    local all=()
    for _ in {1..64}; do
        connect
        all+=("$connection")
    done
    connect
    expect_reset
    wait_until says relay.err '64 connections are open'

    bytes A6 01 00 00 >&"${all[0]}"
    exchange "${all[63]}"
    bytes 00 03 01 19 BC >&"${all[0]}"
    assert_equal "$(read_hex 9 <&"${all[0]}")" "$REPORT"

    connection=${all[1]}
    exec {connection}>&-
    wait_until says relay.pcap event=end
    connect
    exchange
}

# This display never closes its side.
test_half_closed_connections_lock_nobody_out_and_are_ended() {
    start_display "dd bs=1 count=9 status=none | grep -qa . && xxd -r -p <<<'$REPORT'; until [[ ! -e display.sh ]]; do sleep 1; done"
    start_relay -w relay.pcap
    for _ in {1..64}; do
        connect
        exec {connection}>&-
    done
    has_events() { (($(grep -ao "event=$2" relay.pcap | wc -l) >= $1)); }
    wait_until has_events 64 close
    connect
    exchange
    wait_until has_events 64 end
    rm display.sh
}

test_each_rotated_file_can_be_read_alone_and_the_set_as_one() {
    start_answering_display
    start_relay -w site.pcap --rotate-size 10k --keep 3
    connect
    for _ in {1..300}; do exchange; done
    stop relay
    local files=(site_*.pcap)
    assert_equal "${#files[@]}" 3
    assert_lacks "${files[*]}" site_00001_
    assert_equal "$(audited "${files[1]}" '.link // empty' | xargs -n 3 | sort -u)" "127.0.0.1 > 127.0.0.1:$display_port"
    assert_equal "$(sicp-audit --fail-on never --format jsonl "${files[@]}" |
        jq -s '[.[] | select(.direction == "reply")][1:] | length > 50 and all(.request)')" true
}

# The sender's 100 MB are far more than the kernel's buffers hold.
test_a_sender_is_stalled_until_the_display_reads() {
    start_display 'until [[ -e go ]]; do sleep 0.1; done; head -c 20000000 >/dev/null; touch read' ,rcvbuf=4096
    start_relay -w relay.pcap
    head -c 100000000 /dev/zero | socat -u - "TCP:127.0.0.1:$relay_port" &
    local size=0
    until ((size > 1000 && size == $(stat -c %s relay.pcap))); do
        size=$(stat -c %s relay.pcap)
        sleep 1
    done
    ((size < 20000000))
    kill -0 $!
    touch go
    wait_until test -e read
    kill -KILL "$relay"
}

test_readers_that_take_nothing_delay_no_traffic() {
    start_display cat
    mkfifo relay.out recording
    exec {held}<>relay.out {also_held}<>recording
    start_relay --frames -w recording
    for _ in {1..20000}; do echo "$GET"; done | xxd -r -p >sent
    socat -t 60 - "TCP:127.0.0.1:$relay_port" <sent >received
    cmp sent received
    stop relay 2
    exec {held}>&- {also_held}>&-
}

test_it_carries_on_and_says_so_when_the_recording_fails() {
    start_answering_display
    start_relay -w /dev/full
    wait_until says relay.err 'the recording has stopped, but the traffic goes on'
    connect
    exchange
    stop relay 2
}

test_it_carries_on_when_the_reader_of_the_recording_leaves() {
    start_answering_display
    sicp-relay --listen 0 --to "127.0.0.1:$display_port" -w - 2>relay.err > >(head -c 24 >/dev/null) &
    relay=$!
    await_port relay
    wait_until says relay.err 'the recording has stopped'
    connect
    exchange
    stop relay
}

test_killed_with_9_it_leaves_a_whole_file() {
    start_answering_display
    start_relay -w relay.pcap
    connect
    for _ in {1..5}; do exchange; done
    wait_until has_frames 10 relay.pcap
    while bytes "$GET" && read_hex 9 >/dev/null; do :; done <&"$connection" >&"$connection" 2>/dev/null &
    wait_until has_frames 20 relay.pcap
    kill -KILL "$relay"
    wait "$relay" || true
    expect_status 0 sicp-audit --fail-on never --format jsonl relay.pcap
    assert_equal "$err" ''
    assert_equal "$(jq '.coverage.unread // empty' <<<"$out")" 0
}

test_time_that_it_was_not_running_is_held_against_nobody() {
    start_answering_display
    start_relay -w relay.pcap
    connect
    exchange
    kill -STOP "$relay"
    bytes "$GET" >&"$connection"
    sleep 0.6
    bytes "$GET" >&"$connection"
    kill -CONT "$relay"
    assert_equal "$(read_hex 18 <&"$connection")" "$REPORT $REPORT"
    stop relay
    assert_equal "$(audited relay.pcap 'select(.blame == "controller") | .finding')" ''
    assert_contains "$(audited relay.pcap '.finding // empty')" capture-gap
}

test_the_recording_can_be_viewed_live() {
    need tmux sicp-view
    start_answering_display
    start relay sicp-relay --listen 0 --to "127.0.0.1:$display_port"
    stop relay
    tmux -S tmux new-session -d -x 120 -y 30 "$BUILD/sicp-relay --listen $relay_port --allow 127.0.0.1 \
        --to 127.0.0.1:$display_port -w - | $BUILD/sicp-view -"
    trap 'tmux -S tmux kill-server; jobs -p | xargs -r kill' EXIT
    shows() { tmux -S tmux capture-pane -p | grep -F "$1" >/dev/null; }
    wait_until connect 2>/dev/null
    exchange
    wait_until shows 'Get power state'

    # What the relay could not say over the view, it says afterwards.
    socat -t 60 /dev/null "TCP:127.0.0.1:$relay_port,bind=127.0.0.12" 2>/dev/null || true
    tmux -S tmux send-keys q
    wait_until shows 'turned away 127.0.0.12'
}

test_a_serial_display_is_shared_by_turns() {
    cd "$WORK"
    start_cable near far
    exec {line}<>far
    start relay sicp-relay --listen 0 --to ./near -w relay.pcap
    connect
    local first=$connection second_request second_reply
    second_request=$(with_checksum A6 02 00 00 00 03 01 19)
    second_reply=$(with_checksum 21 02 00 00 04 01 19 01)
    connect
    # Both requests reach the relay at once.
    kill -STOP "$relay"
    bytes "$GET" >&"$first"
    bytes "$second_request" >&"$connection"
    kill -CONT "$relay"
    for _ in 1 2; do
        if [[ $(read_hex 9 <&"$line") == "$GET" ]]; then bytes "$REPORT"; else bytes "$second_reply"; fi >&"$line"
    done
    assert_equal "$(read_hex 9 <&"$first")" "$REPORT"
    assert_equal "$(read_hex 9 <&"$connection")" "$second_reply"
    stop relay
    assert_equal "$(audited relay.pcap 'select(.n == 1) | .link')" '127.0.0.1 > ./near'
    assert_equal "$(audited relay.pcap 'select(.blame == "controller") | .finding')" ''
}

# With this timeout, no turn ends before its reply however busy the computer is.
test_controllers_that_share_a_display_each_get_their_own_replies() {
    cd "$WORK"
    start_cable near far
    start_serial_sim --device ./far --dialect nsd --latency 2
    start relay sicp-relay --listen 0 --to ./near --timeout 60000
    ask_often() {
        connect
        for _ in {1..15}; do
            bytes "$1" >&"$connection"
            assert_equal "$(read_hex 9 <&"$connection")" "$2"
        done
    }
    local askers=() asker
    ask_often "$GET" "$REPORT" &
    askers+=($!)
    ask_often "$(with_checksum A6 01 00 00 00 04 01 30 09)" "$(with_checksum 21 01 00 00 04 01 00 00)" &
    askers+=($!)
    ask_often "$(with_checksum A6 01 00 00 00 04 01 30 65)" "$(with_checksum 21 01 00 00 04 01 00 04)" &
    askers+=($!)
    for asker in "${askers[@]}"; do wait "$asker"; done
}

test_every_byte_passes_a_serial_port_unchanged() {
    cd "$WORK"
    socat PTY,link=near,rawer EXEC:cat &
    wait_until test -e near
    start relay sicp-relay --listen 0 --to ./near --baud 115200
    head -c 50000 /dev/urandom >sent
    socat -t 60 - "TCP:127.0.0.1:$relay_port" <sent >received
    cmp sent received
}

test_an_unplugged_port_resets_its_controllers_and_is_opened_again() {
    cd "$WORK"
    start_cable near far
    start relay sicp-relay --listen 0 --to ./near -w relay.pcap
    connect
    wait_until says relay.pcap event=open
    kill "$cable"
    expect_reset
    wait "$cable" || true
    connect
    expect_reset
    start_cable near far
    exec {line}<>far
    connect
    bytes "$GET" >&"$connection"
    assert_equal "$(read_hex 9 <&"$line")" "$GET"
}

test_allow_limits_who_may_connect() {
    start_answering_display
    start_relay --allow 127.0.0.8/30 --allow 127.0.0.20 --allow ::ffff:127.0.0.24/126
    ask_from() { bytes "$GET" | { socat -t 60 - "TCP:127.0.0.1:$relay_port,bind=$1" 2>/dev/null || true; } | read_hex 9; }
    assert_equal "$(ask_from 127.0.0.9)" "$REPORT"
    assert_equal "$(ask_from 127.0.0.20)" "$REPORT"
    assert_equal "$(ask_from 127.0.0.25)" "$REPORT"
    assert_equal "$(ask_from 127.0.0.12)" ''
    wait_until says relay.err 'turned away 127.0.0.12'
    assert_equal "$(grep -c 'accepting connection' display.err)" 3
}

test_a_bare_port_is_on_loopback_and_any_other_address_gets_a_warning() {
    start_answering_display
    start_relay
    assert_equal "$(<relay.err)" "sicp-relay: listening on 127.0.0.1:$relay_port, for 127.0.0.1:$display_port; Ctrl-C ends it"

    # In a network namespace that is joined to nothing.
    unshare -rn true 2>/dev/null || return 0
    start open unshare -rn sicp-relay --listen 0.0.0.0:5001 --to 127.0.0.1
    assert_contains "$(<open.err)" 'anyone who can reach port 5001'
    start limited unshare -rn sicp-relay --listen 0.0.0.0:5001 --to 127.0.0.1 --allow 192.0.2.0/24
    assert_contains "$(<limited.err)" 'only 192.0.2.0/24 can control'
    expect_status 2 unshare -rn sh -c 'ip link set lo up; exec sicp-relay --listen 192.0.2.1:5000 --to 127.0.0.1:5001'
    assert_contains "$err" "this computer's own addresses"
    if [[ -e /proc/net/if_inet6 ]]; then
        start scoped unshare -rn sh -c 'ip link set lo up; ip address add fe80::1/64 dev lo nodad
            exec sicp-relay --listen "[fe80::1%lo]:5001" --to 127.0.0.1'
        assert_contains "$(<scoped.err)" 'listening on [fe80::1]:5001'
    fi
}

test_each_mistake_gets_one_line_and_leaves_no_file() {
    start_answering_display
    mistake() {
        expect_status 2 sicp-relay -w left.pcap "${@:2}"
        assert_one_line "$1"
        [[ ! -e left.pcap ]]
    }
    mistake 'give both --listen and --to' --listen 0
    mistake 'is in use' --listen "$display_port" --to 127.0.0.1:1
    mistake 'is not a port' --listen 70000 --to 127.0.0.1
    mistake '--listen takes' --listen :5000 --to 127.0.0.1
    mistake 'is not a port' --listen 0 --to 127.0.0.1:0
    mistake 'neither a host nor a serial port' --listen 0 --to 127.0.1
    mistake 'neither a host nor a serial port' --listen 0 --to 5000
    mistake 'range of addresses' --listen 0 --to 127.0.0.0/24
    mistake '--allow takes' --listen 0 --to 127.0.0.1 --allow 127.0.0.1/8
    mistake 'and the interface' --listen '[fe80::1%absent]:0' --to 127.0.0.1
    mistake '--rotate-size' --listen 0 --to 127.0.0.1 --keep 3
    mistake 'cannot open ./absent' --listen 0 --to ./absent
    mistake 'is for a serial port' --listen 0 --to 127.0.0.1 --baud 9600
    mistake '--baud' --listen 0 --to ./absent --baud 9601
    kill "$display"
    wait "$display" || true
    mistake 'the relay itself' --listen "$display_port" --to "localhost:$display_port"

    echo evidence >kept.pcap
    expect_status 2 sicp-relay --listen 0 --to 127.0.0.1:1 -w kept.pcap
    assert_one_line --overwrite
    assert_equal "$(<kept.pcap)" evidence
}

run_tests "$@"
