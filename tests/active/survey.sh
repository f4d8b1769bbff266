#!/usr/bin/env bash
# sicp-probe --survey against sites of simulators.
# shellcheck disable=SC2154
source tests/active/lib.sh
need socat jq

# display NAME OPTION... starts a simulator, and leaves its address in $NAME_at.
display() {
    start "$1" sicp-sim --listen 0 --latency 0 "${@:2}"
    local port=$1_port
    printf -v "$1_at" 127.0.0.1:%s "${!port}"
}

# Applies a jq filter to the rows of that type in $out.
rows() {
    jq -r "select(.type == \"$1\") | $2" <<<"$out" | xargs -d '\n' echo
}

# Leaves out those that a busy machine can cause.
differences() {
    out=$(sicp-audit --compare "$1" "$2" --format jsonl) || (($? == 1))
    rows difference 'select(.what != "latency" and .what != "finding") | "\(.name) \(.id) \(.what) \(.setting) \(.new)"'
}

start_mixed_site() {
    cd "$WORK" || exit
    display lobby --dialect nsd
    display desk --dialect tbx --ids 3
    display board --dialect planar-ra
    start_cable wall far
    start_serial_sim --device ./far --dialect philips --ids 1-3 --latency 0
    printf '%s\r\n' $'\xEF\xBB\xBFHead office;;;' '' 'Name;Address;IDs;Dialect' "Café <left>;$lobby_at;1;" \
        "=Desk;$desk_at;3;" ';;;' "Board room;$board_at;1;planar-ra" 'Video wall;./wall;1-3;philips' >site.csv
}

test_a_panel_that_was_changed_after_handover_is_found() {
    start_mixed_site
    expect_status 0 sicp-probe --site site.csv -w before.pcap
    assert_contains "$out" '6 displays answered.'
    assert_equal "$(audited before.pcap 'select(.type == "finding" and .blame == "controller") | .finding')" ''
    assert_equal "$(sicp-audit --settings before.pcap | sed '/^Read /,$d')" "$(sed '/^Read /,$d' <<<"$out")"
    expect_status 0 sicp-probe --site site.csv -w same.pcap
    assert_equal "$(differences before.pcap same.pcap)" ''

    sicp-probe ./wall --id 2 --dialect philips --send 'set input vga' >/dev/null
    expect_status 0 sicp-probe --site site.csv -w after.pcap --format jsonl
    assert_equal "$(rows setting 'select(.odd) | "\(.name) \(.id) \(.setting) \(.value)"')" 'Video wall 2 source VGA'
    expect_status 1 sicp-audit --compare before.pcap after.pcap
    assert_equal "$(differences before.pcap after.pcap)" 'Video wall 2 setting source VGA'
}

test_a_name_stays_text_in_every_format() {
    start_mixed_site
    expect_status 0 sicp-probe --site site.csv --format html -w site.pcap
    assert_contains "$out" 'Café &lt;left&gt;'
    assert_contains "$out" NSD-4303
    assert_contains "$out" Signature
    expect_status 0 sicp-probe --site - --format csv <site.csv
    assert_contains "$out" ",3,\"'=Desk\",model,,TBX-2201,"
    out=$(sicp-audit --settings site.pcap --format jsonl)
    assert_equal "$(rows setting 'select(.setting == "model" and .value == "NSD-4303") | .name')" 'Café <left>'
}

test_those_that_do_not_answer_are_listed_and_no_others() {
    cd "$WORK"
    display gone --dialect nsd
    stop gone
    display chain --dialect nsd
    display searched --dialect nsd --ids 2
    printf '%s\n' name,address,ids,dialect "Gone,$gone_at,1" "Chain,$chain_at,1-2,nsd" "Searched,$searched_at,,nsd" \
        Unplugged,./absent >site.csv
    expect_status 1 sicp-probe --site site.csv --format jsonl -w site.pcap
    assert_equal "$(rows unanswered '"\(.name)/\(.id)"')" 'Gone/1 Chain/2 Unplugged/null'
    assert_contains "$(rows unanswered .unanswered)" 'connection refused no reply, though other IDs there answer cannot open'
    assert_equal "$(rows setting 'select(.setting == "power") | "\(.name)/\(.id)"' | xargs -n1 | sort | xargs)" 'Chain/1 Searched/2'
    assert_contains "$(sicp-audit --settings --fail-on never site.pcap)" '2 displays answered, and 3 did not'
}

# These share a framing, and some Gets of each are Sets of another. Each chain has one display of every dialect, and
# the site file lists the whole chain under one of them, or under none.
test_no_display_is_sent_a_set_even_if_the_site_file_is_wrong() {
    cd "$WORK"
    local relatives=(nsd signage tbx bdm hisense iiyama planar-ra planar-vm qx) truth=() i at
    for i in "${!relatives[@]}"; do
        truth+=(--dialect "$((i + 1))=${relatives[i]}")
    done
    local listed=("${relatives[@]}" '')
    echo name,address,ids,dialect >site.csv
    for i in "${!listed[@]}"; do
        display "sim$i" --ids 1-9 "${truth[@]}" -w "$i.pcap"
        at=sim${i}_at
        echo "as ${listed[i]:-nothing},${!at},1-9,${listed[i]}" >>site.csv
    done
    sicp-probe --site site.csv --format jsonl >survey.out || (($? == 1))
    out=$(<survey.out)
    assert_contains "$(rows note 'select(.name == "as nsd" and .id == 3) | .note')" 'its model, TBX-2201, speaks tbx'
    assert_contains "$(rows note 'select(.name == "as nothing" and .id == 2) | .note')" 'name its dialect'
    for i in "${!listed[@]}"; do
        at=sim$i
        kill -INT "${!at}"
        wait "${!at}" || true
        out=$(sicp-audit --format jsonl --fail-on never "${truth[@]}" "$i.pcap")
        assert_equal "${listed[i]}: $(rows frame 'select(.kind == "set") | "\(.id)/\(.code)"')" "${listed[i]}: "
        (($(rows frame 'select(.kind == "get") | .id' | wc -w) > 50))
    done
}

test_a_display_in_standby_is_not_taken_for_another_dialect() {
    cd "$WORK"
    display one --dialect nsd --standby refuse
    sicp-probe "$one_at" --dialect nsd --send 'set power sleep' >/dev/null
    expect_status 0 sicp-probe --survey "$one_at" --ids 1 --format jsonl
    assert_contains "$(rows note .note)" 'it is in standby'
    [[ $(rows note .note) != *'answers like'* ]]
}

test_a_display_that_goes_away_is_said_to_be_half_read() {
    cd "$WORK"
    display one --dialect philips --latency 100 --frames
    sicp-probe --survey "$one_at" --ids 1 --dialect philips --format jsonl >survey.out 2>survey.err &
    survey=$!
    wait_until says one.out 'Get volume'
    kill "$one"
    expect_exit survey 1
    out=$(<survey.out)
    assert_contains "$(rows note .note)" 'not all its settings were read'
    assert_equal "$(rows setting 'select(.setting == "power") | .value')" On
}

test_each_maker_is_found_once_and_read() {
    cd "$WORK"
    local each at
    echo name,address,ids,dialect >site.csv
    for each in samsung:0 lg:1 nec:1 viewsonic:1; do
        display "${each%:*}" --dialect "${each%:*}" --ids "${each#*:}"
        at=${each%:*}_at
        echo "${each%:*},${!at},,${each%:*}" >>site.csv
    done
    expect_status 0 sicp-probe --site site.csv --format jsonl -w site.pcap
    assert_equal "$(rows setting 'select(.setting == "volume") | "\(.name)/\(.id)"' | xargs -n1 | sort | xargs)" \
        'lg/1 nec/1 samsung/0 viewsonic/1'
    assert_equal "$(rows setting 'select(.setting == "power") | .id' | wc -w)" 4
    assert_equal "$(audited site.pcap 'select(.kind == "set") | .summary')" ''
}

test_a_settled_dialect_gets_its_full_list() {
    cd "$WORK"
    display one --dialect nsd
    expect_status 0 sicp-probe --survey "$one_at" --ids 1 --format jsonl
    # Get language is Set brightness on a TBX.
    assert_equal "$(rows setting 'select(.setting == "language") | .id')$(rows note .note)" 1
}

# The first host holds its connection and never answers, and --timeout makes each wait for it last a minute.
test_a_silent_host_delays_no_other_and_ctrl_c_keeps_what_was_read() {
    cd "$WORK"
    start silent socat -d -d -u TCP-LISTEN:0,bind=127.0.0.1 /dev/null
    display live --dialect nsd -w live.pcap
    sicp-probe --survey "127.0.0.1:$silent_port" "$live_at" --ids 1 --timeout 60000 --format jsonl -w site.pcap \
        >survey.out 2>survey.err &
    # shellcheck disable=SC2034
    survey=$!
    wait_until grep -aq event=close live.pcap
    stop survey 1
    out=$(<survey.out)
    assert_equal "$(rows setting 'select(.setting == "model") | .value')" NSD-4303
    assert_equal "$(rows unanswered '"\(.port) \(.unanswered)"')" "$silent_port no reply before the survey was stopped"
    assert_contains "$(sicp-audit --settings --fail-on never site.pcap)" NSD-4303
}

test_the_pacing_rules_are_kept() {
    cd "$WORK"
    display pd --dialect pd -w pd.pcap
    expect_status 0 sicp-probe --survey "$pd_at" --ids 1 --dialect pd -w site.pcap
    sicp-audit --format jsonl site.pcap |
        jq -se 'map(select(.direction == "request").time) | length > 20 and ([range(1; length) as $i | .[$i] - .[$i - 1]] | min > 0.5)' >/dev/null
}

test_a_mistake_stops_it_before_anything_is_sent() {
    cd "$WORK"
    mistake() {
        expect_status 2 sicp-probe "${@:2}" -w site.pcap
        assert_one_line "$1"
        [[ ! -e site.pcap ]]
    }
    printf '%s\n' address,ids 127.0.0.1:1,1 127.0.0.2:1,9-Jan >site.csv
    mistake 'site.csv: row 3: ' --site site.csv
    mistake absent.csv --site absent.csv
    mistake 'range of addresses' --survey 127.0.0.0/24
    mistake 'name the hosts' --survey
    mistake 'only reads' --survey 127.0.0.1:1 --send 'set power on'
    mistake 'text, csv, html or jsonl' --survey 127.0.0.1:1 --format pdf
}

run_tests "$@"
