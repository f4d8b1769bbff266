-- Cuts the wires of one conversation into frames, and puts those in order, as common/judge/wire.c and sequence.c do.
-- A wire is "controller", "display" or "both". A piece is a table of `bytes`, with their `packet` and `time` in
-- microseconds, and their `offset` in the packet's payload.
local catalog = require("catalog")
local exchange = require("exchange")
local framer = require("framer")
local layout = require("layout")
local pairing = require("pairing")
local text = require("text")

local WIRES = {"controller", "display", "both"}
local WINDOW, MAX_JUNK, MAX_HELD = 320, 256, 64
local stream = {}

local function new_wire(name, direction, opposite)
    -- `bytes` starts with `junk` stray ones, and the rest are undecided. `origins` has an entry for each.
    return {name = name, direction = direction, opposite = opposite, heard = {}, bytes = "", junk = 0, origins = {}}
end

-- Makes `talk` a conversation. It has the `settings`, `results`, `endpoint` and `link`, and may have `is_serial`.
function stream.open(talk)
    talk.tolerance = talk.settings.tolerance or talk.is_serial and 20000 or 5000
    talk.deadline = talk.settings.timeout + talk.tolerance
    talk.held, talk.position = {}, 0
    talk.wires = {controller = new_wire("controller", "request", "display"), both = new_wire("both"),
                  display = new_wire("display", "reply", "controller")}
    return talk
end

-- Two adapters can deliver a reply slightly before the end of its request. Returns the place of the frame to take
-- next, or nil to wait. Frames without times keep their order.
local function choose_next(talk, now)
    local first = talk.held[1]

    if not talk.is_serial or first.time == 0 or first.wire == "both" or first.direction ~= "reply" then
        return 1
    end
    local match = pairing.find(talk, first)
    for i, later in ipairs(match.is_expected and {} or talk.held) do
        if later.wire ~= first.wire and later.time <= first.time + talk.tolerance and later.direction == "request" and
            (later.id == first.id or later.id == 0) and pairing.codes_match(later, first) and
            (not match.is_late or match.is_ack_for_get or later.first_packet < first.packet) then
            return i
        end
    end
    return (match.is_expected or now > first.time + talk.tolerance) and 1 or nil
end

local function must_wait(talk, frame)
    for _, wire in pairs(talk.wires) do
        local origin = wire.origins[math.max(wire.junk, 1)]
        if origin and origin.position < frame.position then
            return #talk.held <= MAX_HELD
        end
    end
end

local function release(talk, now)
    while talk.held[1] and not must_wait(talk, talk.held[1]) do
        local place = choose_next(talk, now)
        if not place then
            return
        end
        exchange.take(talk, table.remove(talk.held, place))
    end
end

-- Moves the frame's bytes from the front of the wire to the frames that are held.
local function hold(talk, wire, frame)
    local length, place = #frame.bytes, #talk.held + 1
    local first, last = wire.origins[1], wire.origins[length]

    frame.wire, frame.first_packet, frame.packet, frame.time = wire.name, first.packet, last.packet, last.time
    frame.position, frame.offset = last.position, first.packet == last.packet and first.offset or nil
    for i = 1, length do
        local packet = wire.origins[i].packet
        talk.results.continues_in[packet] = packet ~= last.packet and last.packet or talk.results.continues_in[packet]
    end
    wire.bytes, wire.origins = text.slice(wire.bytes, length), {table.unpack(wire.origins, length + 1)}
    while place > 1 and talk.held[place - 1].position > frame.position do
        place = place - 1
    end
    table.insert(talk.held, place, frame)
end

local function end_junk(talk, wire)
    if wire.junk > 0 then
        hold(talk, wire, {bytes = wire.bytes:sub(1, wire.junk)})
        wire.junk = 0
    end
end

-- The frame after the junk, and whether more bytes could change that.
local function scan(talk, wire)
    local endpoint = talk.endpoint
    local search = {spoken = endpoint.spoken, seen = endpoint.seen, answering = endpoint.answering,
                    last_reply = endpoint.last_reply, direction = wire.direction,
                    after_stray = wire.junk > 0, after_gap = wire.after_gap}
    local frame = framer.scan(search, text.slice(wire.bytes, wire.junk))
    return frame, search.is_starved
end

-- `now` is nil if silence follows.
local function decide(talk, wire, now)
    while #wire.bytes > wire.junk do
        local frame, is_starved = scan(talk, wire)
        if is_starved and now then
            return
        elseif frame or wire.junk == MAX_JUNK then
            end_junk(talk, wire)
        end
        if frame then
            hold(talk, wire, frame)
            wire.after_gap = wire.after_gap and not frame.code
        else
            wire.junk = wire.junk + 1
        end
        if frame and now then
            release(talk, now)
        end
    end
end

local function flush(talk, wire)
    decide(talk, wire)
    end_junk(talk, wire)
end

local function silence_on(wire, now)
    local last = not wire.is_stalled and wire.origins[#wire.origins]
    return last and now - math.max(last.time, wire.stalled_until or 0) or -1
end

-- A sender that has stopped at a likely end, and is then answered, has finished.
local function is_complete(talk, wire)
    local frame = #wire.bytes > wire.junk and scan(talk, wire)
    local rest = wire.bytes

    if frame and frame.shape == "bad trailer" then
        rest = wire.bytes:sub(1, wire.junk) .. text.slice(wire.bytes, wire.junk + #frame.bytes)
    end
    return not rest:find("[^\r\n]")
end

function stream.is_undecided(talk)
    for _, wire in pairs(talk.wires) do
        if #wire.bytes > 0 or wire.early and wire.early[1] then
            return true
        end
    end
    return talk.held[1] ~= nil
end

-- Lets time pass.
function stream.tick(talk, now)
    for _, name in ipairs(WIRES) do
        local wire = talk.wires[name]
        if silence_on(wire, now) >= catalog.wait + talk.tolerance then
            flush(talk, wire)
        end
    end
    release(talk, now)
end

function stream.feed(talk, name, piece)
    local wire, now = talk.wires[name], piece.time
    local other = talk.wires[wire.opposite]

    if other and silence_on(other, now) > talk.tolerance and is_complete(talk, other) then
        flush(talk, other)
    end
    -- A controller may start afresh after exactly the protocol's wait.
    if (layout.of_header[piece.bytes:byte()] or talk.endpoint.spoken[catalog.framings.philips]) and
        silence_on(wire, now) >= catalog.wait - math.min(talk.tolerance, catalog.wait / 10) then
        flush(talk, wire)
    end
    release(talk, now)
    for start = 0, #piece.bytes - 1, WINDOW do
        local bytes = text.slice(piece.bytes, start, WINDOW)
        for at = start, start + #bytes - 1 do
            talk.position = talk.position + 1
            wire.origins[#wire.origins + 1] =
                {packet = piece.packet, time = now, offset = piece.offset + at, position = talk.position}
        end
        wire.bytes = wire.bytes .. bytes
        decide(talk, wire, now)
    end
    release(talk, now)
end

-- Bytes are missing here, perhaps the reply to a request that is open.
function stream.gap(talk, name, now)
    for _, each in ipairs(name == "both" and WIRES or {name}) do
        flush(talk, talk.wires[each])
        talk.wires[each].after_gap = true
    end
    release(talk, now)
    for _, request in ipairs(name ~= "controller" and talk.link.open or {}) do
        request.is_excused = true
    end
end

function stream.finish(talk)
    for _, name in ipairs(WIRES) do
        flush(talk, talk.wires[name])
    end
    release(talk, math.huge)
end

return stream
