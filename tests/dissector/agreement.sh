#!/usr/bin/env bash
# The plugin and sicp-audit give the same frames, pairs and findings. EXCHANGES sets the size of the sessions.
# shellcheck source=tests/support/tshark.sh
. tests/support/tshark.sh

# Each of these prints a sorted line for every frame, pair and finding, led by its packet number.
according_to_audit() {
    sicp-audit --fail-on never --format jsonl "$@" | jq -rn '
        foreach inputs as $row ({}; if $row.direction == "request" then .["\($row.n)"] = $row.packet else . end;
            . as $packets | $row |
            (select(.type == "frame") | "\(.packet) frame \(.summary)"),
            (select(.request) | "\(.packet) answers \($packets["\(.request)"]) after \(.latency_ms * 1000 | round)"),
            (select(.type == "finding") | "\(.packet) finding \(.finding) \(.blame)"))' | sort
}

according_to_plugin() {
    read_capture "$@" -2 -T json -e frame.number -e sicp.summary -e sicp.request_in -e sicp.time -e sicp.finding \
        -e sicp.blame | jq -r '.[]._source.layers | ."frame.number"[0] as $packet |
            (."sicp.summary"[]? | "\($packet) frame \(.)"),
            ([."sicp.request_in" // [], ."sicp.time" // []] | transpose[] |
                "\($packet) answers \(.[0]) after \(.[1] | tonumber * 1e9 | round / 1000 | round)"),
            ([."sicp.finding" // [], ."sicp.blame" // []] | transpose[] | "\($packet) finding \(.[0]) \(.[1])")' | sort
}

# assert_agreement CAPTURE DIALECT
assert_agreement() {
    according_to_audit "$1" --dialect "$2" >"$WORK/audit"
    according_to_plugin "$1" -o "sicp.dialect:$2" >"$WORK/plugin"
    diff "$WORK/audit" "$WORK/plugin" | head -n 10 >&2 || fail "they differ on $1"
    grep -q ' answers ' "$WORK/audit"
    echo "       $(for what in frame answers finding; do grep -cE "^[0-9]+ $what " "$WORK/audit"; done | xargs printf '%s frames, %s pairs, %s findings')"
}

agree_on_sessions() {
    local count=${EXCHANGES:-1500}
    sicp-synth "$@" --displays 8 --exchanges "$count" --fault-every 5 -w "$WORK/mixed.pcap"
    assert_agreement "$WORK/mixed.pcap" auto
    sicp-synth "$@" --dialect pd-b --displays 1 --exchanges $((count / 4)) --fault-every 5 -w "$WORK/type-b.pcap"
    assert_agreement "$WORK/type-b.pcap" pd-b
}

test_they_agree_on_the_samples() {
    mergecap -w "$WORK/samples.pcapng" captures/commissioning.pcap captures/driver-*.pcap
    assert_agreement "$WORK/samples.pcapng" auto
}

test_they_agree_on_what_sites_produce() {
    local sample
    for sample in tests/dissector/samples/*.pcap tests/sniffer/captures/usb-*.pcap; do
        assert_agreement "$sample" auto
    done
}

test_they_agree_on_faulty_tcp_sessions() {
    agree_on_sessions
}

test_they_agree_on_faulty_serial_sessions() {
    agree_on_sessions --serial
}

run_tests "$@"
