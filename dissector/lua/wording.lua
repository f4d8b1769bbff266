-- One value as text, as in common/explain/value.c, and one thing said under several dialects.
local catalog = require("catalog")
local text = require("text")
local values = require("values")

local wording = {}

-- A value from the request is named as it was there.
local function side_of(frame, value)
    return value.bytes == "" and "request" or frame.direction
end

local function is_number_field(value)
    return catalog.fields[value.field].type == "number"
end

-- A number in no range is shown as the first would show it.
local function scaled(param, number)
    local range = values.range(param, number) or param.ranges and param.ranges[1]
    local shown = range and range.shown + (number - range.first) * range.step or
        math.floor(math.abs(number) / (param.divisor or 1)) * (number < 0 and -1 or 1)
    return math.max(-0x80000000, math.min(shown, 0x7FFFFFFF)), range
end

local function grid_text(size, width)
    return ("%d wide, %d high"):format((size - 1) % width + 1, math.floor((size - 1) / width) + 1)
end

local function quantity_text(param, number)
    local shown, range = scaled(param, number)
    local unit, parts = (range or param).unit, math.abs(number) % (param.divisor or 1)
    local words = (range and range.prefix and range.prefix .. " " or "") ..
        ((shown < 0 or not range and number < 0) and "-" or "") .. ("%d"):format(math.abs(shown)) ..
        (parts > 0 and (".%d"):format(math.floor(parts * 10 / param.divisor)) or "") .. (unit and " " .. unit or "")

    if param.grid and number > 0 then
        local other = param.grid[2]
        local second = number > other and number <= other * other and "; or " .. grid_text(number, other) or ""
        return ("%s (%s%s)"):format(words, grid_text(number, param.grid[1]), second)
    end
    return words
end

local function number_text(frame, value, number)
    local param, side = value.param, side_of(frame, value)
    local choice = values.choice(param, number, side)

    if choice then
        return choice.name
    elseif is_number_field(value) or values.range(param, number, not param.is_open and side or nil) or
        not param.is_open and values.allows(param, number, side) then
        return quantity_text(param, number)
    end
    local what = param.is_open and "0x" or value.field == "status" and "Undefined status " or "undefined value "
    return ("%s%02X"):format(what, number % 0x100000000)
end

local writers = {}

function writers.word(value, frame)
    return value.is_misspelt and text.escaped(value.bytes) or value.field == "data" and text.hex(value.bytes) or
        number_text(frame, value, value.number)
end

function writers.byte(value, frame)
    if #value.bytes <= 1 or value.field == "data" then
        return writers.word(value, frame)
    end
    return value.bytes:gsub(".", function(each) return ", " .. number_text(frame, value, each:byte()) end):sub(3)
end

function writers.clock(value)
    local function half(number, unset)
        return value.param.may_be_unset and number == unset and "--" or ("%02d"):format(number)
    end
    local words = half(value.bytes:byte(1), 24) .. ":" .. half(value.bytes:byte(2), 60)
    return words == "--:--" and "none" or words
end

function writers.date(value)
    return ("%02d%02d-%02d-%02d"):format(value.bytes:reverse():byte(1, 4))
end

function writers.days(value)
    local names = {}
    for day, name in ipairs(value.param.days) do
        names[#names + 1] = bit.band(value.number, bit.lshift(1, day - 1)) ~= 0 and name or nil
    end
    return #names == 0 and "no day" or #names == 7 and "every day" or table.concat(names, " ")
end

function writers.ipv4(value)
    return table.concat({value.bytes:byte(1, 4)}, ".")
end

function writers.mac(value)
    return (text.hex(value.bytes):gsub(" ", ":"))
end

function writers.text(value)
    return text.escaped(value.bytes)
end

function writers.ipv4_digits(value)
    if not value.is_valid or value.bytes:byte() == 0 then
        return value.is_valid and "no address" or writers.text(value)
    end
    return value.bytes:gsub("...", function(part) return "." .. tonumber(part) end):sub(2)
end

function wording.value(frame, value)
    local write = writers[value.param.type]
    return write and write(value, frame) or text.hex(value.bytes)
end

-- What the value's field holds.
function wording.number(frame, value)
    local is_quantity = is_number_field(value) and not values.choice(value.param, value.number, side_of(frame, value))
    return is_quantity and (scaled(value.param, value.number)) or value.number % 0x100000000
end

-- "Screen Sharing (nsd) / HDMI 4 (signage)", and how many versions there are. A lone version is tagged only with
-- `is_tagged`.
function wording.merge(readings, write, is_tagged)
    local versions, dialects = {}, {}
    for _, reading in ipairs(readings) do
        local words = write(reading):sub(1, catalog.max_version)
        versions[#versions + 1] = not dialects[words] and words or nil
        dialects[words] = (dialects[words] and dialects[words] .. ", " or "") .. reading.dialect.name
    end
    for i, words in ipairs((is_tagged or #versions > 1) and versions or {}) do
        versions[i] = ("%s (%s)"):format(words, dialects[words])
    end
    return table.concat(versions, " / "), #versions
end

return wording
