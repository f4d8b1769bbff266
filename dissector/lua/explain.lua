-- What a frame says, in a line and field by field, as in common/explain/summary.c and frame_fields.c.
local catalog = require("catalog")
local decode = require("decode")
local forms = require("forms")
local text = require("text")
local values = require("values")
local wording = require("wording")

local BYTES_SHOWN, UNKNOWN_BYTES_SHOWN, CHARACTERS_SHOWN, VALUE_SHOWN = 12, 36, 60, 144
local explain = {}

local function command_name(kind, command, label)
    local verb = kind == "get" and "Get " or kind == "set" and "Set "
    return verb and verb .. text.in_sentence((label or command).name) or (label or command).name
end

local function code_text(frame)
    return (frame.code:sub(2):gsub(frame.framing.has_text_codes and "[^!-~]" or ".", text.hex))
end

local function name_of(frame, reading)
    if reading.command then
        return command_name(reading.kind, reading.command, reading.label)
    elseif reading.kind == "status" then
        return "Status"
    elseif frame.form == "encryption" then
        return "Start of " .. frame.framing.encryption
    elseif not frame.has_code then
        return (frame.layout.code or not frame.has_head) and "Start of a " .. frame.direction or "Report"
    end
    return (not frame.names_command and "Reply " or frame.direction == "request" and "Unknown command " or
        "Unknown report ") .. code_text(frame)
end

local function request_name(reply)
    local request = reply.request
    local likely = decode.those(request.shown_in, function(dialect) return reply.candidates[dialect] end)
    local uses = decode.uses(likely[1] or request.shown_in[1], request.key, "request")

    if not request.has_code then
        return "Start of a request"
    elseif uses.get and (not uses.set or request.kind == "get") then
        return command_name("get", uses.get, decode.label(uses.get, request.key))
    end
    return uses.set and command_name("set", uses.set) or "Unknown command " .. code_text(request)
end

local function values_of(frame, reading)
    local parts, unused = {}, frame.bytes:sub(reading.used + 1, reading.stop)
    local stands_alone = #reading == 1 and reading.kind ~= "get" and
        reading.max_size == (reading[1].param.type == "word" and reading[1].param.max_size or 1)

    for i, value in ipairs(reading) do
        local param = value.param
        local word = value.field == param.field and not stands_alone and param.word ~= "" and param.word .. " " or ""
        local mark = (values.choice(param, value.number) or {}).mark
        local is_in_name = i == 1 and reading.label and reading.kind == "get"
        local is_padding = i > 1 and param.type == "text" and param.min_size == 0 and not value.bytes:find("[^ \0]")
        if value.field ~= "reserved" and not param.is_secret and not is_in_name and not is_padding then
            local said = wording.value(frame, value)
            said = #said > VALUE_SHOWN and said:sub(1, VALUE_SHOWN) .. "..." or said
            parts[#parts + 1] = word .. said .. (mark and " (" .. mark .. ")" or "")
        end
    end
    -- What follows a secret that is too long is most likely part of it.
    if unused ~= "" and not (reading[1] and reading[#reading].param.is_secret) then
        parts[#parts + 1] = (reading[1] and "extra data " or "data ") ..
            (frame.layout.data_spelling ~= "binary" and text.escaped(unused:sub(1, CHARACTERS_SHOWN)) or
                text.hex(unused, reading.command and BYTES_SHOWN or UNKNOWN_BYTES_SHOWN))
    end
    return table.concat(parts, ", ")
end

local function status_name(frame)
    return frame.status and (values.choice(frame.framing.status[1], frame.status) or {}).name
end

-- `said` is what its data says.
local function status_text(frame, said)
    local framing = frame.framing

    if framing.status_code then
        return frame.data == "" and "Empty status" or said
    elseif not frame.is_refusal then
        return "ACK"
    elseif frame.status then
        return status_name(frame) or ("Error %02X"):format(frame.status)
    elseif frame.data == "" then
        return framing.error_name or "Error (no code)"
    end
    local name = framing.error_name or not framing.status[1].choices and "Error"
    return name and name .. " " .. said or said
end

local function describe_junk(junk)
    local bytes, value = junk.bytes, text.hex(junk.bytes, BYTES_SHOWN)

    if junk.junk == "echo" then
        return "Echo of " .. explain.words(junk.original).summary, "Echo", value
    elseif junk.junk ~= "stray" then
        local name = junk.junk == "foreign" and junk.framing.foreign or
            ("Encrypted (%s)"):format(junk.framing.encryption)
        return name .. ": " .. value, name, value
    elseif junk.direction == "reply" and not bytes:find("[^ -~\t\n\f\r]") and #bytes:gsub("%s", "") >= 3 then
        value = ('"%s%s"'):format(text.escaped(bytes:sub(1, CHARACTERS_SHOWN):match("^%s*(.-)%s*$")),
                                  #bytes > CHARACTERS_SHOWN and "..." or "")
    end
    return ("%d stray byte%s: %s"):format(#bytes, #bytes == 1 and "" or "s", value), "Stray bytes", value
end

local function describe(frame)
    local readings = frame.readings
    local name, name_count = wording.merge(readings, function(reading) return name_of(frame, reading) end)
    local said = wording.merge(readings, function(reading) return values_of(frame, reading) end)
    local command = frame.request and request_name(frame) or name

    if frame.kind == "status" then
        local value = status_text(frame, said)
        local is_named = frame.request or frame.names_command and not frame.has_status_code
        local repeats_set = not frame.framing.status_code and not frame.is_refusal and said ~= ""
        return value .. (is_named and " for " .. command or "") .. (repeats_set and ": " .. said or ""), command, value
    end
    local whole, count = wording.merge(readings, function(reading)
        local own = values_of(frame, reading)
        return name_of(frame, reading) .. (own ~= "" and ": " .. own or "")
    end, frame.is_borrowed)
    return (count > 1 and name_count == 1 and name .. ": " .. said or whole) ..
        (frame.group > 0 and (" (group %d)"):format(frame.group) or ""), command, said
end

-- The `summary`, its two parts the `command` and the `value`, and the text for the Info column.
function explain.words(frame)
    if not frame.words then
        local summary, command, value = (frame.junk and describe_junk or describe)(frame)
        summary, value = summary:sub(1, catalog.max_text), value:sub(1, catalog.max_text)
        frame.words = {summary = summary, command = command, value = value,
                       info = frame.damage and ("%s [%s]"):format(summary, frame.damage) or summary}
    end
    return frame.words
end

local function remark_on_head(frame, slot)
    local name = slot.field
    local remark = name == "header" and slot.at == 0 and frame.direction or name == "type" and frame.form or
        name == "id" and frame.is_to_many and (frame.address == "all" and "broadcast" or "group") or
        name == "status" and status_name(frame)

    if name == "length" and frame.damage == "bad length" and frame.has_tail then
        return (", should be %d"):format(#frame.bytes - frame.layout.uncounted)
    end
    return remark and (" (%s)"):format(remark == "unknown" and "undefined" or remark) or ""
end

local function remark_on_tail(frame, slot, own, number)
    local right = text.slice(frame.layout.tail, slot.at, slot.size)

    if slot.field == "checksum" then
        local sum = forms.checksum(frame.layout, frame.bytes)
        local digits = (frame.framing.sends_small_hex and "%04x" or "%04X"):format(sum)
        right = slot.spelling == "hex" and digits or forms.unspell("hex", digits, 2)
        right = number == sum and own or slot.spelling == "low_first" and right:reverse() or right:sub(-slot.size)
    end
    return right ~= own and ", should be " .. text.hex(right) or ""
end

-- `start` is where the head or the tail begins.
local function slot_field(frame, slot, start)
    local own = text.slice(frame.bytes, start + slot.at, slot.size)
    local number = slot.field == "id" and frame.id or forms.read(slot, text.slice(frame.bytes, start))
    local is_binary = slot.spelling == "binary" or slot.spelling == "low_first"
    local is_quantity = catalog.fields[slot.field].type == "number"
    local remark = start > 0 and remark_on_tail(frame, slot, own, number) or start == 0 and remark_on_head(frame, slot)
    local words = is_quantity and number and ("%d"):format(number) or is_binary and text.hex(own) or text.escaped(own)

    return {name = slot.field, offset = start + slot.at, length = slot.size, number = number or 0,
            text = words .. remark, is_wrong = remark ~= ""}
end

-- A value that several readings have is given once.
local function add_values(fields, frame)
    local groups, order = {}, {}
    for _, reading in ipairs(frame.readings) do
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
            name = value.field, offset = value.offset, length = value.length, number = wording.number(frame, value),
            text = wording.merge(group, function(each) return wording.value(frame, each.value) end,
                                 #group < #frame.readings),
        }
    end
end

-- A sub-command, and what ends a Get, belong to no parameter.
local function mark_field(frame, name, start, stop, remark)
    local spelling, own = frame.layout.data_spelling, frame.bytes:sub(start + 1, stop)
    local spelt = frame.layout.has_hex_data and forms.unspell(spelling, own, math.huge) or own

    return {name = name, offset = start, length = #own, number = spelt:byte() or 0,
            text = (spelling == "text" and text.escaped(own) or text.hex(spelt)) .. remark}
end

-- A list of tables, each with a `name`, an `offset` and a `length`, and most with a `number` and a `text`.
function explain.fields(frame)
    if frame.junk then
        return {{name = "data", offset = 0, length = #frame.bytes}}
    end
    local layout, fields, start = frame.layout, {}, 0
    local stop = frame.has_head and layout.head_size + #frame.data or #frame.bytes

    for _, slot in ipairs(layout.head_slots) do
        if slot.at + slot.size <= #frame.bytes then
            fields[#fields + 1], start = slot_field(frame, slot, 0), slot.at + slot.size
        end
    end
    local used = math.min(frame.readings[1].start, stop)
    if frame.has_head and used > start then
        fields[#fields + 1] = mark_field(frame, "function", start, used, " (sub-command)")
    end
    add_values(fields, frame)
    for _, reading in ipairs(frame.readings) do
        used = math.max(used, reading.used)
    end
    if used < stop then
        fields[#fields + 1] = used == frame.readings[1].stop and mark_field(frame, "type", used, stop, " (get)") or
            {name = "data", offset = used, length = stop - used}
    end
    for _, slot in ipairs(frame.has_tail and layout.tail_slots or {}) do
        fields[#fields + 1] = slot_field(frame, slot, stop)
    end
    if not frame.has_tail and stop < #frame.bytes then
        fields[#fields + 1] = {name = "data", offset = stop, length = #frame.bytes - stop}
    end
    return fields
end

return explain
