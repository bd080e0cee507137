#include "io/checkpoint_format.h"

#include "base/config.h"
#include "base/hash.h"
#include "base/ranks.h"

#include <inttypes.h>
#include <sys/stat.h>

#define VERSION_ATTRIBUTE "starflame_checkpoint"
#define BATCH_BYTES (4 << 20)
#define ENTRY_COLUMNS (sizeof(sf_checkpoint_entry) / sizeof(uint64_t))
#define TOTAL_COLUMNS (sizeof(sf_total) / sizeof(double))

#define ATTRIBUTE(name, member, type)                                                              \
    {                                                                                              \
        name, offsetof(sf_checkpoint_header, member), SF_H5_##type,                                \
            (int)sizeof(__typeof__(((sf_checkpoint_header *)0)->member)) / 8                       \
    }

static const struct attribute {
    const char *name;
    size_t offset;
    sf_h5_type type;
    int count;
} attributes[] = {
    ATTRIBUTE("dimension", dimension, INT64),
    ATTRIBUTE("degree", degree, INT64),
    ATTRIBUTE("elements", elements, INT64),
    ATTRIBUTE("mesh_hash", mesh_hash, UINT64),
    ATTRIBUTE("mechanism_hash", mechanism_hash, UINT64),
    ATTRIBUTE("settings_hash", settings_hash, UINT64),
    ATTRIBUTE("time", timeline.time, DOUBLE),
    ATTRIBUTE("step", timeline.step, INT64),
    ATTRIBUTE("last_step", timeline.last_step, DOUBLE),
    ATTRIBUTE("planned_step", timeline.planned_step, DOUBLE),
    ATTRIBUTE("chemistry_owed", timeline.chemistry_owed, DOUBLE),
    ATTRIBUTE("step_limits", timeline.limit, DOUBLE),
    ATTRIBUTE("min_temperature", totals.min_temperature, DOUBLE),
    ATTRIBUTE("min_pressure", totals.min_pressure, DOUBLE),
    ATTRIBUTE("min_concentration", totals.min_concentration, DOUBLE),
    ATTRIBUTE("steps_redone", totals.steps_redone, INT64),
    ATTRIBUTE("elements_limited", totals.elements_limited, INT64),
    ATTRIBUTE("chemistry_repairs", totals.chemistry_repairs, INT64),
    ATTRIBUTE("run_id", progress.run_id, UINT64),
    ATTRIBUTE("snapshots", progress.snapshots, INT64),
    ATTRIBUTE("snapshot_step", progress.snapshot_step, INT64),
    {NULL, 0, 0, 0},
};

_Static_assert(sizeof(sf_timeline) + sizeof(sf_run_totals) == sizeof(double[11 + SF_STEP_LAG]),
               "every member of the timeline and the totals needs an attribute above");

static uint64_t settings_hash(const sf_problem *problem)
{
    const sf_scheme *scheme = &problem->scheme;
    const double settings[] = {scheme->degree,     scheme->stepper,
                               scheme->cfl,        scheme->over_integrated,
                               scheme->limiter,    scheme->artificial_viscosity,
                               scheme->thermo,     scheme->smooth_thermo_fit,
                               problem->reactions, problem->viscous};
    return sf_hash(0, settings, sizeof settings);
}

sf_status sf_checkpoint_describe(const sf_solution *solution, sf_arena *arena,
                                 sf_checkpoint_header *header, sf_error *error)
{
    const sf_problem *problem = solution->problem;
    const sf_mesh_info *mesh = sf_mesh_describe(problem->mesh);
    *header = (sf_checkpoint_header){.dimension = mesh->dimension,
                                     .degree = problem->scheme.degree,
                                     .elements = mesh->elements,
                                     .mesh_hash = mesh->hash,
                                     .mechanism_hash = problem->mechanism->hash,
                                     .settings_hash = settings_hash(problem),
                                     .timeline = solution->timeline,
                                     .totals = solution->totals};
    SF_TRY(sf_variables_of(problem, arena, &header->variables, error));
    SF_NEW(arena, header->species_names, header->variables.species, error);
    SF_NEW(arena, header->thermo_hash, header->variables.species, error);
    for (int s = 0; s < header->variables.species; s++) {
        const sf_species *species = &problem->mechanism->species[s];
        const double other[] = {species->molar_mass, problem->scheme.smooth_thermo_fit};
        header->species_names[s] = species->name;
        header->thermo_hash[s] = sf_hash(sf_hash(0, other, sizeof other), species->pieces,
                                         (size_t)species->piece_count * sizeof *species->pieces);
    }
    return SF_OK;
}

static uint64_t part_columns(const sf_checkpoint_header *header, sf_shape shape, int part)
{
    const int fields =
        part == SF_PART_GEOMETRY ? 4 : sf_state_fields(&header->variables) + SF_RECORD_FIELDS;
    return (uint64_t)fields * (uint64_t)sf_shape_nodes(shape, (int)header->degree);
}

typedef struct {
    char text[32];
} table_path;

/* The index follows the parts. */
static table_path path_of(sf_shape shape, int part)
{
    static const char *const names[] = {"standing", "finished", "geometry", "index"};
    table_path path;
    snprintf(path.text, sizeof path.text, "%s/%s", sf_shape_name(shape), names[part]);
    return path;
}

size_t sf_checkpoint_batch(const sf_checkpoint_tables *tables)
{
    const size_t rows = BATCH_BYTES / (8 * tables->part[SF_PART_STANDING].columns) + 1;
    return rows < tables->index.rows ? rows : tables->index.rows;
}

uint64_t sf_checkpoint_checksum(const sf_h5_table *table, uint64_t element, const double *row)
{
    return sf_hash(element, row, table->columns * sizeof *row);
}

/* One to a line. */
static void store_names(sf_h5_file *file, const char *table, const char **names, int count)
{
    sf_buffer text = {0};
    for (int i = 0; i < count; i++)
        sf_buffer_printf(&text, "%s\n", names[i]);
    uint64_t failed = text.failed;
    sf_ranks_reduce_counts(&failed, 1, SF_RANKS_MAX);
    if (failed)
        sf_h5_fail(file, "out of memory");
    else
        sf_h5_store(file, table, SF_H5_BYTE, text.length, text.text);
    sf_buffer_free(&text);
}

static void store_header(sf_h5_file *file, const sf_checkpoint_header *header,
                         const char *case_text)
{
    const sf_conservation *conservation = &header->progress.conservation;
    const int species = header->variables.species;
    sf_h5_set(file, "/", VERSION_ATTRIBUTE, SF_H5_INT64, 1, &(int64_t){SF_CHECKPOINT_VERSION});
    sf_h5_set_text(file, "/", "written_by", "starflame " SF_VERSION);
    for (const struct attribute *a = attributes; a->name; a++)
        sf_h5_set(file, "/", a->name, a->type, a->count, (const char *)header + a->offset);
    sf_h5_store(file, "case", SF_H5_BYTE, strlen(case_text), case_text);
    store_names(file, "species", header->species_names, species);
    sf_h5_store(file, "molar_mass", SF_H5_DOUBLE, (uint64_t)species, header->variables.molar_mass);
    sf_h5_store(file, "thermo_hash", SF_H5_UINT64, (uint64_t)species, header->thermo_hash);
    store_names(file, "total_names", conservation->names, conservation->count);
    sf_h5_store(file, "totals", SF_H5_DOUBLE, (uint64_t)conservation->count * TOTAL_COLUMNS,
                conservation->totals);
}

sf_status sf_checkpoint_create(const char *path, const sf_checkpoint_header *header,
                               const char *case_text, const sf_mesh_info *mesh, bool differ,
                               sf_h5_file *file, sf_checkpoint_tables tables[SF_SHAPES],
                               sf_error *error)
{
    uint64_t bytes = strlen(case_text) + 128 * (uint64_t)header->variables.species;
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++)
        bytes += 8 * (uint64_t)mesh->shape_elements[shape] *
                 (ENTRY_COLUMNS + part_columns(header, shape, SF_PART_GEOMETRY) +
                  (1 + differ) * part_columns(header, shape, SF_PART_STANDING));
    SF_TRY(sf_h5_create(path, bytes, file, error));
    store_header(file, header, case_text);
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++) {
        const uint64_t rows = (uint64_t)mesh->shape_elements[shape];
        tables[shape] = (sf_checkpoint_tables){0};
        if (rows == 0)
            continue;
        sf_h5_group(file, sf_shape_name(shape));
        const table_path index = path_of(shape, SF_PARTS);
        const table_path standing = path_of(shape, SF_PART_STANDING);
        tables[shape].index = sf_h5_define(file, index.text, SF_H5_UINT64, rows, ENTRY_COLUMNS);
        for (int part = 0; part < SF_PARTS; part++) {
            const table_path name = path_of(shape, part);
            if (part == SF_PART_FINISHED && !differ)
                sf_h5_link(file, standing.text, name.text);
            else
                tables[shape].part[part] = sf_h5_define(file, name.text, SF_H5_DOUBLE, rows,
                                                        part_columns(header, shape, part));
        }
    }
    return SF_OK;
}

static sf_status load_names(sf_h5_file *file, const char *table, sf_arena *arena,
                            const char ***names, int *count, sf_error *error)
{
    size_t length = 0;
    char *text = sf_h5_load(file, table, SF_H5_BYTE, arena, &length);
    SF_TRY(sf_h5_check(file, error));
    SF_NEW(arena, *names, length + 1, error);
    *count = 0;
    for (char *end; (end = strchr(text, '\n')); text = end + 1) {
        *end = '\0';
        (*names)[(*count)++] = text;
    }
    return SF_OK;
}

static void *load_list(sf_h5_file *file, const char *table, sf_h5_type type, sf_arena *arena,
                       size_t expected)
{
    size_t count = 0;
    void *values = sf_h5_load(file, table, type, arena, &count);
    if (count != expected)
        sf_h5_fail(file, "'%s' has the wrong size", table);
    return values;
}

static sf_status load_header(sf_h5_file *file, sf_arena *arena, sf_checkpoint_header *header,
                             sf_error *error)
{
    for (const struct attribute *a = attributes; a->name; a++)
        sf_h5_get(file, "/", a->name, a->type, a->count, (char *)header + a->offset);
    sf_variables *variables = &header->variables;
    sf_conservation *conservation = &header->progress.conservation;
    SF_TRY(load_names(file, "species", arena, &header->species_names, &variables->species, error));
    SF_TRY(
        load_names(file, "total_names", arena, &conservation->names, &conservation->count, error));
    const size_t species = (size_t)variables->species;
    variables->dimension = (int)header->dimension;
    variables->molar_mass = load_list(file, "molar_mass", SF_H5_DOUBLE, arena, species);
    header->thermo_hash = load_list(file, "thermo_hash", SF_H5_UINT64, arena, species);
    conservation->totals =
        load_list(file, "totals", SF_H5_DOUBLE, arena, (size_t)conservation->count * TOTAL_COLUMNS);
    if (header->dimension < 1 || header->dimension > 3 || header->degree < 0 ||
        header->degree > SF_MAX_DEGREE || species < 1 || species > SF_MAX_SPECIES)
        sf_h5_fail(file, "its dimension, degree or species count is impossible");
    return sf_h5_check(file, error);
}

static sf_status find_tables(sf_checkpoint *checkpoint, sf_error *error)
{
    sf_h5_file *file = &checkpoint->file;
    uint64_t elements = 0;
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++) {
        if (!sf_h5_has(file, sf_shape_name(shape)))
            continue;
        sf_checkpoint_tables *tables = &checkpoint->tables[shape];
        const table_path index = path_of(shape, SF_PARTS);
        tables->index = sf_h5_find(file, index.text, SF_H5_UINT64, ENTRY_COLUMNS);
        elements += tables->index.rows;
        for (int part = 0; part < SF_PARTS; part++) {
            const table_path name = path_of(shape, part);
            tables->part[part] = sf_h5_find(file, name.text, SF_H5_DOUBLE,
                                            part_columns(&checkpoint->header, shape, part));
        }
    }
    if (elements != (uint64_t)checkpoint->header.elements)
        sf_h5_fail(file, "its tables do not hold all the elements");
    return sf_h5_check(file, error);
}

sf_status sf_checkpoint_open(const char *path, sf_arena *arena, sf_checkpoint *checkpoint,
                             sf_error *error)
{
    *checkpoint = (sf_checkpoint){0};
    sf_h5_file *file = &checkpoint->file;
    const sf_path inside = sf_path_in(path, SF_CHECKPOINT_NAME);
    struct stat kind;
    if (stat(path, &kind) == 0 && S_ISDIR(kind.st_mode))
        path = inside.text;
    SF_TRY(sf_h5_open(path, "checkpoint", file, error));
    if (!sf_h5_has_attribute(file, "/", VERSION_ATTRIBUTE))
        return SF_FAIL_AT(error, path, 0, "not a starflame checkpoint%s",
                          sf_h5_has(file, "VTKHDF")
                              ? " but a snapshot; give the run's folder or its " SF_CHECKPOINT_NAME
                              : ", or a damaged one");
    int64_t version = 0;
    sf_h5_get(file, "/", VERSION_ATTRIBUTE, SF_H5_INT64, 1, &version);
    SF_TRY(sf_h5_check(file, error));
    if (version != SF_CHECKPOINT_VERSION)
        return SF_FAIL_AT(error, path, 0,
                          "the checkpoint has format version %" PRId64
                          ", and this starflame reads version %d",
                          version, SF_CHECKPOINT_VERSION);
    SF_TRY(load_header(file, arena, &checkpoint->header, error));
    return find_tables(checkpoint, error);
}

sf_status sf_checkpoint_rows(sf_checkpoint *checkpoint, sf_shape shape, sf_checkpoint_part part,
                             uint64_t first, size_t count, const sf_checkpoint_entry *entries,
                             double *rows, sf_error *error)
{
    const sf_h5_table *table = &checkpoint->tables[shape].part[part];
    sf_h5_read(&checkpoint->file, table, first, count, rows);
    for (size_t i = 0; i < count; i++)
        if (entries[i].checksum[part] !=
            sf_checkpoint_checksum(table, entries[i].element, rows + i * table->columns))
            sf_h5_fail(&checkpoint->file, "element %" PRIu64 " does not match its checksum",
                       entries[i].element);
    return sf_h5_check(&checkpoint->file, error);
}
