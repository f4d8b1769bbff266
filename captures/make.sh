#!/usr/bin/env bash
# Makes the synthetic captures from their transcripts, with Wireshark's text2pcap and mergecap.
#
#   make.sh [FOLDER]     where to put them; this folder unless given
set -euo pipefail

here=$(dirname "$0")
target=${1:-$here}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# to_tcp TRANSCRIPT DISPLAY_ADDRESS CONTROLLER_PORT OUTPUT [DISPLAY_PORT]
to_tcp() {
    awk '/^[0-9]/ {
        sub(/ *#.*/, "")
        printf "%s 2026-12-01T09:00:%09.6f\n000000", $2 == ">" ? "I" : "O", $1
        for (i = 3; i <= NF; i++) printf " %s", $i
        print ""
    }' "$here/transcripts/$1.txt" |
        TZ=UTC text2pcap -q -F pcap -D -t '%Y-%m-%dT%H:%M:%S.%f' -4 "192.0.2.1,$2" -T "$3,${5:-5000}" - "$4" >/dev/null 2>&1
}

for dialect in nsd signage tbx pd pd-b philips; do
    to_tcp "$dialect" 192.0.2.11 49152 "$target/$dialect.pcap"
done

to_tcp commissioning-wall 192.0.2.11 49152 "$scratch/1.pcap"
to_tcp commissioning-lobby 192.0.2.12 49153 "$scratch/2.pcap"
to_tcp commissioning-boardroom 192.0.2.13 49154 "$scratch/3.pcap"
mergecap -F pcap -w "$target/commissioning.pcap" "$scratch"/*.pcap

to_tcp rack-ag-neovo 192.0.2.11 49152 "$scratch/rack-1.pcap"
to_tcp rack-samsung 192.0.2.12 49153 "$scratch/rack-2.pcap" 1515
to_tcp rack-lg 192.0.2.13 49154 "$scratch/rack-3.pcap" 9761
to_tcp rack-nec 192.0.2.14 49155 "$scratch/rack-4.pcap" 7142
to_tcp rack-viewsonic 192.0.2.15 49156 "$scratch/rack-5.pcap"
mergecap -F pcap -w "$target/rack.pcap" "$scratch"/rack-*.pcap

"$here/week.sh" >"$scratch/week"
port=49200
while read -r controller display; do
    awk -v controller="$controller" -v display="$display" '$1 == controller && $2 == display {
        printf "%s 2026-11-%02dT%02d:%02d:%09.6f\n000000", $4 == ">" ? "I" : "O", 2 + $3 / 86400, $3 / 3600 % 24, $3 / 60 % 60, $3 % 60
        for (i = 5; i <= NF; i++) printf " %s", $i
        print ""
    }' "$scratch/week" |
        TZ=UTC text2pcap -q -F pcap -D -t '%Y-%m-%dT%H:%M:%S.%f' -4 "$controller,$display" -T "$port,5000" - \
            "$scratch/week-$controller-$display.pcap" >/dev/null 2>&1
    port=$((port + 1))
done < <(cut -d' ' -f1,2 "$scratch/week" | sort -u)
mergecap -F pcap -w "$target/week.pcap" "$scratch"/week-*.pcap
TZ=UTC editcap -F pcap -A '2026-11-02 00:00:00' -B '2026-11-02 12:00:00' "$target/week.pcap" "$target/monday.pcap"
TZ=UTC editcap -F pcap -A '2026-11-06 00:00:00' -B '2026-11-06 12:00:00' "$target/week.pcap" "$target/friday.pcap"
