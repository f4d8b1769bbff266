# shellcheck shell=bash
# For scripts that run sicp-tap against sim-player.

source tests/support/lib.sh

# shellcheck disable=SC2034
GET='A6 01 00 00 00 03 01 19 BC'

# Moves to $WORK and starts the simulator, whose ports are line/controller, line/display and line/both.
# shellcheck disable=SC2120
start_line() {
    cd "$WORK" || exit
    mkfifo steps
    sim-player --pty line --script steps --interval 0 "$@" &
    exec {steps}<>steps
    wait_until test -e line/both
}

# Gives the simulator steps to take, and does not wait for them.
play() {
    printf '%s\n' "$@" >&"$steps"
}

# Starts the tap, with its process ID in $tap and its messages in tap.log, and waits until it listens.
start_tap() {
    rm -f tap.log
    sicp-tap "$@" 2>tap.log &
    tap=$!
    wait_until tap_says 'recording'
}

tap_says() {
    grep -qsF -- "$1" tap.log
}

# Waits for the tap, which should exit with the status in $1. Leaves its messages in $err.
expect_tap_exit() {
    local status=0
    wait "$tap" || status=$?
    err=$(<tap.log)
    ((status == $1)) || fail "sicp-tap exited $status, not $1" "$err"
}

# With SIGINT, or the signal in $1.
# shellcheck disable=SC2120
stop_tap() {
    kill -"${1:-INT}" "$tap"
    expect_tap_exit 0
}

# Whether the captures after $1 hold that many frames yet.
has_frames() {
    local count=$1
    shift
    (($(sicp-audit --format jsonl "$@" 2>/dev/null | grep -c '"type":"frame"') >= count))
}

# The names of the findings in sound captures, on one line. The long limits keep a busy machine's delays out.
findings() {
    local report
    report=$(sicp-audit --format jsonl --fail-on never --timeout 3000 --tolerance "${TOLERANCE:-1000}" "$@" 2>&1)
    [[ $report != *sicp-audit:* ]] || echo "$report"
    # So do the stalls that it causes, unless STALLS is set.
    [[ -n ${STALLS-} ]] || report=$(grep -v 'starved of processor time' <<<"$report")
    sed -n 's/^{"type":"finding","finding":"\([a-z-]*\)".*/\1/p' <<<"$report" | xargs
}
