#include "chem/stiffness.h"

#include "chem/pattern.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

static sf_status eigenvalue_status(int info, sf_error *error)
{
    return info == 0 ? SF_OK : SF_FAIL(error, SF_ERR_NUMERICAL, "LAPACK finds no eigenvalues");
}

/* The rank of the stoichiometric matrix N is that of N N'. */
sf_status sf_independent_reactions(const sf_mechanism *mechanism, int *count, sf_error *error)
{
    const int n = mechanism->species_count;
    double *product = calloc((size_t)n * (size_t)(n + 1), sizeof *product);
    if (!product)
        return SF_OUT_OF_MEMORY(error);
    for (int r = 0; r < mechanism->reaction_count; r++) {
        const sf_net_change net = sf_net_change_of(&mechanism->reactions[r]);
        for (const sf_species_value *a = net.items; a < net.items + net.count; a++)
            for (const sf_species_value *b = net.items; b < net.items + net.count; b++)
                product[a->species * n + b->species] += a->value * b->value;
    }
    double *rising = product + n * n;
    const int info = LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'U', n, product, n, rising);
    *count = 0;
    for (int i = 0; i < n; i++)
        *count += rising[i] > 1e-11 * rising[n - 1];
    free(product);
    return eigenvalue_status(info, error);
}

sf_status sf_stiffness_ratio(double *jacobian, int species, int independent, double *ratio,
                             sf_error *error)
{
    double *re = calloc(2 * (size_t)species, sizeof *re);
    if (!re)
        return SF_OUT_OF_MEMORY(error);
    double *im = re + species;
    const int info = LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', species, jacobian, species, re, im,
                                   NULL, 1, NULL, 1);
    double fastest = 0, slowest = INFINITY;
    for (int taken = 0; taken < independent; taken++) {
        int largest = 0;
        for (int i = 1; i < species; i++)
            if (hypot(re[i], im[i]) > hypot(re[largest], im[largest]))
                largest = i;
        fastest = fmax(fastest, fabs(re[largest]));
        slowest = fmin(slowest, fabs(re[largest]));
        re[largest] = im[largest] = 0;
    }
    *ratio = independent ? fastest / slowest : NAN;
    free(re);
    return eigenvalue_status(info, error);
}
