target_sources(sicp_common PRIVATE content.c conversations.c copy.c deferred_findings.c display.c echo.c finding.c
    foreign.c interruption.c judge.c link.c options.c pacing.c pairing.c prior_knowledge.c reorder.c reply.c report.c
    request.c silence.c stall.c verdict.c)
