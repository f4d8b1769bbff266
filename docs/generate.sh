#!/usr/bin/env bash
# Writes the pages that come from the library's tables.
#
#   generate.sh [FOLDER]     where to put them; this folder unless given. BUILD names the build folder.
set -euo pipefail

here=$(dirname "$0")
export XDG_CONFIG_HOME=/nonexistent # leaves out the user's own dialects
audit=${BUILD:-$here/../build}/sicp-audit
target=${1:-$here}
notice="<!-- Made by docs/generate.sh from dialects/*.ini and the table of findings. Change those, and run it again. -->"

cat >"$target/commands.md" <<END
$notice
# Commands

These are the commands that sicpscope knows, with a table for each [dialect](dialects.md). To get a command's complete
bytes, use [\`sicp-probe --compose\`](probe.md#getting-the-bytes-for-a-control-system).

Codes and single values are in hex, and ranges are in decimal. A command's parameters are listed in the order that they are
sent, under the names that they have in JSON and in Wireshark. The reply to a Get holds the same parameters as the Set,
unless the row says otherwise. \`sicp-audit --list-commands\` prints the same tables. Where a maker's document is wrong,
a comment in the dialect's file says so.

$("$audit" --list-commands --format markdown)
END

cat >"$target/findings.md" <<END
$notice
# Findings

A finding is one problem that sicpscope found in the traffic. [Troubleshooting](troubleshooting.md) says what to do about
most of them. An error fails the audit; a warning deserves a look; a note is only for information. "PD" is AG Neovo's PD series.

The names are stable, and are the same in every program: \`--ignore NAME\` in \`sicp-audit\`, and
\`sicp.finding == "NAME"\` in Wireshark. \`sicp-audit --list-findings\` prints the same list.

$("$audit" --list-findings --format markdown)

## Blame

Each finding says what was seen, what was expected and, where it can be told, the likely cause. It blames one party.

| Blame | Meaning |
|---|---|
| \`controller\` | It sent something wrong, or at the wrong time |
| \`display\` | It answered wrongly, late or not at all, or refused a valid request |
| \`line\` | The cable or the network damaged or delayed the bytes |
| \`capture\` | The recording is incomplete, and neither device is accused |

[The protocol](protocol.md) gives the rules for framing, pairing, time and blame.
END
