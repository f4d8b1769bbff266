-- Finds display traffic on TCP and UDP. Wireshark puts TCP segments in order, and joins those of a split frame.
local buffer = require("buffer")
local catalog = require("catalog")
local framer = require("framer")
local proto = require("preferences")
local serial = require("serial")
local session = require("session")
local show = require("show")

local PORT_TCP, PORT_UDP = 2, 3 -- pinfo.port_type
local PROBATION = 4 -- payloads that a stranger on a display's port may send before only faultless frames count
local TABLES = {[PORT_TCP] = "tcp", [PORT_UDP] = "udp"}
local displaced = {} -- by transport and port, the dissector that had it before

local function key_of(transport, host, port, other_host, other_port)
    return transport .. " " .. host .. " " .. port .. " " .. other_host .. " " .. other_port
end

-- Whether the first bytes on a display's port are a frame, good or damaged. Nil if it takes more bytes to tell.
local function opens_with_frame(bytes, host, port, direction, may_wait)
    local link = session.new_link(host, port)
    local wire, at = framer.new_wire(link, direction), 0

    while at < math.min(#bytes, catalog.max_frame) do
        local message = framer.next(wire, bytes, at, 0, not may_wait or at > 0)
        if not message then
            return nil
        end
        local stop = at + #message.bytes
        if message.layout and not message.layout.is_weak and (at == 0 or not message.damage) then
            return true, message.direction
        elseif message.layout and at == 0 and message.damage ~= "truncated" then
            -- Noise can match a weak form, so only the end, a line ending or another frame may follow it.
            local following = not bytes:find("^[\r\n]*$", stop + 1) and framer.next(wire, bytes, stop, 0, not may_wait)
            if not following or not message.damage and following.framing == message.framing then
                return true, message.direction
            end
        end
        at = stop
    end
    return false
end

-- Decides whether a conversation is a display's. Returns its wire if so, false if not, and nil if it takes more bytes
-- to tell. `port` is nil unless it was given to this protocol.
local function claim(bytes, pinfo, key, port)
    local from, to = tostring(pinfo.net_src), tostring(pinfo.net_dst)
    local from_port, to_port = pinfo.src_port, pinfo.dst_port
    local tries = session.wires[key] or 0

    port = port or session.ports[to_port] and to_port or session.ports[from_port] and from_port
    local side, host = port == to_port and "request" or "reply", port == to_port and to or from
    local is_ours, direction = port and session.links[session.link_name(host, port)], nil
    if port and tries < PROBATION then
        local is_known = is_ours
        is_ours, direction = opens_with_frame(bytes:sub(1, 2 * catalog.max_frame), host, port, side,
                                              tries == 0 and pinfo.can_desegment > 0)
        is_ours, direction = is_known or is_ours, is_ours and direction
    end
    if not is_ours then
        direction = framer.recognise_frames(bytes)
    end
    if not is_ours and not direction then
        session.wires[key] = port and is_ours == false and tries + 1 or session.wires[key]
        if port and tries < PROBATION then
            return is_ours
        end
        return false
    end
    -- A gateway that calls its controller does so from a new port each time, so it goes by the port that it calls.
    local is_request = (direction or side) == "request"
    port = port or math.min(from_port, to_port) < 32768 and (is_request and to_port or from_port) >= 32768 and
        math.min(from_port, to_port) or is_request and to_port or from_port
    local wires = session.open(is_request and to or from, port)
    session.ports[port] = true
    session.wires[key] = is_request and wires.request or wires.reply
    session.wires[key_of(pinfo.port_type, to, to_port, from, from_port)] = is_request and wires.reply or wires.request
    return session.wires[key]
end

-- Sets the packet's `rest` to the offset of a frame that has yet to end, which Wireshark will offer again.
local function feed(wire, bytes, pinfo, packet, is_cut)
    local time, at, held = session.time_of(pinfo), 0, math.min(wire.held or 0, #bytes)

    while at < #bytes do
        -- Wireshark cannot let go of only some of the bytes that it holds.
        local message = framer.next(wire, bytes, at, held, is_cut or at > 0 and at <= held)
        if not message then
            packet.rest = at
            break
        end
        session.take(wire, message, packet, at, time)
        at = at + #message.bytes
    end
    wire.held = #bytes - at
end

-- Returns the packet and the sightings that it reveals, or nil if it is another service's.
local function first_pass(tvb, pinfo, port)
    local key = key_of(pinfo.port_type, tostring(pinfo.net_src), pinfo.src_port,
                       tostring(pinfo.net_dst), pinfo.dst_port)
    local wire, bytes = session.wires[key], tvb:raw()

    if type(wire) ~= "table" then
        wire = claim(bytes, pinfo, key, port)
    end
    local packet = session.new_packet(pinfo.number)
    packet.size = #bytes
    if wire and pinfo.can_desegment == 0 then
        packet.is_buffered = true
        return packet, buffer.feed(wire, tvb, pinfo, packet)
    elseif wire then
        feed(wire, bytes, pinfo, packet, tvb:reported_len() > #bytes)
    elseif wire == nil then
        packet.rest = 0
    else
        session.packets[pinfo.number] = nil
        return nil
    end
    return packet
end

local function take(tvb, pinfo, tree, port)
    local size, packet, revealed = tvb:len(), nil, nil

    if pinfo.visited then
        packet = session.packets[pinfo.number]
    elseif size > 0 and not pinfo.in_error_pkt then
        packet, revealed = first_pass(tvb, pinfo, port)
    end
    -- Later passes may leave out the bytes that were held for the next segment.
    if not packet or size ~= packet.size and size ~= packet.rest then
        return false
    elseif packet.rest and packet.rest < size then
        pinfo.desegment_offset, pinfo.desegment_len = packet.rest, DESEGMENT_ONE_MORE_SEGMENT
    end
    if packet[1] or packet.is_buffered then
        show.packet(tvb, pinfo, tree, packet, revealed or packet)
    end
    return true
end

function proto.dissector(tvb, pinfo, tree)
    local by_port, port = displaced[pinfo.port_type], pinfo.match_uint

    if not by_port then
        return serial.dissect(tvb, pinfo, tree)
    elseif take(tvb, pinfo, tree, port) then
        return tvb:len()
    elseif not by_port[port] then
        return 0
    end
    -- Returning 0 would not give the port back. A packet that the other finds malformed is no error of this file's.
    local is_sound, taken = pcall(by_port[port].call, by_port[port], tvb, pinfo, tree)
    return is_sound and taken or tvb:len()
end

local function dissect_heuristic(tvb, pinfo, tree)
    local is_likely = session.ports[pinfo.src_port] or session.ports[pinfo.dst_port] or
        tvb:len() > 0 and framer.may_be_sure(tvb:raw(0, 1):byte())
    return is_likely and take(tvb, pinfo, tree) or false
end

for transport, name in pairs(TABLES) do
    local ports = DissectorTable.get(name .. ".port")

    displaced[transport] = {}
    for _, port in ipairs(catalog.ports) do
        displaced[transport][port] = ports:get_dissector(port)
        ports:add(port, proto)
    end
    proto:register_heuristic(name, dissect_heuristic)
end

return proto
