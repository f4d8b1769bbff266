# shellcheck shell=bash
# For the scripts that run the real tshark with sicp.lua.
# shellcheck source=tests/support/tshark.sh
. tests/support/tshark.sh
need mergecap

# Runs tshark on the capture in $1 with no plugin, and with $WORK/sicp.lua, which is the built one unless it is there.
read_with_lua() {
    local file=$1
    shift
    [[ -e $WORK/sicp.lua ]] || cp "$BUILD/sicp.lua" "$WORK"
    [[ $file == "$WORK"/* ]] || { cp "$file" "$WORK" && file=$WORK/${file##*/}; }
    as_user env WIRESHARK_PLUGIN_DIR="$WORK/none" tshark -X "lua_script:$WORK/sicp.lua" -n -r "$file" "$@"
}

# Turns PDML into a line for each field of a frame, and for each Lua error: its packet, name, value, and as much of
# its label as every Wireshark shows.
frame_fields() {
    awk -F'"' '
        /<packet>/ { packet++ }
        $2 ~ /^(sicp\.|_ws\.lua\.error)/ && $2 !~ /^sicp\.(finding|severity|blame|about|expert|event|fragment|reassembled_in)/ && /<field/ {
            for (i = 3; i < NF && $i != " show="; i += 2) continue
            sub(/ \(from \/.*/, "", $4) # only the plugin reads a dialect from its file
            print packet, $2, $(i + 1), "| " substr($4, 1, 70)
        }'
}

# compare CAPTURE [OPTION...] prints how the plugin and sicp.lua differ, and leaves the fields of each in $WORK.
compare() {
    read_capture "$@" -2 -T pdml | frame_fields >"$WORK/plugin.txt"
    read_with_lua "$@" -2 -T pdml | frame_fields >"$WORK/lua.txt"
    diff "$WORK/plugin.txt" "$WORK/lua.txt"
}
