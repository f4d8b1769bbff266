# The programs and the plugin link this statically, and may use its private headers.
add_library(sicp_common STATIC
    analyzer.c arena.c catalog.c content.c detect.c dialect.c display.c explain_content.c explain_exchange.c field.c
    finding.c frame.c frame_fields.c incident.c judge.c lane.c link.c options.c pacing.c pairing.c reading.c recall.c
    recognise.c request.c scan.c sequence.c serial_line.c serial_record.c spelled.c stream.c summary.c text.c value.c
    wording.c
    dialects/nsd.c dialects/pd.c dialects/shared.c dialects/signage.c dialects/tbx.c
    net/claim.c net/order.c net/packet.c net/tcp.c)
target_link_libraries(sicp_common PUBLIC PkgConfig::GLIB)
