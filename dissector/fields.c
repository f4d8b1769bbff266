#include "dissector/fields.h"

sicp_hf hf_sicp;
int ett_sicp = -1;
int ett_sicp_finding = -1;
expert_field ei_sicp[SICP_FINDING_COUNT];

#define FIELD(member, title, name, type, strings, blurb)                                                   \
    {                                                                                                      \
        &hf_sicp.member,                                                                                   \
        {                                                                                                  \
            title, "sicp." name, type, (type) == FT_UINT8 ? BASE_DEC : BASE_NONE, strings, 0, blurb, HFILL \
        }                                                                                                  \
    }
#define STRING(member, title, blurb) FIELD(member, title, #member, FT_STRING, NULL, blurb)
#define PACKET(member, title, link, blurb) \
    FIELD(member, title, #member, FT_FRAMENUM, FRAMENUM_TYPE(link), blurb)

static void register_fields(int protocol, hf_register_info *hf, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        *hf[i].p_id = -1;
    proto_register_field_array(protocol, hf, (int)count);
}

static void register_own_fields(int protocol)
{
    static hf_register_info hf[] = {
        FIELD(checksum_status, "Checksum status", "checksum.status", FT_UINT8, VALS(proto_checksum_vals),
              NULL),
        STRING(summary, "Summary", "What the frame says"),
        STRING(display, "Display", "The display that the frame goes to or comes from"),
        STRING(kind, "Kind", "get, set, report, status, alert, unknown or junk"),
        STRING(command, "Command", "For a reply, that of its request"),
        STRING(value, "Value", "The parameters or the status, as text"),
        STRING(dialect, "Dialect", "Once for each dialect that the display may still have"),
        PACKET(request_in, "Request in", FT_FRAMENUM_REQUEST, "The request that this answers"),
        PACKET(response_in, "Response in", FT_FRAMENUM_RESPONSE, "The first reply to this request"),
        FIELD(time, "Response time", "time", FT_RELATIVE_TIME, NULL,
              "From the request's last byte to the reply's"),
        STRING(finding, "Finding", "The name of a finding"),
        STRING(severity, "Severity", "error, warning or note"),
        STRING(blame, "Blame", "controller, display, line or capture"),
        PACKET(about, "Belongs to packet", FT_FRAMENUM_NONE,
               "In a single pass, this could not be told until now"),
        FIELD(fragment, "Bytes decoded elsewhere", "fragment", FT_BYTES, NULL,
              "Part of a frame, or a retransmission"),
        PACKET(reassembled_in, "Reassembled in", FT_FRAMENUM_NONE, "The packet that ends the frame"),
        STRING(event, "Event", "What the recorder of a serial line noted"),
    };

    register_fields(protocol, hf, G_N_ELEMENTS(hf));
}

static void register_library_fields(int protocol, const sicp_catalog *catalog)
{
    static const struct {
        enum ftenum type;
        int display;
    } types[] = {
        [SICP_TYPE_NUMBER] = {FT_INT32, BASE_DEC},  [SICP_TYPE_CODE] = {FT_UINT8, BASE_HEX},
        [SICP_TYPE_CHOICE] = {FT_UINT32, BASE_DEC}, [SICP_TYPE_TEXT] = {FT_STRING, BASE_NONE},
        [SICP_TYPE_IPV4] = {FT_IPv4, BASE_NONE},    [SICP_TYPE_MAC] = {FT_ETHER, BASE_NONE},
        [SICP_TYPE_BYTES] = {FT_BYTES, SEP_SPACE},
    };
    wmem_allocator_t *scope = wmem_epan_scope();
    unsigned total = catalog->fields->len;
    hf_register_info *hf = wmem_alloc_array(scope, hf_register_info, 2 * (size_t)total);
    unsigned count = 0;

    hf_sicp.fields = wmem_alloc_array(scope, int, total);
    hf_sicp.field_names = wmem_alloc_array(scope, int, total);
    hf_sicp.wide_codes = wmem_alloc_array(scope, int, total);
    for (unsigned i = 0; i < total; i++) {
        const sicp_field_info *info = sicp_catalog_field_at(catalog, i);
        const char *name = wmem_strconcat(scope, "sicp.", info->name, NULL);

        hf[count++] = (hf_register_info){
            &hf_sicp.fields[i],
            {info->title, name, types[info->type].type, types[info->type].display, NULL, 0, NULL, HFILL}};
        /* What a value is called depends on the dialect, which a value_string cannot express. */
        if (info->type == SICP_TYPE_CHOICE)
            hf[count++] = (hf_register_info){&hf_sicp.field_names[i],
                                             {wmem_strconcat(scope, info->title, " (name)", NULL),
                                              wmem_strconcat(scope, name, ".name", NULL), FT_STRING,
                                              BASE_NONE, NULL, 0, NULL, HFILL}};
        /* One wide field would print a one-byte code as 0x00000019, and one narrow field would make a filter
         * refuse 0x01D6. So there are two of one name. A filter takes its type from the later. */
        if (info->type == SICP_TYPE_CODE)
            hf[count++] = (hf_register_info){&hf_sicp.wide_codes[i],
                                             {info->title, name, FT_UINT32, BASE_HEX, NULL, 0, NULL, HFILL}};
    }
    register_fields(protocol, hf, count);
}

static int group_of(sicp_finding_kind kind)
{
    if (kind == SICP_FINDING_BAD_CHECKSUM)
        return PI_CHECKSUM;
    if (kind == SICP_FINDING_REFUSED || kind == SICP_FINDING_ALERT)
        return PI_RESPONSE_CODE;
    return kind < SICP_FINDING_NO_REPLY ? PI_PROTOCOL : PI_SEQUENCE;
}

static void register_expert_items(int protocol)
{
    static const int severities[] = {
        [SICP_SEVERITY_NOTE] = PI_NOTE, [SICP_SEVERITY_WARNING] = PI_WARN, [SICP_SEVERITY_ERROR] = PI_ERROR};
    static ei_register_info ei[SICP_FINDING_COUNT];

    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++) {
        const sicp_finding_info *info = sicp_finding_info_at(kind);
        char *name = wmem_strconcat(wmem_epan_scope(), "sicp.expert.", info->name, NULL);

        ei_sicp[kind] = (expert_field)EI_INIT;
        ei[kind] = (ei_register_info){
            &ei_sicp[kind],
            {g_strdelimit(name, "-", '_'), group_of(kind), severities[info->severity], info->title, EXPFILL}};
    }
    expert_register_field_array(expert_register_protocol(protocol), ei, G_N_ELEMENTS(ei));
}

void sicp_fields_register(int protocol, const sicp_catalog *catalog)
{
    static int *const ett[] = {&ett_sicp, &ett_sicp_finding};

    register_own_fields(protocol);
    register_library_fields(protocol, catalog);
    register_expert_items(protocol);
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
}
