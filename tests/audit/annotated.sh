#!/usr/bin/env bash
# sicp-audit --format pcapng, as Wireshark shows it without the plugin and as sicp-audit reads it back.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh
need tshark capinfos editcap text2pcap jq script

SAMPLE=captures/commissioning.pcap
GET='A6 01 00 00 00 03 01 19 BC'
REPORT='21 01 00 00 04 01 19 02 3E'

annotate() {
    sicp-audit --fail-on never --format pcapng "$@" >"$WORK/out.pcapng" 2>"$WORK/warnings"
}

fields() {
    local file=$1
    shift
    tshark -n -r "$file" -T fields "$@" 2>/dev/null
}

# Without what tells a line from a packet.
result() {
    sicp-audit --fail-on never --format jsonl "$@" 2>/dev/null |
        jq -c 'del(.packet, .line, .byte, .input, .layout, .unread[]?.places, .coverage.used, .coverage.other)'
}

assert_same_result() {
    annotate "$@"
    assert_equal "$*: $(result "$WORK/out.pcapng")" "$*: $(result "$@")"
}

test_packets_are_unchanged_and_carry_the_findings() {
    local shown=(-o frame.generate_md5_hash:TRUE -e frame.time_epoch -e frame.len -e frame.md5_hash)
    annotate $SAMPLE
    assert_equal "$(fields "$WORK/out.pcapng" "${shown[@]}")" "$(fields $SAMPLE "${shown[@]}")"
    assert_contains "$(capinfos -k "$WORK/out.pcapng")" "FAIL: 4 errors and 5 warnings"
    out=$(fields "$WORK/out.pcapng" -e frame.number -e frame.comment -Y 'frame.comment matches "^SICP (error|warning|note)"')
    assert_contains "$out" $'5\tSICP: Get model name, to Display 3 at 192.0.2.11:5000,SICP error no-reply, the display\'s: '
    assert_equal "$(grep -oE 'SICP (error|warning)' <<<"$out" | wc -l)" 9
}

test_every_sample_gives_the_same_result_again() {
    local sample
    for sample in captures/*.pcap captures/transcripts/* tests/sniffer/captures/*.pcap* tests/dissector/samples/*.pcap; do
        assert_same_result "$sample"
    done
    assert_same_result captures/driver-*.pcap tests/sniffer/captures/tcp-drop-count.pcapng
    assert_same_result --hex "$GET $REPORT"
}

test_so_does_a_session_under_each_condition() {
    local name
    for name in two-interfaces no-times udp-drops closing-drops; do
        sicp-synth --displays 1 --exchanges 60 --fault-every 7 --capture $name -w "$WORK/$name"
        assert_same_result "$WORK/$name"
        assert_equal "$(fields "$WORK/out.pcapng" -e frame.time_epoch -e frame.len )" \
            "$(fields "$WORK/$name" -e frame.time_epoch -e frame.len)"
    done
}

test_what_was_unread_stays_unread() {
    head -c 3001 $SAMPLE >"$WORK/cut"
    printf '%s\n' "-1.50 > $GET" "-1.46 < ${REPORT/19/I9}" "0.2 > $GET" "0.24 < $REPORT" >"$WORK/slip"
    for name in cut slip; do
        assert_same_result "$WORK/$name"
        assert_contains "$(result "$WORK/out.pcapng")" '"unread":1'
    done
    assert_contains "$(capinfos -k "$WORK/out.pcapng")" "(line 2)"
}

test_links_named_in_any_script_keep_their_names_and_line_up() {
    local second name
    for second in 1 2 3; do
        for name in 会议室 休息室 Büro; do echo "09:00:0$second.000 [$name] TX $GET"; done
        for name in 会议室 休息室 Büro; do echo "09:00:0$second.040 [$name] RX $REPORT"; done
    done >"$WORK/rooms"
    assert_same_result "$WORK/rooms"
    out=$(sicp-audit --each-display "$WORK/out.pcapng")
    assert_contains "$out" $'\nDisplay      Model'
    assert_contains "$out" $'\n1 at 会议室  -'
    assert_contains "$out" $'\n1 at Büro    -'
}

test_a_port_need_not_be_named_again() {
    printf '%s\n' "0.0 > $GET" "0.7 < $REPORT" | make_tcp_capture "$WORK/gateway" 4999
    assert_same_result --port 4999 "$WORK/gateway"
    assert_contains "$(result "$WORK/out.pcapng")" late-reply
}

test_annotating_again_keeps_a_persons_comment_and_repeats_none() {
    editcap -a '2:Swapped the cable here' $SAMPLE "$WORK/noted"
    annotate "$WORK/noted"
    mv "$WORK/out.pcapng" "$WORK/first"
    annotate "$WORK/first"
    cmp "$WORK/first" "$WORK/out.pcapng"
    assert_contains "$(fields "$WORK/first" -e frame.comment -Y frame.number==2)" "Swapped the cable here,SICP: Model name"
}

test_a_capture_too_large_for_memory_goes_through_a_temporary_file() {
    sicp-synth --displays 20 --exchanges 20000 --fault-every 100 --fault lost-reply -w "$WORK/large"
    annotate "$WORK/large"
    assert_equal "$(result "$WORK/out.pcapng" | cksum)" "$(result "$WORK/large" | cksum)"
    assert_equal "$(fields "$WORK/out.pcapng" -e frame.number -Y 'frame.comment contains "SICP error no-reply"')" \
        "$(sicp-audit --fail-on never --format jsonl "$WORK/large" | jq 'select(.finding == "no-reply").packet' | sort -n)"
    TMPDIR=$WORK/missing expect_status 2 annotate "$WORK/large"
    assert_contains "$(<"$WORK/warnings")" "set TMPDIR"
    [[ ! -s $WORK/out.pcapng ]]
}

test_a_terminal_is_refused() {
    expect_status 2 script -qec "sicp-audit --format pcapng $SAMPLE" /dev/null </dev/null
    assert_contains "$out" "add > FILE.pcapng"
}

run_tests "$@"
