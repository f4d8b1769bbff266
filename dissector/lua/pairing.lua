-- Which open request a reply answers, as in common/judge/pairing.c. A request is its frame, with what has become of it.
local decode = require("decode")

-- From best to worst. Between equals the oldest wins in the first two ranks, and the newest in the rest.
local IN_TIME, GIVEN_UP, UNLIKELY, LATE, GARBLED, SUPERSEDED = 1, 2, 3, 4, 5, 6
local pairing = {}

local function is_refusal(reply)
    local statuses = reply.layout.framing.statuses
    local status = #reply.data == 1 and reply.item or statuses.accepted

    if reply.layout.types then
        return reply.type and reply.type.kind == "status" and not reply.type.is_ack
    elseif reply.has_status_code then
        return status ~= statuses.accepted
    end
    return status == statuses.unknown_command or status == statuses.bad_value
end

function pairing.codes_match(request, reply)
    return request.code == reply.code or reply.shape ~= "good" or reply.has_status_code
end

function pairing.answers_any_id(frame)
    return decode.those(frame.candidates or {}, function(dialect) return dialect.answers_any_id end)[1]
end

function pairing.is_to_others(request, reply)
    return request.id == 0 or
        request.expectation == "of group" and reply.id ~= request.id and reply.id ~= request.other_id
end

local function rank_other_id(talk, request, reply)
    local codes_match = pairing.codes_match(request, reply)

    if pairing.is_to_others(request, reply) and codes_match then
        if request.answered_by and request.answered_by[reply.id] then
            return nil
        end
        return pairing.answers_any_id(reply) and IN_TIME or request == talk.link.previous and UNLIKELY or SUPERSEDED
    elseif request.is_answered then
        return nil
    elseif codes_match and is_refusal(reply) and pairing.answers_any_id(reply) then
        return UNLIKELY
    end
    return (request.shape ~= "good" or reply.shape ~= "good") and GARBLED or nil
end

local function rank_after_answer(request, reply, is_in_time)
    local is_good = reply.shape == "good"

    if not request.is_acknowledged then
        return is_in_time and is_good and UNLIKELY or nil
    elseif is_good and reply.code == request.code and not (reply.type and reply.type.is_ack) then
        return not is_in_time and LATE or request.is_excused and UNLIKELY or IN_TIME
    end
    return is_in_time and (not is_good or is_refusal(reply)) and UNLIKELY or nil
end

local function rank_of(talk, request, reply)
    local waited = reply.time - request.time
    local is_in_time = waited <= talk.deadline

    if request.layout.framing.maker ~= reply.layout.framing.maker or waited > talk.settings.expiry then
        return nil
    elseif request.id == 0 or reply.id ~= request.id and reply.id ~= request.other_id or
        not pairing.codes_match(request, reply) then
        local rank = rank_other_id(talk, request, reply)
        return is_in_time and rank or rank == IN_TIME and not request.is_answered and LATE or nil
    elseif request.is_answered then
        return rank_after_answer(request, reply, is_in_time)
    elseif not is_in_time then
        return LATE
    elseif request.is_excused or request.kind == "set" and reply.type and reply.type.kind == "report" or
        not request.awaits_reply and request ~= talk.link.previous and
            not (request.expectation == "optional" and request.display.last_reply) or
        request.shape == "truncated" and not is_refusal(reply) then
        return UNLIKELY
    end
    return waited > talk.settings.timeout and GIVEN_UP or IN_TIME
end

-- Returns a table that may have the `request`, and `is_expected`, `is_late`, `is_certain`, `answers_junk` and
-- `is_ack_for_get`.
function pairing.find(talk, reply)
    local best, best_rank, possible = nil, math.huge, 0
    local junk = talk.junk

    if not reply.id or reply.type and reply.type.kind == "alert" then
        return {is_expected = true}
    end
    for _, request in ipairs(talk.link.open) do
        local rank = rank_of(talk, request, reply)
        possible = possible + (rank and 1 or 0)
        if rank and (rank < best_rank or rank == best_rank and (rank > GIVEN_UP or reply.time == 0)) then
            best, best_rank = request, rank
        end
    end
    -- A display may refuse any junk, and junk as long as a request may have reached it unharmed.
    if best_rank > GIVEN_UP and junk and reply.time - junk.time <= talk.deadline and
        (not best or talk.is_junk_unanswered) and (junk.is_frame_sized or is_refusal(reply)) then
        return {answers_junk = true, is_expected = talk.is_junk_unanswered}
    end
    return {request = best, is_expected = best_rank <= GIVEN_UP, is_late = best_rank == LATE,
            is_certain = possible == 1 and best_rank <= LATE,
            is_ack_for_get = best and best.kind == "get" and reply.has_status_code and not is_refusal(reply)}
end

return pairing
