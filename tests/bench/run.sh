#!/usr/bin/env bash
# The benchmarks. Run them on a quiet machine, from the top of the source tree, with BUILD set.
#
#   run.sh [audit] [plugin] [worst] [accuracy] [tap] [view]     all of them unless some are named
#
# Commands that are compared run in turn, several times, and each is given its fastest run.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh
set -e

WORK=$(mktemp -d)
chmod 755 "$WORK"
trap 'rm -rf "$WORK"' EXIT
declare -A seconds mebibytes

# measure NAME COMMAND... runs the command once, and keeps its least time and its most memory under the name.
measure() {
    local name=$1 end start=$EPOCHREALTIME
    shift
    "$@" >/dev/null
    end=$EPOCHREALTIME
    read -r "seconds[$name]" "mebibytes[$name]" < <(tail -n 1 "$WORK/peak" | awk -v start="$start" -v end="$end" \
        -v best="${seconds[$name]-1e9}" -v most="${mebibytes[$name]-0}" \
        '{ print (end - start < best ? end - start : best), ($1 / 1024 > most ? $1 / 1024 : most) }')
}

with_peak() {
    /usr/bin/time -f %M -o "$WORK/peak" "$@"
}

audit() {
    with_peak sicp-audit --fail-on never "$@"
}

shark() {
    as_user env WIRESHARK_PLUGIN_DIR="$1" /usr/bin/time -f %M -o "$WORK/peak" tshark -n "${@:2}"
}

calculate() {
    awk "BEGIN { printf \"%.${2:-2}f\", $1 }"
}

show() {
    printf '  %-58s %8.3f s %7.1f MiB\n' "$2" "${seconds[$1]}" "${mebibytes[$1]}"
}

ratio() {
    printf '  %-58s %8s x%s\n' "$1" "$(calculate "$2")" "${3:+   (target: at most $3)}"
}

# synthesize NAME DISPLAYS EXCHANGES
synthesize() {
    [[ -e $WORK/$1.pcap ]] || sicp-synth --displays "$2" --exchanges "$3" -w "$WORK/$1.pcap"
}

bench_audit() {
    local name packets many most
    synthesize one 100 500000
    synthesize ten 100 5000000
    synthesize many 10000 500000
    synthesize most 10000 5000000
    packets=$(bench-read-loop "$WORK/one.pcap")
    many=$(bench-read-loop "$WORK/many.pcap")
    most=$(bench-read-loop "$WORK/most.pcap")
    for _ in {1..5}; do
        for name in one ten many most; do
            measure "read-$name" with_peak bench-read-loop "$WORK/$name.pcap"
            measure "audit-$name" audit "$WORK/$name.pcap"
        done
        measure one-core with_peak taskset 1 sicp-audit "$WORK/one.pcap"
    done
    for _ in {1..3}; do
        measure jsonl audit --format jsonl "$WORK/one.pcap"
        measure html audit --format html "$WORK/one.pcap"
    done
    echo "sicp-audit, on 100 displays and $packets packets"
    show read-one "bare pcap_next_ex loop"
    show audit-one "default report"
    show html "HTML report"
    show jsonl "JSON Lines: $(calculate "$packets / ${seconds[jsonl]}" 0) packets a second"
    show read-ten "bare loop, ten times the packets"
    show audit-ten "default report, ten times the packets"
    show audit-many "default report, 10,000 displays, $many packets"
    show audit-most "default report, 10,000 displays, $most packets"
    ratio "audit against the bare loop" "${seconds[audit-one]} / ${seconds[read-one]}" 2
    ratio "the same, confined to one core" "${seconds[one-core]} / ${seconds[read-one]}"
    ratio "the same, on ten times the packets" "${seconds[audit-ten]} / ${seconds[read-ten]}" 2
    ratio "time for ten times the packets" "${seconds[audit-ten]} / ${seconds[audit-one]}"
    ratio "time for each packet, 10,000 displays against 100" "${seconds[audit-many]} / $many / ${seconds[audit-one]} * $packets" 2
    ratio "the same, on ten times the packets" "${seconds[audit-most]} / $most / ${seconds[audit-ten]} * $packets * 10" 2
    rm "$WORK/ten.pcap" "$WORK/most.pcap"
}

# Modbus is measured without the plugin, so that what the plugin costs other traffic counts against it.
bench_plugin() {
    local passes options
    synthesize one 100 500000
    bench-to-modbus <"$WORK/one.pcap" >"$WORK/modbus.pcap"
    tshark_with_plugin -G plugins | grep -c sicp.so >/dev/null
    mkdir -p "$WORK/no-plugins"
    touch "$WORK/peak"
    chmod a+w "$WORK/peak"
    echo "tshark, printing a line for each of $(bench-read-loop "$WORK/one.pcap") packets"
    for passes in 1 2; do
        options=()
        ((passes == 1)) || options=(-2)
        for _ in {1..3}; do
            measure "sicp-$passes" shark "$WORK/plugins" "${options[@]}" -r "$WORK/one.pcap"
            measure "modbus-$passes" shark "$WORK/no-plugins" "${options[@]}" -r "$WORK/modbus.pcap"
            measure audit-one audit "$WORK/one.pcap"
        done
        show "sicp-$passes" "SICP ${options[*]}"
        show "modbus-$passes" "Modbus/TCP ${options[*]}"
        ratio "time against Modbus" "${seconds[sicp-$passes]} / ${seconds[modbus-$passes]}" 1.1
        ratio "memory against Modbus" "${mebibytes[sicp-$passes]} / ${mebibytes[modbus-$passes]}" 1.1
        ratio "time against sicp-audit" "${seconds[sicp-$passes]} / ${seconds[audit-one]}"
    done
}

bench_worst() {
    local kind count size
    echo "sicp-audit, on the worst inputs"
    while read -r kind count; do
        for size in $((count / 10)) "$count"; do
            bench-worst "$kind" "$size" >"$WORK/worst.pcap"
            measure "$kind-$size" audit "$WORK/worst.pcap"
            show "$kind-$size" "$kind $size"
        done
    done <<END
header-bytes 1000000000
connections 1000000
unanswered 10000000
holes 10000000
END
    rm "$WORK/worst.pcap"
}

bench_accuracy() {
    sicp-accuracy || echo "A target was missed."
}

bench_tap() {
    "$BUILD/bench-tap" || echo "A target was missed."
}

bench_view() {
    "$BUILD/bench-view" || echo "A target was missed."
}

names=("$@")
((${#names[@]})) || names=(audit plugin worst accuracy tap view)
for name in "${names[@]}"; do
    declare -F "bench_$name" >/dev/null || fail "there is no benchmark \"$name\"; choose from audit, plugin, worst, accuracy, tap and view"
done
for name in "${names[@]}"; do
    "bench_$name"
    echo
done
