foreach(suite streams)
    sicp_add_suite(input_${suite} SOURCES test_${suite}.c reading.c LIBRARIES sicp_sniffer)
endforeach()

sicp_add_script(input_files files.sh)
if(SICP_HAS_WIRETAP)
    sicp_add_script(input_wireshark wireshark.sh)
endif()

set(samples ${PROJECT_SOURCE_DIR}/tests/logs/samples)

# Without libwiretap, whose many parsers are Wireshark's to fuzz.
sicp_add_fuzzer(detect SOURCES fuzz_formats.c ${PROJECT_SOURCE_DIR}/sniffer/capture/no_wiretap.c LIBRARIES sicp_sniffer
                SEEDS ${samples} ${PROJECT_SOURCE_DIR}/captures DEFINITIONS FUZZ_FORMAT=NULL)

sicp_add_suite(input_captures SOURCES test_captures.c LIBRARIES sicp_output)
sicp_add_fuzzer(captures SOURCES fuzz_captures.c ${PROJECT_SOURCE_DIR}/sniffer/capture/no_wiretap.c LIBRARIES sicp_output
                SEEDS ${CMAKE_CURRENT_SOURCE_DIR}/captures ${PROJECT_SOURCE_DIR}/captures)
