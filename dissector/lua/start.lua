-- sicp.lua: the control protocols of displays on RS-232 and TCP, for Wireshark 4.0 to 4.6 on any system.
--
-- Put this file in the folder that Help, About Wireshark, Folders gives for personal Lua plugins, and restart.
-- It decodes and pairs. It does not say who is at fault or what came too soon or too late: sicp-audit does.
--
-- Made by `sicp-audit --print-lua`, from dissector/lua and the dialect files. Make it again rather than edit it.
--
-- SPDX-License-Identifier: GPL-2.0-or-later

-- The compiled plugin does all that this does, and so does another copy of this file.
if Dissector.get("sicp") then
    return
end

local modules, loaded = {}, {}

local function require(name)
    loaded[name] = loaded[name] or modules[name]()
    return loaded[name]
end
