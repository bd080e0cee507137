/* The public face of codelets/gas.h. */
#include "codelets/gas.h"

#include <stdlib.h>

struct sf_reactor {
    sf_mechanism *mechanism;
    sf_gas *gas;
};

sf_status sf_reactor_create(const char *mechanism, const char *thermo, const char *phase,
                            sf_reactor **reactor, sf_error *error)
{
    *reactor = NULL;
    if (!mechanism)
        return SF_FAIL(error, SF_ERR_INPUT, "no mechanism is named");
    sf_reactor *made = calloc(1, sizeof *made);
    if (!made)
        return SF_OUT_OF_MEMORY(error);
    const sf_mechanism_options options = {.file = mechanism, .thermo = thermo, .phase = phase};
    sf_status status = sf_mechanism_load(&options, &made->mechanism, error);
    if (status == SF_OK)
        status =
            sf_gas_create(made->mechanism, (sf_gas_options){.chemistry = true}, &made->gas, error);
    if (status == SF_OK)
        *reactor = made;
    else
        sf_reactor_free(made);
    return status;
}

void sf_reactor_free(sf_reactor *reactor)
{
    if (!reactor)
        return;
    sf_gas_free(reactor->gas);
    sf_mechanism_free(reactor->mechanism);
    free(reactor);
}

int sf_reactor_species_count(const sf_reactor *reactor)
{
    return reactor->mechanism->species_count;
}

static bool exists(const sf_reactor *reactor, int species)
{
    return species >= 0 && species < reactor->mechanism->species_count;
}

const char *sf_reactor_species_name(const sf_reactor *reactor, int species)
{
    return exists(reactor, species) ? reactor->mechanism->species[species].name : NULL;
}

double sf_reactor_molar_mass(const sf_reactor *reactor, int species)
{
    return exists(reactor, species) ? reactor->mechanism->species[species].molar_mass : 0;
}

sf_status sf_reactor_advance(const sf_reactor *reactor, const sf_reactor_settings *settings,
                             double dt, size_t count, double *temperature, double *concentration,
                             sf_reactor_memory *memory, sf_error *error)
{
    const sf_gas_states states = {.count = count,
                                  .temperature = temperature,
                                  .concentration = concentration,
                                  .memory = memory};
    return sf_gas_advance(reactor->gas, settings, dt, states, error);
}
