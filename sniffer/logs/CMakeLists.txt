target_sources(sicp_sniffer PRIVATE feed.c log.c transcript.c sink/sink.c
    text/csv.c text/encoding.c text/lines.c
    time/clock.c time/line_time.c time/written_time.c
    notation/finder.c notation/frames.c notation/lists.c notation/numbers.c notation/run.c notation/strings.c
    records/joining.c records/records.c records/splitting.c
    layout/blocks.c layout/choice.c layout/data.c layout/directions.c layout/dump.c layout/layout.c layout/line.c
    layout/link_clues.c layout/links.c
    layout/margins.c layout/orphans.c layout/repeats.c layout/reversal.c layout/shapes.c layout/timing.c layout/vocabulary.c
    layout/wording.c
    tools/saleae.c tools/socat.c)
