#!/usr/bin/env bash
# Lists the inputs on which another version of sicp-audit gives other JSON than this build's. See usage() below.
set -euo pipefail
TOP=$(realpath "$(dirname "$0")/../..")
BUILD=$(realpath -m "${BUILD:-$TOP/build}")
RESULTS=$BUILD/compare
SYNTH=$BUILD/sicp-synth

usage() {
    cat <<'END'
Usage: tests/compare/run.sh [OPTION...] COMMIT|FOLDER [INPUT...]

Runs two versions of sicp-audit on every sample and on generated sessions, and says how their JSON differs.
The old version is built from COMMIT, or is the one in FOLDER. The new one is in $BUILD, or else in build/:
build sicp-audit and sicp-synth there first. Each INPUT is one more file, or a folder of them.

  --quick           generate about 100 sessions, not 500
  --seeds N         generate each session from N seeds (1)
  --only PATTERN    compare only the inputs whose names match this extended regular expression
  --ignore KEY,...  leave out these JSON keys; "message,summary" leaves out the wording
  --all             list every input that differs, not only the first 30

Exit status: 0 if nothing differs, 1 if something does, 2 if the comparison could not be made.
END
}

die() {
    printf 'compare: %s\n' "$*" >&2
    exit 2
}

# Prints the path of the old sicp-audit. A commit is built once, and kept under $BUILD.
old_program() {
    local commit folder
    if [[ -d $1 ]]; then
        [[ -x $1/sicp-audit ]] || die "there is no sicp-audit in $1"
        realpath "$1/sicp-audit"
        return
    fi
    commit=$(git -C "$TOP" rev-parse --quiet --verify "$1^{commit}") || die "$1 is neither a folder nor a commit"
    folder=$BUILD/compare-builds/$commit
    if [[ ! -x $folder/build/sicp-audit ]]; then
        echo "compare: building $1" >&2
        mkdir -p "$folder"
        {
            git -C "$TOP" archive "$commit" | tar -x -C "$folder" &&
                cmake -S "$folder" -B "$folder/build" -DCMAKE_BUILD_TYPE=None -DBUILD_TESTING=OFF -DSICP_WIRESHARK=OFF &&
                cmake --build "$folder/build" --parallel "$(nproc)" --target sicp-audit
        } >"$folder/log" 2>&1 || die "$1 does not build: see $folder/log"
    fi
    echo "$folder/build/sicp-audit"
}

# audit PROGRAM RESULT ARGUMENT... writes the JSON, and prints the exit status.
audit() {
    local status=0
    "$1" --format jsonl "${@:3}" >"$2" 2>"$2.errors" </dev/null || status=$?
    [[ -s $2.errors ]] || rm "$2.errors"
    echo "$status"
}

# compare NAME FILE [OPTION...] adds a line to $RESULTS/changes for each way in which the results differ. It
# keeps both results only if they do.
compare() {
    local name=$1 stem=$RESULTS/${1//\//_} old_status new_status changes=
    old_status=$(audit "$OLD" "$stem.old" "${@:2}")
    new_status=$(audit "$BUILD/sicp-audit" "$stem.new" "${@:2}")
    compared=$((compared + 1))
    if ! cmp -s "$stem.old" "$stem.new"; then
        changes=$(jq -nr --slurpfile old "$stem.old" --slurpfile new "$stem.new" --arg ignored "$ignored" \
            -f "$TOP/tests/compare/changes.jq" 2>/dev/null) || changes="the output is not JSON"
    fi
    ((old_status == new_status)) || changes="exit status $old_status becomes $new_status${changes:+$'\n'}$changes"
    if [[ $changes ]]; then
        printf '%s\n' "$name"$'\t'"${changes//$'\n'/$'\n'$name$'\t'}" >>"$RESULTS/changes"
    else
        rm -f "$stem".{old,new}{,.errors} "$stem.pcap"
    fi
}

# A line "# dialect: NAME", in a transcript or in FILE.expect beside any input, becomes --dialect.
compare_file() {
    local options notes=$1
    [[ $1 =~ $only ]] || return 0
    [[ ! -f $1.expect ]] || notes=$1.expect
    mapfile -t options < <(sed -n 's/^# dialect: *\([^ ]*\).*/--dialect=\1/p' "$notes")
    compare "${1#"$TOP/"}" "$1" "${options[@]}"
}

compare_files() {
    local file
    while IFS= read -r -d '' file; do
        compare_file "$file"
    done < <(find -H "$@" -type f ! -name '*.expect' ! -name '*.md' ! -name '*.sh' ! -name '*.ini' -print0 | sort -z)
}

compare_samples() {
    local folders
    mapfile -t folders < <(find "$TOP/tests" -type d \( -name samples -o -name captures -o -name 'format-*' \) -prune)
    compare_files "$TOP/captures" "${folders[@]}"
}

# compare_session NAME AUDIT-OPTION SYNTH-OPTION... compares a faultless session, and one with faults.
compare_session() {
    local seed faults name
    for ((seed = 1; seed <= seeds; seed++)); do
        for faults in 0 5; do
            name=$1-faultless-$seed
            ((faults == 0)) || name=$1-faulty-$seed
            [[ $name =~ $only ]] || continue
            # Sessions differ in their seeds, or each dialect would get its faults at the same places.
            "$SYNTH" "${@:3}" --fault-every "$faults" --seed "$(cksum <<<"$name" | cut -d' ' -f1)" -w "$RESULTS/$name.pcap" ||
                die "sicp-synth could not write $name"
            compare "$name" "$RESULTS/$name.pcap" ${2:+"$2"}
        done
    done
}

# Each dialect on TCP and on a serial line, and then under each capture condition. A quick run gives each
# condition one dialect, in turn.
compare_sessions() {
    local dialects conditions dialect option condition medium d c
    mapfile -t dialects < <("$SYNTH" --list | sed -n 's/^dialect //p')
    mapfile -t conditions < <("$SYNTH" --list | sed -n 's/^capture //p')
    ((${#dialects[@]})) || die "$SYNTH is out of date: build it again"
    for d in "${!dialects[@]}"; do
        read -r dialect option <<<"${dialects[d]}"
        compare_session "$dialect-tcp" "$option" --dialect "$dialect" --exchanges 300
        compare_session "$dialect-serial" "$option" --dialect "$dialect" --exchanges 300 --serial
        for c in "${!conditions[@]}"; do
            [[ ! $is_quick ]] || ((c % ${#dialects[@]} == d)) || continue
            read -r condition medium <<<"${conditions[c]}"
            compare_session "$dialect-$condition" "$option" --dialect "$dialect" --exchanges 60 --displays 1 \
                --capture "$condition" ${medium:+"$medium" --displays 2}
        done
    done
}

report() {
    awk -F '\t' -v compared="$compared" -v limit="$limit" -v results="$RESULTS" '
        !($1 in changes) { inputs[++count] = $1 }
        { changes[$1] = changes[$1] "\n    " $2 }
        !times[$2]++ { example[$2] = $1 }
        END {
            if (!count) {
                print "All " compared " inputs give the same result."
                exit 0
            }
            for (i = 1; i <= count && (!limit || i <= limit); i++) print inputs[i] changes[inputs[i]]
            if (i <= count) print "... and " count - limit " more; --all lists them."
            print "\nInputs  Change, and the first input that shows it"
            fflush()
            for (change in times) printf "%6d  %s: %s\n", times[change], change, example[change] | "sort -k1,1nr -k2"
            close("sort -k1,1nr -k2")
            print "\n" count " of " compared " inputs differ. For each, compare NAME.old with NAME.new in " results
            exit 1
        }' "$RESULTS/changes"
}

is_quick='' seeds=1 only='' ignored='' limit=30 compared=0 operands=()
while (($#)); do
    case $1 in
    --seeds | --only | --ignore) (($# > 1)) || die "$1 needs a value" ;;&
    --quick) is_quick=yes ;;
    --all) limit=0 ;;
    --seeds) seeds=$2 && shift ;;
    --only) only=$2 && shift ;;
    --ignore) ignored=$2 && shift ;;
    -h | --help) usage && exit ;;
    -*) die "there is no option $1; see --help" ;;
    *) operands+=("$1") ;;
    esac
    shift
done
((${#operands[@]})) || die "name a commit, or a folder of built programs; see --help"
[[ $seeds =~ ^(0|[1-9][0-9]*)$ ]] || die "--seeds needs a whole number, not \"$seeds\""
command -v jq >/dev/null || die "jq is missing: install it"
[[ -x $BUILD/sicp-audit && -x $SYNTH ]] || die "build sicp-audit and sicp-synth in $BUILD first, or set BUILD"
for input in "${operands[@]:1}"; do
    [[ -e $input ]] || die "there is no file or folder $input"
done

OLD=$(old_program "${operands[0]}")
rm -rf "$RESULTS"
mkdir -p "$RESULTS"
: >"$RESULTS/changes"
export XDG_CONFIG_HOME=$RESULTS/no-config # not the user's own dialects

compare_samples
((${#operands[@]} == 1)) || compare_files "${operands[@]:1}"
compare_sessions
((compared)) || die "no input's name matches \"$only\""
report
