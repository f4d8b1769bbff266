add_library(sicp_test_packets STATIC frames.c packets.c)
target_link_libraries(sicp_test_packets PUBLIC sicp_common)

add_library(sicp_test_recorder STATIC fuzz_input.c recorder.c)
target_link_libraries(sicp_test_recorder PUBLIC sicp_test_packets)

foreach(name analyzer packets serial tcp)
    sicp_add_fuzzer(${name} SOURCES fuzz_${name}.c LIBRARIES sicp_test_recorder
                    SEEDS ${PROJECT_SOURCE_DIR}/captures)
endforeach()

if(CHECK_FOUND)
    add_library(sicp_test_script STATIC script.c)
    target_link_libraries(sicp_test_script PUBLIC sicp_test_recorder PkgConfig::CHECK)
endif()
foreach(name detection exchanges framing limits network serial)
    sicp_add_suite(common_${name} SOURCES test_${name}.c LIBRARIES sicp_test_script)
endforeach()
sicp_add_suite(common_dialects SOURCES test_dialects.c vendor_values.c LIBRARIES sicp_test_script)
