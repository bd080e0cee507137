/* From physical groups to boundaries: the outer faces that are in the same groups form one. */
#include "base/append.h"
#include "base/log.h"
#include "base/number.h"
#include "mesh/unstructured.h"

#include <stdlib.h>

enum {
    MAX_GROUPS = 100 /* of one face */
};

typedef struct {
    int face, group;
} membership;

static sf_status too_many_groups(const sf_assembly *a)
{
    return SF_FAIL_IN(&a->file.scanner, NULL, "a face is in more than the limit of %d groups",
                      MAX_GROUPS);
}

static int compare_memberships(const void *left, const void *right)
{
    const membership *a = left, *b = right;
    if (a->face != b->face)
        return a->face < b->face ? -1 : 1;
    return (a->group > b->group) - (a->group < b->group);
}

static sf_status list_memberships(const sf_assembly *a, membership **list, size_t *count)
{
    int strays = 0;
    for (int i = 0; i < a->file.element_count; i++) {
        const sf_gmsh_element *element = &a->file.elements[i];
        if (element->type->dimension != a->mesh->info.dimension - 1)
            continue;
        const sf_topology *topology = element->type->map.topology;
        int corners[SF_MAX_VERTICES];
        sf_element_corners(element, corners);
        const int half = sf_table_find(&a->face_table,
                                       sf_key_of_nodes(topology ? topology->vertices : 1, corners));
        strays += half < 0 && element->groups[0] != 0;
        const int beyond =
            half < 0 ? 0 : a->grid->cells[half / SF_MAX_FACES].joins[half % SF_MAX_FACES].cell;
        if (beyond >= 0)
            continue;
        a->outer[-1 - beyond].entity = element->entity;
        for (const int *group = element->groups; *group; group++) {
            if (group - element->groups == MAX_GROUPS)
                return too_many_groups(a);
            SF_APPEND(a->scratch, *list, *count, a->error, (membership){-1 - beyond, *group});
        }
    }
    if (strays > 0)
        sf_warn("%s: %d boundary elements in groups are not faces of any cell, and have no effect",
                a->mesh->path, strays);
    return SF_OK;
}

/* A group without a name goes by its number. */
static sf_status add_set(sf_assembly *a, int parent, int group)
{
    const int named = sf_table_find(&a->name_table, sf_key_of(a->mesh->info.dimension - 1, group));
    const sf_number_text number = sf_number(group);
    const char *name =
        named >= 0 && *a->file.groups[named].name ? a->file.groups[named].name : number.text;
    const sf_group_set set = {parent, sf_arena_text(&a->mesh->arena, name, strlen(name))};
    if (!set.name)
        return SF_OUT_OF_MEMORY(a->error);
    SF_APPEND(a->scratch, a->group_sets, a->group_set_count, a->error, set);
    return SF_OK;
}

static void warn_of_lost_groups(const sf_assembly *a)
{
    bool grouped = false;
    for (int i = 0; i < a->file.element_count; i++)
        grouped |= a->file.elements[i].groups[0] != 0;
    if (a->file.group_count > 0 && !grouped)
        sf_warn("%s: the file names groups, but no element is in one. Gmsh drops them from format "
                "2.2 under Mesh.SaveAll; turn that off, or save as 4.1",
                a->mesh->path);
}

sf_status sf_assemble_groups(sf_assembly *assembly)
{
    sf_assembly *a = assembly;
    int held;
    for (int i = 0; i < a->file.group_count; i++) {
        const sf_gmsh_group *group = &a->file.groups[i];
        SF_TRY(sf_table_add(&a->name_table, sf_key_of(group->dimension, group->number), i, &held,
                            a->error));
    }
    SF_APPEND(a->scratch, a->group_sets, a->group_set_count, a->error,
              (sf_group_set){0, "default"});
    warn_of_lost_groups(a);
    membership *list = NULL;
    size_t count = 0;
    SF_TRY(list_memberships(a, &list, &count));
    if (count > 0)
        qsort(list, count, sizeof *list, compare_memberships);
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && compare_memberships(&list[i - 1], &list[i]) == 0)
            continue;
        int *set = &a->outer[list[i].face].groups;
        SF_TRY(sf_table_add(&a->set_table, sf_key_of(*set, list[i].group), a->group_set_count,
                            &held, a->error));
        if (held == a->group_set_count)
            SF_TRY(add_set(a, *set, list[i].group));
        *set = held;
    }
    return SF_OK;
}

bool sf_in_group(const sf_assembly *assembly, const sf_outer_face *face, const char *name)
{
    for (int set = face->groups; set > 0; set = assembly->group_sets[set].parent)
        if (strcmp(assembly->group_sets[set].name, name) == 0)
            return true;
    return false;
}

typedef struct {
    int count;
    const char **items;
} name_list;

static sf_status add_name(const sf_assembly *a, name_list *list, const char *name)
{
    for (int i = 0; name && i < list->count; i++)
        if (strcmp(list->items[i], name) == 0)
            return SF_OK;
    SF_APPEND(&a->mesh->arena, list->items, list->count, a->error, name);
    return SF_OK;
}

/* Adds the names of a set, lowest number first. */
static sf_status add_names(const sf_assembly *a, name_list *list, int set)
{
    int depth = 0;
    for (int s = set; s > 0; s = a->group_sets[s].parent)
        depth++;
    if (depth > MAX_GROUPS)
        return too_many_groups(a);
    if (depth > 1)
        SF_TRY(add_names(a, list, a->group_sets[set].parent));
    return add_name(a, list, a->group_sets[set].name);
}

sf_status sf_assemble_boundaries(const sf_assembly *assembly)
{
    const sf_assembly *a = assembly;
    sf_mesh_info *info = &a->mesh->info;
    struct {
        bool bounding, periodic;
        int boundary;
    } * sets;
    SF_NEW(a->scratch, sets, a->group_set_count, a->error);
    for (const sf_outer_face *face = a->outer; face < a->outer + a->outer_count; face++) {
        sets[face->groups].bounding |= !face->periodic;
        sets[face->groups].periodic |= face->periodic && face->groups > 0;
    }
    const char **names;
    const char *const **groups;
    SF_NEW(&a->mesh->arena, names, a->group_set_count, a->error);
    SF_NEW(&a->mesh->arena, groups, a->group_set_count, a->error);
    name_list periodic = {0};
    for (int set = 0; set < a->group_set_count; set++) {
        if (sets[set].periodic)
            SF_TRY(add_names(a, &periodic, set));
        if (!sets[set].bounding)
            continue;
        name_list list = {0};
        SF_TRY(add_names(a, &list, set));
        SF_TRY(add_name(a, &list, NULL));
        sets[set].boundary = info->boundary_count++;
        names[sets[set].boundary] = list.items[0];
        groups[sets[set].boundary] = list.items;
    }
    SF_TRY(add_name(a, &periodic, NULL));
    info->boundary_names = names;
    info->boundary_groups = groups;
    info->periodic_groups = periodic.items;
    for (const sf_outer_face *face = a->outer; face < a->outer + a->outer_count; face++)
        if (!face->periodic)
            a->grid->cells[face->cell].joins[face->face].cell = -1 - sets[face->groups].boundary;
    return SF_OK;
}
