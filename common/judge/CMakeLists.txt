target_sources(sicp_common PRIVATE content.c conversations.c copy.c deferred_findings.c display.c echo.c finding.c
    foreign.c gate.c interruption.c judge.c late_telnet.c link.c options.c pacing.c pairing.c prior_knowledge.c reorder.c reply.c
    request.c silence.c stall.c tries.c verdict.c)
