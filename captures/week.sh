#!/usr/bin/env bash
# Prints a synthetic week of a mixed site as lines of "CONTROLLER DISPLAY SECONDS >|< HEX...". make.sh turns them into
# week.pcap, and cuts monday.pcap and friday.pcap out of that. Seconds count from midnight on Monday.
#
#   192.0.2.20   a wall of nine Philips panels behind one gateway, switched by broadcast
#   192.0.2.11   an NSD in the lobby
#   192.0.2.12   a TBX at the front desk, which answers more slowly each day
#   192.0.2.13   a PD in the boardroom
#
# On Tuesday night a laptop at 192.0.2.9 switches panel 4 off. On Wednesday the lobby acknowledges power on and stays
# off. On Thursday someone with a remote control puts panel 7 on VGA.
set -euo pipefail

controller=192.0.2.1
latency=40
now=0 # milliseconds

# at DAY HOUR MINUTE, where Monday is day 0
at() { now=$(((($1 * 24 + $2) * 60 + $3) * 60000)); }
say() { printf '%s %s %d.%03d %s\n' "$controller" "$display" $((now / 1000)) $((now % 1000)) "$*"; }
spell() { printf %s "$1" | od -An -tx1 -w64 | tr a-f A-F; }

say_with_xor() {
    local byte sum=0
    for byte in "${@:2}"; do sum=$((sum ^ 16#$byte)); done
    printf -v sum %02X $sum
    say "$@" "$sum"
}

# Each framing takes DIRECTION ID CODE DATA...
philips() {
    local size group=00
    [[ $1 == '>' ]] || group=01
    printf -v size %02X $(($# + 2))
    say_with_xor "$1" "$size" "$2" $group "${@:3}"
}

a6() {
    local length header=(A6 "$2" 00 00 00)
    [[ $1 == '>' ]] || header=(21 "$2" 00 00)
    printf -v length %02X $#
    say_with_xor "$1" "${header[@]}" "$length" 01 "${@:3}"
}

a8() {
    local length first=A8
    [[ $1 == '>' ]] || first=25
    printf -v length %02X $(($# + 2))
    say "$1" $first "$length" "$2" 00 "${@:3}" 0D
}

# exchange ID "REQUEST" ["REPLY"]
# shellcheck disable=SC2086 # the words are bytes
exchange() {
    $framing '>' "$1" $2
    now=$((now + latency))
    [[ -z ${3-} ]] || $framing '<' "$1" $3
    now=$((now + 600))
}

wall() { display=192.0.2.20 framing=philips latency=40; }
lobby() { display=192.0.2.11 framing=a6 latency=45; }
desk() { display=192.0.2.12 framing=a6 latency=$((30 + 10 * day * day)); }
boardroom() { display=192.0.2.13 framing=a8 latency=60; }

# check_wall POWER, or with a second argument the panel that is off
check_wall() {
    local panel power input
    wall
    for panel in {1..9}; do
        power=$1 input=0D
        ((panel != ${2:-0})) || power=01
        ((panel != 7 || now < (3 * 24 + 13) * 3600000)) || input=05
        exchange "0$panel" 19 "19 $power"
        [[ $power == 01 ]] || exchange "0$panel" AD "AD $input 00 01 00"
    done
}

read_wall() {
    local panel id report
    wall
    for panel in {1..9}; do
        id=0$panel
        exchange "$id" "A1 00" "A1 $(spell 55BDL4007X)"
        exchange "$id" "A1 01" "A1 $(spell "FB04.1$((panel == 9 ? 1 : 4))")"
        exchange "$id" 15 "15 $(spell "AU0A264100031$panel")"
        exchange "$id" "0F 02" "0F 10 $(printf %02X $((40 + panel + 16 * day)))"
        for report in "45 00 00" "46 01" "33 46 32 32 32 32 32 03" "35 0$((panel == 2 ? 4 : 6))" \
            "37 FF FF FF 80 80 80" "3B 03" "65 06" "1D 02" "1B 02" "A4 02" "D3 06" "AF 00" "B1 00" \
            "23 01 01 $id 21" "2F $(printf %02X $((36 + panel % 4)))"; do
            exchange "$id" "${report%% *}" "$report"
        done
    done
}

switch_wall() {
    wall
    exchange 00 "18 $1"
    now=$((now + 45000))
}

morning() {
    at "$day" 7 0
    switch_wall 02
    check_wall 02
    ((day != 0 && day != 4)) || read_wall

    at "$day" 7 30
    lobby
    exchange 01 "A1 00" "A1 $(spell NSD-5503)"
    exchange 01 19 "19 01"
    exchange 01 "18 02" "00 00"
    now=$((now + 10000))
    exchange 01 19 "19 01"
    now=$((now + 30000))
    exchange 01 19 "19 0$((day == 2 ? 1 : 2))"
    exchange 01 AD "AD 0D 00 00 00"

    desk
    exchange 01 "A2 01" "A2 $(spell TBX-2201)"
    exchange 01 "18 02" "18 00"
    for _ in {1..6}; do exchange 01 19 "19 02"; done

    boardroom
    exchange 01 "67 A1" "72 A1 $(spell PD5502)"
    exchange 01 "73 5D 01" "2B 5D"
    exchange 01 "67 5F" "72 5F 06"
}

evening() {
    at "$day" 19 0
    lobby
    exchange 01 "18 01" "00 00"
    desk
    exchange 01 "18 01" "18 00"
    boardroom
    exchange 01 "73 5D 00" "2B 5D"

    if ((day == 1)); then
        at 1 21 47
        wall
        controller=192.0.2.9 exchange 04 "18 01" "00 06"
        at 1 22 0
        check_wall 02 4
    fi
    at "$day" 23 0
    switch_wall 01
    check_wall 01
}

for day in {0..6}; do
    morning
    if ((day == 3)); then
        at 3 14 0
        check_wall 02
    fi
    evening
done
