#!/usr/bin/env bash
# PINs and passwords in sicp-audit's reports. All the traffic is synthetic.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh
need jq
export TZ=UTC

hex() {
    printf '%b' "$1" | od -An -v -tx1 | tr a-f A-F | xargs
}

samsung() {
    local byte sum=0
    for byte; do sum=$((sum + 16#$byte)); done
    printf 'AA %s %02X\n' "$*" $((sum & 255))
}

nec() {
    local body
    read -ra body < <(hex "$1$(printf %02X $((${#2} + 2)))\x02$2\x03")
    echo "01 $(with_checksum "${body[@]}") 0D"
}

# The frame in $1 with one bit of its byte number $2 changed. A negative number counts from the end.
spoil() {
    local bytes
    read -ra bytes <<<"$1"
    bytes[$2]=$(printf %02X $((16#${bytes[$2]} ^ 4)))
    echo "${bytes[*]}"
}

# Each of these prints "REQUEST|REPLY" for an exchange that holds the six digits in $1, or the first of them.
# shellcheck disable=SC2046
{
    philips_pin() { echo "$(with_checksum 0B 01 00 73 $(hex "$1"))|06 01 00 00 18 1F"; }
    samsung_pin() { echo "$(samsung 1B 01 07 87 $(hex "$1"))|$(samsung FF 01 09 41 1B 87 $(hex "$1"))"; }
    samsung_get() { echo "$(samsung 1B 01 01 87)|$(samsung FF 01 09 41 1B 87 $(hex "$1"))"; }
    samsung_wifi() { echo "$(samsung 1B 01 0D 8A 00 02 41 56 01 06 $(hex "$1"))|$(samsung FF 01 03 4E 1B 01)"; }
    nec_lock() { echo "$(nec 0A0A "C21D010${1:0:1}0${1:1:1}0${1:2:1}0${1:3:1}")|$(nec 00AB C31D0001)"; }
    nec_key() { echo "$(nec 0A0A "C210000${1:0:1}01")|$(nec 00AB "C310000${1:0:1}")"; }
    lg_key() { echo "$(hex "mc 01 1${1:0:1}\r")|$(hex "c 01 OK1${1:0:1}x")"; }
    lg_refusal() { echo "$(hex "mc 01 1${1:0:1}\r")|$(hex "c 01 NG1${1:0:1}x")"; }
    viewsonic_key() { echo "$(hex "801s@00${1:0:1}\r")|$(hex '401-\r')"; }
}
exchanges=(philips_pin samsung_pin samsung_get samsung_wifi nec_lock nec_key lg_key lg_refusal viewsonic_key)

# The exchange $1 with the secret $2: first sound, and then with the damage $3 done to it.
transcript() {
    local request reply
    IFS='|' read -r request reply < <("$1" "$2")
    printf '%s\n' "0.00 > $request" "0.04 < $reply"
    case $3 in
    unanswered) echo "10.00 > $request" ;;
    checksum) [[ $1 == nec* ]] && echo "10.00 > $(spoil "$request" -2)" || echo "10.00 > $(spoil "$request" -1)" ;;
    header) printf '%s\n' "10.00 > FE ${request#* }" "10.04 < $reply" ;;
    cut) echo "10.00 > ${request% *}" ;;
    split) printf '%s\n' "10.00 > ${request::-9}" "19.00 > ${request: -8}" ;;
    text) echo "10.00 > $(hex "$request")" ;;
    echo) printf '%s\n' "10.00 > $request" "10.002 < $request" "10.04 < $reply" ;;
    reply) printf '%s\n' "10.00 > $request" "10.04 < ${reply% *}" ;;
    esac
    printf '%s\n' "30.00 > $request" "30.04 < $reply"
}

# Everything that a person could be shown, less the input's digest.
reports() {
    transcript "${@:1:3}" >"$WORK/log.txt"
    sicp-audit --fail-on never --frames "${@:4}" "$WORK/log.txt" 2>&1
    sicp-audit --fail-on never --format html "${@:4}" "$WORK/log.txt" 2>&1 | grep -v SHA-256
}

test_a_report_is_the_same_whatever_the_secret_was() {
    local exchange damage failed=
    for exchange in "${exchanges[@]}"; do
        for damage in unanswered checksum header cut split text echo reply; do
            # LG's first byte is half of its code, and it has no checksum to recover that by.
            [[ $exchange/$damage == lg_*/header ]] && continue
            reports "$exchange" 135792 $damage >"$WORK/one"
            reports "$exchange" 864201 $damage >"$WORK/other"
            diff "$WORK/one" "$WORK/other" >&2 || failed+=" $exchange/$damage"
        done
    done
    assert_equal "$failed" ""
}

test_show_secrets_shows_them() {
    local exchange
    for exchange in "${exchanges[@]}"; do
        [[ $(reports "$exchange" 135792 cut --show-secrets) != "$(reports "$exchange" 864201 cut --show-secrets)" ]] ||
            fail "$exchange is still hidden"
    done
    assert_contains "$(reports philips_pin 135792 checksum --show-secrets)" "135792"
    assert_lacks "$(reports philips_pin 135792 checksum --show-secrets)" "**"
}

test_the_rest_of_the_evidence_is_kept_and_the_mask_explained() {
    local report
    report=$(reports philips_pin 135792 checksum)
    assert_contains "$report" '"Set admin menu" has a wrong checksum. Send 0B 01 00 73 ** ** ** ** ** ** **.'
    assert_contains "$report" '<code>0B 01 00 73 ** ** ** ** ** ** <mark>**</mark></code>'
    assert_contains "$report" '** means a hidden byte'
    assert_contains "$(reports samsung_wifi 135792 none)" 'with NAK 01.'
}

test_a_pin_behind_a_damaged_command_code_is_masked() {
    local request reply
    IFS='|' read -r request reply < <(philips_pin 135792)
    printf '%s\n' "0.00 > 05 01 00 19 1D" "0.04 < 06 01 00 19 02 1C" "1.00 > $(spoil "$request" 3)" >"$WORK/log.txt"
    expect_status 0 sicp-audit --fail-on never --format html "$WORK/log.txt"
    assert_contains "$out" "0B 01 00 77 ** ** ** ** ** **"
    assert_lacks "$out" "31 33 35"
}

test_json_csv_and_pcapng_keep_the_bytes_and_warn_once() {
    transcript philips_pin 135792 checksum >"$WORK/log.txt"
    expect_status 1 sicp-audit --format jsonl "$WORK/log.txt"
    assert_equal "$(jq -r 'select(.n == 1) | .fields.pin' <<<"$out")" 135792
    assert_contains "$out" "Send 0B 01 00 73 31 33 35 37 39 32"
    assert_equal "$(grep -c 'the JSON holds a PIN' <<<"$err")" 1
    expect_status 1 sicp-audit --format csv --frames "$WORK/log.txt"
    assert_contains "$out" "31 33 35 37 39 32"
    assert_contains "$err" "the CSV holds a PIN"
    sicp-audit --fail-on never --format pcapng "$WORK/log.txt" 2>"$WORK/said" >"$WORK/notes.pcapng"
    grep -qa 135792 "$WORK/notes.pcapng"
    assert_contains "$(<"$WORK/said")" "the capture holds a PIN"
}

test_there_is_no_warning_without_a_secret_in_the_output() {
    transcript samsung_pin 135792 none >"$WORK/log.txt"
    expect_status 0 sicp-audit --format csv "$WORK/log.txt"
    assert_equal "$err" ""
    expect_status 0 sicp-audit "$WORK/log.txt"
    assert_equal "$err" ""
    expect_status 1 sicp-audit --format jsonl captures/commissioning.pcap
    assert_equal "$err" ""
}

run_tests "$@"
