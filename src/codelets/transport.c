#include "codelets/transport.h"

#include "chem/thermo.h"
#include "chem/transport.h"
#include "codelets/denormals.h"
#include "kernels/layout.h"

static sf_status compile(const sf_mechanism *mechanism, sf_buffer *thermo, sf_buffer *fits,
                         sf_transport *transport, sf_error *error)
{
    SF_TRY(sf_thermo_source(mechanism, false, thermo, error));
    SF_TRY(sf_transport_source(mechanism, fits, error));
    const sf_named_text generated[] = {
        {"generated/thermo.h", thermo->text}, {"generated/transport.h", fits->text}, {0}};
    const sf_program program = {.entry = "kernels/transport_states.h", .generated = generated};
    SF_TRY(sf_compile(&program, 1, &transport->library, error));
    return sf_library_kernel(transport->library, "transport_of_states", &transport->kernel, error);
}

sf_status sf_transport_create(const sf_mechanism *mechanism, sf_transport *transport,
                              sf_error *error)
{
    *transport = (sf_transport){0};
    sf_buffer thermo = {0}, fits = {0};
    const sf_status status = compile(mechanism, &thermo, &fits, transport, error);
    sf_buffer_free(&thermo);
    sf_buffer_free(&fits);
    return status;
}

void sf_transport_free(sf_transport *transport)
{
    sf_library_free(transport->library);
    *transport = (sf_transport){0};
}

void sf_transport_evaluate(const sf_transport *transport, int groups, const double *states,
                           double *properties)
{
    typedef void kernel(struct sf_launch, const double *, double *);
    const sf_float_mode mode = sf_flush_denormals();
    ((kernel *)transport->kernel)((struct sf_launch){.count = groups}, states, properties);
    sf_restore_denormals(mode);
}
