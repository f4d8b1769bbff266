# shellcheck shell=bash
# Bash completion for sicp-view.

_sicp_view() {
    local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} choices=

    # Bash splits both --option=value and --dialect 3=tbx at the sign.
    if [[ $word == = ]]; then
        word=
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    [[ ${COMP_LINE:0:COMP_POINT} =~ --dialect[=\ ]+[^\ ]*$ ]] && option=--dialect

    case $option in
    -i | --interface) choices=$("$1" --list-interfaces 2>/dev/null) ;;
    --controller | --display | --both)
        choices=$(compgen -G '/dev/tty[UA][SC][BM]*'; compgen -G '/dev/ttyS[0-9]'; compgen -G '/dev/serial/by-*/*')
        ;;
    --baud) choices='1200 2400 4800 9600 19200 38400 57600 115200' ;;
    --dialect) choices=$("$1" --dialect '?' - 2>&1 </dev/null | sed -n 's/,\| or / /g; s/.*choose from //p') ;;
    --input-format) choices=$("$1" --input-format '' - 2>&1 </dev/null | sed -n 's/.*choose from //p' | tr -d ,) ;;
    -f | --filter | --history | --log-pattern | --port | --timeout | --tolerance) compopt +o default 2>/dev/null ;;
    -w | --write) ;;
    *) [[ $word == -* ]] && choices=$("$1" --help 2>/dev/null | sed -nE 's/^  (-., )?(--[a-z-]+).*/\2/p') ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

# With no match, file names are offered.
complete -o default -F _sicp_view sicp-view
