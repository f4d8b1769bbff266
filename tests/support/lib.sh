# shellcheck shell=bash
# For end-to-end scripts, which run from the top of the source tree with BUILD set to the build folder.
# A script sources this, defines functions named test_*, and ends with run_tests "$@".

set -uo pipefail
BUILD=$(realpath "${BUILD:-build}")
PATH=$BUILD:$PATH
SEED=${SEED:-1} # for generated sessions; a test must hold on any

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

# Skips the whole script unless every command is there.
need() {
    local command
    for command; do
        command -v "$command" >/dev/null || { echo "skipped: no $command"; exit 77; }
    done
}

assert_equal() {
    [[ $1 == "$2" ]] || fail "got:      $1" "expected: $2"
}

assert_contains() {
    [[ $1 == *"$2"* ]] || fail "should contain: $2" "$1"
}

assert_lacks() {
    [[ $1 != *"$2"* ]] || fail "should not contain: $2" "$1"
}

# Runs a command that should exit with the status in $1. Leaves its output in $out and $err.
# shellcheck disable=SC2034
expect_status() {
    local expected=$1 status=0
    shift
    out=$("$@" 2>"$WORK/stderr") || status=$?
    err=$(<"$WORK/stderr")
    ((status == expected)) || fail "$* exited $status, not $expected" "$err"
}

# Repeats a command until it succeeds. The limit only ends a hang.
wait_until() {
    local deadline=$((SECONDS + ${WAIT_SECONDS:-60}))
    until "$@"; do
        ((SECONDS < deadline)) || fail "gave up waiting for: $*"
        sleep 0.05
    done
}

# Runs a command as a user whose home is $WORK/home. Wireshark ignores root's own plugins.
as_user() {
    local drop=()
    ((EUID)) || drop=(setpriv --reuid=65534 --regid=65534 --clear-groups)
    mkdir -p "$WORK/home"
    chmod a+rwx "$WORK/home"
    "${drop[@]}" env -u XDG_CONFIG_HOME HOME="$WORK/home" "$@"
}

# Runs tshark with the built plugin and no other. Its input must be in $WORK, or on standard input. A
# dissector bug aborts it, unless TOLERATE_BUGS is set.
tshark_with_plugin() {
    if [[ ! -d $WORK/plugins ]]; then
        local folder
        folder=$WORK/plugins/$(pkg-config --modversion wireshark | cut -d. -f1,2)/epan
        mkdir -p "$folder"
        cp "$BUILD/sicp.so" "$folder"
        chmod -R a+rX "$WORK/plugins"
    fi
    local strict=(WIRESHARK_ABORT_ON_DISSECTOR_BUG=1)
    [[ -z ${TOLERATE_BUGS-} ]] || strict=()
    as_user env WIRESHARK_PLUGIN_DIR="$WORK/plugins" "${strict[@]}" tshark "$@"
}

# Runs the named tests, or all, each in a subshell that stops at the first failing command, with an empty
# folder in $WORK. Background jobs that a test leaves are ended.
run_tests() {
    local name status failures=0 names=("$@")
    ((${#names[@]})) || mapfile -t names < <(compgen -A function test_)
    umask 022
    for name in "${names[@]}"; do
        WORK=$(mktemp -d)
        chmod 755 "$WORK"
        export XDG_CONFIG_HOME=$WORK/home/.config # not the user's own dialects
        (
            set -eE
            trap '((BASH_SUBSHELL > 1)) || echo "line $LINENO failed: $BASH_COMMAND" >&2' ERR
            trap 'jobs -p | xargs -r kill 2>/dev/null || true' EXIT
            "$name"
        )
        status=$?
        rm -rf "$WORK"
        if ((status)); then
            echo "FAILED $name"
            failures=$((failures + 1))
        else
            echo "ok     $name"
        fi
    done
    ((failures == 0))
}

# Prints the hex bytes given, and then their XOR: a whole A6 or 21 frame.
with_checksum() {
    local byte sum=0
    for byte; do sum=$((sum ^ 16#$byte)); done
    printf '%s %02X\n' "$*" "$sum"
}

# Makes a TCP capture in $1 from lines of "SECONDS >|< HEX..." on standard input, a segment for each. The display
# is on port $2, or 5000.
make_tcp_capture() {
    awk '{
        printf "%s 2026-12-01T09:%02d:%09.6f\n000000", $2 == ">" ? "I" : "O", $1 / 60, $1 % 60
        for (i = 3; i <= NF; i++) printf " %s", $i
        print ""
    }' | TZ=UTC text2pcap -q -F pcap -D -t '%Y-%m-%dT%H:%M:%S.%f' -4 192.0.2.1,192.0.2.2 -T "49152,${2:-5000}" - "$1" \
        >/dev/null 2>&1
}
