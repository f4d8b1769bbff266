# The helpers that more than one folder of tests uses.
if(CHECK_FOUND)
    add_library(sicp_test_main STATIC main.c)
    target_link_libraries(sicp_test_main PUBLIC PkgConfig::CHECK PkgConfig::GLIB)
endif()

add_library(sicp_test_packets STATIC frames.c packets.c)
target_link_libraries(sicp_test_packets PUBLIC sicp_common)

add_library(sicp_test_usb STATIC usb_packets.c)
target_link_libraries(sicp_test_usb PUBLIC sicp_test_packets)

add_library(sicp_test_recorder STATIC fuzz_input.c recorder.c)
target_link_libraries(sicp_test_recorder PUBLIC sicp_test_packets)

if(CHECK_FOUND)
    add_library(sicp_test_script STATIC script.c)
    target_link_libraries(sicp_test_script PUBLIC sicp_test_recorder PkgConfig::CHECK)
endif()
