target_sources(sicp_common PRIVATE
    build.c change.c damage.c framings.c layout.c message.c original.c philips.c recognise.c scan.c spelling.c sure.c
    undo_encoding.c undo_inversion.c undo_port.c undo_text.c weak.c)
