/* header CONFIGURATION KNOB ...: prints the CPU nanoseconds of one propose and observe, first for a
   hand-written roulette wheel, then for one without branches, and then for each configuration. Each
   is the best of several rounds, which take turns. One offspring in five succeeds. */
#include "aosconf.h"

enum { STEPS = 200000, ROUNDS = 15, OPTIONS = 4, MOST_CASES = 64 };
static double costs[STEPS];
static volatile double sink;

static double uniform(uint64_t *counter) { /* SplitMix64, as in the header */
    uint64_t z = *counter += 0x9E3779B97F4A7C15;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
    return (double)((z ^ (z >> 31)) >> 11) * 0x1p-53;
}

/* That of ALNS: draw by the weights, and move the drawn one towards its outcome's score. */
static inline void roulette_wheel(bool is_branch_free) {
    double weights[OPTIONS] = {1, 1, 1, 1};
    uint64_t counter = 1;
    for (int step = 0; step < STEPS; step++) {
        double total = 0;
        int option = 0;
        for (int i = 0; i < OPTIONS; i++) total += weights[i];
        double spin = uniform(&counter) * total;
        if (is_branch_free) {
            for (int i = 0; i < OPTIONS - 1; i++) option += (spin -= weights[i]) >= 0;
        } else {
            while (option < OPTIONS - 1 && (spin -= weights[option]) >= 0) option++;
        }
        sink = option;
        weights[option] = 0.8 * weights[option] + 0.2 * (costs[step] < 0 ? 2 : 0.5);
    }
}

static void through_header(aosconf *control, const double *knob) {
    for (int step = 0; step < STEPS; step++) {
        aosconf_propose(control);
        sink = *knob;
        aosconf_observe(control, 0, costs[step]);
    }
}

int main(int argc, char **argv) {
    int cases = 2 + (argc - 1) / 2;
    double best[MOST_CASES];
    uint64_t counter = 2;
    if (cases > MOST_CASES) return 1;
    for (int step = 0; step < STEPS; step++) costs[step] = uniform(&counter) < 0.2 ? -1 : 1;
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < cases; i++) {
            aosconf *control = i > 1 ? aosconf_open(argv[2 * i - 3], 1) : NULL;
            if (i > 1 && !control) return 1;
            clock_t began = clock();
            if (control) through_header(control, aosconf_knob(control, argv[2 * i - 2]));
            else if (i) roulette_wheel(true);
            else roulette_wheel(false);
            double taken = 1e9 * (double)(clock() - began) / CLOCKS_PER_SEC / STEPS;
            if (!round || taken < best[i]) best[i] = taken;
            if (control && aosconf_close(control)) return 1;
        }
    }
    for (int i = 0; i < cases; i++) printf("%g\n", best[i]);
    return 0;
}
