/* The readers of a case's sections, in the order in which they are called. */
#ifndef SF_IO_CASE_PARTS_H
#define SF_IO_CASE_PARTS_H

#include "io/case.h"
#include "io/values.h"

/* The path of a file that must exist, given as seen from the case file. */
sf_status sf_case_read_path(sf_case *setup, sf_value value, const char **path, sf_error *error);

sf_status sf_case_read_mechanism(sf_case *setup, sf_value value, sf_error *error);
sf_status sf_case_read_mesh(sf_case *setup, sf_value value, const sf_case_options *options,
                            sf_error *error);
sf_status sf_case_read_initial(sf_case *setup, sf_value value, sf_error *error);

/* `root` is the whole case, since the section may be absent. */
sf_status sf_case_read_boundaries(sf_case *setup, const sf_yaml *root, sf_error *error);
sf_status sf_case_read_output(sf_case *setup, sf_value value, sf_error *error);

/* The lowest initial temperature on a coarse lattice over the mesh; infinite if none is given. */
double sf_case_coldest(const sf_case *setup);

#endif
