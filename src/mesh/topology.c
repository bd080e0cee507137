#include "mesh/topology.h"

/* clang-format off */
static const sf_topology dot = {.name = "point", .vertices = 1};
static const sf_topology line = {
    "line", 1, 1, {1}, 2, {{0}, {1}}, {1},
    2, {{&dot, {0}}, {&dot, {1}}}};
static const sf_topology tri = {
    "tri", 2, 1, {2}, 3, {{0, 0}, {1, 0}, {0, 1}}, {1, 2},
    3, {{&line, {0, 1}}, {&line, {1, 2}}, {&line, {2, 0}}}};
static const sf_topology quad = {
    "quad", 2, 2, {1, 1}, 4, {{0, 0}, {1, 0}, {1, 1}, {0, 1}}, {1, 3},
    4, {{&line, {0, 1}}, {&line, {1, 2}}, {&line, {2, 3}}, {&line, {3, 0}}}};
static const sf_topology tet = {
    "tet", 3, 1, {3}, 4, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {1, 2, 3},
    4, {{&tri, {0, 2, 1}}, {&tri, {0, 1, 3}}, {&tri, {0, 3, 2}}, {&tri, {1, 2, 3}}}};
static const sf_topology hex = {
    "hex", 3, 3, {1, 1, 1},
    8, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
    {1, 3, 4},
    6, {{&quad, {0, 3, 2, 1}}, {&quad, {0, 1, 5, 4}}, {&quad, {1, 2, 6, 5}},
        {&quad, {2, 3, 7, 6}}, {&quad, {3, 0, 4, 7}}, {&quad, {4, 5, 6, 7}}}};
static const sf_topology prism = {
    "prism", 3, 2, {2, 1},
    6, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}}, {1, 2, 3},
    5, {{&tri, {0, 2, 1}}, {&tri, {3, 4, 5}},
        {&quad, {0, 1, 4, 3}}, {&quad, {1, 2, 5, 4}}, {&quad, {2, 0, 3, 5}}}};
/* clang-format on */

const sf_topology *sf_topology_of(sf_shape shape)
{
    static const sf_topology *const all[SF_SHAPES] = {&line, &tri, &quad, &tet, &hex, &prism};
    return all[shape];
}

const char *sf_shape_name(sf_shape shape)
{
    return sf_topology_of(shape)->name;
}

int sf_shape_dimension(sf_shape shape)
{
    return sf_topology_of(shape)->dimension;
}

int sf_shape_nodes(sf_shape shape, int degree)
{
    return sf_lattice_size(sf_topology_of(shape), degree);
}

static int simplex_size(int dimension, int degree)
{
    int size = 1;
    for (int k = 1; k <= dimension; k++)
        size = size * (degree + k) / k;
    return size;
}

int sf_lattice_size(const sf_topology *topology, int degree)
{
    int size = 1;
    for (int f = 0; f < topology->factors; f++)
        size *= simplex_size(topology->factor_dimension[f], degree);
    return size;
}

/* A simplex is a stack of ever smaller simplices of one dimension less. */
void sf_lattice_point(const sf_topology *topology, int degree, int index, int point[3])
{
    point[0] = point[1] = point[2] = 0;
    for (int f = 0; f < topology->factors; f++) {
        const int dimension = topology->factor_dimension[f];
        const int size = simplex_size(dimension, degree);
        int rest = index % size, left = degree;
        for (int axis = dimension - 1; axis >= 0; axis--) {
            int layer = 0;
            for (; rest >= simplex_size(axis, left); layer++)
                rest -= simplex_size(axis, left--);
            point[axis] = layer;
        }
        index /= size;
        point += dimension;
    }
}

int sf_lattice_index(const sf_topology *topology, int degree, const int point[3])
{
    int index = 0, stride = 1;
    for (int f = 0; f < topology->factors; f++) {
        const int dimension = topology->factor_dimension[f];
        int left = degree;
        for (int axis = dimension - 1; axis >= 0; axis--)
            for (int layer = 0; layer < point[axis]; layer++)
                index += stride * simplex_size(axis, left--);
        stride *= simplex_size(dimension, degree);
        point += dimension;
    }
    return index;
}

/* Lays the lattice of `from` on the vertices `image` of `to`. */
static int lay(const sf_topology *from, const sf_topology *to, const int *image, int degree,
               int index)
{
    int point[3], laid[3];
    sf_lattice_point(from, degree, index, point);
    const int *origin = to->vertex[image[0]];
    for (int axis = 0; axis < 3; axis++) {
        laid[axis] = degree * origin[axis];
        for (int i = 0; i < 3; i++)
            laid[axis] += point[i] * (to->vertex[image[from->axis_vertex[i]]][axis] - origin[axis]);
    }
    return sf_lattice_index(to, degree, laid);
}

int sf_lattice_on_face(const sf_topology *topology, int degree, int face, int index)
{
    return lay(topology->face[face].topology, topology, topology->face[face].vertex, degree, index);
}

int sf_turn_between(int vertices, const int *here, const int *there)
{
    int turn = 0;
    for (int v = 0; v < vertices; v++) {
        int match = 0;
        while (match < vertices && there[match] != here[v])
            match++;
        if (match == vertices)
            return -1;
        turn |= match << 2 * v;
    }
    return turn;
}

bool sf_faces_oppose(int vertices, int face, int other_face, int turn)
{
    if (vertices == 1)
        return face != other_face && turn == 0;
    const int first = vertices == 2 ? 1 : turn & 3;
    int reversed = 0;
    for (int v = 0; v < vertices; v++)
        reversed |= (first + vertices - v) % vertices << 2 * v;
    return turn == reversed;
}

int sf_lattice_turned(const sf_topology *face, int degree, int turn, int index)
{
    const int image[] = {turn & 3, turn >> 2 & 3, turn >> 4 & 3, turn >> 6 & 3};
    return lay(face, face, image, degree, index);
}

void sf_face_direction(const sf_topology *topology, int face, double direction[3])
{
    const sf_topology *shape = topology->face[face].topology;
    const int *vertex = topology->face[face].vertex;
    int edge[2][3] = {{0, face == 0 ? -1 : 1, 0}, {0, 0, 1}};
    for (int i = 0; i < shape->dimension; i++)
        for (int axis = 0; axis < 3; axis++)
            edge[i][axis] = topology->vertex[vertex[shape->axis_vertex[i]]][axis] -
                            topology->vertex[vertex[0]][axis];
    for (int axis = 0; axis < 3; axis++) {
        const int a = (axis + 1) % 3, b = (axis + 2) % 3;
        direction[axis] = edge[0][a] * edge[1][b] - edge[0][b] * edge[1][a];
    }
}
