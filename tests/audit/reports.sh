#!/usr/bin/env bash
# What sicp-audit's four formats say.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh
need jq text2pcap
export TZ=UTC

commissioning() {
    sicp-audit --fail-on never "$@" captures/commissioning.pcap
}

# A transcript in which the display gives $1 as its model name.
model_transcript() {
    local name
    read -ra name < <(printf '%s' "$1" | od -An -v -tx1 -w64)
    echo "0.000 > A6 01 00 00 00 04 01 A1 00 03"
    echo "0.040 < $(with_checksum 21 01 00 00 "$(printf %02X $((${#name[@]} + 3)))" 01 A1 "${name[@]}")"
}

test_text_leads_with_the_verdict_then_findings_then_displays() {
    local report
    report=$(commissioning)
    assert_equal "${report%%$'\n'*}" "FAIL: 4 errors and 5 warnings in 29 requests and 29 replies, with 5 displays."
    assert_contains "$report" "Blamed on the controller at 192.0.2.1: 3 errors and 3 warnings (bad-checksum, overlap,"
    assert_contains "$report" "Display 3 at 192.0.2.11:5000
  error no-reply x1 (blame: display), at packet 5, 09:00:00.511"
    assert_contains "$report" "1 at 192.0.2.11:5000  NSD-5503  AG Neovo NSD         8        8   53 ms  742 ms  742 ms"
}

test_text_lists_exchanges_with_their_findings() {
    local report
    report=$(commissioning --frames)
    assert_contains "$report" "< ACK for Set input source  (742 ms after #"
    assert_contains "$report" "error no-reply (blame: display) at #5,"
}

test_evidence_has_its_date_when_the_input_covers_several() {
    printf '2026-12-0%s 10:00:00.250 > A6 01 00 00 00 04 01 18 02 BB\n' 1 3 >"$WORK/days.txt"
    expect_status 1 sicp-audit "$WORK/days.txt"
    assert_contains "$out" "first at line 1, 2026-12-01 10:00:00.250"
    expect_status 1 sicp-audit --format html "$WORK/days.txt"
    assert_contains "$out" "Controller, line 2, 2026-12-03 10:00:00.250:"
}

test_a_time_of_day_with_no_date_is_shown_as_it_was_written() {
    echo '14:21:55.206 > A6 01 00 00 00 04 01 18 02 BB' >"$WORK/day.txt"
    expect_status 1 sicp-audit --frames "$WORK/day.txt"
    assert_contains "$out" "14:21:55.206  Display 1 >"
    assert_contains "$out" "at line 1, 14:21:55.206"
}

test_text_says_what_untimed_input_cannot_show() {
    expect_status 1 sicp-audit --hex "A6 01 00 00 00 04 01 18 02 BB"
    assert_contains "$out" "\"Set power state: On\" ends in BB, should be B8."
    assert_contains "$out" "no times"
}

test_text_says_what_typed_bytes_mean() {
    expect_status 0 sicp-audit --hex "A6 01 00 00 00 03 01 19 BC 21 01 00 00 04 01 19 02 3E"
    assert_contains "$out" "#1    Display 1 > Get power state
#2    Display 1 < Power state: On  (answers #1)"
}

test_json_has_the_documented_keys() {
    assert_equal "$(sicp-audit --format jsonl captures/nsd.pcap | sed -n 16p)" \
        '{"type":"frame","n":16,"time":1796115605.243000,"link":"192.0.2.1 > 192.0.2.11:5000","direction":"reply","id":1,"kind":"report","code":69,"dialects":["nsd"],"summary":"Volume: 85, audio out 40","fields":{"volume":85,"audio_out":40},"bytes":"2101000005014555281c","request":15,"latency_ms":33.0,"packet":16}'
    assert_equal "$(commissioning --format jsonl | jq -c 'select(.finding == "no-reply") | [.severity, .blame, .frame, .id]')" \
        '["error","display",5,3]'
    assert_equal "$(commissioning --format jsonl | tail -n 1 | jq -c '[.type, .frames, .findings.refused, (.displays[0].latency_ms | map_values(. + 0))]')" \
        '["summary",58,2,{"median":53,"p95":742,"max":742}]'
}

test_json_leaves_out_keys_that_do_not_apply() {
    assert_equal "$(sicp-audit --format jsonl --hex "A6 01 00 00 00 03 01 19 BC 0D 0A" | jq -c 'select(.n == 2) | keys - ["line"]')" \
        '["bytes","kind","link","n","summary","type"]'
}

test_csv_has_a_row_for_each_finding_or_frame() {
    assert_equal "$(commissioning --format csv | wc -l)" 10
    assert_contains "$(commissioning --format csv)" \
        "5,1796115600.511000,2026-12-01 09:00:00.511,captures/commissioning.pcap,5,192.0.2.1 > 192.0.2.11:5000,3,no-reply,error,display,"
    assert_equal "$(commissioning --format csv --frames | cut -d, -f1 | tail -n +2 | xargs)" "$(seq 58 | xargs)"
    assert_contains "$(commissioning --format csv --frames | sed -n 6p)" ",no-reply,A6 03 00"
    assert_equal "$(sicp-audit --format csv captures/nsd.pcap | wc -l)" 1
}

test_html_has_every_section() {
    local page
    page=$(commissioning --format html --timeout 600 --ignore alert)
    assert_contains "$page" "<strong>FAIL</strong>"
    assert_equal "$(grep -o '<h2>[^<]*' <<<"$page" | head -n 8 | cut -c5- | paste -sd,)" \
        "Who broke what,Protocol,Evidence,Displays,Commands the controller used,Latency,Findings over time,Rules that held"
    assert_contains "$page" '<tr><th>The controller at 192.0.2.1<br><small>3 errors and 3 warnings'
    assert_contains "$page" 'href="#overlap">Command sent without waiting</a> <small>1 error'
    assert_contains "$page" '<code>bad-length</code></td><td class="quiet">'
    assert_contains "$(grep 'Not exercised' <<<"$page")" '>broadcast-reply<'
    assert_contains "$(grep 'Left out by the options' <<<"$page")" '>alert<'
    assert_contains "$page" "packet 10, 09:00:01.460:</small> <code>A6 02 00 00 00 04 01 18 02 <mark>B8</mark>"
    assert_contains "$page" "<code>A6 01 00 00 00 05 01 44 14 <mark>14</mark> E7"
    # The first of two PD commands that came too close.
    assert_contains "$page" "packet 20, 09:00:03.664:</small> <code>A8 07 01 00 73 5D 01 0D"
    assert_contains "$page" '<td>Set power state</td><td><code>18</code></td><td class="n">4</td><td class="n">4</td><td class="n">1</td>'
    assert_contains "$page" "limit: 600 ms"
    assert_contains "$page" "$(sha256sum <captures/commissioning.pcap | cut -d' ' -f1)"
    assert_equal "$(grep -c '<svg' <<<"$page")" 2
    assert_lacks "$page" "http://"
    assert_lacks "$page" "src="
}

test_html_stays_small_for_many_findings_and_displays() {
    awk 'BEGIN { for (i = 0; i < 30000; i++) printf "%d.0 > A6 %02X 00 00 00 04 01 %02X 02 00\n", i, i % 251, i % 241 }' >"$WORK/big.txt"
    expect_status 1 sicp-audit --format html "$WORK/big.txt"
    ((${#out} < 200000)) || fail "the page has ${#out} bytes"
    assert_contains "$out" "Not shown: "
}

test_thousands_of_displays_give_the_same_report_from_a_file_as_from_a_pipe() {
    sicp-synth --displays 3000 --exchanges 20000 --fault-every 50 -w "$WORK/many.pcap"
    sicp-audit --fail-on never --format jsonl "$WORK/many.pcap" >"$WORK/from-file"
    gzip -1 <"$WORK/many.pcap" | sicp-audit --fail-on never --format jsonl - | cmp - "$WORK/from-file"
    assert_equal "$(tail -n 1 "$WORK/from-file" | jq '[.displays[].requests] | add > 19000')" true
}

test_text_from_the_wire_stays_text() {
    model_transcript $'=1+1<script>"\\\033[2J\xFF' >"$WORK/<b>.txt"
    local shown='=1+1<script>"\x5C\x1B[2J\xFF'
    assert_equal "$(sicp-audit --format jsonl "$WORK/<b>.txt" | jq -r 'select(.n == 2) | .fields.model')" "$shown"
    assert_contains "$(sicp-audit "$WORK/<b>.txt")" "$shown"
    assert_contains "$(sicp-audit --format csv --frames "$WORK/<b>.txt")" '"Model name: =1+1<script>""\x5C'
    expect_status 0 sicp-audit --format html "$WORK/<b>.txt"
    assert_contains "$out" "=1+1&lt;script&gt;&quot;"
    assert_lacks "$out" "<script"
    assert_lacks "$out" "<b>.txt"
}

test_a_file_name_cannot_become_a_formula() {
    cp captures/commissioning.pcap "$WORK/=cmd.pcap"
    assert_contains "$(cd "$WORK" && sicp-audit --format csv =cmd.pcap)" ",\"'=cmd.pcap\","
}

test_every_report_gives_the_hints() {
    local format
    printf '%s A6 01 00 00 00 03 01 19 BC\n' '0.000 >' '0.002 <' '1.000 <' '1.002 >' >"$WORK/one-wire.txt"
    for format in text html csv pcapng; do
        sicp-audit --format "$format" "$WORK/one-wire.txt" | grep -a 'Both adapters hear the controller' >/dev/null ||
            fail "$format has no hint"
    done
    assert_equal "$(sicp-audit --format jsonl "$WORK/one-wire.txt" | tail -n 1 | jq -c '[.findings, .hints[].hint]')" \
        '[{"echo":2},"same-wire"]'
    expect_status 0 sicp-audit --format csv --hex 'A6 00 00 00 00 04 01 18 02 B9'
    assert_lacks "$out" "ID 0"
    assert_contains "$err" "Every command went to monitor ID 0"
}

test_the_lists_come_from_the_tables() {
    expect_status 0 sicp-audit --list-commands --dialect tbx
    assert_contains "$out" "Gamma                   DC   DD   Gamma: 00 2.2, 01 2.4, 04 2.0, 05 S-curve"
    assert_lacks "$out" "Language"
    assert_contains "$(sicp-audit --list-findings)" "short-interval "
    assert_contains "$(sicp-audit --list-commands --format csv)" "pd-b,Volume,0x50,0x50,Volume: 0 to 100"
}

run_tests "$@"
