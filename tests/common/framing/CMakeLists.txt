foreach(suite changes framing philips terminals)
    sicp_add_suite(common_${suite} SOURCES test_${suite}.c LIBRARIES sicp_test_script)
endforeach()
sicp_add_suite(random_forms SOURCES test_random_forms.c LIBRARIES sicp_common)
sicp_add_fuzzer(forms SOURCES fuzz_forms.c LIBRARIES sicp_test_trial
                SEEDS ${CMAKE_CURRENT_SOURCE_DIR}/seeds ${PROJECT_SOURCE_DIR}/examples)
