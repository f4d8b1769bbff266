#!/usr/bin/env bash
# The benchmarks. Run them on a quiet machine, from the top of the source tree, with BUILD set.
#
#   run.sh [NAME...]     all of BENCHMARKS unless some are named
#
# If OTHER_BUILD is the build folder of another version, "instructions", "audit" and "worst" measure its sicp-audit too.
# Commands that are compared run in turn, several times, and each is given its fastest run.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh
set -e

BENCHMARKS=(instructions audit worst noise logs plugin lua accuracy tap relay survey view)
WORST_CAP_MIB=64
WORK=$(mktemp -d)
chmod 755 "$WORK"
trap 'rm -rf "$WORK"' EXIT
declare -A seconds cpu_seconds mebibytes

# measure NAME COMMAND... runs the command once, and keeps its least times and its most memory under the name.
measure() {
    local name=$1 TIMEFORMAT='%3R %3U %3S'
    shift
    { time "$@" >/dev/null 2>&3; } 3>&2 2>"$WORK/times"
    read -r "seconds[$name]" "cpu_seconds[$name]" "mebibytes[$name]" < <(tail -n 1 "$WORK/peak" | paste "$WORK/times" - |
        awk -v best="${seconds[$name]-1e9}" -v cpu="${cpu_seconds[$name]-1e9}" -v most="${mebibytes[$name]-0}" \
            '{ print ($1 < best ? $1 : best), ($2 + $3 < cpu ? $2 + $3 : cpu), ($4 / 1024 > most ? $4 / 1024 : most) }')
}

with_peak() {
    /usr/bin/time -f %M -o "$WORK/peak" "$@"
}

# Running out of memory under the cap ends the program with a signal, and the benchmarks with it.
audit() (
    [[ -z ${CAP_MIB-} ]] || ulimit -d $((CAP_MIB * 1024))
    with_peak sicp-audit --fail-on never "$@"
)

# measure_audit NAME FILE measures the other build too, if there is one.
measure_audit() {
    measure "$1" audit "$2"
    [[ -z ${OTHER_BUILD-} ]] || measure "other-$1" with_peak "$OTHER_BUILD/sicp-audit" --fail-on never "$2"
}

shark() {
    as_user env WIRESHARK_PLUGIN_DIR="$1" /usr/bin/time -f %M -o "$WORK/peak" tshark -n "${@:2}"
}

calculate() {
    awk "BEGIN { printf \"%.${2:-2}f\", $1 }"
}

show() {
    printf '  %-58s %8.3f s %7.1f MiB' "$2" "${seconds[$1]}" "${mebibytes[$1]}"
    [[ -z ${cpu_seconds[other-$1]-} ]] ||
        printf "   CPU time %.3f s, %s x the other build's %.3f s" "${cpu_seconds[$1]}" \
            "$(calculate "${cpu_seconds[$1]} / ${cpu_seconds[other-$1]}")" "${cpu_seconds[other-$1]}"
    echo
}

ratio() {
    printf '  %-58s %8s x%s\n' "$1" "$(calculate "$2")" "${3:+   (target: at most $3)}"
}

# synthesize NAME DISPLAYS EXCHANGES
synthesize() {
    [[ -e $WORK/$1.pcap ]] || sicp-synth --displays "$2" --exchanges "$3" -w "$WORK/$1.pcap"
}

# count_instructions PROGRAM NAME
count_instructions() {
    valgrind --tool=cachegrind --cache-sim=no --cachegrind-out-file="$WORK/counts" \
        "$1" --fail-on never "$WORK/$2.pcap" >/dev/null 2>&1
    sed -n 's/^summary: //p' "$WORK/counts"
}

# Unlike a time, a count of instructions does not depend on what else the machine is doing.
bench_instructions() {
    local program start name total
    if ! command -v valgrind >/dev/null; then
        echo "Instructions were not counted: install valgrind."
        return
    fi
    synthesize start 1 1
    synthesize ag-neovo 100 50000
    sicp-synth --displays 100 --exchanges 50000 --dialect philips -w "$WORK/philips.pcap"
    sicp-synth --displays 4 --exchanges 20000 --serial -w "$WORK/serial.pcap"
    for program in "$BUILD/sicp-audit" ${OTHER_BUILD:+"$OTHER_BUILD/sicp-audit"}; do
        start=$(count_instructions "$program" start)
        echo "$program takes $start instructions to start, and then for each packet"
        for name in ag-neovo philips serial; do
            total=$(count_instructions "$program" "$name")
            printf '  %-58s %8d\n' "$name" $(((total - start) / $(bench-read-loop "$WORK/$name.pcap")))
        done
    done
}

bench_audit() {
    local packets many most
    synthesize start 1 1
    synthesize one 100 500000
    synthesize ten 100 5000000
    synthesize many 10000 500000
    synthesize most 10000 5000000
    packets=$(bench-read-loop "$WORK/one.pcap")
    many=$(bench-read-loop "$WORK/many.pcap")
    most=$(bench-read-loop "$WORK/most.pcap")
    for _ in {1..9}; do
        measure read-one with_peak bench-read-loop "$WORK/one.pcap"
        measure_audit audit-one "$WORK/one.pcap"
        measure_audit audit-many "$WORK/many.pcap"
    done
    for _ in {1..2}; do
        measure read-ten with_peak bench-read-loop "$WORK/ten.pcap"
        measure audit-ten audit "$WORK/ten.pcap"
        measure audit-most audit "$WORK/most.pcap"
        measure jsonl audit --format jsonl "$WORK/one.pcap"
        measure html audit --format html "$WORK/one.pcap"
    done
    for _ in {1..20}; do
        measure_audit start "$WORK/start.pcap"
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
    show start "one exchange, which is the time to start"
    ratio "audit against the bare loop" "${seconds[audit-one]} / ${seconds[read-one]}" 3
    ratio "the same, on ten times the packets" "${seconds[audit-ten]} / ${seconds[read-ten]}" 3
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

bench_lua() {
    local passes options
    synthesize one 100 50000
    tshark_with_plugin -G plugins | grep -c sicp.so >/dev/null
    mkdir -p "$WORK/no-plugins"
    cp "$BUILD/sicp.lua" "$WORK"
    touch "$WORK/peak"
    chmod a+w "$WORK/peak"
    echo "tshark with sicp.lua, printing a line for each of $(bench-read-loop "$WORK/one.pcap") packets"
    for passes in 1 2; do
        options=(-r "$WORK/one.pcap")
        ((passes == 1)) || options+=(-2)
        for _ in {1..3}; do
            measure "lua-$passes" shark "$WORK/no-plugins" -X "lua_script:$WORK/sicp.lua" "${options[@]}"
            measure "compiled-$passes" shark "$WORK/plugins" "${options[@]}"
        done
        show "lua-$passes" "sicp.lua, passes: $passes"
        ratio "time against the plugin" "${seconds[lua-$passes]} / ${seconds[compiled-$passes]}" 4
    done
}

bench_worst() {
    local kind count size
    echo "sicp-audit, on the worst inputs, with its data capped at $WORST_CAP_MIB MiB"
    while read -r kind count; do
        for size in $((count / 10)) "$count"; do
            bench-worst "$kind" "$size" >"$WORK/worst.pcap"
            CAP_MIB=$WORST_CAP_MIB measure_audit "$kind-$size" "$WORK/worst.pcap"
            show "$kind-$size" "$kind $size"
        done
    done <<END
header-bytes 20000000
size-bytes 20000000
noise 20000000
serial-noise 20000000
serial-bursts 2000000
serial-inverted 2000000
connections 1000000
unanswered 10000000
holes 10000000
END
    rm "$WORK/worst.pcap"
}

bench_noise() {
    bench-noise || echo "A target was missed."
}

bench_logs() {
    BUILD=$BUILD bash tests/logs/bench.sh
}

bench_relay() {
    BUILD=$BUILD bash tests/active/bench.sh
}

bench_survey() {
    BUILD=$BUILD bash tests/active/bench_survey.sh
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
((${#names[@]})) || names=("${BENCHMARKS[@]}")
for name in "${names[@]}"; do
    declare -F "bench_$name" >/dev/null || fail "there is no benchmark \"$name\"; choose from: ${BENCHMARKS[*]}"
done
sed -n '/^model name/{s/.*: /Processor: /p;q}' /proc/cpuinfo
for name in "${names[@]}"; do
    "bench_$name"
    echo
done
