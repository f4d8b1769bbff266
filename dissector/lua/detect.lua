-- Which dialects a display may have: those that the user names, or else those that its replies leave. It follows
-- common/judge/options.c and common/decode/detect.c.
local catalog = require("catalog")
local decode = require("decode")

local HIGHEST_ID = 32767
local detect = {}
local those, starts_with = decode.those, decode.starts_with

-- Reads "tbx", "3=tbx", "192.0.2.7=tbx" or "192.0.2.7/3=auto". Returns nil and the reason if it is none of these.
function detect.parse_rule(words)
    local target, name = words:lower():match("^(.*)=(.*)$")
    local host, id = (target or ""):match("^(.*)/(.*)$")
    local rule = {}

    name = name or words:lower()
    for _, dialect in ipairs(catalog.dialects) do
        rule.dialect = dialect.name:lower() == name and dialect or rule.dialect
    end
    if not rule.dialect and name ~= "auto" then
        return nil, ('there is no dialect "%s" in this sicp.lua'):format(name)
    elseif target and not host then
        host, id = target:match("^.*%D.*$"), target:match("^%d*$")
    end
    rule.host = host and host ~= "" and host:gsub("[%[%]]", "") or nil
    rule.id = id and id:find("^%d+$") and tonumber(id)
    if id and (rule.id or math.huge) > HIGHEST_ID or rule.host and not rule.host:find("^%x*[.:][%x.:]+$") then
        return nil, "a dialect rule needs a monitor ID or an address before the ="
    end
    return rule
end

-- The dialect that the narrowest rule names, or nil. A display that answers broadcasts decides how they are read.
function detect.choose(rules, host, id, framing)
    local chosen, narrowest = nil, 0
    for _, rule in ipairs(rules) do
        local dialect, narrowness = rule.dialect, (rule.host and 2 or 0) + (rule.id and 1 or 0)
        local has_id = not rule.id or rule.id == id or id == framing.broadcast_id and dialect and dialect.answers_any_id
        if (rule.host or host) == host and has_id and narrowness >= narrowest and
            (not dialect or framing.dialects[dialect]) then
            chosen, narrowest = dialect, narrowness
        end
    end
    return chosen
end

local function names_model(dialect, reply)
    local asked = reply.request and reply.request.key or ""

    for _, query in ipairs(dialect.model_queries or {}) do
        if query == reply.code or starts_with(asked, query) and not reply.has_status_code and
            (starts_with(asked, reply.code) or decode.uses(dialect, reply.key, "reply").answers) then
            return rex_pcre2.find(decode.read(dialect, reply).payload.bytes, dialect.models)
        end
    end
end

local function knows(dialect, code)
    return dialect.with_set[code] or dialect.with_get[code]
end

-- A test for the dialects in which a reply with a command's code is a report or a status.
local function may_send(reply)
    local framing, code = reply.framing, reply.code:byte(2)
    local status, statuses = #reply.data == 1 and reply.item, framing.statuses
    local setting = those(framing.candidates, function(dialect) return dialect.with_set[code] end)
    local reporting = those(framing.candidates, function(dialect) return dialect.with_get[code] end)
    local is_refusal = status == statuses.unknown_command or status == statuses.bad_value
    local may_be_ack = not is_refusal and
        (status == statuses.accepted and those(setting, function(dialect) return dialect.acks_with_own_code end)[1] or
            not reporting[1] and setting[1] and framing.status[1].choices[status])

    return function(dialect)
        return reporting[dialect] or is_refusal and dialect.refuses_with_own_code or
            may_be_ack and dialect.acks_with_own_code
    end
end

local function learn(reply, is_certain)
    local framing, request, candidates = reply.framing, reply.request, reply.candidates

    -- Evidence that would leave no dialect is ignored.
    local function keep(test)
        local kept = those(candidates, test)
        candidates = kept[1] and kept or candidates
    end

    -- A relative is no candidate, so its name replaces them. The last that matches is the narrowest.
    local named = those(framing.dialects, function(dialect)
        return (not dialect.is_candidate or candidates[dialect]) and names_model(dialect, reply)
    end)
    if named[1] then
        return {candidates = decode.only(named[#named]), is_settled = true}
    elseif not framing.status_code then
        keep(function(dialect)
            return reply.form ~= "unknown" and not reply.is_refusal and knows(dialect, reply.code:byte(2))
        end)
    elseif not reply.has_status_code then
        keep(may_send(reply))
    elseif not request or request.code ~= reply.code then
        keep(function(dialect) return dialect.acks_with_zero end)
        if is_certain and not request.damage and #reply.data == 1 and reply.item == framing.statuses.accepted then
            keep(function(dialect) return knows(dialect, request.code:byte(2)) end)
        end
    end
    return {candidates = candidates}
end

-- Narrows the display's candidates by a good reply. `is_certain` says that it can answer no other request.
function detect.learn(display, reply, is_certain)
    if not display.is_settled and reply.has_code then
        local learnt = reply.learnt[is_certain] or learn(reply, is_certain)
        reply.learnt[is_certain], display.candidates, display.is_settled = learnt, learnt.candidates, learnt.is_settled
    end
end

return detect
