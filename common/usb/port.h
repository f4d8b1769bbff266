/* One serial port of a USB adapter. What it carries is held back until it shows display traffic, since a
 * computer has other adapters too, and other devices that look the same in a capture. */
#ifndef SICP_USB_PORT_H
#define SICP_USB_PORT_H

#include "common/sicp.h"

/* What became of a packet. All but the first two are unread. */
typedef enum {
    SICP_USB_USED,
    SICP_USB_OTHER,
    SICP_USB_CUT,       /* by the snap length */
    SICP_USB_HIDDEN,    /* it holds a frame, but its device does not seem to be a serial adapter */
    SICP_USB_ONE_SIDED, /* the first of an adapter that never sent, whose frames therefore have no partners */
    SICP_USB_UNKNOWN_CHIP, /* it holds bytes that form no frame, and may be the chip's own */
} sicp_usb_fate;

/* What all ports share. */
typedef struct {
    sicp_analyzer *analyzer;
    /* Called once for each packet, though for some only later. */
    void (*account)(sicp_usb_fate fate, uint64_t record, void *user);
    void *user;
    const sicp_catalog *catalog; /* the analyzer's */
    size_t held;                 /* pieces */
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
    bool is_doubtful; /* the chip is unknown, so only the frames here are sure to be the line's */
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
/* The chip is now known to add nothing to a write. That goes for the writes that are still held, too. */
void sicp_usb_port_trust_writes(sicp_usb_port *port);
/* While bytes that may be its own wait to be read, nobody is blamed for silence. */
void sicp_usb_port_set_stalled(sicp_usb_port *port, bool stalled);

/* A read was cancelled. That is a timeout if it is submitted again, and otherwise the port was closed. Until
 * one of the next two calls says which, nobody is blamed for silence. */
void sicp_usb_port_pause(sicp_usb_port *port, sicp_time time);
/* A read was submitted. */
void sicp_usb_port_resume(sicp_usb_port *port, sicp_time time);
/* If the port is paused, takes it as closed since then. */
void sicp_usb_port_close_if_paused(sicp_usb_port *port);
/* SICP_NO_TIME unless it is paused. */
sicp_time sicp_usb_port_paused_at(const sicp_usb_port *port);
/* The device has gone. */
void sicp_usb_port_unplug(sicp_usb_port *port, const sicp_stamp *stamp);

/* Accounts for what is still held. */
void sicp_usb_port_finish(sicp_usb_port *port);
bool sicp_usb_port_is_claimed(const sicp_usb_port *port);

#endif
