/* replay SEED CONFIGURATION... < feedback: prints a line of proposals for each configuration.

   The feedback is the number of names, the names, and then each step's size and pairs of costs.
   The name `depth` is a feature, which is the step's size. In a step of odd size, the efforts are
   1, 2, 3, ... */
#include "aosconf.h"

enum { MOST_NUMBERS = 100000, MOST_NAMES = 20 };
static double numbers[MOST_NUMBERS], efforts[100];
static char names[MOST_NAMES][64];

int main(int argc, char **argv) {
    int name_count = 0, count = 0;
    if (scanf("%d", &name_count) != 1) return 2;
    for (int k = 0; k < name_count; k++) {
        if (scanf("%63s", names[k]) != 1) return 2;
    }
    while (count < MOST_NUMBERS && scanf("%lf", &numbers[count]) == 1) count++;
    bool has_depth = name_count && !strcmp(names[name_count - 1], "depth");
    for (int i = 0; i < 100; i++) efforts[i] = i + 1;
    for (int file = 2; file < argc; file++) {
        aosconf *control = aosconf_open(argv[file], strtoull(argv[1], NULL, 10));
        for (const double *next = numbers; control && next < numbers + count;) {
            int size = (int)*next++;
            const double *parents = next, *offspring = next + size;
            if (has_depth) *aosconf_state(control, "depth") = size;
            if (size == 1) aosconf_propose(control);
            else aosconf_propose_many(control, size);
            for (int k = 0; k < name_count - has_depth; k++) {
                const double *values = aosconf_knob(control, names[k]);
                for (int i = 0; i < (strcmp(names[k], "NP") ? size : 1); i++) printf("%.17g ", values[i]);
            }
            if (size % 2) aosconf_effort(control, efforts);
            if (size == 1) aosconf_observe(control, *parents, *offspring);
            else aosconf_observe_many(control, parents, offspring);
            next += 2 * size;
        }
        puts(aosconf_close(control) ? "failed" : "");
    }
    return 0;
}
