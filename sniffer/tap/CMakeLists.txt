# All but main() is a library, for the unit tests.
add_library(sicp_tap STATIC extcap.c options.c record.c status.c tally.c)
target_link_libraries(sicp_tap PUBLIC sicp_serial)

add_executable(sicp-tap main.c)
target_link_libraries(sicp-tap PRIVATE sicp_tap)

install(TARGETS sicp-tap)
install(FILES sicp-tap.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME sicp-tap)
install(FILES sicp-tap.service sicp-tap-prepare.service DESTINATION lib/systemd/system)
