/* Reduced collision integrals of the Stockmayer potential, which is Lennard-Jones with a dipole. */
#ifndef SF_CHEM_COLLISION_H
#define SF_CHEM_COLLISION_H

#define SF_COLLISION_ROWS 36
#define SF_LARGEST_REDUCED_DIPOLE 2.5

/* The tables at one reduced dipole moment. */
typedef struct {
    double log_temperature[SF_COLLISION_ROWS];
    double omega22[SF_COLLISION_ROWS], a_star[SF_COLLISION_ROWS];
} sf_collision_table;

typedef struct {
    double omega11, omega22;
} sf_collision_integrals;

/* A larger moment than the tables have is taken as their largest. */
void sf_collision_table_at(double reduced_dipole, sf_collision_table *table);

/* Takes the logarithm of kT over the well depth. */
sf_collision_integrals sf_collision_integrals_at(const sf_collision_table *table,
                                                 double log_reduced_temperature);

#endif
