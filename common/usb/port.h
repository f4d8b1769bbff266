/* One serial port of a USB adapter. What it carries is held back until it shows display traffic, since a
 * computer has other adapters too, and other devices that look the same in a capture. */
#ifndef SICP_USB_PORT_H
#define SICP_USB_PORT_H

#include "common/sicp.h"

/* What became of a packet. The last three are unread. */
typedef enum {
    SICP_USB_USED,
    SICP_USB_OTHER,
    SICP_USB_CUT,       /* by the snap length */
    SICP_USB_HIDDEN,    /* it holds a frame, but its device does not seem to be a serial adapter */
    SICP_USB_ONE_SIDED, /* the first of an adapter that never sent, whose frames therefore have no partners */
} sicp_usb_fate;

/* What all ports share. */
typedef struct {
    sicp_analyzer *analyzer;
    /* Called once for each packet, though for some only later. */
    void (*account)(sicp_usb_fate fate, uint64_t record, void *user);
    void *user;
    size_t held; /* pieces */
} sicp_usb_context;

typedef enum {
    SICP_USB_PIECE_BYTES,
    SICP_USB_PIECE_ERROR, /* `count` is a sicp_line_error */
    SICP_USB_PIECE_CUT,   /* `count` bytes are missing */
} sicp_usb_piece_type;

/* Part of a packet. */
typedef struct {
    sicp_usb_piece_type type;
    bool is_inward;
    bool ends_packet;
    uint32_t count;
    const uint8_t *bytes;
    sicp_stamp stamp;
} sicp_usb_piece;

typedef struct sicp_usb_port sicp_usb_port;

/* `is_serial` says that the device is known to be an adapter. */
sicp_usb_port *sicp_usb_port_new(sicp_usb_context *context, const char *name, bool is_serial);
/* Reports nothing, and leaves its stream for the analyzer to free. */
void sicp_usb_port_free(sicp_usb_port *port);

void sicp_usb_port_take(sicp_usb_port *port, const sicp_usb_piece *piece);
/* While bytes that may be its own wait to be read, nobody is blamed for silence. */
void sicp_usb_port_set_stalled(sicp_usb_port *port, bool stalled);
/* Nothing is listening for a reply any more. Unless `has_failed`, that is by a program's choice. */
void sicp_usb_port_interrupt(sicp_usb_port *port, const sicp_stamp *stamp, bool has_failed);
/* Accounts for what is still held. */
void sicp_usb_port_finish(sicp_usb_port *port);
bool sicp_usb_port_is_claimed(const sicp_usb_port *port);

#endif
