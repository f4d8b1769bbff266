/* Everything from the start of an Ethernet frame to an inner IPv4 header, as test_bytes() reads it. The outer
 * lengths are 0, which stands for the rest of the packet. */
#ifndef TESTS_WRAPPINGS_H
#define TESTS_WRAPPINGS_H

#define MACS " 02 00 00 00 00 01 02 00 00 00 00 02 "
#define HOSTS " 00 00 C0 00 02 01 C0 00 02 02 "
#define HOSTS6 " '0123456789abcdef' 'fedcba9876543210' "
#define ETHERNET MACS "08 00 "
#define IN_IP(protocol) ETHERNET "45 00 00 00 00 00 40 00 40 " protocol HOSTS
#define IN_UDP(port) IN_IP("11") "C0 00 " port " 00 00 00 00 "
#define IN_ERSPAN IN_IP("2F") "10 00 88 BE 00 00 00 01 10 00 00 01 00 00 00 00"

/* clang-format off */
static const struct {
    const char *name;
    const char *bytes;
} test_wrappings[] = {
    {"none", ETHERNET},
    {"three VLAN tags", MACS "91 00 00 01 88 A8 00 02 81 00 00 03 08 00"},
    {"a VN-Tag", MACS "89 26 80 01 00 00 81 00 00 03 08 00"},
    {"a security group tag", MACS "89 09 01 01 00 01 00 05 08 00"},
    {"802.1ah", MACS "88 A8 00 02 88 E7 00 00 00 01" ETHERNET},
    {"SNAP", MACS "00 40 AA AA 03 00 00 00 08 00"},
    {"two MPLS labels", MACS "88 47 00 01 00 40 00 02 01 40"},
    {"an MPLS pseudowire", MACS "88 47 00 02 01 40 00 00 00 00" ETHERNET},
    {"one without a control word", MACS "88 47 00 02 01 40" ETHERNET},
    {"PPPoE", MACS "88 64 11 00 00 11 00 2B 00 21"},
    {"IP in IP", IN_IP("04")},
    {"IPv4 in IPv6", MACS "86 DD 60 00 00 00 00 00 04 40" HOSTS6},
    {"an authentication header", IN_IP("33") "04 01 00 00 00 00 00 01 00 00 00 01"},
    {"EtherIP", IN_IP("61") "30 00" ETHERNET},
    {"GRE", IN_IP("2F") "00 00 08 00"},
    {"GRE with every option", IN_IP("2F") "B0 00 65 58 00 00 00 00 00 00 00 07 00 00 00 01" ETHERNET},
    {"PPTP", IN_IP("2F") "30 81 88 0B 00 2A 00 01 00 00 00 01 00 00 00 01 21"},
    {"ERSPAN I", IN_IP("2F") "00 00 88 BE" ETHERNET},
    {"ERSPAN II", IN_ERSPAN ETHERNET},
    {"ERSPAN III", IN_IP("2F") "10 00 22 EB 00 00 00 01 20 00 00 01 00 00 00 00 00 00 00 00" ETHERNET},
    {"ERSPAN III with a platform header, of IP",
     IN_IP("2F") "00 00 22 EB 20 00 00 01 00 00 00 00 00 00 08 01 0C 00 00 00 00 00 00 00"},
    {"VXLAN", IN_UDP("12 B5") "08 00 00 00 00 00 64 00" ETHERNET},
    {"Geneve with an option", IN_UDP("17 C1") "01 00 65 58 00 00 64 00 01 02 03 00" ETHERNET},
    {"TZSP with tags", IN_UDP("90 90") "01 00 00 01 00 29 02 00 01 01" ETHERNET},
    {"a mirror of a tunnel", IN_ERSPAN IN_UDP("12 B5") "08 00 00 00 00 00 64 00" MACS "81 00 00 03 08 00"},
};
/* clang-format on */

#endif
