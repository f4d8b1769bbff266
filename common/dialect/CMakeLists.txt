target_sources(sicp_common PRIVATE
    catalog.c command_notation.c definition.c dialect.c draft.c action_notation.c field.c key_file.c param_notation.c rule_notation.c
    setting.c value_notation.c)

# Every file in dialects/ is compiled in. The first five have the numbers of sicp_dialect.
set(folder ${PROJECT_SOURCE_DIR}/dialects)
file(GLOB found CONFIGURE_DEPENDS RELATIVE ${folder} ${folder}/*.ini)
set(files nsd.ini signage.ini tbx.ini pd.ini pd-b.ini ${found})
list(REMOVE_DUPLICATES files)

foreach(file IN LISTS files)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${folder}/${file})
    string(MAKE_C_IDENTIFIER ${file} name)
    file(READ ${folder}/${file} bytes HEX)
    string(REGEX REPLACE "(..)" "0x\\1," bytes ${bytes})
    string(APPEND arrays "static const uint8_t ${name}[] = {${bytes}};\n")
    string(APPEND rows "    {\"${file}\", ${name}, sizeof ${name}},\n")
endforeach()
file(CONFIGURE OUTPUT built_in.c @ONLY CONTENT [[
/* Made by the build from the files in dialects. */
#include "common/dialect/built_in.h"

@arrays@
const sicp_dialect_file sicp_built_in_files[] = {
@rows@};
const size_t sicp_built_in_count = G_N_ELEMENTS(sicp_built_in_files);
]])
target_sources(sicp_common PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/built_in.c)
