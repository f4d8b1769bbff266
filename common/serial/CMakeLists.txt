target_sources(sicp_common PRIVATE connections.c line.c line_event.c record.c recording.c survey_events.c)
