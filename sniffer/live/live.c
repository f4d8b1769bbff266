#include "sniffer/live/live.h"

#include "common/dialect/catalog.h"
#include "common/net/net.h"
#include "common/net/search.h"
#include "sniffer/live/privileges.h"
#include "sniffer/source/pace.h"

#include <pcap/pcap.h>
#include <poll.h>
#include <string.h>

enum {
    /* In immediate mode every packet takes a slot of this size in the buffer, so it is just enough for a
     * jumbo frame. */
    SNAP_LENGTH = 9216,
    BUFFER_SIZE = 16 << 20,
    BULK_SIZE = 1000,
    DROP_CHECK_US = 100000,
    PACKETS_BETWEEN_TURNS = 1024,
};

/* The caller takes a call of `idle` to mean that no older packet is waiting. So on a busy network it is
 * called only if the packet just read is at most this old. */
#define KEEPING_UP (5 * SICP_MILLISECOND)

typedef struct {
    sicp_source source;
    sicp_source_options options;
    sicp_input_info info;
    pcap_t *pcap;
    sicp_time tick; /* of a stamp's fraction */
    GArray *ports;  /* all that are followed */
    uint64_t count;
    uint64_t passed_over;
    uint64_t dropped;
    unsigned last_drop_count; /* libpcap's, which wraps */
    uint64_t told_dropped;
    int64_t checked_at;      /* for drops, on the monotonic clock */
    sicp_time whole_until;   /* every drop before this time has been reported */
    sicp_time dropped_by;    /* when the untold drops were noticed, or INT64_MAX */
    sicp_record next_packet; /* which waits for a drop to be told, unless its data is NULL */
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

static GArray *all_ports(const sicp_live_settings *settings)
{
    return g_array_append_vals(sicp_catalog_ports(settings->catalog), settings->ports->data,
                               settings->ports->len);
}

static GString *list_ports(const sicp_live_settings *settings)
{
    g_autoptr(GArray) ports = all_ports(settings);
    GString *text = g_string_new(NULL);

    for (unsigned i = 0; i < ports->len; i++)
        g_string_append_printf(text, "%sport %u", i ? " or " : "", g_array_index(ports, uint16_t, i));
    return text;
}

static bool has_filter(const sicp_live_settings *settings)
{
    return settings->filter && *settings->filter;
}

char *sicp_live_filter(const sicp_live_settings *settings)
{
    g_autoptr(GString) ports = list_ports(settings);

    return has_filter(settings) ? g_strdup_printf("(%s) and (%s)", ports->str, settings->filter)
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

    if (pcap_set_snaplen(pcap, SNAP_LENGTH) != 0 || pcap_set_buffer_size(pcap, BUFFER_SIZE) != 0 ||
        pcap_set_promisc(pcap, settings->is_promiscuous && strcmp(settings->interface, "any") != 0) != 0 ||
        pcap_set_immediate_mode(pcap, 1) != 0)
        return explain_refusal(self, PCAP_ERROR_ACTIVATED, error); /* their only way to fail */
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

static bool compile(const live *self, struct bpf_program *program, const char *expression)
{
    return pcap_compile(self->pcap, program, expression, 1, PCAP_NETMASK_UNKNOWN) == 0;
}

/* The kernel cannot look into tunnels, so it only spares us downloads and multicast video. */
static bool set_filter(live *self, const sicp_live_settings *settings, GError **error)
{
    g_autoptr(GString) ports = list_ports(settings);
    g_autofree char *wanted =
        g_strdup_printf("(less %d or %s or not (tcp or dst net 224.0.0.0/4))", BULK_SIZE, ports->str);
    const char *own = has_filter(settings) ? settings->filter : "greater 0";
    g_autofree char *plain = g_strdup_printf("%s and (%s)", wanted, own);
    /* A mirror port often delivers tagged frames. Not every link type has them. */
    g_autofree char *tagged =
        g_strdup_printf("%s and ((%s) or (vlan and ((%s) or (vlan and (%s)))))", wanted, own, own, own);
    struct bpf_program program;

    if (!compile(self, &program, tagged) && !compile(self, &program, plain)) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_FORMAT,
                    "cannot filter %s for \"%s\": %s; see man pcap-filter", self->info.name,
                    has_filter(settings) ? own : wanted, pcap_geterr(self->pcap));
        return false;
    }

    int status = pcap_setfilter(self->pcap, &program);
    pcap_freecode(&program);
    return status == 0 || explain_refusal(self, status, error);
}

/* Whether the analyzer would use the packet, or report it as unread. Other people's traffic stays out of
 * recordings. */
static bool is_of_interest(const live *self, const sicp_record *packet)
{
    sicp_segment segment;
    sicp_packet_kind kind =
        sicp_packet_parse(packet->link_type, packet->data, packet->length, packet->original_length, &segment);

    for (unsigned i = 0; i < self->ports->len; i++) {
        uint16_t port = g_array_index(self->ports, uint16_t, i);

        if (segment.ports[0] == port || segment.ports[1] == port)
            return true;
    }
    return kind == SICP_PACKET_UNKNOWN_LINK ||
           sicp_search_packet(self->options.catalog ? self->options.catalog : sicp_catalog_built_in(), kind,
                              &segment, false) != SICP_SIGHTING_NONE;
}

static void check_for_drops(live *self)
{
    int64_t now = g_get_monotonic_time();

    if (now - self->checked_at < DROP_CHECK_US || self->dropped_by != INT64_MAX)
        return;
    self->checked_at = now;
    if (sicp_live_dropped(&self->source) > self->told_dropped)
        self->dropped_by = sicp_wall_clock();
    else
        self->whole_until = sicp_wall_clock();
}

static void tell_of_drops(live *self, sicp_record *record)
{
    *record = (sicp_record){.type = SICP_RECORD_DROP,
                            .time = self->dropped_by,
                            .since = self->whole_until,
                            .number = self->count,
                            .original_length = (uint32_t)MIN(self->dropped - self->told_dropped, UINT32_MAX)};
    self->told_dropped = self->dropped;
    self->whole_until = self->dropped_by;
    self->dropped_by = INT64_MAX;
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

/* Returns as pcap_next_ex() does. */
static int read_packet(live *self)
{
    struct pcap_pkthdr *header;
    const u_char *data;
    int status = pcap_next_ex(self->pcap, &header, &data);

    if (status == 1)
        self->next_packet =
            (sicp_record){.type = SICP_RECORD_PACKET,
                          .time = header->ts.tv_sec * SICP_SECOND + header->ts.tv_usec * self->tick,
                          .data = data,
                          .length = header->caplen,
                          .original_length = header->len,
                          .link_type = sicp_live_link_type(&self->source)};
    return status;
}

/* The kernel drops the newest packets, so a drop is told after those that were waiting. */
static sicp_source_status next_record(sicp_source *source, sicp_record *record, GError **error)
{
    live *self = (live *)source;

    for (;;) {
        check_for_drops(self);

        int status = self->next_packet.data ? 1 : read_packet(self);
        if (status < 0) {
            g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM,
                        "the capture on %s has stopped: %s; start again once the interface is back",
                        self->info.name, pcap_geterr(self->pcap));
            return SICP_SOURCE_ERROR;
        }
        if (status ? self->next_packet.time > self->dropped_by : self->dropped_by != INT64_MAX) {
            tell_of_drops(self, record);
            return SICP_SOURCE_RECORD;
        }
        if (!status) {
            if (!wait_for_packet(self))
                return SICP_SOURCE_END;
            continue;
        }
        *record = self->next_packet;
        self->next_packet.data = NULL;
        if (is_of_interest(self, record)) {
            record->number = ++self->count;
            return SICP_SOURCE_RECORD;
        }
        /* On a busy network there is always another packet, and the caller must still get its turn. */
        if (++self->passed_over % PACKETS_BETWEEN_TURNS == 0 && self->options.idle &&
            sicp_wall_clock() - record->time < KEEPING_UP &&
            self->options.idle(self->options.user) == SICP_IDLE_STOP)
            return SICP_SOURCE_END;
    }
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
    g_array_unref(self->ports);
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
    *self = (live){{next_record, no_progress, get_info, free_live},
                   *options,
                   {g_strdup(settings->interface), "live", "packet"},
                   pcap,
                   .ports = all_ports(settings),
                   .whole_until = sicp_wall_clock(),
                   .dropped_by = INT64_MAX};

    g_autoptr(sicp_source) source = &self->source;
    if (!activate(self, settings, error) || !set_filter(self, settings, error) ||
        !sicp_privileges_drop(error))
        return NULL;
    return g_steal_pointer(&source);
}
