# shellcheck shell=bash
# For the tests on real stacks. Each runs in namespaces of its own, and in the folder $KEPT.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh

(($$ == 1)) || fail "these tests change the network, so start them only through tests/real/run.sh"
export REAL=$PWD/tests/real
mount -t tmpfs tmpfs /run
ip link set lo up
cd "$KEPT" || exit

says() {
    grep -qasF -- "$2" "$1"
}

has_lines() {
    [[ -f $1 ]] && (($(wc -l <"$1") >= $2))
}

# audit CAPTURE [OPTION...] is what the assertions below look at.
audit() {
    audited=$1
    sicp-audit --format jsonl --fail-on never "${@:2}" "$1" >"$1.jsonl"
}

# Applies a jq filter to the array of all the audit's records.
from_audit() {
    jq -rs "$1" "$audited.jsonl"
}

fail_audit() {
    fail "$audited: $1" "$(from_audit '.[] | select(.finding) | "\(.finding) (\(.blame)): \(.message)"' | head -n 12)"
}

is_blamed() {
    [[ $(from_audit "any(.blame == \"$1\" and .severity != \"note\")") == true ]]
}

# Each party gets a warning or an error.
assert_blamed() {
    local party
    for party; do
        is_blamed "$party" || fail_audit "the $party should be blamed"
    done
}

assert_innocent() {
    local party
    for party; do
        ! is_blamed "$party" || fail_audit "the $party should not be blamed"
    done
}

assert_finding_says() {
    [[ $(from_audit '.[] | select(.finding) | .message') == *"$1"* ]] || fail_audit "no finding says \"$1\""
}

assert_verdict() {
    [[ $(from_audit '.[-1].verdict') == "$1" ]] || fail_audit "the verdict should be $1"
}

# At least this many replies are paired with their requests. An audit that read nothing would blame nobody too.
assert_pairs() {
    local pairs
    pairs=$(from_audit 'map(select(.type == "frame" and .request)) | length')
    ((pairs >= $1)) || fail_audit "$pairs replies are paired, and at least $1 should be"
}

assert_faultless() {
    assert_pairs "$1"
    assert_innocent controller display line
    assert_verdict pass
}
