add_library(sicp_sniffer STATIC cli.c ingest.c)
target_link_libraries(sicp_sniffer PUBLIC sicp_common PkgConfig::PCAP PkgConfig::ZLIB)
