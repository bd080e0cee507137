/* Gmsh's element types, and the order of their nodes. */
#include "mesh/gmsh.h"

enum {
    POINT = 15
};

/* The lattice point of each node. A serendipity type has the first of them only. */
static const struct {
    sf_shape shape;
    int order, complete, serendipity;
    const char *points;
} types[] = {{SF_LINE, 1, 1, 1, "0 1"},
             {SF_LINE, 2, 8, 8, "0 2 1"},
             {SF_LINE, 3, 26, 26, "0 3 1 2"},
             {SF_TRI, 1, 2, 2, "00 10 01"},
             {SF_TRI, 2, 9, 9, "00 20 02 10 11 01"},
             {SF_TRI, 3, 21, 20, "00 30 03 10 20 21 12 02 01 11"},
             {SF_QUAD, 1, 3, 3, "00 10 11 01"},
             {SF_QUAD, 2, 10, 16, "00 20 22 02 10 21 12 01 11"},
             {SF_QUAD, 3, 36, 39, "00 30 33 03 10 20 31 32 23 13 02 01 11 21 22 12"},
             {SF_TET, 1, 4, 4, "000 100 010 001"},
             {SF_TET, 2, 11, 11, "000 200 020 002 100 110 010 001 011 101"},
             {SF_TET, 3, 29, 137,
              "000 300 030 003 100 200 210 120 020 010 002 001 012 021 102 201 110 101 011 111"},
             {SF_HEX, 1, 5, 5, "000 100 110 010 001 101 111 011"},
             {SF_HEX, 2, 12, 17,
              "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122 "
              "110 101 011 211 121 112 111"},
             {SF_HEX, 3, 92, 99,
              "000 300 330 030 003 303 333 033 100 200 010 020 001 002 310 320 301 302 230 130 "
              "331 332 031 032 103 203 013 023 313 323 233 133 110 120 220 210 101 201 202 102 "
              "011 012 022 021 311 321 322 312 231 131 132 232 113 213 223 123 111 211 221 121 "
              "112 212 222 122"},
             {SF_PRISM, 1, 6, 6, "000 100 010 001 101 011"},
             {SF_PRISM, 2, 13, 18,
              "000 200 020 002 202 022 100 010 001 110 201 021 102 012 112 101 011 111"},
             {SF_PRISM, 3, 90, 111,
              "000 300 030 003 303 033 100 200 010 020 001 002 210 120 301 302 031 032 103 203 "
              "013 023 213 123 110 113 101 201 202 102 011 012 022 021 211 121 122 212 111 112"}};

static sf_status refuse(const sf_scanner *scanner, const char *at, int number)
{
    if (number == 7 || number == 14 || number == 19 || (number >= 118 && number <= 132))
        return SF_FAIL_IN(scanner, at,
                          "pyramids (element type %d) are not supported; mesh with tetrahedra, "
                          "prisms and hexahedra",
                          number);
    return SF_FAIL_IN(scanner, at,
                      "element type %d is not supported; use lines, triangles, quadrangles, "
                      "tetrahedra, hexahedra and prisms of order 1 to %d",
                      number, SF_MAX_MAP_ORDER);
}

sf_status sf_gmsh_type_init(const sf_scanner *scanner, const char *at, int number,
                            sf_gmsh_type *type)
{
    *type = (sf_gmsh_type){.number = number, .map = {.nodes = 1}};
    if (number == POINT)
        return SF_OK;
    for (size_t t = 0; t < sizeof types / sizeof *types; t++) {
        if (number != types[t].complete && number != types[t].serendipity)
            continue;
        sf_map *map = &type->map;
        type->shape = types[t].shape;
        type->dimension = sf_shape_dimension(type->shape);
        sf_map_init(map, type->shape, types[t].order, number != types[t].complete);
        for (int n = 0; n < map->nodes; n++) {
            int point[3] = {0};
            for (int axis = 0; axis < type->dimension; axis++)
                point[axis] = types[t].points[n * (type->dimension + 1) + axis] - '0';
            type->node[n] = map->node_at[sf_lattice_index(map->topology, map->order, point)];
        }
        return SF_OK;
    }
    return refuse(scanner, at, number);
}
