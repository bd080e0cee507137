#include "io/quoting.h"

#include "base/text.h"

#include <string.h>

void sf_csv_text(sf_buffer *line, const char *prefix, const char *name)
{
    const char *quote = strpbrk(prefix, ",\"\n") || strpbrk(name, ",\"\n") ? "\"" : "";
    sf_buffer_printf(line, "%s", quote);
    for (int part = 0; part < 2; part++)
        for (const char *c = part ? name : prefix; *c; c++)
            sf_buffer_printf(line, *c == '"' ? "%c\"" : "%c", *c);
    sf_buffer_printf(line, "%s", quote);
}

void sf_shell_word(sf_buffer *line, const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./,=:";
    const char *quote = !*word || word[strspn(word, plain)] ? "'" : "";
    sf_buffer_printf(line, "%s", quote);
    for (; *word; word++)
        sf_buffer_printf(line, *word == '\'' ? "%c\\''" : "%c", *word);
    sf_buffer_printf(line, "%s", quote);
}

static const char *as_utf8(sf_arena *arena, const char *text)
{
    sf_text decoded;
    sf_error ignored;
    const sf_status status = sf_text_decode(arena, "", text, strlen(text), &decoded, &ignored);
    return status == SF_OK ? decoded.text : "(not text)";
}

void sf_json_text(sf_buffer *json, const char *text)
{
    sf_arena arena = {0};
    sf_buffer_printf(json, "\"");
    for (const unsigned char *c = (const void *)as_utf8(&arena, text); *c; c++)
        if (*c < ' ')
            sf_buffer_printf(json, "\\u%04x", *c);
        else
            sf_buffer_printf(json, *c == '"' || *c == '\\' ? "\\%c" : "%c", *c);
    sf_buffer_printf(json, "\"");
    sf_arena_free(&arena);
}

void sf_html_text(sf_buffer *page, const char *text)
{
    sf_arena arena = {0};
    for (const char *c = as_utf8(&arena, text); *c; c++)
        if (strchr("<>&\"'", *c))
            sf_buffer_printf(page, "&#%d;", *c);
        else
            sf_buffer_append(page, c, 1);
    sf_arena_free(&arena);
}
