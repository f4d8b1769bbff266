#!/usr/bin/env bash
# The reports as a vendor reads them: products and not dialects, few lines, and a wall told of once. All the
# traffic is synthetic.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh
export TZ=UTC

# Asks displays 1 to 9 for their power state, and has each answer after $1 seconds. Display $2 is silent.
wall() {
    local id
    for id in 1 2 3 4 5 6 7 8 9; do
        echo "$((id * 2)).000 > $(with_checksum A6 0$id 00 00 00 03 01 19)"
        [[ $id == "${2-}" ]] || echo "$((id * 2))${1#0} < $(with_checksum 21 0$id 00 00 04 01 19 02)"
    done >"$WORK/wall.txt"
}

test_a_passing_report_is_a_few_lines() {
    wall 0.040
    expect_status 0 sicp-audit "$WORK/wall.txt"
    (($(wc -l <<<"$out") <= 8)) || fail "$out"
    assert_contains "$out" "1 to 9 "
    assert_lacks "$out" "Rules that held"
    assert_contains "$(sicp-audit --rules "$WORK/wall.txt")" "Tested for, and not found: wrong checksum"
    assert_equal "$(sicp-audit --each-display "$WORK/wall.txt" | grep -c '40 ms$')" 9
}

test_a_fault_of_the_whole_wall_is_told_once_and_the_odd_display_by_itself() {
    wall 0.700 4
    expect_status 1 sicp-audit "$WORK/wall.txt"
    assert_contains "$out" "Blamed on displays 1 to 3 and 5 to 9: 8 warnings (late-reply)"
    assert_contains "$out" $'Displays 1 to 3 and 5 to 9\n  warning late-reply x8'
    assert_contains "$out" $'Display 4\n  error no-reply x1'
    assert_equal "$(grep -c 'took 700 ms' <<<"$out")" 1
    assert_equal "$(sicp-audit --each-display "$WORK/wall.txt" | grep -c 'took 700 ms')" 8
    expect_status 1 sicp-audit --format html "$WORK/wall.txt"
    assert_contains "$out" "In the traffic of displays 1 to 3 and 5 to 9."
    assert_equal "$(grep -c 'took 700 ms' <<<"$out")" 2
}

test_the_worst_display_of_a_wall_is_named() {
    local second
    wall 0.700
    for second in 30 32 34 36; do
        printf '%s\n' "$second.0 > A6 01 00 00 00 03 01 19 BC" "$second.7 < 21 01 00 00 04 01 19 02 3E"
    done >>"$WORK/wall.txt"
    assert_contains "$(sicp-audit "$WORK/wall.txt")" "Display 1 has 5 of them"
}

test_a_maker_is_named_only_when_the_traffic_or_the_user_shows_it() {
    wall 0.040
    expect_status 0 sicp-audit "$WORK/wall.txt"
    assert_contains "$out" "Protocol: SICP (the traffic does not show the maker)."
    assert_lacks "$out" "Neovo"
    assert_contains "$(sicp-audit --dialect iiyama "$WORK/wall.txt")" "Protocol: SICP (iiyama ProLite)."
    assert_contains "$(sicp-audit captures/nsd.pcap)" "Protocol: SICP (AG Neovo NSD)."
}

test_reports_name_products_and_not_dialects_or_header_bytes() {
    local format
    for format in text html; do
        expect_status 1 sicp-audit --format $format captures/commissioning.pcap
        assert_contains "$out" "It fits AG Neovo NSD and AG Neovo signage displays"
        assert_equal "$(grep -E '\b(nsd|tbx)\b|\b(A6|A8|21)[ ,]+(or|frame|request)' <<<"$out" || true)" ""
    done
}

test_an_accepted_request_says_how_it_differs_from_the_command_list() {
    local ack data says
    ack=$(with_checksum 21 01 00 00 04 01 00 00)
    while IFS=: read -r data says; do
        # shellcheck disable=SC2086 # the bytes are separate words
        printf '%s\n' "0.00 > $(with_checksum A6 01 00 00 00 $data)" "0.04 < $ack" >"$WORK/accepted.txt"
        assert_contains "$(sicp-audit "$WORK/accepted.txt")" "$says the command lists for"
    done <<END
03 01 18:whose number of data bytes is not the one in
04 01 18 77:whose value is not in
03 01 7E:which is not in
END
}

test_a_long_value_is_whole_in_its_field_and_marked_as_cut_in_the_summary() {
    local data sum frame
    data=$(printf '41 %.0s' {1..239})7A
    sum=$(printf %02X $(((0x1B + 0x01 + 0xF1 + 0x8A + 239 * 0x41 + 0x7A) % 256)))
    frame=$(sicp-audit --show-secrets --format jsonl --hex "AA 1B 01 F1 8A $data $sum" 2>/dev/null | sed -n 1p)
    assert_equal "$(jq -r .fields.wifi_settings <<<"$frame")" "$data"
    assert_equal "$(jq -r '.summary[-9:]' <<<"$frame")" "41 41 ..."
}

test_a_dialects_name_in_a_summary_is_explained() {
    expect_status 0 sicp-audit --hex "$(with_checksum A6 01 00 00 00 04 01 AC 0D)"
    assert_contains "$out" "(nsd)"
    assert_contains "$out" "nsd is AG Neovo NSD"
}

test_another_makers_report_has_its_own_protocol_limit_and_port() {
    printf '%s\n' "0.00 > AA 11 01 00 12" "0.04 < AA FF 01 03 41 11 01 56" "1.00 > AA 11 01 00 13" >"$WORK/mdc.txt"
    expect_status 1 sicp-audit "$WORK/mdc.txt"
    assert_contains "$out" "Protocol: MDC (Samsung signage)."
    assert_contains "$out" "In this protocol it is their sum."
    assert_lacks "$out" "SICP"
    expect_status 1 sicp-audit --format html "$WORK/mdc.txt"
    assert_contains "$out" "limit: 2000 ms"
    assert_contains "$(grep 'Network ports' <<<"$out")" 1515
    assert_lacks "$out" "SICP"
    assert_lacks "$out" ">500 ms for"
}

test_the_text_report_lists_only_the_sources_that_it_cites() {
    expect_status 0 sicp-audit captures/week.pcap
    assert_equal "$(grep -o '^  \[[0-9]*\] [A-Za-z ]*' <<<"$out")" '  [1] AG Neovo'
}

run_tests "$@"
