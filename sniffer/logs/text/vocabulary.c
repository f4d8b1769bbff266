#include "sniffer/logs/text/vocabulary.h"

#include <glib.h>
#include <stdint.h>
#include <string.h>

enum {
    STEM = 8, /* the letters of a word that count */
    SLOT_BITS = 10,
};

static const struct {
    unsigned meaning;
    const char *words;
} meanings[] = {
    {SICP_WORD_SENT | SICP_WORD_CERTAIN, "tx txd"},
    {SICP_WORD_RECEIVED | SICP_WORD_CERTAIN, "rx rxd"},
    {SICP_WORD_SENT | SICP_WORD_FIRM, "send sends sent sending snd sendto sendmsg write writes writev wrote "
                                      "writing written transmit xmit outgoing "
                                      "outbound gesendet senden sende"},
    {SICP_WORD_RECEIVED | SICP_WORD_FIRM,
     "recv recvd rcv rcvd recvfrom recvmsg receive received receiving read reads readv incoming inbound got "
     "empfangen"},
    {SICP_WORD_SENT, "to out request req command cmd query"},
    {SICP_WORD_RECEIVED, "from in response resp reply answer feedback"},
    {SICP_WORD_SENT | SICP_WORD_FIRM | SICP_WORD_AGAIN, "resend resending resent retransmit"},
    {SICP_WORD_AGAIN, "retry retrying retries again repeat"},
    {SICP_WORD_PASSING, "trace verbose debug dbg info inf notice warn warning wrn error err silly fine "
                        "mon tue wed thu fri sat sun jan feb mar apr may jun jul aug sep oct nov dec am pm"},
    {SICP_WORD_THREAD, "thread worker pool task pid tid executor exec main goroutine process seq"},
    {SICP_WORD_DEVICE,
     "display screen monitor tv lcd panel device dev port com tty uart serial link instance "
     "host fd socket channel ch unit room zone"},
    {SICP_WORD_HEARSAY, "queue queued queuing queueing enqueue enqueued expected expecting built building "
                        "prepared preparing timeout failed"},
    {SICP_WORD_NO, "no nothing keine"},
    {SICP_WORD_SIZE, "byte bytes len length size count"},
    {SICP_WORD_LITERAL, "buffer bytearray b type data hex txt text ascii frame packet payload"},
};

typedef struct {
    uint64_t stem;
    unsigned meaning;
} slot;

static uint64_t stem_of(const char *word, size_t length)
{
    uint64_t stem = 0;

    for (size_t i = 0; i < MIN(length, STEM); i++)
        stem = stem << 8 | (uint8_t)(word[i] | ' ');
    return stem;
}

/* Every word of every line is looked up, which is too often for a GHashTable of strings. */
static size_t place_of(const slot *slots, uint64_t stem)
{
    size_t place = (size_t)(stem * UINT64_C(0x9E3779B97F4A7C15) >> (64 - SLOT_BITS));

    while (slots[place].stem && slots[place].stem != stem)
        place = (place + 1) % (1 << SLOT_BITS);
    return place;
}

unsigned sicp_word_meaning(const char *word, size_t length)
{
    static slot slots[1 << SLOT_BITS];
    static gsize is_filled;

    if (g_once_init_enter(&is_filled)) {
        for (size_t i = 0; i < G_N_ELEMENTS(meanings); i++) {
            for (const char *at = meanings[i].words; *at; at += strspn(at, " ")) {
                uint64_t stem = stem_of(at, strcspn(at, " "));

                slots[place_of(slots, stem)] = (slot){stem, meanings[i].meaning};
                at += strcspn(at, " ");
            }
        }
        g_once_init_leave(&is_filled, 1);
    }
    return slots[place_of(slots, stem_of(word, length))].meaning;
}
