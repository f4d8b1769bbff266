# shellcheck shell=bash
# For the scripts that run the real tshark with the built plugin.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh
need tshark text2pcap editcap jq

# Runs tshark on the capture in $1, wherever that is.
read_capture() {
    local file=$1
    shift
    [[ $file == "$WORK"/* ]] || { cp "$file" "$WORK" && file=$WORK/${file##*/}; }
    tshark_with_plugin -n -r "$file" "$@"
}

# fields CAPTURE "FIELD..." [OPTION...] prints those fields, with a | between them. Newer releases escape a | inside one.
fields() {
    local file=$1 names
    read -ra names <<<"$2"
    shift 2
    read_capture "$file" -T fields -E separator='|' "${names[@]/#/-e}" "$@" | sed 's/\\|/|/g'
}
