#include "run/scratch.h"

#include <dirent.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define STEM "starflame-scratch-"

sf_status sf_scratch_make(const char *folder, sf_scratch *scratch, sf_error *error)
{
    if (scratch->path.text[0])
        return SF_OK;
    scratch->made_folder = !sf_file_exists(folder);
    SF_TRY(sf_folder_make(folder, error));
    sf_path path = sf_path_in(folder, STEM "XXXXXX");
    if (!mkdtemp(path.text))
        return SF_FILE_FAIL(error, "write to", folder);
    scratch->path = path;
    return SF_OK;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

/* What cannot be removed only takes room. */
static void remove_tree(const char *path)
{
    const int descriptors = 4;
    nftw(path, remove_entry, descriptors, FTW_DEPTH | FTW_PHYS);
}

void sf_scratch_sweep(const char *folder, const sf_scratch *own)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        const sf_path path = sf_path_in(folder, entry->d_name);
        if (strncmp(entry->d_name, STEM, strlen(STEM)) == 0 &&
            strcmp(path.text, own->path.text) != 0)
            remove_tree(path.text);
    }
    closedir(listing);
}

sf_status sf_scratch_publish(const sf_scratch *scratch, const char *name, const char *folder,
                             sf_error *error)
{
    const sf_path source = sf_path_in(scratch->path.text, name), target = sf_path_in(folder, name);
    SF_TRY(sf_folder_make(target.text, error));
    DIR *listing = opendir(source.text);
    if (!listing)
        return SF_FILE_FAIL(error, "read the folder", source.text);
    sf_status status = SF_OK;
    for (const struct dirent *entry; status == SF_OK && (entry = readdir(listing));) {
        const sf_path from = sf_path_in(source.text, entry->d_name);
        const sf_path to = sf_path_in(target.text, entry->d_name);
        if (entry->d_name[0] != '.' && rename(from.text, to.text) != 0)
            status = SF_FILE_FAIL(error, "write", to.text);
    }
    closedir(listing);
    return status;
}

void sf_scratch_remove(const char *folder, const sf_scratch *scratch)
{
    if (scratch->path.text[0])
        remove_tree(scratch->path.text);
    if (scratch->made_folder)
        rmdir(folder);
}
