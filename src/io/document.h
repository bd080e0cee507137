/* The YAML of a case, with its variant and settings applied. */
#ifndef SF_IO_DOCUMENT_H
#define SF_IO_DOCUMENT_H

#include "base/yaml.h"
#include "io/case.h"

enum {
    SF_MAX_CASE_BYTES = 1 << 20
};

/* A case or batch file as it stands. Warns if its encoding has to be guessed. */
sf_status sf_document_read(sf_arena *arena, const char *path, sf_yaml **root, sf_error *error);

/* Gives the map at the top, without `variants`, and the path of the file. Opens no other file. */
sf_status sf_document_load(sf_arena *arena, const sf_case_options *options, sf_yaml **root,
                           const char **path, sf_error *error);

/* Removes a key, if `map` is a map and has it. */
void sf_document_remove(sf_yaml *map, const char *key);

/* The stem of a case file's name; for a folder or its case.yaml, the folder's name. */
sf_status sf_document_name(sf_arena *arena, const char *path, const char **name, sf_error *error);

/* YAML that reads back as the same tree; in flow style, on one line, if `one_line` is set. */
sf_status sf_document_text(sf_arena *arena, const sf_yaml *node, bool one_line, const char **text,
                           sf_error *error);

#endif
