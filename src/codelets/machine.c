#include "codelets/machine.h"

#include "base/arena.h"
#include "base/cgroup.h"
#include "base/hash.h"
#include "base/ranks.h"
#include "codelets/environment.h"

#include <hwloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static uint64_t hash_of_host(void)
{
    char name[256] = {0};
    gethostname(name, sizeof name - 1);
    return sf_hash(0, name, sizeof name);
}

/* Gives every rank all[rank], to be freed by the caller. */
static sf_status gather(const void *mine, size_t size, void **all, sf_error *error)
{
    *all = calloc((size_t)sf_rank_count(), size);
    const sf_status status = sf_ranks_agree(*all ? SF_OK : SF_OUT_OF_MEMORY(error), error);
    if (status == SF_OK)
        sf_ranks_gather(mine, (int)size, *all);
    return status;
}

/* Reads the start of a small file; `text` is empty if there is none. */
static void read_line(const char *path, char *text, int size)
{
    FILE *file = fopen(path, "re");
    if (!file || !fgets(text, size, file))
        text[0] = '\0';
    if (file)
        fclose(file);
}

/* The cores' worth of time that the container may use, rounded up, or 0 for no limit. */
static int cpu_quota(void)
{
    char line[64], *rest = NULL;
    read_line("/sys/fs/cgroup/cpu.max", line, sizeof line);
    const long quota = strtol(line, &rest, 10), period = strtol(rest, NULL, 10);
    return quota > 0 && period > 0 ? (int)((quota + period - 1) / period) : 0;
}

static bool overlaps(hwloc_const_cpuset_t core, const cpu_set_t *threads)
{
    for (int t = hwloc_bitmap_first(core); t >= 0 && t < CPU_SETSIZE;
         t = hwloc_bitmap_next(core, t))
        if (CPU_ISSET(t, threads))
            return true;
    return false;
}

/* The next core that has one of the threads; hwloc's order keeps neighbours together. */
static hwloc_obj_t next_core(hwloc_topology_t topology, const cpu_set_t *threads, hwloc_obj_t core)
{
    const int depth = hwloc_get_type_or_below_depth(topology, HWLOC_OBJ_CORE);
    do
        core = hwloc_get_next_obj_by_depth(topology, depth, core);
    while (core && threads && !overlaps(core->cpuset, threads));
    return core;
}

static int count_cores(hwloc_topology_t topology, const cpu_set_t *threads)
{
    int count = 0;
    for (hwloc_obj_t core = NULL; (core = next_core(topology, threads, core));)
        count++;
    return count;
}

static void describe_core(hwloc_topology_t topology, hwloc_obj_t core, sf_machine *machine)
{
    for (hwloc_obj_t above = core; above; above = above->parent) {
        const char *model = hwloc_obj_get_info_by_name(above, "CPUModel");
        if (model)
            snprintf(machine->cpu_name, sizeof machine->cpu_name, "%s", model);
        if (!hwloc_obj_type_is_dcache(above->type) || above->attr->cache.size == 0)
            continue;
        const unsigned sharers =
            hwloc_get_nbobjs_inside_cpuset_by_depth(topology, above->cpuset, core->depth);
        machine->shared_cache = above->attr->cache.size / (sharers ? sharers : 1);
        if (above->attr->cache.depth == 2)
            machine->core_cache = machine->shared_cache;
    }
}

/* Takes part `part` of `parts` of the cores that `allowed` reaches. */
static void take_cores(hwloc_topology_t topology, const cpu_set_t *allowed, int part, int parts,
                       sf_machine *machine)
{
    const int count = count_cores(topology, allowed);
    const int first = part * count / parts, end = (part + 1) * count / parts;
    machine->exclusive = count >= parts;
    machine->cores = end > first ? end - first : 1;
    int index = -first;
    for (hwloc_obj_t core = NULL; (core = next_core(topology, allowed, core)); index++) {
        if (index == 0)
            describe_core(topology, core, machine);
        for (int t = 0; t < CPU_SETSIZE && index >= 0 && index < machine->cores; t++) {
            if (hwloc_bitmap_isset(core->cpuset, (unsigned)t) && CPU_ISSET(t, allowed)) {
                CPU_SET(t, &machine->threads);
                machine->core_of_thread[t] = (short)index;
            }
        }
    }
    if (!machine->exclusive)
        machine->threads = *allowed;
}

typedef struct {
    uint64_t host;
    cpu_set_t allowed;
    sf_memory_limit limit;
} placement;

static void share_cores(hwloc_topology_t topology, const placement *all, sf_machine *machine)
{
    const placement *mine = &all[sf_rank()];
    cpu_set_t reached = mine->allowed;
    int part = 0, parts = 1;
    machine->node_ranks = 1;
    for (int rank = 0; rank < sf_rank_count(); rank++) {
        if (rank == sf_rank() || all[rank].host != mine->host)
            continue;
        const bool same = CPU_EQUAL(&all[rank].allowed, &mine->allowed);
        machine->node_ranks++;
        machine->node_rank += rank < sf_rank();
        parts += same;
        part += same && rank < sf_rank();
        CPU_OR(&reached, &reached, &all[rank].allowed);
    }
    take_cores(topology, &mine->allowed, part, parts, machine);
    machine->cores_unused = count_cores(topology, NULL) - count_cores(topology, &reached);

    const int quota = cpu_quota(),
              share = quota > machine->node_ranks ? quota / machine->node_ranks : 1;
    if (quota && share < machine->cores) {
        machine->cores = share;
        machine->exclusive = false;
    }
}

static void share_memory(const placement *all, sf_machine *machine)
{
    const placement *mine = &all[sf_rank()];
    int sharers = 0;
    for (int rank = 0; rank < sf_rank_count(); rank++)
        sharers += all[rank].host == mine->host && all[rank].limit.group == mine->limit.group;
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    machine->memory = fmin(physical / machine->node_ranks, mine->limit.bytes / sharers);
}

static sf_status load_topology(hwloc_topology_t *topology, cpu_set_t *allowed, sf_error *error)
{
    const int mark = sf_environment_mark();
    sf_environment_spare_hwloc();
    const bool made = hwloc_topology_init(topology) == 0;
    const bool loaded = made && hwloc_topology_load(*topology) == 0;
    sf_environment_restore(mark);
    if (!made)
        *topology = NULL;
    if (!loaded || sched_getaffinity(0, sizeof *allowed, allowed) != 0)
        return SF_FAIL(error, SF_ERR_SYSTEM, "cannot find this machine's cores");
    return SF_OK;
}

sf_status sf_machine_survey(sf_machine *machine, sf_error *error)
{
    /* Some virtual machines do not tell their caches; these sizes are small for any server. */
    *machine = (sf_machine){.core_cache = 512 << 10, .shared_cache = 1 << 20, .cpu_name = "CPU"};
    placement mine = {.host = hash_of_host(), .limit = sf_cgroup_memory_limit("")};
    hwloc_topology_t topology = NULL;
    void *all = NULL;
    sf_status status = sf_ranks_agree(load_topology(&topology, &mine.allowed, error), error);
    if (status == SF_OK)
        status = gather(&mine, sizeof mine, &all, error);
    if (status == SF_OK) {
        share_cores(topology, all, machine);
        share_memory(all, machine);
    }
    free(all);
    if (topology)
        hwloc_topology_destroy(topology);
    return status;
}

/* Whether the device's PCI bus is attached to one of the rank's cores. */
static bool is_near(const sf_machine *machine, const sf_device *device)
{
    char path[64], list[1024];
    snprintf(path, sizeof path, "/sys/bus/pci/devices/%s/local_cpulist", device->pci_address);
    for (char *c = path; *c; c++)
        *c = (char)(*c >= 'A' && *c <= 'F' ? *c - 'A' + 'a' : *c);
    read_line(path, list, sizeof list);
    list[strcspn(list, "\n")] = '\0';
    hwloc_bitmap_t local = hwloc_bitmap_alloc();
    const bool near =
        local && hwloc_bitmap_list_sscanf(local, list) == 0 && overlaps(local, &machine->threads);
    hwloc_bitmap_free(local);
    return near;
}

unsigned sf_devices_of_rank(int rank, int ranks, int devices, const unsigned *near)
{
    if (ranks < 1 || devices < 1)
        return 0;
    /* The more numerous are dealt out to the others, evenly: first to near ones, then to any. */
    const bool deal_devices = devices >= ranks;
    const int items = deal_devices ? devices : ranks, bins = deal_devices ? ranks : devices;
    int load[SF_MAX_DEVICES] = {0}, spare = items % bins;
    bool dealt[CPU_SETSIZE] = {false};
    unsigned mine = 0;
    for (int turn = 0; turn < 2 * items; turn++) {
        const int item = turn % items;
        int best = -1;
        for (int bin = 0; bin < bins && !dealt[item]; bin++) {
            const bool close = near[deal_devices ? bin : item] >> (deal_devices ? item : bin) & 1;
            const bool has_room = load[bin] < items / bins + (spare > 0);
            if (has_room && (close || turn >= items) && (best < 0 || load[bin] < load[best]))
                best = bin;
        }
        if (best < 0)
            continue;
        dealt[item] = true;
        spare -= ++load[best] > items / bins;
        if ((deal_devices ? best : item) == rank)
            mine |= 1u << (deal_devices ? item : best);
    }
    return mine;
}

sf_status sf_machine_share_devices(const sf_machine *machine, sf_device_list *list, sf_error *error)
{
    /* A batch system may show each rank other devices; only ranks that see the same ones share. */
    struct view {
        uint64_t identity, near;
    } mine = {hash_of_host() + list->kind, 0};
    for (int i = 0; i < list->count; i++) {
        const sf_device *device = &list->devices[i];
        mine.identity =
            sf_hash(mine.identity, device->pci_address, strlen(device->pci_address) + 1);
        mine.near |= (uint64_t)is_near(machine, device) << i;
    }
    void *gathered = NULL;
    const sf_status status = gather(&mine, sizeof mine, &gathered, error);
    const struct view *all = gathered;
    unsigned near[CPU_SETSIZE] = {0};
    int place = 0, sharers = 0;
    for (int rank = 0; rank < sf_rank_count() && sharers < CPU_SETSIZE && status == SF_OK; rank++) {
        if (rank == sf_rank())
            place = sharers;
        if (all[rank].identity == mine.identity)
            near[sharers++] = (unsigned)all[rank].near;
    }
    free(gathered);
    SF_TRY(status);

    const unsigned taken = sf_devices_of_rank(place, sharers, list->count, near);
    int kept = 0;
    for (int i = 0; i < list->count; i++)
        if (taken >> i & 1)
            list->devices[kept++] = list->devices[i];
    list->count = kept;
    return SF_OK;
}
