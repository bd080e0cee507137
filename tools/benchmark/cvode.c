/* Times CVODE (BDF, Newton, dense LU) on a file of states, restarted for each; see harness.h. */
#include "codelets/denormals.h"
#include "codelets/gas_program.h"
#include "harness.h"

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#if SUNDIALS_VERSION_MAJOR < 7
#define SUN_COMM_NULL NULL
#endif

#define MUST_CVODE(call) must((call) >= 0, #call " failed")

typedef void state_kernel(const double *unknowns, double *state);
typedef void derivative_kernel(const double *unknowns, double *state, double *result);

/* one_state.h describes the kernels and `state`. */
typedef struct {
    gas_job job;
    int unknowns, *species;
    double *state;
    state_kernel *find_energy, *find_temperature;
    derivative_kernel *find_rates, *find_jacobian;
    void *cvode;
    N_Vector values, tolerances;
} bench;

static int rates(double time, N_Vector values, N_Vector result, void *context)
{
    (void)time;
    const bench *self = context;
    self->find_rates(NV_DATA_S(values), self->state, NV_DATA_S(result));
    return 0;
}

static int jacobian(double time, N_Vector values, N_Vector slopes, SUNMatrix result, void *context,
                    N_Vector work1, N_Vector work2, N_Vector work3)
{
    (void)time, (void)slopes, (void)work1, (void)work2, (void)work3;
    const bench *self = context;
    self->find_jacobian(NV_DATA_S(values), self->state, SM_DATA_D(result));
    return 0;
}

/* The absolute tolerance is in mass fraction, as DGODE's is. */
static void advance(const bench *self, double *temperature, double *concentration)
{
    const gas_job *job = &self->job;
    const sf_species *species = job->mechanism->species;
    double *values = NV_DATA_S(self->values), density = 0, reached;
    for (size_t i = 0; i < job->species; i++) {
        self->state[i] = concentration[i];
        density += concentration[i] * species[i].molar_mass;
    }
    self->state[job->species] = *temperature;
    for (int u = 0; u < self->unknowns; u++) {
        values[u] = concentration[self->species[u]];
        NV_Ith_S(self->tolerances, u) =
            job->settings.atol * density / species[self->species[u]].molar_mass;
    }
    self->find_energy(values, self->state);
    MUST_CVODE(CVodeReInit(self->cvode, 0, self->values));
    MUST_CVODE(CVodeSVtolerances(self->cvode, job->settings.rtol, self->tolerances));
    MUST_CVODE(CVode(self->cvode, job->dt, self->values, &reached, CV_NORMAL));
    self->find_temperature(values, self->state);
    *temperature = self->state[job->species];
    for (int u = 0; u < self->unknowns; u++)
        concentration[self->species[u]] = values[u];
}

static void advance_all(void *context)
{
    const bench *self = context;
    const gas_job *job = &self->job;
    memcpy(job->results, job->states, job->size * sizeof(double));
    for (size_t k = 0; k < job->count; k++)
        advance(self, job->results + k, job->results + job->count + k * job->species);
}

static sf_library *load_kernels(bench *self)
{
    sf_gas_program program;
    sf_error error;
    MUST(sf_gas_program_create(self->job.mechanism, false, &program, &error));
    sf_library *library =
        compile_header(SF_SOURCE_DIR "/tools/benchmark/one_state.h", program.texts);
    sf_gas_program_free(&program);
    self->find_energy = (state_kernel *)kernel_named(library, "find_energy");
    self->find_temperature = (state_kernel *)kernel_named(library, "find_temperature");
    self->find_rates = (derivative_kernel *)kernel_named(library, "find_rates");
    self->find_jacobian = (derivative_kernel *)kernel_named(library, "find_jacobian");
    self->state = new_doubles(self->job.species + 2);
    self->species = calloc(self->job.species, sizeof *self->species);
    must(self->species != NULL, "out of memory");
    ((void (*)(int *, int *))kernel_named(library, "list_unknowns"))(&self->unknowns,
                                                                     self->species);
    return library;
}

int main(int argc, char **argv)
{
    bench self = {.job = read_gas_job(argc, argv)};
    sf_library *library = load_kernels(&self);
    SUNContext context;
    MUST_CVODE(SUNContext_Create(SUN_COMM_NULL, &context));
    self.values = N_VNew_Serial(self.unknowns, context);
    self.tolerances = N_VNew_Serial(self.unknowns, context);
    self.cvode = CVodeCreate(CV_BDF, context);
    SUNMatrix matrix = SUNDenseMatrix(self.unknowns, self.unknowns, context);
    must(self.values && self.tolerances && self.cvode && matrix, "out of memory");
    SUNLinearSolver solver = SUNLinSol_Dense(self.values, matrix, context);
    N_VConst(0, self.values);
    MUST_CVODE(N_VEnableFusedOps_Serial(self.values, SUNTRUE));
    MUST_CVODE(CVodeInit(self.cvode, rates, 0, self.values));
    MUST_CVODE(CVodeSetUserData(self.cvode, &self));
    MUST_CVODE(CVodeSetLinearSolver(self.cvode, solver, matrix));
    MUST_CVODE(CVodeSetJacFn(self.cvode, jacobian));
    MUST_CVODE(CVodeSetMaxNumSteps(self.cvode, 100000));

    sf_flush_denormals();
    finish_gas_job(&self.job, advance_all, &self, self.job.size);

    CVodeFree(&self.cvode);
    MUST_CVODE(SUNLinSolFree(solver));
    SUNMatDestroy(matrix);
    N_VDestroy(self.values);
    N_VDestroy(self.tolerances);
    MUST_CVODE(SUNContext_Free(&context));
    free(self.species);
    free(self.state);
    sf_library_free(library);
    return 0;
}
