/* Writes the generated headers of fixed configurations, so that the build, the linter and the
 * sanitizers see the kernels as ordinary C.
 *
 * Each other file here, NAME.c, includes a kernel entry header. It is compiled with the headers
 * that write_headers("NAME", ...) puts in the current folder. */
#include "chem/thermo.h"
#include "chem/transport.h"
#include "codelets/cache.h"
#include "codelets/element_source.h"
#include "codelets/gas_program.h"
#include "codelets/program.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static sf_status write_headers(const char *name, const sf_named_text *headers, sf_error *error)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/generated", name);
    if (mkdir(path, 0777) != 0 && errno != EEXIST)
        return SF_FAIL(error, SF_ERR_SYSTEM, "cannot make %s: %s", path, strerror(errno));
    for (; headers && headers->name; headers++) {
        snprintf(path, sizeof path, "%s/%s", name, headers->name);
        sf_buffer old = {0};
        const bool same = sf_cache_read_file(path, &old) && strcmp(old.text, headers->text) == 0;
        sf_buffer_free(&old);
        if (!same && !sf_cache_write_file(path, headers->text, strlen(headers->text)))
            return SF_FAIL(error, SF_ERR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    }
    return SF_OK;
}

/* Everything is switched on, on curved triangles. */
static sf_status write_flow(const sf_mechanism *mechanism, sf_reference *reference,
                            sf_buffer texts[3], sf_error *error)
{
    const sf_element_options options = {.reference = reference,
                                        .viscous = true,
                                        .species = mechanism->species_count,
                                        .scheme = {.degree = 2,
                                                   .over_integrated = true,
                                                   .limiter = SF_LIMITER_ENTROPY,
                                                   .artificial_viscosity = true}};
    SF_TRY(sf_reference_create(SF_TRI, options.scheme.degree, true, reference, error));
    SF_TRY(sf_element_source(&options, &texts[0], error));
    SF_TRY(sf_thermo_source(mechanism, false, &texts[1], error));
    SF_TRY(sf_transport_source(mechanism, &texts[2], error));
    const sf_named_text headers[] = {{"generated/element.h", texts[0].text},
                                     {"generated/thermo.h", texts[1].text},
                                     {"generated/transport.h", texts[2].text},
                                     {NULL, NULL}};
    SF_TRY(write_headers("flow", headers, error));
    SF_TRY(write_headers("transport", headers, error));
    return write_headers("gradient", headers, error);
}

static sf_status write_gas(const sf_mechanism *mechanism, sf_error *error)
{
    sf_gas_program program;
    sf_status status = sf_gas_program_create(mechanism, false, &program, error);
    if (status == SF_OK)
        status = write_headers("chemistry", program.texts, error);
    if (status == SF_OK)
        status = write_headers("gas", program.texts, error);
    sf_gas_program_free(&program);
    return status;
}

static sf_status write_all(sf_error *error)
{
    SF_TRY(write_headers("device", NULL, error));
    sf_mechanism *mechanism = NULL;
    sf_reference reference = {0};
    sf_buffer texts[3] = {{0}};
    SF_TRY(sf_mechanism_load(&(sf_mechanism_options){.file = "h2-oconaire"}, &mechanism, error));
    sf_status status = write_flow(mechanism, &reference, texts, error);
    if (status == SF_OK)
        status = write_gas(mechanism, error);
    for (int k = 0; k < 3; k++)
        sf_buffer_free(&texts[k]);
    sf_reference_free(&reference);
    sf_mechanism_free(mechanism);
    return status;
}

int main(void)
{
    sf_error error = {{0}};
    const sf_status status = write_all(&error);
    if (status != SF_OK)
        fprintf(stderr, "%s\n", error.message);
    return (int)status;
}
