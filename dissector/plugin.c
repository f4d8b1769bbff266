/* The symbols that Wireshark looks for in a plugin. */
#include "dissector/packet-sicp.h"

#define EXPORTED __attribute__((visibility("default")))

EXPORTED const char plugin_version[] = SICP_VERSION;
EXPORTED const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
EXPORTED const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

EXPORTED void plugin_register(void);

void plugin_register(void)
{
    static const proto_plugin plugin = {proto_register_sicp, proto_reg_handoff_sicp};

    proto_register_plugin(&plugin);
}

#if SICP_HAS_PLUGIN_DESCRIBE
EXPORTED uint32_t plugin_describe(void);

uint32_t plugin_describe(void)
{
    return WS_PLUGIN_DESC_DISSECTOR;
}
#endif
