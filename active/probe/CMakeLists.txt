# What does no I/O is a library, for the tests.
add_library(sicp_questions STATIC questions.c)
target_link_libraries(sicp_questions PUBLIC sicp_link)

add_executable(sicp-probe
    answers.c command.c guard.c interview.c line.c main.c readout.c scan.c search.c send.c spelling.c switchboard.c
    target.c visit.c)
target_link_libraries(sicp-probe PRIVATE sicp_questions)
