#!/usr/bin/env bash
# sicp-audit's options, exit statuses and messages.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh
need text2pcap editcap jq

# Runs sicp-audit, which should exit 2 with nothing but one line that holds $1.
expect_refusal() {
    local cause=$1
    shift
    expect_status 2 sicp-audit "$@"
    assert_equal "$out" ""
    assert_equal "$(wc -l <<<"$err")" 1
    assert_contains "$err" "$cause"
}

# Likewise, for a capture whose display traffic could not be read: the report says so too.
expect_unread() {
    local cure=$1
    shift
    expect_status 2 sicp-audit "$@"
    assert_contains "$out" INCOMPLETE
    assert_contains "$err" "$cure"
}

test_the_last_of_a_repeated_option_wins_with_a_note() {
    expect_status 0 sicp-audit --format csv --dialect nsd --dialect 2=pd --format=jsonl --frames --frames captures/nsd.pcap
    assert_contains "$out" '"type":"frame"'
    assert_equal "$err" 'sicp-audit: --format was given 2 times; only the last, "jsonl", is used'

    # A letter is the same option as its name, and a value is never taken for an option.
    expect_status 2 sicp-tap -qw --baud --write "$WORK/last.pcap" --baud 9600
    assert_contains "$err" "--write was given 2 times; only the last, \"$WORK/last.pcap\", is used"
    assert_lacks "$err" '--baud was given'
}

test_each_dialects_sample_is_clean() {
    local dialect
    for dialect in nsd signage tbx pd philips; do
        expect_status 0 sicp-audit --fail-on warning "captures/$dialect.pcap"
        assert_contains "$out" "PASS: no findings"
        assert_contains "$(sicp-audit --format jsonl "captures/$dialect.pcap" | tail -n 1)" "\"dialects\":[\"$dialect\"]"
    done
    expect_status 0 sicp-audit --fail-on warning --dialect pd-b captures/pd-b.pcap
    expect_status 1 sicp-audit --fail-on warning captures/pd-b.pcap
    assert_contains "$out" broadcast-reply
}

test_the_samples_match_their_transcripts() {
    local made
    captures/make.sh "$WORK"
    for made in "$WORK"/*.pcap; do
        assert_equal "$(sicp-audit --format jsonl "$made")" "$(sicp-audit --format jsonl "captures/${made##*/}")"
    done
}

test_each_maker_in_the_rack_shows_its_own_fault() {
    local expected="bad-checksum:controller bad-value:controller no-reply:display overlap:controller refused:controller"
    expect_status 1 sicp-audit --format jsonl captures/rack.pcap
    assert_equal "$(jq -rs '[.[] | select(.type == "finding") | .finding + ":" + .blame] | sort | join(" ")' <<<"$out")" "$expected"
}

test_fail_on_and_ignore_decide_the_exit_status() {
    local errors=bad-checksum,no-reply,overlap
    expect_status 1 sicp-audit captures/commissioning.pcap
    expect_status 0 sicp-audit --fail-on never captures/commissioning.pcap
    expect_status 1 sicp-audit --ignore $errors captures/commissioning.pcap
    expect_status 0 sicp-audit --ignore $errors --ignore short-interval captures/commissioning.pcap
    assert_contains "$out" "4 findings were left out by --ignore: bad-checksum x1, no-reply x1,"
    assert_lacks "$out" "error bad-checksum"
    expect_status 1 sicp-audit --ignore $errors,short-interval --fail-on warning captures/commissioning.pcap
}

test_timeout_and_tolerance_move_the_deadline() {
    assert_contains "$(sicp-audit --timeout 700 captures/commissioning.pcap)" late-reply
    assert_lacks "$(sicp-audit --timeout 750 captures/commissioning.pcap)" late-reply
    assert_lacks "$(sicp-audit --timeout 700 --tolerance 50 captures/commissioning.pcap)" late-reply
}

test_a_dialect_can_be_set_for_one_host() {
    assert_equal "$(sicp-audit --format jsonl --dialect 192.0.2.12=signage captures/commissioning.pcap | tail -n 1 |
        jq -r '.displays[].dialects | join(",")' | xargs)" "nsd nsd nsd,signage,tbx signage pd"
}

test_wrong_usage_gets_one_line() {
    expect_refusal "--help" --bogus
    expect_refusal "choose from text, jsonl, csv, html" --format xml captures/nsd.pcap
    expect_refusal "choose from error, warning, never" --fail-on always captures/nsd.pcap
    expect_refusal "--list-findings" --ignore late captures/nsd.pcap
    expect_refusal "choose from auto, nsd" --dialect barco captures/nsd.pcap
    expect_refusal "0 to 255" --dialect 300=nsd captures/nsd.pcap
    expect_refusal "1 to 65535" --port 70000 captures/nsd.pcap
    expect_refusal "milliseconds" --timeout 1s captures/nsd.pcap
    expect_refusal "milliseconds" --tolerance nan captures/nsd.pcap
    expect_refusal "not both" --hex A6 01 00
    expect_refusal 'no\x1Bfile' $'no\033file'
}

test_a_capture_without_display_traffic_says_what_it_held() {
    echo "0 > 47 45 54 20 2F 20 48 54 54 50 2F 31 2E 30 0D 0A" | make_tcp_capture "$WORK/web.pcap"
    expect_refusal "1 of other services on the display port" "$WORK/web.pcap"
    expect_refusal "no display traffic" --format jsonl "$WORK/web.pcap"
    editcap -F pcap -s 54 captures/nsd.pcap "$WORK/snapped.pcap"
    expect_unread "longer snap length" "$WORK/snapped.pcap"
    editcap -F pcap -T ieee-802-11 captures/nsd.pcap "$WORK/radio.pcap"
    expect_unread "link type" "$WORK/radio.pcap"
}

test_a_gateway_on_another_port_is_pointed_out() {
    echo "0 > A6 01 00 00 00 03 01 19 BC" | make_tcp_capture "$WORK/gateway.pcap" 4999
    expect_unread "try --port 4999" "$WORK/gateway.pcap"
    expect_status 0 sicp-audit --port 4999 "$WORK/gateway.pcap"
    assert_contains "$out" "1 at 192.0.2.2:4999"
}

test_nothing_but_stray_bytes_does_not_pass() {
    expect_status 2 sicp-audit --hex "00 FF 00 F8 80 78"
    assert_contains "$out" "INCOMPLETE: no display traffic"
    assert_contains "$err" "baud rate"
}

test_a_capture_cut_short_is_audited_up_to_the_cut() {
    head -c 500 captures/nsd.pcap >"$WORK/cut.pcap"
    expect_status 0 sicp-audit "$WORK/cut.pcap"
    assert_contains "$err" warning
    assert_contains "$out" "INCOMPLETE: no findings"
    assert_equal "$(sicp-audit --format jsonl "$WORK/cut.pcap" 2>/dev/null | tail -n 1 | jq -c '[.frames, .incomplete]')" "[5,true]"
}

test_output_that_cannot_be_written_is_an_error() {
    expect_status 2 bash -c 'sicp-audit captures/nsd.pcap >/dev/full'
    assert_contains "$err" "cannot write the output"
}

test_a_live_pipe_gives_findings_before_it_ends() {
    local format
    for format in text jsonl csv; do
        mkfifo "$WORK/$format.pipe"
        sicp-audit --format $format - <"$WORK/$format.pipe" >"$WORK/$format.out" &
        exec 3>"$WORK/$format.pipe"
        cat captures/commissioning.pcap >&3
        wait_until grep -q short-interval "$WORK/$format.out"
        exec 3>&-
        wait $! || (($? == 1))
    done
}

test_a_stalled_pipe_suspects_silence_but_gives_the_result_of_its_file() {
    local now=$EPOCHSECONDS
    printf '%s\n' "$now.00 > A6 01 00 00 00 03 01 19 BC" "$now.04 < 21 01 00 00 04 01 19 02 3E" >"$WORK/log"
    mkfifo "$WORK/pipe"
    sicp-audit --format jsonl - <"$WORK/pipe" >"$WORK/out" 2>"$WORK/err" &
    exec 3>"$WORK/pipe"
    head -n 1 "$WORK/log" >&3
    wait_until grep -q "so far, Display 1 has not answered Get power state" "$WORK/err"
    sleep 4
    tail -n 1 "$WORK/log" >&3
    exec 3>&-
    wait $!
    assert_equal "$(<"$WORK/out")" "$(sicp-audit --format jsonl - <"$WORK/log")"
}

test_an_interrupt_on_a_pipe_still_gives_the_report() {
    local status=0
    mkfifo "$WORK/pipe"
    sicp-audit --frames - <"$WORK/pipe" >"$WORK/out" &
    exec 3>"$WORK/pipe"
    cat captures/nsd.pcap >&3
    wait_until grep -q "Operating hours" "$WORK/out"
    kill -INT $!
    wait $! || status=$?
    assert_equal $status 0
    assert_contains "$(<"$WORK/out")" "PASS: no findings in 11 requests"
}

test_completion_offers_options_and_their_values() {
    # shellcheck source=audit/sicp-audit.bash
    . audit/sicp-audit.bash
    _sicp_audit sicp-audit --fa sicp-audit
    assert_equal "${COMPREPLY[*]}" --fail-on
    _sicp_audit sicp-audit retry,no- --ignore
    assert_equal "${COMPREPLY[*]}" retry,no-reply
}

run_tests "$@"
