#include "chem/thermo.h"

#include <float.h>
#include <math.h>

/* The range of the smooth fit, in K; a species whose data end lower ends it there. */
#define FIT_LOW 200.0
#define FIT_HIGH 5000.0
#define FIT_TERMS (SF_CALORIC_POWERS - 1)
#define FIT_SAMPLES 256

sf_caloric sf_piece_caloric(const sf_caloric_piece *piece, double temperature)
{
    const double inverse = 1 / temperature, log_temperature = log(temperature);
    double energy = 0, heat_capacity = 0, entropy = 0;
    for (int k = SF_CALORIC_POWERS - 1; k > 0; k--) {
        energy = energy * temperature + piece->power[k];
        heat_capacity = heat_capacity * temperature + k * piece->power[k];
        if (k > 1)
            entropy = (entropy + k * piece->power[k] / (k - 1)) * temperature;
    }
    return (sf_caloric){.energy = energy * temperature + piece->power[0] +
                                  piece->inverse * inverse + piece->logarithmic * log_temperature,
                        .heat_capacity = heat_capacity +
                                         (piece->logarithmic - piece->inverse * inverse) * inverse,
                        .entropy = entropy + piece->entropy + piece->power[1] * log_temperature +
                                   (0.5 * piece->inverse * inverse - piece->logarithmic) * inverse};
}

static sf_caloric_piece from_nasa(const sf_thermo_piece *nasa, double reference_pressure)
{
    const double *a = nasa->a, R = SF_GAS_CONSTANT;
    return (sf_caloric_piece){.low = nasa->low,
                              .high = nasa->high,
                              .inverse = -R * a[0],
                              .logarithmic = R * a[1],
                              .entropy = R * (a[8] + log(reference_pressure / R)),
                              .power = {R * a[7], R * (a[2] - 1), R * a[3] / 2, R * a[4] / 3,
                                        R * a[5] / 4, R * a[6] / 5}};
}

static bool has_constant_heat_capacity(const sf_caloric_piece *piece)
{
    bool constant = piece->inverse == 0 && piece->logarithmic == 0;
    for (int k = 2; k < SF_CALORIC_POWERS; k++)
        constant = constant && piece->power[k] == 0;
    return constant;
}

/* Shifts a piece to meet its neighbour's energy and entropy. */
static void meet(sf_caloric_piece *piece, const sf_caloric_piece *neighbour, double temperature)
{
    const sf_caloric own = sf_piece_caloric(piece, temperature);
    const sf_caloric wanted = sf_piece_caloric(neighbour, temperature);
    piece->energy_shift = wanted.energy - own.energy;
    piece->entropy_shift = wanted.entropy - own.entropy;
    piece->power[0] += piece->energy_shift;
    piece->entropy += piece->entropy_shift;
}

static sf_caloric_piece extension(const sf_caloric_piece *last, double temperature, double low,
                                  double high)
{
    sf_caloric_piece piece = {.low = low, .high = high};
    piece.power[1] = sf_piece_caloric(last, temperature).heat_capacity;
    meet(&piece, last, temperature);
    piece.energy_shift = last->energy_shift;
    piece.entropy_shift = last->entropy_shift;
    return piece;
}

static int index_at(const sf_caloric_piece *pieces, int count, double temperature)
{
    int index = 0;
    while (index + 1 < count && temperature >= pieces[index].high)
        index++;
    return index;
}

/* Projects the heat capacity on Chebyshev polynomials, and keeps the standard state. */
static sf_caloric_piece smooth_fit(const sf_caloric_piece *pieces, int count)
{
    const double low = fmin(FIT_LOW, pieces[count - 1].high / 2);
    const double high = fmin(FIT_HIGH, pieces[count - 1].high);
    const double middle = (high + low) / 2, half = (high - low) / 2;
    sf_caloric_piece fit = {.low = low, .high = high};
    double before[FIT_TERMS] = {0}, basis[FIT_TERMS] = {1}; /* in powers of T */
    for (int degree = 0; degree < FIT_TERMS; degree++) {
        const double twice = degree ? 2 : 1;
        double weight = 0;
        for (int sample = 0; sample < FIT_SAMPLES; sample++) {
            const double angle = M_PI * (sample + 0.5) / FIT_SAMPLES;
            const double temperature = middle + half * cos(angle);
            const sf_caloric_piece *piece = &pieces[index_at(pieces, count, temperature)];
            weight += twice / FIT_SAMPLES * cos(degree * angle) *
                      sf_piece_caloric(piece, temperature).heat_capacity;
        }
        for (int k = FIT_TERMS - 1; k >= 0; k--) {
            fit.power[k + 1] += weight * basis[k] / (k + 1);
            const double raised = ((k ? basis[k - 1] : 0) - middle * basis[k]) / half;
            const double next = twice * raised - before[k];
            before[k] = basis[k];
            basis[k] = next;
        }
    }
    meet(&fit, &pieces[index_at(pieces, count, SF_STANDARD_TEMPERATURE)], SF_STANDARD_TEMPERATURE);
    fit.energy_shift = fit.entropy_shift = 0;
    return fit;
}

/* Returns how many are left when equal neighbours are one. */
static int published_pieces(const sf_species *species, sf_caloric_piece *pieces)
{
    int count = 0;
    for (int i = 0; i < species->piece_count; i++) {
        const sf_thermo_piece *nasa = &species->pieces[i];
        bool same = i > 0;
        for (int k = 0; same && k < 9; k++)
            same = nasa->a[k] == nasa[-1].a[k];
        if (same)
            pieces[count - 1].high = nasa->high;
        else
            pieces[count++] = from_nasa(nasa, species->reference_pressure);
    }
    return count;
}

static sf_status create_species(const sf_species *species, bool smooth, sf_arena *arena,
                                sf_species_thermo *thermo, sf_error *error)
{
    sf_caloric_piece *pieces;
    SF_NEW(arena, pieces, species->piece_count + 2, error);
    pieces++; /* room for the cold extension */
    int count = published_pieces(species, pieces);
    const int standard = index_at(pieces, count, SF_STANDARD_TEMPERATURE);
    for (int i = standard + 1; i < count; i++)
        meet(&pieces[i], &pieces[i - 1], pieces[i].low);
    for (int i = standard - 1; i >= 0; i--)
        meet(&pieces[i], &pieces[i + 1], pieces[i].high);
    if (smooth && (count > 1 || !has_constant_heat_capacity(pieces))) {
        pieces[0] = smooth_fit(pieces, count);
        count = 1;
    }
    const sf_caloric_piece *last = &pieces[count - 1];
    if (!has_constant_heat_capacity(last) && isfinite(last->high))
        pieces[count++] = extension(last, last->high, last->high, DBL_MAX);
    if (!has_constant_heat_capacity(pieces) && pieces->low > 0) {
        pieces[-1] = extension(pieces, pieces->low, -DBL_MAX, pieces->low);
        pieces--;
        count++;
    }
    pieces[0].low = -DBL_MAX;
    pieces[count - 1].high = DBL_MAX;
    *thermo = (sf_species_thermo){count, pieces, species->molar_mass};
    return SF_OK;
}

sf_status sf_thermo_create(const sf_mechanism *mechanism, bool smooth, sf_thermo *thermo,
                           sf_error *error)
{
    *thermo = (sf_thermo){.species_count = mechanism->species_count};
    SF_NEW(&thermo->arena, thermo->species, mechanism->species_count, error);
    for (int i = 0; i < mechanism->species_count; i++)
        SF_TRY(create_species(&mechanism->species[i], smooth, &thermo->arena, &thermo->species[i],
                              error));
    return SF_OK;
}

void sf_thermo_free(sf_thermo *thermo)
{
    sf_arena_free(&thermo->arena);
    *thermo = (sf_thermo){0};
}

const sf_caloric_piece *sf_thermo_piece_at(const sf_thermo *thermo, int species, double temperature)
{
    const sf_species_thermo *own = &thermo->species[species];
    return &own->pieces[index_at(own->pieces, own->piece_count, temperature)];
}

sf_caloric sf_species_caloric(const sf_thermo *thermo, int species, double temperature)
{
    return sf_piece_caloric(sf_thermo_piece_at(thermo, species, temperature), temperature);
}

sf_caloric sf_mixture_caloric(const sf_thermo *thermo, const double *concentration,
                              double temperature)
{
    sf_caloric sum = {0};
    for (int i = 0; i < thermo->species_count; i++) {
        const double amount = concentration[i];
        if (amount == 0)
            continue;
        const sf_caloric own = sf_species_caloric(thermo, i, temperature);
        sum.energy += amount * own.energy;
        sum.heat_capacity += amount * own.heat_capacity;
        if (amount > 0)
            sum.entropy += amount * (own.entropy - SF_GAS_CONSTANT * log(amount));
    }
    return sum;
}

double sf_mixture_density(const sf_thermo *thermo, const double *concentration)
{
    double density = 0;
    for (int i = 0; i < thermo->species_count; i++)
        density += concentration[i] * thermo->species[i].molar_mass;
    return density;
}

double sf_mixture_pressure(const sf_thermo *thermo, const double *concentration, double temperature)
{
    double total = 0;
    for (int i = 0; i < thermo->species_count; i++)
        total += concentration[i];
    return total * SF_GAS_CONSTANT * temperature;
}

double sf_mixture_sound_speed(const sf_thermo *thermo, const double *concentration,
                              double temperature)
{
    const double pressure = sf_mixture_pressure(thermo, concentration, temperature);
    const double cv = sf_mixture_caloric(thermo, concentration, temperature).heat_capacity;
    const double gamma = 1 + pressure / (temperature * cv);
    return sqrt(gamma * pressure / sf_mixture_density(thermo, concentration));
}
