target_sources(sicp_common PRIVATE
    action_notation.c catalog.c catalog_index.c checksum.c citation.c command_key_notation.c command_notation.c definition.c
    dialect.c draft.c field.c form_notation.c framing.c framing_notation.c key_file.c param_notation.c rule_notation.c
    setting.c value_notation.c)

# Appends to `arrays` the bytes of every file in the folder, and sets `rows` to a sicp_dialect_file for each. Those
# that are named come first, in that order.
function(embed folder)
    file(GLOB found CONFIGURE_DEPENDS RELATIVE ${folder} ${folder}/*.ini)
    set(files ${ARGN} ${found})
    list(REMOVE_DUPLICATES files)
    get_filename_component(prefix ${folder} NAME)
    set(rows "")
    foreach(file IN LISTS files)
        set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${folder}/${file})
        string(MAKE_C_IDENTIFIER ${prefix}_${file} name)
        file(READ ${folder}/${file} bytes HEX)
        string(REGEX REPLACE "(..)" "0x\\1," bytes ${bytes})
        string(APPEND arrays "static const uint8_t ${name}[] = {${bytes}};\n")
        string(APPEND rows "    {\"${file}\", ${name}, sizeof ${name}},\n")
    endforeach()
    set(arrays "${arrays}" PARENT_SCOPE)
    set(rows "${rows}" PARENT_SCOPE)
endfunction()

embed(${PROJECT_SOURCE_DIR}/dialects/framings)
set(framing_rows "${rows}")
# The first five have the numbers of sicp_dialect, and a dialect that has been released keeps its number too.
embed(${PROJECT_SOURCE_DIR}/dialects nsd.ini signage.ini tbx.ini pd.ini pd-b.ini bdm.ini hisense.ini iiyama.ini
      philips.ini planar-ra.ini planar-vm.ini qx.ini samsung.ini lg.ini nec.ini viewsonic.ini)
file(CONFIGURE OUTPUT built_in.c @ONLY CONTENT [[
/* Made by the build from the files in dialects. */
#include "common/dialect/built_in.h"

@arrays@
const sicp_dialect_file sicp_built_in_files[] = {
@rows@};
const size_t sicp_built_in_count = G_N_ELEMENTS(sicp_built_in_files);

const sicp_dialect_file sicp_built_in_framing_files[] = {
@framing_rows@};
const size_t sicp_built_in_framing_count = G_N_ELEMENTS(sicp_built_in_framing_files);
]])
target_sources(sicp_common PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/built_in.c)
