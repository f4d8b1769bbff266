/* sicp-accuracy: measures the analyzer on simulated sessions, and exits 1 if it misses a target. */
#include "tests/accuracy/causes.h"
#include "tests/accuracy/score.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* Targets, in percent. */
#define MOST_WRONG 0.1
#define MOST_ACCUSING_AT_A_HOLE 0.01 /* what a hole leaves of two frames can make a third, by chance */

#define SETTINGS (2 * session_dialect_count()) /* each dialect, on TCP and on serial */

enum {
    CONFORMING_LENGTH = 500,
    CONDITIONED_LENGTH = 40,
    FEWEST_TO_JUDGE = 10000,
    /* A trial's one fault has traffic on both sides of it. */
    TRIAL_FAULT_AT = 6,
    TRIAL_LENGTH = 2 * TRIAL_FAULT_AT - 1,
};

typedef struct {
    uint64_t next_seed;
    gboolean lists_misses;
    targets results;
} run;

static session_plan next_plan(run *r, unsigned setting)
{
    return session_plan_for(r->next_seed++, setting % 2, session_dialect_at(setting / 2));
}

static void play(const run *r, const session_plan *plan, const condition *applied, score *total)
{
    if (score_session(plan, applied, total) || !r->lists_misses)
        return;

    g_autofree char *dialect = session_dialect_name((sicp_dialect)plan->dialect);
    printf("sicp-synth%s --dialect %s --displays %u --exchanges %" PRIu64 " --seed %" PRIu64,
           plan->is_serial ? " --serial" : "", dialect, plan->displays, plan->exchanges, plan->seed);
    if (plan->fault)
        printf(" --fault-every %u --fault %s", plan->fault_every, plan->fault->name);
    if (applied)
        printf(" --capture %s", applied->name);
    putchar('\n');
}

static void measure_conforming(run *r, uint64_t exchanges)
{
    score total = {0};

    for (unsigned i = 0; total.exchanges < exchanges; i++) {
        session_plan plan = next_plan(r, i % SETTINGS);

        plan.exchanges = MIN(CONFORMING_LENGTH, exchanges - total.exchanges);
        play(r, &plan, NULL, &total);
    }
    printf("Conforming: %" PRIu64 " exchanges, %" PRIu64 " findings, %" PRIu64 " of %" PRIu64
           " frames decoded\n",
           total.exchanges, total.findings, total.decoded, total.untouched);
    targets_check(&r->results, "conforming", "findings", total.findings, total.exchanges, 0);
    targets_check(&r->results, "conforming", "not decoded", total.untouched - total.decoded, total.untouched,
                  0);
}

/* Rounded down, so that 100 means all. */
static double percent(uint64_t part, uint64_t whole)
{
    uint64_t thousandths = whole ? part * 100000 / whole : 100000;

    return (double)thousandths / 1000;
}

static void print_heading(const char *first)
{
    printf("\n%-24s %8s %7s %9s %9s %9s %16s\n", first, "Faults", "Hidden", "Flagged", "Decoded", "Misblamed",
           "Hidden misblamed");
}

static void print_row(const char *name, const score *row)
{
    uint64_t revealed = row->faults - row->hidden;
    double flagged = percent(row->flagged, revealed);
    double decoded = percent(row->decoded, row->untouched);
    double misblamed = 100 - percent(revealed - row->misblamed, revealed);

    printf("%-24s %8" PRIu64 " %7" PRIu64 " %8.3f%% %8.3f%% %8.3f%% %16" PRIu64 "\n", name, row->faults,
           row->hidden, flagged, decoded, misblamed, row->hidden_misblamed);
}

static void check_found(run *r, const char *name, const score *row)
{
    uint64_t revealed = row->faults - row->hidden;

    targets_check(&r->results, name, "not flagged", revealed - row->flagged, revealed, MOST_WRONG);
    targets_check(&r->results, name, "not decoded", row->untouched - row->decoded, row->untouched,
                  MOST_WRONG);
}

static void check_total(run *r, const char *name, const score *total)
{
    check_found(r, name, total);
    targets_check(&r->results, name, "misblamed", total->misblamed, total->faults - total->hidden,
                  MOST_WRONG);
}

/* A row with few faults cannot tell 99.9% from a little less, so it counts only toward the total. */
static void report_part(run *r, const char *name, const score *row)
{
    print_row(name, row);
    if (row->faults >= FEWEST_TO_JUDGE)
        check_found(r, name, row);
}

static score run_trials(run *r, const session_fault *fault, unsigned setting, unsigned trials)
{
    score total = {0};

    while (trials--) {
        session_plan plan = next_plan(r, setting);

        plan.exchanges = TRIAL_LENGTH;
        plan.fault_every = TRIAL_FAULT_AT;
        plan.fault = fault;
        play(r, &plan, NULL, &total);
    }
    return total;
}

static void measure_faults(run *r, unsigned trials)
{
    g_autofree score *by_setting = g_new0(score, (gsize)SETTINGS);
    score own = {0};
    score total = {0};

    print_heading("Fault");
    for (unsigned kind = 0; session_fault_at(kind); kind++) {
        score row = {0};

        for (unsigned setting = 0; setting < SETTINGS; setting++) {
            score cell = run_trials(r, session_fault_at(kind), setting, trials);

            score_add(&row, &cell);
            score_add(&by_setting[setting], &cell);
        }
        report_part(r, session_fault_at(kind)->name, &row);
    }
    print_heading("Dialect");
    for (unsigned setting = 0; setting < SETTINGS; setting++) {
        g_autofree char *dialect = session_dialect_name(session_dialect_at(setting / 2));
        g_autofree char *name = g_strconcat(dialect, setting % 2 ? " serial" : " TCP", NULL);

        report_part(r, name, &by_setting[setting]);
        score_add(&total, &by_setting[setting]);
        if (setting / 2 < SICP_DIALECT_COUNT)
            score_add(&own, &by_setting[setting]);
    }
    print_row("First five", &own);
    print_row("All", &total);
    check_total(r, "all faults", &total);
}

/* A condition gets each dialect in turn, on its own medium. */
static score run_under(run *r, const condition *applied, const session_fault *fault, unsigned sessions)
{
    score total = {0};

    for (unsigned i = 0; i < sessions; i++) {
        session_plan plan = next_plan(r, i % (SETTINGS / 2) * 2 + applied->is_serial);

        plan.exchanges = fault ? TRIAL_LENGTH : CONDITIONED_LENGTH;
        plan.fault_every = fault ? TRIAL_FAULT_AT : 0;
        plan.fault = fault;
        play(r, &plan, applied, &total);
    }
    return total;
}

static void measure_conditions(run *r, unsigned trials)
{
    score whole = {0};
    score with_hole = {0};

    printf("\n%-17s %10s %8s %8s %8s %9s %9s %9s\n", "Capture", "Conforming", "Accusing", "A device",
           "Faults", "Flagged", "Decoded", "Misblamed");
    for (unsigned index = 0; condition_at(index); index++) {
        const condition *applied = condition_at(index);
        score conforming = run_under(r, applied, NULL, trials);
        score faulty = {0};

        for (unsigned kind = 0; session_fault_at(kind); kind++) {
            score cell = run_under(r, applied, session_fault_at(kind), (trials + 1) / 2);

            score_add(&faulty, &cell);
        }

        uint64_t revealed = faulty.faults - faulty.hidden;
        printf("%-17s %10" PRIu64 " %8" PRIu64 " %8" PRIu64 " %8" PRIu64 " %8.3f%% %8.3f%% %8.3f%%\n",
               applied->name, conforming.sessions, conforming.accusing, conforming.accusing_device, revealed,
               percent(faulty.flagged, revealed), percent(faulty.decoded, faulty.untouched),
               100 - percent(revealed - faulty.misblamed, revealed));
        if (applied->loss == CONDITION_KEEPS_ALL)
            score_add(&whole, &faulty);
        if (applied->loss == CONDITION_LOSES_STRETCH)
            score_add(&with_hole, &conforming);
        else
            targets_check(&r->results, applied->name, "false accusations", conforming.accusing,
                          conforming.sessions, 0);
    }
    targets_check(&r->results, "captures with a hole", "false accusations", with_hole.accusing,
                  with_hole.sessions, MOST_ACCUSING_AT_A_HOLE);
    check_total(r, "captures that lose nothing", &whole);
}

/* False accusations are rare, so finding them takes far more conforming sessions than the study plays. */
static void search(run *r, unsigned sessions)
{
    r->lists_misses = TRUE;
    for (unsigned index = 0; condition_at(index); index++) {
        score conforming = run_under(r, condition_at(index), NULL, sessions);

        printf("%s: %" PRIu64 " of %u sessions accuse someone\n", condition_at(index)->name,
               conforming.accusing, sessions);
        fflush(stdout);
    }
}

static const char legend[] =
    "\nHidden     faults that the protocol cannot reveal: the changed frame is still a valid one, as it can "
    "be\n"
    "           with no checksum; a late reply fits the request that overtook it; or no reply is due\n"
    "Flagged    the other faults that got a finding at the right frame (target 99.9%)\n"
    "Decoded    untouched frames that were still found whole and undamaged (target 99.9%)\n"
    "Misblamed  faults after which any finding blamed a faultless device (target 0.1% of the total)\n"
    "The first two targets apply to the total, and to each row that has at least 10,000 faults.\n"
    "Accusing   conforming sessions with a warning or error that is not the capture's (target none, or\n"
    "           1 in 10,000 where the capture has a hole: from tcp-hole down)\n"
    "A device   those in which one blames a controller or display, and not the line\n"
    "The fault targets also apply to the total of the conditions that lose nothing: those above "
    "zero-window.\n"
    "Provable   altered frames that are not other sound frames, and that the rules can tell from damage\n"
    "Named      those that got their cause (target 99% of all SICP; none is set for the other makers)\n"
    "Misnamed   altered frames that got another cause (target for plain damage: under 0.1% of the total)\n";

int main(int argc, char **argv)
{
    gint64 exchanges = 1000000;
    gint64 seed = 1;
    int trials = 2000;
    int searched = 0;
    g_autoptr(GString) missed = g_string_new(NULL);
    run r = {.results.missed = missed};
    const GOptionEntry entries[] = {
        {"exchanges", 0, 0, G_OPTION_ARG_INT64, &exchanges, "Conforming exchanges (1000000)", "N"},
        {"trials", 0, 0, G_OPTION_ARG_INT, &trials, "For each fault, dialect and medium (2000)", "N"},
        {"seed", 0, 0, G_OPTION_ARG_INT64, &seed, "Of the first session (1)", "N"},
        {"misses", 0, 0, G_OPTION_ARG_NONE, &r.lists_misses, "Print a command for each imperfect session",
         NULL},
        {"search", 0, 0, G_OPTION_ARG_INT, &searched,
         "Only list false accusations, in N conforming sessions under each capture condition", "N"},
        {"allow-chance", 0, 0, G_OPTION_ARG_NONE, &r.results.allows_chance,
         "Miss a target only by more than chance explains, for a short run", NULL},
        {0},
    };
    g_autoptr(GOptionContext) context = g_option_context_new("- measure accuracy on simulated sessions");
    g_autoptr(GError) error = NULL;

    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse(context, &argc, &argv, &error) || argc > 1 || exchanges < 1 || trials < 1 ||
        searched < 0) {
        g_printerr("sicp-accuracy: %s; see --help\n", error ? error->message : "give only positive counts");
        return 2;
    }
    r.next_seed = (uint64_t)seed;
    if (searched) {
        search(&r, (unsigned)searched);
        return EXIT_SUCCESS;
    }

    measure_conforming(&r, (uint64_t)exchanges);
    measure_faults(&r, (unsigned)trials);
    measure_conditions(&r, (unsigned)trials);
    causes_measure(r.next_seed, (unsigned)trials, &r.results);
    printf("%s\n%s", legend, missed->len ? missed->str : "Every target is met.\n");
    return missed->len ? EXIT_FAILURE : EXIT_SUCCESS;
}
