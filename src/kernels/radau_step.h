/* One DG element in time. With Radau quadrature, degree p is Radau IIA with p + 1 stages.
 *
 * The stages' changes are held as modes, in the eigenvectors of the element's derivative matrix,
 * where Newton's system falls apart into one system to an eigenvalue. A complex pair takes two
 * modes, its real and its imaginary part; the real eigenvalue of an even degree comes last. */
#ifndef SF_KERNELS_RADAU_STEP_H
#define SF_KERNELS_RADAU_STEP_H

#include "kernels/linear_solve.h"

#include "generated/radau.h"

#define MOST_STAGES (SF_MAX_ODE_DEGREE + 1)
#define NEWTON_ITERATIONS 12
#define NEWTON_TOLERANCE 0.05 /* as a share of the error that a step may make */

/* Fractional orders turn linear this far above the absolute tolerance, which so resolves them. */
#define TRACE_OVER_TOLERANCE 10.0

struct ode_settings {
    double dt, rtol, atol, horizon;
    int max_degree, isobaric, exact_temperature;
};

struct radau_step {
    struct linearisation about;
    real negligible[SF_UNKNOWNS]; /* the absolute tolerance, in kmol/m3 */
    real weight[SF_UNKNOWNS];     /* 1 over the whole tolerance */
    real change[SF_UNKNOWNS];     /* over the step */
    real T, h, inverse_h, trace;
    real size;        /* the norm of the first iterate */
    real contraction; /* of Newton's method; 0 if one iteration was enough */
    const real *C;
    GLOBAL real *J, *factors, *modes, *residuals;
    int degree, isobaric;
};

INLINE GLOBAL real *factors_of(const struct radau_step *step, int mode)
{
    return &ROW(step->factors, (long)mode * SF_ENTRIES);
}

#define MODE(vectors, mode, u) ROW(vectors, (mode)*SF_UNKNOWNS + (u))

/* The square of the root mean square, in units of the tolerance. */
INLINE real squared_norm(const struct radau_step *step, const real *x)
{
    real sum = splat(0);
    FOR_UNKNOWNS (u)
        sum += (x[u] * step->weight[u]) * (x[u] * step->weight[u]);
    return sum * (1.0 / SF_UNKNOWNS);
}

/* The sum of the vectors with the weights of one row of a table. */
INLINE void combine_modes(int degree, GLOBAL const real *vectors, CONSTANT double *weights,
                          real *RESTRICT sum)
{
    FOR_UNKNOWNS (u)
        sum[u] = weights[0] * MODE(vectors, 0, u);
    for (int mode = 1; mode <= degree; mode++)
        FOR_UNKNOWNS (u)
            sum[u] += weights[mode] * MODE(vectors, mode, u);
}

INLINE CONSTANT double *stage_weights(int degree, int stage)
{
    return radau_to_stage[degree * MOST_STAGES + stage];
}

/* The change of ln T that goes with a small change of composition. */
INLINE real warming_by(const struct radau_step *step, const real *change)
{
    real warming = splat(0);
    FOR_UNKNOWNS (u)
        warming += step->about.warming[u] * change[u];
    return warming;
}

/* The state after a change of the amounts in the step's first volume. */
struct changed_state {
    real T, volume;
    mask failed;
};

FUNCTION struct changed_state settle_temperature(const struct radau_step *step, real guess,
                                                 real *RESTRICT C)
{
    real work = splat(0);
    if (step->isobaric)
        work = SF_GAS_CONSTANT * total_concentration(C);
    const struct inversion found = invert_caloric(C, step->about.energy, work, guess);
    struct changed_state state = {found.temperature, splat(1), found.failed};
    if (step->isobaric) {
        state.volume = total_concentration(C) * state.T / (total_concentration(step->C) * step->T);
        const real dilution = 1.0 / state.volume;
        for (int i = 0; i < SF_SPECIES; i++)
            C[i] *= dilution;
    }
    return state;
}

/* Factorises, and iterates once from the extruded start, where all stages have the same rates.
 * Returns where the step outruns a growing mode, which it would damp. */
INLINE mask first_iteration(struct radau_step *step)
{
    CONSTANT double *eigenvalue = radau_eigenvalue[step->degree];
    mask outrun = no_lanes();
    real re[ORDER], im[ORDER];
    for (int mode = 0; mode <= step->degree; mode += 2) {
        GLOBAL real *factors = factors_of(step, mode);
        const real shift = eigenvalue[mode] * step->inverse_h;
        FOR_UNKNOWNS (u)
            re[u] = step->about.of.rate[u];
        if (mode == step->degree) {
            outrun = factorise_real(step->J, shift, factors);
            solve_real(factors, re);
        } else {
            factorise_complex(step->J, shift, eigenvalue[mode + 1] * step->inverse_h, factors);
            FOR_UNKNOWNS (u)
                im[u] = splat(0);
            solve_complex(factors, re, im);
            FOR_UNKNOWNS (u)
                MODE(step->modes, mode + 1, u) = im[u];
        }
        FOR_UNKNOWNS (u)
            MODE(step->modes, mode, u) = re[u];
    }
    combine_modes(step->degree, step->modes, stage_weights(step->degree, step->degree),
                  step->change);
    return outrun;
}

/* The modes of the stages' rates. Returns where a stage has no temperature. */
INLINE mask evaluate_stages(const struct radau_step *step, mask live)
{
    mask failed = no_lanes();
    for (int stage = 0; stage <= step->degree; stage++) {
        real change[SF_UNKNOWNS], C[SF_SPECIES], rate[SF_UNKNOWNS];
        combine_modes(step->degree, step->modes, stage_weights(step->degree, stage), change);
        UNROLL_SPECIES
        for (int i = 0; i < SF_SPECIES; i++)
            C[i] = step->C[i];
        FOR_UNKNOWNS (u) {
            change[u] = select(live, change[u], splat(0));
            C[unknown_species[u]] += change[u];
        }
        const struct changed_state state =
            settle_temperature(step, step->T + step->T * warming_by(step, change), C);
        failed = failed | state.failed;
        production_rates(C, state.T, step->trace, rate);
        for (int mode = 0; mode <= step->degree; mode++) {
            const real weight =
                state.volume * radau_from_stage[step->degree * MOST_STAGES + mode][stage];
            if (stage == 0)
                FOR_UNKNOWNS (u)
                    MODE(step->residuals, mode, u) = weight * rate[u];
            else
                FOR_UNKNOWNS (u)
                    MODE(step->residuals, mode, u) += weight * rate[u];
        }
    }
    return failed;
}

INLINE void correct_mode(const struct radau_step *step, int mode, const real *correction, mask live)
{
    FOR_UNKNOWNS (u) {
        MODE(step->residuals, mode, u) = correction[u];
        MODE(step->modes, mode, u) += select(live, correction[u], splat(-0.0));
    }
}

/* One more iteration in the live lanes. Returns the norm of its correction, or infinity. */
FUNCTION real iterate(const struct radau_step *step, mask live)
{
    const mask failed = evaluate_stages(step, live);
    CONSTANT double *eigenvalue = radau_eigenvalue[step->degree];
    real re[ORDER], im[ORDER];
    for (int mode = 0; mode <= step->degree; mode += 2) {
        const real a = eigenvalue[mode] * step->inverse_h;
        FOR_UNKNOWNS (u)
            re[u] = MODE(step->residuals, mode, u) - a * MODE(step->modes, mode, u);
        if (mode == step->degree) {
            solve_real(factors_of(step, mode), re);
        } else {
            const real b = eigenvalue[mode + 1] * step->inverse_h;
            FOR_UNKNOWNS (u) {
                re[u] += b * MODE(step->modes, mode + 1, u);
                im[u] = MODE(step->residuals, mode + 1, u) - a * MODE(step->modes, mode + 1, u) -
                        b * MODE(step->modes, mode, u);
            }
            solve_complex(factors_of(step, mode), re, im);
            correct_mode(step, mode + 1, im, live);
        }
        correct_mode(step, mode, re, live);
    }
    real sum = splat(0);
    for (int stage = 0; stage <= step->degree; stage++) {
        combine_modes(step->degree, step->residuals, stage_weights(step->degree, stage), re);
        sum += squared_norm(step, re);
    }
    return select(failed | mask_not(is_finite(sum)), splat(LARGEST_REAL),
                  square_root(sum * (1.0 / (step->degree + 1))));
}

/* Sets the weights, and returns the largest relative change of a factor of any rate. */
INLINE real weigh_first_iterate(struct radau_step *step, double rtol)
{
    const double steepest_rate = 30; /* d ln k / d ln T of a reaction that still matters */
    real relative = steepest_rate * absolute(warming_by(step, step->change));
    FOR_UNKNOWNS (u) {
        const real start = step->C[unknown_species[u]], change = step->change[u];
        step->weight[u] = reciprocal(rtol * maximum(start + change, start) + step->negligible[u]);
        relative = maximum(absolute(change) * reciprocal(start + step->negligible[u]), relative);
    }
    return relative;
}

/* The squared error of the step, from the residual y' - S(y) at its start; `slopes` gives y'.
 * Two factors 1/(1 - h J / eigenvalue) make the estimate of a stiff mode fall off as its true error
 * does, so that a state that the flow has pushed off its slow manifold needs no short steps. Where
 * another step is `following`, a third stands for the damping by that one. */
FUNCTION real squared_error(const struct radau_step *step, CONSTANT double *slopes, mask following)
{
    real re[ORDER], im[ORDER];
    combine_modes(step->degree, step->modes, slopes, re);
    FOR_UNKNOWNS (u)
        re[u] = step->about.of.rate[u] - re[u] * step->inverse_h;
    const real squared_rate = step->inverse_h * step->inverse_h;
    if (step->degree == 0) {
        solve_real(step->factors, re);
        solve_real(step->factors, re);
        const real error = squared_norm(step, re) * squared_rate;
        if (!any(following))
            return error;
        solve_real(step->factors, re);
        return select(following, squared_norm(step, re) * squared_rate * squared_rate, error);
    }
    /* The imaginary part of one complex solution has both factors. */
    const double modulus = radau_modulus[step->degree];
    const double scale = modulus / radau_eigenvalue[step->degree][1];
    FOR_UNKNOWNS (u)
        im[u] = splat(0);
    solve_complex(step->factors, re, im);
    const real error = squared_norm(step, im) * (scale * scale);
    if (!any(following))
        return error;
    FOR_UNKNOWNS (u)
        re[u] = splat(0);
    solve_complex(step->factors, re, im);
    const real damped = (squared_norm(step, re) + squared_norm(step, im)) * squared_rate;
    return select(following, damped * (scale * scale * modulus * modulus), error);
}

/* Newton's method with the Jacobian of the step's start. Returns where the stages are good enough
 * to judge the step by. */
INLINE mask solve_stages(struct radau_step *step, double rtol, mask live, mask following)
{
    live = live & mask_not(first_iteration(step));
    const real relative = weigh_first_iterate(step, rtol);
    step->size = square_root(squared_norm(step, step->change));
    step->contraction = splat(0);

    /* The Jacobian is exact, so what the first iterate lacks is of second order in the change. */
    mask converged = live & (step->size * minimum(relative, splat(1)) < 2 * NEWTON_TOLERANCE);
    live = live & mask_not(converged) & is_finite(step->size);
    if (!any(live))
        return converged;

    /* At degree 0, a step whose linear part is far too coarse is not worth converging. At higher
     * degrees that part's estimate shows the want of iterations, not the step's error. */
    if (step->degree == 0)
        converged = converged | (live & (squared_error(step, radau_slope[0], following) > 9.0));
    live = live & mask_not(converged);
    real last = step->size;
    for (int iteration = 1; any(live); iteration++) {
        const real size = iterate(step, live), rate = size / last;
        const mask done =
            (size * rate < NEWTON_TOLERANCE * (1.0 - rate)) | (size < 0.02 * NEWTON_TOLERANCE);
        /* The first ratio is that to the whole change, which stiff species may not follow yet. */
        const mask trusted = size < (iteration == 1 ? 10.0 : 1e3);
        real reachable = size;
        for (int left = iteration; left < NEWTON_ITERATIONS; left++)
            reachable *= rate;
        step->contraction = select(live & (size > NEWTON_TOLERANCE), rate, step->contraction);
        converged = converged | (live & done & trusted);
        live =
            live & mask_not(converged) & (rate < 0.9) & (reachable < (iteration == 1 ? 1e3 : 1.0));
        if (iteration + 1 == NEWTON_ITERATIONS)
            live = no_lanes();
        last = size;
    }
    combine_modes(step->degree, step->modes, stage_weights(step->degree, step->degree),
                  step->change);
    return converged;
}

#endif
