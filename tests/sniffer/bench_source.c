/* Prints what it costs to read each file given through a source, beside a bare libpcap loop if that can read
 * it. Each figure is the least processor time of several runs. */
#include "sniffer/source.h"

#include <inttypes.h>
#include <pcap/pcap.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

enum {
    RUNS = 5
};

static uint64_t count_with_libpcap(const char *path)
{
    char refusal[PCAP_ERRBUF_SIZE];
    pcap_t *pcap = pcap_open_offline(path, refusal);
    struct pcap_pkthdr *header;
    const u_char *data;
    uint64_t count = 0;

    while (pcap && pcap_next_ex(pcap, &header, &data) == 1)
        count++;
    g_clear_pointer(&pcap, pcap_close);
    return count;
}

static uint64_t count_with_source(const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(sicp_source) source =
        sicp_source_open((const char *[]){path, NULL}, &(sicp_source_options){0}, &error);
    sicp_record record;
    uint64_t count = 0;

    while (source && source->next(source, &record, &error) == SICP_SOURCE_RECORD)
        count++;
    if (error)
        fprintf(stderr, "%s\n", error->message);
    return count;
}

static double measure(uint64_t (*read_all)(const char *path), const char *path, uint64_t *count)
{
    double least = G_MAXDOUBLE;

    for (int run = 0; run < RUNS; run++) {
        clock_t start = clock();

        *count = read_all(path);

        double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
        least = MIN(least, seconds);
    }
    return least;
}

int main(int argc, char **argv)
{
    struct rusage usage;

    if (argc < 2) {
        fputs("usage: bench_source FILE...\n", stderr);
        return EXIT_FAILURE;
    }
    for (int i = 1; i < argc; i++) {
        uint64_t records = 0;
        uint64_t packets = 0;
        double seconds = measure(count_with_source, argv[i], &records);
        double bare = measure(count_with_libpcap, argv[i], &packets);

        printf("%s: %" PRIu64 " records in %.3f s", argv[i], records, seconds);
        if (packets && packets == records)
            printf(", %.2f times a bare libpcap loop", seconds / bare);
        putchar('\n');
    }
    getrusage(RUSAGE_SELF, &usage);
    printf("peak memory: %.1f MiB\n", (double)usage.ru_maxrss / 1024);
    return EXIT_SUCCESS;
}
