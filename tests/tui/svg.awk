# Turns the output of `tmux capture-pane -e` into SVG. Run it with LC_ALL=C, and set `columns`.

BEGIN {
    cell = 9; pitch = 19; margin = 10
    paper = background == "light" ? "#ffffff" : "#1b1d21"
    ink = background == "light" ? "#1b1d21" : "#dcdfe4"
    split("0 95 135 175 215 255", levels)
}

function palette(n,    grey) {
    if (n >= 232) {
        grey = 8 + 10 * (n - 232)
        return sprintf("#%02x%02x%02x", grey, grey, grey)
    }
    n -= 16
    return sprintf("#%02x%02x%02x", levels[int(n / 36) + 1], levels[int(n / 6) % 6 + 1], levels[n % 6 + 1])
}

function set_style(codes,    code, count, i) {
    count = split(codes == "" ? "0" : codes, code, ";")
    for (i = 1; i <= count; i++) {
        if (code[i] == 0) { bold = reverse = 0; colour = "" }
        else if (code[i] == 1) bold = 1
        else if (code[i] == 7) reverse = 1
        else if (code[i] == 22) bold = 0
        else if (code[i] == 27) reverse = 0
        else if (code[i] == 39) colour = ""
        else if (code[i] == 38) colour = palette(code[i += 2])
    }
}

function width(text) {
    gsub(/[\200-\277]/, "", text)
    return length(text)
}

# Each word is placed by itself, so that the columns line up in any font.
function draw(text,    fill, word, x) {
    fill = colour == "" ? ink : colour
    if (reverse && text != "")
        shapes = shapes sprintf("<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"%s\"/>\n",
                                margin + at * cell, top, width(text) * cell, pitch, fill)
    while (match(text, /[^ ]+/)) {
        word = substr(text, RSTART, RLENGTH)
        x = at + RSTART - 1
        at = x + width(word)
        text = substr(text, RSTART + RLENGTH)
        gsub(/&/, "\\&amp;", word); gsub(/</, "\\&lt;", word); gsub(/>/, "\\&gt;", word)
        words = words sprintf("<tspan x=\"%d\" textLength=\"%d\" fill=\"%s\"%s>%s</tspan>", margin + x * cell,
                              (at - x) * cell, reverse ? paper : fill, bold ? " font-weight=\"bold\"" : "", word)
    }
    at += length(text)
}

{
    rest = $0; at = 0; words = ""
    top = margin + (NR - 1) * pitch
    while (match(rest, /\033\[[0-9;]*m/)) {
        codes = substr(rest, RSTART + 2, RLENGTH - 3)
        before = substr(rest, 1, RSTART - 1)
        rest = substr(rest, RSTART + RLENGTH)
        draw(before)
        set_style(codes)
    }
    draw(rest)
    if (words != "")
        lines = lines sprintf("<text y=\"%d\">%s</text>\n", top + pitch - 5, words)
}

END {
    wide = columns * cell + 2 * margin; high = NR * pitch + 2 * margin
    printf "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\"", wide, high, wide, high
    print " font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"15\">"
    printf "<rect width=\"100%%\" height=\"100%%\" rx=\"6\" fill=\"%s\"/>\n%s%s</svg>\n", paper, shapes, lines
}
