-- Splits a wire's bytes into good frames, damaged frames and stray bytes.
--
-- A wire has its `direction`, which may be nil, and its `link`. A link has two sets of framings: its `own`, in which
-- it has carried a good frame, and those `of_port`.
local catalog = require("catalog")
local forms = require("forms")
local philips = require("philips")
local text = require("text")

local EVIDENCE_AMID_JUNK = 32 -- bits
local MORE, LISTED, NOT_LISTED = forms.MORE, forms.LISTED, forms.NOT_LISTED
local framer = {}

-- By a frame's first byte, the layouts that it may have, from the surest to the weakest.
local by_start = setmetatable({}, {__index = function(known, byte)
    local first, layouts = string.char(byte), {}
    for _, is_weak in ipairs({false, true}) do
        for _, framing in ipairs(catalog.framings) do
            for _, layout in ipairs(framing.ranked) do
                layouts[#layouts + 1] = (layout.is_weak or false) == is_weak and forms.match(layout, first) and layout
                    or nil
            end
        end
    end
    known[byte] = layouts
    return layouts
end})

-- Forms that fit the same bytes take their direction from the wire.
local function may_carry(wire, layout, bytes)
    if layout.framing.has_philips_finder and not philips.allows(layout, bytes) then
        return false
    end
    return not layout.has_twin or layout.direction == wire.direction or not wire.direction and layout.kind ~= "notice"
end

-- Noise can match a weak form, so the command tables must bear it out. This is the worst that they may say.
local function worst_listing(layout, link, is_in_step)
    local is_telling = layout.evidence >= EVIDENCE_AMID_JUNK

    if not layout.is_weak then
        return NOT_LISTED
    elseif link.own[layout.framing] then
        return (is_in_step or is_telling) and NOT_LISTED or LISTED
    elseif next(link.own) then
        return is_in_step and layout.kind ~= "foreign" and LISTED or 0
    elseif not is_in_step then
        return (layout.checksum or is_telling) and LISTED or 0
    elseif layout.has_header or is_telling and link.of_port[layout.framing] then
        return NOT_LISTED
    end
    return layout.data_spelling == "hex_words" and LISTED or forms.OTHER_SIZE
end

local function match(layout, wire, bytes, is_in_step)
    local worst = may_carry(wire, layout, bytes) and worst_listing(layout, wire.link, is_in_step) or 0
    local found = worst > 0 and forms.match(layout, bytes)

    if not found or worst == NOT_LISTED or #bytes < layout.head_size then
        return found
    end
    -- The tables are asked as soon as they can be, so that a stray byte holds nothing up.
    local size = found == MORE and forms.declared_size(layout, bytes) or found
    return (size == MORE or forms.listing(layout, bytes, size) <= worst) and found
end

-- The good frame at the front, or MORE, or nil. The link's own framings come first.
local function find_good(wire, bytes, is_in_step, is_closed)
    for pass = 1, 2 do
        for _, layout in ipairs(by_start[bytes:byte()]) do
            local size = pass == (wire.link.own[layout.framing] and 1 or 2) and match(layout, wire, bytes, is_in_step)
            if size == MORE and not is_closed then
                return MORE
            elseif size and size ~= MORE then
                return forms.parse(layout, bytes:sub(1, size))
            end
        end
    end
end

local function window(bytes, at)
    return text.slice(bytes, at, catalog.max_frame)
end

-- Whether bytes that are no good frame were meant as one of this layout.
local function is_meant_as(layout, wire, bytes)
    local link, framing = wire.link, layout.framing

    if not may_carry(wire, layout, bytes) or layout.kind == "foreign" or layout.kind == "encryption" or
        not forms.starts(layout, bytes) then
        return false
    elseif not layout.is_weak then
        return #bytes >= (link.own[framing] and 2 or layout.convincing)
    end
    local is_own = link.own[framing]
    if #bytes < layout.head_size or not is_own and (next(link.own) or not link.of_port[framing]) then
        return false
    elseif framing.has_philips_finder then
        return is_own and forms.listing(layout, bytes, bytes:byte()) == LISTED
    end
    return is_own and layout.has_header or forms.listing(layout, bytes, layout.min_size) ~= NOT_LISTED
end

local function parse_damaged(layout, bytes)
    local size = forms.declared_size(layout, bytes)
    local is_whole = #bytes >= layout.head_size + #layout.tail

    if not layout.length and not size then
        size = bytes:match("^.-[\r\n]()", layout.head_size + 1)
        size = size and size - 1 or is_whole and layout.checksum and #bytes
    elseif size == false or layout.length and size ~= #bytes and is_whole and not forms.wrong_tail(layout, bytes) then
        return forms.parse(layout, bytes, "bad length")
    end
    if not size or size > #bytes then
        return forms.parse(layout, bytes, "truncated")
    end
    local wrong = forms.wrong_tail(layout, bytes:sub(1, size))
    return wrong and forms.parse(layout, bytes:sub(1, size), "bad " .. wrong)
end

-- What starts a run of bytes that holds no good frame.
local function find_damaged(wire, bytes)
    local layouts, head = by_start[bytes:byte()], window(bytes, 0)

    for _, layout in ipairs(layouts) do
        local message = is_meant_as(layout, wire, head) and parse_damaged(layout, head)
        if message then
            return message
        end
    end
    -- A frame with a wrong fixed field, which is otherwise right.
    for _, layout in ipairs(layouts) do
        local size = not layout.is_weak and may_carry(wire, layout, head) and forms.match(layout, head, true)
        if size and size ~= MORE then
            return forms.parse(layout, head:sub(1, size))
        end
    end
    return {bytes = bytes, junk = "stray", direction = wire.direction}
end

-- The message at offset `at`, or nil if that must wait for more bytes. Bytes before offset `held` came in earlier
-- packets. With `is_closed`, no more will come.
function framer.next(wire, bytes, at, held, is_closed)
    if wire.encrypted_by then
        return {bytes = text.slice(bytes, at), junk = "encrypted", framing = wire.encrypted_by}
    end
    -- Most packets are one frame that has been seen before.
    local known = wire.known[bytes]
    if known and at == 0 then
        return known
    end
    -- CR and LF are also sizes of a Philips frame, which is not worth waiting for on another maker's link.
    local framing = wire.link.framing
    local is_line_end = wire.link.own[framing] and not framing.has_philips_finder and bytes:find("^[\r\n]+$", at + 1)
    local found = find_good(wire, window(bytes, at), true, is_closed or is_line_end)
    if found == MORE and not (held > at and held < #bytes and find_good(wire, window(bytes, held), true, true)) then
        return nil
    elseif found and found ~= MORE then
        wire.known[found.bytes] = found
        return found
    end
    local stop = at + 1
    while stop < #bytes and not find_good(wire, window(bytes, stop), stop == held, true) do
        stop = stop + 1
    end
    return find_damaged(wire, bytes:sub(at + 1, stop))
end

function framer.new_wire(link, direction)
    return {link = link, direction = direction, known = {}}
end

-- The direction of bytes that are nothing but sure and faultless frames. That is enough to claim any port.
function framer.recognise_frames(bytes)
    local at, direction = 0, nil

    while at < #bytes do
        local size
        for _, layout in ipairs(by_start[bytes:byte(at + 1)]) do
            size = not layout.is_weak and layout.direction == (direction or layout.direction) and
                forms.match(layout, window(bytes, at))
            if size and size ~= MORE then
                direction = layout.direction
                break
            end
        end
        if not size or size == MORE then
            return nil
        end
        at = at + size
    end
    return direction
end

function framer.may_be_sure(first_byte)
    local best = by_start[first_byte][1]
    return best and not best.is_weak
end

return framer
