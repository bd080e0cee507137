/* From the tree back to text, through libyaml's emitter. */
#include "io/document.h"

#include <string.h>
#include <yaml.h>

static int collect(void *buffer, unsigned char *bytes, size_t length)
{
    sf_buffer_append(buffer, bytes, length);
    return 1;
}

static bool emit_scalar(yaml_emitter_t *emitter, const sf_yaml *node)
{
    yaml_event_t event;
    const char *text = sf_yaml_is_null(node) ? "null" : node->text;
    return yaml_scalar_event_initialize(
               &event, NULL, NULL, (const yaml_char_t *)text, (int)strlen(text), 1, 1,
               node->quoted ? YAML_DOUBLE_QUOTED_SCALAR_STYLE : YAML_ANY_SCALAR_STYLE) &&
           yaml_emitter_emit(emitter, &event);
}

/* The first `block_levels` levels have a line to an item. */
static bool emit(yaml_emitter_t *emitter, const sf_yaml *node, int block_levels)
{
    if (node->kind == SF_YAML_SCALAR)
        return emit_scalar(emitter, node);
    yaml_event_t event;
    const bool map = node->kind == SF_YAML_MAP, block = block_levels > 0;
    if (map)
        yaml_mapping_start_event_initialize(
            &event, NULL, NULL, 1, block ? YAML_BLOCK_MAPPING_STYLE : YAML_FLOW_MAPPING_STYLE);
    else
        yaml_sequence_start_event_initialize(
            &event, NULL, NULL, 1, block ? YAML_BLOCK_SEQUENCE_STYLE : YAML_FLOW_SEQUENCE_STYLE);
    bool fine = yaml_emitter_emit(emitter, &event);
    for (int i = 0; fine && i < node->count; i++)
        fine = (!map || emit_scalar(emitter, node->keys[i])) &&
               emit(emitter, node->items[i], block_levels - 1);
    return fine &&
           (map ? yaml_mapping_end_event_initialize(&event)
                : yaml_sequence_end_event_initialize(&event)) &&
           yaml_emitter_emit(emitter, &event);
}

sf_status sf_document_text(sf_arena *arena, const sf_yaml *node, bool one_line, const char **text,
                           sf_error *error)
{
    yaml_emitter_t emitter;
    yaml_event_t event;
    sf_buffer buffer = {0};
    if (!yaml_emitter_initialize(&emitter))
        return SF_OUT_OF_MEMORY(error);
    yaml_emitter_set_output(&emitter, collect, &buffer);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, -1);
    const bool fine =
        yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING) &&
        yaml_emitter_emit(&emitter, &event) &&
        yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1) &&
        yaml_emitter_emit(&emitter, &event) && emit(&emitter, node, one_line ? 0 : 2) &&
        yaml_document_end_event_initialize(&event, 1) && yaml_emitter_emit(&emitter, &event);
    yaml_emitter_delete(&emitter);
    *text = NULL;
    if (fine && !buffer.failed)
        *text = sf_arena_text(arena, buffer.text,
                              one_line ? strcspn(buffer.text, "\n") : buffer.length);
    sf_buffer_free(&buffer);
    if (!fine)
        return SF_YAML_FAIL(error, node, "a key or value is not valid UTF-8");
    return *text ? SF_OK : SF_OUT_OF_MEMORY(error);
}
