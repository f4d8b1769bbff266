-- Reads the data of a frame as a command's parameters, as common/decode/values.c does.
--
-- A payload has the `bytes` that the data spells, its `side`, and `place`, which gives a byte's offset in the frame.
local text = require("text")

local values = {GOOD = 0, BAD_VALUE = 1, BAD_SIZE = 2, UNKNOWN_CODE = 3}

local function is_on_side(entry, side)
    return not entry.side or not side or entry.side == side
end

-- In these two, `side` is a direction, or nil for either.
function values.choice(param, number, side)
    for _, choice in ipairs(param.choices and param.choices[number] or {}) do
        if is_on_side(choice, side) then
            return choice
        end
    end
end

function values.range(param, number, side)
    for _, range in ipairs(param.ranges or {}) do
        if number >= range.first and number <= range.last and is_on_side(range, side) then
            return range
        end
    end
end

function values.allows(param, number, side)
    return param.is_open or not param.ranges and not param.choices or values.range(param, number, side) or
        values.choice(param, number, side)
end

local function find(reading, field)
    for _, value in ipairs(reading) do
        if value.field == field then
            return value
        end
    end
end

local function subject_of(condition, reading, payload)
    if condition.field then
        return (find(reading, condition.field) or {}).number
    elseif condition.byte then
        return payload.bytes:byte(condition.byte + 1)
    end
    return condition.is_size and #payload.bytes or payload.is_old and 1 or 0
end

local function applies(param, reading, payload)
    for _, condition in ipairs(param.conditions or {}) do
        if not condition.values[subject_of(condition, reading, payload)] then
            return false
        end
    end
    return true
end

-- Each returns whether the value is valid, and may correct its number.
local readers = {}

function readers.byte(value, param, side)
    local numbers = {value.number, value.bytes:byte(2, -1)}
    for _, number in ipairs(numbers) do
        if not values.allows(param, number, side) then
            value.number = number
            return false
        end
    end
    return true
end

function readers.word(value, param, side)
    local bytes = param.is_low_first and value.bytes:reverse() or value.bytes

    if param.base then
        local is_spelt = bytes:find(param.is_signed and "^%-?%x+$" or "^%x+$") and tonumber(bytes, param.base)
        value.number, value.is_misspelt = is_spelt or 0, not is_spelt
    else
        value.number = param.is_signed and bytes:byte() > 0x7F and -1 or 0
        for at = 1, #bytes do
            value.number = value.number * 256 + bytes:byte(at)
        end
    end
    return not value.is_misspelt and values.allows(param, value.number, side)
end

function readers.text(value, param)
    for each in value.bytes:gsub("(.)\0+$", "%1"):gmatch(".") do
        if param.alphabet and not param.alphabet:find(each, 1, true) then
            return false
        end
    end
    return #value.bytes > 1 or value.bytes:byte() >= 0x20
end

function readers.clock(value, param)
    local hour, minute = value.bytes:byte(1, 2)
    local unset = param.may_be_unset and 1 or 0
    value.number = hour * 256 + minute
    return hour < 24 + unset and minute < 60 + unset
end

function readers.date(value)
    local day, month, year, century = value.bytes:byte(1, 4)
    return day >= 1 and day <= 31 and month >= 1 and month <= 12 and year <= 99 and century <= 99
end

function readers.ipv4_digits(value)
    for part in value.bytes:gmatch("[0-9][0-9][0-9]") do
        if tonumber(part) > 255 then
            return false
        end
    end
    return value.bytes:find("^[0-9]+$") or value.bytes:find("^\0+$")
end

-- Returns whether it is valid, or not there.
local function add_value(reading, param, payload, at)
    local bytes = text.slice(payload.bytes, at, param.max_size)
    local may_be_short = param.type == "text" or param.type == "byte" or param.min_size == 0

    if #bytes < (may_be_short and 1 or param.min_size) then
        return true
    end
    local value = {param = param, field = param.field, bytes = bytes, offset = payload.place(at)}
    value.length = payload.place(at + #bytes) - value.offset
    value.number = bit.rshift(bit.band(bytes:byte(), param.mask or 0xFF), param.shift or 0)
    value.is_valid = not readers[param.type] or readers[param.type](value, param, payload.side)
    if param.type == "reserved" and value.number ~= 0 and payload.side == "request" then
        reading.has_wrong_fixed = true
    end
    reading.used = value.offset + value.length
    reading[#reading + 1] = value
    return value.is_valid
end

-- How many displays a size stands for. Of two readings of a grid, the larger.
local function count_places(size)
    local most = size.param.grid and 0 or size.number
    for i, width in ipairs(size.param.grid or {}) do
        local rows = math.floor((size.number - 1) / math.max(width, 1)) + 1
        if i == 1 or width > 0 and rows <= width then
            most = math.max(most, rows * ((size.number - 1) % width + 1))
        end
    end
    return most
end

local function stays_in_wall(fields, reading)
    local position, places = find(reading, fields[1]), 1
    for i = 2, #fields do
        local size = find(reading, fields[i])
        if not position or not size or size.number == 0 then
            return true
        end
        places = places * count_places(size)
    end
    return position.number <= places
end

local function keeps_rule(rule, reading, payload)
    if rule.wall then
        return not applies(rule, reading, payload) or stays_in_wall(rule.wall, reading)
    elseif rule.demand then
        local subject = subject_of(rule.demand, reading, payload)
        return not applies(rule, reading, payload) or not subject or rule.demand.values[subject]
    end
    local least = 0
    for _, field in ipairs(rule.ordered) do
        local number = (find(reading, field) or {}).number or least
        if number < least then
            return false
        end
        least = number
    end
    return true
end

-- Sets the offsets in the frame at which the reading's data has its `start` and `stop`, and up to which it is `used`.
function values.locate(reading, payload)
    reading.start, reading.used, reading.stop = payload.place(0), payload.place(0), payload.place(#payload.bytes)
    reading.payload = payload
end

-- Appends the values to `reading`, and sets its `fit` and `max_size`.
function values.read(reading, payload, params, rules)
    local size, least, most = #payload.bytes, 0, 0
    local ends_early, is_there, is_valid = false, false, true

    values.locate(reading, payload)
    for _, param in ipairs(not payload.is_misspelt and params or {}) do
        if not (param.is_alternative and is_there) then
            is_there = applies(param, reading, payload)
            if is_there then
                ends_early = ends_early or param.is_optional and size == most
                is_valid = add_value(reading, param, payload, most) and is_valid
                least = least + (param.shares_byte and 0 or param.min_size)
                most = most + (param.shares_byte and 0 or param.max_size)
            end
        end
    end
    for _, rule in ipairs(rules or {}) do
        is_valid = is_valid and keeps_rule(rule, reading, payload)
    end
    reading.max_size = most
    reading.fit = payload.is_misspelt and values.BAD_VALUE or
        not ends_early and (size < least or size > most) and values.BAD_SIZE or
        is_valid and values.GOOD or values.BAD_VALUE
end

return values
