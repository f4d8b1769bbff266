#!/usr/bin/env bash
# sicp-probe against the simulator, and against ends that misbehave.
# shellcheck disable=SC2154
source tests/active/lib.sh
need socat jq xxd

start_sim() {
    cd "$WORK" || exit
    start sim sicp-sim --listen 0 --latency 0 "$@"
    display=127.0.0.1:$sim_port
}

# Scans with the options after $1, and applies that jq filter to each display found.
scanned() {
    sicp-probe "${@:2}" --format jsonl 2>/dev/null | jq -r "select(.id) | $1" | xargs -d '\n' echo
}

test_a_scan_finds_the_ids_and_what_each_display_is() {
    start_sim --dialect nsd --dialect 3=tbx --ids 1,3
    sicp-probe "$display" --dialect nsd --send 'set input source hdmi 2' >/dev/null
    expect_status 0 sicp-probe "$display" --ids 1-3 --timeout 1500 -w probe.pcap
    assert_contains "$out" '2 displays answered'
    assert_equal "$(grep -E '^[0-9] +AG' <<<"$out" | tr -s ' ')" \
        "1 AG Neovo NSD nsd NSD-4303 SIM 1.0 On HDMI 2"$'\n'"3 AG Neovo TBX tbx TBX-2201 SIM 1.0 On -"
    assert_contains "$err" 'asking ID 2'
    assert_equal "$(audited probe.pcap 'select(.kind == "set" or .id == 0 or (.blame == "controller" and .severity == "error" and .finding != "no-reply"))')" ''
    assert_contains "$(sicp-audit --fail-on never probe.pcap)" sicp-probe
}

test_a_scan_works_out_each_dialect_that_can_be_told() {
    local dialect
    for dialect in signage iiyama qx planar-vm bdm pd philips; do
        start_sim --dialect "$dialect"
        assert_equal "$(scanned '.dialects[]' "$display" --ids 1 --timeout 1000)" "$dialect"
        stop sim
    done
}

test_a_scan_points_to_a_dialect_that_must_be_named() {
    local dialect
    for dialect in hisense planar-ra pd-b; do
        start_sim --dialect "$dialect"
        assert_equal "$(scanned '.better_fits[]' "$display" --ids 1-2 --timeout 1000)" "$dialect"
        stop sim
    done
}

test_a_product_is_named_only_as_surely_as_it_is_known() {
    start_sim --dialect planar-ra
    expect_status 0 sicp-probe "$display" --ids 1 --timeout 1000
    assert_contains "$out" ' Planar RA?  planar-ra? '
    stop sim
    start_sim --dialect nsd --standby refuse
    sicp-probe "$display" --dialect nsd --send 'set power sleep' >/dev/null
    expect_status 0 sicp-probe "$display" --ids 1 --timeout 1000
    assert_contains "$out" ' unknown (A6 frames) '
}

test_a_scan_goes_on_past_the_last_id_that_answers() {
    start_sim --dialect nsd --ids 1-9,12
    assert_equal "$(scanned .id "$display" --dialect nsd)" '1 2 3 4 5 6 7 8 9 12'
}

test_the_framing_sets_the_range_of_ids() {
    start_sim --dialect lg --dialect 300=lg --ids 44,300,1000
    expect_status 0 sicp-probe "$display" --dialect lg --ids 300,1000
    assert_contains "$out" '2 displays answered'
    assert_contains "$out" 'Tried IDs 300,1000. --ids names others, up to 1000.'
    expect_status 0 sicp-probe "$display" --dialect lg --id 300 --send 'set volume 9'
    printf 'name,address,ids,dialect\nLow,%s,44,lg\nHigh,%s,300,lg\n' "$display" "$display" >site.csv
    expect_status 0 sicp-probe --site site.csv --format jsonl
    assert_equal "$(jq -r 'select(.setting == "volume") | "\(.id) \(.name) \(.value)"' <<<"$out" | xargs)" '44 Low 50 300 High 9'
    expect_status 2 sicp-probe "$display" --dialect lg --id 1001 --send 'get power'
    assert_one_line 'from 1 to 1000'
    expect_status 2 sicp-probe "$display" --dialect nsd --ids 256
    expect_status 2 sicp-sim --listen 0 --dialect nsd --ids 257
    assert_one_line 'from 1 to 255'
}

test_a_scan_keeps_the_interval_that_pd_demands() {
    start_sim --dialect pd
    sicp-probe "$display" --ids 1 -w probe.pcap >/dev/null 2>&1
    sicp-audit --format jsonl --fail-on never probe.pcap |
        jq -se 'map(select(.direction == "request").time) | length > 3 and ([range(1; length) as $i | .[$i] - .[$i - 1]] | min > 0.5)' >/dev/null
}

# The findings in the simulator's recording that have the name in $1. Options for the audit may follow.
count_in_sim() {
    sicp-audit --format jsonl --fail-on never "${@:2}" sim.pcap | jq -s --arg name "$1" 'map(select(.finding == $name)) | length'
}

test_a_scan_does_not_hang_up_on_a_request_that_may_still_be_answered() {
    start_sim --dialect samsung --ids 0 -w sim.pcap
    assert_equal "$(scanned .id "$display" --dialect samsung)" 0
    stop sim
    assert_equal "$(count_in_sim closed-early) $(count_in_sim no-reply)" '0 9'
}

test_either_philips_form_is_found_and_used() {
    start_sim --dialect philips --group none
    assert_equal "$(scanned '.grouped, .power' "$display" --ids 1 --dialect philips)" 'false On'
    assert_contains "$(sicp-probe "$display" --ids 1 --dialect philips 2>&1)" 'ID 1 answered requests without a group byte.'
    assert_contains "$(sicp-probe "$display" --dialect philips --send 'set power off')" '05 01 18 01 1D'
    expect_status 1 sicp-probe "$display" --dialect philips --group 0 --send 'get power'
    assert_contains "$out" 'No answer'
    stop sim
    start_sim --dialect philips
    assert_equal "$(scanned .grouped "$display" --ids 1 --dialect philips)" true
    assert_contains "$(sicp-probe "$display" --dialect philips --send 'set power off')" '06 01 00 18 01 1E'
}

# A pseudo-terminal passes bytes at any rate, so this display looks at the rate that the port was set to.
test_the_baud_rate_is_found() {
    cd "$WORK"
    start_sim --dialect nsd
    cat >cable.sh <<'END'
# The probe locks the port, and after that only root could open it.
exec 3<near
touch opened
while dd bs=64 count=1 status=none of=piece && [[ -s piece ]]; do
    if [[ $(stty speed <&3) == 19200 ]]; then cat piece; fi
done | socat - "TCP:127.0.0.1:$1"
END
    socat PTY,link=near,rawer "EXEC:bash cable.sh $sim_port" &
    wait_until test -e opened
    assert_equal "$(scanned '.baud, .model' ./near --ids 1 --baud auto --dialect nsd --timeout 1000)" '19200 NSD-4303'
}

test_silence_gets_what_was_tried_and_what_to_check() {
    cd "$WORK"
    start_cable near far
    expect_status 1 sicp-probe ./near --ids 1
    assert_contains "$out" 'No display answered at ./near'
    assert_contains "$out" 'Tried ID 1 in these framings: A6, A8, classic Philips with a group byte, classic Philips without a group byte, '
    assert_contains "$out" '; at 9600 baud'
    assert_contains "$out" 'pins 2 and 3'
    assert_contains "$out" '--baud auto'
}

test_its_own_requests_coming_back_are_no_display() {
    cd "$WORK"
    echo 'while dd bs=64 count=1 status=none of=piece && [[ -s piece ]]; do sleep 0.1; cat piece; done' >echo.sh
    socat PTY,link=near,rawer 'EXEC:bash echo.sh' &
    wait_until test -e near
    expect_status 1 sicp-probe ./near --ids 1
    assert_contains "$out" 'came back unchanged'
}

test_a_display_that_hangs_up_after_each_reply_is_asked_again() {
    cd "$WORK"
    start display socat -d -d TCP-LISTEN:0,bind=127.0.0.1,fork "SYSTEM:head -c 9 >/dev/null; echo $REPORT | xxd -r -p"
    assert_equal "$(scanned .id "127.0.0.1:$display_port" --ids 1 --dialect hisense)" 1
    (($(grep -c 'accepting connection' display.err) > 1))
}

test_a_sent_command_is_explained_and_a_refusal_fails() {
    start_sim --dialect nsd
    expect_status 0 sicp-probe "$display" --id 1 --dialect nsd --send 'set input source hdmi 2'
    assert_contains "$out" $'> Set input source: HDMI 2\n  A6 01 00 00 00 07 01 AC 06 00 00 00 0B\n< '
    assert_contains "$out" ACK
    expect_status 0 sicp-probe "$display" --dialect nsd --send 'get source' --format jsonl
    assert_equal "$(jq -r 'select(.accepted) | .reply' <<<"$out")" 'Input source: HDMI 2'
    expect_status 1 sicp-probe "$display" --dialect signage --send 'get video parameters'
    assert_contains "$out" 'refused: '
    expect_status 1 sicp-probe "$display" --id 7 --dialect nsd --send 'get power'
    assert_contains "$out" 'No answer'
}

test_a_command_that_erases_or_cuts_off_needs_force() {
    start_sim --dialect nsd -w sim.pcap
    local each
    for each in 'nsd:set system down' 'planar-ra:set factory reset' 'bdm:set factory reset' 'philips:set monitor id 7' \
        'tbx:set network configuration static ip address 192.0.2.9'; do
        expect_status 2 sicp-probe "$display" --dialect "${each%%:*}" --send "${each#*:}"
        assert_one_line --force
    done
    expect_status 0 sicp-probe "$display" --dialect nsd --send 'set system down' --force
    stop sim
    assert_equal "$(grep -aoc event=open sim.pcap) $(audited sim.pcap 'select(.direction == "request") | .code')" '1 170'
}

# The codes of the Sets that a simulator's recording holds, as ID:CODE in hex.
sets_in() {
    sicp-audit --format jsonl --fail-on never "$@" | jq -r 'select(.kind == "set") | "\(.id) \(.code)"' |
        xargs -r printf '%d:%02X\n' | xargs
}

test_several_commands_go_in_order_to_several_ids() {
    start_sim --dialect nsd --ids 1-2 -w sim.pcap
    expect_status 0 sicp-probe "$display" --dialect nsd --ids 1,2 --send 'set source hdmi 2' --send 'set backlight 7'
    assert_equal "$(grep -c '^ID 2$' <<<"$out") $(grep -c ACK <<<"$out")" '2 4'
    expect_status 1 sicp-probe "$display" --dialect nsd --ids 2-3 --send 'get backlight' --send 'get power' --format jsonl
    assert_equal "$(jq -r 'select(.type == "exchange") | "\(.id)=\(.accepted)"' <<<"$out" | xargs)" '2=true 3=false 2=true 3=false'
    expect_status 2 sicp-probe "$display" --dialect nsd --send 'set source vga' --send 'set flux 3'
    stop sim
    assert_equal "$(sets_in sim.pcap --dialect nsd)" '1:AC 2:AC 1:30 2:30'
}

test_setting_one_value_of_several_keeps_the_others() {
    start_sim --dialect signage
    sicp-probe "$display" --dialect signage --send 'set volume 11 22' >/dev/null
    expect_status 0 sicp-probe "$display" --dialect signage --send 'set volume 33' --send 'get volume' --format jsonl
    assert_contains "$(jq -r .reply <<<"$out" | tail -1 | tr -cs 0-9 ' ')" ' 33 22'
    expect_status 1 sicp-probe "$display" --dialect signage --id 2 --send 'set contrast 60'
    assert_one_line 'did not answer when asked for the others'
    expect_status 2 sicp-probe --dialect signage --compose 'set contrast 60'
}

test_bytes_that_another_dialect_reads_as_a_reset_go_only_to_the_named_model() {
    start_sim --dialect bdm --dialect 2=tbx --ids 1-2 -w sim.pcap
    expect_status 2 sicp-probe "$display" --dialect tbx --ids 1-2 --send 'set volume 5' --send 'set blue screen off'
    assert_one_line 'its model, BDM4065UC, speaks bdm'
    assert_contains "$err" 'Factory reset'
    expect_status 2 sicp-probe "$display" --send 'A6 01 00 00 00 04 01 56 00 F4'
    assert_one_line --force
    expect_status 0 sicp-probe "$display" --dialect tbx --id 2 --send 'set blue screen off'
    assert_equal "$err" ''
    expect_status 0 sicp-probe "$display" --send '\xA6\x02\x00\x00\x00\x04\x01\x56\x00\xF7'
    expect_status 1 sicp-probe "$display" --dialect tbx --id 3 --send 'set blue screen off'
    assert_one_line 'could not be asked'
    sicp-probe "$display" --dialect tbx --send 'set blue screen off' --force >/dev/null || true
    stop sim
    assert_equal "$(sets_in sim.pcap --dialect tbx)" '2:56 2:56 3:56 1:56'
}

# A planar-ra display cannot be asked for its model without risk, so it must give itself away otherwise.
test_a_display_that_answers_like_the_endangered_dialect_is_spared() {
    start_sim --dialect planar-ra
    expect_status 2 sicp-probe "$display" --dialect nsd --send 'set ir key menu'
    assert_one_line 'does not seem to be nsd: it answers like'
}

test_a_pin_is_masked_in_text_and_warned_of_once_wherever_it_is_kept() {
    start_sim --dialect philips
    local send=(sicp-probe "$display" --dialect philips --group 0 --send 'set admin menu 123456')
    expect_status 0 "${send[@]}" --frames
    assert_lacks "$out" '31 32 33'
    assert_lacks "$out" 123456
    assert_equal "$err" ''
    expect_status 0 "${send[@]}" -w pin.pcap
    assert_one_line 'the recording holds a PIN'
    expect_status 0 "${send[@]}" --format jsonl
    assert_one_line 'the JSON holds a PIN'
    expect_status 0 "${send[@]}" --format jsonl --frames
    assert_one_line 'the JSON holds a PIN'
    expect_status 0 sicp-probe "$display" --dialect philips --send 'get power' -w plain.pcap
    assert_equal "$err" ''
}

test_hex_is_sent_as_it_is() {
    start_sim --dialect nsd
    expect_status 0 sicp-probe "$display" --send "$GET"
    assert_contains "$out" "$REPORT"
    expect_status 2 sicp-probe "$display" --dialect nsd --send 'A6 01 00 00 00 04 01 AA 01 09'
    assert_one_line --force
    expect_status 2 sicp-probe "$display" --send 'A6 1'
    assert_one_line 'two hex digits'
    expect_status 2 sicp-probe "$display" --id 2 --send "$GET"
    assert_one_line 'not for ID 2'
}

# A framing of the user's own, in which ID 0 is ordinary, FE is the broadcast, and a reply may take 3 s.
# $1 is its TCP port, and $2 may be one more line for [dialect].
write_own_dialect() {
    cat >slate.ini <<END
[dialect]
name = slate
${2-}
[framing]
port = $1
request = BE [ code id length ( data ) ] xor8
reply = EB [ code id length ( data ) ] xor8 0D
ids = 0..253
broadcast = FE
reply_time = 3 s
wait = none
[Power state]
set = 20
get = 21
data.power = 00 Off; 01 On
[Lamp hours]
get = 23
data.hours = word
END
}

test_a_bare_host_is_tried_on_the_port_of_each_framing() {
    cd "$WORK"
    write_own_dialect 4352
    # An address of its own, so that the other makers' ports are closed there.
    local host=127.0.$((RANDOM % 250 + 1)).$((RANDOM % 250 + 1))
    start sim sicp-sim --listen "$host:0" --latency 0 --dialect-file slate.ini --dialect slate --ids 0,2 -w sim.pcap
    write_own_dialect "$sim_port"
    assert_equal "$(scanned '"\(.id):\(.framing)"' "$host" --dialect-file slate.ini)" '0:slate 2:slate'
    expect_status 0 sicp-probe "$host" --dialect-file slate.ini --dialect slate --id 0 --send 'get lamp hours'
    expect_status 0 sicp-probe --survey "$host" --dialect-file slate.ini --ids 0 --format jsonl
    assert_equal "$(jq -r 'select(.id == 0) | .setting' <<<"$out" | xargs)" 'power hours'
    expect_status 2 sicp-probe "$host" --dialect-file slate.ini --dialect slate --ids 254
    stop sim
    # Its own framing came first, so it was sent no other.
    assert_equal "$(sicp-audit --dialect-file slate.ini --format jsonl --fail-on never sim.pcap |
        jq -r 'select(.direction == "request") | .bytes[:2]' | sort -u)" be
}

test_a_port_that_loses_the_race_is_not_hung_up_on_early() {
    cd "$WORK"
    write_own_dialect 4352
    local host=127.0.$((RANDOM % 250 + 1)).$((RANDOM % 250 + 1))
    start winner sicp-sim --listen "$host:0" --latency 300 --dialect-file slate.ini --dialect slate --ids 0
    start sim sicp-sim --listen "$host:0" --dialect-file slate.ini --dialect slate --ids 7 -w sim.pcap
    write_own_dialect "$winner_port $sim_port"
    assert_equal "$(scanned .id "$host" --dialect-file slate.ini --dialect slate --ids 0)" 0
    stop sim
    assert_equal "$(count_in_sim closed-early --dialect-file slate.ini) $(count_in_sim no-reply --dialect-file slate.ini)" '0 1'
}

test_a_slow_framing_gets_its_time_on_any_port() {
    cd "$WORK"
    write_own_dialect 4352
    start sim sicp-sim --listen 0 --latency 1200 --dialect-file slate.ini --dialect slate
    assert_equal "$(scanned .id "127.0.0.1:$sim_port" --dialect-file slate.ini --ids 1)" 1
}

SLATE=(--dialect-file slate.ini --dialect slate)

# The requests in a recording, as their IDs. "wait" stands between two that are over $2 seconds apart.
rhythm_of() {
    sicp-audit "${SLATE[@]}" --format jsonl --fail-on never "$1" | jq -rs --argjson gap "$2" '
        map(select(.direction == "request")) | range(length) as $i |
        (select($i > 0 and .[$i].time - .[$i - 1].time > $gap) | "wait"), .[$i].id' | xargs
}

test_a_busy_display_is_left_alone_while_the_others_are_served() {
    cd "$WORK"
    write_own_dialect 4352 'busy_after = 20: 2 s'
    start_sim "${SLATE[@]}" --ids 1-2 --warm-up 1.9
    sicp-probe "$display" "${SLATE[@]}" --ids 1-2 --send 'set power off' >/dev/null
    expect_status 0 sicp-probe "$display" "${SLATE[@]}" --ids 1-2 --send 'set power on' --send 'get lamp hours' -w probe.pcap
    assert_contains "$err" 'waiting, because ID 1 may refuse commands for 2 s after "Set power state: On"'
    assert_equal "$(rhythm_of probe.pcap 1.2)" '1 2 wait 1 2'
    expect_status 0 sicp-probe "$display" "${SLATE[@]}" --send 'get power' --send 'get lamp hours' --send 'set power on'
    assert_equal "$err" ''
}

test_a_broadcast_makes_every_display_busy_and_a_refused_set_makes_none() {
    cd "$WORK"
    write_own_dialect 4352 'busy_after = 20: 2 s'
    start_sim "${SLATE[@]}"
    expect_status 1 sicp-probe "$display" "${SLATE[@]}" --send "$(sicp-probe "${SLATE[@]}" --id 254 --compose 'set power on')" \
        --send 'get power' -w probe.pcap
    assert_contains "$err" 'a display may refuse commands for 2 s'
    assert_equal "$(rhythm_of probe.pcap 2)" '254 wait 1'
    stop sim
    start_sim --dialect nec --standby refuse
    sicp-probe "$display" --dialect nec --send 'set power off' >/dev/null
    expect_status 1 sicp-probe "$display" --dialect nec --send 'set input source hdmi 1' --send 'get power'
    assert_equal "$err" ''
}

test_a_display_that_leaves_the_network_is_given_time_to_come_back() {
    cd "$WORK"
    write_own_dialect 4352 'offline_after = 20 01: 2 s'
    start_sim "${SLATE[@]}"
    expect_status 0 sicp-probe "$display" "${SLATE[@]}" --send 'set power on' --send 'get power' -w probe.pcap
    assert_one_line 'ID 1 may be off the network for 2 s'
    assert_equal "$(rhythm_of probe.pcap 2)" '1 wait 1'

    # Once it has dropped the connection, the rest of its chain must wait too.
    echo "head -c 6 | socat -t 5 - TCP:$display" >once.sh
    start dropper socat -d -d -t 0.1 TCP-LISTEN:0,bind=127.0.0.1,fork 'EXEC:bash once.sh'
    sed -i 's/^reply_time.*/reply_time = 500 ms/' slate.ini
    expect_status 1 sicp-probe "127.0.0.1:$dropper_port" "${SLATE[@]}" --ids 1-3 --send 'set power on'
    assert_contains "$err" 'may be off the network'
}

test_an_unanswered_set_is_not_repeated_early() {
    cd "$WORK"
    write_own_dialect 4352 'retry_after = 20: 4 s'
    sed -i 's/^reply_time.*/reply_time = 500 ms/' slate.ini
    start_sim "${SLATE[@]}"
    expect_status 1 sicp-probe "$display" "${SLATE[@]}" --id 2 --send 'set power on' --send 'set power on' -w probe.pcap
    assert_one_line 'ID 2 must not be sent the same again for 4 s'
    assert_equal "$(rhythm_of probe.pcap 4)" '2 wait 2'
}

test_a_set_that_the_dialect_calls_slow_gets_its_time() {
    cd "$WORK"
    start_sim --dialect lg --latency 2500
    expect_status 0 sicp-probe "$display" --dialect lg --send 'set power on'
}

test_replies_that_answer_nothing_are_no_displays() {
    cd "$WORK"
    # Reports from IDs 2 and 77, and one from ID 1 with a code that was not asked for.
    start display socat -d -d TCP-LISTEN:0,bind=127.0.0.1 \
        "SYSTEM:while echo 21020000040119023D 214D00000401190272 2101000004011D0239 | xxd -r -p; do sleep 0.2; done"
    expect_status 1 sicp-probe "127.0.0.1:$display_port" --ids 1 --dialect nsd --timeout 3000 -w probe.pcap
    assert_contains "$out" 'answered nothing'
    assert_equal "$(audited probe.pcap 'select(.direction == "request") | .id')" 1
}

test_a_command_is_spelled_for_each_control_system() {
    spelled() { sicp-probe --id 1 --dialect nsd --compose 'set power state on' "$@"; }
    assert_equal "$(spelled)" 'A6 01 00 00 00 04 01 18 02 B8'
    assert_equal "$(spelled --as c)" '"\xA6\x01\x00\x00\x00\x04\x01\x18\x02\xB8"'
    assert_equal "$(spelled --as crestron)" '\xA6\x01\x00\x00\x00\x04\x01\x18\x02\xB8'
    # shellcheck disable=SC2016
    assert_equal "$(spelled --as amx)" '"$A6,$01,$00,$00,$00,$04,$01,$18,$02,$B8"'
    assert_equal "$(spelled --as extron)" '%A6%01%00%00%00%04%01%18%02%B8'
    for as in hex c crestron amx extron; do
        assert_contains "$(sicp-audit --hex "$(spelled --as $as)")" 'Set power state: On'
    done
}

test_each_mistake_gets_one_line() {
    start_sim --dialect nsd
    stop sim
    mistake() {
        expect_status "$1" sicp-probe "${@:3}"
        assert_one_line "$2"
        assert_equal "$out" ''
    }
    mistake 1 'refused the connection' "$display"
    mistake 1 'cannot open ./absent' ./absent
    mistake 2 'name a host' --ids 1
    mistake 2 'range of addresses' 127.0.0.0/24
    mistake 2 'range of addresses' 127.0.0.1-9
    mistake 2 'name one' "$display" "$display"
    mistake 2 '--ids takes' "$display" --ids 0-3 --dialect nsd
    mistake 2 '--ids takes' "$display" --ids 4-1
    mistake 2 'give one --dialect' --compose 'get power'
    mistake 2 'VGA, HDMI 2, HDMI 1' --dialect nsd --compose 'set source hdmi 9'
    mistake 2 '--as takes' --dialect nsd --compose 'get power' --as perl
    mistake 2 'no group byte' --dialect nsd --compose 'get power' --group 1
    start_cable near far
    start_serial_sim --device ./near --dialect nsd
    mistake 1 'is in use' ./near
}

run_tests "$@"
