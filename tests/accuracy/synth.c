/* sicp-synth: writes a simulated session as a capture, for comparisons and benchmarks. */
#include "tests/accuracy/conditions.h"
#include "tests/accuracy/session.h"
#include "tests/support/packets.h"

#include <errno.h>
#include <stdlib.h>

enum {
    EXIT_TROUBLE = 2,
    MAX_TCP_DISPLAYS = 1 << 20,
};

static int fail(const char *message, const char *detail)
{
    g_printerr("sicp-synth: %s%s\n", message, detail);
    return EXIT_TROUBLE;
}

static bool set_dialect(session_plan *plan, const char *name)
{
    plan->dialect = session_dialect_named(name);
    return !name || plan->dialect != SESSION_MIXED;
}

static bool set_fault(session_plan *plan, const char *name)
{
    for (unsigned i = 0; session_fault_at(i); i++) {
        if (g_strcmp0(name, session_fault_at(i)->name) == 0)
            plan->fault = session_fault_at(i);
    }
    return !name || plan->fault;
}

static char *describe_faults(void)
{
    GString *text = g_string_new("Faults:");

    for (unsigned i = 0; session_fault_at(i); i++)
        g_string_append_printf(text, "%s%s", i % 5 ? " " : "\n  ", session_fault_at(i)->name);
    g_string_append(text, "\nCaptures, where * needs --serial:");
    for (unsigned i = 0; condition_at(i); i++)
        g_string_append_printf(text, "%s%s%s", i % 5 ? " " : "\n  ", condition_at(i)->name,
                               condition_at(i)->is_serial ? "*" : "");
    return g_string_free(g_string_append_c(text, '\n'), FALSE);
}

/* For scripts. A dialect's line ends in the option that sicp-audit needs for it, and a condition's in the one
 * that this program needs. */
static int list_names(void)
{
    for (unsigned i = 0; i < session_dialect_count(); i++) {
        const sicp_dialect dialect = session_dialect_at(i);
        g_autofree char *name = session_dialect_name(dialect);

        if (sicp_sim_table(dialect)->is_candidate)
            printf("dialect %s\n", name);
        else
            printf("dialect %s --dialect=%s\n", name, sicp_sim_table(dialect)->name);
    }
    for (unsigned i = 0; session_fault_at(i); i++)
        printf("fault %s\n", session_fault_at(i)->name);
    for (unsigned i = 0; condition_at(i); i++)
        printf("capture %s%s\n", condition_at(i)->name, condition_at(i)->is_serial ? " --serial" : "");
    return EXIT_SUCCESS;
}

static void write_packet(sicp_time time, const uint8_t *bytes, size_t length, G_GNUC_UNUSED int64_t message,
                         void *file)
{
    test_pcap_write(file, time, bytes, length);
}

static void keep_packet(sicp_time time, const uint8_t *bytes, size_t length, int64_t message, void *recorded)
{
    recording_add(recorded, time, bytes, length, message);
}

static void write_changed(const session_plan *plan, const condition *applied, FILE *file)
{
    g_autoptr(recording) recorded = recording_new(session_link_type(plan));

    session_run(plan, &(session_handlers){.packet = keep_packet}, recorded);
    condition_apply(applied, recorded, plan->seed);

    g_autoptr(GByteArray) bytes = recording_as_pcapng(recorded);
    fwrite(bytes->data, 1, bytes->len, file);
}

static int write_session(const session_plan *plan, const condition *applied, const char *path)
{
    FILE *file = g_str_equal(path, "-") ? stdout : fopen(path, "wb");

    if (!file)
        return fail("cannot create the capture: ", g_strerror(errno));
    if (applied) {
        write_changed(plan, applied, file);
    } else {
        test_pcap_start(file, session_link_type(plan));
        session_run(plan, &(session_handlers){.packet = write_packet}, file);
    }

    bool has_failed = ferror(file);
    return fclose(file) || has_failed ? fail("cannot write the capture: ", g_strerror(errno)) : EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    gboolean is_serial = FALSE;
    gboolean lists_names = FALSE;
    int displays = 4;
    int fault_every = 0;
    gint64 exchanges = 1000;
    gint64 seed = 1;
    g_autofree char *dialect = NULL;
    g_autofree char *fault = NULL;
    g_autofree char *capture = NULL;
    g_autofree char *path = NULL;
    const GOptionEntry entries[] = {
        {"write", 'w', 0, G_OPTION_ARG_FILENAME, &path, "Where to write the pcap", "FILE|-"},
        {"serial", 0, 0, G_OPTION_ARG_NONE, &is_serial, "One serial line, not a TCP connection each", NULL},
        {"displays", 0, 0, G_OPTION_ARG_INT, &displays, "How many displays (4)", "N"},
        {"exchanges", 0, 0, G_OPTION_ARG_INT64, &exchanges, "In all; on TCP, about two packets each (1000)",
         "M"},
        {"dialect", 0, 0, G_OPTION_ARG_STRING, &dialect,
         "Of every display (nsd, signage, tbx and pd in turn)", "NAME"},
        {"fault-every", 0, 0, G_OPTION_ARG_INT, &fault_every, "Spoil every Kth exchange (none)", "K"},
        {"fault", 0, 0, G_OPTION_ARG_STRING, &fault, "With this fault (any)", "NAME"},
        {"capture", 0, 0, G_OPTION_ARG_STRING, &capture, "As pcapng, under this condition (none)", "NAME"},
        {"seed", 0, 0, G_OPTION_ARG_INT64, &seed, "The same seed gives the same capture (1)", "N"},
        {"list", 0, 0, G_OPTION_ARG_NONE, &lists_names, "List the dialects, faults and conditions", NULL},
        {0},
    };
    g_autoptr(GOptionContext) context = g_option_context_new("- write a synthetic capture");
    g_autofree char *faults = describe_faults();
    g_autoptr(GError) error = NULL;

    g_option_context_add_main_entries(context, entries, NULL);
    g_option_context_set_description(context, faults);
    if (!g_option_context_parse(context, &argc, &argv, &error))
        return fail(error->message, "; see --help");
    if (lists_names)
        return list_names();

    session_plan plan = {(uint64_t)seed,     is_serial,           SESSION_MIXED,
                         (unsigned)displays, (uint64_t)exchanges, (unsigned)fault_every};
    if (!path || argc > 1)
        return fail("name the capture with -w FILE", "");
    if (exchanges < 0 || fault_every < 0 || (fault && !fault_every))
        return fail("counts cannot be negative, and --fault needs --fault-every", "");
    if (!set_dialect(&plan, dialect) || !set_fault(&plan, fault))
        return fail("no such dialect or fault", "; see --help");

    unsigned most = is_serial ? sicp_sim_id_count((sicp_dialect)MAX(plan.dialect, 0)) : MAX_TCP_DISPLAYS;
    g_autofree char *most_text = g_strdup_printf("%u%s", most, is_serial ? " on this serial line" : "");
    if (displays < 1 || (unsigned)displays > most)
        return fail("--displays must be from 1 to ", most_text);

    const condition *applied = capture ? condition_named(capture, plan.is_serial) : NULL;
    if (capture && (!applied || exchanges < 10 || (!is_serial && displays > 1)))
        return fail("--capture needs a name that suits the medium, 10 exchanges, and on TCP --displays 1",
                    "");
    return write_session(&plan, applied, path);
}
