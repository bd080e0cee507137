/* starflame export: a run's last state as a table. */
#include "cli/options.h"
#include "cli/verbs.h"
#include "io/checkpoint.h"

sf_status sf_verb_export(int argc, char **argv, sf_error *error)
{
    const char *run = NULL, *csv = NULL;
    const sf_option options[] = {
        {"DIR", NULL, "a run's output folder, or a checkpoint", .text = &run, .required = true},
        {"--csv", "FILE", "where the table goes; - is standard output", .text = &csv,
         .required = true},
        {0},
    };
    const sf_command command = {
        "Writes the state of a run's checkpoint, a row to a solution node in the mesh's element\n"
        "order: x,y,z,rho,vx,vy,vz,p,T,ode_degree,Y_<species>..., in SI units with 17 digits.",
        "starflame export results --csv last.csv", options};
    SF_TRY(sf_parse_options(&command, argc, argv, error));
    return sf_checkpoint_export(run, csv, error);
}
