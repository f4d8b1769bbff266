#include "tests/sim/player/player.h"

#include <string.h>

enum {
    PAST_DEADLINE_MS = 700
};

typedef enum {
    NOTHING,
    SPOIL_REQUEST,
    BAD_VALUE,
    UNKNOWN_COMMAND,
    SEND_TWICE,
    SEND_ANOTHER,
    /* The rest are the display's doing. */
    SPOIL_REPLY,
    STAY_SILENT,
    REPLY_LATE,
    REPLY_TWICE,
    REFUSE,
    ALERT,
} misdeed;

enum {
    A6 = 1 << 0,
    A8 = 1 << 1,
};

struct sim_fault {
    const char *name; /* of the finding that it should cause, except for the last */
    unsigned framings;
    misdeed deed;
    sicp_sim_damage damage;
};

static const sim_fault faults[] = {
    {"bad-checksum", A6, SPOIL_REQUEST, SICP_SIM_BAD_TRAILER},
    {"bad-delimiter", A8, SPOIL_REQUEST, SICP_SIM_BAD_TRAILER},
    {"bad-length", A6 | A8, SPOIL_REQUEST, SICP_SIM_BAD_LENGTH},
    {"bad-fixed-field", A6 | A8, SPOIL_REQUEST, SICP_SIM_BAD_FIXED},
    {"truncated", A6 | A8, SPOIL_REQUEST, SICP_SIM_CUT},
    {"text-not-binary", A6 | A8, SPOIL_REQUEST, SICP_SIM_HEX_TEXT},
    {"stray-bytes", A6 | A8, SPOIL_REQUEST, SICP_SIM_LINE_END},
    {"bad-value", A6 | A8, BAD_VALUE},
    {"unknown-command", A6 | A8, UNKNOWN_COMMAND},
    {"early-retry", A6, SEND_TWICE},
    {"overlap", A6, SEND_ANOTHER},
    {"short-interval", A8, SEND_ANOTHER},
    {"no-reply", A6 | A8, STAY_SILENT},
    {"late-reply", A6 | A8, REPLY_LATE},
    {"unexpected-reply", A6 | A8, REPLY_TWICE},
    {"refused", A6 | A8, REFUSE},
    {"alert", A8, ALERT},
    {"damaged-reply", A6 | A8, SPOIL_REPLY, SICP_SIM_BAD_TRAILER},
};

const char *sim_fault_name_at(unsigned index)
{
    return index < G_N_ELEMENTS(faults) ? faults[index].name : NULL;
}

static bool can_commit(const sim_player *player, const sim_fault *fault)
{
    return fault->framings & sicp_framing_bit(sicp_sim_table(player->dialect)->framing) &&
           player->role & (fault->deed < SPOIL_REPLY ? SIM_CONTROLLER : SIM_DISPLAY);
}

const sim_fault *sim_fault_find(const sim_player *player, const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        if (strcmp(faults[i].name, name) == 0 && can_commit(player, &faults[i]))
            return &faults[i];
    }
    return NULL;
}

static sim_fault take_fault(sim_player *player)
{
    const sim_fault *fault = g_steal_pointer(&player->next_fault);

    if (!fault && sicp_sim_below(&player->random, 100) < (uint32_t)player->fault_percent) {
        do
            fault = &faults[sicp_sim_below(&player->random, G_N_ELEMENTS(faults))];
        while (!can_commit(player, fault));
    }
    return fault ? *fault : (sim_fault){.deed = NOTHING};
}

static void send_frame(const sim_player *player, sicp_wire wire, const sicp_sim_frame *frame)
{
    sim_line_send(player->line, wire, frame->bytes, frame->length, (size_t)player->chunk);
}

static sicp_sim_frame make_request(sim_player *player, const sicp_sim_frame *chosen, const sim_fault *fault)
{
    sicp_sim_random *random = &player->random;
    uint8_t id = chosen ? chosen->bytes[chosen->layout->id.at]
                        : (uint8_t)(1 + sicp_sim_below(random, player->displays->len));

    if (fault->deed == BAD_VALUE)
        return sicp_sim_bad_value_request(random, player->dialect, id);
    if (fault->deed == UNKNOWN_COMMAND)
        return sicp_sim_unknown_request(random, player->dialect, id);

    sicp_sim_frame request = chosen ? *chosen : sicp_sim_random_request(random, player->dialect, id);
    if (fault->deed == SPOIL_REQUEST)
        sicp_sim_spoil(random, &request, fault->damage);
    return request;
}

static void send_reply(sim_player *player, const sicp_sim_display *display, sicp_sim_frame reply,
                       const sim_fault *fault)
{
    if (fault->deed == SPOIL_REPLY)
        sicp_sim_spoil(&player->random, &reply, fault->damage);
    sim_wait(-1, fault->deed == REPLY_LATE ? PAST_DEADLINE_MS : player->latency_ms);
    send_frame(player, SICP_WIRE_DISPLAY, &reply);
    if (fault->deed == ALERT)
        reply = sicp_sim_display_alert(display, &player->random);
    if (fault->deed == ALERT || fault->deed == REPLY_TWICE) {
        sim_wait(-1, PAST_DEADLINE_MS);
        send_frame(player, SICP_WIRE_DISPLAY, &reply);
    }
}

/* Returns whether any display replied. */
static bool answer(sim_player *player, const sicp_sim_frame *request, const sim_fault *fault)
{
    bool has_replied = false;

    for (unsigned i = 0; i < player->displays->len && fault->deed != STAY_SILENT; i++) {
        sicp_sim_display *display = player->displays->pdata[i];
        sicp_sim_frame reply = sicp_sim_display_answer(display, request);

        if (!reply.length)
            continue;
        send_reply(player, display, fault->deed == REFUSE ? sicp_sim_display_refuse(display, request) : reply,
                   fault);
        has_replied = true;
    }
    return has_replied;
}

static void await_reply(sim_player *player, const sicp_sim_frame *request, const sim_fault *fault)
{
    if (player->role == SIM_CONTROLLER)
        sim_line_receive(player->line, PAST_DEADLINE_MS);
    else if (!answer(player, request, fault))
        sim_wait(-1, PAST_DEADLINE_MS);
}

static void play_controller(sim_player *player, const sicp_sim_frame *chosen, const sim_fault *fault)
{
    sicp_sim_frame request = make_request(player, chosen, fault);
    sicp_sim_frame second = request;
    bool is_hasty = fault->deed == SEND_TWICE || fault->deed == SEND_ANOTHER;

    while (fault->deed == SEND_ANOTHER && memcmp(second.bytes, request.bytes, request.length) == 0)
        second = make_request(player, NULL, fault);
    send_frame(player, SICP_WIRE_CONTROLLER, &request);
    if (is_hasty) {
        sim_wait(-1, 50);
        send_frame(player, SICP_WIRE_CONTROLLER, &second);
        sim_wait(-1, 50);
    }
    await_reply(player, &request, fault);
    if (is_hasty)
        await_reply(player, &second, fault);
    sim_wait(-1, player->interval_ms);
}

void sim_player_exchange(sim_player *player, const sicp_sim_frame *request)
{
    sim_fault fault = take_fault(player);
    sicp_sim_frame received = {0};

    if (player->role & SIM_CONTROLLER) {
        play_controller(player, request, &fault);
        return;
    }
    while (!received.length && !sim_is_stopping())
        received = sim_line_receive(player->line, -1);
    answer(player, &received, &fault);
}
