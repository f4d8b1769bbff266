#!/usr/bin/env bash
# Installing, uninstalling and packaging. Nothing is written outside the test's own folder.
# shellcheck source=tests/support/lib.sh
. tests/support/lib.sh
need tshark cc man
VERSION=$(sed -n 's/^project(sicpscope VERSION \([0-9.]*\).*/\1/p' CMakeLists.txt)
SERIES=$(pkg-config --modversion wireshark | cut -d. -f1,2)

# Runs an installer, and moves its manifest to $WORK so that the manifest of a real install survives.
keeping_manifest() {
    local manifest=$BUILD/install_manifest.txt status=0
    [[ ! -e $manifest ]] || mv "$manifest" "$manifest.kept"
    "$@" >"$WORK/log" || status=$?
    [[ ! -e $manifest ]] || mv "$manifest" "$WORK/manifest"
    [[ ! -e $manifest.kept ]] || mv "$manifest.kept" "$manifest"
    return $status
}

install_to() {
    keeping_manifest cmake --install "$BUILD" --prefix "$1"
}

# Runs tshark, from another folder and with the given settings, on the samples under the prefix in $1.
assert_wireshark_finds_it() {
    local prefix=$1
    shift
    cd /
    assert_contains "$(as_user env "$@" tshark -r "$prefix/share/sicpscope/captures/nsd.pcap" 2>/dev/null)" "Model name: NSD-5503"
    assert_contains "$(as_user env "$@" tshark -D 2>/dev/null)" sicp
}

test_an_install_for_one_user_needs_no_settings() {
    HOME=$WORK/home XDG_CONFIG_HOME='' install_to "$WORK/home/.local"
    assert_wireshark_finds_it "$WORK/home/.local"
    assert_contains "$(as_user tshark -C SICP -r "$WORK/home/.local/share/sicpscope/captures/nsd.pcap" 2>/dev/null)" 0.066000000
}

test_an_install_under_any_prefix_says_how_wireshark_finds_it() {
    install_to "$WORK/my opt"
    eval "$(grep '^export ' "$WORK/log")"
    assert_wireshark_finds_it "$WORK/my opt"
    assert_contains "$(as_user tshark -C SICP -r "$WORK/my opt/share/sicpscope/captures/nsd.pcap" 2>/dev/null)" 0.066000000
}

test_the_service_runs_a_command_that_the_tap_takes() {
    local unit=$WORK/opt/lib/systemd/system/sicp-tap.service
    install_to "$WORK/opt"
    eval "$(sed -n 's/^Environment=/export /p' "$unit")"
    STATE_DIRECTORY=$WORK PORTS=${PORTS//\/dev/$WORK} expect_status 2 bash -c "$(sed -n 's/^ExecStart=//p' "$unit")"
    assert_contains "$err" "cannot open $WORK/ttyUSB0"
    assert_contains "$OPTIONS" --keep-total
    [[ -f ${unit%/*}/$(sed -n 's/^Wants=//p' "$unit") ]]
}

test_a_staged_system_install_uses_wiresharks_folders_and_uninstalls_whole() {
    DESTDIR=$WORK/stage install_to /usr/local
    [[ -f $WORK/stage$(pkg-config --variable=plugindir wireshark)/epan/sicp.so && -x $WORK/stage/usr/local/bin/sicp-audit ]]
    DESTDIR=$WORK/stage cmake -DMANIFEST="$WORK/manifest" -P cmake/Uninstall.cmake >/dev/null
    assert_equal "$(find "$WORK/stage" ! -type d -o -iname '*sicp*')" ""
}

test_each_program_has_help_a_version_a_man_page_and_completion() {
    local program option
    install_to "$WORK/opt"
    for program in "$WORK"/opt/bin/*; do
        assert_contains "$("$program" --version)" "${program##*/} (sicpscope) $VERSION"
        assert_contains "$("$program" --help)" "Examples:"
        expect_status 0 env MANWIDTH=200 LC_ALL=C man --warnings -l "$WORK/opt/share/man/man1/${program##*/}.1"
        assert_equal "$err" ""
        assert_contains "$out" "sicpscope $VERSION"
        for option in $("$program" --help | grep -oE '^ +(-., )?--[a-z-]+' | grep -oE -- '--.*' | grep -v help-); do
            assert_contains "$out" "$option"
        done
        assert_contains "$(bash -c '. "$1" && complete -p' - "$WORK/opt/share/bash-completion/completions/${program##*/}")" "${program##*/}"
    done
}

test_the_example_builds_against_the_installed_library() {
    local flags library
    install_to "$WORK/opt"
    library=$(find "$WORK/opt" -name libsicp.so)
    read -ra flags < <(PKG_CONFIG_PATH=${library%/*}/pkgconfig pkg-config --cflags --libs sicp)
    cc -Wall -Werror "$WORK/opt/share/doc/sicpscope/examples/decode.c" "${flags[@]}" -o "$WORK/decode"
    assert_contains "$(printf '\xA6\x01\x00\x00\x00\x04\x01\x18\x02\xBB' | LD_LIBRARY_PATH=${library%/*} "$WORK/decode")" \
        "Set power state: On
  bad-checksum, blamed on the controller: \"Set power state: On\" ends in BB, should be B8."
}

test_the_library_exports_its_header_and_nothing_else() {
    assert_equal "$(nm -D --defined-only "$BUILD/libsicp.so" | awk '{ print $3 }' | sort)" \
        "$(grep '^SICP_API' common/sicp.h | grep -oE 'sicp_[a-z_]+\(' | tr -d '(' | sort)"
}

test_the_package_depends_on_its_wireshark_series_and_works_unpacked() {
    command -v dpkg-shlibdeps >/dev/null || return 0
    keeping_manifest cpack -G DEB --config "$BUILD/CPackConfig.cmake" -B "$WORK/package"
    [[ ! -e $WORK/manifest ]] || fail "cpack wrote the manifest that uninstall reads"
    local depends
    depends=$(dpkg-deb -f "$WORK"/package/*.deb Depends)
    assert_contains "$depends" "wireshark-common (>= $SERIES), wireshark-common (<< "
    assert_contains "$depends" libpcap
    dpkg-deb -x "$WORK"/package/*.deb "$WORK/root"
    assert_wireshark_finds_it "$WORK/root/usr" \
        WIRESHARK_PLUGIN_DIR="$WORK/root$(dirname "$(pkg-config --variable=plugindir wireshark)")" \
        WIRESHARK_EXTCAP_DIR="$(find "$WORK/root" -name extcap)"
}

run_tests "$@"
