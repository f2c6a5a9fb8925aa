/* Simulated annealing for the TSP, with aosconf's controllers inside. The lines that a solver
   without them would lack, or have otherwise, end in "aosconf".

   anneal CONFIG_ID INSTANCE_ID SEED INSTANCE, where the instance 50-3 is random map 3 of 50 cities */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "aosconf.h" /* aosconf */

enum { SWAP, INSERT, REVERSE }; /* in the order of knobs.move */
enum { MOST_CITIES = 500 };

static double distance[MOST_CITIES][MOST_CITIES];
static unsigned long long random_state;

static double uniform(void) {
    random_state = random_state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (double)(random_state >> 11) / 9007199254740992.0;
}

static void make_map(int n, int number) {
    double x[MOST_CITIES], y[MOST_CITIES];
    random_state = 1000ULL * (unsigned)number + (unsigned)n;
    for (int i = 0; i < n; i++) {
        x[i] = uniform();
        y[i] = uniform();
        for (int j = 0; j < i; j++) distance[i][j] = distance[j][i] = hypot(x[i] - x[j], y[i] - y[j]);
    }
}

static double length(const int *tour, int n) {
    double sum = distance[tour[n - 1]][tour[0]];
    for (int i = 1; i < n; i++) sum += distance[tour[i - 1]][tour[i]];
    return sum;
}

static void exchange(int *tour, int i, int j) {
    int city = tour[i];
    tour[i] = tour[j];
    tour[j] = city;
}

static void apply(int move, int *tour, int n) {
    int i = (int)(uniform() * n), j = (int)(uniform() * n), step = i < j ? 1 : -1;
    if (move == SWAP) exchange(tour, i, j);
    if (move == INSERT) for (; i != j; i += step) exchange(tour, i, i + step);
    if (move == REVERSE) for (; step * (j - i) > 0; i += step, j -= step) exchange(tour, i, j);
}

int main(int argc, char **argv) {
    int n = 0, number = 0, tour[MOST_CITIES], child[MOST_CITIES];
    if (argc != 5 || sscanf(argv[4], "%d-%d", &n, &number) != 2 || n < 3 || n > MOST_CITIES) {
        fputs("usage: anneal CONFIG_ID INSTANCE_ID SEED CITIES-NUMBER\n", stderr);
        return 2;
    }
    make_map(n, number);
    random_state = strtoull(argv[3], NULL, 10);
    for (int i = 0; i < n; i++) tour[i] = i;
    double cost = length(tour, n), best = cost;

    aosconf *control = aosconf_open("aosconf.cfg", random_state); /* aosconf */
    if (!control) return 1;                                       /* aosconf */
    const double *move = aosconf_knob(control, "move");           /* aosconf */
    const double *heat = aosconf_knob(control, "heat");           /* aosconf */
    while (!aosconf_done(control)) {                              /* aosconf */
        aosconf_propose(control);                                 /* aosconf */
        memcpy(child, tour, sizeof *tour * (size_t)n);
        apply((int)*move, child, n);
        double child_cost = length(child, n);
        aosconf_observe(control, cost, child_cost);               /* aosconf */
        if (child_cost <= cost || uniform() < exp((cost - child_cost) / *heat)) {
            memcpy(tour, child, sizeof *tour * (size_t)n);
            cost = child_cost;
            best = fmin(best, cost);
        }
    }
    printf("%.17g\n", best);
    return aosconf_close(control); /* aosconf */
}
