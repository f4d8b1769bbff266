# shellcheck shell=bash
# Bash completion for sicp-tap.

_sicp_tap() {
    local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} choices

    # Bash splits --option=value at the sign.
    if [[ $word == = ]]; then
        word=
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    COMPREPLY=()
    case $option in
    --controller | --display | --both)
        choices=$(compgen -G '/dev/ttyUSB*'; compgen -G '/dev/ttyACM*'; compgen -G '/dev/ttyS[0-9]'
            compgen -G '/dev/serial/by-*/*' || true)
        ;;
    --baud) choices='300 600 1200 2400 4800 9600 19200 38400 57600 115200 230400 460800 921600' ;;
    -w | --write) choices= ;;
    --duration | --rotate-size | --rotate-time | --keep | --keep-total)
        compopt +o default 2>/dev/null || true
        return
        ;;
    *)
        choices='--controller --display --both --baud --write --overwrite --duration --rotate-size --rotate-time
            --keep --keep-total --quiet --list --version --help'
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

# With no match, file names are offered.
complete -o default -F _sicp_tap sicp-tap
