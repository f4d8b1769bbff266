#!/usr/bin/env bash
# Runs the examples in the manual, and checks that they print what the page shows.
#
# In an indented block, a line that starts with "$ " is a command, and the lines under it are its output.
#   - "..." in the output stands for any text. Spacing, line breaks and a reply's "(after N ms)" are not compared.
#   - "$ cat FILE" shows a file for the reader to make, so the test makes it.
#   - A command that ends in "&" is a server, and the test waits until it listens.
#   - A page's addresses are moved to a loopback network of the test's own, so nothing leaves this computer.
# When an example fails, the message holds the real output, ready to paste.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh

ROOT=$PWD
# As long as "192.0.2." and "127.0.0.", so that columns and wrapped lines stay as they are.
NETWORK=127.$((RANDOM % 9 + 1)).$((RANDOM % 9 + 1)).

normalised() {
    sed -E 's/\(after [0-9]+ ms\)/(after N ms)/' <<<"$1" | tr -s ' \n' ' ' | sed 's/^ //; s/ $//'
}

# Whether the output in $1 is what $2 shows.
is_shown_by() {
    local rest shown pattern=''
    rest=$(normalised "$2")
    while [[ $rest == *...* ]]; do
        shown=${rest%%...*} rest=${rest#*...}
        shown=${shown% } rest=${rest# }
        pattern+=${shown:+$(printf %q "$shown")}'*'
    done
    pattern+=${rest:+$(printf %q "$rest")}
    # shellcheck disable=SC2053
    [[ $(normalised "$1") == $pattern ]]
}

is_listening() {
    (: <>"/dev/tcp/${1%:*}/${1#*:}") 2>/dev/null
}

is_free() {
    ! is_listening "$1"
}

# Starts a simulator for a page that takes one for granted. That of the test before may still be ending.
simulate() {
    wait_until is_free "$NETWORK$1"
    sicp-sim --listen "$NETWORK$1" "${@:2}" >/dev/null 2>&1 &
    wait_until is_listening "$NETWORK$1"
}

# run_example PAGE COMMAND SHOWN. The command runs in this shell, so that "cd" and "kill %1" work as for a reader.
run_example() {
    local page=$1 command=$2 shown=$3 printed network=''
    [[ $command != */dev/tty* ]] || fail "$page: an example must not open a real port: $command"
    if [[ $command == 'cat '* && ! -e ${command#cat } ]]; then
        sed -E "s/\b(192\.0\.2|127\.0\.0)\./$NETWORK/g" <<<"${shown%%*($'\n')}" >"${command#cat }"
        return
    fi
    # Only the programs that transmit are redirected: an address in a sample capture must stay as it is.
    [[ ! $command =~ ^sicp-(probe|relay|sim) ]] || command=$(sed -E "s/\b(192\.0\.2|127\.0\.0)\./$NETWORK/g" <<<"$command")
    case $command in
    *'&')
        eval "$command"
        [[ $command =~ \>([a-z]+\.log) ]] || fail "$page: a server must write to a log: $command"
        wait_until grep -qs listening "${BASH_REMATCH[1]}"
        return
        ;;
    'kill '*)
        eval "$command; wait ${command#kill } || true"
        return
        ;;
    esac
    # Status 1 is a finding or a difference. An example of an error shows its message, which is compared.
    eval "$command" >"$WORK/printed" 2>"$WORK/errors" </dev/null || true
    [[ $shown == *127.0.0.* ]] && network=127.0.0. || network=192.0.2.
    printed=$(grep -hvE '^sicp-probe: (asking|surveying)' "$WORK/errors" "$WORK/printed" || true)
    printed=${printed//$NETWORK/$network}
    is_shown_by "$printed" "$shown" || fail "$page: $2" "The page shows:" "$shown" "It prints:" "$printed"
}

# Runs the examples of the page in $1, in order, in an empty home folder that has the samples.
follow_once() {
    local line indent command='' shown='' count=0
    local command_line='^(    +)\$ (.*)'
    shopt -s extglob
    export HOME=$WORK/home TZ=UTC
    unset SUDO_USER
    trap 'jobs -p | xargs -r kill 2>/dev/null; wait' EXIT
    rm -rf "$HOME"
    mkdir -p "$HOME"
    cd "$HOME"
    ln -s "$ROOT"/{captures,examples} .
    while IFS= read -r -u 3 line; do
        if [[ $command && ! $line =~ $command_line && ($line == "$indent"* || ! $line) ]]; then
            shown+=${line#"$indent"}$'\n'
            continue
        fi
        if [[ $command ]]; then
            run_example "$1" "$command" "$shown"
            count=$((count + 1))
        fi
        command='' shown=''
        [[ ! $line =~ $command_line ]] || indent=${BASH_REMATCH[1]} command=${BASH_REMATCH[2]}
    done 3< <(cat "$ROOT/$1" && echo end)
    ((count)) || fail "$1 has no examples"
}

# A busy computer can hold up a simulator or the relay, and the reports then rightly say so. So a page gets three tries,
# and one that is stale fails them all.
follow() {
    (follow_once "$1") 2>/dev/null || (follow_once "$1") 2>/dev/null || (follow_once "$1")
}

test_an_example_that_differs_is_noticed() {
    is_shown_by $'one [two]\n  three' $'one [two] ...\n'
    is_shown_by 'ACK  (after 35 ms)' 'ACK (after 21 ms)'
    ! is_shown_by 'one two' 'one' || fail 'output that the page leaves out needs "..."'
    ! is_shown_by 'one two' 'one t*' || fail '"*" is no wildcard'
    ! is_shown_by 'one two' '... two ... one ...' || fail 'the order counts'
    ! is_shown_by 'an error' '' || fail 'a command that shows nothing must print nothing'
}

test_the_readme() {
    local host
    simulate 2:5000 --dialect nsd --ids 2
    for host in 11 12 13; do simulate "$host:5000" --dialect nsd; done
    expect_status 0 sicp-probe "${NETWORK}13" --dialect nsd --send 'set input hdmi 1'
    follow README.md
}

test_the_walkthrough() {
    follow docs/walkthrough.md
    assert_contains "$(<"$WORK/home/practice/report.html")" 'should be BB'
    assert_contains "$(<"$WORK/home/practice/handover.html")" 'Wall middle'
}

test_the_page_on_the_probe() {
    simulate 2:5000 --dialect nsd
    follow docs/probe.md
}

test_the_page_on_surveys() {
    local host
    for host in 11 12 13; do simulate "$host:5000" --dialect nsd; done
    for host in 11 12; do expect_status 0 sicp-probe "$NETWORK$host" --dialect nsd --send 'set input hdmi 1'; done
    follow docs/survey.md
}

test_the_page_on_settings() {
    follow docs/settings.md
}

test_the_tutorial_on_log_formats() {
    follow docs/tutorial-log-format.md
}

test_the_tutorial_on_dialects() {
    follow docs/dialects.md
}

test_the_tutorial_on_framings() {
    follow docs/framings.md
}

run_tests "$@"
