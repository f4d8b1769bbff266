#!/usr/bin/env bash
# The manual against the product.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh

test_the_generated_pages_are_current() {
    local page
    docs/generate.sh "$WORK"
    for page in commands.md findings.md; do
        diff "docs/$page" "$WORK/$page" || fail "docs/$page is stale: run docs/generate.sh"
    done
}

test_every_link_leads_to_a_file() {
    local page link count=0
    for page in README.md docs/*.md docs/*/*.md captures/README.md; do
        while read -r link; do
            [[ -e $(dirname "$page")/$link ]] || fail "$page links to $link"
            count=$((count + 1))
        done < <(grep -oP '\]\(\K[^):#]+(?=[)#])' "$page")
    done
    ((count > 10))
}

test_every_link_to_a_section_finds_its_heading() {
    local page link target count=0
    for page in README.md docs/*.md docs/*/*.md captures/README.md; do
        while read -r link; do
            target=$(dirname "$page")/${link%#*}
            [[ $link == '#'* ]] && target=$page
            sed -nE '/^#+ /{s/^#+ //; s/[^[:alnum:] -]//g; s/ /-/g; s/.*/\L&/p}' "$target" >"$WORK/anchors"
            grep -qxF -- "${link#*#}" "$WORK/anchors" || fail "$page links to $link"
            count=$((count + 1))
        done < <(grep -oP '\]\(\K[^):#]*#[^)]+' "$page")
    done
    ((count > 10))
}

test_the_readme_leads_to_every_page() {
    local page
    for page in docs/*.md docs/*/*.md; do
        grep -qF "]($page" README.md || fail "README.md has no link to $page"
    done
}

test_the_readme_gives_this_version() {
    expect_status 0 sicp-audit --version
    assert_contains "$(<README.md)" "version $(grep -oE '[0-9]+\.[0-9]+\.[0-9]+' <<<"$out" | head -n 1)."
}

test_help_fits_a_terminal() {
    local program
    for program in "$BUILD"/sicp-{audit,view,tap,relay,probe,sim}; do
        [[ -x $program || $program != *view ]] || continue
        expect_status 0 env LC_ALL=C XDG_CONFIG_HOME=/config "$program" --help
        assert_equal "$(awk 'length > 80' <<<"$out")" ""
    done
}

run_tests "$@"
