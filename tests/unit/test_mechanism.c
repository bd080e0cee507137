/* Subsets, names and compositions, and the transport kernel at its limits. */
#include "chem/mechanism.h"
#include "codelets/transport.h"
#include "kernels/layout.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static sf_error error;

static sf_mechanism *load(sf_mechanism_options options)
{
    sf_mechanism *mechanism = NULL;
    if (sf_mechanism_load(&options, &mechanism, &error) != SF_OK)
        fail_msg("%s", error.message);
    return mechanism;
}

static void a_subset_keeps_the_reactions_among_its_species(void **state)
{
    (void)state;
    const char *const names[] = {"a2", "A(S)", "A"};
    sf_mechanism_options options = {.file = "every-form.inp",
                                    .directory = SF_SOURCE_DIR "/tests/mechanisms",
                                    .species = names,
                                    .species_count = 3,
                                    .asked_file = "case",
                                    .asked_line = 4};
    sf_mechanism *m = load(options);
    assert_string_equal(m->species[0].name, "A2");
    assert_int_equal(sf_species_find(m, "A"), 2);
    assert_int_equal(sf_species_find(m, "INERT"), -1);
    assert_int_equal(m->element_count, 2);
    /* The fall-off reaction among these species has lost its only collider. */
    assert_int_equal(m->reaction_count, 1);
    const sf_reaction *r = m->reactions;
    assert_string_equal(r->equation, "2A+M=A2+M");
    assert_true(r->reactants.items[0].species == 2 && r->orders.items[0].species == 2);
    assert_true(r->efficiencies.count == 1 && r->efficiencies.items[0].species == 0);
    sf_mechanism_free(m);

    options.species = (const char *const[]){"A", "INERRT", "A2"};
    assert_int_equal(sf_mechanism_load(&options, &m, &error), SF_ERR_INPUT);
    assert_string_equal(error.message, "case:4: unknown species 'INERRT'; did you mean 'INERT'?");
}

#define FLAT ", composition: {C: 1}, thermo: {model: constant-cp, cp0: "
#define ODD_NAMES(cp)                                                                              \
    "species:\n- {name: CO" FLAT cp "}}\n- {name: Co" FLAT "3e4}}\n- {name: 'c:1,3-x'" FLAT        \
    "3e4}}\n"

static void compositions_take_odd_names(void **state)
{
    (void)state;
    sf_mechanism *m = load((sf_mechanism_options){.file = "odd.yaml", .text = ODD_NAMES("3e4")});
    double x[3];
    assert_int_equal(sf_composition_parse(m, "Co: 3 , CO:1", NULL, 0, x, &error), SF_OK);
    assert_true(x[0] == 0.25 && x[1] == 0.75 && x[2] == 0);
    assert_int_equal(sf_composition_parse(m, "C:1,3-X:1,CO:1", NULL, 0, x, &error), SF_OK);
    assert_true(x[0] == 0.5 && x[1] == 0 && x[2] == 0.5);
    static const char *const refused[][2] = {{"co:1", "ambiguous"},
                                             {"CO:1,CO:1", "twice"},
                                             {"CO:-1", "negative"},
                                             {"CO:0", "adds up to 0"},
                                             {"CO:1,5", "cannot read '5'"},
                                             {"CO", "cannot read"},
                                             {"CO:1,5,Co:1", "unknown species"}};
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++) {
        assert_int_equal(sf_composition_parse(m, refused[i][0], NULL, 0, x, &error), SF_ERR_INPUT);
        assert_non_null(strstr(error.message, refused[i][1]));
    }
    sf_mechanism_free(m);
}

static void the_hash_follows_the_numbers_and_not_the_layout(void **state)
{
    (void)state;
    const char *const texts[] = {ODD_NAMES("3e4"), "# note\n" ODD_NAMES("30000.0"),
                                 ODD_NAMES("30001")};
    uint64_t hashes[3];
    for (int i = 0; i < 3; i++) {
        sf_mechanism *m = load((sf_mechanism_options){.file = "odd.yaml", .text = texts[i]});
        hashes[i] = m->hash;
        sf_mechanism_free(m);
    }
    assert_true(hashes[0] == hashes[1] && hashes[0] != hashes[2]);
}

enum {
    SPECIES = 3
};

static void transport_is_sound_in_a_pure_gas_at_any_temperature(void **state)
{
    (void)state;
    const char *const names[SPECIES] = {"H2O", "He", "H"};
    sf_mechanism *m = load(
        (sf_mechanism_options){.file = "h2-oconaire", .species = names, .species_count = SPECIES});
    sf_transport transport;
    assert_int_equal(sf_transport_create(m, &transport, &error), SF_OK);
    static const double temperatures[SF_LANES] = {1,    50,     99.999,  100.001,
                                                  2000, 9999.9, 10000.1, 1e6};
    static const double noise[] = {0, -1e-9, 1e-19};
    _Alignas(64) double in[3][SPECIES + 1][SF_LANES] = {0}, out[3][SPECIES + 2][SF_LANES];
    for (int pure = 0; pure < SPECIES; pure++) {
        for (int group = 0; group < 3; group++)
            for (int lane = 0; lane < SF_LANES; lane++) {
                for (int k = 0; k < SPECIES; k++)
                    in[group][k][lane] = k == pure ? 0.04 : noise[group];
                in[group][SPECIES][lane] = temperatures[lane];
            }
        sf_transport_evaluate(&transport, 3, &in[0][0][0], &out[0][0][0]);
        for (int row = 0; row < SPECIES + 2; row++) {
            const double *values = out[0][row];
            for (int lane = 0; lane < SF_LANES; lane++) {
                assert_true(isfinite(values[lane]) && values[lane] > (lane ? values[lane - 1] : 0));
                for (int group = 1; group < 3; group++)
                    assert_true(fabs(out[group][row][lane] / values[lane] - 1) < 1e-6);
            }
            assert_true(values[3] / values[2] < 1.0001 && values[6] / values[5] < 1.0001);
        }
    }
    sf_transport_free(&transport);
    sf_mechanism_free(m);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_subset_keeps_the_reactions_among_its_species),
        cmocka_unit_test(compositions_take_odd_names),
        cmocka_unit_test(the_hash_follows_the_numbers_and_not_the_layout),
        cmocka_unit_test(transport_is_sound_in_a_pure_gas_at_any_temperature)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
