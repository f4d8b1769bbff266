/* libsicp: timed bytes in; frames, typed fields, pairs and findings out.
 *
 *     bytes -> sicp_stream -> frame -> decode -> pair -> sicp_handlers
 *
 * It does no I/O and reads no clock; its one global, the built-in catalog, is made once on first use. Use an
 * analyzer from one thread at a time. Structures that it hands out may grow, so never allocate or copy one.
 *
 * Functions that write text take a buffer and its size, cut the text to fit, and return the buffer. The text
 * is printable ASCII: any other byte from the wire is spelled \xNN. SICP_TEXT_SIZE is always enough.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SICP_H
#define SICP_H

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

G_BEGIN_DECLS

#ifndef SICP_API
#define SICP_API
#endif

#define SICP_TEXT_SIZE 512

/* Nanoseconds from any fixed origin, within SICP_TIME_MAX of it. */
typedef int64_t sicp_time;
#define SICP_MILLISECOND INT64_C(1000000)
#define SICP_SECOND INT64_C(1000000000)
#define SICP_TIME_MAX (INT64_MAX / 2 - 86400 * SICP_SECOND)
#define SICP_NO_TIME INT64_MIN

/* Dialects */

typedef enum {
    SICP_DIALECT_NSD,
    SICP_DIALECT_SIGNAGE,
    SICP_DIALECT_TBX,
    SICP_DIALECT_PD,
    SICP_DIALECT_PD_B,
} sicp_dialect;

/* A set of those five: bit N stands for sicp_dialect N. Any other dialect shows only in a sicp_dialect_set.
 */
typedef uint8_t sicp_dialects;

/* NULL past the last of the five. */
SICP_API const char *sicp_dialect_name(sicp_dialect dialect);
/* "nsd, signage" */
SICP_API char *sicp_dialects_text(sicp_dialects dialects, char *buffer, size_t size);

/* A catalog holds the built-in dialects, which start with those five, and any read from a user's files. It
 * does not change once made, so threads may share it. */
typedef struct sicp_catalog sicp_catalog;

/* A set of dialects: bit N stands for the catalog's dialect N. */
typedef uint64_t sicp_dialect_set;

#define SICP_DIALECT_FILE_LIMIT 262144

/* The bytes of a dialect's file, in UTF-8, UTF-16 or Windows-1252. The name is for messages. */
typedef struct {
    const char *name;
    const void *bytes;
    size_t length;
} sicp_dialect_file;

/* The built-in dialects alone. It is made on first use, and never freed. */
SICP_API const sicp_catalog *sicp_catalog_built_in(void);
/* The built-in dialects and those of the files, which may extend each other in any order. A file with a fault
 * is left out, and a GError that reads "FILE:LINE: what is wrong" is added to `errors`, which may be NULL. */
SICP_API sicp_catalog *sicp_catalog_new(const sicp_dialect_file *files, size_t count, GPtrArray *errors);
SICP_API sicp_catalog *sicp_catalog_ref(const sicp_catalog *catalog);
SICP_API void sicp_catalog_unref(sicp_catalog *catalog);
/* NULL past the last dialect. */
SICP_API const char *sicp_catalog_dialect_name(const sicp_catalog *catalog, unsigned index);
/* "nsd, signage" */
SICP_API char *sicp_catalog_dialects_text(const sicp_catalog *catalog, sicp_dialect_set dialects,
                                          char *buffer, size_t size);

/* Displays: one monitor ID at one endpoint. A display lives as long as its analyzer. */

typedef struct sicp_display sicp_display;

/* Counts from 0 in order of appearance, so that a caller can keep its own state in an array. */
SICP_API unsigned sicp_display_index(const sicp_display *display);
/* -1 stands for the line itself, which owns junk and gaps. In the A6, A8 and Philips framings, 0 is the
 * broadcast address. */
SICP_API int sicp_display_id(const sicp_display *display);
/* Whether it is no display, but the address of all displays or of a group, in any framing. */
SICP_API bool sicp_display_is_broadcast(const sicp_display *display);
/* As given to sicp_stream_open(). */
SICP_API const char *sicp_display_host(const sicp_display *display);
SICP_API uint16_t sicp_display_port(const sicp_display *display);
/* The dialects still possible. */
SICP_API sicp_dialects sicp_display_dialects(const sicp_display *display);
SICP_API sicp_dialect_set sicp_display_candidates(const sicp_display *display);
SICP_API const sicp_catalog *sicp_display_catalog(const sicp_display *display);
/* Whether an undamaged frame ever came from it. */
SICP_API bool sicp_display_has_answered(const sicp_display *display);
/* Empty until the display reports it. */
SICP_API char *sicp_display_model(const sicp_display *display, char *buffer, size_t size);
/* "Display 1 at 192.0.2.2:5000" */
SICP_API char *sicp_display_name(const sicp_display *display, char *buffer, size_t size);

/* Frames */

typedef enum {
    SICP_WIRE_CONTROLLER,
    SICP_WIRE_DISPLAY,
    SICP_WIRE_BOTH, /* both directions mixed, or not known */
} sicp_wire;

typedef enum {
    SICP_DIRECTION_REQUEST,
    SICP_DIRECTION_REPLY,
    SICP_DIRECTION_UNKNOWN, /* junk on SICP_WIRE_BOTH */
} sicp_direction;

typedef enum {
    SICP_KIND_GET,
    SICP_KIND_SET,
    SICP_KIND_REPORT,
    SICP_KIND_STATUS,
    SICP_KIND_ALERT,
    SICP_KIND_UNKNOWN,
    SICP_KIND_JUNK,
} sicp_kind;

/* What the framer made of the bytes. From SICP_SHAPE_HEX_TEXT on, they are kinds of junk. */
typedef enum {
    SICP_SHAPE_GOOD,
    SICP_SHAPE_BAD_TRAILER, /* the checksum or the delimiter */
    SICP_SHAPE_BAD_LENGTH,
    SICP_SHAPE_TRUNCATED,
    SICP_SHAPE_HEX_TEXT,
    SICP_SHAPE_FOREIGN,
    SICP_SHAPE_STRAY,
    SICP_SHAPE_CHANGED, /* on the way, in a manner that can be named */
    SICP_SHAPE_ECHO,    /* of a frame on the opposite wire */
} sicp_shape;

/* What summaries and messages give away of a PIN, a password or another secret. A frame's bytes and fields
 * always hold it. */
typedef enum {
    SICP_SECRETS_IN_BYTES, /* its value is left out, but bytes are quoted as they are */
    SICP_SECRETS_MASKED,   /* nothing: each such byte is quoted as ** */
    SICP_SECRETS_SHOWN,
} sicp_secrecy;

/* Private: what the framer read from a frame's bytes. */
struct sicp_parsed_message {
    uint64_t key;         /* the code, and as much of the data as fits */
    uint64_t request_key; /* that of the paired request */
    uint16_t data_length; /* on the wire */
    uint8_t code_size;    /* how much of the key is the code */
    uint8_t kind;         /* as its form says */
    uint8_t address;      /* whom its ID stands for */
};

/* A frame or a run of junk. Every byte fed to a stream is in exactly one. */
typedef struct {
    uint64_t number;       /* from 1, across the analyzer */
    uint64_t request;      /* the number of the request that this answers, or 0 */
    sicp_time time;        /* of the last byte; SICP_NO_TIME for untimed input */
    sicp_time latency;     /* SICP_NO_TIME unless paired and timed */
    uint64_t record;       /* the sicp_stamp record of the last byte */
    uint64_t first_record; /* and of the first */
    const sicp_display *display;
    const char *link; /* "192.0.2.1 > 192.0.2.2:5000"; NULL in a copy */
    const uint8_t *bytes;
    uint32_t end_offset; /* just past the last byte, in its record */
    uint16_t length;
    int16_t id;                     /* -1 if there is none, here and in the next three */
    int16_t code;                   /* the first byte of the command's code */
    int16_t request_code;           /* of the paired request */
    int16_t request_item;           /* the label or page that it asked for */
    uint8_t wire;                   /* sicp_wire, as fed */
    uint8_t direction;              /* sicp_direction */
    uint8_t kind;                   /* sicp_kind */
    uint8_t shape;                  /* sicp_shape */
    uint8_t request_kind;           /* sicp_kind of the paired request */
    sicp_dialects dialects;         /* the candidates after this frame */
    sicp_dialects readings;         /* the dialects under which it is shown */
    sicp_dialects request_readings; /* the same for the paired request */
    bool request_damaged;
    bool awaits_reply; /* a reply, or a call to sicp_handlers.request, will follow */
    bool acknowledges; /* an undamaged ACK */

    bool is_old;         /* private */
    uint8_t change;      /* private */
    uint8_t secrecy;     /* private: sicp_secrecy */
    bool follows_secret; /* private: junk that may be the rest of a damaged frame with a secret */
    /* As `dialects`, `readings` and `request_readings`, but with every dialect of the catalog. */
    sicp_dialect_set candidates;
    sicp_dialect_set shown_in;
    sicp_dialect_set request_shown_in;
    const sicp_catalog *catalog;
    const struct sicp_layout *layout;   /* private */
    struct sicp_parsed_message message; /* private */
} sicp_frame;

/* A handler's frame is gone when the handler returns. A copy lasts as long as the analyzer; g_free() it. */
SICP_API sicp_frame *sicp_frame_copy(const sicp_frame *frame);

/* "Set power state: On" */
SICP_API char *sicp_frame_summary(const sicp_frame *frame, char *buffer, size_t size);
/* "Set power state". A paired reply gives its request's command. */
SICP_API char *sicp_frame_command(const sicp_frame *frame, char *buffer, size_t size);
/* "On", or "ACK". Empty if the frame carries no value. */
SICP_API char *sicp_frame_value(const sicp_frame *frame, char *buffer, size_t size);

/* NULL past the last kind, or for an unknown direction. */
SICP_API const char *sicp_kind_name(sicp_kind kind);
SICP_API const char *sicp_direction_name(sicp_direction direction);

/* Fields */

typedef enum {
    SICP_TYPE_NUMBER, /* a quantity */
    SICP_TYPE_CODE,   /* a byte best read in hex */
    SICP_TYPE_CHOICE, /* a number whose name depends on the dialect */
    SICP_TYPE_TEXT,
    SICP_TYPE_IPV4,
    SICP_TYPE_MAC,
    SICP_TYPE_BYTES,
} sicp_type;

typedef struct {
    const char *name;  /* "power": the JSON key and the Wireshark field */
    const char *title; /* "Power state" */
    sicp_type type;
    bool is_framing; /* a header or trailer byte, not a parameter */
} sicp_field_info;

/* NULL past the last field of the built-in dialects. Names are stable between releases; indexes are not. */
SICP_API const sicp_field_info *sicp_field_info_at(unsigned index);
/* The same fields at the same indexes, and then those that a user's files add. */
SICP_API const sicp_field_info *sicp_catalog_field_at(const sicp_catalog *catalog, unsigned index);

typedef struct {
    const sicp_field_info *info;
    unsigned index;
    const char *text; /* with each reading, where dialects differ */
    uint32_t value;   /* for numbers, codes and choices; a number below zero is an int32_t */
    uint16_t offset;
    uint16_t length; /* 0 for a value taken from the paired request */
    bool is_plain;   /* the text says no more than the value does, apart from a unit */
    bool is_wrong;
} sicp_field;

/* Calls `visit` for each field, in wire order. Together they cover every byte. */
SICP_API void sicp_frame_foreach_field(const sicp_frame *frame,
                                       void (*visit)(const sicp_field *field, void *user), void *user);

/* Findings */

typedef enum {
    SICP_FINDING_BAD_CHECKSUM,
    SICP_FINDING_BAD_LENGTH,
    SICP_FINDING_BAD_DELIMITER,
    SICP_FINDING_TRUNCATED,
    SICP_FINDING_TEXT_NOT_BINARY,
    SICP_FINDING_FOREIGN_PROTOCOL,
    SICP_FINDING_STRAY_BYTES,
    SICP_FINDING_LINE_ERROR,
    SICP_FINDING_BAD_FIXED_FIELD,
    SICP_FINDING_UNKNOWN_COMMAND,
    SICP_FINDING_BAD_PAYLOAD_SIZE,
    SICP_FINDING_BAD_VALUE,
    SICP_FINDING_UNDOCUMENTED_REPORT,
    SICP_FINDING_BROADCAST_GET,
    SICP_FINDING_REFUSED,
    SICP_FINDING_ALERT,
    SICP_FINDING_NO_REPLY,
    SICP_FINDING_LATE_REPLY,
    SICP_FINDING_UNEXPECTED_REPLY,
    SICP_FINDING_BROADCAST_REPLY,
    SICP_FINDING_OVERLAP,
    SICP_FINDING_EARLY_RETRY,
    SICP_FINDING_RETRY,
    SICP_FINDING_SHORT_INTERVAL,
    SICP_FINDING_CLOSED_EARLY,
    SICP_FINDING_IDLE_DISCONNECT,
    SICP_FINDING_CAPTURE_GAP,
    SICP_FINDING_CONNECTION_REFUSED,
    SICP_FINDING_UNREACHABLE,
    SICP_FINDING_UNDOCUMENTED_COMMAND,
    SICP_FINDING_STANDBY,
    SICP_FINDING_MANGLED_BYTES,
    SICP_FINDING_ECHO,
    SICP_FINDING_NOT_APPLIED,
} sicp_finding_kind;

typedef enum {
    SICP_SEVERITY_NOTE,
    SICP_SEVERITY_WARNING,
    SICP_SEVERITY_ERROR,
} sicp_severity;

typedef enum {
    SICP_BLAME_CONTROLLER,
    SICP_BLAME_DISPLAY,
    SICP_BLAME_LINE,
    SICP_BLAME_CAPTURE,
} sicp_blame;

typedef struct {
    const char *name; /* "bad-checksum" */
    sicp_severity severity;
    const char *title; /* "Wrong checksum" */
    const char *rule;  /* what should have happened, as a sentence */
} sicp_finding_info;

/* Each returns NULL past the last one. */
SICP_API const sicp_finding_info *sicp_finding_info_at(sicp_finding_kind kind);
SICP_API const char *sicp_severity_name(sicp_severity severity);
SICP_API const char *sicp_blame_name(sicp_blame blame);

/* Gone when the handler returns: take the message there if it will be wanted. */
typedef struct {
    sicp_finding_kind kind;
    sicp_blame blame;
    const sicp_frame *frame; /* NULL for an event on the line, such as a gap */
    const sicp_display *display;
    const char *link;
    sicp_time time;                       /* of the frame or event */
    uint64_t record;                      /* likewise */
    uint16_t wrong_offset;                /* the bytes at fault */
    uint16_t wrong_length;                /* 0 if the fault is not in the bytes */
    const struct sicp_evidence *evidence; /* private */
} sicp_finding;

/* What was seen, what was expected and, where it can be told, the likely cause. */
SICP_API char *sicp_finding_message(const sicp_finding *finding, char *buffer, size_t size);

/* Options */

#define SICP_ERROR (sicp_error_quark())
SICP_API GQuark sicp_error_quark(void);

typedef enum {
    SICP_ERROR_BAD_DIALECT,
    SICP_ERROR_BAD_DIALECT_FILE,
    SICP_ERROR_BAD_COMMAND,
} sicp_error;

typedef struct sicp_options sicp_options;

SICP_API sicp_options *sicp_options_new(void);
SICP_API void sicp_options_free(sicp_options *options);
/* The reply deadline, at most an hour. Unless it is set, each framing has its own: 500 ms for AG Neovo's. */
SICP_API void sicp_options_set_timeout(sicp_options *options, sicp_time timeout);
/* Slack in favour of the accused: unless set, 5 ms on a network and 20 ms elsewhere. At most an hour. */
SICP_API void sicp_options_set_tolerance(sicp_options *options, sicp_time tolerance);
/* SICP_SECRETS_IN_BYTES unless set. */
SICP_API void sicp_options_set_secrecy(sicp_options *options, sicp_secrecy secrecy);
/* The built-in catalog unless set. Set it before adding a dialect rule. The options take a reference. */
SICP_API void sicp_options_set_catalog(sicp_options *options, const sicp_catalog *catalog);
SICP_API const sicp_catalog *sicp_options_get_catalog(const sicp_options *options);
/* Takes NAME, ID=NAME, HOST=NAME or HOST/ID=NAME, where NAME may be "auto". The narrowest rule wins, then the
 * last. A rule does not choose among the dialects of another framing. */
SICP_API bool sicp_options_add_dialect(sicp_options *options, const char *rule, GError **error);

/* The analyzer */

typedef enum {
    SICP_REQUEST_OVERDUE,    /* past the deadline, and still open */
    SICP_REQUEST_UNANSWERED, /* closed with no reply; a finding came first if anyone is at fault */
} sicp_request_state;

/* Any member may be NULL. A handler must not call the analyzer or its streams. */
typedef struct {
    void (*frame)(const sicp_frame *frame, void *user);
    /* Comes after its frame, perhaps much later. */
    void (*finding)(const sicp_finding *finding, void *user);
    void (*request)(const sicp_frame *request, sicp_request_state state, void *user);
} sicp_handlers;

typedef struct sicp_analyzer sicp_analyzer;

/* Copies both arguments. `options` may be NULL. */
SICP_API sicp_analyzer *sicp_analyzer_new(const sicp_options *options, const sicp_handlers *handlers,
                                          void *user);
/* Frees its streams and displays too, and reports nothing. */
SICP_API void sicp_analyzer_free(sicp_analyzer *analyzer);
/* "It is now `now`, and everything earlier has been fed": gives the verdicts that are due. A step back of
 * more than a second is taken as the end of one capture and the start of another. */
SICP_API void sicp_analyzer_advance(sicp_analyzer *analyzer, sicp_time now);
/* Nothing falls due before this time. INT64_MAX if nothing is pending. */
SICP_API sicp_time sicp_analyzer_next_due(const sicp_analyzer *analyzer);
/* The capture has ended: gives every verdict that can still be given. */
SICP_API void sicp_analyzer_finish(sicp_analyzer *analyzer);
/* True once there were more displays than can be tracked. The traffic of the excess is not analysed. */
SICP_API bool sicp_analyzer_is_full(const sicp_analyzer *analyzer);

/* Streams: one serial line or one TCP connection */

typedef enum {
    SICP_MEDIUM_NETWORK,
    SICP_MEDIUM_SERIAL,
    SICP_MEDIUM_LOG,     /* another tool's account, with times */
    SICP_MEDIUM_UNTIMED, /* times are ignored, and no finding depends on them */
} sicp_medium;

/* When something happened, and where the caller found it. */
typedef struct {
    sicp_time time;
    uint64_t record; /* a packet or line number; only handed back */
    uint32_t offset; /* of the first byte in that record */
} sicp_stamp;

typedef enum {
    SICP_GAP_TCP_HOLE,
    SICP_GAP_SNAP_LENGTH,
    SICP_GAP_UNPLUGGED,
    SICP_GAP_DROPPED,      /* by the recorder */
    SICP_GAP_UNREADABLE,   /* a line of a log, whose own time may not be known */
    SICP_GAP_ASLEEP,       /* the recording computer */
    SICP_GAP_PACKETS,      /* dropped by the capture; the count is of packets, which may have been anyone's */
    SICP_GAP_NOT_RUNNING,  /* the recorder */
    SICP_GAP_STALLED_PORT, /* one read held more than could just have arrived */
    SICP_GAP_MISSING_FILE, /* of a rotated set */
} sicp_gap;

typedef enum {
    SICP_LINE_FRAMING, /* or parity */
    SICP_LINE_BREAK,
    SICP_LINE_OVERRUN,
} sicp_line_error;

typedef struct sicp_stream sicp_stream;

/* Streams with the same `host` and `port` reach the same displays; those with the same `controller` too are
 * one link. For a serial line, give its name as `host`, port 0 and no controller.
 * Returns NULL if the analyzer is full. */
SICP_API sicp_stream *sicp_stream_open(sicp_analyzer *analyzer, sicp_medium medium, const char *controller,
                                       const char *host, uint16_t port);
/* Reports the bytes still undecided, and frees the stream. */
SICP_API void sicp_stream_close(sicp_stream *stream);
/* Any split of the same bytes at the same times gives the same result. The clock moves forward to the stamp,
 * here and in the calls below. */
SICP_API void sicp_stream_feed(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp,
                               const uint8_t *bytes, size_t length);
/* The capture lost `count` bytes here; 0 if it is not known how many. */
SICP_API void sicp_stream_gap(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp, sicp_gap gap,
                              uint32_t count);
/* The port reported `count` errors. Call it before feeding the bytes that they spoiled. */
SICP_API void sicp_stream_line_error(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp,
                                     sicp_line_error error, uint32_t count);
/* While only one direction can be heard, nobody is blamed for silence or for not waiting. */
SICP_API void sicp_stream_set_one_sided(sicp_stream *stream, const sicp_stamp *stamp, bool one_sided);
/* The side that sends on `wire` closed the connection, or reset it. */
SICP_API void sicp_stream_shutdown(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp, bool reset);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_catalog, sicp_catalog_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_options, sicp_options_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_analyzer, sicp_analyzer_free)

G_END_DECLS

#endif
