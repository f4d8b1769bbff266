# The shared library, the files that belong to no one program, the uninstall target and the Debian package.

if(WIN32)
    include(${PROJECT_SOURCE_DIR}/windows/Package.cmake)
    return()
endif()

# The same sources again, this time exporting what sicp.h declares and nothing else.
get_target_property(library_sources sicp_common SOURCES)
list(TRANSFORM library_sources PREPEND common/ REGEX "^[a-z_]+\\.c$")
add_library(sicp SHARED ${library_sources})
target_link_libraries(sicp PRIVATE PkgConfig::GLIB)
target_compile_definitions(sicp PRIVATE "SICP_API=__attribute__((visibility(\"default\")))")
set_target_properties(sicp PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0 EXPORT_COMPILE_COMMANDS OFF)

file(RELATIVE_PATH SICP_PC_TO_PREFIX ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
string(REGEX REPLACE "/$" "" SICP_PC_TO_PREFIX ${SICP_PC_TO_PREFIX})
configure_file(cmake/sicp.pc.in sicp.pc @ONLY)

install(TARGETS sicp)
install(FILES common/sicp.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/sicpscope)
install(FILES ${PROJECT_BINARY_DIR}/sicp.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES README.md LICENSE TYPE DOC)
install(FILES captures/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR}/captures)
install(DIRECTORY docs examples TYPE DOC PATTERN man EXCLUDE PATTERN "*.sh" EXCLUDE)
# The dialects and log formats are compiled in. These copies are for starting a file of one's own.
file(GLOB samples captures dialects log-formats)
install(DIRECTORY ${samples} DESTINATION ${CMAKE_INSTALL_DATADIR}/sicpscope PATTERN "*.sh" EXCLUDE)

# The man page of each program that is built, with the version added to its footer.
file(GLOB pages ${PROJECT_SOURCE_DIR}/docs/man/*.1)
foreach(page IN LISTS pages)
    get_filename_component(program ${page} NAME_WE)
    if(TARGET ${program})
        set(copy ${PROJECT_BINARY_DIR}/man/${program}.1)
        add_custom_command(OUTPUT ${copy} DEPENDS ${page} ${PROJECT_SOURCE_DIR}/CMakeLists.txt VERBATIM
            COMMAND ${CMAKE_COMMAND} -DPAGE=${page} -DCOPY=${copy} -DVERSION=${PROJECT_VERSION}
                    -P ${PROJECT_SOURCE_DIR}/cmake/ManPage.cmake)
        install(FILES ${copy} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
        list(APPEND man_pages ${copy})
    endif()
endforeach()
add_custom_target(sicp_man ALL DEPENDS ${man_pages})

if(WIRESHARK_FOUND)
    pkg_get_variable(SICP_WIRESHARK_PLUGINS wireshark plugindir)
    string(REGEX MATCH "^([0-9]+)\\.([0-9]+)" SICP_WIRESHARK_SERIES ${WIRESHARK_VERSION})
    math(EXPR next_minor "${CMAKE_MATCH_2} + 1")
    set(CPACK_DEBIAN_PACKAGE_DEPENDS
        "wireshark-common (>= ${SICP_WIRESHARK_SERIES}), wireshark-common (<< ${CMAKE_MATCH_1}.${next_minor})")
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "wireshark | tshark")
    configure_file(cmake/InstallWireshark.cmake.in InstallWireshark.cmake @ONLY)
    install(SCRIPT ${PROJECT_BINARY_DIR}/InstallWireshark.cmake)
endif()

add_custom_target(uninstall COMMAND ${CMAKE_COMMAND} -DMANIFEST=${PROJECT_BINARY_DIR}/install_manifest.txt
                                    -P ${PROJECT_SOURCE_DIR}/cmake/Uninstall.cmake)

# Everything that is installed, without the tests.
add_custom_target(products)
foreach(product sicp sicp-audit sicp-tap sicp-view sicp-relay sicp-probe sicp-sim sicp_plugin sicp_lua sicp_man)
    if(TARGET ${product})
        add_dependencies(products ${product})
    endif()
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The sicpscope developers")
set(CPACK_PACKAGE_DESCRIPTION
    "Decodes, pairs and judges the RS-232 and TCP traffic between a controller and\n"
    "its displays, with a Wireshark plugin, a serial tap, a live view and an audit.")
string(JOIN "" CPACK_PACKAGE_DESCRIPTION ${CPACK_PACKAGE_DESCRIPTION})
# Wireshark's folders are absolute, so the package is staged as a whole tree.
set(CPACK_SET_DESTDIR ON)
# Naming the one component gives cpack a manifest of its own, and spares the one that uninstall reads.
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} ${PROJECT_NAME} Unspecified /)
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# CPack could write these two itself, but it would take the plugin for a library, and warn.
file(WRITE ${PROJECT_BINARY_DIR}/debian/shlibs "libsicp 0 ${PROJECT_NAME} (>= ${PROJECT_VERSION})\n")
file(WRITE ${PROJECT_BINARY_DIR}/debian/triggers "activate-noawait ldconfig\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_BINARY_DIR}/debian/shlibs ${PROJECT_BINARY_DIR}/debian/triggers)
include(CPack)
