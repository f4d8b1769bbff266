# What does no I/O is a library, for the tests.
add_library(sicp_questions STATIC questions.c site.c spreadsheet.c target.c)
target_link_libraries(sicp_questions PUBLIC sicp_link)

add_executable(sicp-probe
    answers.c arguments.c command.c guard.c interview.c line.c main.c pauses.c readout.c scan.c search.c sender.c
    sending.c spelling.c survey.c switchboard.c visit.c)
target_link_libraries(sicp-probe PRIVATE sicp_questions)
