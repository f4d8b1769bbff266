#!/usr/bin/env bash
# The plugin on captures as sites make them: UDP, tunnels, no times, and a read filter.
# shellcheck source=tests/support/tshark.sh
. tests/support/tshark.sh

SAMPLES=tests/dissector/samples

# wrap CAPTURE HEADER UDP_PORT OUTPUT puts each IP packet of an Ethernet capture in a tunnel over UDP. LENGTH in the
# header stands for that packet's two bytes of length.
wrap() {
    # The times come as fields, since Wireshark 4.6 spells them as dates in JSON. Ethernet's padding is cut off, or
    # 4.6 would not take the tunnel's payload for IP.
    paste -d '|' <(fields "$1" "frame.time_epoch ip.len") \
        <(read_capture "$1" -T json -x | jq -r '.[]._source.layers.frame_raw[0][28:]') |
        awk -F '|' -v header="$2" '{
            bytes = header substr($3, 1, 2 * $2)
            sub("LENGTH", sprintf("%04x", $2), bytes)
            gsub("..", " &", bytes)
            print $1 "\n000000" bytes
        }' | text2pcap -q -F pcap -t '%s.%f' -4 198.51.100.1,198.51.100.2 -u "$3,$3" - "$4" >/dev/null 2>&1
}

test_udp_is_decoded_and_judged() {
    assert_equal "$(fields $SAMPLES/udp-gateway.pcap "sicp.kind sicp.finding" -2 | xargs)" \
        "get| report| set|no-reply get| | report| get| report|"
}

test_a_udp_gateway_on_another_port_is_found() {
    printf '000000 A6 01 00 00 00 03 01 19 BC\n' | text2pcap -q -F pcap -u 40000,4999 - "$WORK/other.pcap" >/dev/null 2>&1
    assert_equal "$(fields "$WORK/other.pcap" sicp.kind -2)" get
    assert_equal "$(fields "$WORK/other.pcap" sicp.kind -2 --disable-heuristic sicp_udp)" ""
    assert_equal "$(fields "$WORK/other.pcap" sicp.kind -2 --disable-heuristic sicp_udp -o sicp.udp.port:4999)" get
}

test_a_tunnel_that_only_wireshark_opens_shows_closes_and_resets_too() {
    local sample
    for sample in tcp-refused tcp-outage tcp-zero-window; do
        wrap $SAMPLES/$sample.pcap 30ffLENGTH00000001 2152 "$WORK/gtp.pcap"
        assert_contains "$(fields "$WORK/gtp.pcap" frame.protocols -2)" gtp:ip:tcp:sicp
        assert_equal "$(fields "$WORK/gtp.pcap" "sicp.summary sicp.finding sicp.time" -2)" \
            "$(fields $SAMPLES/$sample.pcap "sicp.summary sicp.finding sicp.time" -2)"
    done
}

test_outages_of_a_real_tcp_stack_are_the_lines_fault() {
    assert_equal "$(fields $SAMPLES/kernel-outages.pcap "sicp.finding sicp.blame" -2 -Y sicp.finding | xargs)" \
        "connection-refused|display unreachable|line late-reply|line unreachable|line"
}

test_packets_without_times_are_paired_and_not_paced() {
    assert_equal "$(fields $SAMPLES/tcp-no-times.pcapng "sicp.finding sicp.time" -2 -Y sicp.request_in | xargs)" "| | | | | |"
    assert_equal "$(fields $SAMPLES/tcp-no-times.pcapng sicp.finding -2 | xargs)" ""
}

test_a_read_filter_leaves_each_note_on_its_own_packet() {
    local what="frame.time_epoch sicp.display sicp.summary sicp.finding sicp.time" filter
    sicp-synth --displays 4 --exchanges 80 --fault-every 5 -w "$WORK/site.pcap"
    for filter in "tcp.stream == 2" "tcp.srcport == 5000" "tcp.dstport == 5000 && tcp.stream != 0"; do
        fields "$WORK/site.pcap" "$what" -2 -Y "$filter" >"$WORK/shown"
        grep -q Display "$WORK/shown"
        assert_equal "$(fields "$WORK/site.pcap" "$what" -2 -R "$filter")" "$(<"$WORK/shown")"
    done
    assert_equal "$(fields "$WORK/site.pcap" sicp.request_in -2 -R "tcp.srcport == 5000" | xargs)" ""
}

run_tests "$@"
