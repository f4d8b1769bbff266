#!/usr/bin/env bash
# Files, pipes, gzip and bad input, through sicp-audit.

# shellcheck source=tests/sniffer/results.sh
source tests/sniffer/results.sh
need gzip

CAPTURE=captures/driver-iobroker.pcap
GET='A6 01 00 00 00 03 01 19 BC'
REPORT='21 01 00 00 04 01 19 02 3E'

frames() {
    results '.time, .bytes, .latency_ms' "$@"
}

test_gzip_pipes_and_fifos_give_the_same_result_as_the_file() {
    local expected
    expected=$(frames $CAPTURE)
    assert_contains "$expected" a601000000030119bc
    gzip -c $CAPTURE >"$WORK/packed"
    { head -c 1000 $CAPTURE | gzip && tail -c +1001 $CAPTURE | gzip; } >"$WORK/joined"
    assert_equal "$(frames "$WORK/packed")" "$expected"
    assert_equal "$(frames "$WORK/joined")" "$expected"
    assert_equal "$(frames - <$CAPTURE)" "$expected"
    assert_equal "$(gzip -c $CAPTURE | frames -)" "$expected"
    mkfifo "$WORK/fifo"
    cat $CAPTURE >"$WORK/fifo" &
    assert_equal "$(frames "$WORK/fifo")" "$expected"
}

test_two_gateways_with_the_same_tcp_numbers_are_not_taken_for_one_behind_nat() {
    expect_status 0 sicp-audit tests/dissector/samples/tcp-gateway-as-client.pcap
    assert_contains "$out" "6 requests and 6 replies, with 2 displays"
}

test_a_cut_capture_is_read_up_to_the_cut_with_one_warning() {
    head -c 3001 $CAPTURE >"$WORK/plain"
    gzip -c $CAPTURE >"$WORK/whole"
    head -c 1500 "$WORK/whole" >"$WORK/packed"
    for name in plain packed; do
        expect_status 0 frames "$WORK/$name"
        assert_contains "$out" a601000000030119bc
        assert_contains "$err" "cut short"
        assert_lacks "$err" $'\n'
    done
}

test_damaged_gzip_is_reported() {
    gzip -c $CAPTURE >"$WORK/whole"
    { head -c -8 "$WORK/whole" && printf 'no check'; } >"$WORK/packed"
    expect_status 0 frames "$WORK/packed"
    assert_contains "$err" "gzip data is damaged"
}

test_the_digest_is_of_the_bytes_as_stored() {
    gzip -c $CAPTURE >"$WORK/packed"
    expect_status 0 sicp-audit --fail-on never --format html "$WORK/packed" tests/logs/samples/socat/verbose.log
    assert_contains "$out" "$(sha256sum <"$WORK/packed" | cut -c1-64)"
    assert_contains "$out" "$(sha256sum <tests/logs/samples/socat/verbose.log | cut -c1-64)"
}

test_unusable_input_gets_one_line_that_names_the_cause() {
    : >"$WORK/empty"
    head -c 10 $CAPTURE >"$WORK/stub"
    gzip -c $CAPTURE >"$WORK/whole"
    head -c 12 "$WORK/whole" >"$WORK/packed"
    tar cf "$WORK/archive" $CAPTURE
    expect_refusal "No such file" "$WORK/missing"
    expect_refusal "No such file" $CAPTURE "$WORK/missing"
    expect_refusal "directory" "$WORK"
    expect_refusal "it is empty" "$WORK/empty"
    expect_refusal "standard input: it is empty" - </dev/null
    expect_refusal "cut short" "$WORK/stub"
    expect_refusal "gzip data is cut short" "$WORK/packed"
    expect_refusal "tar archive; unpack it" "$WORK/archive"
    expect_refusal "it is text, but not a log" LICENSE
    expect_refusal "it is not a capture" --input-format pcap LICENSE
    expect_refusal "it is not a capture" "$(command -v gzip)"
    expect_refusal "given twice" $CAPTURE ./$CAPTURE
}

test_usb_captures_drop_counts_and_missing_times() {
    local name findings
    while read -r name findings; do
        assert_equal "$name: $(results empty "tests/sniffer/captures/$name" | jq -r strings | xargs)" "$name: $findings"
    done <<'END'
usb-cdc-acm.pcap no-reply
usb-ch340.pcap short-interval
usb-ftdi-framing-error.pcap line-error
usb-ftdi-long-transfer.pcap overlap overlap overlap
usb-pl2303.pcap overlap
usb-read-timeouts.pcap no-reply
usb-keyspan.pcap
usb-linux-two-interfaces.pcapng
tcp-drop-count.pcapng capture-gap
tcp-no-times.pcapng
END
}

test_a_usb_transfer_in_two_files_counts_once() {
    local capture=tests/sniffer/captures/usb-ch340.pcap
    editcap -F pcap -t 0.001 "$capture" "$WORK/later.pcap"
    expect_status 1 sicp-audit --format jsonl "$capture" "$WORK/later.pcap"
    assert_equal "$(jq -r 'select(.type == "finding").finding' <<<"$out") $(grep -c '"type":"frame"' <<<"$out")" 'short-interval 12'
}

test_endless_junk_is_refused_without_reading_it_all() {
    expect_refusal "it is not a capture" /dev/zero
    expect_refusal "it is text, but not a log" <(yes)
    expect_refusal "longer than the limit" <(yes | tr -d '\n')
}

test_a_large_rotated_set_is_read_in_time_order_with_few_files_open() {
    for second in {1..300}; do
        printf '%s\n' "$second.00 < $REPORT" "$second.96 > $GET" >"$WORK/$second.log"
    done
    ulimit -n 32
    expect_status 0 results .latency_ms "$WORK"/*.log
    assert_equal "$err" ""
    assert_equal "$(grep -c '\[40' <<<"$out")" 299
    assert_lacks "$out" '"'
}

test_too_many_files_at_one_time_are_refused() {
    for name in {1..65}; do
        printf '%s\n' "0.0 $GET" "9.0 $GET" >"$WORK/$name.log"
    done
    expect_refusal "more than 64 files cover the same time" "$WORK"/*.log
}

test_logs_that_overlap_on_one_wire_get_a_warning() {
    printf '%s\n' "0.0 > $GET" "9.0 > $GET" | tee "$WORK/a" >"$WORK/b"
    expect_status 0 frames "$WORK/a" "$WORK/b"
    assert_contains "$err" "cover the same time"
}

test_nobody_is_blamed_for_a_reply_that_is_unreadable_or_untimed() {
    printf '%s\n' "0.0 > $GET" "0.04 < ${REPORT/19/I9}" "0.2 > $GET" "0.24 < $REPORT" "9.0 > $GET" >"$WORK/slip"
    printf '%s\n' "0.0 > $GET" "< $REPORT" "0.2 > $GET" "0.24 < $REPORT" "9.0 > $GET" >"$WORK/untimed"
    expect_status 0 sicp-audit --fail-on warning "$WORK/slip"
    assert_contains "$out" capture-gap
    expect_status 0 sicp-audit --fail-on warning "$WORK/untimed"
}

test_silence_counts_only_when_both_saleae_wires_are_given() {
    local controller=tests/logs/samples/saleae/logic1-controller.csv
    head -n 1 $controller >"$WORK/silent.csv"
    expect_status 0 frames $controller
    assert_lacks "$out" no-reply
    expect_status 0 frames $controller "$WORK/silent.csv"
    assert_contains "$out" no-reply
}

run_tests "$@"
