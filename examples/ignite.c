/* Burns a batch of hydrogen-air states at constant volume, and prints their first and last
 * temperatures. */
#include <starflame/chemistry.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define STATES 5
#define GAS_CONSTANT 8314.46261815324 /* J/kmol/K */
#define PRESSURE 101325.0             /* Pa */
#define DURATION 0.01                 /* s */

static double first_temperature(int state)
{
    return 1100.0 + 100.0 * state;
}

static double mole_fraction(const char *name)
{
    const double moles = strcmp(name, "H2") == 0   ? 2.0
                         : strcmp(name, "O2") == 0 ? 1.0
                         : strcmp(name, "N2") == 0 ? 3.76
                                                   : 0.0;
    return moles / 6.76;
}

static sf_status burn(const sf_reactor *reactor, double temperature[STATES], sf_error *error)
{
    const int species = sf_reactor_species_count(reactor);
    double *concentration = calloc((size_t)species, STATES * sizeof(double));
    if (!concentration) {
        *error = (sf_error){"out of memory"};
        return SF_ERR_SYSTEM;
    }
    for (int i = 0; i < STATES; i++) {
        temperature[i] = first_temperature(i);
        for (int k = 0; k < species; k++)
            concentration[i * species + k] = mole_fraction(sf_reactor_species_name(reactor, k)) *
                                             PRESSURE / (GAS_CONSTANT * temperature[i]);
    }
    const sf_reactor_settings settings = SF_REACTOR_DEFAULTS;
    const sf_status status = sf_reactor_advance(reactor, &settings, DURATION, STATES, temperature,
                                                concentration, NULL, error);
    free(concentration);
    return status;
}

int main(void)
{
    sf_error error;
    sf_reactor *reactor = NULL;
    double temperature[STATES];
    sf_status status = sf_reactor_create("h2-oconaire", NULL, NULL, &reactor, &error);
    if (status == SF_OK)
        status = burn(reactor, temperature, &error);
    sf_reactor_free(reactor);
    if (status != SF_OK) {
        fprintf(stderr, "%s\n", error.message);
        return (int)status;
    }
    for (int i = 0; i < STATES; i++)
        printf("%.0f %.4f\n", first_temperature(i), temperature[i]);
    return 0;
}
