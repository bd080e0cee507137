#include "codelets/kernel_set.h"

#include "base/hash.h"
#include "chem/transport.h"
#include "codelets/element_source.h"
#include "codelets/gas_program.h"

/* Programs, and the texts that they are made from. */
typedef struct {
    sf_buffer thermo, transport, element[SF_SHAPES];
    sf_named_text generated[SF_SHAPES][4];
    sf_gas_program gas;
    sf_program programs[SF_MAX_MODULES];
    int count;
    int first_of_shape[SF_SHAPES];
} sources;

static sf_status add_shape(sf_kernel_set *set, sf_shape shape, sources *all, sf_error *error)
{
    const sf_problem *problem = set->problem;
    sf_shape_kernels *kernels = &set->shape[shape];
    const sf_element_options options = {.reference = &kernels->reference,
                                        .affine = sf_mesh_describe(problem->mesh)->affine[shape],
                                        .viscous = problem->viscous,
                                        .species = problem->mechanism->species_count,
                                        .scheme = problem->scheme};
    SF_TRY(sf_reference_create(shape, problem->scheme.degree, problem->scheme.over_integrated,
                               &kernels->reference, error));
    SF_TRY(sf_element_source(&options, &all->element[shape], error));
    kernels->work_rows = sf_element_work_rows(&options);
    kernels->hash =
        sf_hash(problem->mechanism->hash, all->element[shape].text, all->element[shape].length);

    sf_named_text *generated = all->generated[shape];
    generated[0] = (sf_named_text){"generated/thermo.h", all->thermo.text};
    generated[1] = (sf_named_text){"generated/element.h", all->element[shape].text};
    if (problem->viscous)
        generated[2] = (sf_named_text){"generated/transport.h", all->transport.text};
    all->first_of_shape[shape] = all->count;
    all->programs[all->count++] = (sf_program){.entry = "kernels/flow.h", .generated = generated};
    if (problem->viscous)
        all->programs[all->count++] =
            (sf_program){.entry = "kernels/gradient.h", .generated = generated};
    return SF_OK;
}

static sf_status find_shape_kernels(sf_module **modules, bool viscous, sf_shape_kernels *kernels,
                                    sf_error *error)
{
    SF_TRY(sf_module_kernel(modules[0], "sf_volume", &kernels->volume, error));
    SF_TRY(sf_module_kernel(modules[0], "sf_face", &kernels->face, error));
    SF_TRY(sf_module_kernel(modules[0], "sf_update", &kernels->update, error));
    SF_TRY(sf_module_kernel(modules[0], "sf_temperature", &kernels->temperature, error));
    SF_TRY(sf_module_kernel(modules[0], "sf_pack", &kernels->pack, error));
    SF_TRY(sf_module_kernel(modules[0], "sf_unpack", &kernels->unpack, error));
    SF_TRY(sf_module_kernel(modules[0], "sf_copy", &kernels->copy, error));
    return viscous ? sf_module_kernel(modules[1], "sf_gradient", &kernels->gradient, error) : SF_OK;
}

static sf_status build(sf_kernel_set *set, sources *all, sf_error *error)
{
    const sf_problem *problem = set->problem;
    const sf_mechanism *mechanism = problem->mechanism;
    const sf_mesh_info *mesh = sf_mesh_describe(problem->mesh);
    const bool smooth = problem->scheme.smooth_thermo_fit;
    SF_TRY(sf_thermo_create(mechanism, smooth, &set->thermo, error));
    SF_TRY(sf_thermo_source(mechanism, smooth, &all->thermo, error));
    if (problem->viscous)
        SF_TRY(sf_transport_source(mechanism, &all->transport, error));
    if (problem->reactions) {
        SF_TRY(sf_gas_program_create(mechanism, smooth, &all->gas, error));
        all->programs[all->count++] = all->gas.chemistry;
        set->chemistry_workspace =
            sf_chemistry_workspace(&all->gas, problem->ode_max_degree) * sizeof(double);
    }
    for (int shape = 0; shape < SF_SHAPES; shape++)
        if (mesh->shape_elements[shape] > 0)
            SF_TRY(add_shape(set, shape, all, error));

    SF_TRY(sf_modules_build(all->programs, all->count, set->modules, error));
    for (int shape = 0; shape < SF_SHAPES; shape++)
        if (mesh->shape_elements[shape] > 0)
            SF_TRY(find_shape_kernels(&set->modules[all->first_of_shape[shape]], problem->viscous,
                                      &set->shape[shape], error));
    if (problem->reactions) {
        SF_TRY(sf_module_kernel(set->modules[0], "sf_order_nodes", &set->order_nodes, error));
        SF_TRY(sf_module_kernel(set->modules[0], "sf_chemistry", &set->chemistry, error));
        SF_TRY(sf_module_kernel(set->modules[0], "sf_heat_release", &set->heat_release, error));
    }
    return SF_OK;
}

sf_status sf_kernel_set_build(const sf_problem *problem, sf_kernel_set *set, sf_error *error)
{
    const int species = problem->mechanism->species_count;
    set->problem = problem;
    set->dimension = sf_mesh_describe(problem->mesh)->dimension;
    set->state_fields = SF_STATE_FIELDS(species, set->dimension);
    set->variables = SF_FIELD_ENERGY(species, set->dimension) + 1;

    sources all = {0};
    const sf_status status = build(set, &all, error);
    sf_buffer_free(&all.thermo);
    sf_buffer_free(&all.transport);
    sf_gas_program_free(&all.gas);
    for (int shape = 0; shape < SF_SHAPES; shape++)
        sf_buffer_free(&all.element[shape]);
    return status;
}

void sf_kernel_set_free(sf_kernel_set *set)
{
    for (int k = 0; k < SF_MAX_MODULES; k++)
        sf_module_free(set->modules[k]);
    for (int shape = 0; shape < SF_SHAPES; shape++)
        sf_reference_free(&set->shape[shape].reference);
    sf_thermo_free(&set->thermo);
    *set = (sf_kernel_set){0};
}
