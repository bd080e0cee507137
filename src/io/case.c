#include "io/case.h"

#include "io/case_parts.h"
#include "io/document.h"
#include "io/expect.h"

#include <math.h>
#include <stdlib.h>

/* They are written into the document, so that the case that a run keeps states them all. */
static const char defaults[] =
    "physics: {viscous: false}\n"
    "scheme: {degree: 1, cfl: 0.4, flux: collocated, limiter: entropy,\n"
    "         artificial-viscosity: true, thermo: exact, thermo-fit: piecewise}\n"
    "chemistry: {rtol: 1e-6, atol: 1e-12, max-degree: 4}\n"
    "output: {checkpoint-wall: 30 min}\n";

static sf_status add_defaults(sf_case *setup, sf_yaml *root, const char *text, sf_error *error)
{
    sf_yaml *all = NULL;
    SF_TRY(sf_yaml_parse(&setup->arena, "defaults", text, &all, error));
    for (int s = 0; s < all->count; s++) {
        const char *name = all->keys[s]->text;
        sf_yaml *section = sf_yaml_get(root, name), *own = all->items[s];
        if (sf_yaml_is_null(section)) {
            SF_TRY(sf_yaml_set(&setup->arena, root, name, own, error));
            continue;
        }
        SF_TRY(sf_yaml_expect(section, SF_YAML_MAP, name, error));
        for (int k = 0; k < own->count; k++)
            if (!sf_yaml_get(section, own->keys[k]->text))
                SF_TRY(
                    sf_yaml_set(&setup->arena, section, own->keys[k]->text, own->items[k], error));
    }
    return SF_OK;
}

static sf_status read_scheme(sf_case *setup, sf_yaml *root, sf_error *error)
{
    const sf_yaml *map = sf_yaml_get(root, "scheme");
    SF_TRY(sf_read_section(sf_value_in(root, "scheme"),
                           SF_WORDS("degree", "stepper", "cfl", "flux", "limiter",
                                    "artificial-viscosity", "thermo", "thermo-fit"),
                           error));
    int64_t degree = 0;
    SF_TRY(sf_read_integer(sf_value_in(map, "degree"), 0, SF_MAX_DEGREE, &degree, error));
    SF_TRY(add_defaults(setup, root,
                        degree < 2 ? "scheme: {stepper: ssprk2}" : "scheme: {stepper: ssprk3}",
                        error));
    int stepper = 0, flux = 0, limiter = 0, thermo = 0, fit = 0;
    SF_TRY(
        sf_read_choice(sf_value_in(map, "stepper"), SF_WORDS("ssprk2", "ssprk3"), &stepper, error));
    SF_TRY(sf_read_choice(sf_value_in(map, "flux"), SF_WORDS("collocated", "over-integrated"),
                          &flux, error));
    SF_TRY(sf_read_choice(sf_value_in(map, "limiter"), SF_WORDS("none", "positivity", "entropy"),
                          &limiter, error));
    SF_TRY(sf_read_choice(sf_value_in(map, "thermo"),
                          SF_WORDS("exact", "frozen-mean-cp", "frozen-cp"), &thermo, error));
    SF_TRY(sf_read_choice(sf_value_in(map, "thermo-fit"), SF_WORDS("piecewise", "smooth"), &fit,
                          error));
    sf_scheme *scheme = &setup->problem.scheme;
    *scheme = (sf_scheme){.degree = (int)degree,
                          .stepper = (sf_stepper)stepper,
                          .over_integrated = flux,
                          .limiter = (sf_limiter)limiter,
                          .thermo = (sf_thermo_mode)thermo,
                          .smooth_thermo_fit = fit};
    SF_TRY(sf_read_positive(sf_value_in(map, "cfl"), SF_PURE, &scheme->cfl, error));
    return sf_read_flag(sf_value_in(map, "artificial-viscosity"), &scheme->artificial_viscosity,
                        error);
}

static sf_status read_chemistry(sf_problem *problem, sf_value section, sf_error *error)
{
    static const char *const keys[] = {"rtol", "atol", "max-degree", NULL};
    double *const tolerances[] = {&problem->ode_rtol, &problem->ode_atol};
    SF_TRY(sf_read_section(section, keys, error));
    for (int i = 0; i < 2; i++) {
        const sf_value value = sf_value_in(section.node, keys[i]);
        SF_TRY(sf_read_positive(value, SF_PURE, tolerances[i], error));
        if (*tolerances[i] >= 1)
            return SF_YAML_FAIL(error, value.node, "%s must be below 1", value.name);
    }
    int64_t degree = 0;
    SF_TRY(sf_read_integer(sf_value_in(section.node, "max-degree"), 0, SF_MAX_ODE_DEGREE, &degree,
                           error));
    problem->ode_max_degree = (int)degree;
    return SF_OK;
}

static sf_status read_time(sf_case *setup, sf_value section, sf_error *error)
{
    const sf_yaml *map = section.node;
    sf_case_time *time = &setup->time;
    *time = (sf_case_time){.end = HUGE_VAL, .steps = INT64_MAX, .wall_limit = HUGE_VAL};
    setup->problem.max_step = HUGE_VAL;
    SF_TRY(sf_read_section(section, SF_WORDS("end", "steps", "max-step", "wall-limit"), error));
    const sf_value end = sf_value_in(map, "end"), steps = sf_value_in(map, "steps");
    if (!end.node && !steps.node)
        return SF_YAML_FAIL(error, map, "time needs the key 'end' or 'steps'");
    SF_TRY(sf_read_quantity(end, SF_TIME, &time->end, error));
    if (end.node && time->end < 0)
        return SF_YAML_FAIL(error, end.node, "end cannot be negative");
    SF_TRY(sf_read_integer(steps, 0, INT64_C(1000000000000000), &time->steps, error));
    SF_TRY(
        sf_read_positive(sf_value_in(map, "max-step"), SF_TIME, &setup->problem.max_step, error));
    return sf_read_positive(sf_value_in(map, "wall-limit"), SF_TIME, &time->wall_limit, error);
}

static sf_status read_physics(sf_case *setup, sf_yaml *root, sf_error *error)
{
    sf_problem *problem = &setup->problem;
    const bool can_react = setup->mechanism->reaction_count > 0;
    SF_TRY(add_defaults(setup, root,
                        can_react ? "physics: {reactions: true}" : "physics: {reactions: false}",
                        error));
    const sf_value section = sf_value_in(root, "physics");
    const sf_value viscous = sf_value_in(section.node, "viscous");
    SF_TRY(sf_read_section(section, SF_WORDS("reactions", "viscous"), error));
    SF_TRY(sf_read_flag(sf_value_in(section.node, "reactions"), &problem->reactions, error));
    SF_TRY(sf_read_flag(viscous, &problem->viscous, error));
    problem->reactions &= can_react;
    if (problem->viscous && sf_mechanism_require_transport(setup->mechanism, error) != SF_OK)
        return SF_YAML_FAIL(error, viscous.node, "viscous flow needs transport data: %s",
                            error->message);
    if (problem->reactions && problem->scheme.thermo != SF_THERMO_EXACT)
        return SF_YAML_FAIL(error, sf_yaml_get(sf_yaml_get(root, "scheme"), "thermo"),
                            "frozen thermodynamics cannot go with reactions; use thermo: exact, "
                            "or physics: {reactions: false}");
    return SF_OK;
}

/* What is cheap to check comes before the mechanism and the mesh. */
static sf_status read_case(const sf_case_options *options, sf_case *setup, sf_error *error)
{
    sf_yaml *root = NULL;
    SF_TRY(sf_document_load(&setup->arena, options, &root, &setup->path, error));
    const sf_value whole = {root, "the case"};
    SF_TRY(
        sf_read_section(whole,
                        SF_WORDS("title", "mechanism", "physics", "mesh", "scheme", "chemistry",
                                 "initial", "boundaries", "time", "output", "expect", "variants"),
                        error));
    const sf_yaml *variants = sf_yaml_get(root, "variants");
    if (variants)
        return SF_YAML_FAIL(error, variants, "variants can be defined only in the case file");
    SF_TRY(sf_require_keys(whole, SF_WORDS("mechanism", "mesh", "initial", "time"), error));
    SF_TRY(add_defaults(setup, root, defaults, error));
    SF_TRY(sf_document_name(&setup->arena, setup->path, &setup->name, error));
    setup->title = setup->name;
    SF_TRY(sf_read_text(sf_value_in(root, "title"), &setup->title, error));
    SF_TRY(read_scheme(setup, root, error));
    SF_TRY(read_chemistry(&setup->problem, sf_value_in(root, "chemistry"), error));
    SF_TRY(read_time(setup, sf_value_in(root, "time"), error));
    SF_TRY(sf_expectations_read(&setup->arena, root, &(sf_expectations){0}, error));

    SF_TRY(sf_case_read_mechanism(setup, sf_value_in(root, "mechanism"), error));
    SF_TRY(read_physics(setup, root, error));
    SF_TRY(sf_case_read_mesh(setup, sf_value_in(root, "mesh"), options, error));
    SF_TRY(sf_case_read_initial(setup, sf_value_in(root, "initial"), error));
    SF_TRY(sf_case_read_boundaries(setup, root, error));
    SF_TRY(sf_case_read_output(setup, sf_value_in(root, "output"), error));
    return sf_document_text(&setup->arena, root, false, &setup->text, error);
}

sf_status sf_case_load(const sf_case_options *options, sf_case **loaded, sf_error *error)
{
    *loaded = NULL;
    sf_case *setup = calloc(1, sizeof *setup);
    if (!setup)
        return SF_OUT_OF_MEMORY(error);
    const sf_status status = read_case(options, setup, error);
    if (status == SF_OK)
        *loaded = setup;
    else
        sf_case_free(setup);
    return status;
}

void sf_case_free(sf_case *setup)
{
    if (!setup)
        return;
    if (setup->problem.mesh)
        sf_mesh_free(setup->problem.mesh);
    sf_thermo_free(&setup->thermo);
    sf_mechanism_free(setup->mechanism);
    sf_arena_free(&setup->arena);
    free(setup);
}
