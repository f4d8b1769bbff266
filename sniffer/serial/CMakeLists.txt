# Listening to serial ports. Callers need listener.h.
add_library(sicp_serial STATIC listener.c settings.c)
target_link_libraries(sicp_serial PUBLIC sicp_output)
