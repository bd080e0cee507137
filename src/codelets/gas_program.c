#include "codelets/gas_program.h"

#include "chem/radau.h"
#include "chem/thermo.h"

#define HUGE_REACTIONS 1000
#define FROZEN_WORK 0.3

sf_status sf_gas_program_create(const sf_mechanism *mechanism, bool smooth, sf_gas_program *program,
                                sf_error *error)
{
    *program = (sf_gas_program){.species = mechanism->species_count};
    SF_TRY(sf_thermo_source(mechanism, smooth, &program->thermo, error));
    SF_TRY(sf_radau_source(&program->radau, error));
    SF_TRY(sf_kinetics_source_create(mechanism, smooth, &program->kinetics, error));
    program->texts[0] = (sf_named_text){"generated/thermo.h", program->thermo.text};
    program->texts[1] = (sf_named_text){"generated/radau.h", program->radau.text};
    program->texts[2] = (sf_named_text){"generated/kinetics.h", program->kinetics.tables.text};
    program->texts[3] = (sf_named_text){"generated/rates.h", program->kinetics.rates.text};
    program->texts[4] = (sf_named_text){"generated/jacobian.h", program->kinetics.jacobian.text};
    const bool huge = mechanism->reaction_count > HUGE_REACTIONS;
    program->chemistry = (sf_program){"kernels/chemistry.h", program->texts, huge};
    program->properties = (sf_program){"kernels/gas.h", program->texts, huge};
    return SF_OK;
}

void sf_gas_program_free(sf_gas_program *program)
{
    sf_buffer_free(&program->thermo);
    sf_buffer_free(&program->radau);
    sf_kinetics_source_free(&program->kinetics);
}

size_t sf_chemistry_workspace(const sf_gas_program *program, int max_degree)
{
    return SF_LANES * (size_t)SF_ODE_WORK_ROWS(program->kinetics.entries,
                                               program->kinetics.unknowns, program->species,
                                               max_degree);
}

double sf_chemistry_work(const double report[SF_ODE_REPORT_SIZE])
{
    double work = FROZEN_WORK * report[SF_ODE_FROZEN];
    for (int degree = 0; degree <= SF_MAX_ODE_DEGREE; degree++)
        work += SF_ODE_WORK(degree) * report[SF_ODE_SUBSTEPS + degree];
    return work;
}
