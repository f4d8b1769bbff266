# Says how two results of "sicp-audit --format jsonl" differ: a line for each kind of change.
# $old and $new hold the records, and $ignored the keys to leave out, separated by commas.

def without_ignored:
    ($ignored | split(",")) as $keys
    | if $keys == [] then . else walk(if type == "object" then delpaths($keys | map([.])) else . end) end;

def of_type($type): map(select(.type == $type));

# How the keys of two objects differ, as phrases about $what.
def key_changes($what; $before; $after):
    ($before + $after | keys[]) as $key
    | if $before[$key] == $after[$key] then empty
      elif $before | has($key) | not then "\($what) gain \"\($key)\""
      elif $after | has($key) | not then "\($what) lose \"\($key)\""
      else "\($what) differ in \"\($key)\"" end;

def list_changes($what; $before; $after):
    if $before == $after then empty
    elif ($before | length) < ($after | length) then "more \($what)"
    elif ($before | length) > ($after | length) then "fewer \($what)"
    else range($before | length) as $i | key_changes($what; $before[$i]; $after[$i]) end;

# Findings are matched by name and blame, so that one more of them does not make all the later ones differ.
def finding_changes($before; $after):
    def name: "\(.finding) findings (\(.blame))";
    if $before == $after then empty
    elif ($before | sort) == ($after | sort) then "findings come in another order"
    else ($before + $after | map(name) | unique[]) as $name
        | def named: map(select(name == $name)) | sort_by(.frame);
          list_changes($name; $before | named; $after | named)
    end;

def summary_changes($before; $after):
    def rest: del(.verdict, .frames, .findings, .displays);
    (select($before.verdict != $after.verdict) | "verdict \($before.verdict // "none") becomes \($after.verdict // "none")"),
    list_changes("displays"; $before.displays // []; $after.displays // []),
    key_changes("summaries"; $before | rest; $after | rest);

($old | without_ignored) as $before
| ($new | without_ignored) as $after
| select($before != $after)
| [
    summary_changes($before | of_type("summary")[0] // {}; $after | of_type("summary")[0] // {}),
    finding_changes($before | of_type("finding"); $after | of_type("finding")),
    list_changes("frames"; $before | of_type("frame"); $after | of_type("frame")),
    (($before + $after | map(.type) | unique - ["summary", "finding", "frame"])[] as $type
        | list_changes("\($type) records"; $before | of_type($type); $after | of_type($type)))
  ]
| if . == [] then "records come in another order" else unique[] end
