#include "codelets/paje.h"

#include "base/number.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* StarPU's numbers for the kinds of line. Those that follow this one start with a time. */
#define DEFINE_VALUE 6

typedef struct {
    double kind, time;
    const char *rest; /* after the time; null if there is none */
} paje_line;

static const char *after_number(const char *text, double *value)
{
    text += strspn(text, " \t");
    const size_t length = sf_number_scan(text, value);
    return length ? text + length : NULL;
}

static paje_line parse(const char *text)
{
    paje_line line = {0};
    const char *rest = after_number(text, &line.kind);
    if (rest && line.kind > DEFINE_VALUE)
        line.rest = after_number(rest, &line.time);
    return line;
}

static void put_value(const char *text, FILE *to)
{
    const char *end = strrchr(text, '"');
    const char *start = end ? memrchr(text, '"', (size_t)(end - text)) : NULL, *rest = start;
    double part[3] = {0};
    for (int k = 0; k < 3 && rest; k++)
        rest = after_number(rest + 1, &part[k]);
    if (!rest || fmax(part[0], fmax(part[1], part[2])) <= 1) {
        fputs(text, to);
        return;
    }
    fwrite(text, 1, (size_t)(start - text), to);
    for (int k = 0; k < 3; k++)
        fprintf(to, "%c%s", k ? ' ' : '"', sf_number_rounded(part[k] / 255, 4).text);
    fputs(end, to);
}

static void rewrite(FILE *from, FILE *to)
{
    char *text = NULL;
    size_t room = 0;
    double origin = 0;
    while (origin == 0 && getline(&text, &room, from) > 0)
        if (strstr(text, "start_profiling"))
            origin = parse(text).time;
    fseek(from, 0, SEEK_SET);
    while (getline(&text, &room, from) > 0) {
        const paje_line line = parse(text);
        if (line.rest)
            fprintf(to, "%d\t%s%s", (int)line.kind,
                    sf_number_rounded(round(1e6 * fmax(line.time - origin, 0)) / 1e6, 15).text,
                    line.rest);
        else if (line.kind == DEFINE_VALUE)
            put_value(text, to);
        else
            fputs(text, to);
    }
    free(text);
}

sf_status sf_paje_tidy(const char *path, sf_error *error)
{
    char draft[PATH_MAX + 8];
    snprintf(draft, sizeof draft, "%s.part", path);
    FILE *from = fopen(path, "re"), *to = from ? fopen(draft, "we") : NULL;
    bool done = false;
    if (to) {
        rewrite(from, to);
        done = feof(from) && !ferror(to);
        done = fclose(to) == 0 && done && rename(draft, path) == 0;
    }
    const int cause = errno;
    if (from)
        fclose(from);
    if (done)
        return SF_OK;
    remove(draft);
    return SF_FAIL(error, SF_ERR_SYSTEM, "cannot rewrite the Paje trace: %s", strerror(cause));
}
