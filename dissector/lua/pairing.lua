-- Links each reply to a request. `open` is the list of a conversation's sightings of requests, oldest first.
local decode = require("decode")
local forms = require("forms")

local MAX_OPEN = 64
local EXPECTED, POSSIBLE, LATE = 1, 2, 3 -- ranks, from best to worst
local pairing = {}

local function codes_match(request, reply)
    if request.code == reply.code or reply.has_status_code or not reply.has_code or reply.damage then
        return true
    elseif not reply.names_command then
        return request.code:sub(1 - #reply.code) == reply.code:sub(2)
    end
    -- Some commands are answered under another code.
    local uses = decode.uses(request.shown_in[1], request.key, "request")
    local command = request.kind == "get" and uses.get or request.kind ~= "get" and uses.set
    if not command then
        return request.layout.family ~= "0" and request.layout.family == reply.layout.family
    end
    return command.answer and decode.starts_with(command.answer, reply.code)
end

local function ids_match(request, reply)
    return request.id == reply.id or request.new_id == reply.id or request.address == "any" or reply.address == "any" or
        reply.address == "all" and reply.framing.answers_broadcasts
end

-- Whether the reply is of another kind or sub-command than the request calls for.
local function clashes(request, reply)
    local key = request.best.key
    return key and request.code == reply.code and #reply.key >= #key and not reply.is_refusal and
        not decode.starts_with(reply.key, key) or
        request.kind == "set" and reply.form == "report" or
        request.kind == "get" and reply.form == "ack" and not reply.layout.code
end

local function rank_of(sighting, reply, time, is_newest)
    local request = sighting.frame
    local is_to_others = request.is_to_many or request.group > 0 and request.id ~= reply.id

    if request.framing.maker ~= reply.framing.maker or not codes_match(request, reply) then
        return nil
    elseif not is_to_others and not ids_match(request, reply) then
        -- Some displays refuse a wrong ID under their own.
        return request.is_answered_by_any and reply.is_refusal and time - sighting.time <= sighting.limit and POSSIBLE
    elseif sighting.is_answered and not is_to_others and (request.code ~= reply.code or reply.form == "ack") then
        return nil
    elseif time - sighting.time > sighting.limit then
        local may_be_late = not is_to_others or request.is_answered_by_any or request.framing.answers_broadcasts
        return may_be_late and not (is_to_others and sighting.is_answered) and LATE
    elseif is_to_others and not request.is_answered_by_any or clashes(request, reply) or request.damage or
        not is_newest and request.needs_no_answer then
        return POSSIBLE
    end
    return EXPECTED
end

-- The sighting that a message answers, or nil, and whether it could answer no other. The oldest request that expects
-- it wins, or failing that the newest that could have had it.
function pairing.find(open, reply, time)
    local best, best_rank, count = nil, LATE, 0

    for i = 1, reply.id and reply.form ~= "alert" and reply.form ~= "notice" and #open or 0 do
        local sighting = open[i]
        local rank = time <= sighting.expiry and rank_of(sighting, reply, time, i == #open)
        if rank then
            count = count + 1
            if rank < best_rank or rank == best_rank and rank ~= EXPECTED then
                best, best_rank = sighting, rank
            end
        end
    end
    return best, count == 1
end

-- What pairing needs to know of a request, worked out once.
local function study(request)
    local best, framing = request.best, request.framing

    request.reply_time = forms.look_up(best.dialect.slow, request.key) or 0
    request.needs_no_answer = request.group > 0 or framing.quiet_ids[request.id] and not request.layout.group or
        forms.look_up(best.dialect.need_no_answer, request.key)
    request.is_answered_by_any = decode.those(request.candidates, function(each) return each.answers_any_id end)[1]
    request.new_id = best.kind == "set" and best.command and best.command.changes_id and best[1] and best[1].number
end

function pairing.open(open, sighting, settings)
    local request, framing = sighting.frame, sighting.frame.framing

    if not request.reply_time then
        study(request)
    end
    while open[1] and (open[1].expiry < sighting.time or #open >= MAX_OPEN) do
        table.remove(open, 1)
    end
    sighting.limit = math.max(settings.timeout or framing.reply_time, request.reply_time)
    sighting.expiry = sighting.time + math.max(framing.open_time, 2 * (sighting.limit + settings.tolerance))
    open[#open + 1] = sighting
end

-- A request stays open while another reply may follow: the report after a Get's ACK, or the next display's answer.
function pairing.settle(open, sighting, reply)
    local request = sighting.frame

    sighting.is_answered = true
    if not (request.is_to_many or request.group > 0 and request.id ~= reply.id or
        request.kind == "get" and reply.best.is_ack) then
        for i = #open, 1, -1 do
            if open[i] == sighting then
                return table.remove(open, i)
            end
        end
    end
end

return pairing
