/* Without arguments, checks prepared meshes. With a path, and the names of
 * periodic pairs, checks that mesh and prints what tests/test_meshes.py compares with Gmsh. */
#include "mesh_checks.h"

#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

static char prepared_path[] = "/tmp/starflame-mesh-XXXXXX";

static sf_status open_mesh(const char *path, int pair_count, const sf_periodic_pair *pairs,
                           sf_mesh **mesh)
{
    const sf_mesh_options options = {
        .path = path, .scale = 1, .pair_count = pair_count, .pairs = pairs, .source = "case.yaml"};
    return sf_mesh_create(&options, mesh, &last_error);
}

static void assert_same_names(const char *const *a, const char *const *b)
{
    for (; *a && *b; a++, b++)
        assert_string_equal(*a, *b);
    assert_ptr_equal(*a, *b);
}

static void check_prepared(sf_mesh *mesh)
{
    built_mesh before, after;
    build_mesh(mesh, 2, 40, &before);
    assert_ok(sf_mesh_save(mesh, prepared_path, &last_error));
    sf_mesh *prepared;
    assert_ok(open_mesh(prepared_path, 0, NULL, &prepared));
    build_mesh(prepared, 2, 1000, &after);
    assert_int_equal(after.info->blocks, before.info->blocks);
    assert_int_equal(after.info->hash, before.info->hash);
    assert_int_equal(geometry_hash(&after), geometry_hash(&before));
    assert_int_equal(after.info->boundary_count, before.info->boundary_count);
    for (int b = 0; b < after.info->boundary_count; b++)
        assert_same_names(after.info->boundary_groups[b], before.info->boundary_groups[b]);
    assert_same_names(after.info->periodic_groups, before.info->periodic_groups);
    check_watertight(&after);
    check_positions(&after, true);
    free_built(&before);
    free_built(&after);
    sf_mesh_free(prepared);
}

/* Returns the volume at degree 3, which draws every order exactly. */
static double check_file(sf_mesh *mesh)
{
    double volume = 0;
    for (int degree = 0; degree <= 3; degree++)
        volume = check_mesh(mesh, degree, degree % 2 ? 5 : 37, true);
    check_prepared(mesh);
    return volume;
}

static sf_mesh *save_box(void)
{
    const sf_mesh_options options = {
        .shape = SF_PRISM, .upper = {1, 1, 1}, .cells = {5, 4, 3}, .periodic = {true}};
    sf_mesh *mesh;
    assert_ok(sf_mesh_create(&options, &mesh, &last_error));
    check_prepared(mesh);
    return mesh;
}

static void a_truncated_prepared_mesh_is_refused(void **state)
{
    (void)state;
    sf_mesh_free(save_box());
    for (off_t length = 30000; length > 0; length /= 4) {
        sf_mesh *mesh;
        assert_int_equal(truncate(prepared_path, length), 0);
        assert_int_equal(open_mesh(prepared_path, 0, NULL, &mesh), SF_ERR_INPUT);
        assert_non_null(strstr(last_error.message, length > 8 ? "truncated" : prepared_path));
    }
}

static void a_failed_save_keeps_the_old_file(void **state)
{
    (void)state;
    sf_mesh *mesh = save_box();
    struct rlimit old;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &old), 0);
    assert_true(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){10000, old.rlim_max}), 0);
    const sf_status status = sf_mesh_save(mesh, prepared_path, &last_error);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &old), 0);
    assert_int_equal(status, SF_ERR_SYSTEM);
    sf_mesh_free(mesh);
    assert_ok(open_mesh(prepared_path, 0, NULL, &mesh));
    assert_near(check_mesh(mesh, 1, 1, true), 1, 1e-14);
    sf_mesh_free(mesh);
}

/* Prints each boundary's area and names, separated by tabs. */
static void print_boundaries(const built_mesh *m)
{
    double area[MOST_BOUNDARIES] = {0};
    for (const test_block *t = m->blocks; t < m->end; t++)
        for (int i = 0; i < t->block.prescribed_chunks * SF_LANES; i++)
            *ghost_at(t, false, t->block.prescribed_first * SF_LANES + i, 0) =
                t->block.prescribed_boundary[i];
    FOR_ELEMENTS (m, t, e)
        for (int i = 0; i < points_of(t, true); i++)
            if (on_boundary(t, e, i))
                area[(int)value_across(t, false, e, 0, i)] +=
                    t->block.reference->face_weight[i] * area_at(t, e, i);
    for (int b = 0; b < m->info->boundary_count; b++) {
        printf("%.17g", area[b]);
        for (const char *const *name = m->info->boundary_groups[b]; *name; name++)
            printf("\t%s", *name);
        printf("\n");
    }
}

static int report(const char *path, int name_count, char **names)
{
    sf_periodic_pair pairs[3];
    int count = 0;
    for (; count < 3 && 2 * count + 1 < name_count; count++)
        pairs[count] = (sf_periodic_pair){{names[2 * count], names[2 * count + 1]}, count + 1};
    sf_mesh *mesh;
    const sf_status status = open_mesh(path, count, pairs, &mesh);
    if (status != SF_OK) {
        fprintf(stderr, "%s\n", last_error.message);
        return (int)status;
    }
    const double volume = check_file(mesh);
    built_mesh m;
    build_mesh(mesh, 3, 100, &m);
    bool affine = true;
    for (const test_block *t = m.blocks; t < m.end; t++)
        affine &= t->block.affine;
    printf("%lld %.17g %d %llu\n", (long long)m.info->elements, volume, affine,
           (unsigned long long)m.info->hash);
    print_boundaries(&m);
    free_built(&m);
    sf_mesh_free(mesh);
    return 0;
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_truncated_prepared_mesh_is_refused),
                                       cmocka_unit_test(a_failed_save_keeps_the_old_file)};
    if (close(mkstemp(prepared_path)) != 0)
        return 1;
    const int status =
        argc > 1 ? report(argv[1], argc - 2, argv + 2) : cmocka_run_group_tests(tests, NULL, NULL);
    return unlink(prepared_path) == 0 ? status : 1;
}
