# shellcheck shell=bash
# For the scripts in this folder, which compare what sicp-audit makes of the same traffic in different forms.

# shellcheck source=tests/support/lib.sh
source tests/support/lib.sh
need jq

# Prints a line for each frame and finding. The first argument is what to show of a frame, in jq's terms.
results() {
    local shown=$1
    shift
    sicp-audit --format jsonl --fail-on never "$@" |
        jq -c "if .type == \"frame\" then [$shown] else .finding // empty end"
}

# Runs sicp-audit, which should refuse its input with one line that contains $1.
expect_refusal() {
    local cause=$1
    shift
    expect_status 2 sicp-audit "$@"
    assert_contains "$err" "$cause"
    assert_lacks "$err" $'\n'
}
