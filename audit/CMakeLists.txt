add_library(sicp_audit STATIC
    pcapng_report.c
    csv.c csv_report.c html.c html_findings.c html_plots.c html_report.c jsonl.c latency.c output.c phrases.c progress.c
    roster.c rows.c settings_html.c settings_rows.c settings_text.c state_report.c
    parties.c reference.c rules.c run.c session.c details.c tally.c terminal.c text_report.c timeline.c times.c)
target_link_libraries(sicp_audit PUBLIC sicp_output m)

add_executable(sicp-audit main.c)
target_link_libraries(sicp-audit PRIVATE sicp_audit sicp_lua_writer)
set_target_properties(sicp-audit PROPERTIES SICP_WHOLE_PROGRAM ON)

install(TARGETS sicp-audit)
install(FILES sicp-audit.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME sicp-audit)
