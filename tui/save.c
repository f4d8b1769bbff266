#include "tui/save.h"

#include "sniffer/output/recorder.h"
#include "sniffer/system/wait.h"

struct sicp_save {
    sicp_recorder *recorder;
    GThread *thread;
    int is_done; /* a flag */
};

char *sicp_save_suggest_name(const sicp_model *model)
{
    const sicp_record *first = sicp_history_at(&model->history, model->history.records.first);
    g_autoptr(GDateTime) now = g_date_time_new_now_local();

    return g_date_time_format(now, first && first->time == SICP_NO_TIME ? "sicp-%Y%m%d-%H%M%S.txt"
                                                                        : "sicp-%Y%m%d-%H%M%S.pcap");
}

static void add_record(const sicp_record *record, void *recorder)
{
    sicp_recorder_add(recorder, record);
}

static void *wait_for_disk(void *user)
{
    sicp_save *save = user;

    sicp_recorder_finish(save->recorder, NULL);
    sicp_flag_raise(save->is_done);
    return NULL;
}

sicp_save *sicp_save_start(const sicp_model *model, const char *path, GError **error)
{
    /* That includes a pipe, which could make the view wait for a reader. */
    if (g_file_test(path, G_FILE_TEST_EXISTS)) {
        g_set_error(error, SICP_WRITER_ERROR, SICP_WRITER_ERROR_EXISTS, "%s exists; choose another name",
                    path);
        return NULL;
    }

    /* The history is bounded, so the queue need not be. */
    sicp_recorder *recorder = sicp_recorder_new(&(sicp_writer_options){path, .queue_limit = SIZE_MAX}, error);
    if (!recorder)
        return NULL;
    sicp_model_foreach_record(model, add_record, recorder);

    sicp_save *save = g_new(sicp_save, 1);
    *save = (sicp_save){recorder, .is_done = sicp_flag_new()};
    save->thread = sicp_worker_start("save", wait_for_disk, save);
    return save;
}

int sicp_save_fd(const sicp_save *save)
{
    return save->is_done;
}

char *sicp_save_finish(sicp_save *save, GError **error)
{
    g_autoptr(sicp_recorder) recorder = save->recorder;

    g_thread_join(save->thread);
    sicp_flag_free(save->is_done);
    g_free(save);
    return sicp_recorder_finish(recorder, error) ? sicp_recorder_describe(recorder) : NULL;
}
