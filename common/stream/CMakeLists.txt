target_sources(sicp_common PRIVATE sequence.c stream.c wire.c wire_stats.c)
