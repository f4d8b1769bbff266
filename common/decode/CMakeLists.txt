target_sources(sicp_common PRIVATE assembly.c compose.c decoder.c detect.c hazard.c mend.c payload.c phrase.c reading.c secret.c typed_value.c values.c word.c)
