# Every writer of captures, and the rotation of their files.
add_library(sicp_output STATIC
    annotated_capture.c capture_file.c file_set.c pcapng_writer.c queue.c recorder.c rotation_point.c
    serial_packets.c sorter.c writer.c)
target_link_libraries(sicp_output PUBLIC sicp_sniffer sicp_system)
