# shellcheck shell=bash
# A small site on Linux's own TCP. The test's namespace is its router, and each other host has a namespace:
#
#     controller 192.0.2.1 ---- to-controller [router] to-display ---- 198.51.100.2 display
#
# shellcheck source=tests/real/lib.sh
. tests/real/lib.sh

DISPLAY_ADDRESS=198.51.100.2
# shellcheck disable=SC2034
DISPLAY_URL=socket://$DISPLAY_ADDRESS:5000
declare -A capture_jobs

# add_host NAME ADDRESS
add_host() {
    ip netns add "$1"
    ip link add "to-$1" type veth peer name eth0 netns "$1"
    ip address add "${2%.*}.254/24" dev "to-$1"
    ip link set "to-$1" up
    ip -n "$1" address add "$2/24" dev eth0
    ip -n "$1" link set eth0 up
    ip -n "$1" route add default via "${2%.*}.254"
}

make_site() {
    echo 1 >/proc/sys/net/ipv4/ip_forward
    nft 'add table ip site; add chain ip site forward { type filter hook forward priority 0; }'
    add_host controller 192.0.2.1
    add_host display "$DISPLAY_ADDRESS"
}

# Makes the router drop the TCP packets that match an nftables expression, or all.
# shellcheck disable=SC2120
drop() {
    nft add rule ip site forward ip protocol tcp "$@" drop
}

stop_dropping() {
    nft flush chain ip site forward
}

# Has the options of sicp-sim. Leaves its process ID in $display.
# shellcheck disable=SC2034,SC2120
start_display() {
    rm -f display.err
    ip netns exec display sicp-sim --listen "$DISPLAY_ADDRESS:5000" --dialect nsd "$@" >display.out 2>display.err &
    display=$!
    wait_until says display.err 'listening on'
}

is_listening() {
    [[ $(ip netns exec display ss -Htln 'sport = 5000') ]]
}

# start_gateway PROTOCOL [OPTION...] takes ser2net's names for both. Displays 1 and 2 are on its serial line.
start_gateway() {
    make_site
    socat PTY,link=/run/gateway,rawer PTY,link=/run/display,rawer &
    wait_until test -e /run/gateway -a -e /run/display
    sicp-sim --device /run/display --dialect nsd --ids 1-2 >display.out 2>display.err &
    wait_until says display.err 'listening on'
    {
        echo "connection: &display"
        echo "  accepter: $1,$DISPLAY_ADDRESS,5000"
        echo "  connector: serialdev(nouucplock),/run/gateway,9600n81,local"
        echo "  options:"
        printf '    %s\n' 'mdns: false' "${@:2}"
    } >ser2net.yaml
    ip netns exec display "$STACKS/ser2net/ser2net" -d -c ser2net.yaml >ser2net.log 2>&1 &
    wait_until is_listening
}

# start_capture HOST [OPTION...] runs tcpdump on a host or on the router, into HOST.pcap.
start_capture() {
    local enter=(ip netns exec "$1")
    [[ $1 != router ]] || enter=()
    (($# > 1)) || set -- "$1" -i eth0
    # In immediate mode each packet takes a whole snap length of the buffer, and the default would leave room for few.
    "${enter[@]}" tcpdump -Z root -s 1600 --immediate-mode -U -w "$1.pcap" "${@:2}" 2>"$1.tcpdump" &
    capture_jobs[$1]=$!
    wait_until says "$1.tcpdump" 'listening on'
}

capture_both_ends() {
    start_capture controller
    start_capture display
}

is_flushed() {
    ip netns exec controller bash -c "printf 'the end' >/dev/udp/$DISPLAY_ADDRESS/9"
    says "$1.pcap" 'the end'
}

# A last datagram shows that each tcpdump has written all that came before it.
stop_captures() {
    local host
    for host in "${!capture_jobs[@]}"; do
        wait_until is_flushed "$host"
        kill "${capture_jobs[$host]}"
        wait "${capture_jobs[$host]}"
    done
}

# start_controller URL [OPTION...] starts controller.py, and leaves its process ID in $controller.
start_controller() {
    ip netns exec controller /usr/bin/python3 "$REAL/controller.py" "$@" >controller.out &
    controller=$!
}

# Waits until the controller has finished this many exchanges. So a fault is placed by the traffic, not by the clock.
after_exchanges() {
    wait_until has_lines controller.out "$1"
}

# Whether it has given up on this many requests.
has_given_up() {
    (($(grep -c unanswered controller.out) >= $1))
}

finish() {
    wait "$controller"
    stop_captures
}
