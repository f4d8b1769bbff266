#!/usr/bin/env bash
# The check of includes finds each kind of fault, in a small tree that is made for it.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh
check=$PWD/tests/layers/check.sh

# Each argument is FILE:HEADER, an include to add.
check_with() {
    local pair
    rm -rf "$WORK/tree"
    mkdir -p "$WORK"/tree/{active,audit,common,dissector,sniffer,tui,docs/maintainers}
    cd "$WORK/tree" || return
    printf 'add_subdirectory(%s)\n' base framing judge >common/CMakeLists.txt
    # shellcheck disable=SC2016
    echo '| `base/` | `a.h`, `b.h` | Anything |' >docs/maintainers/headers.md
    for pair in common/judge/a.c:common/base/b.h audit/a.c:sniffer/b.h dissector/a.c:sniffer/cli/dialect_files.h "$@"; do
        mkdir -p "$(dirname "${pair%:*}")"
        echo "#include \"${pair#*:}\"" >>"${pair%:*}"
    done
    "$check"
}

finds() {
    expect_status 1 check_with "${@:2}"
    assert_contains "$out" "$1"
}

test_a_sound_tree_passes() {
    expect_status 0 check_with tui/a.c:common/base/b.h tui/a.c:common/sicp.h
}

test_each_fault_is_found() {
    finds "tui/ may not include audit/a.h" tui/a.c:audit/a.h
    finds "dissector/ may not include sniffer/b.h" dissector/a.c:sniffer/b.h
    finds "common/framing/x.h belongs to a later stage" common/base/b.c:common/framing/x.h
    finds "common/judge/b.h is not for front ends" tui/a.c:common/judge/b.h
    finds "not a stage" common/new/a.c:common/sicp.h
    finds "tui/a > tui/b > tui/c > tui/a" tui/a.c:tui/b.h tui/b.h:tui/c.h tui/c.c:tui/a.h
    finds "tui/x/ > tui/y/ > tui/x/" tui/x/a.c:tui/y/b.h tui/y/c.c:tui/x/d.h
    finds "9 modules outside its stages" common/{1..9}.c:common/sicp.h
}

run_tests "$@"
