#!/usr/bin/env bash
# The plugin on serial captures: sicp-tap's, and other sniffers'.
# shellcheck source=tests/support/tshark.sh
. tests/support/tshark.sh

# Makes a capture of link type $2 in $1, from lines of "SECONDS HEX..." on standard input.
make_capture() {
    awk '{ printf "00:00:%09.6f\n000000", $1; $1 = ""; print }' |
        text2pcap -q -F pcap -t '%H:%M:%S.%f' -l "$2" - "$1" >/dev/null 2>&1
}

hex() {
    printf '%s' "$1" | od -An -v -tx1 | xargs
}

# The tags of a record named $1 on wire $2.
tags() {
    echo "00 0C 00 0C $(hex "$1") $([[ $1 == sicp.event ]] && echo 00) 00 00 23 00 04 00 00 00 0$2 00 00 00 00"
}

test_the_taps_records_are_reassembled_and_named() {
    make_capture "$WORK/tap.pcap" 252 <<END
0.000 $(tags sicp.serial 0) A6 03 00
0.003 $(tags sicp.serial 0) 00 00 03
0.006 $(tags sicp.serial 0) 01 19 BE
0.046 $(tags sicp.serial 1) 21 03 00 00 04 01 19 02 3C
1.000 $(tags sicp.event 1) $(hex "event=line-error kind=break count=1")
END
    assert_equal "$(fields "$WORK/tap.pcap" "_ws.col.Source _ws.col.Destination _ws.col.Info sicp.time" -2)" \
        "Controller|Display 3|Part of the frame in packet 3|
Controller|Display 3|Part of the frame in packet 3|
Controller|Display 3|Get power state|
Display 3|Controller|Power state: On|0.040000000
Tap|Capture|event=line-error kind=break count=1 [line-error]|"
}

test_swapped_adapters_keep_the_right_source() {
    echo "0 $(tags sicp.serial 1) A6 01 00 00 00 03 01 19 BC" | make_capture "$WORK/swapped.pcap" 252
    assert_equal "$(fields "$WORK/swapped.pcap" "_ws.col.Source _ws.col.Destination" -2)" "Controller|Display 1"
}

test_link_type_147_is_read_through_the_users_table() {
    printf '0.00 A6 01 00 00 00 03 01 19 BC\n0.04 21 01 00 00 04 01 19 02 3E\n' | make_capture "$WORK/user.pcap" 147
    assert_equal "$(fields "$WORK/user.pcap" sicp.kind | xargs)" ""
    assert_equal "$(fields "$WORK/user.pcap" "sicp.kind sicp.request_in" -2 \
        -o 'uat:user_dlts:"User 0 (DLT=147)","sicp.serial","0","","0",""' | xargs)" "get| report|1"
    assert_contains "$(sicp-audit "$WORK/user.pcap")" "1 request and 1 reply"
}

test_link_type_250_is_read_through_decode_as() {
    local stamp="00 00 00 00 00 00 00 00"
    make_capture "$WORK/rtac.pcap" 250 <<END
0.00 $stamp 01 00 00 00 A6 01 00 00 00 03 01 19 BC
0.04 $stamp 02 00 00 00 21 01 00 00 04 01 19 02 3E
1.00 $stamp 07 00 00 00
END
    assert_equal "$(fields "$WORK/rtac.pcap" "sicp.kind sicp.finding" -2 | xargs)" "| | |"
    assert_equal "$(fields "$WORK/rtac.pcap" "sicp.kind sicp.finding" -2 -d rtacser.data,sicp | xargs)" "get| report| |line-error"
    assert_contains "$(sicp-audit "$WORK/rtac.pcap")" "line-error x1"
}

run_tests "$@"
