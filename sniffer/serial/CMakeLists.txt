# Listening to serial ports, and writing captures of any link type. Callers need listener.h and writer.h.
add_library(sicp_serial STATIC
    capture_file.c clock.c devices.c holder.c listener.c marks.c packets.c port.c queue.c settings.c worker.c
    writer.c)
target_link_libraries(sicp_serial PUBLIC sicp_sniffer Threads::Threads)
