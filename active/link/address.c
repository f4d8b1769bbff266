#include "active/link/address.h"

#include "active/link/error.h"
#include "common/judge/display.h"
#include "common/net/net.h"
#include "sniffer/system/port.h"
#include "sniffer/system/wait.h"

#include <string.h>

enum {
    MAPPED_PREFIX_BITS = 96
};

static bool is_digits(const char *text)
{
    return *text && !text[strspn(text, "0123456789")];
}

/* Returns the host, and points `port` at what follows its colon, or at NULL. */
static char *split(const char *text, const char **port)
{
    const char *colon = strrchr(text, ':');
    const char *bracket = text[0] == '[' ? strchr(text, ']') : NULL;

    *port = NULL;
    if (bracket && (!bracket[1] || bracket + 1 == colon)) {
        *port = bracket[1] ? colon + 1 : NULL;
        return g_strndup(text + 1, (size_t)(bracket - text) - 1);
    }
    if (!colon || colon != strchr(text, ':'))
        return g_strdup(text);
    *port = colon + 1;
    return g_strndup(text, (size_t)(colon - text));
}

static bool parse_port(const char *text, unsigned least, uint16_t *port, GError **error)
{
    guint64 number = 0;

    if (!g_ascii_string_to_unsigned(text, 10, least, UINT16_MAX, &number, NULL))
        return active_fail(error, "\"%s\" is not a port; give a number from 1 to 65535", text);
    *port = (uint16_t)number;
    return true;
}

/* The resolver would read "192.168.1" or "5000" as some other machine's address. */
static bool is_host(const char *text)
{
    if (g_hostname_is_ip_address(text))
        return true;
    if (!text[strspn(text, "0123456789.")] || g_ascii_strncasecmp(text, "0x", 2) == 0)
        return false;
    for (const char *each = text; *each; each++) {
        if (!g_ascii_isalnum(*each) && !strchr("-._", *each))
            return false;
    }
    return true;
}

static bool is_range(const char *text)
{
    return g_regex_match_simple("^\\d+(\\.[\\d*]+){1,3}([-/][\\d.]+|(?<=\\*))$", text, 0, 0);
}

bool active_end_parse(active_end *end, const char *text, GError **error)
{
    const char *port = NULL;

    *end = (active_end){NULL, 0};
    if (is_range(text))
        return active_fail(error, "\"%s\" is a range of addresses; name one display's host", text);
    if (sicp_port_is_name(text) && !strstr(text, "://")) {
        end->name = g_strdup(text);
        return true;
    }
    *end = (active_end){split(text, &port), SICP_TCP_PORT};
    if (!is_host(end->name))
        return active_fail(error,
                           "\"%s\" is neither a host nor a serial port; write it as 192.0.2.2, "
                           "192.0.2.2:5000, /dev/ttyUSB0 or COM3",
                           text);
    return !port || parse_port(port, 1, &end->port, error);
}

/* For ::ffff:192.0.2.1 it gives 192.0.2.1, and for any other address that same one. Unref it. */
static GInetAddress *unmapped(GInetAddress *address)
{
    static const uint8_t prefix[MAPPED_PREFIX_BITS / 8] = {[10] = 0xFF, [11] = 0xFF};
    const uint8_t *bytes = g_inet_address_to_bytes(address);

    return g_inet_address_get_family(address) == G_SOCKET_FAMILY_IPV6 &&
                   memcmp(bytes, prefix, sizeof prefix) == 0
               ? g_inet_address_new_from_bytes(bytes + sizeof prefix, G_SOCKET_FAMILY_IPV4)
               : g_object_ref(address);
}

active_end active_end_of_socket(GSocketAddress *address)
{
    GInetSocketAddress *internet = G_INET_SOCKET_ADDRESS(address);
    g_autoptr(GInetAddress) plain = unmapped(g_inet_socket_address_get_address(internet));

    return (active_end){g_inet_address_to_string(plain), g_inet_socket_address_get_port(internet)};
}

char *active_end_text(const active_end *end)
{
    return sicp_address_text(end->name, end->port);
}

void active_end_clear(active_end *end)
{
    g_clear_pointer(&end->name, g_free);
}

static void *look_up(void *user)
{
    const active_end *end = user;
    g_autoptr(GSocketConnectable) host = g_network_address_new(end->name, end->port);
    g_autoptr(GSocketAddressEnumerator) each = g_socket_connectable_enumerate(host);
    GPtrArray *addresses = g_ptr_array_new_with_free_func(g_object_unref);

    for (GSocketAddress *address; (address = g_socket_address_enumerator_next(each, NULL, NULL));)
        g_ptr_array_add(addresses, address);
    return addresses;
}

GPtrArray *active_end_resolve(const active_end *end, GError **error)
{
    /* From a worker, so that the threads which the resolver leaves behind take no signals either. */
    g_autoptr(GPtrArray) addresses = g_thread_join(sicp_worker_start("resolver", look_up, (void *)end));

    if (addresses->len)
        return g_steal_pointer(&addresses);
    active_fail(error,
                "there is no host \"%s\"; check the name, or give an IP address or a serial port's path",
                end->name);
    return NULL;
}

GSocketAddress *active_parse_listen(const char *text, GError **error)
{
    const char *digits = text;
    g_autofree char *host = is_digits(text) ? g_strdup("localhost") : split(text, &digits);
    uint16_t port = 0;

    if (digits && !parse_port(digits, 0, &port, error))
        return NULL;

    /* This call, unlike those of GInetAddress, keeps the scope of fe80::1%eth0. */
    GSocketAddress *address =
        digits
            ? g_inet_socket_address_new_from_string(strcmp(host, "localhost") == 0 ? "127.0.0.1" : host, port)
            : NULL;
    if (!address && strchr(text, '%'))
        active_fail(error,
                    "--listen takes a link-local address as [fe80::1%%eth0]:5000, not \"%s\"; check the "
                    "brackets and the interface",
                    text);
    else if (!address)
        active_fail(error,
                    "--listen takes a port or one of this computer's addresses with a port, not \"%s\"; 5000 "
                    "serves this computer alone, and 0.0.0.0:5000 every network",
                    text);
    return address;
}

GInetAddressMask *active_parse_network(const char *text, GError **error)
{
    g_autoptr(GInetAddressMask) network = g_inet_address_mask_new_from_string(text, NULL);

    if (!network) {
        active_fail(error,
                    "--allow takes an address such as 192.0.2.1, or a network such as 192.0.2.0/24 with its "
                    "host bits zero, not \"%s\"",
                    text);
        return NULL;
    }

    /* A controller's address is compared in its IPv4 form, so the network must be in that form too. */
    g_autoptr(GInetAddress) plain = unmapped(g_inet_address_mask_get_address(network));
    if (g_inet_address_get_family(plain) == g_inet_address_mask_get_family(network))
        return g_steal_pointer(&network);
    return g_inet_address_mask_new(plain, g_inet_address_mask_get_length(network) - MAPPED_PREFIX_BITS,
                                   error);
}
