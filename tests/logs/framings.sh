#!/usr/bin/env bash
# Logs of other framings than SICP's: other makers' and a user's own, binary or text.

# shellcheck source=tests/support/lib.sh
source tests/support/lib.sh

write_dialects() {
    printf '%s\n' '[dialect]' 'name = projector' '[framing]' 'request = BE [ code id length ( data ) ] xor8' \
        'reply = EB [ code id length ( data ) ] xor8 0D' '[Lamp hours]' 'get = 21' 'data.lamp_age = word' >"$WORK/binary.ini"
    printf '%s\n' '[dialect]' 'name = switcher' '[framing]' 'request = "W" code " " id:hex2 " " data:hex2 0D' \
        'reply = code " " id:hex2 " YES" data:hex2 "!"' '[Lamp]' 'set = 61' 'data.lamp_lit = 0..1' >"$WORK/text.ini"
}

# Prints each frame as text after its mark, then each finding and the verdict.
shown() {
    write_dialects
    sicp-audit --dialect-file "$WORK/binary.ini" --dialect-file "$WORK/text.ini" --format jsonl --fail-on never "$@" |
        jq -rs 'def text: [scan("..") | explode | map(if . > 96 then . - 87 else . - 48 end) | .[0] * 16 + .[1]] | implode;
            map(.finding // .verdict // (if .direction == "request" then ">" else "<" end) +
                (.bytes | if test("^(be|eb|a6|21)") then . else text | sub("\r"; "CR") end)) | join("|")'
}

# Checks that a log of the lines from $2 on gives $1.
check_log() {
    printf '%s\n' "${@:2}" >"$WORK/log"
    assert_equal "$(shown "$WORK/log")" "$1"
}

test_a_binary_framing_is_found_in_a_log_and_typed() {
    check_log '>be21010020|<eb2101020005270d|pass' '1.000 app sent BE 21 01 00 20' '1.020 Cache holds 12 of 64' \
        '1.040 app got EB 21 01 02 00 05 27 0D'
    assert_equal "$(shown --hex '[190, 33, 1, 0, 32]')" '>be21010020|pass'
}

test_a_text_frame_is_typed_with_or_without_its_line_end() {
    local text
    for text in 'Wa 01 01' 'Wa 01 01\r' '> Wa 01 01<CR>' '57 61 20 30 31 20 30 31 0D'; do
        assert_equal "$(shown --hex "$text")" '>Wa 01 01CR|pass'
    done
}

test_text_frames_are_found_in_any_layout() {
    local exchange='>Wa 01 01CR|<a 01 YES01!|pass'
    check_log "$exchange" '0.00 > Wa 01 01\r' '0.04 < a 01 YES01!'
    check_log "$exchange" '0.00 > Wa 01 01' '0.03 < a 01 Y' '0.04 < ES01!'
    check_log "$exchange" 'TX: Wa 01 01<CR>' 'RX: a 01 YES01!'
    check_log "$exchange" "1.000 app: Sending b'Wa 01 01\\r'" '1.020 app: idle for 10 20' "1.030 app: Received b'a'" \
        "1.040 app: Received b' 01 YES01!'"
    check_log "$exchange" '{"t":1.000,"dir":"tx","data":"Wa 01 01\r"}' '{"t":1.040,"dir":"rx","data":"a 01 YES01!"}'
    check_log "$exchange" '1.000,TX,Wa 01 01,ok' '1.040,RX,a 01 YES01!,ok'
    check_log "$exchange" '1.000 sent Wa 01 01 (9 bytes)' '1.040 got a 01 YES01! (11 bytes)'
    printf '%s\n' '1.00 W Wa 01 01' '1.04 R a 01 YES01!' >"$WORK/log"
    assert_equal "$(shown --log-pattern '^(?<time>\S+) (?<dir>.) (?<data>.*)' "$WORK/log")" "$exchange"
}

test_a_line_end_is_put_back_only_where_the_log_drops_them_all() {
    check_log '>Wa 01 01CR|>Wz 01 01CR|unknown-command|pass' 'app TX Wa 01 01' 'app TX Wz 01 01'
    printf '%s\n' '0.00 > Wa 01 01\r' '0.04 < a 01 YES01!' '1.00 > Wa 01 00' '3.00 > Wa 01 01\r' >"$WORK/log"
    assert_contains "$(shown "$WORK/log")" '>Wa 01 00|truncated'
}

test_noise_among_text_frames_is_kept() {
    printf '%s\n' "1.000 app: sent b'Wa 01 01\\r'" "1.040 app: got b'\\xfe\\x80\\xff'" >"$WORK/log"
    assert_contains "$(shown "$WORK/log")" stray-bytes
}

test_text_and_hex_share_a_log() {
    check_log '>a601000000030119bc|>Wa 01 01CR|<21010000040119023e|<a 01 YES01!|pass' \
        '1.000 COM1 TX A6 01 00 00 00 03 01 19 BC' '1.010 COM2 TX Wa 01 01' '1.040 COM1 RX 21 01 00 00 04 01 19 02 3E' \
        '1.050 COM2 RX a 01 YES01!'
}

# Prints the kind of each frame, each finding and the verdict.
kinds() {
    sicp-audit --format jsonl --fail-on never "$@" | jq -rs 'map(.finding // .verdict // .kind) | join(" ")'
}

# Logs the request $1 and the reply $2 in several layouts.
check_exchange() {
    local layout
    for layout in '0.00 > %s\n0.04 < %s\n' 'TX: %s\nRX: %s\n' \
        '10:00:00.000 app: sent "%s"\n10:00:00.020 app: cache holds 12 of 64\n10:00:00.040 app: got "%s"\n' \
        '10:00:00.000 Write (COM3)\n%s\n10:00:00.040 Read (COM3)\n%s\n'; do
        # shellcheck disable=SC2059
        printf "$layout" "$1" "$2" >"$WORK/log"
        assert_equal "$1 in $layout: $(kinds "$WORK/log")" "$1 in $layout: get report pass"
    done
    assert_equal "$1 $(kinds --hex "$1")" "$1 get pass"
}

test_each_makers_exchange_is_read_from_a_log() {
    check_exchange 'AA 11 01 00 12' 'AA FF 01 03 41 11 01 56'
    check_exchange '01 30 41 30 41 30 36 02 30 31 44 36 03 74 0D' \
        '01 30 30 41 42 31 32 02 30 32 30 30 44 36 30 30 30 30 30 34 30 30 30 31 03 74 0D'
    check_exchange '6B 61 20 30 31 20 66 66 0D' '61 20 30 31 20 4F 4B 30 31 78'
    check_exchange 'ka 01 ff\r' 'a 01 OK01x'
    check_exchange 'ka 01 ff' 'a 01 OK01x'
    check_exchange '38 30 31 67 6C 30 30 30 0D' '38 30 31 72 6C 30 30 31 0D'
    check_exchange '801gl000<CR>' '801rl001<CR>'
    check_exchange '801gl000' '801rl001'
}

run_tests "$@"
