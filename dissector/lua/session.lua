-- What is known of the open capture. It is filled on the first pass, and only read afterwards.
--
-- A packet has its `number` and the list of the frames that end in it. Each is a sighting: a `frame` with its `time`,
-- its `packet`, its `display`, and the sightings of its `request` or its `response`.
local catalog = require("catalog")
local decode = require("decode")
local detect = require("detect")
local forms = require("forms")
local framer = require("framer")
local pairing = require("pairing")
local philips = require("philips")

local session = {}

-- `settings` has the dialect `rules`, the `tolerance`, and perhaps a `timeout`. Times are in microseconds.
function session.reset(settings)
    session.settings, session.start, session.made_by = settings, nil, nil
    session.packets, session.links, session.wires, session.ports, session.lines = {}, {}, {}, {}, {}
end

-- From the first packet. The absolute time is too coarse as a Lua number, and the relative one starts again at each
-- time reference, so this takes from both. Packets without times are all at 0.
function session.time_of(pinfo)
    local relative = pinfo.rel_ts
    local reference = pinfo.abs_ts - relative

    session.start = session.start or reference
    local restart = reference - session.start
    return ((restart > 0.001 or restart < -0.001) and restart + relative or relative) * 1e6
end

-- A packet that a read filter drops gives its number to the next.
function session.new_packet(number)
    local dropped, packet = session.packets[number], {number = number}

    if dropped then
        dropped.number = nil
    end
    session.packets[number] = packet
    return packet
end

function session.link_name(host, port)
    return port and (host:find(":") and "[%s]:%d" or "%s:%d"):format(host, port) or host
end

-- The displays at a host and port, or on a serial line if there is no port. Its `framing` is the latest in use.
function session.new_link(host, port)
    local link = {host = host, address = port and session.link_name(host, port), displays = {}, own = {}, of_port = {}}

    for _, framing in ipairs(catalog.framings) do
        link.displays[framing], link.of_port[framing] = {}, port and framing.ports[port]
        link.framing = link.framing or link.of_port[framing] and framing
        for _, rule in ipairs(session.settings.rules) do
            link.own[framing] = detect.choose(session.settings.rules, host, rule.id, framing) and true or
                link.own[framing]
        end
    end
    return link
end

-- The wires of a new conversation, by the direction of each. A line whose wires were read as one uses `both`.
function session.open(host, port)
    local name, open = session.link_name(host, port), {}
    local link = session.links[name] or session.new_link(host, port)
    local wires = {request = framer.new_wire(link, "request"), reply = framer.new_wire(link, "reply"),
                   both = framer.new_wire(link)}

    session.links[name] = link
    for _, wire in pairs(wires) do
        wire.open, wire.conversation = open, wires
    end
    return wires
end

local function new_display(link, name, is_to_many)
    return {name = link.address and name .. (is_to_many and " to " or " at ") .. link.address or name}
end

local function display_of(link, message)
    local displays, id = link.displays[message.framing], message.id
    local key = id and message.is_to_many and -1 - id or id or "none"

    if not displays[key] then
        local chosen = id and detect.choose(session.settings.rules, link.host, id, message.framing)
        local name = not id and "No monitor ID" or message.is_to_many and "Broadcast" or ("Display %d"):format(id)
        local display = new_display(link, name, message.is_to_many)
        display.candidates, display.is_settled = chosen and decode.only(chosen) or message.framing.candidates, chosen
        displays[key] = display
    end
    return displays[key]
end

local function unanswered_by(open, message)
    local requests = {}
    for i = #open, 1, -1 do
        local request = open[i].frame
        if request.framing == message.framing and (request.id == message.id or request.new_id == message.id) then
            requests[#requests + 1] = request
        end
    end
    return requests
end

-- With both directions on one wire, a message that fits either is a reply if it can answer the waiting request.
local function choose_twin(message, request)
    local is_reply = request and not (request.kind == "get" and request.bytes == message.bytes)
    local chosen = message

    for i = #message.framing.ranked, 1, -1 do
        local layout = message.framing.ranked[i]
        if layout.kind ~= "notice" and forms.match(layout, message.bytes) == #message.bytes then
            local twin = forms.parse(layout, message.bytes)
            if twin.direction == "reply" and is_reply and (not twin.has_code or twin.code == request.code) then
                return twin
            end
            chosen = twin.direction == "request" and twin or chosen
        end
    end
    return chosen
end

-- Settles the form of a message that fits several, now that what came before it is known.
local function place(wire, message)
    if message.framing.has_philips_finder and message.has_tail then
        local last_reply = display_of(wire.link, message).last_reply or wire.link.last_reply
        local layout = philips.place(message, wire.direction, unanswered_by(wire.open, message), last_reply)
        return forms.parse(layout, message.bytes, message.damage)
    end
    return wire.direction and message or choose_twin(message, unanswered_by(wire.open, message)[1])
end

local function take_reply(wire, sighting, message)
    local display, link = sighting.display, wire.link
    local request, is_certain = pairing.find(wire.open, message, sighting.time)
    local asked = request and request.frame
    local frame = decode.frame(message, display.candidates, asked, display.is_old)

    if not message.damage then
        display.last_reply, link.last_reply = message.layout, message.layout
        detect.learn(display, frame, is_certain)
        local command = frame.kind == "report" and frame.best.command
        if command and command.old then
            display.is_old = frame.item == command.old
        end
        if display.candidates ~= frame.candidates or command and command.old then
            frame = decode.frame(message, display.candidates, asked, display.is_old)
        end
    end
    sighting.frame, sighting.request = frame, request
    if request then
        request.response = request.response or sighting
        pairing.settle(wire.open, request, frame)
    end
end

local function take_junk(wire, sighting, junk)
    junk.kind, junk.direction = "junk", wire.direction
    wire.link.line = wire.link.line or new_display(wire.link, "No monitor ID")
    sighting.frame, sighting.display = junk, wire.link.line
end

local function take_message(wire, sighting, message)
    local link, said = wire.link, wire.conversation.request.last_request

    if wire.direction == "reply" and message.direction == "request" and said and said.bytes == message.bytes then
        local original = decode.frame(message, message.framing.candidates)
        return take_junk(wire, sighting, {bytes = message.bytes, junk = "echo", original = original})
    elseif message.form == "foreign" then
        return take_junk(wire, sighting, {bytes = message.bytes, junk = "foreign", framing = message.framing})
    elseif not message.damage then
        link.own[message.framing], link.framing = true, message.framing
        wire.conversation.request.encrypted_by = message.form == "encryption" and message.framing or nil
        wire.conversation.reply.encrypted_by = wire.conversation.request.encrypted_by
        -- A serial tap's adapters may be swapped.
        if wire.direction and wire.direction ~= message.direction and not link.address then
            wire.direction, wire.known = message.direction, {}
        end
    end
    local display = display_of(link, message)
    sighting.display = display
    if message.direction == "reply" then
        return take_reply(wire, sighting, message)
    end
    sighting.frame, wire.last_request = decode.frame(message, display.candidates, nil, display.is_old), message
    if message.id then
        pairing.open(wire.open, sighting, session.settings)
    end
end

-- Takes the next thing that the framer found on a wire, and adds its sighting to the packet. `offset` is where it
-- starts in the packet's bytes, and nil if it starts earlier.
function session.take(wire, message, packet, offset, time)
    local sighting = {packet = packet, offset = offset, time = time}

    if message.junk then
        take_junk(wire, sighting, message)
    else
        take_message(wire, sighting, message.layout.has_twin and place(wire, message) or message)
    end
    packet[#packet + 1], packet.framing = sighting, message.framing or wire.link.framing
    return sighting
end

return session
