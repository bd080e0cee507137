/* starflame devices */
#include "cli/options.h"
#include "cli/verbs.h"
#include "codelets/cache.h"
#include "codelets/isa.h"
#include "codelets/machine.h"

#include <starpu.h>
#include <stdio.h>

#define KIBIBYTE 1024.0
#define GIBIBYTE (KIBIBYTE * KIBIBYTE * KIBIBYTE)

static const char starpu_features[] = "MPI"
#ifdef STARPU_USE_OPENCL
                                      ", OpenCL"
#endif
#ifdef STARPU_USE_CUDA
                                      ", CUDA"
#endif
#ifdef STARPU_USE_FXT
                                      ", FxT"
#endif
    ;

static void print_devices(sf_device_kind kind)
{
    sf_device_list list, usable;
    sf_list_devices(kind, &list);
    if (list.count == 0)
        printf("%-8snone: %s\n", sf_device_kind_name(kind), list.absence);
    usable = list;
    sf_error unheard;
    const bool cpus_serve =
        sf_keep_usable_devices(&usable, &unheard) == SF_OK && usable.devices[0].is_cpu;
    for (int i = 0; i < list.count; i++) {
        const sf_device *device = &list.devices[i];
        const char *obstacle = device->obstacle;
        if (!obstacle && device->is_cpu && !cpus_serve)
            obstacle = "a CPU device serves only where there is no GPU";
        printf("%-8s%s (%s%s%s), %.1f GiB: %s%s\n", sf_device_kind_name(kind), device->name,
               device->is_cpu ? "the CPU" : "GPU", device->pci_address[0] ? " at " : "",
               device->pci_address, (double)device->memory / GIBIBYTE,
               obstacle ? "not usable: " : "usable", obstacle ? obstacle : "");
    }
}

sf_status sf_verb_devices(int argc, char **argv, sf_error *error)
{
    const sf_command command = {
        "Shows the cores and devices that a run could use, and why any device is not usable.",
        "starflame devices", (const sf_option[]){{0}}};
    SF_TRY(sf_parse_options(&command, argc, argv, error));

    sf_machine machine;
    const sf_isa *isa = NULL;
    SF_TRY(sf_machine_survey(&machine, error));
    SF_TRY(sf_isa_current(&isa, error));
    printf("starpu  %d.%d.%d with %s; at most %d CPU workers to a rank\n", STARPU_MAJOR_VERSION,
           STARPU_MINOR_VERSION, STARPU_RELEASE_VERSION, starpu_features, STARPU_MAXCPUS);
    printf("cpu     %s, %d of %d cores, %.1f GiB\n", machine.cpu_name, machine.cores,
           machine.cores + machine.cores_unused, machine.memory / GIBIBYTE);
    printf(
        "        instruction set %s; cache to a core: %.0f KiB at level 2, %.0f KiB at the last\n",
        isa->name, (double)machine.core_cache / KIBIBYTE, (double)machine.shared_cache / KIBIBYTE);
    if (machine.cores > STARPU_MAXCPUS)
        printf("        this StarPU cannot use all cores in one rank; run tools/build-starpu\n");
    print_devices(SF_OPENCL);
    print_devices(SF_CUDA);

    sf_cache_path cache;
    SF_TRY(sf_cache_locate("", &cache, error));
    printf("cache   %s\n", cache.text);
    return SF_OK;
}
