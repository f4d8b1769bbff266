-- Bytes as text. Offsets count from 0 throughout, as Wireshark's do.
local text = {}

function text.slice(bytes, offset, length)
    return bytes:sub(offset + 1, length and offset + length)
end

function text.hex(bytes, most)
    local shown = bytes:sub(1, most):gsub(".", function(each) return ("%02X "):format(each:byte()) end)
    return shown:sub(1, -2) .. (most and #bytes > most and " ..." or "")
end

function text.escaped(bytes)
    local unpadded = bytes:match("^.*[^ \0]") or ""
    return (unpadded:gsub("[^ -Z%[%]^-~]", function(each) return ("\\x%02X"):format(each:byte()) end))
end

function text.in_sentence(title)
    return (title:gsub("^[A-Z][a-z]+%f[^A-Za-z]", string.lower))
end

return text
