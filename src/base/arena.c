#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    LINE_BYTES = 64,
    SMALL_BYTES = 256,
    SHARED_PAGE_BYTES = 8192
};

struct sf_arena_page {
    struct sf_arena_page *next;
    char *free;
    size_t left;
};

static struct sf_arena_page *new_page(size_t bytes)
{
    struct sf_arena_page *page = calloc(1, sizeof *page + LINE_BYTES + bytes);
    if (!page)
        return NULL;
    char *start = (char *)(page + 1);
    page->free = start + (LINE_BYTES - (uintptr_t)start % LINE_BYTES) % LINE_BYTES;
    page->left = bytes;
    return page;
}

void *sf_arena_alloc(sf_arena *arena, size_t count, size_t size)
{
    if (size && count > SIZE_MAX / 2 / size)
        return NULL;
    const size_t bytes = (count * size + 15) / 16 * 16;
    struct sf_arena_page *page = arena->pages;
    if (bytes >= SMALL_BYTES || !page || page->left < bytes) {
        page = new_page(bytes >= SMALL_BYTES ? bytes : SHARED_PAGE_BYTES);
        if (!page)
            return NULL;
        /* The page that small requests share stays first. */
        struct sf_arena_page **link =
            bytes >= SMALL_BYTES && arena->pages ? &arena->pages->next : &arena->pages;
        page->next = *link;
        *link = page;
    }
    void *memory = page->free;
    page->free += bytes;
    page->left -= bytes;
    return memory;
}

char *sf_arena_text(sf_arena *arena, const char *text, size_t length)
{
    char *copy = sf_arena_alloc(arena, length + 1, 1);
    if (copy)
        memcpy(copy, text, length);
    return copy;
}

void sf_arena_free(sf_arena *arena)
{
    struct sf_arena_page *page = arena->pages;
    arena->pages = NULL;
    while (page) {
        struct sf_arena_page *next = page->next;
        free(page);
        page = next;
    }
}
