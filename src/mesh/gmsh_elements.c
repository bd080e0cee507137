/* The bulk of a Gmsh file: its nodes and elements. */
#include "base/append.h"
#include "mesh/gmsh_reader.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

/* Reads a tag, and gives it to a new node. */
static sf_status add_node(sf_gmsh_reader *r)
{
    sf_gmsh *file = r->file;
    const char *at = sf_scan_blanks(r->in);
    int64_t tag;
    int held;
    SF_TRY(sf_scan_size(r->in, "a node's number", &tag));
    SF_TRY(sf_table_add(&r->nodes, sf_key_of(tag, 0), file->node_count, &held, r->in->error));
    if (held != file->node_count)
        return SF_FAIL_IN(r->in, at, "node %lld is defined twice", (long long)tag);
    file->x = sf_room_for_one(r->arena, file->x, (size_t)file->node_count++, sizeof *file->x);
    return file->x ? SF_OK : SF_OUT_OF_MEMORY(r->in->error);
}

static sf_status read_position(sf_gmsh_reader *r, double x[3])
{
    const char *at = sf_scan_blanks(r->in);
    SF_TRY(sf_scan_reals(r->in, "a coordinate", 3, x));
    if (!(fabs(x[0]) + fabs(x[1]) + fabs(x[2]) < 1e30))
        return SF_FAIL_IN(r->in, at, "a coordinate is not a number below 1e30");
    return SF_OK;
}

static sf_status skip_parameters(sf_gmsh_reader *r, int count)
{
    double unused[3];
    if (count < 0 || count > 3)
        return SF_FAIL_IN(r->in, r->in->at, "a dimension cannot be %d", count);
    SF_TRY(sf_scan_reals(r->in, "a parametric coordinate", count, unused));
    return sf_scan_line_end(r->in);
}

/* In format 2 a section's count is always text. */
static sf_status read_leading_count(sf_gmsh_reader *r, const char *what, int limit, int *count)
{
    r->in->binary = false;
    SF_TRY(sf_scan_count(r->in, what, limit, count));
    SF_TRY(sf_scan_line_end(r->in));
    r->in->binary = r->in->binary_file;
    return SF_OK;
}

static sf_status read_node_list(sf_gmsh_reader *r, bool parametric)
{
    int count;
    SF_TRY(read_leading_count(r, "the number of nodes", SF_GMSH_MAX_NODES - r->file->node_count,
                              &count));
    for (int i = 0; i < count; i++) {
        int dimension = 0, entity;
        SF_TRY(add_node(r));
        SF_TRY(read_position(r, r->file->x[r->file->node_count - 1]));
        if (parametric) {
            SF_TRY(sf_scan_int(r->in, "a dimension", &dimension));
            SF_TRY(sf_scan_int(r->in, "an entity", &entity));
        }
        SF_TRY(skip_parameters(r, dimension == 3 ? 0 : dimension));
    }
    return SF_OK;
}

/* What stands before each entity's nodes or elements in format 4. */
typedef struct {
    int dimension, entity, kind, count;
    const char *at;
} run;

static sf_status read_runs(sf_gmsh_reader *r, const char *what, int limit,
                           sf_status (*read)(sf_gmsh_reader *, const run *))
{
    int runs, total;
    int64_t tag;
    const char *at = sf_scan_blanks(r->in);
    SF_TRY(sf_scan_count(r->in, "the number of entities", INT_MAX, &runs));
    SF_TRY(sf_scan_count(r->in, what, limit, &total));
    SF_TRY(sf_scan_size(r->in, "the lowest tag", &tag));
    SF_TRY(sf_scan_size(r->in, "the highest tag", &tag));
    for (int i = 0; i < runs; i++) {
        run next = {.at = sf_scan_blanks(r->in)};
        SF_TRY(sf_scan_int(r->in, "a dimension", &next.dimension));
        SF_TRY(sf_scan_int(r->in, "an entity", &next.entity));
        SF_TRY(sf_scan_int(r->in, "a type", &next.kind));
        SF_TRY(sf_scan_count(r->in, what, limit, &next.count));
        total -= next.count;
        if (total < 0)
            break;
        SF_TRY(read(r, &next));
    }
    return total == 0 ? SF_OK : SF_FAIL_IN(r->in, at, "%s is not that of the entities below", what);
}

static sf_status read_node_run(sf_gmsh_reader *r, const run *nodes)
{
    const int first = r->file->node_count;
    for (int i = 0; i < nodes->count; i++)
        SF_TRY(add_node(r));
    for (int i = 0; i < nodes->count; i++) {
        SF_TRY(read_position(r, r->file->x[first + i]));
        SF_TRY(skip_parameters(r, nodes->kind ? nodes->dimension : 0));
    }
    return SF_OK;
}

sf_status sf_gmsh_read_nodes(sf_gmsh_reader *reader)
{
    if (reader->version == 2)
        return read_node_list(reader, false);
    return read_runs(reader, "the number of nodes", SF_GMSH_MAX_NODES - reader->file->node_count,
                     read_node_run);
}

sf_status sf_gmsh_read_parametric_nodes(sf_gmsh_reader *reader)
{
    return read_node_list(reader, true);
}

static sf_status set_type(sf_gmsh_reader *r, int number, sf_gmsh_element *element)
{
    const int slot = number > 0 && number < SF_GMSH_TYPES ? number : 0;
    if (!r->types[slot]) {
        SF_NEW(r->arena, r->types[slot], 1, r->in->error);
        SF_TRY(sf_gmsh_type_init(r->in, element->at, number, r->types[slot]));
    }
    element->type = r->types[slot];
    return SF_OK;
}

/* Reads the nodes of an element that is otherwise complete. */
static sf_status add_element(sf_gmsh_reader *r, sf_gmsh_element element)
{
    const sf_gmsh_type *type = element.type;
    SF_NEW(r->arena, element.nodes, type->map.nodes, r->in->error);
    for (int n = 0; n < type->map.nodes; n++) {
        int64_t tag;
        SF_TRY(sf_scan_size(r->in, "a node's number", &tag));
        const int node = sf_table_find(&r->nodes, sf_key_of(tag, 0));
        if (node < 0)
            return SF_FAIL_IN(r->in, element.at, "element %lld has node %lld, which is not defined",
                              (long long)element.tag, (long long)tag);
        element.nodes[type->node[n]] = node;
    }
    SF_APPEND(r->arena, r->file->elements, r->file->element_count, r->in->error, element);
    return sf_scan_line_end(r->in);
}

static const int no_groups[] = {0};

static sf_status read_element_run(sf_gmsh_reader *r, const run *elements)
{
    const int entity =
        sf_table_find(&r->entities, sf_key_of(elements->dimension, elements->entity));
    sf_gmsh_element element = {.groups = entity < 0 ? no_groups : r->entity_groups[entity],
                               .entity = elements->entity,
                               .at = elements->at};
    SF_TRY(set_type(r, elements->kind, &element));
    for (int i = 0; i < elements->count; i++) {
        element.at = sf_scan_blanks(r->in);
        SF_TRY(sf_scan_size(r->in, "an element's number", &element.tag));
        SF_TRY(add_element(r, element));
    }
    return SF_OK;
}

/* Format 2 gives each element its group, its entity, and then its partitions. */
static sf_status read_tags(sf_gmsh_reader *r, int count, sf_gmsh_element *element)
{
    int tags[3] = {0};
    for (int i = 0; i < count; i++)
        SF_TRY(sf_scan_int(r->in, "a tag", &tags[i < 2 ? i : 2]));
    element->entity = tags[1];
    if (element->groups[0] == abs(tags[0]))
        return SF_OK;
    int *groups;
    SF_NEW(r->arena, groups, 2, r->in->error);
    groups[0] = abs(tags[0]);
    element->groups = groups;
    return SF_OK;
}

/* A binary file states the type and the number of tags once for a run of elements. */
static sf_status read_element_list(sf_gmsh_reader *r, int limit)
{
    int count, type = 0, left = 0, tags = 0;
    SF_TRY(read_leading_count(r, "the number of elements", limit, &count));
    sf_gmsh_element element = {.groups = no_groups};
    for (int i = 0; i < count; i++, left--) {
        element.at = sf_scan_blanks(r->in);
        while (r->in->binary && left == 0) {
            SF_TRY(sf_scan_int(r->in, "a type", &type));
            SF_TRY(sf_scan_count(r->in, "the length of a run of elements", count - i, &left));
            SF_TRY(sf_scan_count(r->in, "the number of tags", INT_MAX, &tags));
        }
        SF_TRY(sf_scan_size(r->in, "an element's number", &element.tag));
        if (!r->in->binary) {
            SF_TRY(sf_scan_int(r->in, "a type", &type));
            SF_TRY(sf_scan_count(r->in, "the number of tags", INT_MAX, &tags));
        }
        SF_TRY(set_type(r, type, &element));
        SF_TRY(read_tags(r, tags, &element));
        SF_TRY(add_element(r, element));
    }
    return SF_OK;
}

sf_status sf_gmsh_read_elements(sf_gmsh_reader *reader)
{
    const int limit = SF_GMSH_MAX_ELEMENTS - reader->file->element_count;
    if (reader->version == 2)
        return read_element_list(reader, limit);
    return read_runs(reader, "the number of elements", limit, read_element_run);
}
