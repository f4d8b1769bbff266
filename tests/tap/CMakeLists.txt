sicp_add_fuzzer(marks SOURCES fuzz_marks.c LIBRARIES sicp_serial SEEDS ${CMAKE_CURRENT_SOURCE_DIR}/marks)
