#!/usr/bin/env bash
# The plugin on corrupted and cut captures. ROUNDS sets how many seeds are tried.
# shellcheck source=tests/support/tshark.sh
. tests/support/tshark.sh

# Wireshark 4.0 raises this on a corrupted export header, with or without the plugin.
STOCK_BUG='packet-exported_pdu.c:[0-9]+: failed assertion "version == 1"'

# Reads $1 with and without a tree and a second pass. Every packet must come out, with no other bug reported.
survives() {
    local options packets
    packets=$(capinfos -TrMc "$1" | cut -f2)
    for options in "" -2 -V "-2 -V"; do
        # shellcheck disable=SC2086
        TOLERATE_BUGS=1 read_capture "$1" $options -z sicp,srt -z sicp,tree >"$WORK/out" 2>"$WORK/err"
        assert_equal "$(grep -cE '^( *[0-9]+ +-?[0-9]+\.[0-9]{6}|Frame [0-9]+:)' "$WORK/out")" "$packets"
        ! grep -E 'Dissector bug|Malformed Packet: SICP' "$WORK"/{out,err} | grep -vE "$STOCK_BUG" || fail "with options: $options"
    done
}

# Joins what editcap makes of every sample with each of the given option strings.
spoil_samples() {
    local options count=0 samples
    mapfile -t samples < <(find captures tests -name '*.pcap' | sort)
    mergecap -a -w "$WORK/all.pcapng" "${samples[@]}"
    for options; do
        # shellcheck disable=SC2086
        editcap $options "$WORK/all.pcapng" "$WORK/part$((count++)).pcapng" 2>"$WORK/err"
    done
    mergecap -a -w "$WORK/spoiled.pcapng" "$WORK"/part*.pcapng
}

test_corrupted_captures() {
    local seed rounds=()
    for seed in $(seq "${ROUNDS:-4}"); do
        rounds+=("-E 0.02 --seed $seed" "-E 0.1 -o 54 --seed $seed")
    done
    spoil_samples "${rounds[@]}"
    survives "$WORK/spoiled.pcapng"
}

test_cut_captures() {
    spoil_samples "-s 20" "-s 30" "-s 40" "-s 54" "-s 56" "-s 61" "-s 63" "-s 70"
    survives "$WORK/spoiled.pcapng"
}

run_tests "$@"
