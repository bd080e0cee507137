/* What the host and the kernels agree on: data layout and launch arguments.
 *
 * A block's arrays are [group][row][lane], one element to a lane. For nodal data a row is
 * (field, node), so [group][field][node][lane]. The lane count is the same on every device. */
#ifndef SF_KERNELS_LAYOUT_H
#define SF_KERNELS_LAYOUT_H

#define SF_LANES 8
#define SF_MAX_DEGREE 6     /* of the elements */
#define SF_MAX_ODE_DEGREE 5 /* of DGODE */

#define SF_GAS_CONSTANT 8314.46261815324 /* J/kmol/K */

/* Fields of a state. Concentrations (kmol/m3) come first, then momentum and total energy per
 * volume; those are the conserved variables. Temperature and sound speed follow from them. */
#define SF_FIELD_MOMENTUM(species) (species)
#define SF_FIELD_ENERGY(species, dimension) ((species) + (dimension))
#define SF_FIELD_TEMPERATURE(species, dimension) ((species) + (dimension) + 1)
#define SF_FIELD_SOUND_SPEED(species, dimension) ((species) + (dimension) + 2)
#define SF_STATE_FIELDS(species, dimension) ((species) + (dimension) + 3)

/* Fields of a record: what a node remembers besides its state. All zero at the start. */
enum {
    SF_RECORD_ODE_STEP,   /* s; the sub-step that DGODE tries next, 0 for no suggestion */
    SF_RECORD_ODE_DEGREE, /* the degree that DGODE used last */
    SF_RECORD_MAX_PRESSURE,
    SF_RECORD_FIELDS
};

typedef enum {
    SF_INTERIOR,
    SF_SLIP_WALL,
    SF_OUTFLOW,
    SF_INFLOW,
    SF_ADIABATIC_WALL,
    SF_ISOTHERMAL_WALL,
    SF_CHARACTERISTIC,
    SF_PRESSURE_OUTLET /* `characteristic` with a pressure alone */
} sf_boundary_kind;

/* The first argument of every kernel; the others are buffers. Each kernel says what it reads
 * from `number` and `integer`. */
struct sf_launch {
    double number[4];
    int integer[6];
    int first, count; /* the groups to work on */
};

#endif
