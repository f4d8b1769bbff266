target_sources(sicp_common PRIVATE disturbance.c sequence.c stream.c wire.c wire_stats.c)
