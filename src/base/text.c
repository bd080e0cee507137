#include "base/text.h"

#include "base/buffer.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum {
    END_OF_FILE_MARK = 0x1a,
    NO_BREAK_SPACE = 0xa0,
    BYTE_ORDER_MARK = 0xfeff,
    REPLACEMENT = 0xfffd,
    LAST_CODE = 0x10ffff
};

typedef struct {
    const unsigned char *at, *end;
    int width; /* bytes in a code unit */
    bool big_endian, guessed;
} decoder;

/* The formats read here start with a mark or with ASCII, whose zero bytes show the encoding. */
static void detect_encoding(decoder *in)
{
    const unsigned char *b = in->at;
    const size_t length = (size_t)(in->end - b);
    const bool little_mark = length >= 2 && b[0] == 0xff && b[1] == 0xfe;
    const bool big_mark = length >= 2 && b[0] == 0xfe && b[1] == 0xff;
    in->width = 1;
    if (length >= 4 && ((!b[0] && !b[1]) || (!b[2] && !b[3])))
        in->width = 4;
    else if (little_mark || big_mark || (length >= 2 && (!b[0] || !b[1])))
        in->width = 2;
    in->big_endian = in->width > 1 && (big_mark || !b[0]);
}

static bool is_character(uint32_t code)
{
    return code <= LAST_CODE && (code < 0xd800 || code > 0xdfff);
}

/* 0, which is no text, if the data ends early. */
static uint32_t next_unit(decoder *in)
{
    if (in->end - in->at < in->width)
        return 0;
    uint32_t unit = 0;
    for (int i = 0; i < in->width; i++)
        unit = unit << 8 | in->at[in->big_endian ? i : in->width - 1 - i];
    in->at += in->width;
    return unit;
}

static uint32_t next_wide(decoder *in)
{
    uint32_t code = next_unit(in);
    if (in->width == 2 && code >> 10 == 0x36) {
        const uint32_t second = next_unit(in);
        if (second >> 10 == 0x37)
            code = 0x10000 + ((code & 0x3ff) << 10 | (second & 0x3ff));
    }
    return is_character(code) ? code : 0;
}

static uint32_t from_windows_1252(unsigned char byte)
{
    static const uint16_t unlike_latin_1[32] = {
        0x20ac,      REPLACEMENT, 0x201a, 0x0192, 0x201e, 0x2026,      0x2020, 0x2021,
        0x02c6,      0x2030,      0x0160, 0x2039, 0x0152, REPLACEMENT, 0x017d, REPLACEMENT,
        REPLACEMENT, 0x2018,      0x2019, 0x201c, 0x201d, 0x2022,      0x2013, 0x2014,
        0x02dc,      0x2122,      0x0161, 0x203a, 0x0153, REPLACEMENT, 0x017e, 0x0178};
    return byte < 0xa0 ? unlike_latin_1[byte - 0x80] : byte;
}

/* Decided byte by byte, since files that many people have edited mix the two encodings. */
static uint32_t next_narrow(decoder *in)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char first = *in->at++;
    if (first < 0x80)
        return first;
    const int more = (first >= 0xc0) + (first >= 0xe0) + (first >= 0xf0);
    bool valid = more > 0 && first < 0xf8 && in->end - in->at >= more;
    uint32_t code = first & (0x3fU >> more);
    for (int i = 0; valid && i < more; i++) {
        valid = in->at[i] >> 6 == 2;
        code = code << 6 | (in->at[i] & 0x3fU);
    }
    if (valid && code >= smallest[more] && is_character(code)) {
        in->at += more;
        return code;
    }
    in->guessed = true;
    return from_windows_1252(first);
}

static size_t put_utf8(uint32_t code, char *out)
{
    static const unsigned char lead[] = {0, 0xc0, 0xe0, 0xf0};
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    if (out) {
        out[0] = (char)(lead[more] | code >> 6 * more);
        for (int i = 1; i <= more; i++)
            out[i] = (char)(0x80 | (code >> 6 * (more - i) & 0x3f));
    }
    return (size_t)more + 1;
}

/* Only measures while text->text is null. */
static sf_status transcode(decoder in, const char *name, sf_text *text, sf_error *error)
{
    long line = 1;
    uint32_t previous = 0;
    text->length = 0;
    while (in.at < in.end) {
        const uint32_t read = in.width == 1 ? next_narrow(&in) : next_wide(&in);
        if (!read)
            return SF_FAIL_AT(error, name, line, "this is binary data or damaged text");
        if (in.guessed && !text->guessed_line)
            text->guessed_line = line;
        const bool ends_pair = read == '\n' && previous == '\r';
        previous = read;
        if (ends_pair || read == BYTE_ORDER_MARK || (read == END_OF_FILE_MARK && in.at == in.end))
            continue;
        uint32_t code = read == '\r' ? '\n' : read;
        if (read == NO_BREAK_SPACE || read == '\f')
            code = ' ';
        line += code == '\n';
        text->length += put_utf8(code, text->text ? text->text + text->length : NULL);
    }
    return SF_OK;
}

sf_status sf_text_decode(sf_arena *arena, const char *name, const void *bytes, size_t length,
                         sf_text *text, sf_error *error)
{
    decoder in = {.at = length ? bytes : ""};
    in.end = in.at + length;
    detect_encoding(&in);
    *text = (sf_text){0};
    SF_TRY(transcode(in, name, text, error));
    SF_NEW(arena, text->text, text->length + 1, error);
    return transcode(in, name, text, error);
}

static sf_status read_bytes(FILE *file, const char *path, size_t max_bytes, sf_buffer *bytes,
                            sf_error *error)
{
    struct stat about;
    bool too_large = fstat(fileno(file), &about) == 0 && S_ISREG(about.st_mode) &&
                     (size_t)about.st_size > max_bytes;
    while (!too_large && !bytes->failed && !feof(file)) {
        char chunk[1 << 14];
        const size_t count = fread(chunk, 1, sizeof chunk, file);
        if (ferror(file))
            return SF_FAIL_AT(error, path, 0, "cannot read: %s", strerror(errno));
        sf_buffer_append(bytes, chunk, count);
        too_large = bytes->length > max_bytes;
    }
    if (too_large)
        return SF_FAIL_AT(error, path, 0, "larger than the limit of %zu KiB", max_bytes >> 10);
    return sf_buffer_check(bytes, error);
}

sf_status sf_text_read(sf_arena *arena, const char *path, size_t max_bytes, sf_text *text,
                       sf_error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return SF_FAIL_AT(error, path, 0, "cannot open: %s", strerror(errno));
    sf_buffer bytes = {0};
    sf_status status = read_bytes(file, path, max_bytes, &bytes, error);
    fclose(file);
    if (status == SF_OK)
        status = sf_text_decode(arena, path, bytes.text, bytes.length, text, error);
    sf_buffer_free(&bytes);
    return status;
}

char *sf_next_line(char **cursor)
{
    char *line = *cursor;
    if (!*line)
        return NULL;
    char *end = strchrnul(line, '\n');
    *cursor = *end ? end + 1 : end;
    *end = '\0';
    return line;
}

char *sf_trim(char *text)
{
    while (sf_is_blank(*text))
        text++;
    size_t length = strlen(text);
    while (length && sf_is_blank(text[length - 1]))
        text[--length] = '\0';
    return text;
}

bool sf_is_blank(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

bool sf_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

char sf_upper(char c)
{
    return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

bool sf_starts_ignoring_case(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++)
        if (sf_upper(*text) != sf_upper(*prefix))
            return false;
    return true;
}

bool sf_equal_ignoring_case(const char *a, const char *b)
{
    return sf_starts_ignoring_case(a, b) && !a[strlen(b)];
}

char *sf_path_join(sf_arena *arena, const char *directory, const char *path)
{
    if (!directory || !*directory || *path == '/')
        return sf_arena_text(arena, path, strlen(path));
    const size_t length = strlen(directory), size = length + strlen(path) + 2;
    char *joined = sf_arena_alloc(arena, size, 1);
    if (joined)
        snprintf(joined, size, "%s%s%s", directory, directory[length - 1] == '/' ? "" : "/", path);
    return joined;
}

char *sf_path_directory(sf_arena *arena, const char *path)
{
    const char *slash = strrchr(path, '/');
    return sf_arena_text(arena, path, slash ? (size_t)(slash - path) + (slash == path) : 0);
}
