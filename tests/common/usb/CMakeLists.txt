sicp_add_suite(common_usb SOURCES test_usb.c LIBRARIES sicp_test_usb sicp_test_script)
sicp_add_fuzzer(usb SOURCES fuzz_usb.c LIBRARIES sicp_test_usb sicp_test_recorder SEEDS ${PROJECT_SOURCE_DIR}/captures)
