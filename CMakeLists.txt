cmake_minimum_required(VERSION 3.18)
project(sicpscope VERSION 0.3.0 LANGUAGES C
        DESCRIPTION "Protocol analyzer for the control traffic of AG Neovo and other displays")

option(SICP_WIRESHARK "Build the plugin and use libwiretap, if Wireshark's headers are there" ON)
option(SICP_WERROR "Make compiler warnings fatal" OFF)
option(SICP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(SICP_FUZZ "Build the libFuzzer targets; needs clang" OFF)
option(BUILD_TESTING "Build the tests, the simulator and the benchmarks" ON)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(Compiler)
include(Dependencies)

# Programs and the plugin land at the top of the build folder.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_subdirectory(common)
add_subdirectory(sniffer)
add_subdirectory(sniffer/live)
add_subdirectory(sniffer/serial)
add_subdirectory(sniffer/tap)
add_subdirectory(audit)
add_subdirectory(active)
add_subdirectory(dissector)
add_subdirectory(dissector/lua)
add_subdirectory(tui)
include(Install)
if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(tests)
endif()
