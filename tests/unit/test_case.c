/* What a case file turns into, and what it is refused for. */
#include "io/case.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "io/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char channel[] =
    "mechanism: h2-oconaire\n"
    "mesh:\n"
    "  box: {lower: [0, 0], upper: [30 cm, 0.1], cells: [3, 1], element: quad}\n"
    "initial:\n"
    "  - {T: 300, p: 1 bar, X: {AR: 1}}\n"
    "  - {where: x > 20 cm, T: 300 + 1000*x, mach: 2}\n"
    "boundaries:\n"
    "  default: {type: slip-wall}\n"
    "  xmax: {type: inflow, T: 300 + 1e5*t, p: 1 bar, mach: 0.5, Y: {Ar: y, He: 1 - y}}\n"
    "time: {end: 235 us}\n"
    "variants:\n"
    "  fine: {mesh: {box: {cells: [6, 2]}}, scheme.degree: 3, initial.0: {Y: {He: 1}}}\n"
    "  short: {time: {end: null, steps: 4}}\n";

static sf_error error;

static sf_status try_load(const char *text, const char *variant, const char *const *settings,
                          sf_case **setup)
{
    sf_case_options options = {"channel.yaml", text, variant, settings};
    while (settings && settings[options.setting_count])
        options.setting_count++;
    return sf_case_load(&options, setup, &error);
}

static sf_case *load(const char *text, const char *variant, const char *const *settings)
{
    sf_case *setup = NULL;
    if (try_load(text, variant, settings, &setup) != SF_OK) {
        fail_msg("%s", error.message);
        abort();
    }
    return setup;
}

static void expect_message(const char *part)
{
    if (!strstr(error.message, part))
        fail_msg("'%s' is not in: %s", part, error.message);
}

static void expect_near(double value, double wanted)
{
    if (!(fabs(value - wanted) <= 1e-12 * fabs(wanted)))
        fail_msg("%.17g is not %.17g", value, wanted);
}

static double argon_sound_speed(const sf_case *setup, double temperature)
{
    const sf_species *argon = &setup->mechanism->species[sf_species_find(setup->mechanism, "Ar")];
    return sqrt(5. / 3 * SF_GAS_CONSTANT * temperature / argon->molar_mass);
}

static void defaults(void **state)
{
    (void)state;
    sf_case *setup = load(channel, NULL, NULL);
    const sf_problem *p = &setup->problem;
    assert_true(p->reactions && !p->viscous && p->scheme.degree == 1 && p->scheme.cfl == 0.4);
    assert_true(p->scheme.stepper == SF_SSPRK2 && p->scheme.limiter == SF_LIMITER_ENTROPY);
    assert_true(p->scheme.artificial_viscosity && !p->scheme.over_integrated);
    assert_true(p->ode_rtol == 1e-6 && p->ode_atol == 1e-12 && p->ode_max_degree == 4);
    assert_true(setup->time.end == 235e-6 && setup->time.steps == INT64_MAX && isinf(p->max_step));
    assert_true(isinf(setup->output.every) && setup->output.checkpoint_wall == 1800);
    assert_int_equal(setup->output.monitors.front_count, 1);
    assert_true(setup->output.monitors.fronts[0].level == 700);
    assert_string_equal(setup->title, "channel");
    sf_case_free(setup);
}

static void variants_settings_and_resolved_text(void **state)
{
    (void)state;
    sf_case *setup =
        load(channel, "fine,short",
             SF_WORDS("mesh.box.cells[1]=5", "mechanism.species=[Ar, He]", "title=\"a: 'b' #c\"",
                      "output.probes.tap=[1 cm, 2 cm]",
                      "output.front={jet: {field: Y_he, threshold: 0.5, axis: y, end: min}}"));
    assert_int_equal(sf_mesh_describe(setup->problem.mesh)->elements, 30);
    assert_true(setup->problem.scheme.stepper == SF_SSPRK3 && !setup->problem.reactions);
    assert_true(isinf(setup->time.end) && setup->time.steps == 4);
    assert_string_equal(setup->problem.mechanism_arguments, "h2-oconaire --species Ar,He");
    const sf_monitors *monitors = &setup->output.monitors;
    assert_true(monitors->probe_count == 1 && monitors->probes[0].position[1] == 0.02);
    assert_string_equal(monitors->fronts[0].name, "jet");
    assert_int_equal(monitors->fronts[0].quantity, SF_SHOW_SPECIES + 1);
    assert_true(monitors->fronts[0].axis == 1 && monitors->fronts[0].first);
    assert_non_null(strstr(setup->text, "{T: 300, p: 1 bar, Y: {He: 1}}"));

    sf_case *again = load(setup->text, NULL, NULL);
    assert_string_equal(again->text, setup->text);
    assert_string_equal(again->title, "a: 'b' #c");
    sf_case_free(again);
    sf_case_free(setup);
}

static int boundary_named(const sf_case *setup, const char *name)
{
    int b = 0;
    while (strcmp(sf_mesh_describe(setup->problem.mesh)->boundary_names[b], name) != 0)
        b++;
    return b;
}

static void boundary_values(void **state)
{
    (void)state;
    sf_case *setup = load(channel, NULL,
                          SF_WORDS("physics.viscous=true", "mechanism.species=[Ar, He]",
                                   "boundaries.xmin={type: characteristic, p: 2 bar}",
                                   "boundaries.ymax={type: isothermal-wall, T: 400 + x}",
                                   "boundaries.ymax.velocity=[7, 0]"));
    const sf_problem *p = &setup->problem;
    const int inlet = boundary_named(setup, "xmax"), lid = boundary_named(setup, "ymax");
    assert_int_equal(p->boundary_kinds[boundary_named(setup, "xmin")], SF_PRESSURE_OUTLET);
    assert_int_equal(p->boundary_kinds[boundary_named(setup, "ymin")], SF_SLIP_WALL);
    assert_true(p->boundary_kinds[inlet] == SF_INFLOW && p->boundary_varies[inlet]);
    assert_true(p->boundary_kinds[lid] == SF_ISOTHERMAL_WALL && !p->boundary_varies[lid]);

    double fractions[2];
    sf_primitive value = {.mole_fraction = fractions};
    const double place[3] = {0.3, 1}, right[3] = {1}, up[3] = {0, 1};
    const void *context = p->boundary_context;
    assert_int_equal(p->boundary_value(context, inlet, place, right, 1e-3, &value, &error), SF_OK);
    expect_near(value.velocity[0], -0.5 * argon_sound_speed(setup, 400));
    assert_true(fractions[0] == 1 && fractions[1] == 0 && value.pressure == 1e5);
    assert_int_equal(p->boundary_value(context, lid, place, up, 0, &value, &error), SF_OK);
    assert_true(value.temperature == 400.3 && value.velocity[0] == 7);

    assert_int_equal(p->boundary_value(context, lid, place, right, 0, &value, &error),
                     SF_ERR_INPUT);
    expect_message("points through the wall at x = 0.3, y = 1");
    assert_int_equal(p->boundary_value(context, inlet, place, right, -1, &value, &error),
                     SF_ERR_INPUT);
    expect_message("channel.yaml:9: the temperature T must be above zero, but is -99700 at");
    sf_case_free(setup);
}

static void initial_state_fills_every_lane(void **state)
{
    (void)state;
    sf_case *setup = load(channel, NULL, SF_WORDS("mechanism.species=[Ar, He]"));
    sf_reference reference;
    sf_block block;
    enum {
        FIELDS = SF_STATE_FIELDS(2, 2)
    };
    const sf_block_options options = {
        {[SF_QUAD] = &reference}, setup->problem.boundary_kinds, FIELDS};
    double values[FIELDS * 4 * SF_LANES] = {0}, x[4][3], centre[3];
    assert_int_equal(sf_mesh_cut(setup->problem.mesh, 8, &error), SF_OK);
    assert_int_equal(sf_reference_create(SF_QUAD, 1, false, &reference, &error), SF_OK);
    assert_int_equal(sf_block_create(setup->problem.mesh, 0, &options, &block, &error), SF_OK);
    assert_int_equal(sf_case_initial(setup, &(sf_block_fields){&block, values}, &error), SF_OK);
    for (int lane = 0; lane < SF_LANES; lane++) {
        sf_block_node_positions(&block, lane < 3 ? lane : 2, x[0]);
        sf_block_centre(&block, lane < 3 ? lane : 2, centre);
        for (int node = 0; node < 4; node++) {
            const bool hot = centre[0] > 0.2;
            const double temperature = hot ? 300 + 1000 * x[node][0] : 300;
            const double moles = 1e5 / SF_GAS_CONSTANT / temperature;
            const double density = moles * setup->mechanism->species[0].molar_mass;
            const double speed = hot ? 2 * argon_sound_speed(setup, temperature) : 0;
            const double offset = setup->mechanism->species[0].pieces[0].a[7];
            const double energy = moles * SF_GAS_CONSTANT * (1.5 * temperature + offset) +
                                  density * speed * speed / 2;
            const double wanted[] = {moles, 0, density * speed, 0, energy, temperature};
            for (int field = 0; field < 6; field++)
                expect_near(values[sf_block_index(&block, FIELDS, lane, field, node)],
                            wanted[field]);
        }
    }
    sf_block_free(&block);
    sf_reference_free(&reference);
    sf_case_free(setup);
}

static void refusals(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"scheme.clf=1", "--set scheme.clf=1: unknown key 'clf'; did you mean 'cfl'?"},
        {"scheme.degree=7", "a whole number from 0 to 6"},
        {"scheme.degree=1.5", "a whole number"},
        {"scheme.limiter=minmod", "none, positivity or entropy"},
        {"scheme.thermo=frozen-cp", "cannot go with reactions"},
        {"scheme", "KEY=VALUE"},
        {"time.end.x=1", "'end' is a single value"},
        {"time.end=3 m", "must be a time"},
        {"time.end=x", "cannot depend"},
        {"time.end=null", "channel.yaml:10: time needs the key 'end' or 'steps'"},
        {"mesh=null", "needs the key 'mesh'"},
        {"mesh.file=absent.msh", "cannot read absent.msh"},
        {"mesh.scale=2", "only with a mesh file"},
        {"mesh.box.periodic=[z]", "a 2D mesh has no axis z"},
        {"mesh.box.periodic=[x]", "channel.yaml:9: 'xmax' is periodic"},
        {"initial.3.T=1", "a list of 2"},
        {"initial.0.T=-3", "must be above zero, but is -3"},
        {"initial.0.p=null", "channel.yaml:5: no entry of initial gives p"},
        {"initial.0.X={H2: 0}", "adds up to zero"},
        {"initial.0.X={H2: 1, O2: -1}", "O2 must be zero or more"},
        {"initial.0.X={H2: 1, h2: 1}", "given twice"},
        {"initial.0.X={NO: 1}", "unknown species 'NO'"},
        {"initial.0.X={H2: 0,5}", "decimal point"},
        {"initial.0={T: 1, T: 2}", "duplicate key"},
        {"initial.0={X: {H2: 1}, Y: {H2: 1}}", "not both"},
        {"initial.0.velocity=[1]", "1 component, but the mesh is 2D"},
        {"initial.1={where: max(x, y) < 1, T: 1}", "in quotes"},
        {"initial.1.where=x", "must be a condition"},
        {"boundaries.default=null", "The mesh has the boundaries 'xmin', 'xmax', 'ymin', 'ymax'."},
        {"boundaries.xmn=outflow", "did you mean 'xmin'?"},
        {"boundaries.ymin=adiabatic-wall", "needs physics: {viscous: true}"},
        {"boundaries.xmin={type: outflow, p: 1}", "use characteristic"},
        {"boundaries.xmin={type: characteristic, p: 1, T: 1}", "needs X or Y"},
        {"output.every=0", "above zero"},
        {"output.front={field: p, threshold: 3 K}", "must be a pressure"},
        {"output.probes=[{name: a, position: [0, 0]}, {name: a, position: [0, 0]}]", "used twice"},
        {"expect.drift.mass={min: 2, max: 1}", "the min of drift.mass is above"},
    };
    sf_case *setup = NULL;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        if (try_load(channel, NULL, SF_WORDS(cases[i][0]), &setup) != SF_ERR_INPUT || setup)
            fail_msg("%s is accepted", cases[i][0]);
        expect_message(cases[i][1]);
    }
    assert_int_equal(try_load(channel, "coarse", NULL, &setup), SF_ERR_INPUT);
    expect_message("no variant 'coarse'; choose from fine, short");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults), cmocka_unit_test(variants_settings_and_resolved_text),
        cmocka_unit_test(boundary_values), cmocka_unit_test(initial_state_fills_every_lane),
        cmocka_unit_test(refusals)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
