# The only code that transmits. link/ is what the three programs share.
pkg_check_modules(GIO REQUIRED IMPORTED_TARGET gio-2.0>=2.72)

add_library(sicp_link STATIC
    link/address.c link/form.c link/ids.c link/monitor.c link/options.c link/recorder.c link/serial.c link/server.c
    link/session.c link/tcp.c)
target_link_libraries(sicp_link PUBLIC sicp_audit sicp_serial PkgConfig::GIO)

add_library(sicp_turns STATIC relay/requests.c relay/turns.c)
target_link_libraries(sicp_turns PUBLIC sicp_common)

add_executable(sicp-relay relay/main.c relay/serial_route.c relay/tcp_route.c)
target_link_libraries(sicp-relay PRIVATE sicp_link sicp_turns)

add_subdirectory(probe)

add_library(sicp_displays STATIC
    sim/display.c sim/actions.c sim/exam.c sim/factory.c sim/frames.c sim/receiver.c sim/settings.c)
target_link_libraries(sicp_displays PUBLIC sicp_common)

add_executable(sicp-sim sim/exam_report.c sim/main.c sim/service.c)
target_link_libraries(sicp-sim PRIVATE sicp_link sicp_displays)

foreach(program sicp-relay sicp-probe sicp-sim)
    install(TARGETS ${program})
    install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
            RENAME ${program})
endforeach()
