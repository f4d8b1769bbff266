#!/usr/bin/env bash
# What sicp-tap refuses, and how it explains itself.
source tests/tap/lib.sh

# The tap should refuse with one line that contains $1.
expect_refusal() {
    local part=$1
    shift
    expect_status 2 "$@"
    assert_contains "$err" "$part"
    assert_lacks "$err" $'\n'
    [[ ! -e line.pcap ]] || fail 'it left a file'
}

test_a_port_that_is_missing_or_not_serial_is_refused() {
    cd "$WORK"
    touch plain
    expect_refusal 'cannot open gone\x1B: No such file or directory; sicp-tap --list' sicp-tap --both $'gone\e' -w line.pcap
    expect_refusal 'plain is not a serial port' sicp-tap --both plain -w line.pcap
    expect_refusal '/dev/null is not a serial port' sicp-tap --both /dev/null -w line.pcap
    expect_refusal '"plain" needs an option before it' sicp-tap plain -w line.pcap
}

test_the_same_device_under_two_names_is_refused() {
    start_line
    expect_refusal 'the same device; use --both' \
        sicp-tap --controller line/both --display "$(realpath line/both)" -w line.pcap
}

test_busy_names_the_holder() {
    start_line
    start_tap --both line/both -w first.pcap
    expect_refusal "line/both is in use by sicp-tap (process $tap)" sicp-tap --both line/both -w line.pcap
}

test_permission_denied_names_the_group() {
    start_line
    cp "$BUILD/sicp-tap" .
    # The owner's own bits decide, so this shuts out a user who is not root too.
    ((EUID)) || chgrp tty line/both
    chmod 060 line/both
    group=$(stat -L -c %G line/both)
    expect_refusal "join the group $group (sudo usermod -aG $group " as_user ./sicp-tap --both line/both -w line.pcap
}

test_a_file_is_overwritten_only_when_asked_and_only_once_the_ports_are_open() {
    start_line
    echo evidence >old.pcap
    expect_refusal 'old.pcap exists; choose another name, or add --overwrite' sicp-tap --both line/both -w old.pcap
    expect_refusal 'cannot open gone' sicp-tap --both gone -w old.pcap --overwrite
    assert_equal "$(<old.pcap)" evidence
    expect_status 0 sicp-tap --both line/both -w old.pcap --overwrite --duration 0.1
    assert_equal "$(tail -c 10 old.pcap)" event=stop
}

test_output_that_cannot_work_is_refused() {
    start_line
    expect_refusal 'line/display is a terminal or serial port' sicp-tap --both line/both -w line/display
    expect_refusal 'make its folder first' sicp-tap --both line/both -w no/line.pcap
    expect_refusal 'standard output cannot be rotated' sicp-tap --both line/both -w - --rotate-time 1h
}

test_list_and_version_succeed() {
    expect_status 0 sicp-tap --list
    [[ $out == /dev/* || $err == *'found no serial ports'* ]]
    expect_status 0 sicp-tap --version
    assert_contains "$out" 'sicp-tap (sicpscope) '
}

complete_line() {
    COMP_WORDS=(sicp-tap "$@")
    COMP_CWORD=$#
    _sicp_tap
    echo "${COMPREPLY[*]}"
}

test_the_man_page_and_the_completion_know_every_option() {
    source sniffer/tap/sicp-tap.bash
    options=$(sicp-tap --help | sed -n '/^Application Options/,/^$/p' | grep -o -- '--[a-z-]*')
    assert_contains "$options" --controller
    for option in $options; do
        assert_contains "$(tr -d '\134' <docs/man/sicp-tap.1)" "$option"
        assert_contains "$(complete_line "$option")" "$option"
    done
    assert_equal "$(complete_line --baud = 96)" 9600
    assert_equal "$(complete_line --baud '' | sed 's/ /, /g')" \
        "$(sicp-tap --both port --baud 1 2>&1 | sed 's/.*one of \(.*\), not.*/\1/')"
}

run_tests "$@"
