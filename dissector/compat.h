/* Wireshark's headers, and every difference between its versions 4.0 to 4.6 that the plugin meets.
 *
 * The rest is kept portable by habit: every hf and ett starts at -1, memory comes from pinfo->pool, and
 * neither val_to_str nor tvb_get_guint8 is used.
 */
#ifndef DISSECTOR_COMPAT_H
#define DISSECTOR_COMPAT_H

#include <ws_version.h>

#include <epan/packet.h>

#include <epan/conversation.h>
#include <epan/decode_as.h>
#include <epan/dissectors/packet-tcp.h>
#include <epan/expert.h>
#include <epan/prefs.h>
#include <epan/srt_table.h>
#include <epan/stats_tree.h>
#include <epan/tap.h>
#include <wiretap/wtap.h>
#include <wsutil/report_message.h>
#include <wsutil/str_util.h>

#include <stdbool.h>

#define WIRESHARK_AT_LEAST(major, minor) \
    (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major)*100 + (minor))

#if WIRESHARK_AT_LEAST(4, 4)
#include <wsutil/plugins.h>
#define SICP_HAS_PLUGIN_DESCRIBE 1
typedef bool heuristic_result;
#define STATS_TREE_PATH "SICP" STATS_TREE_MENU_SEPARATOR "Displays"
#else
#define SICP_HAS_PLUGIN_DESCRIBE 0
typedef gboolean heuristic_result;
#define STATS_TREE_PATH "SICP/Displays"
#endif

#endif
