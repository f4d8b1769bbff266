-- Matches bytes to the compiled forms, and parses them into messages. common/dialect/framing.h describes a layout.
--
-- A command's key is a string: a digit for its family of forms, its code, and then the start of its data.
local catalog = require("catalog")
local text = require("text")

local CLASSES = {hex = "%x", decimal = "%d", letter = "[a-z]", printable = "[!-~]"}
local BASES = {hex = 16, decimal = 10}
local slice = text.slice

-- How the tables know a code with one size of data, from best to worst.
local forms = {LISTED = 1, OTHER_SIZE = 2, NOT_LISTED = 3, MORE = "more bytes are needed"}

-- At index n is the pattern for the first n bytes of the head.
local function head_patterns(layout, is_lenient)
    local patterns = {[0] = "^"}
    for at = 0, layout.head_size - 1 do
        local check = layout.checks[at]
        local is_free = not check or is_lenient and check.demand == "fixed"
        patterns[at + 1] = patterns[at] ..
            (is_free and "." or CLASSES[check.demand] or string.char(check.value):gsub("%p", "%%%0"))
    end
    return patterns
end

for _, framing in ipairs(catalog.framings) do
    for _, layout in ipairs(framing.layouts) do
        layout.framing, layout.messages = framing, setmetatable({}, {__mode = "v"})
        layout.strict, layout.lenient = head_patterns(layout, false), head_patterns(layout, true)
    end
end

local checksums = {}

function checksums.xor8(bytes)
    return bit.bxor(0, 0, bytes:byte(1, -1))
end

function checksums.sum8(bytes)
    local sum = 0
    for at = 1, #bytes do
        sum = sum + bytes:byte(at)
    end
    return sum % 256
end

function checksums.negsum8(bytes)
    return -checksums.sum8(bytes) % 256
end

function checksums.notsum8(bytes)
    return 255 - checksums.sum8(bytes)
end

function checksums.modbus16(bytes)
    local crc = 0xFFFF
    for at = 1, #bytes do
        crc = bit.bxor(crc, bytes:byte(at))
        for _ = 1, 8 do
            crc = bit.bxor(bit.rshift(crc, 1), crc % 2 * 0xA001)
        end
    end
    return crc
end

-- The number in a slot. Nil if the form has no such slot, the bytes stop before its end, or a digit is none.
function forms.read(slot, bytes)
    local own = slot and slice(bytes, slot.at, slot.size)

    if not own or #own < slot.size then
        return nil
    elseif BASES[slot.spelling] then
        return own:find("^%x+$") and tonumber(own, BASES[slot.spelling])
    end
    local number = 0
    for each in (slot.spelling == "low_first" and own:reverse() or own):gmatch(".") do
        number = number * 256 + each:byte()
    end
    return slot.size == 1 and (number - slot.bias) % 256 or number % 0x80000000
end

-- The bytes that hex digits spell, the offset of each in the text, and whether a digit was none. Text that follows
-- the first `count` bytes stands for itself.
function forms.unspell(spelling, digits, count)
    local bytes, places, at, is_misspelt = {}, {}, 0, false

    while at < #digits and #bytes < count and not is_misspelt do
        -- A number with an odd count of digits has lost its leading zero.
        local is_single = spelling == "hex_words" and not digits:find("^.[^ ]", at + 1) or
            spelling == "hex" and 2 * count > #digits and (#digits - at) % 2 == 1
        local word = slice(digits, at, is_single and 1 or 2)
        is_misspelt = not word:find("^%x+$")
        if not is_misspelt then
            places[#bytes], bytes[#bytes + 1] = at, string.char(tonumber(word, 16))
            at = spelling == "hex_words" and digits:match("^ *()", at + #word + 1) - 1 or at + #word
        end
    end
    for i = 0, #digits - at do
        places[#bytes + i] = at + i
    end
    return table.concat(bytes) .. slice(digits, at), places, is_misspelt
end

-- Whether the bytes, however few, can be the start of the layout. If `is_lenient`, fixed fields may be wrong.
function forms.starts(layout, bytes, is_lenient)
    return bytes:find((is_lenient and layout.lenient or layout.strict)[math.min(#bytes, layout.head_size)])
end

function forms.passes(check, byte)
    return CLASSES[check.demand] and string.char(byte):find(CLASSES[check.demand]) or byte == check.value
end

-- The size that the head gives. It is nil if the head does not say, and false if no frame can have that size.
function forms.declared_size(layout, bytes)
    local length = forms.read(layout.length, bytes)
    local size = length and length + layout.uncounted or layout.min_size == layout.max_size and layout.min_size or nil
    return size and size >= layout.min_size and size <= layout.max_size and size
end

-- What the checksum of a whole frame should be.
function forms.checksum(layout, bytes)
    local mended = bytes:sub(1, #bytes - #layout.tail) .. layout.tail
    local from, to = layout.checksum_from % (#bytes + 1), layout.checksum_to % (#bytes + 1)
    return checksums[layout.algorithm](mended:sub(from + 1, to))
end

-- "delimiter" or "checksum", if that is wrong in a whole frame.
function forms.wrong_tail(layout, bytes)
    local tail = slice(bytes, #bytes - #layout.tail)
    for _, slot in ipairs(layout.tail_slots) do
        if slot.field == "delimiter" and slice(tail, slot.at, slot.size) ~= slice(layout.tail, slot.at, slot.size) then
            return "delimiter"
        end
    end
    return layout.checksum and forms.read(layout.checksum, tail) ~= forms.checksum(layout, bytes) and "checksum" or nil
end

-- Displays pad text with NUL.
local function is_text(bytes)
    return not bytes:find("[^ -~\0]")
end

local function find_delimiter(layout, bytes)
    for size = layout.head_size + #layout.tail, layout.max_size do
        if size > #bytes then
            return forms.MORE
        elseif size >= layout.min_size and not forms.wrong_tail(layout, bytes:sub(1, size)) then
            return size
        elseif layout.data_spelling ~= "binary" and not is_text(slice(bytes, size - #layout.tail, 1)) then
            return nil
        end
    end
end

-- The size of the frame of this layout at the front of the bytes, or forms.MORE, or nil if there is none.
function forms.match(layout, bytes, is_lenient)
    if not forms.starts(layout, bytes, is_lenient) then
        return nil
    elseif not layout.length and layout.min_size ~= layout.max_size then
        return find_delimiter(layout, bytes)
    end
    local size = forms.declared_size(layout, bytes)
    if size == false or size and not layout.checksum and layout.data_spelling ~= "binary" and
        not is_text(bytes:sub(layout.head_size + 1, size - #layout.tail)) then
        return nil
    elseif not size or size > #bytes then
        return forms.MORE
    end
    return not forms.wrong_tail(layout, bytes:sub(1, size)) and size or nil
end

local function read_code(layout, bytes)
    local slot = layout.code
    local code = slot and #bytes >= slot.at + slot.size and slice(bytes, slot.at, slot.size) or ""
    return layout.family .. (slot and slot.spelling == "hex" and forms.unspell("hex", code, math.huge) or code)
end

-- How the tables know a frame of `size` that has come at least as far as its data.
function forms.listing(layout, bytes, size)
    local framing, code = layout.framing, read_code(layout, bytes)
    local sizes, data_size = framing.sizes[code] or {}, size - layout.head_size - #layout.tail
    local own, status = sizes[layout.direction], bytes:byte(layout.head_size + 1)
    local may_be_status = layout.direction == "reply" and
        (framing.status_code and code:byte(2) == framing.status_code or sizes.acks_with_own_code)

    if layout.data_spelling == "hex" then
        data_size = math.ceil(data_size / 2)
    elseif layout.data_spelling == "hex_words" then
        data_size = #forms.unspell("hex_words", slice(bytes, layout.head_size, data_size), math.huge)
    end
    if not layout.names_command or own and own[data_size] or
        may_be_status and data_size == 1 and (not status or framing.status[1].choices[status]) then
        return forms.LISTED
    end
    return (own or may_be_status) and forms.OTHER_SIZE or forms.NOT_LISTED
end

local function read_address(message, layout, bytes)
    local framing, id = layout.framing, forms.read(layout.id, bytes)

    if not layout.id then
        return message.has_head and layout.kind ~= "encryption" and framing.first_id or nil, "any"
    elseif id and bytes:byte(layout.id.at + 1) == framing.low_broadcast_byte then
        id = framing.broadcast_id
    end
    return id, not id and "one" or id == framing.broadcast_id and "all" or id == framing.wildcard_id and "any" or
        framing.group_ids[id] and "group" or "one"
end

-- Sibling forms differ in a fixed byte, so the kind is known only once that has been seen, and is right.
local function read_kind(layout, bytes)
    for at, check in pairs(layout.kind and layout.checks or {}) do
        if at >= #bytes or check.field == "type" and not forms.passes(check, bytes:byte(at + 1)) then
            return "unknown"
        end
    end
    return layout.kind
end

local function parse(layout, bytes, damage)
    local framing = layout.framing
    local message = {layout = layout, framing = framing, direction = layout.direction, bytes = bytes, damage = damage,
                     has_head = #bytes >= layout.head_size, form = read_kind(layout, bytes),
                     has_tail = damage ~= "truncated" and #bytes >= layout.head_size + #layout.tail,
                     code = read_code(layout, bytes), status = forms.read(layout.status, bytes),
                     group = layout.direction == "request" and forms.read(layout.group, bytes) or 0}

    message.id, message.address = read_address(message, layout, bytes)
    message.is_to_many = message.address == "all" or message.address == "group"
    -- A frame that was cut short may still hold the start of its tail, which is no data.
    local size = message.has_tail and #bytes or forms.declared_size(layout, bytes)
    message.data = bytes:sub(layout.head_size + 1, size and size - #layout.tail or -1)
    -- Plain text further on may make the count odd, which must not pass for a lost leading zero.
    local is_odd = layout.data_spelling == "hex" and #message.data > 1 and #message.data % 2 == 1
    message.spelt = layout.has_hex_data and
        forms.unspell(layout.data_spelling, message.data:sub(1, is_odd and -2 or -1), math.huge) or message.data
    message.key, message.item = (message.code .. message.spelt):sub(1, 1 + catalog.max_key), message.spelt:byte()
    message.has_code = #message.code > 1
    message.names_command = message.has_code and layout.names_command
    message.has_status_code = framing.status_code and message.code:byte(2) == framing.status_code
    message.is_refusal = message.form == "error" or message.status and message.status ~= framing.statuses.accepted
    return message
end

-- `damage` is nil, "truncated", "bad length", "bad checksum" or "bad delimiter". Controllers repeat themselves, so
-- equal bytes give the same table, and what is worked out from it is worked out once.
function forms.parse(layout, bytes, damage)
    local message = layout.messages[bytes]
    if not message or message.damage ~= damage then
        message = parse(layout, bytes, damage)
        layout.messages[bytes] = message
    end
    return message
end

-- The entry for the longest start of `key` in a table by key, among those that pass `test` if that is given.
function forms.look_up(by_key, key, test)
    for size = #key, 2, -1 do
        local entry = by_key[key:sub(1, size)]
        if entry and (not test or test(entry)) then
            return entry
        end
    end
end

return forms
