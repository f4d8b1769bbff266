-- Reads a message under each dialect that its display may have, as common/decode/reading.c and decoder.c do.
--
-- A frame is a message together with all that its meaning depends on: its `candidates`, the frame of its `request`, and
-- whether its display `is_old`. It has no time, so every repetition of an exchange shares it.
local catalog = require("catalog")
local forms = require("forms")
local text = require("text")
local values = require("values")

local PADDING = {{type = "reserved", field = "reserved", min_size = 1, max_size = 1, is_optional = true, word = ""}}
local NO_USES = {}
local decode, sets = {}, {}

-- A set of dialects is a list in the catalog's order, and true for each member. Equal sets are one table.
function decode.those(dialects, test)
    local kept, name = {}, ""
    for _, dialect in ipairs(dialects) do
        if test(dialect) then
            kept[#kept + 1], kept[dialect], name = dialect, true, name .. " " .. dialect.name
        end
    end
    sets[name] = sets[name] or kept
    return sets[name]
end

function decode.only(wanted)
    return decode.those({wanted}, function() return true end)
end

for _, framing in ipairs(catalog.framings) do
    framing.dialects = decode.those(catalog.dialects, function(dialect) return dialect.framing == framing.index end)
    framing.candidates = decode.those(framing.dialects, function(dialect) return dialect.is_candidate end)
end

-- The commands with the longest key that `key` starts with: a `set`, a `get`, and one that such a reply `answers`.
function decode.uses(dialect, key, direction)
    return forms.look_up(dialect.uses, key, function(uses) return uses.set or uses.get or direction == "reply" end) or
        NO_USES
end

function decode.starts_with(key, start)
    return start and key:sub(1, #start) == start
end

-- What a Get with this key asks for, if that names the command better.
function decode.label(command, key)
    local item = key and key:byte(#command.get + 1)
    return command.has_labels and (item and values.choice(command.query[1], item, "request") or
        not item and command.only_label) or nil
end

-- The data without the sub-command in `key`.
local function payload_of(frame, key, params)
    local layout, bytes, places, is_misspelt = frame.layout, frame.data, nil, nil
    local skipped = math.max(#(key or "") - #frame.code, 0)

    if layout.has_hex_data then
        local count = (params and params.hex_count or math.huge) + skipped
        bytes, places, is_misspelt = forms.unspell(layout.data_spelling, bytes, count)
    end
    skipped = math.min(skipped, #bytes)
    return {bytes = text.slice(bytes, skipped), side = frame.direction, is_old = frame.is_old,
            is_misspelt = is_misspelt,
            place = function(at) return layout.head_size + (places and places[skipped + at] or skipped + at) end}
end

-- A Get may end in bytes that its framing puts there. Returns what comes before those, or nil if they are missing.
local function before_get_data(frame, bytes)
    local at = #bytes - #frame.framing.get_data
    return at >= 0 and text.slice(bytes, at) == frame.framing.get_data and bytes:sub(1, at) or nil
end

local function own_payload(reading, frame, params)
    local payload = payload_of(frame, reading.key, params)
    payload.bytes = reading.kind == "get" and before_get_data(frame, payload.bytes) or payload.bytes
    return payload
end

local function read_by(reading, frame, params, rules)
    values.read(reading, own_payload(reading, frame, params), params, rules)
end

local function read_again(reading, frame, params)
    for i = #reading, 1, -1 do
        reading[i] = nil
    end
    read_by(reading, frame, params)
end

local function read_settings(reading, frame, command)
    reading.command = command
    read_by(reading, frame, command.params, command.rules)
end

local function read_report(reading, frame, command)
    local request, params = frame.request, command.report or command.params
    local asked = request and request.kind ~= "set" and decode.starts_with(request.key, command.get) and request.key
    local item = asked and asked:byte(#command.get + 1)

    reading.command, reading.label = command, decode.label(command, asked)
    if item and command.report_omits_query and not command.has_labels then
        local query = command.query[1]
        reading[1] = {param = query, field = query.field, number = item, bytes = "", is_valid = true,
                      offset = frame.layout.head_size, length = 0}
    end
    read_by(reading, frame, params, not command.report and command.rules or nil)
    if reading.label and reading[1] and reading[1].param == params[1] then
        reading[1].field = reading.label.field
    end
end

local function read_status(reading, frame)
    reading.kind, reading.label, reading.key = "status", nil, nil
    read_again(reading, frame, frame.framing.status)
    reading.is_ack = reading[1] and reading[1].number == frame.framing.statuses.accepted
end

-- Where the form does not say, the key does, or failing that the data.
local function kind_of_request(frame, uses)
    if frame.form then
        return frame.form == "foreign" and "unknown" or frame.form
    elseif uses.set and not uses.get then
        return "set"
    elseif frame.framing.get_data ~= "" then
        local rest = before_get_data(frame, payload_of(frame, uses.key).bytes)
        return rest and (rest == "" or not uses.get or uses.get.query) and "get" or "set"
    elseif not uses.set then
        return uses.get and "get" or "unknown"
    end
    local as_get = {key = uses.key}
    read_by(as_get, frame, uses.get.query)
    return as_get.fit == values.BAD_SIZE and "set" or "get"
end

local function read_request(reading, frame, uses)
    reading.kind = kind_of_request(frame, uses)
    if reading.kind == "set" and uses.set then
        read_settings(reading, frame, uses.set)
    elseif reading.kind == "get" and uses.get then
        reading.command, reading.label = uses.get, decode.label(uses.get, frame.key)
        read_by(reading, frame, uses.get.query or reading.dialect.get_may_be_padded and PADDING or nil)
    end
end

-- Where a status may repeat the request's code, one byte may be a status or a value.
local function is_status_with_own_code(as_report, frame, uses)
    local statuses, dialect = frame.framing.statuses, as_report.dialect
    local is_value = as_report.fit == values.GOOD

    if uses.set and uses.set.acks_with_own_code then
        return true
    elseif frame.item == statuses.unknown_command or frame.item == statuses.bad_value then
        return dialect.refuses_with_own_code and (not is_value or frame.request and frame.request.damage)
    end
    return frame.item == statuses.accepted and dialect.acks_with_own_code and uses.get and not is_value
end

-- For framings in which a code of its own marks a status.
local function read_reply_by_code(reading, frame, uses)
    if frame.has_status_code then
        return read_status(reading, frame)
    end
    reading.kind = "report"
    if uses.get then
        read_report(reading, frame, uses.get)
    end
    if #frame.data == 1 and is_status_with_own_code(reading, frame, uses) then
        reading.command = uses.set or uses.get
        read_status(reading, frame)
    end
end

local function read_reply_by_form(reading, frame, uses)
    local get, set = uses.get, uses.set
    if uses.answers then
        get, set = uses.answers.get and uses.answers, not uses.answers.get and uses.answers
    end
    local form = frame.form or (frame.request and frame.request.kind == "set" or set and not get) and "ack"

    if frame.is_refusal or form == "ack" then
        reading.kind, reading.command, reading.fit = "status", set or get, values.GOOD
        if form == "error" then
            read_status(reading, frame)
        elseif not frame.is_refusal and set and payload_of(frame, reading.key).bytes ~= "" then
            -- An ACK may repeat the data of its Set, or give the whole report.
            read_settings(reading, frame, set)
            if reading.fit ~= values.GOOD and set.report then
                read_again(reading, frame, set.report)
            end
        end
        reading.is_ack = not frame.is_refusal
    elseif form == "alert" then
        reading.kind = "alert"
        if set and set.has_alert then
            read_settings(reading, frame, set)
        end
    else
        reading.kind, reading.fit = "report", frame.names_command and reading.fit or values.GOOD
        if get then
            read_report(reading, frame, get)
        end
    end
end

local function has_wrong_fixed(dialect, frame)
    local excused = {page = dialect.page_is_free, reserved = frame.direction == "reply"}
    for at, check in pairs(frame.layout.checks) do
        if at < #frame.bytes and not excused[check.field] and not forms.passes(check, frame.bytes:byte(at + 1)) then
            return true
        end
    end
end

-- A reading is the list of the values, with the `command`, the `kind` and how well they `fit`.
function decode.read(dialect, frame)
    local uses = frame.names_command and decode.uses(dialect, frame.key, frame.direction) or NO_USES
    local reading = {dialect = dialect, kind = "unknown", fit = values.UNKNOWN_CODE, key = uses.key,
                     has_wrong_fixed = has_wrong_fixed(dialect, frame)}

    if frame.form == "unknown" then
        reading.command, reading.fit = uses.set or uses.get, values.GOOD
    elseif frame.has_code or frame.has_head and not frame.layout.code then
        local read = frame.direction == "request" and read_request or
            frame.framing.status_code and read_reply_by_code or read_reply_by_form
        read(reading, frame, uses)
    end
    if not reading.payload then
        values.locate(reading, own_payload(reading, frame))
    end
    if reading.fit == values.GOOD and frame.group > 0 and dialect.group and
        not values.range(dialect.group, frame.group) then
        reading.fit = values.BAD_VALUE
    end
    return reading
end

-- The readings that fit best. Between equals, a reply is read the way its request was.
local function read_all(dialects, frame)
    local best, best_rank
    for _, dialect in ipairs(dialects) do
        local reading = decode.read(dialect, frame)
        local rank = reading.fit * 4 + (reading.has_wrong_fixed and 2 or 0) +
            (frame.request and frame.request.shown_in[dialect] and 0 or 1)
        if not best or rank < best_rank then
            best, best_rank = {}, rank
        end
        if rank == best_rank then
            best[#best + 1], best[dialect] = reading, true
        end
    end
    return best
end

local function new_frame(message, candidates, request, is_old)
    local frame = {candidates = candidates, request = request, is_old = is_old or message.layout.is_old,
                   message = message, learnt = {}}
    for name, value in pairs(message) do
        frame[name] = value
    end
    -- A reply that does not name its command in full takes the request's.
    if request and request.has_code and frame.has_head and not frame.names_command and
        request.framing == frame.framing then
        frame.code, frame.key = request.code, (request.code .. frame.spelt):sub(1, 1 + catalog.max_key)
        frame.has_code, frame.names_command = true, true
    end
    local readings = read_all(candidates, frame)
    frame.best = readings[1]
    if frame.best.fit == values.UNKNOWN_CODE then
        -- What it would mean to another display is how a wrong driver is recognised.
        local others = read_all(frame.framing.candidates, frame)
        frame.is_borrowed = others[1].fit < values.UNKNOWN_CODE
        readings = frame.is_borrowed and others or readings
    end
    frame.kind = readings[1].kind
    frame.readings = {table.unpack(readings, 1, math.min(#readings, catalog.max_readings))}
    frame.shown_in = decode.those(frame.framing.dialects, function(dialect) return readings[dialect] end)
    return frame
end

local function branch(tree, key)
    local found = tree[key] or {}
    tree[key] = found
    return found
end

function decode.frame(message, candidates, request, is_old)
    local known = branch(branch(branch(message, "frames"), candidates), is_old or false)
    local frame = known[request or false] or new_frame(message, candidates, request, is_old)

    known[request or false] = frame
    return frame
end

return decode
