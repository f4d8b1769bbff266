# The three kinds of test.

# A Check program from SOURCES, one of which defines test_suite(). See tests/support/suite.h.
function(sicp_add_suite name)
    cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
    if(NOT CHECK_FOUND)
        return()
    endif()
    add_executable(test_${name} ${ARG_SOURCES})
    target_link_libraries(test_${name} PRIVATE sicp_test_main ${ARG_LIBRARIES})
    set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    add_test(NAME unit.${name} COMMAND test_${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(unit.${name} PROPERTIES LABELS unit TIMEOUT 600 ENVIRONMENT G_SLICE=always-malloc)
endfunction()

# A bash script that drives the built programs. See tests/support/lib.sh.
function(sicp_add_script name script)
    add_test(NAME e2e.${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${ARGN}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(e2e.${name} PROPERTIES LABELS e2e TIMEOUT 300 SKIP_RETURN_CODE 77
                         ENVIRONMENT BUILD=${PROJECT_BINARY_DIR})
endfunction()

add_custom_target(fuzzers)

# A libFuzzer target, seeded from the files in the SEEDS folders. tests/fuzz/run.sh runs them.
function(sicp_add_fuzzer name)
    cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES;SEEDS;DEFINITIONS" ${ARGN})
    if(SICP_FUZZ)
        add_executable(fuzz_${name} ${ARG_SOURCES})
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
        set_target_properties(fuzz_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzz)
        add_dependencies(fuzzers fuzz_${name})
        list(JOIN ARG_SEEDS "\n" seeds)
        file(WRITE ${PROJECT_BINARY_DIR}/fuzz/${name}.seeds "${seeds}\n")
    else()
        # Still compiled, so that it cannot rot and clang-tidy knows its flags.
        add_library(fuzz_${name} OBJECT ${ARG_SOURCES})
    endif()
    target_link_libraries(fuzz_${name} PRIVATE ${ARG_LIBRARIES})
    target_compile_definitions(fuzz_${name} PRIVATE ${ARG_DEFINITIONS})
endfunction()
