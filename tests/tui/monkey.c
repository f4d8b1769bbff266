#include "tests/tui/monkey.h"

#include "tests/sim/sim.h"
#include "tests/tui/rig.h"
#include "tui/screen.h"

#include <curses.h>
#include <locale.h>

typedef struct {
    const uint8_t *choices;
    size_t count;
    rig *rig;
    sicp_theme theme;
} monkey;

static uint8_t choose(monkey *self)
{
    if (!self->count)
        return 0;
    self->count--;
    return *self->choices++;
}

static void send_frame(monkey *self, sicp_wire wire, sicp_sim_frame frame, sicp_sim_random *random)
{
    uint8_t choice = choose(self);

    if (!frame.length || choice % 16 == 1)
        return;
    if (choice % 16 == 2)
        sicp_sim_spoil(random, &frame, (sicp_sim_damage)(choice / 16 % SICP_SIM_DAMAGE_COUNT));
    self->rig->now += choice * SICP_MILLISECOND;
    rig_send_bytes(self->rig, wire, frame.bytes, frame.length);
}

static void exchange(monkey *self)
{
    uint8_t choice = choose(self);
    sicp_dialect dialect = (sicp_dialect)(choice % SICP_DIALECT_COUNT);
    uint8_t id = choice / SICP_DIALECT_COUNT % 4;
    sicp_sim_random random = {choose(self)};
    g_autoptr(sicp_sim_display) display = sicp_sim_display_new(dialect, MAX(id, 1), random.state);
    sicp_sim_frame request = sicp_sim_random_request(&random, dialect, id);

    send_frame(self, SICP_WIRE_CONTROLLER, request, &random);
    send_frame(self, SICP_WIRE_DISPLAY, sicp_sim_display_answer(display, &request), &random);
}

static void send_noise(monkey *self)
{
    uint8_t choice = choose(self);
    size_t length = MIN((size_t)choice / 3, self->count);

    rig_send_bytes(self->rig, (sicp_wire)(choice % 3), self->choices, length);
    self->choices += length;
    self->count -= length;
}

static void send_event(monkey *self)
{
    static const char *const events[] = {"event=start wires=controller,display", "event=unplugged",
                                         "event=replugged", "event=line-error kind=break", "event=dropped"};
    uint8_t choice = choose(self);

    rig_send_event(self->rig, (sicp_wire)(choice % 3), events[choice / 3 % G_N_ELEMENTS(events)]);
}

static void press(monkey *self)
{
    static const uint32_t keys[] = {'\n',
                                    '\n',
                                    '\n',
                                    '\n',
                                    0x1B,
                                    '\t',
                                    '1',
                                    '2',
                                    '2',
                                    '3',
                                    '4',
                                    'v',
                                    'o',
                                    'o',
                                    'j',
                                    'j',
                                    'k',
                                    'n',
                                    'N',
                                    'p',
                                    'r',
                                    'd',
                                    'c',
                                    '/',
                                    's',
                                    ' ',
                                    't',
                                    '?',
                                    'g',
                                    'G',
                                    0x7F,
                                    0x4E16,
                                    SICP_KEY_LEFT,
                                    SICP_KEY_RIGHT,
                                    SICP_KEY_PAGE_DOWN};

    sicp_view_press(self->rig->view, keys[choose(self) % G_N_ELEMENTS(keys)]);
}

static void check_screen(void)
{
    for (int y = 0; y < LINES; y++) {
        wchar_t line[UINT8_MAX + 2] = {0};

        mvinnwstr(y, 0, line, COLS);
        for (const wchar_t *character = line; *character; character++)
            g_assert(g_unichar_isprint((gunichar)*character));
    }
}

static void draw(monkey *self)
{
    uint8_t choice = choose(self);

    if (choice % 4 == 0)
        resize_term(1 + choice / 8, 1 + choose(self) % 130);
    self->theme.has_unicode = choice % 2;
    sicp_screen_draw(self->rig->view, self->theme);
    check_screen();
}

static void check_totals(const sicp_model *model)
{
    g_autoptr(GPtrArray) units = g_ptr_array_new();
    int64_t exchanges = 0;
    int64_t findings = 0;

    g_ptr_array_extend(units, model->display_list.units, NULL, NULL);
    g_ptr_array_extend(units, model->display_list.doubtful, NULL, NULL);
    for (unsigned i = 0; i < units->len; i++) {
        const sicp_totals *tally = &((const sicp_unit *)units->pdata[i])->tally;

        exchanges += tally->exchanges;
        for (unsigned severity = 0; severity < SICP_SEVERITY_COUNT; severity++) {
            g_assert(tally->findings[severity] >= 0);
            findings += tally->findings[severity] - model->tally.findings[severity] * (i == 0);
        }
    }
    g_assert(exchanges == model->tally.exchanges && findings == 0);
    g_assert(sicp_ring_count(&model->rows) <= model->row_limit);
}

static void step(monkey *self)
{
    static void (*const steps[])(monkey *) = {exchange, exchange, exchange, send_noise, send_event,
                                              press,    press,    press,    press,      draw};
    sicp_view *view = self->rig->view;
    uint8_t choice = choose(self) % (G_N_ELEMENTS(steps) + 1);

    if (choice < G_N_ELEMENTS(steps))
        steps[choice](self);
    else
        rig_wait(self->rig, 30 * choose(self));
    if (view->model->replay.is_running)
        sicp_model_replay(view->model, 2);
    sicp_view_settle(view);
    check_totals(view->model);
    g_assert(view->model->replay.is_running || view->cursor == SICP_NO_ROW || sicp_view_row(view) ||
             view->screen == SICP_SCREEN_HELP);
}

void monkey_run(const uint8_t *choices, size_t count)
{
    monkey self = {choices, count};

    if (!stdscr) {
        FILE *nowhere = fopen("/dev/null", "r+e");

        setlocale(LC_CTYPE, "C.UTF-8");
        if (!nowhere || !newterm("vt100", nowhere, nowhere))
            g_error("curses needs the terminfo entry for vt100");
    }

    resize_term(24, 80);

    uint8_t choice = choose(&self);
    g_autoptr(rig) made = rig_new(choice % 2 ? 1 + choice / 16U : SICP_DEFAULT_HISTORY);
    self.rig = made;
    made->view->status.advice = choice & 2 ? "Listening.\nit is on." : NULL;
    while (self.count)
        step(&self);
    rig_finish(made);
    draw(&self);
}
