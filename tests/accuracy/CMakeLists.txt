# Simulated sessions with known faults: sicp-synth writes them as captures, and sicp-accuracy scores the
# analyzer on them.
add_library(sicp_test_sessions STATIC agenda.c session.c)
target_link_libraries(sicp_test_sessions PUBLIC sicp_sim sicp_test_packets)

add_executable(sicp-synth synth.c)
target_link_libraries(sicp-synth PRIVATE sicp_test_conditions)

add_library(sicp_test_conditions STATIC conditions.c recording.c)
target_link_libraries(sicp_test_conditions PUBLIC sicp_test_sessions sicp_test_usb sicp_output)
sicp_add_suite(properties SOURCES test_properties.c LIBRARIES sicp_test_conditions)

add_executable(sicp-accuracy accuracy.c causes.c changes.c score.c targets.c)
target_link_libraries(sicp-accuracy PRIVATE sicp_test_conditions m)

sicp_add_script(accuracy accuracy.sh)
