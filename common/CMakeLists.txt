# The programs and the plugin link this statically, and may use its private headers.
add_library(sicp_common STATIC analyzer.c dialects.c frame.c)
target_link_libraries(sicp_common PUBLIC PkgConfig::GLIB)

# The stages, in the order of a byte's path. Each includes only from those before it.
add_subdirectory(base)
add_subdirectory(dialect)
add_subdirectory(framing)
add_subdirectory(decode)
add_subdirectory(stream)
add_subdirectory(judge)
add_subdirectory(explain)
add_subdirectory(settings)
add_subdirectory(net)
add_subdirectory(serial)
add_subdirectory(usb)
