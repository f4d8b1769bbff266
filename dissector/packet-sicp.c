/* Display control: AG Neovo's SICP, and every other protocol that a dialect file defines.
 *
 *     transport_*.c   ->  session.c      ->  show.c, statistics.c
 *     find the bytes      libsicp's results  present them
 *
 * Every judgement is libsicp's, and the fields and expert items are registered from its tables.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "dissector/packet-sicp.h"

#include "dissector/fields.h"
#include "dissector/preferences.h"
#include "sniffer/cli/dialect_files.h"

int proto_sicp = -1;
int sicp_tap = -1;
const sicp_catalog *sicp_plugin_catalog;

/* Wireshark shows a dissector neither the segments that open and close a connection, nor those that it holds
 * to be out of order, nor the passing of time. A postdissector sees them all. */
static int postdissect_sicp(G_GNUC_UNUSED tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree,
                            G_GNUC_UNUSED void *data)
{
    sicp_session *session = sicp_session_current();
    bool is_taken = !session->is_packet_shown &&
                    (sicp_network_postdissect(pinfo, tree) || sicp_serial_postdissect(pinfo, tree) ||
                     sicp_usb_postdissect(pinfo, tree));

    if (!session->is_packet_fed && !PINFO_FD_VISITED(pinfo))
        sicp_session_arrive(session, pinfo);
    session->is_packet_fed = session->is_packet_shown = false;
    return is_taken;
}

static const sicp_catalog *load_dialects(void)
{
    g_autoptr(GPtrArray) errors = g_ptr_array_new_with_free_func((GDestroyNotify)g_error_free);
    const sicp_catalog *catalog = sicp_dialect_files_load(NULL, errors);

    for (unsigned i = 0; i < errors->len; i++)
        report_failure("SICP: a dialect was left out. %s.", ((const GError *)errors->pdata[i])->message);
    return catalog;
}

void proto_register_sicp(void)
{
    sicp_plugin_catalog = load_dialects();
    proto_sicp = proto_register_protocol("Display control (SICP and others)", "SICP", "sicp");
    sicp_tap = register_tap("sicp");
    sicp_fields_register(proto_sicp, sicp_plugin_catalog);
    sicp_preferences_register(proto_sicp, sicp_plugin_catalog);
    sicp_session_register();
    sicp_network_register();
    sicp_serial_register();
    sicp_statistics_register();
    register_postdissector(create_dissector_handle(postdissect_sicp, proto_sicp));
}

void proto_reg_handoff_sicp(void)
{
    sicp_network_handoff();
    sicp_serial_handoff();
}
