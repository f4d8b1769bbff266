sicp_add_script(relay relay.sh)
sicp_add_script(probe probe.sh)
sicp_add_script(simulator sim.sh)
sicp_add_script(chain chain.sh)

foreach(suite compose display exam questions)
    sicp_add_suite(${suite} SOURCES test_${suite}.c support.c LIBRARIES sicp_sim sicp_questions)
endforeach()
sicp_add_suite(turns SOURCES test_turns.c support.c LIBRARIES sicp_sim sicp_turns)
sicp_add_fuzzer(compose SOURCES fuzz_compose.c LIBRARIES sicp_displays SEEDS tests/active/phrases)
sicp_add_fuzzer(display SOURCES fuzz_display.c LIBRARIES sicp_displays SEEDS captures)

add_executable(bench-round-trip round_trip.c)
target_link_libraries(bench-round-trip PRIVATE sicp_link)
