#!/usr/bin/env bash
# The verdict in each of sicp-audit's formats, and the options that narrow it. All the traffic is synthetic.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh
need jq text2pcap mergecap editcap
export TZ=UTC
sample=captures/commissioning.pcap

summary() {
    sicp-audit --format jsonl --fail-on never "${@:2}" 2>/dev/null | tail -n 1 | jq -c "$1"
}

# A sound capture, with two packets of a gateway on port 4999 after it.
make_mixed() {
    printf '%s\n' "0 > A6 01 00 00 00 03 01 19 BC" "0.04 < 21 01 00 00 04 01 19 02 3E" |
        make_tcp_capture "$WORK/gateway.pcap" 4999
    mergecap -a -F pcap -w "$WORK/mixed.pcap" captures/nsd.pcap "$WORK/gateway.pcap"
}

# A sound capture that lacks its sixth packet.
make_holed() {
    editcap -F pcap captures/nsd.pcap "$WORK/holed.pcap" 6
}

# The verdict that each format gives, in the order text, JSON, CSV, CSV of frames, HTML.
verdicts() {
    {
        sicp-audit "$@" | head -n 1 | grep -oE '^[A-Z]+'
        summary .verdict "$@" | tr -d '"'
        sicp-audit --format csv "$@" | tail -n 1 | sed 's/.*,//; s/verdict/pass/'
        sicp-audit --format csv --frames "$@" | tail -n 1 | sed 's/.*,//; s/verdict/pass/'
        sicp-audit --format html "$@" | grep -oE '<strong>[A-Z]+' | cut -d'>' -f2
    } 2>/dev/null | tr -d '\r' | tr '[:upper:]' '[:lower:]' | xargs || true
}

assert_verdict() {
    assert_equal "$(set +e; verdicts "${@:2}")" "$1 $1 $1 $1 $1"
}

test_every_format_gives_the_same_verdict() {
    make_mixed
    make_holed
    head -c 500 captures/nsd.pcap >"$WORK/cut.pcap"
    assert_verdict pass captures/nsd.pcap
    assert_verdict fail $sample
    assert_verdict incomplete "$WORK/holed.pcap"
    assert_verdict incomplete "$WORK/cut.pcap"
    assert_verdict incomplete "$WORK/mixed.pcap"
    assert_verdict incomplete "$WORK/gateway.pcap"
    assert_verdict incomplete --hex "00 FF 00 F8 80 78"
    assert_verdict pass --port 4999 "$WORK/mixed.pcap"
    assert_verdict pass --blame line $sample
}

test_incomplete_says_what_where_and_how_to_get_it_read() {
    local format
    make_mixed
    for format in text csv html; do
        expect_status 0 sicp-audit --format $format "$WORK/mixed.pcap"
        assert_contains "$out" "Not judged"
        assert_contains "$out" "(packets 23-24): "
        assert_contains "$out" "--port 4999"
    done
    assert_equal "$(summary '[.coverage, .unread[0].places]' "$WORK/mixed.pcap")" \
        '[{"used":22,"other":0,"unread":2},[{"count":2,"packet":23}]]'
    assert_contains "$(sicp-audit captures/nsd.pcap "$WORK/gateway.pcap" 2>&1)" "(packets 1-2 of $WORK/gateway.pcap)"
}

test_require_complete_fails_only_what_is_incomplete() {
    make_mixed
    make_holed
    expect_status 0 sicp-audit --require-complete captures/nsd.pcap
    expect_status 1 sicp-audit --require-complete "$WORK/mixed.pcap"
    expect_status 0 sicp-audit "$WORK/holed.pcap"
    expect_status 1 sicp-audit --require-complete --fail-on never "$WORK/holed.pcap"
    expect_status 0 sicp-audit --require-complete --fail-on never $sample
    expect_status 2 sicp-audit --require-complete "$WORK/gateway.pcap"
}

test_ignoring_gaps_accepts_them_but_not_what_is_unread() {
    make_mixed
    make_holed
    expect_status 0 sicp-audit --require-complete --ignore capture-gap "$WORK/holed.pcap"
    assert_contains "$out" "PASS: "
    assert_contains "$out" "capture-gap x1. The verdict does not cover what the gaps held."
    assert_verdict incomplete --ignore capture-gap "$WORK/mixed.pcap"
}

test_every_format_states_what_was_ignored() {
    local format
    for format in text csv html; do
        expect_status 1 sicp-audit --format $format --ignore refused,retry $sample
        assert_contains "$out" "2 findings were left out by --ignore: refused x2, retry x0."
    done
    assert_equal "$(summary '[.ignored, .ignored_findings]' --ignore refused,retry $sample)" '[2,{"refused":2,"retry":0}]'
}

test_blame_limits_the_report_and_the_exit_status_to_one_party() {
    local format
    for format in text csv html; do
        expect_status 1 sicp-audit --format $format --blame display $sample
        assert_contains "$out" "Only the display is judged (--blame display): 6 findings against other parties"
        assert_contains "$out" "did not answer"
        assert_lacks "$out" "should be BB"
    done
    assert_equal "$(summary '[.only_party, .against_others, .findings]' --blame display $sample)" \
        '["display",6,{"alert":1,"no-reply":1,"late-reply":1}]'
    expect_status 0 sicp-audit --blame display --ignore no-reply $sample
    expect_status 0 sicp-audit --rules --blame line $sample
    assert_lacks "$out" "wrong checksum"
    expect_status 2 sicp-audit --blame vendor $sample
    assert_contains "$err" "choose from controller, display, line, capture"
}

test_a_gap_leaves_every_party_not_fully_judged() {
    make_holed
    expect_status 1 sicp-audit --require-complete --blame controller "$WORK/holed.pcap"
    assert_contains "$out" "INCOMPLETE: no findings against the controller"
    assert_contains "$out" "1 gap in the capture (packet "
}

test_every_csv_row_has_every_column() {
    local frames
    make_holed
    for frames in "" --frames; do
        sicp-audit --format csv $frames --blame display "$WORK/holed.pcap" >"$WORK/rows"
        sicp-audit --format csv $frames "$WORK/holed.pcap" >>"$WORK/rows"
        assert_equal "$(sed 's/"[^"]*"//g; s/[^,]//g' "$WORK/rows" | sort -u | wc -l)" 1
        grep -q '^,[0-9].*,capture-gap,' "$WORK/rows"
    done
}

test_each_controller_answers_for_its_own_faults() {
    local host
    for host in 7 8; do
        echo "0000 A6 01 00 00 00 04 01 18 02 BB" |
            text2pcap -q -F pcap -4 192.0.2.$host,192.0.2.2 -T 4000$host,5000 - "$WORK/$host.pcap" 2>/dev/null
    done
    mergecap -F pcap -w "$WORK/both.pcap" "$WORK/7.pcap" "$WORK/8.pcap"
    expect_status 1 sicp-audit "$WORK/both.pcap"
    assert_contains "$out" "Blamed on the controller at 192.0.2.7: 1 error (bad-checksum)"
    assert_contains "$out" "Blamed on the controller at 192.0.2.8: 1 error (bad-checksum)"
}

test_a_rule_cites_the_list_of_the_displays_own_dialect() {
    expect_status 1 sicp-audit $sample
    assert_contains "$out" "Protocol: SICP (AG Neovo NSD, AG Neovo TBX); the PD control protocol (AG Neovo PD)."
    assert_contains "$out" "answered or not. Source: [4] sections 1.2.1 and 1.3.1."
    assert_contains "$out" '[4] AG Neovo, "PDxx02 Control Command List", V1.2.'
    assert_contains "$out" "time limit. Source: our reading of [1] section 2.2."
}

test_a_frame_with_no_id_is_cited_in_the_named_dialect() {
    printf '%s\n' "0.00 > A6 01 00 00 00 03 01 19 BC" "0.04 < 21 01 00 00 04 01 19 02 3E" "1.00 > A6" \
        "3.00 > A6 01 00 00 00 03 01 19 BC" "3.04 < 21 01 00 00 04 01 19 02 3E" >"$WORK/cut.txt"
    expect_status 1 sicp-audit --dialect hisense "$WORK/cut.txt"
    assert_contains "$out" "Source: our own rule, see [1]."
    assert_contains "$out" "[1] No text of Hisense's was at hand"
    assert_lacks "$out" "Neovo"
}

test_a_capture_of_only_failed_attempts_gets_a_report_that_names_the_address() {
    local format head="02 00 00 00 00 02 02 00 00 00 00 01 08 00 45 00 00 28 00 00 00 00 40 06 00 00"
    printf '0000 %s\n' "$head C0 00 02 01 C0 00 02 02 9C 40 13 88 00 00 00 01 00 00 00 00 50 02 FF FF 00 00 00 00" \
        "$head C0 00 02 02 C0 00 02 01 13 88 9C 40 00 00 00 00 00 00 00 02 50 14 00 00 00 00 00 00" |
        text2pcap -q -F pcap - "$WORK/refused.pcap" 2>/dev/null
    assert_verdict incomplete "$WORK/refused.pcap"
    for format in text jsonl csv html; do
        expect_status 2 sicp-audit --format $format "$WORK/refused.pcap"
        assert_contains "$out" "192.0.2.2:5000 refused"
    done
}

test_an_unreadable_line_is_to_be_mended_and_not_recorded_again() {
    printf '%s\n' "0.0 > A6 01 00 00 00 03 01 19 BC" "0.04 < 21 01 00 00 04 01 19 02 3E" \
        "1.0 > A6 01 00 0Q 00 03 01 19 BC" >"$WORK/slip.txt"
    assert_verdict incomplete "$WORK/slip.txt"
    expect_status 0 sicp-audit "$WORK/slip.txt"
    assert_contains "$out" "(line 3): "
    assert_lacks "$out" "record again"
}

test_frames_cut_by_the_capture_prove_no_rule() {
    editcap -F pcap -s 58 captures/nsd.pcap "$WORK/snapped.pcap"
    expect_status 0 sicp-audit --rules "$WORK/snapped.pcap"
    assert_contains "$out" "INCOMPLETE"
    assert_lacks "$out" "Rules that held"
}

test_nav_and_nack_are_explained_once() {
    local options
    for options in "--format text" "--frames" "--format html"; do
        # shellcheck disable=SC2086
        expect_status 1 sicp-audit $options $sample
        assert_equal "$(grep -c 'NAV means' <<<"$out") $(grep -c 'NACK means' <<<"$out")" "1 1"
        assert_contains "$(grep -m 1 -A 1 NAV <<<"$out")" "NAV means not available"
    done
}

test_an_id_made_by_noise_keeps_its_finding_but_is_no_display() {
    printf '%s\n' "0.0 > A6 11 00 00 00 03 01 19 BC" "1.0 > A6 01 00 00 00 03 01 19 BC" \
        "1.04 < 21 01 00 00 04 01 19 02 3E" "2.0 > A6 05 00 00 00 03 01 19 BC" >"$WORK/noisy.txt"
    assert_equal "$(summary '[[.displays[].id], .findings]' "$WORK/noisy.txt")" '[[1],{"bad-checksum":2}]'
    expect_status 1 sicp-audit "$WORK/noisy.txt"
    assert_contains "$out" "with 1 display."
    assert_contains "$out" "bad-checksum x2 (blame: controller), first at line 1"
    assert_lacks "$out" "Display 17"
    assert_lacks "$(sicp-audit --format html "$WORK/noisy.txt")" "Display 17"
    # Alone on its line, it may well be the display's.
    assert_equal "$(summary '[.displays[].id]' --hex "A6 11 00 00 00 03 01 19 BC")" '[17]'
}

run_tests "$@"
