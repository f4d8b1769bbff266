#!/usr/bin/env bash
# The manual's example of a framing in Wireshark: through the plugin, and through sicp.lua.
# shellcheck source=tests/lua/lib.sh
. tests/lua/lib.sh
# shellcheck source=tests/dialects/example.sh
. tests/dialects/example.sh

# $1 is the function that runs tshark.
check_fields() {
    traffic | make_tcp_capture "$WORK/site.pcap" 8000
    expect_status 0 "$1" "$WORK/site.pcap" -2 -T fields -E separator=, -e sicp.id -e sicp.volume -e sicp.power.name \
        -e sicp.request_in -e sicp.checksum.status
    assert_equal "$(xargs <<<"$out")" "1,1,,,1 1,1,,1,1 1,,,,1 1,,On,3,1 1,,On,,1 1,,On,5,1"
}

test_the_plugin_decodes_it() {
    install_example
    check_fields read_capture
}

test_a_printed_lua_dissector_decodes_it() {
    sicp-audit --dialect-file "$EXAMPLE" --print-lua >"$WORK/sicp.lua"
    check_fields read_with_lua
}

run_tests "$@"
