/* Files that are built into the library: the kernel headers and the bundled mechanisms. */
#ifndef SF_BASE_EMBEDDED_H
#define SF_BASE_EMBEDDED_H

typedef struct {
    const char *name, *text;
} sf_named_text;

/* Named like "kernels/device.h" and "mechanisms/h2-oconaire.yaml". A null name ends the list. */
extern const sf_named_text sf_embedded_files[];

/* The text of that name in a list that a null name ends, or null. */
const char *sf_find_text(const sf_named_text *list, const char *name);

/* The embedded file of that name, or null. */
const char *sf_embedded_text(const char *name);

#endif
