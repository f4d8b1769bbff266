sicp_add_suite(common_dialects SOURCES test_dialects.c vendor_values.c LIBRARIES sicp_test_script)

add_library(sicp_test_trial STATIC trial.c)
target_link_libraries(sicp_test_trial PUBLIC sicp_test_recorder)
sicp_add_suite(dialect_reader SOURCES test_reader.c LIBRARIES sicp_test_trial)
sicp_add_suite(dialect_families SOURCES test_families.c LIBRARIES sicp_test_trial)
sicp_add_fuzzer(dialect SOURCES fuzz_dialect.c LIBRARIES sicp_test_trial
                SEEDS ${CMAKE_CURRENT_SOURCE_DIR}/seeds ${PROJECT_SOURCE_DIR}/dialects)
sicp_add_suite(framing_reader SOURCES test_framing_reader.c LIBRARIES sicp_test_trial)
