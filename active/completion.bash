# shellcheck shell=bash
# Bash completion for sicp-relay, sicp-probe and sicp-sim.

_sicp_active() {
    local current=$2 option=$3 words=
    # Bash splits --option=value at the equals sign.
    if [[ $current == = ]]; then
        current=
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    case $option in
    --format)
        words="text jsonl"
        [[ $1 != *probe ]] || words+=" csv html"
        ;;
    --as) words="hex c crestron amx extron" ;;
    --standby) words="refuse ignore" ;;
    --dialect)
        # The complaint about an unknown dialect lists them all. The probe gets that far only if it has a job.
        local job=()
        [[ $1 != *probe ]] || job=(--compose get)
        words=$("$1" --dialect '?' "${job[@]}" 2>&1 | sed -n 's/,\| or / /g; s/.*choose from //p')
        ;;
    --baud)
        words="1200 2400 4800 9600 19200 38400 57600 115200"
        [[ $1 != *probe ]] || words+=" auto"
        ;;
    --to | --device) words=$(compgen -G '/dev/ttyUSB*'; compgen -G '/dev/ttyACM*'; compgen -G '/dev/serial/by-id/*') ;;
    --listen | --allow | --id | --ids | --send | --compose | --latency | --warm-up | --rotate-* | --keep* | --patience | --port | --timeout | --tolerance)
        compopt +o default 2>/dev/null
        return
        ;;
    *) [[ $current == -* ]] && words=$("$1" --help | grep -oE '^ +(-., )?--[a-z-]+' | grep -oE -- '--.*') ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _sicp_active sicp-relay sicp-probe sicp-sim
