if(CHECK_FOUND)
    add_library(sicp_test_main STATIC main.c)
    target_link_libraries(sicp_test_main PUBLIC PkgConfig::CHECK PkgConfig::GLIB)
endif()
