-- What a frame says, in a line and field by field, as in common/explain/summary.c and frame_fields.c.
local catalog = require("catalog")
local decode = require("decode")
local layout = require("layout")
local text = require("text")
local values = require("values")
local wording = require("wording")

local BYTES_SHOWN, CHARACTERS_SHOWN = 12, 60
local explain = {}

function explain.readings(frame)
    local readings = {}
    for i = 1, frame.shown_in and math.min(#frame.shown_in, catalog.max_readings) or 0 do
        readings[i] = decode.read(frame.shown_in[i], frame)
    end
    return readings
end

local function command_name(kind, command, label)
    local verb = kind == "get" and "Get " or kind == "set" and "Set "
    return verb and verb .. text.in_sentence((label or command).name) or (label or command).name
end

local function name_of(frame, reading)
    if reading.command then
        return command_name(reading.kind, reading.command, reading.label)
    elseif reading.kind == "status" then
        return "Status"
    elseif not frame.code then
        return "Start of a " .. frame.direction
    end
    return ("Unknown %s %02X"):format(frame.direction == "request" and "command" or "report", frame.code)
end

local function request_name(reply)
    local request = reply.request
    local likely = decode.those(request.shown_in, function(each) return decode.contains(reply.candidates, each) end)
    local uses = decode.uses(likely[1] or request.shown_in[1], request.code)

    if uses.get and (not uses.set or request.kind == "get") then
        return command_name("get", uses.get, decode.label(uses.get, request.item))
    elseif uses.set then
        return command_name("set", uses.set)
    end
    return request.code and ("Unknown command %02X"):format(request.code) or "Start of a request"
end

local function values_of(frame, reading)
    local parts = {}
    local stands_alone = reading.max_size == 1 and #reading == 1 and reading.kind ~= "get"

    for i, value in ipairs(reading) do
        local param = value.param
        local word = value.field == param.field and not stands_alone and param.word ~= "" and param.word .. " " or ""
        local mark = (values.choice(param, value.number) or {}).mark
        local is_in_name = i == 1 and reading.label and reading.kind == "get"
        if value.field ~= "reserved" and not param.is_secret and not is_in_name then
            parts[#parts + 1] = word .. wording.value(frame, value) .. (mark and " (" .. mark .. ")" or "")
        end
    end
    if #frame.data > reading.used and not (reading[1] and reading[#reading].param.is_secret) then
        parts[#parts + 1] = (reading[1] and "extra data " or "data ") ..
            text.hex(text.slice(frame.data, reading.used), reading.command and BYTES_SHOWN or catalog.max_data)
    end
    return table.concat(parts, ", ")
end

local function describe_junk(junk)
    local bytes = junk.bytes
    local command = junk.shape == "echo" and "Echo" or junk.maker and junk.maker .. " frame" or "Stray bytes"
    local value = text.hex(bytes, BYTES_SHOWN)

    if junk.is_gateway_text then
        value = ('"%s%s"'):format(text.escaped(bytes:sub(1, CHARACTERS_SHOWN):match("^%s*(.-)%s*$")),
                                  #bytes > CHARACTERS_SHOWN and "..." or "")
    end
    if junk.shape == "hex text" then
        local meant, request = explain.describe(junk.original, explain.readings(junk.original))
        return "Hex text for " .. meant, junk.request and request or "Hex text", meant
    elseif junk.original then
        return "Echo of " .. explain.describe(junk.original, explain.readings(junk.original)), command, value
    elseif junk.shape == "stray" then
        return ("%d stray byte%s: %s"):format(#bytes, #bytes == 1 and "" or "s", value), command, value
    end
    return command .. ": " .. value, command, value
end

-- Returns the summary, and its two parts: the command and the value.
function explain.describe(frame, readings)
    if frame.kind == "junk" then
        return describe_junk(frame)
    end
    local name, name_count = wording.merge(readings, function(reading) return name_of(frame, reading) end)
    local said = wording.merge(readings, function(reading) return values_of(frame, reading) end)
    local command = frame.request and request_name(frame) or name

    if frame.kind == "status" then
        local is_typed_ack = frame.type and frame.type.is_ack
        local value = is_typed_ack and "ACK" or frame.item and said or
            frame.layout.types and "Error (no code)" or "Empty status"
        return value .. ((frame.request or not frame.has_status_code) and " for " .. command or "") ..
            (is_typed_ack and frame.item and ": " .. said or ""), command, value
    end
    local whole, count = wording.merge(readings, function(reading)
        local own = values_of(frame, reading)
        return name_of(frame, reading) .. (own ~= "" and ": " .. own or "")
    end, frame.is_borrowed)
    local group_at = frame.direction == "request" and frame.layout.group_at
    local group = group_at and text.byte(frame.bytes, group_at) or 0
    return (count > 1 and name_count == 1 and name .. ": " .. said or whole) ..
        (group > 0 and (" (group %d)"):format(group) or ""), command, said
end

local function framing_field(frame, name, offset)
    local own, byte = frame.layout, text.byte(frame.bytes, offset)
    local right = (name == "checksum" or name == "delimiter") and layout.trailer(own, frame.bytes, offset + 1) or byte
    local remark = name == "header" and (" (%s)"):format(frame.direction) or
        name == "id" and byte == 0 and " (broadcast)" or
        name == "type" and (" (%s)"):format(frame.type and frame.type.name or "undefined") or
        name == "length" and frame.shape == "bad length" and frame.has_trailer and
            (", should be %d"):format(#frame.bytes - own.uncounted) or
        byte ~= right and (", should be %02X"):format(right) or ""

    return {name = name, offset = offset, length = 1, number = byte, is_wrong = byte ~= right,
            is_plain = remark == "",
            text = (catalog.fields[name].type == "number" and "%d%s" or "%02X%s"):format(byte, remark)}
end

-- A value that several readings have is given once.
local function add_values(fields, frame, readings)
    local groups, order = {}, {}
    for _, reading in ipairs(readings) do
        for _, value in ipairs(reading) do
            local key = value.offset .. value.field
            if not groups[key] then
                groups[key] = {place = value.offset * 1000 + #order}
                order[#order + 1] = groups[key]
            end
            table.insert(groups[key], {dialect = reading.dialect, value = value})
        end
    end
    table.sort(order, function(one, other) return one.place < other.place end)
    for _, group in ipairs(order) do
        local value = group[1].value
        fields[#fields + 1] = {
            name = value.field, offset = value.offset, length = #value.bytes, number = wording.number(frame, value),
            text = wording.merge(group, function(each) return wording.value(frame, each.value) end, #group < #readings),
        }
    end
end

-- A list of tables, each with a `name`, an `offset` and a `length`, and most with a `number` and a `text`.
function explain.fields(frame, readings)
    if frame.kind == "junk" then
        return {{name = "data", offset = 0, length = #frame.bytes}}
    end
    local own, fields, used = frame.layout, {}, 0

    for offset = 0, math.min(own.code_at, #frame.bytes - 1) do
        fields[#fields + 1] = framing_field(frame, own.fields[offset], offset)
    end
    add_values(fields, frame, readings)
    for _, reading in ipairs(readings) do
        used = math.max(used, reading.used)
    end
    if used < #frame.data then
        fields[#fields + 1] = {name = "data", offset = own.code_at + 1 + used, length = #frame.data - used}
    end
    if frame.has_trailer then
        fields[#fields + 1] = framing_field(frame, layout.trailer_name(own), #frame.bytes - 1)
    end
    return fields
end

function explain.display_name(frame)
    local id, endpoint = frame.id, frame.endpoint_name
    local name = not id and "No monitor ID" or id == 0 and "Broadcast" or "Display " .. id
    return endpoint and name .. (id == 0 and " to " or " at ") .. endpoint or name
end

return explain
