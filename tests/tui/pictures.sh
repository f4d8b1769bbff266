#!/usr/bin/env bash
# Makes the manual's pictures from the real screen of sicp-view. Run it from the top of the source tree.
#
#   pictures.sh [FOLDER]      the default is docs
source tests/support/lib.sh
source tests/tui/tmux.sh
set -e

folder=${1:-docs}
WORK=$(mktemp -d)

photograph() {
    see "${@:2}"
    styled_screen | LC_ALL=C awk -v columns=80 -v background="${BACKGROUND:-dark}" -f tests/tui/svg.awk >"$folder/$1.svg"
}

start_view captures/commissioning.pcap
trap 'end_test; rm -rf "$WORK"' EXIT
see '29 exchanges' '~Loading'
press n
photograph view 'no-reply: Display 3'
press n Enter Down Down Down Down Down Down Down Down Down Down
photograph view-detail '^>02 +Power state'
press 2
photograph view-displays 'override dialect'

start_view captures/week.pcap
trap 'end_test; rm -rf "$WORK"' EXIT
see 'exchanges' '~Loading'
press 2 Home Down Down Down Down Down Down Down Down Down v Down
photograph view-settings 'The odd one out'
