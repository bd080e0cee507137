#include "mesh_checks.h"

static sf_mesh_options box_of(sf_shape shape, int64_t x, int64_t y, int64_t z)
{
    return (sf_mesh_options){.shape = shape,
                             .lower = {-0.3, 10, 0.1},
                             .upper = {0.4, 10.5, 0.3},
                             .cells = {x, y, z},
                             .source = "case.yaml",
                             .line = 7};
}

static sf_mesh *create(sf_mesh_options options)
{
    sf_mesh *mesh;
    assert_ok(sf_mesh_create(&options, &mesh, &last_error));
    return mesh;
}

static void boxes_of_every_shape_conform(void **state)
{
    (void)state;
    static const double volume[] = {0, 0.7, 0.35, 0.07};
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++)
        for (int periodic = 0; periodic < 8; periodic++) {
            sf_mesh_options options =
                periodic % 3 ? box_of(shape, 5, 1, 2) : box_of(shape, 7, 4, 3);
            for (int axis = 0; axis < 3; axis++)
                options.periodic[axis] = periodic >> axis & 1;
            sf_mesh *mesh = create(options);
            for (int degree = 0; degree <= (periodic == 7 ? SF_MAX_DEGREE : 2); degree++)
                assert_near(check_mesh(mesh, degree, 1 + 2 * periodic, periodic),
                            volume[sf_shape_dimension(shape)], 1e-15);
            sf_mesh_free(mesh);
        }
}

static void sides_are_named_and_face_outward(void **state)
{
    (void)state;
    sf_mesh_options options = box_of(SF_PRISM, 3, 2, 2);
    options.periodic[1] = true;
    sf_mesh *mesh = create(options);
    built_mesh m;
    build_mesh(mesh, 0, 8, &m);
    assert_int_equal(m.info->boundary_count, 4);
    for (const test_block *t = m.blocks; t < m.end; t++)
        for (int i = 0; i < t->block.prescribed_chunks * SF_LANES; i++) {
            const char *name = m.info->boundary_names[t->block.prescribed_boundary[i]];
            const int axis = name[0] - 'x';
            const bool upper = strcmp(name + 1, "max") == 0;
            assert_near(t->block.prescribed_normal[3 * i + axis], upper ? 1 : -1, 0);
            assert_near(t->block.prescribed_position[3 * i + axis],
                        upper ? options.upper[axis] : options.lower[axis], 1e-16);
        }
    free_built(&m);
    sf_mesh_free(mesh);
}

static void elements_run_along_x_and_the_lowest_holds_a_shared_point(void **state)
{
    (void)state;
    sf_mesh *mesh = create(box_of(SF_QUAD, 7, 5, 1));
    built_mesh m;
    build_mesh(mesh, 1, 100, &m);
    double point[3];
    const int element = sf_block_locate(&m.blocks->block, (double[3]){0, 10.2}, point);
    assert_int_equal(m.blocks->block.element_id[element], 2 + 7);
    assert_near(point[0] + point[1], 2, 1e-13);
    assert_near(geometry_at(m.blocks, element, m.blocks->rows.size), 0.05, 1e-16);
    free_built(&m);
    sf_mesh_free(mesh);
}

static void check_balance(sf_mesh_options options, int blocks, double tolerance)
{
    sf_mesh *mesh = create(options);
    const sf_mesh_info *info = sf_mesh_describe(mesh);
    const double mean = (double)info->elements / blocks;
    assert_ok(sf_mesh_cut(mesh, (int)mean, &last_error));
    assert_near(info->blocks, blocks, 1e-3 * blocks);
    sf_element_id total = 0;
    for (int block = 0; block < info->blocks; block++) {
        total += sf_mesh_block_elements(mesh, block);
        assert_near(sf_mesh_block_elements(mesh, block), mean, tolerance * mean);
    }
    assert_int_equal(total, info->elements);
    sf_mesh_free(mesh);
}

/* A cut along a plane can miss by half a layer of cells, or half a group of lanes. */
static void blocks_are_nearly_equal(void **state)
{
    (void)state;
    for (int blocks = 1; blocks <= 8; blocks++) {
        check_balance(box_of(SF_LINE, 5000, 1, 1), blocks, SF_LANES * blocks / 5000.0);
        check_balance(box_of(SF_TRI, 100, 37, 1), blocks, 0.05);
        check_balance(box_of(SF_HEX, 40, 40, 40), blocks, 0.06);
    }
    check_balance(box_of(SF_TRI, 5000, 667, 1), 3256, 0.08);
    check_balance(box_of(SF_TET, 1000, 1000, 1000), 10000, 0.04);
}

static void bad_boxes_are_refused(void **state)
{
    (void)state;
    sf_mesh_options bad[] = {box_of(SF_TRI, 4, 0, 1), box_of(SF_HEX, 1 << 30, 1 << 30, 1 << 30),
                             box_of(SF_LINE, 4, 1, 1), box_of(SF_LINE, 4, 1, 1)};
    bad[2].upper[0] = bad[2].lower[0];
    bad[3].upper[0] = NAN;
    for (int i = 0; i < 4; i++) {
        sf_mesh *mesh;
        assert_int_equal(sf_mesh_create(&bad[i], &mesh, &last_error), SF_ERR_INPUT);
        assert_non_null(strstr(last_error.message, "case.yaml:7: the box"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(boxes_of_every_shape_conform),
        cmocka_unit_test(sides_are_named_and_face_outward),
        cmocka_unit_test(elements_run_along_x_and_the_lowest_holds_a_shared_point),
        cmocka_unit_test(blocks_are_nearly_equal), cmocka_unit_test(bad_boxes_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
