#!/usr/bin/env bash
# The screens of sicp-view, for files and pipes.
source tests/support/lib.sh
source tests/tui/tmux.sh
need jq

sample=captures/commissioning.pcap

test_the_list_pairs_requests_with_replies_and_explains_a_problem() {
    start_view $sample
    see 'commissioning.pcap' '29 exchanges' '!! 4 errors +! 5 warnings' \
        '^> +09:00:00.000 .11 #1 +Get model name +68 ms NSD-5503' \
        '^ !! .* #3 +Get model name +no reply +no-reply' \
        '^ ! .* Set input source: HDMI 1 +742 ms ACK +late-reply' 'Enter detail .* \? help +q quit'
    press n
    see '^>!! .* no-reply' 'Display 3 at 192.0.2.11:5000 .* row 3 of 30' 'no-reply: Display 3 did not answer'
    press t End
    see '^ +[0-9]+\.[0-9]{3} ' '~09:00' 'row 30 of 30' '^ ! .*Signal loss +alert'
    press q
    see_exit 0
}

test_a_hint_on_the_wiring_stands_above_the_list() {
    printf '%s A6 01 00 00 00 03 01 19 BC\n' '0.000 >' '0.002 <' '1.000 <' '1.002 >' >"$WORK/one-wire.txt"
    start_view "$WORK/one-wire.txt"
    see 'Hint: Both adapters hear the controller' '0 errors'
    press q
    see_exit 0
}

test_the_detail_marks_wrong_bytes_and_highlights_the_selected_field() {
    start_view $sample
    see '29 exchanges'
    press n n Enter
    see '!! bad-checksum \(error; at fault: controller\)' 'Request .* Reply after 48 ms' \
        '^ A6 02 00 00 00 04 01 18 02 B8 +21 02' '^ {28}\^\^$'
    press Down Down Down
    see '^>02 +Monitor ID +2'
    assert_contains "$(styled_screen)" $'A6 \e[7m02\e['
    press End
    see 'Checksum +B8, should be BB' 'Status +NAV'
    press Right
    see 'Get model name' '~bad-checksum'
}

test_the_detail_masks_a_pin_unless_asked_and_a_recording_gets_a_warning() {
    printf '%s\n' '0.00 > AA 1B 01 05 87 31 33 35 37 78' '0.04 < AA FF 01 07 41 1B 87 31 33 35 37 BA' >"$WORK/pin.txt"
    start_view "-w $WORK/pin.pcap $WORK/pin.txt"
    see 'Set PIN' '~1357'
    press Enter
    see '^ AA 1B 01 05 87( \*\*){5} ' 'hidden' '~1357' '~31 ' '~ 78'
    press q
    see_exit 0
    see 'holds a PIN'
    start_view "--show-secrets $WORK/pin.txt"
    see 'Set PIN: .*1357'
    press Enter
    see '^ AA 1B 01 05 87 31 33 35 37 78 '
}

test_the_displays_screen_leads_to_one_displays_exchanges() {
    start_view $sample
    press 2
    see '^>.11 #1 +AG Neovo NSD +NSD-5503 +On +HDMI 1 +30 09:00:09 +8 +0 +1 [▄▅█]{8}$' \
        '#3 +- +- .* never +1 +1 +0 x'
    press Down Down Down Enter
    see 'Filter: Display 1 at 192.0.2.12:5000' 'row 1 of 6' '~\.11 #'
    press Escape
    see '^>.12 #1 +AG Neovo TBX' 'AG Neovo TBX \(dialect tbx\)'
}

test_the_displays_screen_keeps_the_makers_where_the_products_do_not_fit() {
    start_view captures/rack.pcap
    press 2
    see 'Display +Maker +Model' '#0 +Samsung +QM55B' '#10 +LG ' '#16 +- +- '
}

test_a_lone_display_has_column_titles_and_no_maker_until_the_traffic_shows_it() {
    printf '%s\n' '1.00 > A6 01 00 00 00 03 01 19 BC' '1.04 < 21 01 00 00 04 01 19 02 3E' >"$WORK/one.txt"
    start_view "$WORK/one.txt"
    press 2
    see 'Display +Product +Model' '^>1 +- +- +On' 'does not show its maker' '~Neovo'
}

test_a_broadcast_is_called_one_whatever_its_id() {
    echo '1.00 > AA 11 FE 01 01 11' >"$WORK/samsung.txt"
    start_view "$WORK/samsung.txt"
    press 2
    see '^>all' 'Broadcasts: requests that every display'
}

test_the_findings_screen_leads_to_the_exchanges_of_one_kind() {
    start_view $sample
    press 3
    see '^> +6 +Controller +3 errors, 3 warnings' ' 2 +! +refused' ' 3 +Display +1 error, 2 warnings'
    press Down Enter
    see 'Filter: bad-checksum \(controller at fault\)' 'row 1 of 1'
}

test_an_override_changes_the_rows_and_totals_as_the_option_would() {
    start_view $sample
    press 2
    see '5 warnings'
    press Down Down Down o
    see 'which dialect' 'auto' 'signage'
    press Down Enter

    local warnings
    warnings=$(sicp-audit --format jsonl --fail-on never --dialect 192.0.2.12=nsd $sample | grep -c '"warning"')
    ((warnings != 5))
    see '^>.12 #1 +AG Neovo NSD\*' 'which you chose' '29 exchanges' "! $warnings warnings"
    press Enter
    see 'Get language'
}

test_search_filters_as_it_is_typed_and_escape_clears_it() {
    start_view $sample
    see '29 exchanges'
    press / t b x
    see 'Search: tbx' 'TBX-2201' 'row 1 of [12] '
    press Enter Escape
    see 'of 30' '~Filter'
    press '?'
    see 'Hide routine polling'
    press End
    see '100,000 +rows are held'
}

test_a_large_file_keeps_exact_totals_and_says_what_was_dropped() {
    polls 20000 >"$WORK/polls.txt"
    start_view "--history 500 $WORK/polls.txt"
    see '20,000 exchanges' '19,500 old rows dropped \(--history 500\)' 'of 500'
}

test_a_file_shows_its_first_rows_and_a_progress_bar_while_it_loads() {
    polls 30000 >"$WORK/polls.txt"
    mkfifo "$WORK/recording"
    exec 7<>"$WORK/recording"
    # A recording that nobody reads holds the loading up part of the way through.
    start_view "$WORK/polls.txt -w $WORK/recording"
    see 'Loading \[[█░]+\] +[0-9]+%' '^> +0.000 1 +Get power state +40 ms On'
    press Down
    see 'Loading' '^> +1.000'
    cat "$WORK/recording" >/dev/null 7>&- &
    see '30,000 exchanges' '~Loading' '^> +1.000'
}

test_what_is_saved_or_recorded_gives_the_same_audit() {
    local input
    printf '%s\n' '> A6 01 00 00 00 04 01 18 02 BB' '< 21 01 00 00 04 01 00 04 21' >"$WORK/untimed.txt"
    printf '%s TX A6 01 00 00 00 03 01 19 BC\n' '10:00:01.00 ['{大厅,会议}']' >"$WORK/rooms.txt"
    printf '%s RX 21 01 00 00 04 01 19 02 3E\n' '10:00:01.04 ['{大厅,会议}']' >>"$WORK/rooms.txt"
    for input in $sample captures/transcripts/tbx.txt "$WORK"/{untimed,rooms}.txt \
        tests/logs/samples/cases/{ngrep.txt,esphome.log,crestron-essentials.txt}; do
        rm -f "$WORK/saved" "$WORK/recorded"
        start_view "$input -w $WORK/recorded"
        see 'Recorded [0-9]+ records'
        press s
        type_line "$WORK/saved"
        see 'Saved [0-9]+ records'
        press s
        type_line "$WORK/saved"
        see 'Not saved: .* exists' 'Save as: .*saved'
        press C-c
        press q
        see_exit 0
        assert_equal "$(audit_of "$WORK/saved")" "$(audit_of "$input")"
        assert_equal "$(audit_of "$WORK/recorded")" "$(audit_of "$input")"
    done
}

test_the_header_gives_the_verdict_and_what_was_not_judged() {
    start_view $sample
    see 'commissioning.pcap .* FAIL'
    start_view captures/nsd.pcap
    see 'nsd.pcap .* PASS *$'
    head -c 500 captures/nsd.pcap >"$WORK/cut.pcap"
    start_view "$WORK/cut.pcap"
    see 'cut.pcap .* INCOMPLETE' 'Not judged: '
    press q
    see_exit 0
    see '^INCOMPLETE: 0 errors' '^Not judged: '
}

test_several_files_are_one_list() {
    start_view "captures/driver-iobroker.pcap $sample" 120 30

    local count
    count=$(sicp-audit --format jsonl --fail-on never captures/driver-iobroker.pcap $sample |
        jq -s 'map(select(.type == "frame" and .direction == "request" and .kind != "junk")) | length')
    see 'driver-iobroker.pcap and 1 more' " $count exchanges"
}

test_keys_work_on_a_silent_pipe_whose_old_stamps_are_not_timed_by_the_clock() {
    mkfifo "$WORK/pipe"
    exec 7<>"$WORK/pipe"
    start "sicp-view - <$WORK/pipe"
    see 'Waiting for a capture or a log on standard input' 'tcpdump needs'
    press '?'
    see 'Screens'
    press Escape
    polls 40 >&7
    echo '41.000 > A6 01 00 00 00 03 01 19 BC' >&7
    see '41 exchanges' 'Get power state +waiting'
    sleep 1
    see 'Get power state +waiting' '0 errors'
    press q
    see_exit 0
}

test_a_recording_says_that_it_lacks_the_drop_count() {
    cp tests/sniffer/captures/tcp-drop-count.pcapng "$WORK/in"
    start "cd $WORK && sicp-view in -w out"
    see 'cannot tell of the 10 packets dropped'
}

test_a_file_with_no_display_traffic_says_what_it_holds() {
    head -c 24 $sample >"$WORK/empty.pcap"
    start_view "$WORK/empty.pcap"
    see 'There is no display traffic in empty.pcap: it holds no packets'
}

test_a_cut_file_shows_what_it_has_and_says_so() {
    head -c 1000 $sample >"$WORK/cut.pcap"
    start_view "$WORK/cut.pcap"
    see 'NSD-5503' 'cut.pcap.*cut'
}

run_tests "$@"
