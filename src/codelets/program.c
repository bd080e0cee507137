#include "codelets/program.h"

#include <stdio.h>
#include <string.h>

#define MAX_HEADERS 256
#define MAX_DEPTH 32

typedef struct {
    const sf_program *program;
    sf_buffer *source;
    /* Guarded headers that the compiler is sure to have seen, and need not be given again. */
    const char *seen[MAX_HEADERS];
    int seen_count;
} joiner;

static const char *skip_blanks(const char *text)
{
    return text + strspn(text, " \t");
}

/* What follows `#word` if the line starts so, or null. */
static const char *directive(const char *line, const char *word)
{
    line = skip_blanks(line);
    if (*line != '#')
        return NULL;
    line = skip_blanks(line + 1);
    return strncmp(line, word, strlen(word)) == 0 ? skip_blanks(line + strlen(word)) : NULL;
}

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return *line ? line + 1 : line;
}

/* Whether the first conditional is an #ifndef with its #define, and encloses all later ones. */
static bool has_guard(const char *text)
{
    while (*text && !directive(text, ""))
        text = next_line(text);
    if (!directive(text, "ifndef") || !directive(next_line(text), "define"))
        return false;
    int open = 0;
    do {
        open += (directive(text, "if") != NULL) - (directive(text, "endif") != NULL);
        text = next_line(text);
    } while (*text && open > 0);
    return !text[strspn(text, " \t\n")];
}

static bool was_seen(const joiner *j, const char *text)
{
    for (int i = 0; i < j->seen_count; i++)
        if (j->seen[i] == text)
            return true;
    return false;
}

/* `certain` says that no conditional but include guards stands around this place. */
static void join(joiner *j, const char *name, bool certain, int depth)
{
    const char *text = sf_find_text(j->program->generated, name);
    text = text ? text : sf_embedded_text(name);
    if (!text || depth > MAX_DEPTH) {
        /* Left to the compiler, which knows whether the include stands in a branch that it takes.
         */
        sf_buffer_printf(j->source, "#error \"%s is missing, or includes itself\"\n", name);
        return;
    }
    if (was_seen(j, text))
        return;
    const bool guarded = has_guard(text);
    if (guarded && certain && j->seen_count < MAX_HEADERS)
        j->seen[j->seen_count++] = text;

    sf_buffer_printf(j->source, "#line 1 \"%s\"\n", name);
    int open = guarded ? -1 : 0, number = 1;
    for (const char *line = text; *line; line = next_line(line), number++) {
        const char *rest = directive(line, "include");
        if (rest && *rest == '"') {
            char included[128] = {0};
            snprintf(included, sizeof included, "%.*s", (int)strcspn(rest + 1, "\"\n"), rest + 1);
            join(j, included, certain && open <= 0, depth + 1);
        } else {
            sf_buffer_append(j->source, line, strcspn(line, "\n"));
            sf_buffer_append(j->source, "\n", 1);
        }
        open += (directive(line, "if") != NULL) - (directive(line, "endif") != NULL);
        /* A branch that is not taken hides its #line directives but not its length. */
        const bool continues = next_line(line) - line > 1 && next_line(line)[-2] == '\\';
        if ((rest || directive(line, "el") || directive(line, "endif")) && !continues)
            sf_buffer_printf(j->source, "#line %d \"%s\"\n", number + 1, name);
    }
}

sf_status sf_program_source(const sf_program *program, sf_buffer *source, sf_error *error)
{
    joiner j = {.program = program, .source = source};
    join(&j, program->entry, true, 0);
    return sf_buffer_check(source, error);
}
