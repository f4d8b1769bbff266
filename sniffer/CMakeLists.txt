# Apart from the rest, since the Wireshark plugin links it too.
add_library(sicp_dialect_files STATIC cli/dialect_files.c)
target_link_libraries(sicp_dialect_files PUBLIC sicp_common PRIVATE sicp_system)

add_library(sicp_sniffer STATIC
    coverage.c
    capture/capture.c capture/notes.c capture/pcap.c capture/pcapng.c capture/time_order.c
    cli/analysis_options.c cli/cli.c cli/coverage_text.c cli/quantity.c cli/rotation_options.c cli/secrets.c
    source/detect.c source/ingest.c source/merge.c source/pace.c source/source.c source/unread.c
    input/gzip.c input/input.c input/raw.c input/spool.c input/stored.c)
target_link_libraries(sicp_sniffer PUBLIC sicp_dialect_files sicp_common sicp_system PkgConfig::ZLIB)
add_subdirectory(logs)
add_subdirectory(output)
add_subdirectory(system)

# pkg-config's flags leave out libwiretap, and bring in libwireshark, which is slow to load and not needed here.
# The interface for reading records changed after Wireshark 4.4.
if(WIRESHARK_FOUND AND WIRESHARK_VERSION VERSION_LESS 4.5)
    find_library(WIRETAP_LIBRARY wiretap HINTS ${WIRESHARK_LIBDIR})
    find_library(WSUTIL_LIBRARY wsutil HINTS ${WIRESHARK_LIBDIR})
    find_file(WIRETAP_HEADER wiretap/wtap.h HINTS ${WIRESHARK_INCLUDE_DIRS})
endif()
if(WIRESHARK_FOUND AND WIRETAP_LIBRARY AND WSUTIL_LIBRARY AND WIRETAP_HEADER)
    target_sources(sicp_sniffer PRIVATE capture/wiretap.c)
    target_include_directories(sicp_sniffer SYSTEM PRIVATE ${WIRESHARK_INCLUDE_DIRS})
    target_link_libraries(sicp_sniffer PRIVATE ${WIRETAP_LIBRARY} ${WSUTIL_LIBRARY})
    set(SICP_HAS_WIRETAP TRUE PARENT_SCOPE)
else()
    target_sources(sicp_sniffer PRIVATE capture/no_wiretap.c)
    if(WIRESHARK_FOUND)
        message(STATUS "Leaving out the capture formats that only libwiretap reads: "
                       "no libwiretap from Wireshark 4.0 to 4.4 (Debian: libwiretap-dev)")
    endif()
endif()
