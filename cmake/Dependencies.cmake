# Finds the libraries. Only GLib, zlib and, on Linux, libpcap are essential; for each of the others, says what is left out.

if(WIN32)
    # The programs must need no DLL beside them.
    set(CMAKE_FIND_LIBRARY_SUFFIXES .a)
endif()
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(GLIB REQUIRED IMPORTED_TARGET glib-2.0>=2.72)
if(NOT WIN32)
    pkg_check_modules(PCAP REQUIRED IMPORTED_TARGET libpcap)
endif()
pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)

pkg_check_modules(NCURSES QUIET IMPORTED_TARGET ncursesw)
if(NOT NCURSES_FOUND)
    message(STATUS "Leaving out sicp-view: no ncursesw headers (Debian: libncurses-dev)")
endif()

if(SICP_WIRESHARK)
    pkg_check_modules(WIRESHARK QUIET IMPORTED_TARGET wireshark>=4.0)
else()
    set(WIRESHARK_FOUND FALSE)
endif()
if(NOT WIRESHARK_FOUND)
    message(STATUS "Leaving out the Wireshark plugin, and the capture formats that only libwiretap reads: "
                   "no Wireshark headers (Debian: libwireshark-dev libwiretap-dev libwsutil-dev)")
endif()

if(BUILD_TESTING)
    pkg_check_modules(CHECK QUIET IMPORTED_TARGET check)
    if(NOT CHECK_FOUND)
        message(STATUS "Leaving out the unit tests: no Check (Debian: check)")
    endif()
endif()
