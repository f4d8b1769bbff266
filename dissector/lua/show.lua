-- Registers the plugin's fields, and shows frames with them.
local catalog = require("catalog")
local explain = require("explain")

local CHECKSUM_BAD, CHECKSUM_GOOD = 0, 1
local LEFT_OUT = "For blame and timing findings, use sicp-audit: sicp.lua has none"
local TYPES = {number = {ftypes.INT32, base.DEC}, code = {ftypes.UINT8, base.HEX}, choice = {ftypes.UINT32, base.DEC},
               text = {ftypes.STRING}, ipv4 = {ftypes.IPv4}, mac = {ftypes.ETHER}, bytes = {ftypes.BYTES, base.SPACE}}

local show = {proto = Proto("sicp", "Display control (SICP and others), decoding only")}
local proto, fields, in_order = show.proto, {}, {}
local handle -- of the protocol's dissector, which is registered after this module

-- The plugin has both a dissector and a field of this name. In Lua only a protocol can be both.
show.event = Proto("sicp.event", "SICP, an event of a serial recording")

local function keep(key, field)
    fields[key], in_order[#in_order + 1] = field, field
end

local function register(name, title, kind, names, display)
    keep(name, ProtoField.new(title, "sicp." .. name, kind, names, display))
end

for name, field in pairs(catalog.fields) do
    register(name, field.title, TYPES[field.type][1], nil, TYPES[field.type][2])
    if field.type == "choice" then
        register(name .. ".name", field.title .. " (name)", ftypes.STRING)
    elseif field.type == "code" then
        -- dissector/fields.c says why a code has two fields of one name.
        keep("wide " .. name, ProtoField.new(field.title, "sicp." .. name, ftypes.UINT32, nil, base.HEX))
    end
end
for _, name in ipairs({"summary", "display", "kind", "command", "value", "dialect"}) do
    register(name, name:gsub("^.", string.upper), ftypes.STRING)
end
register("checksum.status", "Checksum status", ftypes.UINT8, {[CHECKSUM_BAD] = "Bad", [CHECKSUM_GOOD] = "Good"})
register("time", "Response time", ftypes.RELATIVE_TIME)
register("fragment", "Bytes decoded elsewhere", ftypes.BYTES)
keep("request_in", ProtoField.framenum("sicp.request_in", "Request in", base.NONE, frametype.REQUEST))
keep("response_in", ProtoField.framenum("sicp.response_in", "Response in", base.NONE, frametype.RESPONSE))
keep("about", ProtoField.framenum("sicp.about", "Belongs to packet"))
keep("reassembled_in", ProtoField.framenum("sicp.reassembled_in", "Reassembled in"))
proto.fields = in_order

-- An item is what to add to the tree: a `field` and its `value`, and for bytes of the frame an `offset` and a `length`.
local function add_items(items, field)
    local info, name, number = catalog.fields[field.name], field.name, field.number
    local item = {field = fields[name], offset = field.offset, length = field.length, is_generated = field.length == 0}

    local function add_beside(other, value, how)
        items[#items + 1] = {field = fields[other], offset = field.offset, length = field.length, value = value,
                             [how] = true}
    end

    if info.type == "text" then
        item.value = field.text:sub(1, catalog.max_text)
    elseif info.type == "ipv4" then
        item.value = Address.ip(field.text:match("^[%d.]+"))
    elseif info.type == "mac" then
        item.value = Address.ether(field.text:match("^[%x:]+"))
    elseif info.type == "choice" then
        add_beside(name .. ".name", field.text, "is_hidden")
        item.value, item.label = number, ("%s: %s (0x%02x)"):format(info.title, field.text, number)
    elseif info.type == "code" then
        local is_hex = field.length == 1 and field.text:sub(1, 2) == ("%02X"):format(number)
        local is_plain = is_hex and #field.text == 2
        item.field, item.value = number > 0xFF and fields["wide " .. name] or item.field, number
        item.label = not is_plain and info.title .. (is_hex and ": 0x" or ": ") .. field.text
    elseif info.type == "number" then
        item.value, item.label = number, field.text ~= ("%d"):format(number) and info.title .. ": " .. field.text
    end
    items[#items + 1] = item
    if name == "checksum" then
        add_beside("checksum.status", field.is_wrong and CHECKSUM_BAD or CHECKSUM_GOOD, "is_generated")
    end
end

local function items_of(frame)
    if not frame.items then
        frame.items = {}
        for _, field in ipairs(explain.fields(frame)) do
            add_items(frame.items, field)
        end
    end
    return frame.items
end

local function add_generated(tree, name, value)
    if value and value ~= "" then
        tree:add(fields[name], value):set_generated()
    end
end

local function add_fields(tree, tvb, start, frame)
    for _, item in ipairs(items_of(frame)) do
        local range = tvb(start + item.offset, item.length)
        local added = item.value and tree:add(item.field, range, item.value) or tree:add(item.field, range)
        if item.label then
            added:set_text(item.label)
        end
        if item.is_generated then
            added:set_generated()
        elseif item.is_hidden then
            added:set_hidden()
        end
    end
end

local function add_context(tree, sighting, words, packet)
    local frame, request = sighting.frame, sighting.request

    add_generated(tree, "summary", words.summary)
    add_generated(tree, "display", sighting.display.name)
    add_generated(tree, "kind", frame.kind)
    add_generated(tree, "command", words.command)
    add_generated(tree, "value", words.value)
    for _, dialect in ipairs(frame.candidates or {}) do
        add_generated(tree, "dialect", dialect.name)
    end
    add_generated(tree, "response_in", sighting.response and sighting.response.packet.number)
    add_generated(tree, "request_in", request and request.packet.number)
    if request and sighting.time ~= 0 then
        local waited = math.floor(math.max(sighting.time - request.time, 0) * 1000 + 0.5)
        add_generated(tree, "time", NSTime(math.floor(waited / 1e9), waited % 1000000000))
    end
    add_generated(tree, "about", sighting.packet ~= packet and sighting.packet.number)
    tree:add(LEFT_OUT):set_generated()
end

local function add_frame(tvb, tree, sighting, words, packet)
    local frame, start = sighting.frame, sighting.packet == packet and sighting.offset

    if not start then
        tvb, start = ByteArray.new(frame.bytes, true):tvb("Reassembled SICP"), 0
    end
    tree = tree:add(proto, tvb(start, #frame.bytes)):append_text(", " .. words.summary)
    add_fields(tree, tvb, start, frame)
    add_context(tree, sighting, words, packet)
end

local function add_fragment(tvb, tree, packet)
    local last = packet.continues_in and packet.continues_in.number

    tree = tree:add(proto, tvb())
    tree:add(fields.fragment, tvb())
    add_generated(tree, "reassembled_in", last)
    return last and "Part of the frame in packet " .. last or "Part of a frame"
end

-- Shows the sightings on a packet whose bytes are `tvb`. A serial recording's event gives its text as `info`.
function show.packet(tvb, pinfo, tree, packet, sightings, info)
    -- Most passes build no tree, and adding to one is the slowest thing that Lua does.
    handle = handle or Dissector.get("sicp")
    local wants_fields = tree:referenced(handle)

    if not packet[1] and not info and tvb:len() > 0 then
        info = add_fragment(tvb, tree, packet)
    end
    for i = 1, #sightings do
        local words = explain.words(sightings[i].frame)
        if wants_fields then
            add_frame(tvb, tree, sightings[i], words, packet)
        end
        info = info and info .. " | " .. words.info or words.info
    end
    local columns = pinfo.cols
    columns.protocol, columns.info = packet.framing and packet.framing.protocol or "SICP", info or ""
end

return show
