/* Prints one core's arithmetic peak, in operations/s, and its memory bandwidth, in bytes/s. */
#include "harness.h"

#define TURNS 2000000L
#define LENGTH (1L << 26) /* doubles to an array; the three are beyond any cache */
#define PASSES 4

typedef struct {
    void (*multiply_and_add)(long, double, double, double *, double *);
    void (*accumulate)(long, double *, const double *, const double *);
    double limit, operations, *arrays;
    int passes;
} bench;

static void compute(void *context)
{
    bench *self = context;
    self->multiply_and_add(TURNS, 0.5, 1, &self->limit, &self->operations);
}

static void stream(void *context)
{
    bench *self = context;
    self->accumulate(LENGTH, self->arrays, self->arrays + LENGTH, self->arrays + 2 * LENGTH);
    self->passes++;
}

int main(void)
{
    sf_library *library = compile_header(SF_SOURCE_DIR "/tools/benchmark/peaks.h", NULL);
    bench self = {.multiply_and_add = (void (*)(long, double, double, double *,
                                                double *))kernel_named(library, "multiply_and_add"),
                  .accumulate = (void (*)(long, double *, const double *,
                                          const double *))kernel_named(library, "accumulate"),
                  .arrays = new_doubles(3 * LENGTH)};
    for (long i = LENGTH; i < 3 * LENGTH; i++)
        self.arrays[i] = 1;
    const double computing = best_seconds(compute, &self, 50);
    const double streaming = best_seconds(stream, &self, PASSES);
    must(fabs(self.limit - 2) < 1e-12 && self.arrays[LENGTH - 1] == self.passes,
         "the kernels gave a wrong answer");
    printf("%.6e %.6e\n", self.operations / computing, 4.0 * sizeof(double) * LENGTH / streaming);
    free(self.arrays);
    sf_library_free(library);
    return 0;
}
