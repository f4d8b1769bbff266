set(reading ${PROJECT_SOURCE_DIR}/tests/sniffer/reading.c)
foreach(suite declared hex layouts quirks records)
    sicp_add_suite(logs_${suite} SOURCES test_${suite}.c ${reading} LIBRARIES sicp_sniffer)
endforeach()

add_library(sicp_log_printer STATIC printer.c session.c)
target_link_libraries(sicp_log_printer PUBLIC sicp_sniffer)
target_compile_options(sicp_log_printer PRIVATE -Wno-format-nonliteral -Wno-missing-format-attribute)
sicp_add_suite(logs_random_layouts SOURCES test_random_layouts.c LIBRARIES sicp_log_printer)

add_executable(bench-logs bench_logs.c)
target_link_libraries(bench-logs PRIVATE sicp_log_printer)
set_target_properties(bench-logs PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

sicp_add_script(logs logs.sh)
sicp_add_script(logs_tools tools.sh)
sicp_add_script(logs_framings framings.sh)

# With --input-format hex, the text takes the way of --hex.
set(samples ${CMAKE_CURRENT_SOURCE_DIR}/samples)
set(fuzzer ${PROJECT_SOURCE_DIR}/tests/sniffer/fuzz_formats.c)
sicp_add_fuzzer(log SOURCES ${fuzzer} LIBRARIES sicp_sniffer SEEDS ${samples} DEFINITIONS FUZZ_FORMAT="log")
foreach(format hex socat saleae)
    sicp_add_fuzzer(${format} SOURCES ${fuzzer} LIBRARIES sicp_sniffer SEEDS ${samples}/${format}
                    DEFINITIONS FUZZ_FORMAT="${format}")
endforeach()

# A seed is a format file or a pattern, a form feed, and a log.
set(seeds ${CMAKE_CURRENT_BINARY_DIR}/declared_seeds)
string(ASCII 12 form_feed)
foreach(pair docker:formats/docker.txt edomi:formats/edomi.txt rslogger:formats/rslogger.txt
        strace:formats/strace.txt socat:socat/verbose.log amx:cases/amx.txt)
    string(REPLACE ":" ";" pair ${pair})
    list(GET pair 0 format)
    list(GET pair 1 log)
    file(READ ${PROJECT_SOURCE_DIR}/log-formats/${format}.ini format_text)
    file(READ ${samples}/${log} log_text LIMIT 1000)
    file(WRITE ${seeds}/${format} "${format_text}${form_feed}${log_text}")
endforeach()
file(READ ${samples}/transcript/seconds.txt log_text)
file(WRITE ${seeds}/pattern "^(?<time>[^ ]+) (?<link>)(?<dir>.) (?<data>.*)${form_feed}${log_text}")
sicp_add_fuzzer(declared_log SOURCES fuzz_declared.c LIBRARIES sicp_sniffer SEEDS ${seeds})
