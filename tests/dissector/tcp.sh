#!/usr/bin/env bash
# The plugin on TCP: fields, links, findings, reassembly, preferences, and other services' traffic.
# shellcheck source=tests/support/tshark.sh
. tests/support/tshark.sh

GET_POWER="A6 01 00 00 00 03 01 19 BC"
POWER_ON="21 01 00 00 04 01 19 02 3E"
HTTP="47 45 54 20 2F 20 48 54 54 50 2F 31 2E 30 0D 0A 0D 0A"

test_the_plugin_is_loaded_and_its_fields_are_well_formed() {
    assert_contains "$(tshark_with_plugin -G plugins)" sicp.so
    expect_status 0 tshark_with_plugin -G fields
    assert_equal "$err" ""
    assert_equal "$(cut -f3 <<<"$out" | grep '^sicp\.' | sort | uniq -d)" ""
}

test_requests_and_replies_are_decoded_and_linked() {
    assert_equal "$(fields captures/nsd.pcap "sicp.id sicp.code sicp.kind sicp.dialect sicp.summary sicp.checksum.status \
        sicp.response_in sicp.request_in sicp.time" -2 -Y 'frame.number in {1, 2}')" \
        "1|0xa1|get|nsd,signage,tbx|Get model name|1|2||
1|0xa1|report|nsd|Model name: NSD-5503|1||1|0.066000000"
}

test_parameters_are_typed() {
    assert_equal "$(fields captures/nsd.pcap frame.number -Y 'sicp.volume > 80 || sicp.source.name == "Screen Sharing"' | xargs)" "9 12 13 16"
    assert_equal "$(fields captures/tbx.pcap frame.number -Y 'sicp.ip_address == 192.0.2.0/24 || sicp.mac_address == 00:00:5e:00:53:11' | xargs)" "10 12"
}

test_fields_and_findings_point_at_their_bytes() {
    assert_equal "$(read_capture captures/commissioning.pcap -2 -Y frame.number==10 -T json -x |
        jq -c '.[0]._source.layers.sicp | [."sicp.code_raw", ."sicp.power_raw", ."sicp.finding_raw"] | map(.[0:3])')" \
        '[["18",61,1],["02",62,1],["b8",63,1]]'
}

test_a_finding_reaches_the_info_column_and_expert_info() {
    assert_contains "$(fields captures/commissioning.pcap "_ws.col.Protocol _ws.col.Info sicp.checksum.status sicp.blame _ws.expert.message" \
        -2 -Y sicp.expert.bad_checksum)" "SICP|Set power state: On [bad-checksum]|0|controller|\"Set power state: On\" ends in B8, should be BB."
}

test_a_late_verdict_is_on_its_request_in_two_passes_and_on_a_later_packet_in_one() {
    assert_equal "$(fields captures/commissioning.pcap "frame.number sicp.about" -2 -Y 'sicp.finding == "no-reply"')" "5|"
    assert_equal "$(fields captures/commissioning.pcap "frame.time_relative sicp.about" -Y 'sicp.finding == "no-reply"')" "5.910000000|5"
}

test_one_pass_shows_a_wrong_checksum_when_its_reply_comes() {
    assert_equal "$(fields captures/commissioning.pcap _ws.col.Info -Y 'frame.number in {10, 11}')" \
        "Set power state: On? Judged in another packet
Set power state: On [bad-checksum] | NAV for Set power state [refused]"
}

test_frames_may_be_split_or_share_a_segment() {
    make_tcp_capture "$WORK/split.pcap" <<END
0.000 > A6
0.001 > 01 00 00 00
0.002 > 03 01 19 BC A6 02 00 00 00 03 01 19 BF
0.040 < $POWER_ON 21 02 00 00 04 01 19 01 3E
END
    assert_equal "$(fields "$WORK/split.pcap" "sicp.reassembled_in sicp.id sicp.request_in sicp.finding" -2)" \
        "3|||
|||
|1,2||overlap
|1,2|3,3|"
    assert_equal "$(fields "$WORK/split.pcap" _ws.col.Protocol -2 -Y 'frame.number > 1' | xargs)" "SICP SICP SICP"
}

test_a_duplicate_segment_is_no_retry_whatever_tcp_analysis_says() {
    printf '0.0 > %s\n0.3 < %s\n' "$GET_POWER" "$POWER_ON" | make_tcp_capture "$WORK/once.pcap"
    editcap -t 0.2 "$WORK/once.pcap" "$WORK/again.pcap"
    mergecap -w "$WORK/twice.pcap" "$WORK/once.pcap" "$WORK/again.pcap"
    local analysis
    for analysis in TRUE FALSE; do
        assert_equal "$(fields "$WORK/twice.pcap" "sicp.kind sicp.finding" -2 -o tcp.analyze_sequence_numbers:$analysis | xargs)" "get| | report| |"
    done
}

test_another_service_goes_back_to_the_dissector_that_had_the_port() {
    echo "0 > 00 01 FE 00" | make_tcp_capture "$WORK/gsm.pcap"
    assert_equal "$(fields "$WORK/gsm.pcap" frame.protocols -2)" eth:ethertype:ip:tcp:gsm_ipa
    echo "0 > $HTTP" | make_tcp_capture "$WORK/web.pcap"
    assert_equal "$(fields "$WORK/web.pcap" frame.protocols -2)" eth:ethertype:ip:tcp:http
}

test_preferences_set_the_dialect_and_the_deadline() {
    assert_equal "$(fields captures/pd-b.pcap sicp.finding -2 | xargs)" "broadcast-reply broadcast-reply"
    assert_equal "$(fields captures/pd-b.pcap sicp.finding -2 -o sicp.dialect:pd-b | xargs)" ""
    assert_equal "$(fields captures/pd-b.pcap sicp.finding -2 -o "sicp.dialect_rules:2=tbx 192.0.2.11=pd-b" | xargs)" ""
    assert_lacks "$(fields captures/commissioning.pcap sicp.finding -2 -o sicp.timeout:700 -o sicp.tolerance:50)" late-reply
    expect_status 0 fields captures/pd.pcap sicp.finding -o sicp.dialect_rules:1=barco
    assert_contains "$err" 'no dialect "barco"'
}

test_another_port_can_be_chosen_by_preference_or_decode_as() {
    echo "0 > A6 01 00 00 00 03 01 19 00" | make_tcp_capture "$WORK/other.pcap" 4999
    assert_equal "$(fields "$WORK/other.pcap" sicp.finding -2)" ""
    assert_equal "$(fields "$WORK/other.pcap" sicp.finding -2 -o sicp.tcp.port:5000,4999)" bad-checksum
    assert_equal "$(fields "$WORK/other.pcap" sicp.finding -2 -d tcp.port==4999,sicp)" bad-checksum
}

test_the_heuristic_finds_a_gateway_and_keeps_its_damaged_frames() {
    printf '0 > %s\n0.04 < %s\n1 > A6 01 00 00 00 03 01 19 00\n' "$GET_POWER" "$POWER_ON" | make_tcp_capture "$WORK/gateway.pcap" 4999
    assert_equal "$(fields "$WORK/gateway.pcap" "sicp.kind sicp.finding" -2 | xargs)" "get| report| get|bad-checksum"
    assert_equal "$(fields "$WORK/gateway.pcap" sicp.kind -2 --disable-heuristic sicp_tcp | xargs)" ""
}

test_the_heuristic_claims_nothing_in_random_or_foreign_traffic() {
    # Seeded random segments of a frame's size, four in five of them starting with a header byte; then HTTP,
    # Modbus, a classic Philips frame and a Samsung MDC frame.
    {
        awk 'BEGIN {
            srand(1); split("A6 21 A8 25 00", headers)
            for (i = 0; i < 40000; i++) {
                printf "%.3f %s %s", i / 1000, i % 2 ? "<" : ">", headers[i % 5 + 1]
                for (n = 6 + int(rand() * 8); n; n--) printf " %02X", rand() * 256
                print ""
            }
        }'
        printf '50 > %s\n' "$HTTP" "00 01 00 00 00 06 01 03 00 00 00 02" "05 01 A2 00 A6" "AA 11 01 01 01 14"
    } | make_tcp_capture "$WORK/noise.pcap" 4999
    assert_equal "$(fields "$WORK/noise.pcap" sicp.kind | sort | uniq -c | xargs)" 40004
}

run_tests "$@"
