/* Runs a case at polynomial degrees 1 and 2, into the folders degree-1 and degree-2. */
#include <starflame/run.h>

#include <stdio.h>

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: sweep_degree CASE\n", stderr);
        return SF_ERR_INPUT;
    }
    for (int degree = 1; degree <= 2; degree++) {
        char setting[32], folder[32];
        snprintf(setting, sizeof setting, "scheme.degree=%d", degree);
        snprintf(folder, sizeof folder, "degree-%d", degree);
        const sf_run_options options = {.path = argv[1],
                                        .settings = (const char *[]){setting},
                                        .setting_count = 1,
                                        .output = folder,
                                        .quiet = true};
        sf_error error;
        const sf_status status = sf_run(&options, &error);
        if (status != SF_OK) {
            fprintf(stderr, "%s\n", error.message);
            return (int)status;
        }
    }
    return 0;
}
