#!/usr/bin/env bash
# How sicp-view treats the terminal, and its command line.
source tests/support/lib.sh
source tests/tui/tmux.sh

sample=captures/commissioning.pcap

test_every_screen_survives_any_size() {
    local key size
    start_view $sample
    see '29 exchanges'
    press n n
    for key in Enter 2 o 3 '?' 1; do
        press "$key"
        for size in '40 8' '12 3' '1 1' '200 50'; do
            # shellcheck disable=SC2086
            resize $size
            press C-l
        done
    done
    see '192.0.2.11 #2 .* bad-checksum, refused' 'row 6 of 30'
    resize 40 8
    see '^>!! .11 #2 +Set' 'q quit'
    press q
    see_exit 0
}

test_a_widened_window_leaves_nothing_behind() {
    start "echo before; sicp-view captures/commissioning.pcap"
    see 'row 1 of 30'
    resize 130 20
    see '192.0.2.11 #2'
    press q
    see_exit 0
    see '^before$' '~192.0.2'
}

test_no_color_means_no_colour_and_the_marks_remain() {
    start "sicp-view $sample"
    see '29 exchanges'
    assert_contains "$(styled_screen)" '38;5;'
    start "NO_COLOR=1 sicp-view $sample"
    see '^ !! .*no-reply' '^ ! .*late-reply'
    [[ ! $(styled_screen) =~ [[\;][34][0-8][m\;] ]] || fail "$(screen -e)"
}

test_without_utf8_every_screen_is_ascii() {
    start "LC_ALL=C sicp-view $sample"
    see '^- Display 1 at 192.0.2.11:5000 ---' '~[^ -~]'
    press Enter
    see 'Request' '~[^ -~]'
    press 2
    see 'NSD-5503 .* [-_.,=+*#]{8}$' '~[^ -~]'
}

test_control_codes_from_the_wire_or_a_file_name_stay_text() {
    local name=$'a\e]2;name\a.txt'
    # A model name, then junk, that would set the window's title.
    printf '%s\n' '0.0 > A6 01 00 00 00 04 01 A1 00 03' '0.1 < 21 01 00 00 09 01 A1 1B 5D 32 3B 58 07 99' \
        '1.0 < 1B 5D 32 3B 59 07' '9.0 > A6 01 00 00 00 03 01 19 BC' >"$WORK/$name"
    start_view "$WORK/a*.txt"
    see 'a\?\]2;name\?\.txt' '\\x1B\]2;X\\x07'
    press 2
    see 'Model name: \\x1B\]2;X\\x07'
    press 1 Down Enter
    see 'Text +\.\]2;Y\.'
    [[ ! $(in_tmux display-message -p '#{pane_title}') =~ ^(name|X|Y)$ ]]
}

test_the_terminal_is_restored_after_any_signal() {
    local signal
    ulimit -c 0
    for signal in TERM:0 INT:0 HUP:0 ABRT:134; do
        start_view $sample
        see '29 exchanges'
        kill "-${signal%:*}" "$(<"$WORK/pid")"
        see_exit "${signal#*:}"
    done
}

test_suspending_gives_the_terminal_back_until_fg() {
    start 'PS1="prompt> " HISTFILE= bash --norc -i'
    type_line "sicp-view $sample"
    see '29 exchanges'
    press C-z
    see 'Stopped' '~29 exchanges'
    type_line fg
    see '29 exchanges'
    press n
    see 'row 3 of 30'
}

test_an_unknown_key_does_nothing() {
    start_view $sample
    press p
    see 'problems only \(Esc'
    in_tmux send-keys -l $'\e[99;5q'
    press Down
    see 'problems only \(Esc' 'row 2 of 7'
}

test_without_a_terminal_it_points_to_the_audit() {
    expect_status 2 sicp-view $sample -w "$WORK/out.pcap"
    assert_contains "$err" 'needs a terminal'
    assert_contains "$err" 'sicp-audit'
    [[ ! -e $WORK/out.pcap ]]
}

refused() {
    start "$1" 200 10
    see_exit 2
    see "^sicp-view: .*$2"
}

test_bad_input_gets_one_line_and_loses_nothing() {
    cp $sample "$WORK/kept.pcap"
    refused 'sicp-view' 'nothing to show'
    refused 'sicp-view -' 'standard input is the keyboard'
    refused "sicp-view $WORK/absent.pcap" 'absent.pcap'
    refused "sicp-view --both $WORK/absent -w $WORK/new.pcap" 'absent'
    refused "sicp-view $sample -i lo" 'one kind of input'
    refused "sicp-view $sample -f tcp" 'add -i'
    refused "sicp-view $sample --history 0" 'history takes a number'
    refused "sicp-view $sample --dialect sony" 'no dialect "sony"'
    refused "sicp-view $sample -w -" 'standard output is the screen'
    refused "sicp-view $sample -w $WORK/kept.pcap" 'exists.*--overwrite'
    refused "sicp-view $WORK/kept.pcap -w $WORK/kept.pcap --overwrite" 'being read'
    refused "true | sicp-view -" 'empty'
    refused "TERM=dumb sicp-view $sample" 'type "dumb".*sicp-audit'
    cmp $sample "$WORK/kept.pcap"
    [[ ! -e $WORK/new.pcap ]]
}

complete_line() {
    read -ra COMP_WORDS <<<"${1//=/ = }"
    [[ $1 != *' ' ]] || COMP_WORDS+=('')
    COMP_LINE=$1 COMP_POINT=${#1} COMP_CWORD=$((${#COMP_WORDS[@]} - 1)) _sicp_view sicp-view || true
    echo "${COMPREPLY[*]}"
}

test_the_man_page_and_the_completion_know_every_option() {
    local option manual offered
    source tui/sicp-view.bash
    manual=$(tr -d '\134' <docs/man/sicp-view.1)
    offered=$(complete_line 'sicp-view --')
    expect_status 0 sicp-view --help
    assert_contains "$out" 'Examples:'
    while read -r option; do
        assert_contains "$manual" "$option"
        assert_contains " $offered " " $option "
    done < <(grep -oE -- '--[a-z][a-z-]+' <<<"$out")
    assert_equal "$(complete_line 'sicp-view --dialect 3=pd')" 'pd pd-b'
    assert_contains "$(complete_line 'sicp-view --input-format ')" 'transcript'
    expect_status 0 sicp-view --version
    assert_contains "$out" 'sicp-view (sicpscope) '
}

test_the_pictures_in_the_manual_are_of_this_program() {
    local picture
    tests/tui/pictures.sh "$WORK"
    for picture in "$WORK"/*.svg; do
        cmp "$picture" "docs/${picture##*/}" || fail 'remake the pictures with tests/tui/pictures.sh'
    done
}

run_tests "$@"
