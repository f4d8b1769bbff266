-- Joins split frames where Wireshark does not: on a serial line and on UDP. A wire keeps the bytes of a frame that has
-- yet to end in its `buffer`, and the packets that they came in as its `pieces`.
local framer = require("framer")
local session = require("session")
local text = require("text")

local SILENCE = 500000 -- microseconds, which end a frame on a link whose framing is not yet known
local WIRES = {"request", "reply", "both"}
local buffer = {}

-- Takes the frames in the buffer, and adds their sightings to `revealed`. A piece's `stop` is its end in the buffer.
local function drain(wire, is_closed, revealed)
    local pieces, at = wire.pieces, 0
    local held = #pieces > 1 and pieces[#pieces - 1].stop or 0

    while at < #wire.buffer do
        local message = framer.next(wire, wire.buffer, at, held, is_closed)
        if not message then
            break
        end
        local stop, earlier = at + #message.bytes, {}
        while pieces[1].stop < stop do
            earlier[#earlier + 1] = table.remove(pieces, 1).packet
        end
        local last = pieces[1]
        local offset = not earlier[1] and at - (last.stop - last.size) or nil
        revealed[#revealed + 1] = session.take(wire, message, last.packet, offset, last.time)
        for _, packet in ipairs(earlier) do
            packet.continues_in, packet.framing = last.packet, last.packet.framing
        end
        if last.stop == stop then
            table.remove(pieces, 1)
        end
        at = stop
    end
    wire.buffer = text.slice(wire.buffer, at)
    for _, piece in ipairs(pieces) do
        piece.stop = piece.stop - at
    end
end

-- Ends the frame on each wire whose last bytes came before `time`.
function buffer.flush(conversation, time, revealed)
    for _, name in ipairs(WIRES) do
        local pieces = conversation[name].pieces
        if pieces and pieces[1] and pieces[#pieces].time < time then
            drain(conversation[name], true, revealed)
        end
    end
end

-- Returns the sightings that the packet reveals. A damaged frame's may belong to an earlier packet.
function buffer.feed(wire, tvb, pinfo, packet)
    local time, size, framing, revealed = session.time_of(pinfo), tvb:len(), wire.link.framing, {}

    buffer.flush(wire.conversation, time - (framing and framing.frame_silence or SILENCE), revealed)
    packet.direction, packet.framing = wire.direction, framing
    if size > 0 then
        wire.buffer, wire.pieces = (wire.buffer or "") .. tvb:raw(), wire.pieces or {}
        table.insert(wire.pieces, {packet = packet, time = time, size = size, stop = #wire.buffer})
        drain(wire, tvb:reported_len() > size, revealed)
    end
    return revealed
end

return buffer
