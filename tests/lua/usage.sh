#!/usr/bin/env bash
# sicp.lua as its users meet it.
# shellcheck source=tests/lua/lib.sh
. tests/lua/lib.sh

# Like fields, with sicp.lua in place of the plugin.
lua_fields() {
    local file=$1 names
    read -ra names <<<"$2"
    shift 2
    read_with_lua "$file" -T fields -E separator='|' "${names[@]/#/-e}" "$@" | sed 's/\\|/|/g'
}

install_lua() {
    mkdir -p "$WORK/home/.local/lib/wireshark/plugins"
    cp "$BUILD/sicp.lua" "$WORK/home/.local/lib/wireshark/plugins"
}

test_it_has_the_plugins_fields_but_for_findings_and_steps_aside_for_it() {
    install_lua
    as_user env WIRESHARK_PLUGIN_DIR="$WORK/none" tshark -G fields | grep -P '^F\t[^\t]*\tsicp\.' | cut -f 2-4 | sort >"$WORK/lua"
    tshark_with_plugin -G fields >"$WORK/all" 2>"$WORK/errors"
    assert_equal "$(<"$WORK/errors")" ""
    assert_lacks "$(grep -i 'sicp' "$WORK/all")" "decoding only"
    grep -P '^F\t[^\t]*\tsicp\.(?!(finding|severity|blame|event)\t|expert\.)' "$WORK/all" | cut -f 2-4 | sort | diff - "$WORK/lua"
}

test_split_and_damaged_frames_in_one_pass_and_two() {
    make_tcp_capture "$WORK/split.pcap" <<END
0.00 > A6 01 00 00
0.01 > 00 03 01 19 BC
0.05 < 21 01 00 00 04 01 19 02 3E
1.00 > A6 01 00 00 00 04 01 18 02 BB
1.04 < 21 01 00 00 04 01 00 03 26
2.00 > A6 01 00 00 00 09 01
3.00 > A6 01 00 00 00 03 01 19 BC
END
    assert_equal "$(lua_fields "$WORK/split.pcap" "_ws.col.Info sicp.checksum.status sicp.response_in sicp.time" -2 -Y sicp)" \
        "Get power state|1|3|
Power state: On|1||0.040000000
Set power state: On [bad checksum]|0|5|
NACK for Set power state|1||0.040000000
Start of a request [truncated] | Get power state|1||"
    assert_equal "$(lua_fields "$WORK/split.pcap" "frame.number sicp.request_in" -Y sicp | xargs)" "2| 3|2 4| 5|4 7|"
}

test_a_read_filter_hides_packets_without_moving_their_frames() {
    assert_equal "$(lua_fields captures/nsd.pcap "sicp.summary sicp.request_in sicp.time" -2 -R 'tcp.srcport == 5000')" \
        "$(lua_fields captures/nsd.pcap "sicp.summary sicp.time" -2 -Y 'tcp.srcport == 5000' | sed 's/|/||/')"
}

test_another_service_keeps_its_port_and_a_gateway_is_found_on_any() {
    echo "0 > 00 01 FE 00" | make_tcp_capture "$WORK/other.pcap"
    printf '1.00 > A6 01 00 00 00 03 01 19 BC\n1.04 < 21 01 00 00 04 01 19 02 3F\n' | make_tcp_capture "$WORK/gateway.pcap" 4999
    mergecap -w "$WORK/both.pcapng" "$WORK"/{other,gateway}.pcap
    # In 4.4 the controller's port is another protocol's.
    assert_equal "$(lua_fields "$WORK/both.pcapng" "_ws.col.Protocol sicp.display sicp.request_in" -2 \
        -o tcp.try_heuristic_first:TRUE)" "IPA||
SICP|Display 1 at 192.0.2.2:4999|
SICP|Display 1 at 192.0.2.2:4999|2"
}

test_decode_as_claims_a_port_that_has_no_faultless_frame() {
    echo "0 > A6 01 00 00 00 03 01 19 00" | make_tcp_capture "$WORK/faulty.pcap" 4999
    assert_equal "$(lua_fields "$WORK/faulty.pcap" sicp.checksum.status -2 -d tcp.port==4999,sicp)" 0
}

test_the_dialect_preference_yields_to_a_rule_and_a_wrong_rule_is_named() {
    make_tcp_capture "$WORK/off.pcap" <<END
0 > $(with_checksum A6 01 00 00 00 04 01 18 01)
1 > $(with_checksum A6 02 00 00 00 04 01 18 01)
END
    expect_status 0 lua_fields "$WORK/off.pcap" "sicp.dialect sicp.power.name" -o sicp.dialect:nsd \
        -o 'sicp.dialect_rules:192.0.2.2/2=TBX 3=nonesuch 40000=tbx'
    assert_equal "$out" $'nsd|Sleep\ntbx|Off'
    assert_contains "$err" 'there is no dialect "nonesuch"'
    assert_contains "$err" 'needs a monitor ID or an address'
}

test_a_users_dialect_is_detected_and_its_text_stays_text() {
    local name='a"]]..error(\"x\") --%s\n'
    cat >"$WORK/own.ini" <<END
[dialect]
name = own
extends = signage
displays = Own
models = OWN-\d+
example_model = OWN-1

[fields]
mood = Mood "]]\\

[Mood ]=]"\\]
set = 7E
data.mood = 01 $name
END
    sed -i 's/^\[Mood ]=]/[Mood /' "$WORK/own.ini"
    sicp-audit --dialect-file "$WORK/own.ini" --print-lua >"$WORK/sicp.lua"
    make_tcp_capture "$WORK/own.pcap" <<END
0.00 > $(with_checksum A6 01 00 00 00 04 01 A1 00)
0.04 < $(with_checksum 21 01 00 00 08 01 A1 4F 57 4E 2D 37)
1.00 > $(with_checksum A6 01 00 00 00 04 01 7E 01)
END
    assert_equal "$(lua_fields "$WORK/own.pcap" "sicp.dialect sicp.mood" -Y "sicp.mood.name contains \"..error(\"")" "own|1"
    assert_contains "$(read_with_lua "$WORK/own.pcap")" "Set mood \"\\: $name"
}

test_serial_records_have_their_ends_and_events() {
    local ends
    ends=$(lua_fields tests/tap/format-1/first.pcap "_ws.col.Source _ws.col.Destination sicp.event" -2)
    assert_contains "$ends" "Tap|Capture|event=start"
    assert_equal "$(lua_fields tests/tap/format-1/first.pcap frame.number -Y 'sicp && sicp.event contains "=start"')" 1
    assert_contains "$ends" $'Controller|Display 1|\nDisplay 1|Controller|'
}

test_link_type_250_is_read_through_decode_as() {
    printf '0000 00 00 00 00 00 00 00 00 %s\n' "01 00 00 00 A6 01 00 00 00 03 01 19 BC" "02 00 00 00 21 01 00 00 04 01 19 02 3E" |
        text2pcap -q -l 250 - "$WORK/rtac.pcapng" >/dev/null 2>&1
    assert_equal "$(lua_fields "$WORK/rtac.pcapng" "sicp.kind sicp.request_in" -d rtacser.data,sicp | xargs)" "get| report|1"
}

test_corrupt_and_cut_packets_cause_no_lua_error() {
    sicp-synth --displays 4 --exchanges 150 --fault-every 3 -w "$WORK/1.pcap"
    sicp-synth --serial --displays 4 --exchanges 150 --fault-every 3 -w "$WORK/2.pcap"
    every_command philips 1 | sed -n 2,300p | make_tcp_capture "$WORK/3.pcap"
    editcap -s 60 "$WORK/1.pcap" "$WORK/4.pcap"
    mergecap -a -w - "$WORK"/?.pcap | editcap -E 0.01 --seed "${SEED:-1}" - "$WORK/corrupt.pcapng"
    expect_status 0 lua_fields "$WORK/corrupt.pcapng" "sicp.kind _ws.expert.message" -2
    assert_contains "$out" junk
    assert_equal "$(grep 'Lua' <<<"$out")$err" ""
}

run_tests "$@"
