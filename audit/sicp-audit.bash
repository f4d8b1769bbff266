# shellcheck shell=bash
# Bash completion for sicp-audit.

_sicp_audit() {
    local current=$2 option=$3 words listed=
    # Bash splits --option=value at the equals sign.
    if [[ $current == = ]]; then
        current=
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    case $option in
    --format) words="text jsonl csv html pcapng" ;;
    --blame) words="controller display line capture" ;;
    --fail-on) words="error warning never" ;;
    --dialect | --print-dialect) words=$("$1" "$option" '?' 2>&1 | sed -n 's/,\| or / /g; s/.*choose from //p') ;;
    --input-format) words=$("$1" --input-format '?' 2>&1 | sed 's/.*choose from //; s/,//g') ;;
    --ignore)
        words=$("$1" --list-findings | cut -d' ' -f1)
        listed=${current%"${current##*,}"}
        ;;
    --hex | --log-pattern | --since | --until | --port | --timeout | --tolerance)
        compopt +o default 2>/dev/null
        return
        ;;
    *) [[ $current == -* ]] && words=$("$1" --help | grep -oE '^ +(-h, )?--[a-z-]+' | grep -oE -- '--.*') ;;
    esac
    mapfile -t COMPREPLY < <(compgen -P "$listed" -W "${words-}" -- "${current#"$listed"}")
}

complete -o default -F _sicp_audit sicp-audit
