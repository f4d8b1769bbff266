# shellcheck shell=bash
# Runs a command in a private tmux, presses keys, and reads the screen. Source it after tests/support/lib.sh.

need tmux
export LC_ALL=C.UTF-8 TZ=UTC
unset NO_COLOR TMUX
SERVER=0

in_tmux() {
    tmux -u -f /dev/null -S "$WORK/tmux$SERVER" "$@"
}

end_test() {
    in_tmux kill-server 2>/dev/null || true
    jobs -p | xargs -r kill 2>/dev/null || true
}

# start COMMAND [WIDTH HEIGHT]. The command is bash. When it ends, its status is in $WORK/status, and the
# terminal's modes from before and after are in $WORK/before and $WORK/after.
start() {
    trap end_test EXIT
    in_tmux kill-server 2>/dev/null || true
    # The last server may still be on its way out.
    SERVER=$((SERVER + 1))
    rm -f "$WORK/status"
    in_tmux 7>&- start-server \; set -g status off \; set -g default-terminal screen-256color \; \
        new-session -d -x "${2:-80}" -y "${3:-24}" -c "$PWD" env WORK="$WORK" PATH="$PATH" bash -c \
        "stty -g >\$WORK/before; $1; status=\$?; stty -g >\$WORK/after; echo \$status >\$WORK/status; exec cat"
}

# Like start, for a plain sicp-view command line, whose process ID it writes to $WORK/pid.
start_view() {
    start "(echo \$BASHPID >\$WORK/pid; exec sicp-view $1)" "${@:2}"
}

press() {
    in_tmux send-keys "$@"
}

type_line() {
    in_tmux send-keys -l "$1"
    press Enter
}

resize() {
    in_tmux resize-window -x "$1" -y "$2"
}

screen() {
    in_tmux capture-pane -p
}

# With the escape codes of its colours.
styled_screen() {
    in_tmux capture-pane -p -e -N
}

shows() {
    local pattern text
    text=$(screen)
    for pattern; do
        if [[ $pattern == '~'* ]]; then
            ! grep -qE -- "${pattern#'~'}" <<<"$text" || return
        else
            grep -qE -- "$pattern" <<<"$text" || return
        fi
    done
}

# Waits for a screen on which each regular expression matches a line, or, if it starts with ~, none.
see() {
    (wait_until shows "$@") || fail "$(screen)" "exit status: $(cat "$WORK/status" 2>/dev/null || echo none yet)"
}

# Waits for the command to end with this status, and checks that the terminal is as it was found.
see_exit() {
    (wait_until test -s "$WORK/status") || fail "$(screen)"
    [[ $(<"$WORK/status") == "$1" ]] || fail "exited $(<"$WORK/status"), not $1" "$(screen)"
    assert_equal "$(<"$WORK/after")" "$(<"$WORK/before")"
    wait_until is_restored
}

is_restored() {
    [[ $(in_tmux display-message -p '#{alternate_on} #{cursor_flag} #{keypad_cursor_flag}') == '0 1 0' ]]
}

# What sicp-audit makes of a file, without what depends on its name, form or clock.
audit_of() {
    sicp-audit --format jsonl --fail-on never "$@" |
        jq -c 'if .type == "summary" then [.frames, .findings] else [.n, .bytes, .summary, .finding, .message] end'
}

# Starts the simulator on steps that `play` then gives it, with its output in $WORK/sim.
start_sim() {
    mkfifo "$WORK/steps"
    sim-player "$@" --script "$WORK/steps" >"$WORK/sim" &
    exec 7<>"$WORK/steps"
}

play() {
    printf '%s\n' "$@" >&7
}

# Prints a transcript of this many polls, a second apart.
polls() {
    awk -v count="$1" 'BEGIN {
        for (i = 0; i < count; i++)
            printf "%d.000 > A6 01 00 00 00 03 01 19 BC\n%d.040 < 21 01 00 00 04 01 19 02 3E\n", i, i
    }'
}
