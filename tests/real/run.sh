#!/usr/bin/env bash
# Runs the tests on real stacks with the programs in $BUILD: all of them, or those whose names contain an argument.
# "./run test-real" installs what they need, and then calls this. See docs/maintainers/testing.md.
set -euo pipefail
cd "$(dirname "$0")/../.."
BUILD=$(realpath -m "${BUILD:-build}")
export BUILD STACKS=$BUILD/real-stacks
RESULTS=$BUILD/real-results
# A busy computer can hold up the simulated display until it is rightly blamed, so a test that fails is run again.
TRIES=${TRIES:-3}
HANG_SECONDS=360
# A test can reach nothing outside its own namespaces, and whatever it started or mounted ends with it.
SANDBOX=(unshare --mount --net --pid --fork --kill-child --mount-proc)

cannot_run() {
    printf 'The tests on real stacks cannot run here: %s.\n' "$*" >&2
    exit 2
}

check_computer() {
    local program
    [[ $(uname -m) == x86_64 ]] || cannot_run "the virtual machine runs this computer's programs, which must be for x86-64"
    ((EUID == 0)) || cannot_run "they need root, to make network namespaces"
    for program in sicp-{audit,probe,sim,tap} sim-player; do
        [[ -x $BUILD/$program ]] || cannot_run "there is no $program in $BUILD; build it, or set BUILD"
    done
    for program in apt-get cpio ip jq nft node npm qemu-system-x86_64 socat tcpdump unshare; do
        command -v "$program" >/dev/null || cannot_run "$program is missing; on Debian, ./run test-real installs it"
    done
    /usr/bin/python3 -c 'import serial' 2>/dev/null || cannot_run "python3-serial is missing"
    "${SANDBOX[@]}" sh -c 'ip link add type veth && nft add table ip t' ||
        cannot_run "this kernel or container allows no namespaces, veth links or nftables"
    tests/real/fetch.sh "$STACKS" || cannot_run "a package could not be fetched"
}

# run_test SCRIPT NAME leaves the captures and the log of each try in a folder of their own.
run_test() {
    local try folder
    for ((try = 1; try <= TRIES; try++)); do
        folder=$RESULTS/${2#test_}.$try
        mkdir "$folder"
        if KEPT=$folder timeout -s KILL "$HANG_SECONDS" "${SANDBOX[@]}" bash "$1" "$2" >"$folder/log" 2>&1 </dev/null; then
            echo "ok      $2$( ((try == 1)) || echo ", at try $try")"
            touch "$RESULTS/passed/$2"
            return
        fi
        printf 'FAILED  %s, try %d of %d; see %s\n%s\n' "$2" "$try" "$TRIES" "$folder" \
            "$(tail -n 20 "$folder/log" | sed 's/^/        /')"
    done
}

# run_scripts AT_ONCE SCRIPT...
run_scripts() {
    local script name
    for script in "${@:2}"; do
        while read -r name; do
            (($(jobs -rp | wc -l) < $1)) || wait -n || true
            run_test "$script" "$name" &
            count=$((count + 1))
        done < <(grep -oP '^test_\w+' "$script" | grep -F "$wanted")
    done
    wait
}

check_computer
rm -rf "$RESULTS"
mkdir -p "$RESULTS/passed"
count=0
wanted=$(printf '%s\n' "$@")
# The first kind mostly wait, but a virtual machine keeps a processor busy.
run_scripts 4 tests/real/{network,gateway,iobroker,incidents}.sh
run_scripts 1 tests/real/guest.sh
((count)) || cannot_run "no test's name contains \"$*\""
passed=$(find "$RESULTS/passed" -type f | wc -l)
echo "$passed passed, $((count - passed)) failed"
((passed == count))
