#include "sniffer/live/live.h"

#include "common/net/tcp.h"

#include <pcap/pcap.h>
#include <poll.h>
#include <string.h>

enum {
    /* When packets are handed over one by one, each takes a slot of this size, so a jumbo frame and no more.
     */
    SNAP_LENGTH = 9216,
    BUFFER_SIZE = 16 << 20,
};

typedef struct {
    sicp_source source;
    sicp_source_options options;
    sicp_input_info info;
    pcap_t *pcap;
    sicp_time tick; /* of a stamp's fraction */
    uint64_t count;
    uint64_t dropped;
    unsigned last_drop_count; /* libpcap's, which wraps */
} live;

char **sicp_live_interfaces(void)
{
    char refusal[PCAP_ERRBUF_SIZE];
    GPtrArray *names = g_ptr_array_new();
    pcap_if_t *all = NULL;

    if (pcap_findalldevs(&all, refusal) == 0) {
        for (const pcap_if_t *each = all; each; each = each->next) {
            if (each->flags & PCAP_IF_UP)
                g_ptr_array_add(names, g_strdup(each->name));
        }
        pcap_freealldevs(all);
    }
    g_ptr_array_add(names, NULL);
    return (char **)g_ptr_array_free(names, FALSE);
}

char *sicp_live_filter(const sicp_live_settings *settings)
{
    g_autoptr(GString) ports = g_string_new("tcp port " G_STRINGIFY(SICP_TCP_PORT));

    for (unsigned i = 0; i < settings->ports->len; i++)
        g_string_append_printf(ports, " or tcp port %u", g_array_index(settings->ports, uint16_t, i));
    return settings->filter && *settings->filter
               ? g_strdup_printf("(%s) and (%s)", ports->str, settings->filter)
               : g_strdup(ports->str);
}

static bool explain_refusal(const live *self, int status, GError **error)
{
    const char *name = self->info.name;

    if (status == PCAP_ERROR_PERM_DENIED) {
        g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);

        g_set_error(
            error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM,
            "no permission to capture on %s; use sudo, or allow it once with: sudo setcap cap_net_raw=ep %s",
            name, program ? program : g_get_prgname());
    } else if (status == PCAP_ERROR_NO_SUCH_DEVICE) {
        g_auto(GStrv) names = sicp_live_interfaces();
        g_autofree char *known = g_strjoinv(", ", names);

        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM,
                    "there is no interface \"%s\"; choose from %s", name, known);
    } else if (status == PCAP_ERROR_IFACE_NOT_UP) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM,
                    "%s is down; bring it up with: sudo ip link set %s up", name, name);
    } else {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM,
                    "cannot capture on %s: %s; try another interface", name,
                    *pcap_geterr(self->pcap) ? pcap_geterr(self->pcap) : pcap_statustostr(status));
    }
    return false;
}

static bool activate(live *self, const sicp_live_settings *settings, GError **error)
{
    char refusal[PCAP_ERRBUF_SIZE];
    pcap_t *pcap = self->pcap;

    pcap_set_snaplen(pcap, SNAP_LENGTH);
    pcap_set_buffer_size(pcap, BUFFER_SIZE);
    pcap_set_promisc(pcap, settings->is_promiscuous && strcmp(settings->interface, "any") != 0);
    pcap_set_immediate_mode(pcap, 1);
    self->tick =
        pcap_set_tstamp_precision(pcap, PCAP_TSTAMP_PRECISION_NANO) == 0 ? 1 : SICP_MILLISECOND / 1000;

    int status = pcap_activate(pcap);
    if (status < 0)
        return explain_refusal(self, status, error);
    if (status == PCAP_WARNING_PROMISC_NOTSUP && self->options.warn)
        self->options.warn("this interface has no promiscuous mode, so it shows only this machine's traffic",
                           self->options.user);
    return pcap_setnonblock(pcap, 1, refusal) == 0 || explain_refusal(self, PCAP_ERROR, error);
}

static bool set_filter(live *self, const sicp_live_settings *settings, GError **error)
{
    g_autofree char *plain = sicp_live_filter(settings);
    /* A mirror port often delivers tagged frames. Not every link type has them. */
    g_autofree char *tagged = g_strdup_printf("(%s) or (vlan and (%s))", plain, plain);
    struct bpf_program program;

    if (pcap_compile(self->pcap, &program, tagged, 1, PCAP_NETMASK_UNKNOWN) != 0 &&
        pcap_compile(self->pcap, &program, plain, 1, PCAP_NETMASK_UNKNOWN) != 0) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_FORMAT,
                    "cannot filter %s for \"%s\": %s; see man pcap-filter", self->info.name, plain,
                    pcap_geterr(self->pcap));
        return false;
    }

    int status = pcap_setfilter(self->pcap, &program);
    pcap_freecode(&program);
    return status == 0 || explain_refusal(self, status, error);
}

/* Returns false if the caller wants to stop. */
static bool wait_for_packet(const live *self)
{
    int milliseconds = self->options.idle ? self->options.idle(self->options.user) : -1;

    if (milliseconds == SICP_IDLE_STOP)
        return false;
    poll(&(struct pollfd){.fd = pcap_get_selectable_fd(self->pcap), .events = POLLIN}, 1, milliseconds);
    return true;
}

static sicp_source_status next_packet(sicp_source *source, sicp_record *record, GError **error)
{
    live *self = (live *)source;
    struct pcap_pkthdr *header;
    const u_char *data;
    int status;

    while ((status = pcap_next_ex(self->pcap, &header, &data)) == 0) {
        if (!wait_for_packet(self))
            return SICP_SOURCE_END;
    }
    if (status != 1) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM,
                    "the capture on %s has stopped: %s; start again once the interface is back",
                    self->info.name, pcap_geterr(self->pcap));
        return SICP_SOURCE_ERROR;
    }
    *record = (sicp_record){.type = SICP_RECORD_PACKET,
                            .time = header->ts.tv_sec * SICP_SECOND + header->ts.tv_usec * self->tick,
                            .number = ++self->count,
                            .data = data,
                            .length = header->caplen,
                            .original_length = header->len,
                            .link_type = sicp_live_link_type(source)};
    return SICP_SOURCE_RECORD;
}

int sicp_live_link_type(const sicp_source *source)
{
    int link_type = pcap_datalink(((const live *)source)->pcap);

    return link_type == DLT_RAW ? SICP_LINK_RAW : link_type;
}

uint64_t sicp_live_dropped(sicp_source *source)
{
    live *self = (live *)source;
    struct pcap_stat counts;

    if (pcap_stats(self->pcap, &counts) == 0) {
        self->dropped += counts.ps_drop - self->last_drop_count;
        self->last_drop_count = counts.ps_drop;
    }
    return self->dropped;
}

static double no_progress(sicp_source *source G_GNUC_UNUSED)
{
    return -1;
}

static const sicp_input_info *get_info(sicp_source *source, unsigned input)
{
    return input == 0 ? &((live *)source)->info : NULL;
}

static void free_live(sicp_source *source)
{
    live *self = (live *)source;

    pcap_close(self->pcap);
    g_free((char *)self->info.name);
    g_free(self);
}

sicp_source *sicp_live_open(const sicp_live_settings *settings, const sicp_source_options *options,
                            GError **error)
{
    char refusal[PCAP_ERRBUF_SIZE];
    pcap_t *pcap = pcap_create(settings->interface, refusal);

    if (!pcap) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM, "cannot capture on %s: %s",
                    settings->interface, refusal);
        return NULL;
    }

    live *self = g_new(live, 1);
    *self = (live){{next_packet, no_progress, get_info, free_live},
                   *options,
                   {g_strdup(settings->interface), "live", "packet"},
                   pcap};

    g_autoptr(sicp_source) source = &self->source;
    return activate(self, settings, error) && set_filter(self, settings, error) ? g_steal_pointer(&source)
                                                                                : NULL;
}
