-- Serial captures: sicp-tap's, the relay's and other sniffers'.
local buffer = require("buffer")
local session = require("session")
local show = require("show")
local text = require("text")

local WIRE_OF = {[P2P_DIR_SENT] = "request", [P2P_DIR_RECV] = "reply"}
local GAPS = {dropped = true, unreadable = true, unplugged = true, asleep = true}
local serial = {}

-- A record's connection tag is what Wireshark takes for a source port. 0 is the line itself.
local function line_of(pinfo)
    session.lines[0] = session.lines[0] or session.open("serial")
    return session.lines[pinfo.src_port] or session.lines[0]
end

function serial.dissect(tvb, pinfo, tree)
    local packet = pinfo.visited and session.packets[pinfo.number] or session.new_packet(pinfo.number)
    local sightings = pinfo.visited and packet or
        buffer.feed(line_of(pinfo)[WIRE_OF[pinfo.p2p_dir] or "both"], tvb, pinfo, packet)

    show.packet(tvb, pinfo, tree, packet, sightings)
    -- The frame knows best, since the adapters may be swapped.
    local first = packet[1] or packet.continues_in and packet.continues_in[1]
    local direction = (first and first.frame or packet).direction
    local display = first and first.frame.id and first.display.name or "Display"
    pinfo.cols.src = direction == "request" and "Controller" or direction and display or "Line"
    pinfo.cols.dst = direction == "reply" and "Controller" or direction and display or "Line"
    return tvb:len()
end

local function take_event(bytes, pinfo, packet)
    local words, tag, revealed = {}, pinfo.src_port, {}

    for key, value in bytes:gmatch("([^%s=]+)=(%S*)") do
        words[key] = words[key] or value
    end
    local name = words.event
    local ends_all, ends_one = name == "start" or name == "stop", tag ~= 0 and (name == "open" or name == "end")
    local is_gap = GAPS[name] or name == "line-error" and words.kind == "overrun"
    for each, line in pairs(session.lines) do
        if ends_all or (ends_one or is_gap) and (each == tag or tag == 0) then
            buffer.flush(line, math.huge, revealed)
            session.lines[each] = is_gap and line or nil
        end
    end
    if name == "open" and tag ~= 0 then
        local port = (words.port or ""):match("^[1-9]%d?%d?%d?%d?$")
        session.lines[tag] = session.open(words.to or "serial", port and tonumber(port))
    elseif name == "start" or name == "resume" then
        session.made_by = words["made-by"]
    end
    packet.made_by = session.made_by
    return revealed
end

function show.event.dissector(tvb, pinfo, tree)
    local bytes = tvb:len() > 0 and tvb:raw() or ""
    local packet = pinfo.visited and session.packets[pinfo.number] or session.new_packet(pinfo.number)
    local info = text.escaped(bytes:match("^(.*%S)") or "")

    tree:add(show.proto, tvb()):add(show.event, tvb()):set_text(info)
    show.packet(tvb, pinfo, tree, packet, pinfo.visited and packet or take_event(bytes, pinfo, packet), info)
    pinfo.cols.src, pinfo.cols.dst = packet.made_by or "Tap", "Capture"
    return tvb:len()
end

local bytes_proto = Proto("sicp.serial", "SICP on a serial line")
bytes_proto.dissector = serial.dissect
DissectorTable.get("rtacser.data"):add_for_decode_as(show.proto)

return serial
