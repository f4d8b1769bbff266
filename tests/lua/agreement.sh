#!/usr/bin/env bash
# On clean traffic, sicp.lua and the plugin give the same fields, with the same values and labels. That must hold for
# any SEED. On damaged traffic they may differ, since only the plugin has the judge.
# shellcheck source=tests/lua/lib.sh
. tests/lua/lib.sh

# assert_agreement LEAST_PAIRS CAPTURE [OPTION...]
assert_agreement() {
    local least=$1
    shift
    compare "$@" | head -n 10 >&2 || fail "they differ on $1"
    (($(grep -c ' sicp.time ' "$WORK/lua.txt") >= least)) || fail "too few pairs in $1"
}

test_they_agree_on_the_samples() {
    mergecap -w "$WORK/samples.pcapng" captures/commissioning.pcap captures/driver-*.pcap
    assert_agreement 40 "$WORK/samples.pcapng"
}

test_they_agree_on_a_recording_of_the_first_format() {
    mergecap -a -F nsecpcap -w "$WORK/tap.pcap" tests/tap/format-1/{first,second}.pcap
    assert_agreement 5 "$WORK/tap.pcap"
}

test_they_agree_on_tunnels_gateways_and_resent_segments() {
    local sample day=0
    for sample in tunnel-{mixed,retransmission} udp-gateway tcp-gateway-as-client; do
        editcap -t $((++day * 86400)) "tests/dissector/samples/$sample.pcap" "$WORK/$day.pcap"
    done
    mergecap -w "$WORK/sites.pcapng" "$WORK"/?.pcap
    assert_agreement 20 "$WORK/sites.pcapng"
}

test_they_agree_on_every_faultless_session() {
    local seed medium dialect
    for seed in "$SEED" $((SEED + 1)); do
        for medium in "" --serial; do
            for dialect in "" philips philips-groupless; do
                sicp-synth --seed "$seed" ${medium:+"$medium"} ${dialect:+--dialect "$dialect"} --displays 8 \
                    --exchanges 200 -w "$WORK/$seed$medium-$dialect.pcap"
                assert_agreement 150 "$WORK/$seed$medium-$dialect.pcap"
            done
        done
    done
}

test_damage_raises_no_lua_error_and_leaves_most_exchanges_paired() {
    local medium dialect
    for medium in "" --serial; do
        for dialect in "" philips philips-groupless; do
            sicp-synth --seed "$SEED" ${medium:+"$medium"} ${dialect:+--dialect "$dialect"} --displays 8 \
                --exchanges 200 --fault-every 5 -w "$WORK/session.pcap"
            read_with_lua "$WORK/session.pcap" -2 -T pdml | frame_fields >"$WORK/lua.txt"
            assert_equal "$(grep ' _ws.lua.error' "$WORK/lua.txt")" ""
            (($(grep -c ' sicp.time ' "$WORK/lua.txt") >= 120)) || fail "too few pairs: seed $SEED $medium $dialect"
        done
    done
}

test_they_agree_on_every_command_of_every_dialect() {
    local dialect
    for dialect in nsd:5000 pd:5000 philips:5000 samsung:1515 lg:9761 nec:7142 viewsonic:5000; do
        every_command "${dialect%:*}" "$SEED" >"$WORK/transcript"
        tail -n +2 "$WORK/transcript" | make_tcp_capture "$WORK/${dialect%:*}.pcap" "${dialect#*:}"
        assert_agreement 30 "$WORK/${dialect%:*}.pcap" -o "sicp.dialect_rules:$(head -n 1 "$WORK/transcript")"
    done
}

# Synthetic: frames with and without a group, a wrong checksum, a split frame and noise, on a line whose two
# wires were read as one.
test_they_agree_on_philips_frames_without_directions() {
    awk '{ printf "00:00:%09.6f\n000000", $1; $1 = ""; print }' <<END | text2pcap -q -t '%H:%M:%S.%f' -l 147 - "$WORK/line.pcapng" >/dev/null 2>&1
0.10 $(with_checksum 05 01 00 19)
0.14 $(with_checksum 06 01 00 19 02)
1.00 06 01 00 18 02 00
1.04 $(with_checksum 06 01 00 00 15)
3.00 04 02
3.01 19 1F
3.04 $(with_checksum 05 02 19 01)
4.00 FF FE
5.00 $(with_checksum 05 02 18 02)
5.04 $(with_checksum 05 02 00 06)
END
    assert_agreement 4 "$WORK/line.pcapng" -o 'uat:user_dlts:"User 0 (DLT=147)","sicp.serial","0","","0",""'
}

# With 4 and 13, a segment holds the end of one frame and the start of another.
test_they_agree_however_tcp_splits_the_frames() {
    local id size
    for size in 1 4 13; do
        for id in 01 02 03 04 05 06; do
            with_checksum A6 "$id" 00 00 00 04 01 18 02
        done | xargs -n "$size" | awk '{ print NR / 100, ">", $0 }' | make_tcp_capture "$WORK/split.pcap"
        assert_agreement 0 "$WORK/split.pcap"
        assert_equal "$(grep -c ' sicp.summary Set power' "$WORK/lua.txt")" 6
    done
}

test_they_agree_on_a_users_framing_with_wide_fields_on_its_own_port() {
    mkdir -p "$WORK/home/.config/sicpscope/dialects"
    cat >"$WORK/home/.config/sicpscope/dialects/beamer.ini" <<END
[dialect]
name = beamer

[framing]
port = 4352
ids = 1..999
request = BE [ id:lowfirst2 code:2 length ( data:hex ) ] modbus16
reply = EB [ id:lowfirst2 code:2 length ( data:hex ) ] modbus16

[Address]
get = 0121
data.ip_address = ipv4
END
    sicp-audit --print-lua >"$WORK/sicp.lua"
    make_tcp_capture "$WORK/own.pcap" 4352 <<END
0.00 > BE 2C 01 01 21 00 FD AA
0.04 < EB 2C 01 01 21 08 43 30 30 30 30 32 30 37 69 DC
END
    assert_agreement 1 "$WORK/own.pcap"
    local read shown=(-T fields -e _ws.col.Protocol -e sicp.id -e sicp.ip_address -Y 'sicp.code == 0x0121 && sicp.time')
    for read in read_capture read_with_lua; do
        assert_equal "$("$read" "$WORK/own.pcap" "${shown[@]}")" $'beamer\t300\t192.0.2.7'
    done
}

test_a_reply_goes_to_the_request_with_its_sub_command() {
    make_tcp_capture "$WORK/lost.pcap" 1515 <<END
0.00 > AA 1B 01 01 87 A4
0.60 > AA 1B 01 01 A2 BF
0.63 < AA FF 01 06 41 1B A2 05 01 02 0C
END
    assert_agreement 1 "$WORK/lost.pcap"
    assert_contains "$(<"$WORK/plugin.txt")" "3 sicp.request_in 2 "
}

test_each_makers_port_shows_its_protocol_and_is_left_to_other_services() {
    local port read
    echo "0 > AA 11 01 00 12" | make_tcp_capture "$WORK/1.pcap" 1515
    echo "0 > 6B 61 20 30 31 20 66 66 0D" | make_tcp_capture "$WORK/2.pcap" 9761
    echo "0 > 01 30 41 30 41 30 36 02 30 31 44 36 03 74 0D" | make_tcp_capture "$WORK/3.pcap" 7142
    echo "0 > 38 30 31 67 6C 30 30 30 0D" | make_tcp_capture "$WORK/4.pcap" 5000
    mergecap -a -w "$WORK/makers.pcapng" "$WORK"/?.pcap
    for port in 1515 9761 7142 5000; do
        {
            echo "0 > $(printf 'GET / HTTP/1.1\r\nHost: a\r\n\r\n' | od -An -tx1 -w99)"
            awk -v seed="$SEED$port" 'BEGIN {
                srand(seed)
                for (i = 1; i < 100; i++) {
                    printf "%d %s", i, i % 2 ? "<" : ">"
                    for (size = 1 + rand() * 40; size > 0; size--) printf " %02X", rand() * 256
                    print ""
                }
            }'
        } | make_tcp_capture "$WORK/other-$port.pcap" "$port"
    done
    mergecap -a -w "$WORK/others.pcapng" "$WORK"/other-*.pcap
    for read in read_capture read_with_lua; do
        assert_equal "$("$read" "$WORK/makers.pcapng" -T fields -e _ws.col.Protocol -Y 'sicp.kind == "get"' | xargs)" \
            "MDC LG NEC ViewSonic"
        assert_equal "$("$read" "$WORK/others.pcapng" -2 -Y sicp.kind)" ""
    done
}

run_tests "$@"
