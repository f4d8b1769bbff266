#!/usr/bin/env bash
# Logs, as sicp-audit reports them.

# shellcheck source=tests/sniffer/results.sh
source tests/sniffer/results.sh

CASES=tests/logs/samples/cases
REQUEST='A6 01 00 00 00 03 01 19 BC'
REPLY='21 01 00 00 04 01 19 02 3E'

# Prints what the jq filter $1 makes of the array of all that is reported.
audited() {
    sicp-audit --format jsonl --fail-on never "${@:2}" | jq -rs "$1"
}

# Compares one line of the file $expected, if it has that line, with what a filter gives for $log.
check_expected() {
    local wanted
    wanted=$(grep "^# $1:" "$expected") || return 0
    wanted=${wanted#*:}
    wanted=${wanted,,}
    assert_equal "$log $1 $(jq -rs "$2" "$WORK/report")" "$log $1 ${wanted// /}"
}

test_each_case_gives_its_bytes_findings_and_latencies() {
    local log expected count=0
    for log in "$CASES"/*; do
        expected=tests/logs/expected/$(basename "${log%.*}").expect
        sicp-audit --format jsonl --fail-on never "$log" >"$WORK/report" 2>/dev/null
        check_expected requests 'map(select(.direction == "request").bytes // empty) | add'
        check_expected replies 'map(select(.direction == "reply").bytes // empty) | add'
        check_expected findings 'map(.finding // empty) | sort | add // ""'
        check_expected latencies 'map(.latency_ms // empty | . * 10 | round / 10 | tostring) | add'
        count=$((count + 1))
    done
    ((count > 30))
}

test_the_report_says_what_was_understood_and_accounts_for_every_line() {
    assert_equal "$(audited '.[-1].layout' $CASES/crestron-essentials.txt)" "strings with bytes in brackets; times of \
day from each line; directions from its words or marks; 2 links by name (display-1-com, display-2-com)"
    printf '%s\n' "A title" "1.000 app: TX $REQUEST" "1.040 app: RX 21 01 0G 00" >"$WORK/log"
    assert_equal "$(audited '.[-1] | "\(.verdict) \(.coverage | [.used, .other, .unread])"' "$WORK/log" 2>/dev/null)" \
        "incomplete [1,1,1]"
}

test_displays_with_one_id_on_two_named_links_are_told_apart() {
    local report
    report=$(sicp-audit --fail-on never $CASES/crestron-essentials.txt | sed -n '/^Display  .*Model/,$p')
    assert_contains "$report" "1 at display-1-com "
    assert_contains "$report" "1 at display-2-com "
}

test_a_name_that_includes_the_direction_is_one_link() {
    printf '%s\n' "1.000 site/lobby/tx a601000000030119bc" "1.010 site/foyer/tx a601000000030119bc" \
        "1.040 site/lobby/rx 21010000040119023e" "3.000 site/lobby/tx a601000000030119bc" \
        "3.010 site/foyer/tx a601000000030119bc" "3.040 site/lobby/rx 21010000040119023e" \
        "3.050 site/foyer/rx 21010000040119023e" >"$WORK/log"
    assert_equal "$(audited 'map(select(.finding) | "\(.finding) \(.link)") | join(", ")' "$WORK/log")" \
        "retry site/foyer/tx, no-reply site/foyer/tx"
}

test_a_guess_against_one_mark_does_not_swap_the_directions() {
    printf '%s\n' "[dialect]" "name = lobby" "extends = philips" "[Fan]" "get = 7B" "data.fan_level = 0..100" \
        >"$WORK/lobby.ini"
    printf '%s.000 app: TX 05 01 00 7B 7F\n%s.040 app: RX 06 01 00 7B 05 79\n' 1 1 2 2 >"$WORK/log"
    assert_equal "$(audited 'map(.kind // .finding // empty) | join(" ")' --dialect-file "$WORK/lobby.ini" \
        --dialect lobby "$WORK/log")" "get report get report"
}

test_guesses_against_both_marks_show_the_view_of_the_display() {
    printf '%s.000 app: RX 05 01 00 19 1D\n%s.040 app: TX 06 01 00 19 02 1C\n' 1 1 2 2 >"$WORK/log"
    assert_equal "$(audited 'map(.kind // .finding // empty) | join(" ")' "$WORK/log")" "get report get report"
}

test_a_silent_display_is_a_link_of_its_own() {
    local second
    for second in 1 3 5; do
        echo "10:00:0$second.000 send 192.0.2.21:5000 $REQUEST"
        echo "10:00:0$second.005 send 192.0.2.22:5000 $REQUEST"
        echo "10:00:0$second.040 recv 192.0.2.21:5000 $REPLY"
    done >"$WORK/log"
    assert_equal "$(audited 'map(.finding // empty) | unique | join(" ")' "$WORK/log")" "no-reply retry"
    assert_equal "$(audited 'map(select(.request).link) | unique | join(" ")' "$WORK/log")" "192.0.2.21:5000"
}

test_a_word_that_may_name_a_link_or_a_command_accuses_nobody() {
    local second
    for second in 1 3; do
        echo "10:00:0$second.000 (Worker-1) PowerQuery TX $REQUEST"
        echo "10:00:0$second.005 (Worker-2) PowerOn TX A6 01 00 00 00 04 01 18 02 B8"
        echo "10:00:0$second.040 (Worker-1) PowerQuery RX $REPLY"
        echo "10:00:0$second.050 (Worker-2) PowerOn RX 21 01 00 00 04 01 00 00 25"
    done >"$WORK/log"
    assert_equal "$(audited 'map(.finding // .verdict // empty) | join(" ")' "$WORK/log")" incomplete

    local pattern
    pattern=$(sicp-audit --fail-on never "$WORK/log" | sed -n "s/.*--log-pattern '\(.*\)'.*/\1/p")
    assert_equal "$(audited 'map(.finding // .verdict // empty) | join(" ")' --log-pattern "$pattern" "$WORK/log")" pass
    assert_equal "$(audited 'map(.finding // empty) | join(" ")' --log-pattern "${pattern/'?<link>'/}" "$WORK/log")" \
        "overlap overlap"
}

test_whole_seconds_judge_nothing_finer() {
    printf '10:00:%s\n' "01 TX $REQUEST" "02 RX $REPLY" "02 TX $REQUEST" "02 TX A6 01 00 00 00 03 01 45 E0" \
        "02 RX $REPLY" "09 TX $REQUEST" "12 RX $REPLY" >"$WORK/log"
    assert_equal "$(audited 'map((.latency_ms | values + 0) // .finding // empty | tostring) | sort | join(" ")' "$WORK/log")" \
        "3000 late-reply no-reply"
}

test_frames_with_no_header_are_read_raw_typed_and_against_a_tools_arrows() {
    local shown='map(select(.bytes) | "\(.direction) \(.bytes)") | join(" ")'
    local wanted='request 050100191d reply 06010119021d'
    printf '\x05\x01\x00\x19\x1d\x06\x01\x01\x19\x02\x1d' >"$WORK/raw"
    assert_equal "$(audited "$shown" "$WORK/raw")" "$wanted"
    assert_equal "$(audited "$shown" --hex '[5, 1, 0, 25, 29, 6, 1, 1, 25, 2, 29]')" "$wanted"
    {
        printf '< 0x%s\n' 05 01 00 19 1d
        printf '> 0x%s\n' 06 01 01 19 02 1d
    } >"$WORK/log"
    assert_equal "$(audited "$shown" "$WORK/log")" "$wanted"
}

test_traffic_is_found_however_far_into_a_file_and_however_rare() {
    "$BUILD/tests/logs/bench-logs" 2 6 9999 >"$WORK/log"
    grep -v core "$WORK/log" >"$WORK/ours"
    local shown='map(.bytes // .finding // .verdict) | join(" ")'
    assert_equal "$(audited "$shown" "$WORK/log")" "$(audited "$shown" "$WORK/ours")"
    assert_equal "$(audited '.[-1].coverage.unread' "$WORK/log")" 0
}

test_an_endless_pipe_is_refused_at_the_look_ahead_limit() {
    expect_refusal "first 64 MiB, the look-ahead limit" <(yes "$(printf '%0200d' 0 | tr 0 =)")
}

test_the_advice_for_a_line_that_is_too_long_works() {
    local advice
    awk -v q="$REQUEST" -v r="$REPLY" 'BEGIN { printf "["; for (i = 1; i <= 10000; i++)
        printf "{\"at\":%d.000,\"dir\":\"tx\",\"data\":\"%s\"},{\"at\":%d.040,\"dir\":\"rx\",\"data\":\"%s\"},", i, q, i, r
        print "]" }' >"$WORK/json"
    awk -v both="$REQUEST $REPLY " 'BEGIN { for (i = 0; i < 20000; i++) printf "%s", both }' >"$WORK/hex"
    for log in json:10000 hex:20000; do
        expect_status 2 sicp-audit "$WORK/${log%:*}"
        advice=${err#*1 MiB; *: }
        bash -c "${advice/FILE/$WORK/${log%:*}}" >"$WORK/mended"
        expect_status 0 sicp-audit "$WORK/mended"
        assert_contains "$out" "PASS: no findings in ${log#*:} requests and ${log#*:} replies"
    done
}

test_the_offered_pattern_finds_a_named_display_that_never_answers() {
    local pattern second request="\\x${REQUEST// /\\x}" reply="\\x${REPLY// /\\x}"
    for second in 10 15 20; do
        printf '10:00:%s;[%s];%s;%s\n' "$second.000" lobby TX "$request" "$second.005" canteen TX "$request" \
            "$second.040" lobby RX "$reply"
    done >"$WORK/log"
    assert_equal "$(audited 'map(.finding // .verdict // empty) | join(" ")' "$WORK/log")" incomplete
    pattern=$(sicp-audit --fail-on never "$WORK/log" | sed -n "s/.*--log-pattern '\(.*\)'.*/\1/p")
    assert_equal "$(audited 'map(select(.finding) | "\(.finding) \(.blame)") | unique | join(" ")' \
        --log-pattern "$pattern" "$WORK/log")" "no-reply display retry display"
}

test_a_line_that_a_pattern_misses_accuses_no_link() {
    printf '%s\n' "1.000 a TX $REQUEST" "1.010 b TX $REQUEST" "1.040 got $REPLY" "1.050 b RX $REPLY" \
        "9.000 b TX $REQUEST" "9.040 b RX $REPLY" >"$WORK/log"
    assert_equal "$(audited 'map(.finding // .verdict // empty) | unique | join(" ")' \
        --log-pattern '^(?<time>\S+) (?<link>.) (?<dir>.X) (?<data>.*)' "$WORK/log" 2>/dev/null)" "capture-gap incomplete"
}

test_a_fault_in_a_pattern_or_a_format_file_is_refused_before_any_input_is_read() {
    expect_refusal "--log-pattern is not a regular expression" --log-pattern '(?<data>' /nonexistent
    expect_refusal "leave one out" --log-pattern '(?<data>.*)' --input-format socat /nonexistent
    mkdir -p "$WORK/sicpscope/log-formats"
    printf '[format]\nline = x\n' >"$WORK/sicpscope/log-formats/mine.ini"
    XDG_CONFIG_HOME=$WORK expect_refusal "mine.ini:2: line has no group named data" /nonexistent
}

run_tests "$@"
