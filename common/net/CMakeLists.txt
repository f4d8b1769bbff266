target_sources(sicp_common PRIVATE attempt.c checksum.c classify.c datagram.c delivery.c host.c net.c order.c packet.c
                                   search.c telnet.c twin.c)
