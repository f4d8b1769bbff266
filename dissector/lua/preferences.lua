-- The plugin's preferences. Wireshark reads the capture again when one changes, which starts a new session.
local catalog = require("catalog")
local detect = require("detect")
local session = require("session")
local proto = require("show").proto

local dialect_names = {{1, "auto", 0}}
for i, dialect in ipairs(catalog.dialects) do
    dialect_names[i + 1] = {i + 1, dialect.name, i}
end
proto.prefs.left_out = Pref.statictext("This is sicp.lua, which leaves findings, blame and timing to sicp-audit.", "")
proto.prefs.dialect = Pref.enum("Dialect", 0, "The displays' command list. With auto, each display's replies decide.",
                                dialect_names, false)
proto.prefs.dialect_rules = Pref.string("Dialects of single displays", "",
                                        "Rules by monitor ID or address, such as: 3=tbx 192.0.2.7=pd-b")
proto.prefs.timeout = Pref.uint("Reply timeout (ms)", 0,
                                "How long a display may take to answer. With 0, each maker's own limit holds.")
proto.prefs.tolerance = Pref.string("Tolerance (ms)", "", "Slack on the time limits.")

-- Applies every preference that is valid, and passes what is wrong with each of the others to `complain`.
local function read_settings(complain)
    local prefs = proto.prefs
    local settings = {rules = {{dialect = catalog.dialects[prefs.dialect]}},
                      timeout = prefs.timeout > 0 and prefs.timeout * 1000,
                      tolerance = tonumber(prefs.tolerance:match("^%d+$") or "0") * 1000}

    for words in prefs.dialect_rules:gmatch("[^, ]+") do
        local rule, reason = detect.parse_rule(words)
        settings.rules[#settings.rules + 1] = rule or complain(reason)
    end
    if prefs.tolerance:find("%D") then
        complain("the tolerance must be whole milliseconds, or empty")
    end
    return settings
end

function proto.prefs_changed()
    read_settings(function(reason) report_failure("SICP: " .. reason .. ".") end)
end

function proto.init()
    session.reset(read_settings(function() end))
end

return proto
