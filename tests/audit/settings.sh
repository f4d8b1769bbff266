#!/usr/bin/env bash
# --settings, --changes, --compare, --since and --until.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh
need jq text2pcap

export TZ=UTC
week=captures/week.pcap

# rows TYPE FILTER ARGUMENT...: the filter's result for each row of that type, on one line
rows() {
    { sicp-audit --format jsonl "${@:3}" || (($? == 1)); } | jq -c "select(.type == \"$1\") | $2" | paste -sd' '
}

# a6 SECONDS ID "REQUEST" ["REPLY"]: the lines of one exchange
# shellcheck disable=SC2086 # the words are bytes
a6() {
    local request reply
    read -ra request <<<"$3"
    read -ra reply <<<"${4-}"
    echo "$1.00 > $(with_checksum A6 "$2" 00 00 00 "$(printf %02X $((${#request[@]} + 2)))" 01 $3)"
    [[ -z ${4-} ]] || echo "$1.04 < $(with_checksum 21 "$2" 00 00 "$(printf %02X $((${#reply[@]} + 2)))" 01 $4)"
}

changes() {
    rows change '[.id, .setting, .from, .to, .how]' --changes --dialect "${1:-signage}" "$WORK/log"
}

test_the_odd_ones_out_are_marked_but_never_what_is_a_displays_own() {
    assert_equal "$(rows setting 'select(.odd) | [.id, .setting, .value]' --settings $week)" \
        '[2,"color_temperature","9300 K"] [7,"source","VGA"] [9,"firmware","FB04.11"]'
    assert_equal "$(rows setting 'select(.id == 4 and .setting == "hours") | [.host, .port, .value]' --settings $week)" \
        '["192.0.2.20",5000,4204]'
}

test_odd_needs_three_displays_and_a_majority() {
    { a6 1 01 45 "45 10 10" && a6 2 02 45 "45 20 10"; } >"$WORK/log"
    assert_equal "$(rows setting 'select(.odd)' --settings "$WORK/log")" ""
    a6 3 03 45 "45 10 10" >>"$WORK/log"
    assert_equal "$(rows setting 'select(.odd) | [.id, .setting, .value]' --settings "$WORK/log")" '[2,"volume",32]'
    a6 4 04 45 "45 20 10" >>"$WORK/log"
    assert_equal "$(rows setting 'select(.odd)' --settings "$WORK/log")" ""
}

test_a_change_after_a_key_press_names_the_key() {
    { a6 1 01 45 "45 10 10" && a6 2 01 "FD A1" "00 00" && a6 60 01 45 "45 20 10"; } >"$WORK/log"
    assert_contains "$(sicp-audit --changes --dialect nsd "$WORK/log" | tr -s ' \n' ' ')" \
        'No Set explains it, but it follows "Set IR remote key: Menu"'
}

test_the_text_fits_80_columns() {
    expect_status 0 sicp-audit --settings --changes $week
    assert_equal "$(awk 'length > 80 && !/^Read/' <<<"$out")" ""
    assert_contains "$(tr -s ' ' <<<"$out")" $'Input source HDMI 1 8 of 9\n VGA * 7\n'
}

test_each_page_of_a_schedule_is_a_setting_of_its_own() {
    { a6 1 01 "5B 01" "5B 01 06 1E 16 00 0D FF 00" && a6 2 01 "5B 02" "5B 01 07 00 16 00 0D FF 00"; } >"$WORK/log"
    assert_equal "$(rows setting 'select(.setting == "schedule_start") | [.item, .value]' --settings "$WORK/log")" \
        '["page 1","06:30"] ["page 2","07:00"]'
    assert_equal "$(changes)" ""
}

test_a_broadcast_is_unconfirmed_until_a_report() {
    { a6 1 01 19 "19 02" && a6 2 02 19 "19 02" && a6 3 00 "18 01" && a6 60 01 19 "19 01"; } >"$WORK/log"
    assert_equal "$(rows setting '[.id, .value, .unconfirmed]' --settings --dialect signage "$WORK/log")" \
        '[1,"Off",null] [2,"Off",true]'
    assert_equal "$(changes)" '[1,"power","On","Off","broadcast"]'
    assert_equal "$(rows change .time --changes "$WORK/log")" 3
}

test_a_broadcast_that_nothing_confirms_is_still_shown_to_people() {
    { a6 1 01 19 "19 02" && a6 3 00 "18 01" && a6 9 00 "18 01"; } >"$WORK/log"
    expect_status 0 sicp-audit --changes "$WORK/log"
    assert_equal "$(grep -c 'the controller to all' <<<"$out")" 1
    assert_equal "$(changes)" ""
}

test_settling_is_no_change_and_a_remote_control_is_one() {
    { a6 1 01 19 "19 01" && a6 2 01 "18 02" "00 00" && a6 10 01 19 "19 01" && a6 25 01 19 "19 02" && a6 90 01 19 "19 01"; } >"$WORK/log"
    assert_equal "$(changes)" '[1,"power","Off","On","set"] [1,"power","On","Off","unknown"]'
}

test_a_set_that_is_ignored_again_and_again_makes_no_more_changes() {
    local second
    for second in 10 30 50 70 90 110 130; do
        a6 $second 01 19 "19 01" && a6 $((second + 1)) 01 "18 02" "00 00"
    done >"$WORK/log"
    assert_equal "$(changes)" '[1,"power","Off","On","set"] [1,"power","On","Off","unknown"]'
}

test_a_key_explains_a_change_and_hours_make_none() {
    { a6 1 01 45 "45 10 10" && a6 2 01 "FD A3" "00 00" && a6 3 01 45 "45 11 10" &&
        a6 4 01 "0F 02" "0F 00 01" && a6 5 01 "0F 02" "0F 00 02"; } >"$WORK/log"
    assert_equal "$(changes nsd)" '[1,"volume",16,17,"set"]'
}

test_a_users_dialect_says_what_is_the_same_a_step_and_a_displays_own() {
    printf '%s\n' '[dialect]' 'name = mine' 'framing = a6' '[Input]' 'set = 10' 'get = 11' \
        'data.source = 01 VGA; 02 HDMI; report 12 HDMI (PC) same as HDMI; set step 09 Next' \
        '[Tag]' 'get = 12' 'data.tag = 0..255; own' '[Lamp]' 'get = 13' 'data.hours = word' >"$WORK/mine.ini"
    { a6 1 01 "10 02" "00 00" && a6 40 01 11 "11 12" && a6 41 01 "10 09" "00 00" && a6 80 01 11 "11 01" &&
        a6 81 01 12 "12 01" && a6 82 02 12 "12 01" && a6 83 03 12 "12 02" && a6 84 01 13 "13 00 01" &&
        a6 85 01 13 "13 00 02"; } >"$WORK/log"
    local options=(--dialect-file "$WORK/mine.ini" --dialect mine "$WORK/log")
    expect_status 0 sicp-audit --fail-on warning "${options[@]}"
    assert_equal "$(rows change '[.to, .how]' --changes "${options[@]}")" '["HDMI","set"] ["VGA","set"]'
    assert_equal "$(rows setting 'select(.odd)' --settings "${options[@]}")" ""
}

test_who_turned_display_4_off_last_night() {
    local night=(--changes --since 'Tue 20:00' --until 22:30 "$week")
    assert_equal "$(rows change . "${night[@]}")" \
        '{"type":"change","time":1793742420,"host":"192.0.2.20","port":5000,"id":4,"setting":"power","from":"On","to":"Off","how":"set","by":"192.0.2.9"}'
    expect_status 0 sicp-audit "${night[@]}"
    assert_contains "$out" "2026-11-03 21:47:00  192.0.2.20 #4  Power state: On -> Off  192.0.2.9"
    expect_status 0 sicp-audit --format csv "${night[@]}"
    assert_contains "$out" "2026-11-03 21:47:00.000,192.0.2.20,5000,,4,,power,,On,Off,set,192.0.2.9,"
    expect_status 0 sicp-audit --frames --since 'Tue 20:00' --until 22:30 $week
    assert_contains "$out" $'-- 2026-11-03 --\n'
    assert_contains "$out" "Set power state: Off  (from 192.0.2.9)"
}

test_a_wall_that_obeys_one_broadcast_shares_a_row_except_in_rows_for_scripts() {
    local night=(--changes --since 'Tue 22:30' --until 'Wed 7:15' "$week")
    expect_status 0 sicp-audit "${night[@]}"
    assert_equal "$(grep -o '#[-0-9]*' <<<"$out" | paste -sd' ')" '#1-3 #5-9 #1-9'
    assert_contains "$out" "17 changes"
    expect_status 0 sicp-audit --format html "${night[@]}"
    assert_contains "$out" '192.0.2.20 #5-9</td><td>Power state: On -&gt; Off'
    assert_equal "$(sicp-audit --each-display "${night[@]}" | grep -c 'to all$')" 17
    assert_equal "$(sicp-audit --format csv "${night[@]}" | grep -c ',broadcast,')" 17
}

test_the_sheet_gives_each_serial_number_once() {
    assert_equal "$(sicp-audit --settings --format html $week | grep -c AU0A2641000314)" 1
}

test_a_difference_that_a_wall_shares_names_its_displays_as_a_range() {
    local id
    for id in 1 2 3 5; do a6 "$id" "0$id" 19 "19 02"; done >"$WORK/old"
    for id in 1 2 3 5; do a6 "$id" "0$id" 19 "19 01"; done >"$WORK/new"
    expect_status 1 sicp-audit --compare "$WORK/old" "$WORK/new"
    assert_contains "$out" "Displays 1 to 3 and 5: Power state: On -> "
}

test_a_period_narrows_the_findings_and_keeps_earlier_knowledge() {
    expect_status 1 sicp-audit --fail-on warning --since '2026-11-04 07:30:30' --until wed $week
    assert_contains "$out" not-applied
    expect_status 0 sicp-audit --fail-on warning --since thu $week
    assert_contains "$out" "covers only the time from 2026-11-05 00:00:00"
    assert_equal "$(rows setting 'select(.id == 7 and .setting == "source") | .value' --settings --since 'Wed 1:00' --until 2:00 $week)" \
        '"HDMI 1"'
    expect_status 0 sicp-audit --changes --since 'Wed 1:00' --until 2:00 $week
    assert_contains "$out" "No display was seen to change"
    expect_status 2 sicp-audit --since 'Wed 1:00' --until 2:00 $week
    assert_contains "$err" "no display traffic from 2026-11-04 01:00:00 until 2026-11-04 02:00:00"
}

test_a_time_that_cannot_be_placed_is_refused_in_a_pipe_too() {
    expect_status 2 sicp-audit --since 22:00 $week
    assert_contains "$err" ambiguous
    assert_equal "$out" ""
    expect_status 2 sicp-audit --since 22:00 - <$week
    assert_contains "$err" ambiguous
    assert_equal "$(rows change .time --changes --since 7:30 - <captures/monday.pcap)" \
        "$(rows change .time --changes --since 7:30 captures/monday.pcap)"
    expect_status 2 sicp-audit --since 10s --hex 'A6 01 00 00 00 03 01 19 BC'
    assert_contains "$err" "no usable times"
}

test_what_is_different_since_it_worked() {
    expect_status 1 sicp-audit --compare captures/monday.pcap captures/friday.pcap
    assert_contains "$out" "Display 7 at 192.0.2.20:5000: Input source: HDMI 1 -> VGA"
    assert_equal "$(rows difference '[.host, .id, .what, .old, .new]' --compare captures/monday.pcap captures/friday.pcap)" \
        '["192.0.2.20",7,"setting","HDMI 1","VGA"] ["192.0.2.12",1,"latency",30,190]'
    expect_status 0 sicp-audit --compare captures/commissioning.pcap captures/commissioning.pcap
    assert_contains "$out" "No differences"
    expect_status 0 sicp-audit --compare --format csv $week $week
    assert_equal "$(wc -l <<<"$out")" 1
}

test_displays_commands_and_findings_differ_but_counts_do_not() {
    { a6 1 01 19 "19 02" && a6 2 02 19 "19 02" && a6 3 01 45 "45 10 10"; } >"$WORK/old"
    { a6 5 01 19 "19 02" && a6 6 01 19 "19 02" && a6 7 03 19 "19 02" && a6 8 01 "1C 01" "00 04"; } >"$WORK/new"
    assert_equal "$(rows difference '[.id, .what, .finding // .command, .old, .new]' --compare "$WORK/old" "$WORK/new")" \
        '[2,"display",null,"answered",null] [3,"display",null,null,"answered"] [1,"finding","refused",null,1] [1,"command","Get volume","sent",null] [1,"command","Set IR remote lock",null,"sent"]'
}

test_a_log_can_be_compared_with_a_network_capture() {
    expect_status 0 sicp-audit --compare captures/transcripts/nsd.txt captures/nsd.pcap
    assert_contains "$out" "1 display answered in both"
}

test_a_latency_that_grew_gets_a_hint() {
    assert_equal "$(rows summary '[.hints[] | [.hint, .link]]' $week)" '[["slower","192.0.2.12:5000"]]'
}

test_the_page_draws_power_input_and_findings() {
    expect_status 0 sicp-audit --changes --format html $week
    assert_contains "$out" "<title>Off from 2026-11-03 21:47:00</title>"
    assert_contains "$out" "<title>VGA from 2026-11-05 14:00:08</title>"
    assert_contains "$out" "<title>not-applied at 2026-11-04 07:30:42</title>"
}

test_many_changes_all_reach_the_rows_in_order_and_the_page_stays_small() {
    local on off
    on=$(with_checksum 21 01 00 00 04 01 19 02) off=$(with_checksum 21 01 00 00 04 01 19 01)
    awk -v on="$on" -v off="$off" 'BEGIN {
        for (i = 0; i <= 5000; i++) printf "%d.00 > A6 01 00 00 00 03 01 19 BC\n%d.04 < %s\n", i, i, i % 2 ? on : off
    }' >"$WORK/log"
    sicp-audit --changes --format csv "$WORK/log" | tail -n +2 >"$WORK/rows"
    assert_equal "$(wc -l <"$WORK/rows")" 5000
    sort -cn "$WORK/rows"
    expect_status 0 sicp-audit --changes --format html "$WORK/log"
    assert_contains "$out" "Only the last 2000 are listed"
    (($(grep -c '<rect' <<<"$out") <= 512))
}

test_text_from_the_wire_stays_text() {
    local report
    a6 1 01 "A1 00" "A1 41" >"$WORK/old"
    { a6 1 01 "A1 00" "A1 41" && a6 2 01 "A1 00" "A1 3D 3C 62 3E 1B 22 2C"; } >"$WORK/new"
    for report in --settings --changes "--compare $WORK/old"; do
        # shellcheck disable=SC2086
        show() { sicp-audit --format "$1" $report "$WORK/new" || (($? == 1)); }
        assert_contains "$(show text)" '=<b>\x1B",'
        assert_contains "$(show html)" '=&lt;b&gt;\x1B&quot;,'
        assert_contains "$(show csv)" "\"'=<b>\\x1B\"\",\""
        assert_contains "$(show jsonl | jq -r '.value // .to // .new // empty')" '=<b>\x1B",'
    done
}

test_options_that_clash_are_refused() {
    local options
    for options in "--compare $week" "--compare --changes $week $week" "--settings --changes --format csv $week" \
        "--settings --format pcapng $week" "--changes --frames $week" "--compare $week $WORK/missing"; do
        # shellcheck disable=SC2086
        expect_status 2 sicp-audit $options
        assert_equal "$out" ""
    done
}

test_a_passing_input_has_no_csv_rows_even_with_findings_left_out() {
    expect_status 0 sicp-audit --format csv --ignore not-applied $week
    assert_equal "$(wc -l <<<"$out")" 1
    assert_contains "$err" "1 finding was left out by --ignore"
}

run_tests "$@"
