#!/usr/bin/env bash
# A small seeded run of the accuracy measurement, and the captures that sicp-synth writes.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh

test_the_targets_are_met() {
    out=$(sicp-accuracy --exchanges 30000 --trials 68 --allow-chance --seed "$SEED") || fail "$out"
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

test_every_dialect_takes_every_fault() {
    local dialect
    for dialect in $(sicp-synth --list | awk '$1 == "dialect" { print $2 }'); do
        expect_status 0 sicp-synth --serial --dialect "$dialect" --exchanges 200 --fault-every 2 --seed "$SEED" -w "$WORK/session.pcap"
    done
}

# The damaged reply ends in an x, which could also be the first letter of a request.
test_a_damaged_text_reply_does_not_cost_the_next() {
    cat >"$WORK/log.txt" <<'END'
0.00 > 6B 66 20 30 31 20 66 66 0D
0.05 < 66 20 30 31 20 4F 4B 31 34 78
0.10 > 6B 63 20 30 31 20 66 66 0D
0.15 < 63 20 30 31 20 5F 4B 30 31 78
0.20 > 6B 75 20 30 31 20 32 36 0D
0.25 < 75 20 30 31 20 4F 4B 32 36 78
END
    assert_contains "$(sicp-audit --format jsonl "$WORK/log.txt")" '"bytes":"75203031204f4b323678"'
}

# This command's Set has 12 data bytes, and its report has 13.
test_an_ack_whose_set_was_not_captured_is_no_faulty_report() {
    cat >"$WORK/log.txt" <<'END'
0.00 < AA FF 80 0E 41 B6 00 00 00 00 00 00 00 00 00 00 00 00 84
0.10 > AA 3D 80 01 00 BE
0.15 < AA FF 80 03 41 3D 00 00
END
    expect_status 0 sicp-audit --format jsonl "$WORK/log.txt"
    assert_contains "$out" "ACK for Daylight saving"
}

# ViewSonic's ACK names no command. It comes after the next request, which is a Get.
test_a_late_bare_ack_goes_to_its_set() {
    cat >"$WORK/log.txt" <<'END'
0.00 > 38 30 31 73 35 30 31 36 0D
3.20 > 38 30 31 67 66 30 30 30 0D
3.40 < 34 30 31 2B 0D
3.45 < 38 30 31 72 66 30 31 36 0D
END
    assert_contains "$(sicp-audit --format jsonl "$WORK/log.txt")" '"findings":{"late-reply":1}'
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
