# sicp.lua. The written parts are compiled into sicp-audit, which prints them around the tables of its dialects.
set(parts start text forms philips framer values decode detect wording explain pairing session show preferences
          buffer serial network)

foreach(part IN LISTS parts)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${part}.lua)
    file(READ ${part}.lua bytes HEX)
    string(REGEX REPLACE "(..)" "0x\\1," bytes ${bytes})
    string(APPEND arrays "static const unsigned char ${part}_lua[] = {${bytes} 0};\n")
    string(APPEND rows "    {\"${part}\", (const char *)${part}_lua},\n")
endforeach()
file(CONFIGURE OUTPUT parts.c @ONLY CONTENT [[
/* Made by the build from the files in dissector/lua. */
#include "dissector/lua/parts.h"

@arrays@
const sicp_lua_part sicp_lua_parts[] = {
@rows@    {0},
};
]])

add_library(sicp_lua_writer STATIC writer.c ${CMAKE_CURRENT_BINARY_DIR}/parts.c)
target_link_libraries(sicp_lua_writer PUBLIC sicp_common)

if(NOT CMAKE_CROSSCOMPILING)
    set(script ${PROJECT_BINARY_DIR}/sicp.lua)
    # Without the dialects of whoever builds it.
    add_custom_command(OUTPUT ${script} DEPENDS sicp-audit
        COMMAND ${CMAKE_COMMAND} -E env XDG_CONFIG_HOME=/nonexistent $<TARGET_FILE:sicp-audit> --print-lua > ${script})
    add_custom_target(sicp_lua ALL DEPENDS ${script})
    # Not in a folder of Wireshark's: here the plugin does the work, and this is for carrying to another machine.
    install(FILES ${script} DESTINATION ${CMAKE_INSTALL_DATADIR}/sicpscope)
endif()
