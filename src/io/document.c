#include "io/document.h"

#include "base/log.h"
#include "base/number.h"
#include "base/text.h"
#include "io/values.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    sf_arena *arena;
    sf_error *error;
    sf_yaml *value;
    bool merging; /* a map changes the keys that it has, and keeps the others */
} change;

static sf_status apply(change c, sf_yaml *node, const char *name, const char *path, int depth);

static void remove_item(sf_yaml *node, int index)
{
    node->count--;
    for (int i = index; i < node->count; i++) {
        node->items[i] = node->items[i + 1];
        if (node->keys)
            node->keys[i] = node->keys[i + 1];
    }
}

void sf_document_remove(sf_yaml *map, const char *key)
{
    if (!sf_yaml_get(map, key))
        return;
    for (int i = map->count - 1; i >= 0; i--)
        if (!strcmp(map->keys[i]->text, key))
            remove_item(map, i);
}

/* Setting one of two keys that exclude each other drops the other. */
static void remove_rival(sf_yaml *map, const char *key)
{
    static const char *const rivals[] = {"X", "Y", "velocity", "mach", "box", "file"};
    for (int i = 0; i < 6; i++)
        if (!strcmp(key, rivals[i]))
            sf_document_remove(map, rivals[i ^ 1]);
}

static sf_status new_map(change c, sf_yaml **map)
{
    SF_NEW(c.arena, *map, 1, c.error);
    **map = (sf_yaml){SF_YAML_MAP, c.value->file, c.value->line, .text = ""};
    return SF_OK;
}

static sf_status merge(change c, sf_yaml *target, const char *name, int depth)
{
    const sf_yaml *changes = c.value;
    for (int i = 0; i < changes->count; i++) {
        c.value = changes->items[i];
        SF_TRY(apply(c, target, name, changes->keys[i]->text, depth + 1));
    }
    return SF_OK;
}

/* Changes what *slot points at, which is null if it is new. `rest` is the path below it. */
static sf_status change_slot(change c, sf_yaml **slot, const char *name, const char *rest,
                             int depth)
{
    const bool has_short_form = !strcmp(name, "mechanism") || !strcmp(name, "profile");
    const bool merges = c.merging && c.value->kind == SF_YAML_MAP && *slot &&
                        ((*slot)->kind == SF_YAML_MAP || has_short_form) &&
                        strcmp(name, "X") != 0 && strcmp(name, "Y") != 0;
    if (!*rest && !merges) {
        *slot = c.value;
        return SF_OK;
    }
    sf_yaml *old = *slot;
    const bool empty = !old || sf_yaml_is_null(old);
    if (empty || (has_short_form && old->kind == SF_YAML_SCALAR)) {
        SF_TRY(new_map(c, slot));
        if (!empty)
            SF_TRY(sf_yaml_set(c.arena, *slot, "file", old, c.error));
    }
    return *rest ? apply(c, *slot, name, rest, depth + 1) : merge(c, *slot, name, depth);
}

static sf_status apply_in_list(change c, sf_yaml *list, const char *name, const char *key,
                               const char *rest, int depth)
{
    long index = 0;
    if (!sf_integer_parse(key, &index) || index < 0 || index > list->count)
        return SF_YAML_FAIL(c.error, c.value,
                            "'%s' is a list of %d; its items are numbered from 0, and %d adds one",
                            name, list->count, list->count);
    if (!*rest && sf_yaml_is_null(c.value)) {
        if (index < list->count)
            remove_item(list, (int)index);
        return SF_OK;
    }
    if (index == list->count) {
        sf_yaml **items = NULL;
        SF_NEW(c.arena, items, list->count + 1, c.error);
        for (int i = 0; i < list->count; i++)
            items[i] = list->items[i];
        list->items = items;
        list->count++;
    }
    return change_slot(c, &list->items[index], key, rest, depth);
}

/* The length of a path's first key. The keys of `expect` are paths themselves. */
static size_t key_length(const sf_yaml *node, const char *name, const char *path)
{
    size_t length = !strcmp(name, "expect") ? strlen(path) : strcspn(path, ".[]");
    for (int i = 0; node->kind == SF_YAML_MAP && i < node->count; i++) {
        const size_t own = strlen(node->keys[i]->text);
        if (!strncmp(path, node->keys[i]->text, own) && strchr(".[", path[own]))
            length = own;
    }
    return length;
}

/* Follows a path such as initial.0.T or initial[0].T from the node of that name. */
static sf_status apply(change c, sf_yaml *node, const char *name, const char *path, int depth)
{
    const size_t length = key_length(node, name, path);
    const char *key = sf_arena_text(c.arena, path, length), *rest = path + length;
    if (!key)
        return SF_OUT_OF_MEMORY(c.error);
    rest += *rest == ']';
    rest += *rest && rest[1];
    if (!length || depth > SF_YAML_MAX_DEPTH)
        return SF_YAML_FAIL(c.error, c.value, "a key must be a path such as initial.0.T");
    if (node->kind == SF_YAML_SCALAR)
        return SF_YAML_FAIL(c.error, c.value, "'%s' is a single value, and has no key '%s'", name,
                            key);
    if (node->kind == SF_YAML_SEQUENCE)
        return apply_in_list(c, node, name, key, rest, depth);
    if (!*rest && sf_yaml_is_null(c.value)) {
        sf_document_remove(node, key);
        return SF_OK;
    }
    sf_yaml *item = sf_yaml_get(node, key);
    SF_TRY(change_slot(c, &item, key, rest, depth));
    remove_rival(node, key);
    return sf_yaml_set(c.arena, node, key, item, c.error);
}

static sf_status refuse_variant(const sf_yaml *root, const sf_yaml *variants, const char *name,
                                sf_error *error)
{
    if (!variants || !variants->count)
        return SF_FAIL_AT(error, root->file, 0, "there is no variant '%s'; the case has none",
                          name);
    sf_error_write(error, variants->file, variants->line, "there is no variant '%s'; choose from",
                   name);
    for (int i = 0; i < variants->count && i < 100; i++)
        sf_error_write(error, NULL, 0, "%s%s %s", error->message, i ? "," : "",
                       variants->keys[i]->text);
    return SF_ERR_INPUT;
}

static sf_status apply_variants(sf_arena *arena, sf_yaml *root, const char *names, sf_error *error)
{
    const sf_value variants = sf_value_in(root, "variants");
    sf_document_remove(root, "variants");
    SF_TRY(sf_read_section(variants, NULL, error));
    if (!names)
        return SF_OK;
    char *list = sf_arena_text(arena, names, strlen(names));
    if (!list)
        return SF_OUT_OF_MEMORY(error);
    for (char *name; (name = strsep(&list, ","));) {
        name = sf_trim(name);
        sf_yaml *changes = sf_yaml_get(variants.node, name);
        if (!changes)
            return refuse_variant(root, variants.node, name, error);
        SF_TRY(sf_read_section((sf_value){changes, "a variant"}, NULL, error));
        /* The case takes over the variant's nodes, so a second use must find none. */
        sf_yaml taken = *changes;
        changes->count = 0;
        SF_TRY(merge((change){arena, error, &taken, true}, root, "the case", 0));
    }
    return SF_OK;
}

static void forget_lines(sf_yaml *node)
{
    node->line = 0;
    for (int i = 0; i < node->count; i++) {
        forget_lines(node->items[i]);
        if (node->keys)
            forget_lines(node->keys[i]);
    }
}

static sf_status apply_setting(sf_arena *arena, sf_yaml *root, const char *setting, sf_error *error)
{
    char option[256];
    snprintf(option, sizeof option, "--set %s", setting);
    const char *equals = strchr(setting, '=');
    if (!equals || !equals[1])
        return SF_FAIL_AT(error, option, 0,
                          "write KEY=VALUE, as in scheme.degree=2; the value null removes a key");
    char *path = sf_arena_text(arena, setting, (size_t)(equals - setting));
    if (!path)
        return SF_OUT_OF_MEMORY(error);
    change c = {arena, error};
    SF_TRY(sf_yaml_parse(arena, option, equals + 1, &c.value, error));
    forget_lines(c.value);
    return apply(c, root, "the case", sf_trim(path), 0);
}

static const char *case_file(sf_arena *arena, const char *path)
{
    struct stat file;
    if (stat(path, &file) == 0 && S_ISDIR(file.st_mode))
        return sf_path_join(arena, path, "case.yaml");
    return sf_arena_text(arena, path, strlen(path));
}

sf_status sf_document_read(sf_arena *arena, const char *path, sf_yaml **root, sf_error *error)
{
    sf_text text = {0};
    SF_TRY(sf_text_read(arena, path, SF_MAX_CASE_BYTES, &text, error));
    if (text.guessed_line)
        sf_warn("%s:%ld: this is not UTF-8, and is read as Windows-1252", path, text.guessed_line);
    return sf_yaml_parse(arena, path, text.text, root, error);
}

sf_status sf_document_load(sf_arena *arena, const sf_case_options *options, sf_yaml **root,
                           const char **path, sf_error *error)
{
    *path = case_file(arena, options->path);
    if (!*path)
        return SF_OUT_OF_MEMORY(error);
    SF_TRY(options->text ? sf_yaml_parse(arena, *path, options->text, root, error)
                         : sf_document_read(arena, *path, root, error));
    SF_TRY(sf_yaml_expect(*root, SF_YAML_MAP, "a case", error));
    SF_TRY(apply_variants(arena, *root, options->variant, error));
    for (int i = 0; i < options->setting_count; i++)
        SF_TRY(apply_setting(arena, *root, options->settings[i], error));
    return SF_OK;
}

sf_status sf_document_name(sf_arena *arena, const char *path, const char **name, sf_error *error)
{
    path = case_file(arena, path);
    if (!path)
        return SF_OUT_OF_MEMORY(error);
    const char *base = basename(path), *dot = strrchr(base, '.');
    size_t length = dot && dot > base ? (size_t)(dot - base) : strlen(base);
    const char *folder = sf_path_directory(arena, path);
    char whole[PATH_MAX];
    if (folder && !strcmp(base, "case.yaml") && realpath(*folder ? folder : ".", whole) &&
        whole[1]) {
        base = basename(whole);
        length = strlen(base);
    }
    *name = sf_arena_text(arena, base, length);
    return *name && folder ? SF_OK : SF_OUT_OF_MEMORY(error);
}
