#!/usr/bin/env bash
# Cross-builds the static libraries that the Windows programs link, from Debian's source packages, and prints the
# folder that holds them. That folder is under ~/.cache, and is named after this file, the compiler and the release
# of Debian, so a change to any of them builds afresh. JOBS limits the number of compilers.
set -euo pipefail

HOST=x86_64-w64-mingw32
CC=$HOST-gcc-posix
JOBS=${JOBS:-$(nproc)}
key=$({ cat "$0" /etc/os-release && "$CC" --version; } | sha256sum | cut -c1-12)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/sicpscope/windows-$key
prefix=$cache/prefix
FLAGS=(-O2 -ffunction-sections -fdata-sections -fstack-protector-strong)

# apt with source lists and state of its own, so that the machine's stay as they are.
private_apt() {
    apt-get -qq -o Dir::Etc::SourceList=/dev/null -o Dir::Etc::SourceParts="$cache/apt/sources" \
        -o Dir::State::Lists="$cache/apt/lists" -o Dir::Cache="$cache/apt/cache" -o APT::Sandbox::User="$(id -un)" "$@"
}

# The distribution's own entries among the machine's, each turned into deb-src.
list_sources() {
    local file
    mkdir -p "$cache"/apt/{sources,lists/partial,cache}
    # shellcheck disable=SC2016
    apt-get indextargets --format '$(SOURCESENTRY) $(ORIGIN)' | sed -nE 's/:[0-9]+ (Debian|Ubuntu)$//p' | sort -u |
        while read -r file; do
            sed -E '/^deb-src /d; s/^deb /deb-src /; s/^Types:.*/Types: deb-src/' "$file" >"$cache/apt/sources/${file##*/}"
        done
    private_apt -o APT::Update::Post-Invoke-Success= update
}

# Unpacks a source package, with Debian's patches, as ./source. A mirror may list an update that it no longer holds.
fetch() {
    local version
    [[ -d $cache/apt ]] || list_sources
    for version in $(apt-cache -o Dir::Etc::SourceList=/dev/null -o Dir::Etc::SourceParts="$cache/apt/sources" \
        -o Dir::State::Lists="$cache/apt/lists" -o Dir::Cache="$cache/apt/cache" showsrc --only-source "$1" |
        sed -n 's/^Version: //p' | sort -urV); do
        if private_apt source --download-only --only-source "$1=$version"; then
            dpkg-source --no-check -x "$1_${version#*:}.dsc" source
            # With one date for all, make does not try to regenerate what the patches touched.
            find source -type f -exec touch -r source/debian/control {} +
            mkdir -p "$prefix/licences"
            { echo "Built from Debian's source package $1 $version" && cat source/debian/copyright; } >"$prefix/licences/$1.txt"
            return
        fi
    done
    return 1
}

configure() {
    "$1/configure" --host=$HOST --prefix="$prefix" --disable-shared --enable-static --disable-dependency-tracking \
        CC="$CC" CFLAGS="${FLAGS[*]}" "${@:2}"
}

configure_cmake() {
    cmake -S source -B . -G Ninja -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_SYSTEM_PROCESSOR=AMD64 -DCMAKE_C_COMPILER="$CC" \
        -DCMAKE_C_FLAGS="${FLAGS[*]}" -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_FIND_ROOT_PATH="$prefix" \
        -DCMAKE_FIND_ROOT_PATH_MODE_{INCLUDE,LIBRARY,PACKAGE}=ONLY "$@"
}

# describe NAME VERSION CFLAGS LIBS
describe() {
    printf 'Name: %s\nDescription: %s\nVersion: %s\nCflags: %s\nLibs: %s\n' "$1" "$1" "$2" "-I$prefix/include $3" \
        "-L$prefix/lib $4" >"$prefix/lib/pkgconfig/$1.pc"
}

build_pcre2() {
    configure_cmake -DPCRE2_BUILD_PCRE2GREP=OFF -DPCRE2_BUILD_TESTS=OFF -DPCRE2_STATIC=ON
    ninja -j"$JOBS" install
}

build_libffi() {
    configure source --disable-docs --disable-multi-os-directory
    make -j"$JOBS" install
}

build_gettext() {
    configure source/gettext-runtime --with-included-gettext --enable-threads=windows --disable-{java,csharp,c++,libasprintf}
    make -C intl -j"$JOBS" libintl.la libintl.h
    install -D intl/libintl.h "$prefix/include/libintl.h"
    install -D intl/.libs/libintl.a "$prefix/lib/libintl.a"
}

build_glib2.0() {
    local arguments
    arguments=$(printf "'%s', " "${FLAGS[@]}" "-I$prefix/include" -DPCRE2_STATIC)
    cat >cross.ini <<END
[binaries]
c = '$CC'
cpp = '$HOST-g++-posix'
ar = '$HOST-ar'
strip = '$HOST-strip'
windres = '$HOST-windres'
pkgconfig = 'pkg-config'
[properties]
pkg_config_libdir = ['$prefix/lib/pkgconfig', '/usr/$HOST/lib/pkgconfig']
needs_exe_wrapper = true
skip_sanity_check = true
[built-in options]
c_args = [$arguments]
cpp_args = [$arguments]
c_link_args = ['-L$prefix/lib', '-fstack-protector-strong']
cpp_link_args = ['-L$prefix/lib', '-fstack-protector-strong']
[host_machine]
system = 'windows'
cpu_family = 'x86_64'
cpu = 'x86_64'
endian = 'little'
END
    meson setup out source --cross-file cross.ini --prefix "$prefix" --libdir lib --buildtype plain \
        --default-library static --wrap-mode nodownload -Dnls=disabled -Dtests=false -Dglib_debug=disabled
    ninja -C out -j"$JOBS" glib/libglib-2.0.a gobject/libgobject-2.0.a gmodule/libgmodule-2.0.a gthread/libgthread-2.0.a gio/libgio-2.0.a
    # The tools are not built, so the libraries and their headers are picked from the list of what would be installed.
    meson introspect out --installed | tr -d '{}"' | sed 's/, /\n/g' | grep -E '\.(a|h|pc): ' |
        while IFS= read -r entry; do install -D -m 644 "${entry%%: *}" "${entry#*: }"; done
}

build_ncurses() {
    # ncurses 6.4 lets nobody else open its screen buffer, and sicp-view must open it to learn the window's size.
    # Share it, as 6.5 does.
    sed -i '/CreateConsoleScreenBuffer(/{n;s/^\([[:space:]]*\)0,$/\1FILE_SHARE_READ | FILE_SHARE_WRITE,/}' \
        source/ncurses/win32con/win_driver.c
    configure source --enable-widec --enable-term-driver --enable-sp-funcs --disable-home-terminfo \
        --with-build-cc=gcc --without-{ada,cxx,cxx-binding,debug,manpages,progs,tests,shared} \
        --includedir="$prefix/include"
    make -C include install
    make -C ncurses -j"$JOBS" install
    describe ncursesw "$(cut -f2 source/VERSION)" "-I$prefix/include/ncursesw -DNCURSES_STATIC" -lncursesw
}

# The list macros of BSD, which MinGW lacks. The header stands alone, and begins with its licence.
build_queue() {
    install -D -m 644 "/usr/include/$(gcc -print-multiarch)/sys/queue.h" "$prefix/include/sys/queue.h"
    sed '/\*\//q' "$prefix/include/sys/queue.h" >"$prefix/licences/bsd-queue.txt"
}

# Each is built once, in a folder of its own, which is kept only after a failure.
build() {
    [[ -e $cache/$1.done ]] && return
    echo "run: building $1 for Windows; the log is $cache/$1.log" >&2
    rm -rf "${cache:?}/$1"
    mkdir -p "$cache/$1" "$prefix/lib/pkgconfig"
    trap 'tail -n 20 "$cache/'"$1"'.log" >&2' EXIT
    (
        cd "$cache/$1"
        [[ $1 == queue ]] || fetch "$1"
        "build_$1"
    ) >"$cache/$1.log" 2>&1
    trap - EXIT
    rm -rf "${cache:?}/$1"
    touch "$cache/$1.done"
}

mkdir -p "$cache"
exec 9>"$cache/lock"
flock 9
rm -rf "$cache/apt"
for package in pcre2 libffi gettext glib2.0 ncurses queue; do
    build "$package"
done
rm -rf "$cache/apt"
echo "$prefix"
