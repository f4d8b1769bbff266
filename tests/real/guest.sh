#!/usr/bin/env bash
# sicp-tap and sicp-probe on Linux's own serial drivers, in a QEMU guest that has a 16550 UART (ttyS1) and an FTDI
# adapter (ttyUSB0). The console is ttyS0, and captures leave through ttyS2.
# shellcheck source=tests/real/lib.sh
. tests/real/lib.sh

# Each port's wire is a pair of UDP ports on loopback, so that bytes are lost while the adapter is unplugged. These are
# its ends, for QEMU and for socat.
UART_WIRE=udp,id=uart,host=127.0.0.1,port=7011,localaddr=127.0.0.1,localport=7001
TO_UART=UDP-DATAGRAM:127.0.0.1:7001,bind=127.0.0.1:7011
ADAPTER_WIRE=udp,id=adapter,host=127.0.0.1,port=7012,localaddr=127.0.0.1,localport=7002
TO_ADAPTER=UDP-DATAGRAM:127.0.0.1:7002,bind=127.0.0.1:7012
# An emulated processor is slow: to answer, and on a busy computer to boot.
LONG_TIMEOUT=(--timeout 3000)
WAIT_SECONDS=180

make_initramfs() {
    local root=$WORK/root programs=("$BUILD"/sicp-{tap,probe} "$(command -v tcpdump)")
    mkdir -p "$root"/{bin,etc,kernel}
    cp "$STACKS/busybox/busybox" "${programs[@]}" "$root/bin"
    cp "$STACKS"/kernel/{*.ko,modules} "$root/kernel"
    install "$REAL/guest-init" "$root/init"
    echo 'root:x:0:0::/:/bin/sh' >"$root/etc/passwd"
    ldd "${programs[@]}" | grep -oP '/\S+(?= \()' | sort -u | xargs cp --parents -L -t "$root"
    (cd "$root" && find . | cpio --quiet -o -H newc) >"$WORK/initramfs"
}

# Starts the guest, with the USB host controller in $1.
boot() {
    make_initramfs
    mkfifo /run/{console,monitor}
    exec {console}<>/run/console {monitor}<>/run/monitor
    ln -s /run/monitor /run/monitor.in
    : >monitor.out
    ln -s "$PWD/monitor.out" /run/monitor.out
    qemu-system-x86_64 -accel tcg -m 256 -nodefaults -nic none -display none -no-reboot \
        -kernel "$STACKS/kernel/vmlinuz" -initrd "$WORK/initramfs" -append 'console=ttyS0 quiet loglevel=1 panic=-1 no_timer_check' \
        -chardev "$UART_WIRE" -monitor pipe:/run/monitor \
        -serial stdio -serial chardev:uart -serial file:guest.pcap \
        -device "$1" <&"$console" >console.out &
    wait_until says console.out 'guest: ready'
    plug_adapter
}

has_finished() {
    (($(grep -c 'guest: status' console.out) == commands))
}

# Runs a line of shell in the guest.
in_guest() {
    commands=$((${commands-0} + 1))
    echo "$1" >&"$console"
    wait_until has_finished
    [[ $(grep -o 'guest: status.*' console.out | tail -n 1) == *' 0' ]] || fail "the guest failed: $1" "$(tail console.out)"
}

await_in_guest() {
    in_guest "until $1; do sleep 0.1; done"
}

to_qemu() {
    echo "$1" >&"$monitor"
}

plug_adapter() {
    to_qemu "chardev-add $ADAPTER_WIRE"
    to_qemu 'device_add usb-serial,id=ftdi,chardev=adapter,always-plugged=on'
    await_in_guest 'test -e /dev/ttyUSB0'
}

unplug_adapter() {
    to_qemu 'device_del ftdi'
    await_in_guest '! test -e /dev/ttyUSB0'
    to_qemu 'chardev-remove adapter'
}

# Ends the guest's recorder, and brings its capture out as guest.pcap. Closing the port waits until all is sent.
fetch_capture() {
    in_guest 'kill $! && wait $! && (stty raw 115200 <&1 && cat capture.pcap) >/dev/ttyS2'
}

# sim-player plays a faultless line, which the guest taps: the controller on the UART, and the display on the adapter.
start_tapping() {
    boot "$1"
    mkfifo /run/steps
    exec {steps}<>/run/steps
    sim-player --pty /run/line --latency 80 --interval 120 --script /run/steps >player.out 2>&1 &
    wait_until test -e /run/line/both
    socat -u FILE:/run/line/controller,rawer "$TO_UART" &
    socat -u FILE:/run/line/display,rawer "$TO_ADAPTER" &
    in_guest 'sicp-tap --controller /dev/ttyS1 --display /dev/ttyUSB0 -w capture.pcap 2>tap.log &'
    await_in_guest 'grep -q recording tap.log'
    echo play >&"$steps"
}

# Waits until the tap has recorded about this many more exchanges.
await_exchanges() {
    in_guest "size=\$((\$(wc -c <capture.pcap) + $1 * 150))"
    # shellcheck disable=SC2016
    await_in_guest '[ $(wc -c <capture.pcap) -ge $size ]'
}

check_unplugging() {
    start_tapping "$1"
    await_exchanges 10
    unplug_adapter
    await_exchanges 3
    plug_adapter
    await_exchanges 25
    fetch_capture
    audit guest.pcap "${LONG_TIMEOUT[@]}"
    assert_innocent controller display
    assert_verdict incomplete
    assert_finding_says unplugged
    assert_pairs 10
    # The last exchanges are whole again.
    assert_equal "$(from_audit 'map(select(.type == "frame"))[-6:] | any(.request)')" true
}

# UHCI reports an unplugged adapter later than xHCI does, and a request or two are lost meanwhile.
test_an_adapter_unplugged_from_uhci_blames_no_device() {
    check_unplugging piix3-usb-uhci
}

test_an_adapter_unplugged_from_xhci_blames_no_device() {
    check_unplugging qemu-xhci
}

test_a_break_on_a_16550_is_the_lines() {
    start_tapping qemu-xhci
    await_exchanges 10
    to_qemu 'chardev-send-break uart'
    await_exchanges 10
    fetch_capture
    audit guest.pcap "${LONG_TIMEOUT[@]}"
    assert_blamed line
    assert_innocent controller display
    assert_pairs 8
}

test_a_usbmon_capture_of_an_ftdi_adapter_passes() {
    socat PTY,link=/run/display,rawer "$TO_ADAPTER" &
    wait_until test -e /run/display
    sicp-sim --device /run/display --dialect nsd >display.out 2>display.err &
    boot qemu-xhci
    in_guest 'tcpdump -Z root -i usbmon0 -s 1600 --immediate-mode -U -w capture.pcap 2>tcpdump.log &'
    await_in_guest 'grep -q listening tcpdump.log'
    for words in 'get power state' 'set volume 30 30' 'get volume'; do
        in_guest "sicp-probe /dev/ttyUSB0 --dialect nsd --timeout 3000 --send '$words'"
    done
    in_guest 'sleep 1'
    fetch_capture
    audit guest.pcap "${LONG_TIMEOUT[@]}"
    assert_faultless 3
}

run_tests "$@"
