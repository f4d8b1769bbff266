-- Says what the bytes at the front of a stream are, as common/framing/scan.c and recognise.c do.
local headed = require("headed")
local layout = require("layout")
local philips = require("philips")
local text = require("text")

local framer = {}

-- The size that a frame which starts so will have, or nil if none can start so.
local function size_meant(meant)
    local own = layout.of_header[meant:byte()]
    if own then
        return not layout.wrong_fixed(own, meant) and
            (#meant <= own.length_at and math.huge or layout.declared_size(own, meant) or own.min_size)
    end
    return philips.is_size(meant:byte() or 0) and meant:byte()
end

-- A frame that is spelled "A6 01", "0xA6,0x01", "$A6$01" or the like.
local function find_hex_text(search, bytes)
    local at, meant = bytes:match("^[\"'{[(]*()"), ""

    repeat
        local start = meant == "" and at or bytes:match("^[ ,:h-]*()", at)
        local digits = bytes:match("^[0\\][xX]()", start) or bytes:match("^[$%%x]?()", start)
        local pair, after = bytes:match("^(%x%x)()", digits)
        search.is_starved = search.is_starved or not pair and bytes:find("^[0\\$%%]?[xX]?%x?$", start)
        meant, at = meant .. (pair and string.char(tonumber(pair, 16)) or ""), after or at
        local size = size_meant(meant)
        if not size then
            return nil
        end
    until not pair or #meant >= size
    at = bytes:match("^[h\"'}%]),; \r\n]*()", at)
    headed.has(search, bytes, at)

    local own, original = layout.of_header[meant:byte()], {shape = "good", bytes = meant, time = 0}
    if own then
        original = #meant > own.code_at and layout.apply(original, own)
    else
        original = philips.is_spelled(search, meant) and
            philips.place(original, {direction = search.direction, last_reply = search.last_reply, unanswered = {}})
    end
    return original and {shape = "hex text", bytes = bytes:sub(1, at - 1), original = original}
end

local function find(search, bytes)
    local own = layout.of_header[bytes:byte()]
    local is_philips_link = search.spoken[philips.framing] and not next(search.spoken, next(search.spoken))
    local size

    if is_philips_link and philips.is_good(search, bytes) then
        return "good", bytes:byte()
    end
    size = headed.faultless_size(search, bytes)
    if not size and philips.is_good(search, bytes) then
        return "good", bytes:byte()
    end
    size = size or headed.good_size(search, bytes)
    if size then
        return "good", size, own
    end
    if not own or is_philips_link and not headed.has_header(search, bytes) then
        local shape, length = philips.find_flawed(search, bytes)
        if shape or not own then
            return shape, length
        end
    end
    local shape, length = headed.find_damaged(search, bytes, search.after_stray or is_philips_link)
    return shape, length, own
end

-- The frame at the front, or nil for a stray byte. Unless silence follows, that holds only if `search.is_starved`
-- is not then set. A search has the sets of framings `spoken` and `seen` on the link and of IDs `answering`, and
-- may have the wire's `direction`, the layout of the `last_reply`, `after_stray` and `after_gap`.
function framer.scan(search, bytes)
    local shape, size, own = find(search, bytes)
    local spelled = shape ~= "good" and find_hex_text(search, bytes)
    local frame = shape and {shape = shape, bytes = bytes:sub(1, size), time = 0}

    if spelled then
        return spelled
    elseif frame and not own then
        return philips.place(frame, {direction = search.direction, unanswered = {}})
    end
    return frame and layout.apply(frame, own)
end

-- The same, on a link of which nothing is known.
function framer.scan_alone(bytes)
    return framer.scan({spoken = {}, seen = {}, answering = {}}, bytes)
end

-- The direction of bytes that are faultless frames with header bytes and nothing else, which may claim any port.
function framer.recognise_frames(bytes)
    local first = layout.of_header[bytes:byte()]
    while first and #bytes > 0 do
        local size = headed.faultless_size({}, bytes)
        if not size or layout.of_header[bytes:byte()].direction ~= first.direction then
            return nil
        end
        bytes = text.slice(bytes, size)
    end
    return first and first.direction
end

-- Whether the first bytes on a display's port are display traffic, however faulty; and their direction, if a header
-- byte gives it.
function framer.recognise_opening(bytes)
    local first, own = framer.scan_alone(bytes), layout.of_header[bytes:byte()]

    if first and first.original then
        return true, first.original.direction
    elseif first and first.shape == "good" then
        return true, first.layout.header and first.direction
    elseif own and not layout.wrong_fixed(own, bytes) and
        #bytes >= (own.direction == "request" and 2 or own.code_at) then
        return true, own.direction
    end
    for at = 1, #bytes - 1 do
        own = layout.of_header[text.byte(bytes, at)]
        if own and headed.faultless_size({}, text.slice(bytes, at)) then
            return true, own.direction
        end
    end
end

return framer
