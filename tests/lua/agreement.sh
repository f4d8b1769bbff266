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
    for dialect in nsd pd philips; do
        every_command "$dialect" "$SEED" >"$WORK/transcript"
        tail -n +2 "$WORK/transcript" | make_tcp_capture "$WORK/$dialect.pcap"
        assert_agreement 40 "$WORK/$dialect.pcap" -o "sicp.dialect_rules:$(head -n 1 "$WORK/transcript")"
    done
}

# Synthetic: frames with and without a group, a wrong checksum, a wrong size, a split frame and noise, on a line whose
# two wires were read as one.
test_they_agree_on_damaged_philips_frames_without_directions() {
    awk '{ printf "00:00:%09.6f\n000000", $1; $1 = ""; print }' <<END | text2pcap -q -t '%H:%M:%S.%f' -l 147 - "$WORK/line.pcapng" >/dev/null 2>&1
0.10 $(with_checksum 05 01 00 19)
0.14 $(with_checksum 06 01 00 19 02)
1.00 06 01 00 18 02 00
1.04 $(with_checksum 06 01 00 00 15)
2.00 $(with_checksum 05 01 00 18 02)
2.04 $(with_checksum 06 01 00 00 15)
3.00 04 02
3.01 19 1F
3.04 $(with_checksum 05 02 19 01)
4.00 FF FE
5.00 $(with_checksum 05 02 18 02)
5.04 $(with_checksum 05 02 00 06)
END
    assert_agreement 4 "$WORK/line.pcapng" -o 'uat:user_dlts:"User 0 (DLT=147)","sicp.serial","0","","0",""'
}

run_tests "$@"
