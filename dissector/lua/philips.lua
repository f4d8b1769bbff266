-- The hook for `finder = philips`. Its four forms fit the same bytes, so this tells which one a frame has: which way
-- it goes, and whether it has a group. common/framing/philips.c gives the reasons.
local forms = require("forms")

local MIN_SIZE, LAST_SURE_GROUP = 4, 0x0E
local philips = {}

-- Whether the size and the third byte allow the form.
function philips.allows(layout, bytes)
    local size, third = bytes:byte(1), bytes:byte(3)

    if size == MIN_SIZE or layout.direction == "reply" and size == 5 and third == layout.framing.status_code then
        return not layout.group
    end
    return layout.group or not third or third > LAST_SURE_GROUP
end

local function listing(layout, bytes)
    return philips.allows(layout, bytes) and forms.listing(layout, bytes, #bytes) or forms.NOT_LISTED
end

local function fits(layout, bytes)
    return listing(layout, bytes) == forms.LISTED
end

local function code_of(layout, bytes)
    return bytes:byte(layout.code.at + 1)
end

local function form_that_answers(bytes, grouped, groupless, unanswered)
    for _, is_same_form in ipairs({true, false}) do
        for _, request in ipairs(unanswered) do
            local layout = (request.layout.group ~= nil) == is_same_form and grouped or groupless
            local code = code_of(layout, bytes)
            if code == layout.framing.status_code and fits(layout, bytes) or code == request.code:byte(2) then
                return layout
            end
        end
    end
end

local function choose_form(message, direction, unanswered, last_reply)
    local bytes, layouts, first = message.bytes, message.framing.layouts, direction == "request" and 1 or 2
    local grouped, groupless = layouts[first], layouts[first + 2]

    if not philips.allows(groupless, bytes) then
        return grouped
    elseif not philips.allows(grouped, bytes) then
        return groupless
    end
    local answering = direction == "reply" and form_that_answers(bytes, grouped, groupless, unanswered)
    if answering then
        return answering
    elseif fits(grouped, bytes) ~= fits(groupless, bytes) then
        return fits(grouped, bytes) and grouped or groupless
    elseif last_reply then
        return last_reply.group and grouped or groupless
    end
    return listing(groupless, bytes) ~= forms.NOT_LISTED and groupless or grouped
end

local function is_reply(message, unanswered, last_reply)
    local bytes, framing = message.bytes, message.framing
    local reply = choose_form(message, "reply", unanswered, last_reply)
    local code, status = bytes:byte(reply.code.at + 1, reply.code.at + 2)
    local fits_request = fits(choose_form(message, "request", unanswered, last_reply), bytes)

    if code == framing.status_code and reply.group then
        return not fits_request or last_reply and last_reply.group
    elseif code == framing.status_code and status == framing.statuses.bad_trailer then
        -- Without a group this is a NACK, and with one it is Get serial code.
        return unanswered[1] and not unanswered[1].layout.group
    elseif code == framing.status_code then
        return framing.status[1].choices[status]
    end
    for _, request in ipairs(unanswered) do
        if request.bytes ~= bytes and #bytes > reply.min_size and request.code:byte(2) == code and
            (request.kind ~= "set" or fits(reply, bytes)) then
            return true
        end
    end
    return not fits_request and fits(reply, bytes)
end

-- The layout of a message. `unanswered` has the requests to its display, newest first. The wire's `direction` and the
-- layout of the `last_reply` may be nil.
function philips.place(message, direction, unanswered, last_reply)
    direction = direction or is_reply(message, unanswered, last_reply) and "reply" or "request"
    return choose_form(message, direction, unanswered, last_reply)
end

return philips
