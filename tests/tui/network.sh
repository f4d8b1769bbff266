#!/usr/bin/env bash
# sicp-view capturing on loopback, filtered to the simulator's own port.
source tests/support/lib.sh
source tests/tui/tmux.sh
need jq

# CAP_NET_RAW is bit 13.
if ! ((0x$(awk '$1 == "CapEff:" { print $2 }' /proc/self/status) >> 13 & 1)); then
    echo 'skipped: no privilege to capture'
    exit 77
fi

unset SUDO_UID

start_capture() {
    start_sim --tcp 0 --dialect tbx
    wait_until test -s "$WORK/sim"
    port=$(grep -oE '[0-9]+$' "$WORK/sim")
    start_view "-i lo -p --port $port -f 'host 127.0.0.1 and tcp port $port' $1"
    see 'Listening on lo for' 'mirror port' 'Live'
}

test_a_session_is_shown_and_recorded() {
    start_capture "--timeout 60000 -w \$WORK/lo.pcap"
    play 'set 1 "power state" 02' 'fault bad-checksum' 'set 1 volume 1E' 'get 1 "power state"'
    see ' lo .*Recording lo.pcap +Live' '3 exchanges' '!! 1 error' 'Set power state: On .*s ACK' \
        '^ !! .*Set volume: 30 .*bad-checksum' '^> .*Get power state .*s On' "Display 1 at 127.0.0.1:$port"
    press s
    type_line "$WORK/saved.pcap"
    see 'Saved'
    press q
    see_exit 0

    local recorded
    recorded=$(audit_of --port "$port" --timeout 60000 "$WORK/lo.pcap")
    assert_contains "$recorded" '[6,{"bad-checksum":1,'
    assert_equal "$(audit_of --port "$port" --timeout 60000 "$WORK/saved.pcap")" "$recorded"
}

test_silence_becomes_no_reply_on_the_clock() {
    start_capture ''
    play 'get 1 volume' 'get 7 volume'
    see '^>!! .* 7 +Get volume +no reply +no-reply'
}

test_packets_that_the_kernel_dropped_are_counted() {
    start_capture ''
    play 'get 1 volume'
    see '1 exchange'
    trap 'kill -CONT $(<"$WORK/pid"); end_test' EXIT
    kill -STOP "$(<"$WORK/pid")"
    # More packets than the capture's buffer has slots. They reach only the simulator, which ignores them.
    for _ in {1..3000}; do
        echo 'send controller 00'
    done >&7
    exec 7>&-
    wait $!
    kill -CONT "$(<"$WORK/pid")"
    see 'The kernel dropped [0-9,]+ packets'
    see capture-gap
}

# send_udp PORT HEX
send_udp() {
    tr -d ' ' <<<"$2" | basenc --base16 -d >"$WORK/datagram"
    cat "$WORK/datagram" >"/dev/udp/127.77.0.1/$1"
}

test_tunnels_are_opened_and_unfollowed_ports_noticed_and_the_rest_not_recorded() {
    local tzsp="01 00 00 01 01" ethernet="02 00 00 00 00 01 02 00 00 00 00 02 08 00"
    local ip="45 00 00 25 00 00 00 00 40 11 00 00 C0 00 02 01 C0 00 02 02" udp="9C 40 13 88 00 11 00 00"
    local get_power="A6 01 00 00 00 03 01 19 BC"
    start_view "-i lo -p -f 'udp and dst host 127.77.0.1' -w \$WORK/lo.pcap" 120 24
    see 'Listening on lo for'
    send_udp 4998 "70 72 69 76 61 74 65"
    send_udp 4999 "$get_power"
    send_udp 37008 "$tzsp $ethernet $ip $udp $get_power"
    see 'Get power state' '192.0.2.2:5000'
    press q
    see_exit 0
    assert_equal "$(sicp-audit --format jsonl "$WORK/lo.pcap" | jq -c 'select(.type == "summary").coverage | [.used, .other, .unread]')" \
        '[1,0,1]'
}

test_under_sudo_it_becomes_the_user_who_then_owns_the_recording() {
    ((EUID == 0)) || return 0
    chmod 711 "$WORK"
    install -d -o 65534 "$WORK/home"
    SUDO_UID=65534 SUDO_GID=65534 start_capture "-w \$WORK/home/lo.pcap"
    assert_equal "$(awk '$1 ~ /^(Uid|Gid|CapPrm):/ { $1 = ""; printf "%s", $0 }' "/proc/$(<"$WORK/pid")/status")" \
        "$(printf ' 65534%.0s' {1..8}) 0000000000000000"
    play 'get 1 volume'
    see '1 exchange'
    assert_equal "$(stat -c %u "$WORK/home/lo.pcap")" 65534
}

test_a_wrong_filter_or_no_privilege_gets_one_line() {
    start "sicp-view -i lo -p -f 'tcp port'" 200 10
    see_exit 2
    see 'sicp-view: cannot filter lo .*pcap-filter'
    start "setpriv --bounding-set=-net_raw --inh-caps=-net_raw sicp-view -i lo -p -f 'tcp port 0'" 200 10
    see_exit 2
    see 'no permission to capture on lo; use sudo'
}

run_tests "$@"
