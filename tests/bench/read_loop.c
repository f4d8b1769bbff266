/* The yardstick: reads a capture through libpcap, and does nothing but count its packets. */
#include <pcap/pcap.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    char error[PCAP_ERRBUF_SIZE] = "give one capture file";
    pcap_t *capture = argc == 2 ? pcap_open_offline(argv[1], error) : NULL;
    struct pcap_pkthdr *header;
    const u_char *bytes;
    unsigned long packets = 0;

    if (!capture) {
        fprintf(stderr, "%s\n", error);
        return 2;
    }
    while (pcap_next_ex(capture, &header, &bytes) == 1)
        packets++;
    pcap_close(capture);
    printf("%lu\n", packets);
    return 0;
}
