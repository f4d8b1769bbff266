#!/usr/bin/env bash
# Logs of other framings than SICP's: a user's own, binary or text.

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

test_text_and_hex_share_a_log() {
    check_log '>a601000000030119bc|>Wa 01 01CR|<21010000040119023e|<a 01 YES01!|pass' \
        '1.000 COM1 TX A6 01 00 00 00 03 01 19 BC' '1.010 COM2 TX Wa 01 01' '1.040 COM1 RX 21 01 00 00 04 01 19 02 3E' \
        '1.050 COM2 RX a 01 YES01!'
}

run_tests "$@"
