add_library(sicp_sniffer STATIC cli.c ingest.c source.c input/capture.c input/gzip.c input/input.c input/spool.c input/stored.c logs/log.c)
target_link_libraries(sicp_sniffer PUBLIC sicp_common PkgConfig::PCAP PkgConfig::ZLIB)
