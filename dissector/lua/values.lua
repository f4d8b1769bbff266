-- Reads the data of a frame as a command's parameters, as common/decode/values.c does.
local catalog = require("catalog")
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
    return not param.ranges and not param.choices or values.range(param, number, side) or
        values.choice(param, number, side)
end

local function find(reading, field)
    for _, value in ipairs(reading) do
        if value.field == field then
            return value
        end
    end
end

local function subject_of(condition, reading, frame)
    if condition.field then
        return (find(reading, condition.field) or {}).number
    elseif condition.byte then
        return text.byte(frame.data, condition.byte)
    end
    return condition.is_size and #frame.data or frame.is_old and 1 or 0
end

local function applies(param, reading, frame)
    for _, condition in ipairs(param.conditions or {}) do
        if not condition.values[subject_of(condition, reading, frame)] then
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
    local first, second = value.bytes:byte(1, 2)
    value.number = param.is_low_first and second * 256 + first or first * 256 + second
    return values.allows(param, value.number, side)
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
local function add_value(reading, param, frame, at)
    local bytes = text.slice(frame.data, at, param.max_size)
    local may_be_short = param.type == "text" or param.type == "byte" or param.min_size == 0

    if #bytes < (may_be_short and 1 or param.min_size) then
        return true
    end
    local value = {param = param, field = param.field, bytes = bytes, offset = frame.layout.code_at + 1 + at}
    value.number = bit.rshift(bit.band(bytes:byte(), param.mask or 0xFF), param.shift or 0)
    value.is_valid = not readers[param.type] or readers[param.type](value, param, frame.direction)
    if param.type == "reserved" and value.number ~= 0 and frame.direction == "request" then
        reading.has_wrong_fixed = true
    end
    reading.used = at + #bytes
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

local function keeps_rule(rule, reading, frame)
    if rule.wall then
        return not applies(rule, reading, frame) or stays_in_wall(rule.wall, reading)
    elseif rule.demand then
        local subject = subject_of(rule.demand, reading, frame)
        return not applies(rule, reading, frame) or not subject or rule.demand.values[subject]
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

-- Appends the values to `reading`, and sets its `fit`, the bytes `used` and `max_size`.
function values.read(reading, frame, params, rules)
    local size, least, most = #frame.data, 0, 0
    local ends_early, is_there, is_valid = false, false, true

    for _, param in ipairs(params or {}) do
        if not (param.is_alternative and is_there) then
            is_there = applies(param, reading, frame)
            if is_there then
                ends_early = ends_early or param.is_optional and size == most
                is_valid = add_value(reading, param, frame, most) and is_valid
                least = least + (param.shares_byte and 0 or param.min_size)
                most = most + (param.shares_byte and 0 or param.max_size)
            end
        end
    end
    for _, rule in ipairs(rules or {}) do
        is_valid = is_valid and keeps_rule(rule, reading, frame)
    end
    reading.max_size = math.min(most, catalog.max_data)
    reading.fit = not ends_early and (size < least or size > reading.max_size) and values.BAD_SIZE or
        is_valid and values.GOOD or values.BAD_VALUE
end

return values
