#!/usr/bin/env bash
# How long a survey of many hosts takes, beside a survey of one. Each host is a simulator on loopback that answers
# after 20 ms. Run it on a quiet machine, from the top of the source tree, with BUILD set.
#
#   bench_survey.sh [HOSTS [DIALECT]]
source tests/active/lib.sh
set -e

hosts=${1:-100}
WORK=$(mktemp -d)
trap 'jobs -p | xargs -r kill 2>/dev/null || true; wait; rm -rf "$WORK"' EXIT
cd "$WORK"

addresses=()
for ((i = 0; i < hosts; i++)); do
    start "sim$i" sicp-sim --listen 0 --latency 20 --dialect "${2:-nsd}"
    port=sim${i}_port
    addresses+=("127.0.0.1:${!port}")
done

# Prints the median of five runs, in seconds.
timed() {
    local TIMEFORMAT=%R
    for _ in 1 2 3 4 5; do
        { time sicp-probe --survey --ids 1 --format csv -w survey.pcap --overwrite "$@" >sheet.csv; } 2>&1
    done | sort -n | sed -n 3p
}

one=$(timed "${addresses[0]}")
all=$(timed "${addresses[@]}")
(($(grep -c ',model,' sheet.csv) == hosts)) || fail "not every host was read"
awk -v one="$one" -v all="$all" -v hosts="$hosts" 'BEGIN {
    printf "1 host: %.2f s. %d hosts: %.2f s, which is %.2f times as long.\n", one, hosts, all, all / one
    print "Target: at most twice as long." }'
