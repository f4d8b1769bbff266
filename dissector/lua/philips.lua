-- The classic Philips framing, which has no header byte and is found with the help of the command tables. It
-- follows common/framing/philips.c, which gives the reasons.
local catalog = require("catalog")
local headed = require("headed")
local layout = require("layout")
local text = require("text")

local MIN_SIZE, MAX_SIZE, LAST_SURE_GROUP = 4, 41, 0x0E
local FIRST_QUIET_ID, LAST_QUIET_ID = 0x80, 0xBF
local UNKNOWN, KNOWN, FITS = 0, 1, 2

local byte, has = text.byte, headed.has
local framing = catalog.framings.philips
local grouped, groupless = framing.forms[1], framing.forms[2]
local philips = {framing = framing}

local function is_size(size)
    return size >= MIN_SIZE and size <= MAX_SIZE
end
philips.is_size = is_size

local function allows(own, bytes, size)
    if size == MIN_SIZE or own.direction == "reply" and size == 5 and byte(bytes, 2) == framing.status_code then
        return not own.group_at
    end
    return own.group_at or byte(bytes, 2) > LAST_SURE_GROUP
end

local function standing_as(own, bytes, size)
    local is_possible = #bytes > own.code_at and size >= own.min_size and allows(own, bytes, size)
    return is_possible and layout.listing(own, bytes, size) or UNKNOWN
end

local function standing(search, bytes, size)
    local best = UNKNOWN
    for _, form in ipairs(framing.forms) do
        for direction, own in pairs(form) do
            if direction == (search.direction or direction) then
                best = math.max(best, standing_as(own, bytes, size))
            end
        end
    end
    return best
end

-- Finding frames

local function stands(search, bytes, least)
    local size = bytes:byte()
    return is_size(size) and (#bytes < MIN_SIZE or standing(search, bytes:sub(1, size), size) >= least) and
        has(search, bytes, size) and layout.xor(bytes, size) == 0
end

local function stands_guarded(search, bytes, least, must_stand_clear)
    local size = bytes:byte()
    if not stands(search, bytes, least) or headed.starts_within(search, bytes, 1, size - 1) then
        return false
    end
    local rest = text.slice(bytes, size)
    return not must_stand_clear or not has(search, rest, 1) or layout.of_header[rest:byte()] or
        rest:find("^[\r\n]") or stands(search, rest, UNKNOWN)
end

local function is_own_link(search)
    return (next(search.spoken) and search.spoken or search.seen)[framing]
end

function philips.is_good(search, bytes)
    local is_in_step = not search.after_stray and not search.after_gap

    if search.spoken[framing] then
        return stands(search, bytes, KNOWN)
    elseif next(search.spoken) then
        local may_be_unknown = is_in_step and search.direction ~= "reply" and not layout.of_header[bytes:byte()]
        return stands_guarded(search, bytes, may_be_unknown and UNKNOWN or FITS, true)
    end
    return stands_guarded(search, bytes, FITS) or
        (is_in_step or is_own_link(search)) and stands_guarded(search, bytes, KNOWN, not is_own_link(search))
end

-- Whether bytes that came as text are a frame. Only the tables can vouch for that.
function philips.is_spelled(search, bytes)
    return (search.spoken[framing] or not next(search.spoken)) and not search.after_stray and
        stands({direction = search.direction}, bytes, FITS)
end

local function find_boundary(search, bytes, last)
    for at = 1, last do
        if not has(search, bytes, at + 1) or headed.starts_within(search, bytes, at, at) or
            stands(search, text.slice(bytes, at), KNOWN) then
            return at
        end
    end
end

-- Returns a shape and a size, or nothing.
function philips.find_flawed(search, bytes)
    if not is_own_link(search) or search.after_stray or search.after_gap then
        return
    end
    local size, is_sound = bytes:byte(), stands(search, bytes, UNKNOWN)
    local stop = find_boundary(search, bytes, is_sound and size - 1 or MAX_SIZE)
    local rest = stop and layout.xor(bytes:sub(2), stop - 1)
    local length = math.min(stop or size, size)

    if is_sound and not stop then
        return "good", size
    elseif stop and is_size(stop) and stop ~= size and (rest == size or rest == stop) and
        standing(search, bytes:sub(1, stop), stop) == FITS then
        return "bad length", stop
    elseif is_size(size) and standing(search, bytes:sub(1, length), size) == FITS then
        return length < size and "truncated" or "bad trailer", length
    elseif (stop == 2 or stop == 3) and is_size(size) and not bytes:find("^\r\n") and
        search.answering[byte(bytes, 1)] then
        return "truncated", stop
    end
end

-- Placing a frame. `known` has the `direction` of its wire and the layout of the `last_reply`, either of which
-- may be nil, and the requests that are `unanswered`, newest first.

local function form_that_answers(bytes, size, known)
    for _, is_own_form in ipairs({true, false}) do
        for _, request in ipairs(known.unanswered) do
            local form = (request.layout == grouped.request) == is_own_form and grouped or groupless
            local code = byte(bytes, form.reply.code_at)
            if code == framing.status_code and standing_as(form.reply, bytes, size) == FITS or
                code and code ~= framing.status_code and code == request.code then
                return form.reply
            end
        end
    end
end

local function choose_form(bytes, size, direction, known)
    local with, without = grouped[direction], groupless[direction]

    if #bytes <= without.code_at or not allows(without, bytes, size) then
        return with
    elseif not allows(with, bytes, size) then
        return without
    end
    local answering = direction == "reply" and form_that_answers(bytes, size, known)
    local fits_with = standing_as(with, bytes, size) == FITS
    if answering then
        return answering
    elseif fits_with ~= (standing_as(without, bytes, size) == FITS) then
        return fits_with and with or without
    elseif known.last_reply then
        return known.last_reply.group_at and with or without
    end
    return standing_as(without, bytes, size) ~= UNKNOWN and without or with
end

local function is_reply(frame, size, known)
    local bytes = frame.bytes
    local reply = choose_form(bytes, size, "reply", known)
    local code, status = byte(bytes, reply.code_at), byte(bytes, reply.code_at + 1)
    local fits_request = standing_as(choose_form(bytes, size, "request", known), bytes, size) == FITS
    local fits_reply = standing_as(reply, bytes, size) == FITS
    local last = known.unanswered[1]

    if not status and not (code and #bytes < size and reply.group_at) then
        return false
    elseif code == framing.status_code and reply.group_at then
        return not fits_request or known.last_reply and known.last_reply.group_at
    elseif code == framing.status_code and status == framing.statuses.bad_trailer then
        -- Without a group this is a NACK, and with one it is Get serial code.
        return last and not last.layout.group_at and frame.time - last.time < catalog.wait
    elseif code == framing.status_code then
        return framing.status[1].choices[status]
    end
    for _, request in ipairs(known.unanswered) do
        if request.bytes ~= bytes and size > reply.min_size and request.code == code and
            (request.kind ~= "set" or fits_reply) then
            return true
        end
    end
    return fits_reply and not fits_request
end

function philips.place(frame, known)
    local size = frame.shape == "truncated" and frame.bytes:byte() or #frame.bytes
    local direction = known.direction or is_reply(frame, size, known) and "reply" or "request"
    return layout.apply(frame, choose_form(frame.bytes, size, direction, known))
end

-- "due", "of group" or "optional".
function philips.expectation(request)
    if request.layout.group_at then
        return (byte(request.bytes, request.layout.group_at) or 0) > 0 and "of group" or "due"
    end
    return request.id >= FIRST_QUIET_ID and request.id <= LAST_QUIET_ID and "optional" or "due"
end

return philips
