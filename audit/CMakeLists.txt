add_library(sicp_audit STATIC
    change_log.c changes_html.c changes_text.c compare_report.c csv.c csv_report.c details.c differences.c html.c
    html_findings.c html_plots.c html_report.c jsonl.c lanes.c latency.c output.c parties.c pcapng_report.c period.c
    phrases.c products.c progress.c reference.c roster.c rows.c rules.c run.c session.c settings_html.c settings_rows.c
    settings_text.c slowdown.c state_report.c tally.c terminal.c text_report.c timeline.c times.c typed_time.c
    wall.c)
target_link_libraries(sicp_audit PUBLIC sicp_output m)

add_executable(sicp-audit main.c)
target_link_libraries(sicp-audit PRIVATE sicp_audit sicp_lua_writer)
set_target_properties(sicp-audit PROPERTIES SICP_WHOLE_PROGRAM ON)

install(TARGETS sicp-audit)
install(FILES sicp-audit.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME sicp-audit)
