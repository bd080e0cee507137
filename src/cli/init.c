/* starflame init: a copy of a bundled case, to start from. */
#include "base/installation.h"
#include "base/log.h"
#include "base/nearest.h"
#include "cli/options.h"
#include "cli/verbs.h"
#include "io/files.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    int count;
    struct dirent **entries; /* sorted */
} listing;

/* A source tree may hold what runs and scripts have left. */
static int is_content(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && strcmp(entry->d_name, "output") != 0 &&
           strcmp(entry->d_name, "__pycache__") != 0;
}

static sf_status list_folder(const char *folder, listing *list, sf_error *error)
{
    list->count = scandir(folder, &list->entries, is_content, alphasort);
    return list->count < 0 ? SF_FILE_FAIL(error, "read the folder", folder) : SF_OK;
}

static void free_listing(listing *list)
{
    for (int i = 0; i < list->count; i++)
        free(list->entries[i]);
    free(list->entries);
}

static sf_status copy_file(const char *from, const char *to, mode_t mode, sf_error *error)
{
    const int source = open(from, O_RDONLY | O_CLOEXEC);
    if (source < 0)
        return SF_FILE_FAIL(error, "read", from);
    const int target =
        open(to, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode & S_IXUSR ? 0777 : 0666);
    bool fine = target >= 0;
    char bytes[1 << 16];
    for (ssize_t count; fine && (count = read(source, bytes, sizeof bytes));) {
        errno = count < 0 ? errno : ENOSPC; /* a short write gives no cause */
        fine = count > 0 && write(target, bytes, (size_t)count) == count;
    }
    fine &= target >= 0 && close(target) == 0;
    const sf_status status = fine ? SF_OK : SF_FILE_FAIL(error, "write", to);
    close(source);
    return status;
}

/* With `trial` it only makes sure that nothing would be replaced. */
static sf_status copy(const char *from, const char *to, bool trial, sf_error *error)
{
    struct stat source, target;
    if (stat(from, &source) != 0)
        return SF_FILE_FAIL(error, "read", from);
    const bool is_folder = S_ISDIR(source.st_mode);
    if (stat(to, &target) == 0 && !(is_folder && S_ISDIR(target.st_mode)))
        return SF_FAIL_AT(error, to, 0, "it exists already; name another folder");
    if (!is_folder)
        return trial ? SF_OK : copy_file(from, to, source.st_mode, error);
    if (!trial)
        SF_TRY(sf_folder_make(to, error));
    listing list = {0};
    sf_status status = list_folder(from, &list, error);
    for (int i = 0; status == SF_OK && i < list.count; i++) {
        const char *name = list.entries[i]->d_name;
        const sf_path inner_from = sf_path_in(from, name), inner_to = sf_path_in(to, name);
        status = copy(inner_from.text, inner_to.text, trial, error);
    }
    free_listing(&list);
    return status;
}

/* Null unless the entry is a folder that holds a case. */
static FILE *open_case(const char *cases, const char *name)
{
    const sf_path folder = sf_path_in(cases, name), path = sf_path_in(folder.text, "case.yaml");
    return fopen(path.text, "re");
}

/* The first sentence of the opening comment, which may go on for several lines. */
static void print_description(FILE *file)
{
    for (char line[256]; fgets(line, sizeof line, file) && *line == '#';) {
        line[strcspn(line, "\n")] = '\0';
        char *stop = strstr(line, ". ");
        if (stop)
            stop[1] = '\0';
        fputs(line + 1, stdout);
        if (line[strlen(line) - 1] == '.')
            return;
    }
}

static void print_cases(const char *cases, const listing *list)
{
    for (int i = 0; i < list->count; i++) {
        FILE *file = open_case(cases, list->entries[i]->d_name);
        if (!file)
            continue;
        printf("%-26s", list->entries[i]->d_name);
        print_description(file);
        putchar('\n');
        fclose(file);
    }
}

static sf_status require_case(const char *cases, const listing *list, const char *name,
                              sf_error *error)
{
    sf_nearest nearest = {.word = name};
    for (int i = 0; i < list->count; i++) {
        FILE *file = open_case(cases, list->entries[i]->d_name);
        if (!file)
            continue;
        fclose(file);
        if (!strcmp(name, list->entries[i]->d_name))
            return SF_OK;
        sf_nearest_offer(&nearest, list->entries[i]->d_name);
    }
    if (nearest.best)
        return SF_FAIL(error, SF_ERR_INPUT, "unknown case '%s'; did you mean '%s'?", name,
                       nearest.best);
    return SF_FAIL(error, SF_ERR_INPUT, "unknown case '%s'; 'starflame init' lists them", name);
}

static sf_status start_case(const char *cases, const char *name, const char *folder,
                            sf_error *error)
{
    const sf_path source = sf_path_in(cases, name);
    if (!*folder)
        return SF_FAIL(error, SF_ERR_INPUT, "the name of the folder is empty");
    SF_TRY(copy(source.text, folder, true, error));
    SF_TRY(copy(source.text, folder, false, error));
    sf_log("edit %s/case.yaml, then give that folder to 'starflame run'", folder);
    return SF_OK;
}

sf_status sf_verb_init(int argc, char **argv, sf_error *error)
{
    const char *name = NULL, *folder = NULL;
    const sf_option options[] = {
        {"CASE", NULL, "a bundled case; without one, they are listed", .text = &name},
        {"DIR", NULL, "where the copy goes (default: the case's name)", .text = &folder},
        {0},
    };
    const sf_command command = {"Copies a bundled case, to start from. It replaces no file.",
                                "starflame init shock-tube my-tube", options};
    SF_TRY(sf_parse_options(&command, argc, argv, error));
    char cases[PATH_MAX];
    listing list = {0};
    SF_TRY(sf_cases_folder(cases, error));
    SF_TRY(list_folder(cases, &list, error));
    sf_status status = SF_OK;
    if (name)
        status = require_case(cases, &list, name, error);
    else
        print_cases(cases, &list);
    free_listing(&list);
    return name && status == SF_OK ? start_case(cases, name, folder ? folder : name, error)
                                   : status;
}
