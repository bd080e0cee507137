/* Times starflame's `rates`, `transport` or `chemistry` on a file of states; see harness.h. */
#include "codelets/gas.h"

#include "codelets/transport.h"
#include "harness.h"

typedef struct {
    gas_job job;
    sf_gas *gas;
    sf_transport transport;
    double *lanes; /* the states, as the transport kernel takes them */
} bench;

/* The results are [state][species]. */
static void rates(void *context)
{
    const bench *self = context;
    const gas_job *job = &self->job;
    sf_error error;
    MUST(sf_gas_evaluate(self->gas, job->count, job->states, job->states + job->count,
                         (sf_gas_properties){.production_rates = job->results}, &error));
}

/* The results are laid out as the states are. DGODE is told nothing of earlier steps. */
static void chemistry(void *context)
{
    const bench *self = context;
    const gas_job *job = &self->job;
    memcpy(job->results, job->states, job->size * sizeof(double));
    const sf_gas_states states = {job->count, job->results, job->results + job->count};
    sf_error error;
    MUST(sf_gas_advance(self->gas, &job->settings, job->dt, states, &error));
}

/* The results are those of sf_transport_evaluate. */
static void transport(void *context)
{
    const bench *self = context;
    sf_transport_evaluate(&self->transport, (int)(self->job.count / SF_LANES), self->lanes,
                          self->job.results);
}

static double *in_lanes(const gas_job *job)
{
    must(job->count % SF_LANES == 0, "the states must fill whole groups");
    double *lanes = new_doubles(job->size);
    for (size_t state = 0; state < job->count; state++) {
        double *lane = lanes + state / SF_LANES * (job->species + 1) * SF_LANES + state % SF_LANES;
        for (size_t i = 0; i < job->species; i++)
            lane[i * SF_LANES] = job->states[job->count + state * job->species + i];
        lane[job->species * SF_LANES] = job->states[state];
    }
    return lanes;
}

int main(int argc, char **argv)
{
    bench self = {.job = read_gas_job(argc, argv)};
    gas_job *job = &self.job;
    sf_error error;
    if (strcmp(job->task, "transport") == 0) {
        MUST(sf_transport_create(job->mechanism, &self.transport, &error));
        self.lanes = in_lanes(job);
        finish_gas_job(job, transport, &self, job->size + job->count);
    } else {
        const bool steps = strcmp(job->task, "chemistry") == 0;
        const sf_gas_options options = {.properties = !steps, .chemistry = steps};
        MUST(sf_gas_create(job->mechanism, options, &self.gas, &error));
        finish_gas_job(job, steps ? chemistry : rates, &self, job->size - (steps ? 0 : job->count));
    }
    free(self.lanes);
    sf_transport_free(&self.transport);
    sf_gas_free(self.gas);
    return 0;
}
