target_sources(sicp_common PRIVATE connections.c line.c record.c recording.c survey_events.c)
