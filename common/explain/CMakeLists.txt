target_sources(sicp_common PRIVATE content_message.c damage_message.c exchange_message.c
    frame_fields.c hint.c label.c message.c parameter.c rule_coverage.c summary.c value.c wording.c)
