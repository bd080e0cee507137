/* From libyaml's events to the tree. */
#include "base/yaml.h"

#include "base/append.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

typedef struct {
    const char *name;
    const sf_yaml *node;
} anchor;

typedef struct {
    sf_arena *arena;
    sf_error *error;
    const char *file, *text;
    yaml_parser_t parser;
    yaml_event_t event; /* the current one */
    anchor *anchors;
    int anchor_count, alias_count;
    long node_count, aliased_count;
} reader;

#define FAIL_HERE(r, ...)                                                                          \
    SF_FAIL_AT((r)->error, (r)->file, (long)(r)->event.start_mark.line + 1, __VA_ARGS__)

static sf_status syntax_error(const reader *r)
{
    const yaml_parser_t *parser = &r->parser;
    if (parser->error == YAML_MEMORY_ERROR)
        return SF_OUT_OF_MEMORY(r->error);
    long line = (long)parser->problem_mark.line + 1;
    if (parser->error == YAML_READER_ERROR)
        for (size_t i = 0; i < parser->problem_offset && r->text[i]; i++)
            line += r->text[i] == '\n';
    if (parser->error == YAML_SCANNER_ERROR && *parser->buffer.pointer == '\t')
        return SF_FAIL_AT(r->error, r->file, line, "YAML is indented with spaces, not tabs");
    if (parser->context)
        return SF_FAIL_AT(r->error, r->file, line, "invalid YAML: %s %s from line %zu",
                          parser->problem, parser->context, parser->context_mark.line + 1);
    return SF_FAIL_AT(r->error, r->file, line, "invalid YAML: %s", parser->problem);
}

static sf_status advance(reader *r)
{
    yaml_event_delete(&r->event);
    return yaml_parser_parse(&r->parser, &r->event) ? SF_OK : syntax_error(r);
}

static sf_status new_node(reader *r, int depth, sf_yaml **node)
{
    if (depth > SF_YAML_MAX_DEPTH)
        return FAIL_HERE(r, "nested deeper than the limit of %d levels", SF_YAML_MAX_DEPTH);
    if (++r->node_count > SF_YAML_MAX_NODES)
        return FAIL_HERE(r, "more than the limit of %d values", SF_YAML_MAX_NODES);
    SF_NEW(r->arena, *node, 1, r->error);
    **node = (sf_yaml){.file = r->file, .line = (long)r->event.start_mark.line + 1, .text = ""};
    return SF_OK;
}

/* A sequence's items have no key. */
static sf_status add_item(reader *r, sf_yaml *node, sf_yaml *key, sf_yaml *item)
{
    int key_count = node->count;
    if (key)
        SF_APPEND(r->arena, node->keys, key_count, r->error, key);
    SF_APPEND(r->arena, node->items, node->count, r->error, item);
    return SF_OK;
}

static sf_status copy_node(reader *r, const sf_yaml *original, int depth, sf_yaml **copy)
{
    if (++r->aliased_count > SF_YAML_MAX_ALIASED_NODES)
        return FAIL_HERE(r, "aliases expand to more than the limit of %d values",
                         SF_YAML_MAX_ALIASED_NODES);
    SF_TRY(new_node(r, depth, copy));
    **copy = *original;
    (*copy)->count = 0;
    for (int i = 0; i < original->count; i++) {
        sf_yaml *item = NULL;
        SF_TRY(copy_node(r, original->items[i], depth + 1, &item));
        SF_TRY(add_item(r, *copy, original->keys ? original->keys[i] : NULL, item));
    }
    return SF_OK;
}

static sf_status count_alias(reader *r)
{
    if (++r->alias_count > SF_YAML_MAX_ALIASES)
        return FAIL_HERE(r, "more than the limit of %d anchors and aliases", SF_YAML_MAX_ALIASES);
    return SF_OK;
}

static sf_status read_alias(reader *r, int depth, sf_yaml **node)
{
    const char *name = (const char *)r->event.data.alias.anchor;
    SF_TRY(count_alias(r));
    for (int i = r->anchor_count - 1; i >= 0; i--)
        if (!strcmp(r->anchors[i].name, name))
            return copy_node(r, r->anchors[i].node, depth, node);
    return FAIL_HERE(r, "the alias *%s has no complete anchor &%s before it", name, name);
}

typedef struct {
    sf_yaml *key, *value;
    int order;
} entry;

static int by_order(const void *a, const void *b)
{
    return ((const entry *)a)->order - ((const entry *)b)->order;
}

static int by_key(const void *a, const void *b)
{
    const int difference = strcmp(((const entry *)a)->key->text, ((const entry *)b)->key->text);
    return difference ? difference : by_order(a, b);
}

static bool is_merge(const sf_yaml *key)
{
    return !key->quoted && !strcmp(key->text, "<<");
}

static sf_status append_merged(reader *r, sf_yaml *map, const sf_yaml *source)
{
    if (source->kind == SF_YAML_SCALAR)
        return SF_YAML_FAIL(r->error, source, "<< takes a map or a list of maps");
    for (int i = 0; i < source->count; i++)
        SF_TRY(source->kind == SF_YAML_MAP ? add_item(r, map, source->keys[i], source->items[i])
                                           : append_merged(r, map, source->items[i]));
    return SF_OK;
}

/* The map's own keys must differ; a merged key yields to any that comes before it. */
static sf_status keep_distinct(reader *r, sf_yaml *map, int own_count, entry *entries)
{
    const int count = map->count;
    for (int i = 0; i < count; i++)
        entries[i] = (entry){map->keys[i], map->items[i], i};
    qsort(entries, (size_t)count, sizeof *entries, by_key);
    for (int i = 1; i < count; i++) {
        const sf_yaml *earlier = entries[i - 1].key, *key = entries[i].key;
        if (strcmp(earlier->text, key->text) != 0)
            continue;
        if (entries[i].order < own_count)
            return SF_YAML_FAIL(r->error, key, "duplicate key '%s'; it is also on line %ld",
                                key->text, earlier->line);
        entries[i].value = NULL;
    }
    qsort(entries, (size_t)count, sizeof *entries, by_order);
    map->count = 0;
    for (int i = 0; i < count; i++)
        if (entries[i].value && !is_merge(entries[i].key)) {
            map->keys[map->count] = entries[i].key;
            map->items[map->count++] = entries[i].value;
        }
    return SF_OK;
}

static sf_status finish_map(reader *r, sf_yaml *map)
{
    const int own_count = map->count;
    for (int i = 0; i < own_count; i++)
        if (is_merge(map->keys[i]))
            SF_TRY(append_merged(r, map, map->items[i]));
    entry *entries = calloc((size_t)map->count + 1, sizeof *entries);
    if (!entries)
        return SF_OUT_OF_MEMORY(r->error);
    const sf_status status = keep_distinct(r, map, own_count, entries);
    free(entries);
    return status;
}

static sf_status read_node(reader *r, int depth, sf_yaml **node);

static sf_status read_items(reader *r, int depth, sf_yaml *node)
{
    SF_TRY(advance(r));
    while (r->event.type != YAML_SEQUENCE_END_EVENT && r->event.type != YAML_MAPPING_END_EVENT) {
        sf_yaml *key = NULL, *item = NULL;
        if (node->kind == SF_YAML_MAP) {
            SF_TRY(read_node(r, depth + 1, &key));
            SF_TRY(sf_yaml_expect(key, SF_YAML_SCALAR, "a key", r->error));
            SF_TRY(advance(r));
        }
        SF_TRY(read_node(r, depth + 1, &item));
        SF_TRY(add_item(r, node, key, item));
        SF_TRY(advance(r));
    }
    return node->kind == SF_YAML_MAP ? finish_map(r, node) : SF_OK;
}

static sf_status read_scalar(reader *r, sf_yaml *node)
{
    const char *text = (const char *)r->event.data.scalar.value;
    if (strlen(text) != r->event.data.scalar.length)
        return FAIL_HERE(r, "a value holds a NUL character");
    node->quoted = r->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    node->text = sf_arena_text(r->arena, text, strlen(text));
    return node->text ? SF_OK : SF_OUT_OF_MEMORY(r->error);
}

/* Starts at the node's first event, and stops at its last. */
static sf_status read_node(reader *r, int depth, sf_yaml **node)
{
    if (r->event.type == YAML_ALIAS_EVENT)
        return read_alias(r, depth, node);
    SF_TRY(new_node(r, depth, node));
    const yaml_char_t *label = r->event.data.scalar.anchor, *tag = r->event.data.scalar.tag;
    if (r->event.type == YAML_SEQUENCE_START_EVENT) {
        (*node)->kind = SF_YAML_SEQUENCE;
        label = r->event.data.sequence_start.anchor;
        tag = r->event.data.sequence_start.tag;
    } else if (r->event.type == YAML_MAPPING_START_EVENT) {
        (*node)->kind = SF_YAML_MAP;
        label = r->event.data.mapping_start.anchor;
        tag = r->event.data.mapping_start.tag;
    }
    if (tag && *tag == '!')
        return FAIL_HERE(r, "unknown YAML tag '%s'; comments start with #", (const char *)tag);
    anchor named = {.node = *node};
    if (label) {
        SF_TRY(count_alias(r));
        named.name = sf_arena_text(r->arena, (const char *)label, strlen((const char *)label));
        if (!named.name)
            return SF_OUT_OF_MEMORY(r->error);
    }
    SF_TRY((*node)->kind == SF_YAML_SCALAR ? read_scalar(r, *node) : read_items(r, depth, *node));
    if (named.name)
        SF_APPEND(r->arena, r->anchors, r->anchor_count, r->error, named);
    return SF_OK;
}

/* Empty documents, as a closing --- makes, do not count. */
static sf_status read_stream(reader *r, sf_yaml **root)
{
    SF_TRY(advance(r));
    SF_TRY(new_node(r, 0, root));
    for (;;) {
        SF_TRY(advance(r));
        if (r->event.type == YAML_STREAM_END_EVENT)
            return SF_OK;
        sf_yaml *document = NULL;
        SF_TRY(advance(r));
        SF_TRY(read_node(r, 1, &document));
        SF_TRY(advance(r));
        if (sf_yaml_is_null(*root))
            *root = document;
        else if (!sf_yaml_is_null(document))
            return SF_YAML_FAIL(r->error, document, "a second YAML document; keep one to a file");
    }
}

sf_status sf_yaml_parse(sf_arena *arena, const char *name, const char *text, sf_yaml **root,
                        sf_error *error)
{
    reader r = {.arena = arena, .error = error, .text = text};
    r.file = sf_arena_text(arena, name, strlen(name));
    if (!r.file || !yaml_parser_initialize(&r.parser))
        return SF_OUT_OF_MEMORY(error);
    yaml_parser_set_input_string(&r.parser, (const unsigned char *)text, strlen(text));
    const sf_status status = read_stream(&r, root);
    yaml_event_delete(&r.event);
    yaml_parser_delete(&r.parser);
    return status;
}

sf_status sf_yaml_read(sf_arena *arena, const char *path, sf_yaml **root, sf_error *error)
{
    sf_text text;
    SF_TRY(sf_text_read(arena, path, SF_YAML_MAX_BYTES, &text, error));
    return sf_yaml_parse(arena, path, text.text, root, error);
}
