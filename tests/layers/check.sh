#!/usr/bin/env bash
# Lists what breaks the rules for includes: they run one way, and never round a loop.
# Run it from the top of the source tree.
set -euo pipefail

# Each part, and the parts that it may include from. Two single modules are shared: the reader of a user's
# dialects, and the writer of sicp.lua.
parts='common: sniffer:common dissector:common,sniffer/cli/dialect_files tui:common,sniffer
       audit:common,sniffer,dissector/lua/writer active:common,sniffer,audit'
stages=$(sed -n 's/^add_subdirectory(\(.*\))$/\1/p' common/CMakeLists.txt)
# Each row of that table is a stage, and then its headers.
listed=$(awk -F'`' '/^[|] `/ { for (i = 4; i < NF; i += 2) printf "common/%s%s ", $2, $i }' docs/maintainers/headers.md)
mapfile -t files < <(find active audit common dissector sniffer tui -name '*.[ch]' | sort)

awk -v listed="common/sicp.h $listed" -v parts="${parts//$'\n'/ }" -v stages="${stages//$'\n'/ }" '
    function without(pattern, path) { sub(pattern, "", path); return path }
    function module(path) { return without("[.][ch]$", path) }
    function folder(path) { return without("/[^/]*$", path) }
    function part(path) { return without("/.*", path) }
    function fault(text) { print text; faults++ }

    # The public header comes before every stage, and the files that implement it after them all.
    function rank(path, name) {
        if (path == "common/sicp.h") return 0
        if (folder(path) == "common") return stage_count + 1
        name = part(without("^common/", path))
        return name in stage ? stage[name] : -1
    }

    function join(from, to) {
        if (from != to && !((from, to) in joined)) {
            joined[from, to]
            next_of[from, ++count_of[from]] = to
            starts[++start_count] = from
        }
    }

    function visit(node, depth, i, loop) {
        if (node in on_path) {
            for (i = on_path[node]; i < depth; i++) loop = loop path_at[i] " > "
            fault("a loop of includes: " loop node)
        } else if (!(node in visited)) {
            visited[node]
            on_path[node] = depth
            path_at[depth] = node
            for (i = 1; i <= count_of[node]; i++) visit(next_of[node, i], depth + 1)
            delete on_path[node]
        }
    }

    BEGIN {
        for (i = split(listed, names); i; i--) is_listed[names[i]]
        stage_count = split(stages, names)
        for (i = 1; i <= stage_count; i++) stage[names[i]] = i
        for (i = split(parts, rules); i; i--)
            for (j = split(rules[i], names, /[:,]/); j; j--) allowed[names[1], names[j]]
    }

    FNR == 1 && folder(FILENAME) == "common" { loose[module(FILENAME)] }
    FNR == 1 && part(FILENAME) == "common" && rank(FILENAME) < 0 {
        fault(FILENAME ": its folder is not a stage in common/CMakeLists.txt")
    }

    /^#include "/ {
        split($0, quoted, "\"")
        target = quoted[2]
        place = FILENAME ":" FNR ": "
        if (!((part(FILENAME), part(target)) in allowed || (part(FILENAME), module(target)) in allowed))
            fault(place part(FILENAME) "/ may not include " target)
        else if (part(FILENAME) == "common" && rank(target) > rank(FILENAME))
            fault(place target " belongs to a later stage")
        else if (part(FILENAME) != "common" && part(target) == "common" && !(target in is_listed))
            fault(place target " is not for front ends; use another, or list it in docs/maintainers/headers.md")
        join(module(FILENAME), module(target))
        if (folder(FILENAME) ~ /\// && folder(target) ~ /\//) join(folder(FILENAME) "/", folder(target) "/")
    }

    END {
        for (i = 1; i <= start_count; i++) visit(starts[i], 1)
        for (name in loose) loose_count++
        if (loose_count > 8) fault("common/ has " loose_count " modules outside its stages")
        exit faults > 0
    }
' "${files[@]}"
