#!/usr/bin/env bash
# Runs the programs of the Windows zip under Wine, and compares them with those for Linux. It needs ./run build
# and ./run windows first. The COM ports are pseudo-terminals.
source tests/support/lib.sh
source tests/tui/tmux.sh
need wine wineserver socat jq

# Debian's Wine has no preloader, so now and then a randomly placed heap covers the fixed address that Windows
# programs need, and the program ends without a word.
if [[ -z ${FIXED_ADDRESSES-} ]] && setarch -R true 2>/dev/null; then
    FIXED_ADDRESSES=1 exec setarch -R "$0" "$@"
fi

ROOT=$(mktemp -d)
APP="$ROOT/Prüfung 测试"
export WINEPREFIX=$ROOT/prefix WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' DISPLAY='' ROOT APP
trap 'wineserver -k; wineserver -w; rm -rf "$ROOT"' EXIT

GET='A6 01 00 00 00 03 01 19 BC'
REPLY='21 01 00 00 04 01 19 02 3E'

set_up() {
    local port tool
    (cd "$ROOT" && cmake -E tar xf "$1" && mv sicpscope-* "$APP") || fail "run ./run windows first"
    for tool in pipeline pipe_reader shrink; do
        x86_64-w64-mingw32-gcc-posix -Wall -Werror tests/windows/$tool.c -o "$APP/$tool.exe"
    done
    wine wineboot --init 2>/dev/null
    for port in COM5 COM12; do
        wine reg add 'HKLM\Software\Wine\Ports' /v $port /d "$ROOT/$port" >/dev/null 2>&1
    done
    # The ports are made when Wine starts. Its services then stay, which makes each program start much sooner.
    wineserver -k
    wineserver -w
    wineserver -p 2>/dev/null
    wine cmd /c exit >/dev/null 2>&1
}

# windows PROGRAM ARGUMENT...
windows() {
    wine "$APP/$1.exe" "${@:2}"
}

# Makes a port whose far end is $WORK/PORT. Ending the process in $adapter unplugs it.
plug_in() {
    # The last test's socat removes the link as it ends.
    wait_until test ! -L "$ROOT/$1"
    socat "pty,rawer,link=$ROOT/$1" "pty,rawer,link=$WORK/$1" &
    adapter=$!
    wait_until test -e "$ROOT/$1" -a -e "$WORK/$1"
}

send() {
    xxd -r -p <<<"$2" >"$WORK/$1"
}

has_frames() {
    (($(sicp-audit --format jsonl "$2" 2>/dev/null | grep -c '"type":"frame"') >= $1))
}

bytes_of() {
    sicp-audit --format jsonl "$1" | jq -j 'select(.type == "frame") | .bytes'
}

# In a console, from the folder of the programs.
start_windows() {
    start "cd \"\$APP\"; $1" 100 30
}

see_status() {
    (wait_until test -s "$WORK/status") || fail "$(screen)"
    [[ $(<"$WORK/status") == "$1" ]] || fail "exited $(<"$WORK/status"), not $1" "$(screen)"
}

test_the_zip_is_whole_and_needs_only_what_windows_has() {
    local file
    for file in sicp.lua README.txt commissioning.pcap licences/{glib2.0,ncurses,pcre2,libffi,gettext,zlib,mingw-w64}.txt; do
        [[ -s $APP/$file ]] || fail "the zip lacks $file"
    done
    for file in dialects/*.ini log-formats/*.ini examples/*.* docs/*.md; do
        [[ ! -e $file || -s $APP/$file ]] || fail "the zip lacks $file"
    done
    for file in sicp-{audit,tap,view,relay,probe,sim}; do
        assert_contains "$(windows "$file" --version)" "$file (sicpscope) "
        assert_equal "$(objdump -p "$APP/$file.exe" | grep -iE 'DLL Name: (lib|zlib)')" ''
    done
}

test_the_audit_gives_what_it_gives_on_linux() {
    local file format
    for file in captures/*.pcap captures/transcripts/nsd.txt; do
        windows sicp-audit --format jsonl --fail-on never "$file" | cmp - <(sicp-audit --format jsonl --fail-on never "$file")
    done
    for format in text csv pcapng; do
        windows sicp-audit --format $format captures/nsd.pcap | cmp - <(sicp-audit --format $format captures/nsd.pcap)
    done
    expect_status 1 windows sicp-audit --hex 'A6 01 00 00 00 04 01 18 02 BB'
    assert_contains "$out" bad-checksum
}

test_paths_need_not_be_ascii_and_wildcards_are_expanded() {
    cp captures/nsd.pcap "$WORK/Büro 会议室 1.pcap"
    cp captures/pd.pcap "$WORK/other-1.pcap"
    cp captures/tbx.pcap "$WORK/other-2.pcap"
    cd "$WORK"
    assert_contains "$(windows sicp-audit 'Büro 会议室 1.pcap')" 'Read Büro 会议室 1.pcap'
    assert_equal "$(windows sicp-audit --format jsonl 'other-*.pcap' | wc -l)" "$(sicp-audit --format jsonl other-* | wc -l)"
    expect_status 2 windows sicp-audit other-1.pcap .\\other-1.pcap
    assert_contains "$err" 'given twice'
    expect_status 2 windows sicp-audit fehlt-ü.pcap
    assert_contains "$err" 'fehlt-ü.pcap: No such file'
}

# Text mode would stop at the 1A, and change the 0D 0A.
test_pipes_are_binary() {
    cd "$WORK"
    printf '0.0 > %s\n' "$(with_checksum A6 01 00 00 00 06 01 1A 0D 0A 0A)" | make_tcp_capture in.pcap
    gzip <in.pcap | windows sicp-audit --format pcapng --fail-on never - | cat >out.pcapng
    assert_equal "$(bytes_of out.pcapng)" "$(bytes_of in.pcap)"
    windows pipeline 'sicp-audit --format pcapng in.pcap' 'sicp-audit --format pcapng --fail-on never -' >twice.pcapng
    assert_equal "$(bytes_of twice.pcapng)" "$(bytes_of in.pcap)"
}

test_the_tap_lists_and_records_ports_and_ends_on_ctrl_c() {
    plug_in COM5
    plug_in COM12
    assert_contains "$(windows sicp-tap --list | xargs)" 'COM12 serial port'
    start_windows "wine sicp-tap.exe --controller COM5 --display com12 -w \"\$WORK/Leitung ü.pcap\""
    see 'recording COM5'
    send COM5 "$GET"
    wait_until has_frames 1 "$WORK/Leitung ü.pcap"
    send COM12 "$REPLY"
    wait_until has_frames 2 "$WORK/Leitung ü.pcap"
    press C-c
    see_status 0
    see 'display: 9 bytes, 1 frame'
    assert_equal "$(tail -c 10 "$WORK/Leitung ü.pcap")" event=stop
}

test_every_byte_value_is_recorded_and_an_unplug_is_marked() {
    local all
    all=$(printf '%02x' {0..255})
    plug_in COM12
    start_windows "wine sicp-tap.exe --both COM12 -w \"\$WORK/line.pcap\""
    see 'recording COM12'
    send COM12 "$all $GET"
    wait_until has_frames 2 "$WORK/line.pcap"
    kill "$adapter"
    see 'COM12 was unplugged'
    wait "$adapter" || true
    plug_in COM12
    see 'COM12 is back'
    send COM12 "$REPLY"
    wait_until eval "[[ \$(bytes_of '$WORK/line.pcap') == *3e ]]"
    press C-c
    see_status 0
    assert_equal "$(bytes_of "$WORK/line.pcap")" "$all$(tr -d ' ' <<<"${GET,,}${REPLY,,}")"
    assert_contains "$(sicp-audit --format jsonl "$WORK/line.pcap")" 'the adapter was unplugged'
}

test_a_port_that_is_missing_and_a_file_that_exists_are_refused() {
    plug_in COM5
    cd "$WORK"
    expect_status 2 windows sicp-tap --both COM77 -w line.pcap
    assert_contains "$err" 'cannot open COM77'
    echo evidence >line.pcap
    expect_status 2 windows sicp-tap --both COM5 -w line.pcap
    assert_contains "$err" 'line.pcap exists'
    expect_status 2 windows sicp-tap --both COM5 -w COM12
    assert_equal "$(<line.pcap)" evidence
}

test_ctrl_c_on_a_pipeline_still_gives_the_report() {
    plug_in COM5
    start_windows "wine pipeline.exe 'sicp-tap --both COM5 -w -' 'sicp-audit --frames -'"
    see 'recording COM5'
    send COM5 "$GET $REPLY"
    see 'Power state: On'
    press C-c
    see_status 0
    see '(PASS|INCOMPLETE)'
}

# pipe_reader stands in for Wireshark, which makes the named pipe and then starts the tap.
test_the_tap_works_as_an_extcap() {
    local pipe='\\.\pipe\wireshark_extcap_sicp'
    plug_in COM12
    assert_contains "$(windows sicp-tap --extcap-interfaces --extcap-version=4.2)" 'interface {value=sicp}'
    assert_contains "$(windows sicp-tap --extcap-interface sicp --extcap-config)" '{value=COM12}'
    wine "$APP/pipe_reader.exe" "$pipe" >"$WORK/live.pcap" 2>"$WORK/ready" &
    wait_until grep -qs ready "$WORK/ready"
    reader=$!
    windows sicp-tap --capture --extcap-interface sicp --fifo "$pipe" --controller none --both COM12 2>"$WORK/said" &
    tap=$!
    wait_until grep -qa event=start "$WORK/live.pcap"
    send COM12 "$GET"
    wait_until has_frames 1 "$WORK/live.pcap"
    kill "$reader"
    wait "$reader" || true
    wait_until eval "send COM12 00; ! kill -0 $tap 2>/dev/null"
    wait "$tap"
    assert_lacks "$(<"$WORK/said")" sicp-tap
}

test_the_view_shows_a_file_and_obeys_keys() {
    start_windows 'wine sicp-view.exe commissioning.pcap'
    see 'commissioning.pcap' FAIL
    [[ $(styled_screen) =~ $'\e'\[(31|91)m ]] || fail "errors are not red"
    press '?'
    see PgUp
    press Escape
    see '~PgUp'
    press /
    in_tmux send-keys -l 'lautstärke'
    see 'lautstärke'
    press Escape
    see '~lautstärke'
    press q
    see_status 0
}

# The last row lists the keys.
has_footer_in_row() {
    [[ $(screen | sed -n "$1p") == *'q quit'* ]]
}

test_the_view_follows_a_resize() {
    start_windows "wine pipeline.exe 'shrink now' 'sicp-view commissioning.pcap'"
    see 'commissioning.pcap' FAIL
    wait_until has_footer_in_row 30
    touch "$APP/now"
    (wait_until has_footer_in_row 20) || fail "$(screen)"
    press q
    see_status 0
}

test_the_view_shows_a_port_and_a_pipe_and_says_how_to_watch_a_network() {
    plug_in COM12
    start_windows "wine sicp-view.exe --both COM12 -w \"\$WORK/seen.pcap\""
    see 'COM12'
    send COM12 "$GET $REPLY"
    see 'power state.*On'
    press q
    see_status 0
    has_frames 2 "$WORK/seen.pcap"

    start_windows "wine pipeline.exe 'sicp-audit --format pcapng commissioning.pcap' 'sicp-view -'"
    see 'standard input' FAIL Ended
    press q
    see 'Save before leaving'
    press q
    see_status 0

    expect_status 2 windows sicp-view -D
    assert_contains "$err" dumpcap
    assert_contains "$err" sicp-relay
}

# listening PROGRAM ARGUMENT... starts it on loopback, and leaves its port in $port.
listening() {
    wine "$APP/$1.exe" --listen 0 "${@:2}" >"$WORK/$1.out" 2>"$WORK/$1.err" &
    wait_until grep -qs 'listening on' "$WORK/$1.err"
    port=$(grep -m1 -oP 'listening on \S*:\K\d+' "$WORK/$1.err")
}

test_the_probe_reaches_the_simulator_through_the_relay() {
    listening sicp-sim --dialect nsd --ids 2
    start_windows "wine sicp-relay.exe --listen 0 --to 127.0.0.1:$port -w \"\$WORK/relay ü.pcap\""
    see 'listening on'
    port=$(screen | grep -m1 -oP 'listening on \S*:\K\d+')
    expect_status 0 windows sicp-probe "127.0.0.1:$port" --ids 2 --timeout 3000
    assert_contains "$out" NSD-
    press C-c
    see_status 0
    assert_contains "$(sicp-audit --frames --fail-on never "$WORK/relay ü.pcap")" 'Model name: NSD-'
    expect_status 1 windows sicp-probe "127.0.0.1:$port" --ids 2
    assert_contains "$out$err" refused
}

test_the_probe_and_the_relay_transmit_on_a_port() {
    local command=(--id 1 --dialect nsd --timeout 3000 --send 'set power state on')
    plug_in COM12
    sicp-sim --device "$WORK/COM12" --dialect nsd >/dev/null 2>"$WORK/sim.err" &
    wait_until test -s "$WORK/sim.err"
    expect_status 0 windows sicp-probe COM12 "${command[@]}"
    assert_contains "$out" ACK
    listening sicp-relay --to COM12
    expect_status 0 sicp-probe "127.0.0.1:$port" "${command[@]}"
}

test_the_simulator_answers_on_a_port() {
    plug_in COM5
    wine "$APP/sicp-sim.exe" --device COM5 --dialect pd >/dev/null 2>"$WORK/sim.err" &
    wait_until test -s "$WORK/sim.err"
    expect_status 0 sicp-probe "$WORK/COM5" --id 1 --dialect pd --timeout 3000 --send 'get volume'
}

set_up "$(realpath "${ZIP:-$(echo build-windows/sicpscope-*.zip)}")"
run_tests "$@"
