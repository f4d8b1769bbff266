# shellcheck shell=bash
# For the scripts that load dialect files. All their traffic is synthetic.
# shellcheck source=tests/support/tshark.sh
. tests/support/tshark.sh

# Saves standard input under the name in $1, in the configuration folder.
install_dialect() {
    mkdir -p "$XDG_CONFIG_HOME/sicpscope/dialects"
    cat >"$XDG_CONFIG_HOME/sicpscope/dialects/$1"
}

lobby() {
    cat <<'END'
[dialect]
name = lobby
extends = signage
models = LW-\d\d

[Fan]
set = E6
get = E7
data.fan_mode = 00 Off; 01 Auto; 02 High
data.fan_level = 0..100 %
END
}

# The display says that it is an LW-55, and its fan is set and read.
lobby_traffic() {
    cat <<END
1.00 > $(with_checksum A6 01 00 00 00 04 01 A1 00)
1.04 < $(with_checksum 21 01 00 00 08 01 A1 4C 57 2D 35 35)
2.00 > $(with_checksum A6 01 00 00 00 05 01 E6 02 55)
2.04 < $(with_checksum 21 01 00 00 04 01 00 00)
3.00 > $(with_checksum A6 01 00 00 00 03 01 E7)
3.04 < $(with_checksum 21 01 00 00 05 01 E7 01 1E)
END
}

# Names that a terminal, a page, a spreadsheet, Markdown or printf would act on.
awkward() {
    printf '%b\n' '[dialect]\nname = odd\nextends = signage\ndisplays = <i>x</i> \e]0;title\a\n# \e[2J' \
        '[=SUM(A1) <b>|"%s%n\\\\]\nset = E6\ndata.odd_mode = 02 @cmd <script>\e(0 %n\ndata.odd_level = 0..80 <u>%s'
}
