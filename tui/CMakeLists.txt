if(NOT NCURSES_FOUND)
    return()
endif()

# The state, which needs no terminal.
add_library(sicp_view_state STATIC
    change_list.c settings.c
    actions.c filter.c keys.c model.c outcome.c prompt.c ring.c display_list.c row.c save.c history.c view.c words.c)
target_link_libraries(sicp_view_state PUBLIC sicp_serial)

add_library(sicp_view_screens STATIC
    footer.c header.c paint.c screen.c screen_detail.c screen_dialect.c screen_displays.c screen_exchanges.c
    screen_changes.c screen_findings.c screen_settings.c screen_help.c)
target_link_libraries(sicp_view_screens PUBLIC sicp_view_state PkgConfig::NCURSES)
# curses.h would otherwise turn words such as `move` and `scroll` into macros.
target_compile_definitions(sicp_view_screens PUBLIC NCURSES_NOMACROS NCURSES_WIDECHAR=1)

add_executable(sicp-view feed_serial.c feed_source.c loop.c main.c terminal.c system/${SICP_SYSTEM}.c)
target_link_libraries(sicp-view PRIVATE sicp_view_screens sicp_live)

install(TARGETS sicp-view)
install(FILES sicp-view.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME sicp-view)
