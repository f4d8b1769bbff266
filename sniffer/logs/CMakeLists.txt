target_sources(sicp_sniffer PRIVATE feed.c log.c transcript.c
    declared/data_field.c declared/declared.c declared/format.c declared/format_set.c declared/json.c
    declared/pattern.c declared/saleae.c declared/sides.c declared/transcript_line.c
    guess/blocks.c guess/choice.c guess/copies.c guess/count_columns.c guess/directions.c guess/dump.c
    guess/guesser.c guess/line.c guess/line_pattern.c guess/link_fields.c guess/link_rule.c guess/links.c guess/offer.c
    notation/finder.c notation/frames.c notation/lists.c notation/numbers.c notation/run.c notation/strings.c
    notation/text_frames.c
    records/joining.c records/records.c records/splitting.c
    sink/entry.c sink/reversal.c sink/sink.c
    text/csv.c text/encoding.c text/lines.c text/vocabulary.c text/wording.c
    time/clock.c time/line_time.c time/timing.c time/written_time.c)

# Every file in log-formats/ is compiled in. They are tried in the order of their names.
set(folder ${PROJECT_SOURCE_DIR}/log-formats)
file(GLOB files CONFIGURE_DEPENDS RELATIVE ${folder} ${folder}/*.ini)
foreach(file IN LISTS files)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${folder}/${file})
    string(MAKE_C_IDENTIFIER ${file} name)
    file(READ ${folder}/${file} bytes HEX)
    string(REGEX REPLACE "(..)" "0x\\1," bytes ${bytes})
    string(APPEND format_arrays "static const uint8_t ${name}[] = {${bytes}};\n")
    string(APPEND format_rows "    {\"${file}\", ${name}, sizeof ${name}},\n")
endforeach()
file(CONFIGURE OUTPUT built_in_formats.c @ONLY CONTENT [[
/* Made by the build from the files in log-formats. */
#include "sniffer/logs/declared/format_set.h"

@format_arrays@
const sicp_dialect_file sicp_built_in_log_formats[] = {
@format_rows@    {0},
};
]])
target_sources(sicp_sniffer PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/built_in_formats.c)
