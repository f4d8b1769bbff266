-- What Lua 5.2 and 5.4 have in common, and what Wireshark adds.
std = "min"
max_line_length = 120
read_globals = {
    "base", "bit", "frametype", "ftypes", "report_failure", "rex_pcre2", "Address", "DESEGMENT_ONE_MORE_SEGMENT",
    "ByteArray", "Dissector", "DissectorTable", "NSTime", "P2P_DIR_RECV", "P2P_DIR_SENT", "Pref", "Proto", "ProtoField",
    table = {fields = {"unpack"}},
}
-- The modules that follow it in sicp.lua fill the one and call the other.
files["**/start.lua"] = {ignore = {"221/modules", "211/require", "241/modules"}}
