#!/usr/bin/env bash
# A user's dialect files in sicp-audit.
# shellcheck source=tests/dialects/lib.sh
. tests/dialects/lib.sh

audit_traffic() {
    lobby_traffic >"$WORK/traffic.txt"
    expect_status 0 sicp-audit --fail-on never "$WORK/traffic.txt" "$@"
}

test_a_given_file_decodes_and_is_named_in_each_report() {
    local format
    lobby >"$WORK/lobby.ini"
    audit_traffic --dialect-file "$WORK/lobby.ini" --format jsonl
    assert_equal "$(jq -c 'select(.n == 6) | [.dialects, .fields]' <<<"$out")" \
        '[["lobby"],{"fan_mode":"Auto","fan_level":30}]'
    assert_equal "$(jq -c 'select(.type == "summary") | [.findings, .dialect_files]' <<<"$out")" \
        "[{},[{\"dialect\":\"lobby\",\"file\":\"$WORK/lobby.ini\"}]]"
    for format in text html; do
        audit_traffic --dialect-file "$WORK/lobby.ini" --format $format
        assert_contains "$out" "The dialect lobby comes from $WORK/lobby.ini."
    done
}

test_an_installed_dialect_that_was_not_chosen_says_how_to_choose_it() {
    lobby | install_dialect lobby.ini
    expect_status 0 sicp-audit --hex "$(with_checksum A6 01 00 00 00 05 01 E6 02 55)"
    assert_contains "$out" "or if this is one, use --dialect lobby."
    assert_contains "$out" "lobby.ini. No display here is read with it."
}

test_the_folder_is_read_without_its_other_files() {
    lobby | sed 's/$/\r/' | iconv -t UTF-16 | install_dialect LOBBY.INI
    echo junk | install_dialect ._LOBBY.INI
    echo junk | install_dialect LOBBY.INI.bak
    audit_traffic --frames
    assert_contains "$out" "Set fan: mode High, level 85 %"
    expect_status 0 sicp-audit --print-dialect lobby
    assert_equal "$out" "$(lobby)"
}

test_a_given_file_may_be_a_pipe_and_extend_a_later_one() {
    audit_traffic --frames --dialect annex --dialect-file <(printf '[dialect]\nname = annex\nextends = lobby') \
        --dialect-file <(lobby)
    assert_contains "$out" "Set fan: mode High"
}

test_replacing_a_built_in_dialect_is_never_silent() {
    lobby | sed 's/= lobby/= signage/' | install_dialect mine.ini
    audit_traffic --format csv
    assert_contains "$err" "The built-in dialect signage is replaced by $XDG_CONFIG_HOME/sicpscope/dialects/mine.ini."
    audit_traffic
    assert_contains "$out" "The built-in dialect signage is replaced by"
    audit_traffic --format jsonl
    assert_equal "$(jq '.dialect_files[0].replaces_built_in // empty' <<<"$out")" true
}

test_every_bad_file_is_told_and_nothing_is_judged() {
    lobby | sed 's/E6/XY/' | install_dialect bad.ini
    mkfifo "$XDG_CONFIG_HOME/sicpscope/dialects/pipe.ini"
    truncate -s 1G "$WORK/huge.ini"
    expect_status 2 sicp-audit captures/nsd.pcap --dialect-file "$WORK/huge.ini" --dialect-file /dev/zero \
        --dialect-file "$WORK" --dialect-file "$WORK/absent.ini"
    assert_equal "$out" ""
    assert_contains "$err" 'bad.ini:7: "XY" is not a command code; write two hex digits'
    assert_contains "$err" "pipe.ini: this is a device or a pipe"
    assert_contains "$err" "huge.ini:1: the file is too large"
    assert_contains "$err" "/dev/zero: this is a device"
    assert_contains "$err" "$WORK: this is a folder"
    assert_contains "$err" "absent.ini: No such file"
}

test_each_printed_dialect_is_its_file_and_loads_under_a_new_name() {
    local file name listed
    for file in dialects/*.ini; do
        name=$(basename "$file" .ini)
        sicp-audit --print-dialect "$name" | cmp - "$file"
        listed=$(sicp-audit --list-commands --format csv --dialect "$name" | cut -d, -f2-)
        assert_equal "$(sicp-audit --list-commands --format csv --dialect copy \
            --dialect-file <(sed 's/^name = .*/name = copy/' "$file") | cut -d, -f2-)" "$listed"
        assert_contains "$(sicp-audit --help)" " $name,"
    done
    expect_status 2 sicp-audit --print-dialect lobby
    assert_contains "$err" "choose from nsd, signage"
}

test_the_reference_has_short_lines_and_repeats_no_inherited_command() {
    lobby | sed '/^extends/a removes = 44' | install_dialect lobby.ini
    (($(sicp-audit --list-commands --format markdown | wc -L) < 500))
    (($(XDG_CONFIG_HOME=/nonexistent sicp-audit --list-commands | wc -L) <= 80))
    expect_status 0 sicp-audit --list-commands --format markdown
    assert_contains "${out#*## lobby}" "the commands of signage except 44, and these"
    assert_contains "${out#*## lobby}" $'| Fan | E6 | E7 | `fan_mode` | 00 Off, 01 Auto, 02 High |\n| | | | `fan_level` |'
    assert_lacks "${out#*## lobby}" "Power state"
    assert_contains "$out" "55 Tongatapu"
    assert_contains "$(sicp-audit --list-commands --dialect lobby)" "Power state"
}

test_completion_offers_the_users_dialects() {
    lobby | install_dialect lobby.ini
    # shellcheck source=audit/sicp-audit.bash
    . audit/sicp-audit.bash
    _sicp_audit sicp-audit lo --dialect || true
    assert_equal "${COMPREPLY[*]}" lobby
    _sicp_audit sicp-audit planar --print-dialect || true
    assert_equal "${COMPREPLY[*]}" "planar-ra planar-vm"
}

test_text_from_a_file_stays_text() {
    awkward | install_dialect $'<s>\e[1m\xFF.ini'
    audit_traffic --dialect odd --frames
    assert_contains "$out" '@cmd <script>\x1B(0 %n'
    assert_lacks "$out" $'\e'
    audit_traffic --dialect odd --format jsonl
    assert_equal "$(jq -r 'select(.n == 3).fields.odd_mode' <<<"$out")" '@cmd <script>\x1B(0 %n'
    iconv -f UTF-8 -t UTF-8 <<<"$out" >/dev/null
    audit_traffic --dialect odd --format html
    assert_contains "$out" '&lt;b&gt;'
    [[ ! $out =~ \<(script|u|s)\>|\<b\>\| ]] || fail "markup came through: ${BASH_REMATCH[0]}"
    audit_traffic --dialect odd --format csv --frames
    [[ ! $out =~ ,\"?[=@] ]] || fail "a cell starts a formula"
    expect_status 0 sicp-audit --list-commands --dialect odd --format csv
    assert_contains "$out" "\"'=SUM(A1)"
    expect_status 0 sicp-audit --list-commands --dialect odd --format markdown
    assert_contains "$out" '| =SUM(A1) \<b>\|"%s%n\\\\ | E6 |'
    expect_status 0 sicp-audit --print-dialect odd
    assert_lacks "$out" $'\e'
}

test_under_sudo_the_folder_is_that_of_the_user_who_typed_it() {
    local uid=$((EUID ? EUID : 65534)) home sudo
    home=$(getent passwd "$uid" | cut -d: -f6)
    sudo=(env -u XDG_CONFIG_HOME HOME="$WORK/root" SUDO_UID="$uid")
    assert_contains "$("${sudo[@]}" sicp-audit --help)" "$home/.config/sicpscope/dialects"
    assert_contains "$("${sudo[@]}" XDG_CONFIG_HOME=/chosen sicp-audit --help)" /chosen/sicpscope/dialects
    # Root's own still serves a user who has none.
    [[ ! -e $home/.config/sicpscope/dialects ]] || return 0
    lobby | XDG_CONFIG_HOME=$WORK/root/.config install_dialect lobby.ini
    assert_contains "$("${sudo[@]}" sicp-audit --dialect lobby --list-commands 2>&1)" Fan
}

# Without a limit on backtracking, these reports would take minutes. The time here only ends such a stall.
test_a_models_expression_that_backtracks_does_not_stall_an_audit() {
    local second report
    lobby | sed 's/^models.*/models = (A|A)+(A|A)+\\d/' | install_dialect lobby.ini
    # shellcheck disable=SC2046
    report=$(with_checksum 21 01 00 00 25 01 A1 $(printf '41 %.0s' {1..32}) 2D 35)
    for second in {1..2000}; do
        printf '%s\n' "$second.00 > A6 01 00 00 00 04 01 A1 00 03" "$second.04 < $report"
    done >"$WORK/names.txt"
    expect_status 0 timeout 120 sicp-audit "$WORK/names.txt"
    assert_contains "$out" "2000 replies"
    assert_lacks "$(grep AAAA <<<"$out")" lobby
}

run_tests "$@"
