/* A profile must be refused with a message, or give a temperature that is not negative. */
#include "base/log.h"
#include "io/profile.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static sf_mechanism *mechanism;
    sf_error error = {{0}};
    sf_log_set_level(SF_LOG_NOTHING);
    if (!mechanism &&
        sf_mechanism_load(&(sf_mechanism_options){"h2-oconaire"}, &mechanism, &error) != SF_OK)
        abort();
    const int file = memfd_create("profile", 0);
    if (file < 0 || write(file, data, size) != (ssize_t)size)
        abort();
    char path[64];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);

    sf_arena arena = {0};
    sf_profile profile;
    const sf_status status = sf_profile_read(
        &arena, path, mechanism, (sf_fraction_basis)((int)(size % 3) - 1), &profile, &error);
    if (status != SF_OK && (status != SF_ERR_INPUT || !*error.message))
        abort();
    if (status == SF_OK && profile.temperature &&
        !(sf_profile_value(profile.temperature, sf_profile_locate(&profile, 0.5, 0.6)) >= 0))
        abort();
    sf_arena_free(&arena);
    close(file);
    return 0;
}
