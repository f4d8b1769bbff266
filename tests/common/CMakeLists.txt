# A folder for each stage of the library.
add_subdirectory(dialect)
add_subdirectory(framing)
add_subdirectory(decode)
add_subdirectory(judge)
add_subdirectory(settings)
add_subdirectory(net)
add_subdirectory(serial)
add_subdirectory(usb)
