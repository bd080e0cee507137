/* Finds a Gmsh file's sections, and reads those that describe its format, groups and entities. */
#include "base/append.h"
#include "base/number.h"
#include "base/text.h"
#include "mesh/gmsh_reader.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum {
    NAME_BYTES = 64
};

typedef sf_status section_reader(sf_gmsh_reader *reader);

static sf_status read_format(sf_gmsh_reader *r)
{
    sf_scanner *in = r->in;
    const char *at = in->at;
    double version;
    int binary, one;
    in->binary = false;
    SF_TRY(sf_scan_reals(in, "the format's version", 1, &version));
    if (version != 4.1 && !(version >= 2 && version <= 2.2))
        return SF_FAIL_IN(in, at, "Gmsh format %s is not supported; save the mesh as 4.1 or 2.2",
                          sf_number(version).text);
    r->version = (int)version;
    SF_TRY(sf_scan_int(in, "the file type", &binary));
    SF_TRY(sf_scan_int(in, "the data size", &in->size_bytes));
    SF_TRY(sf_scan_line_end(in));
    if (binary != in->binary_file)
        return SF_FAIL_IN(in, at, "file type %d does not fit the file's contents", binary);
    if (!binary)
        return SF_OK;
    if (in->size_bytes != 8 && (in->size_bytes != 4 || r->version == 2))
        return SF_FAIL_IN(in, at, "a data size of %d is not supported", in->size_bytes);
    in->size_bytes = r->version == 2 ? 4 : in->size_bytes;
    in->binary = true;
    in->swapped = false;
    SF_TRY(sf_scan_int(in, "the mark of byte order", &one));
    in->swapped = one == 1 << 24;
    return one == 1 || in->swapped ? SF_OK : SF_FAIL_IN(in, at, "the mark of byte order is wrong");
}

static sf_status read_name(sf_gmsh_reader *r, const char **name)
{
    sf_scanner *in = r->in;
    const char *at = in->at;
    const char *end = memchr(at, '\n', (size_t)(in->end - at));
    const char *open = end ? memchr(at, '"', (size_t)(end - at)) : NULL;
    const char *close = open ? memrchr(open + 1, '"', (size_t)(end - open - 1)) : NULL;
    if (!close)
        return SF_FAIL_IN(in, at, "expected a group's name in double quotes");
    in->at = close + 1;
    /* A binary file has not been decoded as a whole. */
    sf_text text;
    if (sf_text_decode(r->arena, in->path, open, (size_t)(close - open), &text, in->error) !=
            SF_OK ||
        text.length == 0)
        return SF_FAIL_IN(in, at, "a group's name is not text");
    *name = sf_trim(text.text + 1);
    return sf_scan_line_end(in);
}

static sf_status read_names(sf_gmsh_reader *r)
{
    int count;
    r->in->binary = false;
    SF_TRY(sf_scan_count(r->in, "the number of names", 100000 - r->file->group_count, &count));
    for (int i = 0; i < count; i++) {
        sf_gmsh_group group;
        SF_TRY(sf_scan_int(r->in, "a dimension", &group.dimension));
        SF_TRY(sf_scan_int(r->in, "a group's number", &group.number));
        SF_TRY(read_name(r, &group.name));
        SF_APPEND(r->arena, r->file->groups, r->file->group_count, r->in->error, group);
    }
    return SF_OK;
}

/* A count and that many tags, whose signs only give an orientation. The list ends with 0. */
static sf_status read_list(sf_gmsh_reader *r, int **list)
{
    int count;
    SF_TRY(sf_scan_count(r->in, "the number of tags", INT_MAX - 1, &count));
    SF_NEW(r->arena, *list, count + 1, r->in->error);
    for (int i = 0, kept = 0; i < count; i++) {
        int tag;
        SF_TRY(sf_scan_int(r->in, "a tag", &tag));
        (*list)[kept] = abs(tag);
        kept += tag != 0;
    }
    return SF_OK;
}

static sf_status read_entity(sf_gmsh_reader *r, int dimension, bool partitioned)
{
    int tag, parent_dimension = dimension, parent, held, *groups, *unused;
    SF_TRY(sf_scan_int(r->in, "an entity", &tag));
    if (partitioned) {
        SF_TRY(sf_scan_int(r->in, "a dimension", &parent_dimension));
        SF_TRY(sf_scan_int(r->in, "an entity", &parent));
        SF_TRY(read_list(r, &unused));
    }
    for (int i = 0; i < (dimension == 0 ? 3 : 6); i++)
        SF_TRY(sf_scan_unused(r->in, "a coordinate"));
    SF_TRY(read_list(r, &groups));
    if (dimension > 0)
        SF_TRY(read_list(r, &unused));
    if (parent_dimension != dimension) /* a cut between partitions */
        return SF_OK;
    SF_TRY(sf_table_add(&r->entities, sf_key_of(dimension, tag), r->entity_count, &held,
                        r->in->error));
    SF_APPEND(r->arena, r->entity_groups, r->entity_count, r->in->error, groups);
    return SF_OK;
}

static sf_status read_entity_lists(sf_gmsh_reader *r, bool partitioned)
{
    int counts[4];
    for (int d = 0; d < 4; d++)
        SF_TRY(sf_scan_count(r->in, "the number of entities", SF_GMSH_MAX_ELEMENTS, &counts[d]));
    for (int d = 0; d < 4; d++)
        for (int i = 0; i < counts[d]; i++)
            SF_TRY(read_entity(r, d, partitioned));
    return SF_OK;
}

static sf_status read_entities(sf_gmsh_reader *r)
{
    return read_entity_lists(r, false);
}

static sf_status read_partitioned_entities(sf_gmsh_reader *r)
{
    int64_t partitions;
    int ghosts, tag;
    SF_TRY(sf_scan_size(r->in, "the number of partitions", &partitions));
    SF_TRY(sf_scan_count(r->in, "the number of ghost entities", INT_MAX / 2, &ghosts));
    for (int i = 0; i < 2 * ghosts; i++)
        SF_TRY(sf_scan_int(r->in, "a tag", &tag));
    return read_entity_lists(r, true);
}

static sf_status read_transform(sf_gmsh_reader *r, sf_gmsh_copy *copy)
{
    int count = 0;
    if (r->version == 4)
        SF_TRY(sf_scan_count(r->in, "the size of a transform", 16, &count));
    else if (sf_scan_word(r->in, "Affine"))
        count = 16;
    double matrix[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
    SF_TRY(sf_scan_reals(r->in, "a transform", count, matrix));
    for (int i = 0; i < 3; i++) {
        copy->shift[i] = matrix[4 * i + 3];
        for (int j = 0; j < 3; j++)
            copy->rotated |= !(fabs(matrix[4 * i + j] - (i == j)) < 1e-9);
    }
    return SF_OK;
}

static sf_status read_copy(sf_gmsh_reader *r)
{
    sf_gmsh_copy copy = {.at = sf_scan_blanks(r->in)};
    int original, count;
    SF_TRY(sf_scan_int(r->in, "a dimension", &copy.dimension));
    SF_TRY(sf_scan_int(r->in, "an entity", &copy.entity));
    SF_TRY(sf_scan_int(r->in, "an entity", &original));
    SF_TRY(read_transform(r, &copy));
    SF_TRY(sf_scan_count(r->in, "the number of periodic nodes", SF_GMSH_MAX_NODES, &count));
    SF_NEW(r->arena, copy.pairs, count, r->in->error);
    for (int i = 0; i < count; i++) {
        int *pair = copy.pairs[copy.count];
        for (int side = 0; side < 2; side++) {
            int64_t tag;
            SF_TRY(sf_scan_size(r->in, "a node's number", &tag));
            pair[side] = sf_table_find(&r->nodes, sf_key_of(tag, 0));
        }
        /* Gmsh also lists nodes of entities that it did not save. */
        copy.count += pair[0] >= 0 && pair[1] >= 0;
    }
    SF_APPEND(r->arena, r->file->copies, r->file->copy_count, r->in->error, copy);
    return SF_OK;
}

static sf_status read_periodic(sf_gmsh_reader *r)
{
    int count;
    r->in->binary &= r->version == 4;
    SF_TRY(sf_scan_count(r->in, "the number of periodic entities", 1000000 - r->file->copy_count,
                         &count));
    for (int i = 0; i < count; i++)
        SF_TRY(read_copy(r));
    return SF_OK;
}

/* Narrows the scanner to the next section. `closing` receives "$End" and its name, which is empty
 * if there are no more. */
static sf_status enter_section(sf_scanner *in, char closing[NAME_BYTES])
{
    const char *opening = memchr(in->at, '$', (size_t)(in->end - in->at));
    memcpy(closing, "$End", sizeof "$End");
    if (!opening)
        return SF_OK;
    size_t length = strlen(closing);
    for (in->at = opening + 1;
         in->at<in->end && * in->at> ' ' && *in->at <= '~' && length < NAME_BYTES - 1;)
        closing[length++] = *in->at++;
    closing[length] = '\0';
    const char *end = memmem(in->at, (size_t)(in->end - in->at), closing, length);
    if (!end || length == strlen("$End"))
        return SF_FAIL_IN(in, opening, "this section has no %s; is the file cut short?", closing);
    in->end = end;
    in->binary = false;
    return sf_scan_line_end(in);
}

/* Sections may come in any order, so each kind has its own pass. */
static sf_status read_sections(sf_gmsh_reader *r, const char *file_end, const char *name,
                               section_reader *read)
{
    sf_scanner *in = r->in;
    char closing[NAME_BYTES];
    for (in->at = in->start;; in->at = in->end + strlen(closing)) {
        in->end = file_end;
        SF_TRY(enter_section(in, closing));
        const char *found = closing + strlen("$End");
        if (!*found)
            return SF_OK;
        if (strcmp(found, name) != 0)
            continue;
        in->binary = in->binary_file;
        SF_TRY(read(r));
        in->binary = false;
        if (sf_scan_blanks(in) != in->end)
            return SF_FAIL_IN(in, in->at, "$%s holds more than it declares", name);
    }
}

static sf_status read_all(sf_gmsh_reader *r)
{
    static const struct {
        const char *name;
        section_reader *read;
    } sections[] = {{"PhysicalNames", read_names},
                    {"Entities", read_entities},
                    {"PartitionedEntities", read_partitioned_entities},
                    {"Nodes", sf_gmsh_read_nodes},
                    {"ParametricNodes", sf_gmsh_read_parametric_nodes},
                    {"Elements", sf_gmsh_read_elements},
                    {"Periodic", read_periodic}};
    const char *end = r->in->end;
    if (memmem(r->in->start, (size_t)(end - r->in->start), "$MeshFormat", strlen("$MeshFormat")))
        SF_TRY(read_sections(r, end, "MeshFormat", read_format));
    if (!r->version)
        return SF_FAIL_IN(r->in, NULL,
                          "not a Gmsh mesh of format 2.2 or 4.1: it has no $MeshFormat section");
    for (size_t i = 0; i < sizeof sections / sizeof *sections; i++)
        SF_TRY(read_sections(r, end, sections[i].name, sections[i].read));
    return SF_OK;
}

static bool declares_binary(sf_scanner in)
{
    in.at = memmem(in.start, (size_t)(in.end - in.start), "$MeshFormat", strlen("$MeshFormat"));
    return in.at && sf_scan_word(&in, "$MeshFormat") && sf_scan_unused(&in, "") == SF_OK &&
           sf_scan_word(&in, "1");
}

sf_status sf_gmsh_parse(const char *path, const char *bytes, size_t length, sf_arena *arena,
                        sf_gmsh *file, sf_error *error)
{
    *file =
        (sf_gmsh){.scanner = {.path = path, .start = bytes, .end = bytes + length, .error = error}};
    sf_scanner *in = &file->scanner;
    in->binary_file = declares_binary(*in);
    if (!in->binary_file) {
        sf_text text;
        SF_TRY(sf_text_decode(arena, path, bytes, length, &text, error));
        in->start = text.text;
        in->end = text.text + text.length;
    }
    sf_gmsh_reader reader = {.file = file, .in = in, .arena = arena};
    const sf_status status = read_all(&reader);
    sf_table_free(&reader.nodes);
    sf_table_free(&reader.entities);
    return status;
}
