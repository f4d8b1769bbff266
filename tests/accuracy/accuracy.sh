#!/usr/bin/env bash
# A small seeded run of the accuracy measurement, and the captures that sicp-synth writes.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh

test_the_targets_are_met() {
    out=$(sicp-accuracy --exchanges 30000 --trials 100 --allow-chance --seed "$SEED") || fail "$out"
    assert_contains "$out" "30000 exchanges, 0 findings"
    assert_contains "$out" "Every target is met."
}

test_conforming_captures_have_no_findings() {
    local medium
    for medium in --displays=300 --serial; do
        sicp-synth "$medium" --exchanges 3000 --seed "$SEED" -w "$WORK/session.pcap"
        expect_status 0 sicp-audit --format jsonl "$WORK/session.pcap"
        assert_contains "$out" '"n":5900,'
        assert_contains "$out" '"findings":{}'
    done
}

test_each_injected_fault_is_reported() {
    sicp-synth --exchanges 1005 --displays 1 --fault-every 10 --fault lost-reply -w "$WORK/session.pcap"
    expect_status 1 sicp-audit --format jsonl "$WORK/session.pcap"
    assert_contains "$out" '"no-reply":100'
}

test_the_seed_decides_the_capture() {
    local first
    first=$(sicp-synth --fault-every 5 --seed 7 -w - | cksum)
    assert_equal "$(sicp-synth --fault-every 5 --seed 7 -w - | cksum)" "$first"
    assert_lacks "$(sicp-synth --fault-every 5 --seed 8 -w - | cksum)" "$first"
}

test_wrong_usage_names_the_cure() {
    expect_status 2 sicp-synth --serial --displays 256 -w "$WORK/session.pcap"
    assert_contains "$err" "from 1 to 255"
    expect_status 2 sicp-synth -w /dev/full
    assert_contains "$err" "cannot write"
}

run_tests "$@"
