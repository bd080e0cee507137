#include "io/series.h"

#include "base/log.h"
#include "base/number.h"
#include "io/folder.h"
#include "io/snapshot_read.h"

static void add_entry(sf_buffer *entries, int64_t number, double time)
{
    const sf_path name = sf_snapshot_path("", number);
    sf_buffer_printf(entries, "%s\n  {\"name\": \"%s\", \"time\": %s}", entries->length ? "," : "",
                     name.text, sf_number(time).text);
}

static sf_status write_list(const char *folder, const sf_buffer *entries, sf_error *error)
{
    SF_TRY(sf_buffer_check(entries, error));
    const sf_path path = sf_path_in(folder, SF_SERIES_NAME);
    sf_buffer text = {0};
    sf_buffer_printf(&text, "{\"file-series-version\": \"1.0\", \"files\": [%s\n]}\n",
                     entries->text);
    const sf_status status = sf_file_write(path.text, &text, error);
    sf_buffer_free(&text);
    return status;
}

sf_status sf_series_resume(const char *folder, sf_buffer *entries, sf_error *error)
{
    sf_arena arena = {0};
    int64_t *numbers;
    int count;
    const sf_status status = sf_folder_snapshots(folder, &arena, &numbers, &count, error);
    for (int i = 0; i < count && status == SF_OK; i++) {
        const sf_path path = sf_snapshot_path(folder, numbers[i]);
        sf_snapshot snapshot = {0};
        if (sf_snapshot_open(path.text, &snapshot, error) == SF_OK)
            add_entry(entries, numbers[i], snapshot.time);
        else
            sf_warn("%s; it is left out of " SF_SERIES_NAME, error->message);
        sf_h5_close(&snapshot.file);
    }
    sf_arena_free(&arena);
    return status == SF_OK && entries->length ? write_list(folder, entries, error) : status;
}

sf_status sf_series_extend(const char *folder, int64_t number, double time, sf_buffer *entries,
                           sf_error *error)
{
    add_entry(entries, number, time);
    return write_list(folder, entries, error);
}
