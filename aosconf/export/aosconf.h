/* aosconf.h: aosconf's controllers, inside a C or C++ program.

   It is C99, and needs only the standard library: link with -lm. It has no global state, and only
   aosconf_open and aosconf_parse allocate. aosconf generated it from its own controllers.

       aosconf *control = aosconf_open("aosconf.cfg", seed);
       if (!control) return 1;
       const double *move = aosconf_knob(control, "move");
       while (!aosconf_done(control)) {
           aosconf_propose(control);
           double cost = try_move((int)*move);
           aosconf_observe(control, parent_cost, cost);
       }
       return aosconf_close(control);

   A mistake is reported on the standard error. After one, aosconf_done is true, the knobs keep
   their values, and aosconf_close returns 1. */

#ifndef AOSCONF_H
#define AOSCONF_H

#include <locale.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "aosconf.h needs NaN and infinity. Add -fno-finite-math-only after -ffast-math or -Ofast."
#endif

#define AOSCONF_CAPACITY 10000 /* the most offspring in one proposal */

typedef struct aosconf aosconf;

/* Reads a configuration that `aosconf export c` wrote, or gives NULL. In a campaign, the run's own
   configuration and budget take its place, and the file need not exist. */
static inline aosconf *aosconf_open(const char *path, uint64_t seed);
/* The same from the file's text, for a program that carries it within. */
static inline aosconf *aosconf_parse(const char *text, uint64_t seed);
/* Replaces the campaign's budget, except in a campaign. A limit of 0 is none. */
static inline void aosconf_budget(aosconf *c, int64_t evaluations, double seconds);
/* Where each proposal puts a knob's values, one for each offspring. A choice is its position among
   the declared options, from 0. A static parameter has its value from the start. */
static inline const double *aosconf_knob(aosconf *c, const char *name);
/* Where to write a declared feature of the search's state. Each proposal reads it from there. */
static inline double *aosconf_state(aosconf *c, const char *name);
/* Whether the budget is spent, or the optimum reached. */
static inline bool aosconf_done(aosconf *c);
/* Sets the knobs for the next offspring. Each call needs a call of aosconf_observe. */
static inline void aosconf_propose(aosconf *c);
static inline void aosconf_propose_many(aosconf *c, int64_t size);
/* The cost that each offspring had to beat, and its own. Each is one evaluation. NaN is worst. */
static inline void aosconf_observe(aosconf *c, double parent, double offspring);
static inline void aosconf_observe_many(aosconf *c, const double *parents, const double *offspring);
/* Optional, before aosconf_observe: what each proposed offspring took to make, in any unit. */
static inline void aosconf_effort(aosconf *c, const double *efforts);
/* An evaluation that no knob caused, such as that of the first solution. */
static inline void aosconf_count(aosconf *c, double cost);
/* The run's cost for a campaign, if that is not to follow from the observed costs. */
static inline void aosconf_result(aosconf *c, double cost);
/* Ends the run, tells a campaign, and frees all. Returns 0, or 1 after a mistake. */
static inline int aosconf_close(aosconf *c);

/* ---- Arrays, and kernels that are bound to their state ---- */

typedef struct { double *at; int64_t size; } aos_floats;
typedef struct { int64_t *at; int64_t size; } aos_ints;
typedef struct { double *at; int64_t rows, columns; } aos_float_matrix;
typedef struct { int64_t *at; int64_t rows, columns; } aos_int_matrix;
typedef struct { int kernel; void *state; } aos_bound;

static inline double aos_min(double a, double b) { return b < a ? b : a; }
static inline double aos_max(double a, double b) { return b > a ? b : a; }
static inline int64_t aos_min_int(int64_t a, int64_t b) { return b < a ? b : a; }
static inline int64_t aos_max_int(int64_t a, int64_t b) { return b > a ? b : a; }

static inline aos_floats aos_slice_floats(aos_floats all, int64_t start, int64_t stop) {
    aos_floats part = {all.at + start, aos_min_int(stop, all.size) - start};
    return part;
}

static inline aos_ints aos_slice_ints(aos_ints all, int64_t start, int64_t stop) {
    aos_ints part = {all.at + start, aos_min_int(stop, all.size) - start};
    return part;
}

static inline aos_floats aos_row_floats(aos_float_matrix matrix, int64_t row) {
    aos_floats part = {matrix.at + row * matrix.columns, matrix.columns};
    return part;
}

static inline aos_ints aos_row_ints(aos_int_matrix matrix, int64_t row) {
    aos_ints part = {matrix.at + row * matrix.columns, matrix.columns};
    return part;
}

/* ---- The controllers ---- */

#define AOS_MASK UINT64_C(0xFFFFFFFFFFFFFFFF)
#define AOS_GAMMA UINT64_C(0x9E3779B97F4A7C15)
#define AOS_JITTER 1e-09
#define AOS_STEEPEST 1e+100
#define AOS_LARGEST_GAIN 1e+100
#define AOS_LEAST_EFFORT 1e-09
#define AOS_FAILED (-1.0)
#define AOS_LARGEST_REWARD 1e+300
#define AOS_SHORT 12
#define AOS_NEGLIGIBLE 1e-150
#define AOS_NO_CHOICE (-1.0)
#define AOS_PROGRESS 0
#define AOS_DECLARED 4
#define AOS_SPREAD 3
#define AOS_SUCCESS 1
#define AOS_RECENT 50
#define AOS_STAGNATION 2
#define AOS_MOST_ROUNDS 100
#define AOS_HIGH 2
#define AOS_MEDIUM 1
#define AOS_LARGEST_TERM 5
#define AOS_LOW 0
#define AOS_OUTPUT_TERMS 11
#define AOS_SLICES 100
#define AOS_SPACING 0.09
#define AOS_VALUE_TERMS 7

typedef struct {
    double value;
} aos_Constant;

typedef struct {
    char unused;
} aos_Stateless;

typedef struct {
    aos_floats values;
    bool has_spread;
    double largest_inertia;
} aos_SearchState;

typedef struct {
    uint64_t counter;
} aos_Rng;

typedef struct {
    aos_Rng *rng;
    int64_t size;
    double progress;
    int64_t context;
    aos_floats declared;
    aos_floats parents;
    aos_floats offspring;
    aos_floats effort;
    bool has_effort;
    double best_so_far;
    double worst_initial;
    aos_bound inertia;
} aos_Generation;

typedef struct {
    aos_floats values;
    aos_floats draws;
    aos_bound draw;
    aos_bound learn;
    bool is_static;
    bool is_integer;
    bool is_log;
    bool spreads;
    double origin;
    double step;
    double smallest;
    double largest;
    aos_ints choices;
    aos_SearchState *state;
    int64_t proposed;
    double total;
    aos_ints chosen;
} aos_Knob;

typedef struct {
    void **knobs;
    int64_t count;
    aos_Generation *generation;
    aos_Constant *spread;
    bool is_first;
} aos_KnobSet;

typedef struct {
    char unused;
} aos_Settings;

typedef struct {
    aos_float_matrix successes;
    aos_float_matrix applications;
    aos_float_matrix sums;
    aos_float_matrix maxima;
    int64_t newest;
    aos_float_matrix queues;
    aos_ints heads;
    aos_ints lengths;
    int64_t capacity;
    bool is_window;
    int64_t held;
    aos_floats ranked;
    aos_ints owners;
    aos_floats per_rank;
    aos_float_matrix per_operator;
} aos_Memory;

typedef struct {
    aos_floats reward;
    aos_floats previous_reward;
    aos_floats successes;
    aos_floats quality;
    aos_floats probability;
    double progress;
} aos_Estimates;

typedef struct {
    double c1;
    double c2;
    double discount;
    int64_t bellman_softmax;
} aos_Settings_c1_c2_discount_bellman_softmax;

typedef struct {
    double p_min;
    double quality_epsilon;
} aos_Settings_p_min_quality_epsilon;

typedef struct {
    aos_Estimates *estimates;
    aos_bound quality;
    aos_bound probability;
} aos_Policy;

typedef struct {
    aos_bound metric;
    aos_bound reward;
    aos_bound selection;
    bool scales_rewards;
    aos_Memory *memory;
    aos_Policy *policy;
    aos_ints first_round;
    int64_t applied;
    aos_floats chances;
    aos_floats values;
    aos_ints order;
} aos_Aos;

typedef struct {
    aos_bound propose;
    aos_bound observe;
    bool is_relative;
    aos_floats stock;
    int64_t left;
    aos_Generation *results;
    aos_floats draws;
    int64_t held;
} aos_Pool;

typedef struct {
    double scale;
    int64_t alpha;
    int64_t beta;
} aos_Settings_scale_alpha_beta;

typedef struct {
    int64_t max_gen;
    int64_t rho;
    int64_t alpha;
} aos_Settings_max_gen_rho_alpha;

typedef struct {
    int64_t fix_appl;
} aos_Settings_fix_appl;

typedef struct {
    int64_t fix_appl;
    double theta;
    int64_t scale_axes;
} aos_Settings_fix_appl_theta_scale_axes;

typedef struct {
    int64_t window;
    double decay;
    int64_t first_rank;
} aos_Settings_window_decay_first_rank;

typedef struct {
    int64_t max_gen;
    int64_t success_power;
    double frac;
    double reward_epsilon;
} aos_Settings_max_gen_success_power_frac_reward_epsilon;

typedef struct {
    int64_t max_gen;
} aos_Settings_max_gen;

typedef struct {
    int64_t window;
    int64_t omega;
} aos_Settings_window_omega;

typedef struct {
    double delta;
} aos_Settings_delta;

typedef struct {
    double exploration;
} aos_Settings_exploration;

typedef struct {
    double delta;
    double q_min;
} aos_Settings_delta_q_min;

typedef struct {
    double p_min;
    double p_max;
    double mu;
} aos_Settings_p_min_p_max_mu;

typedef struct {
    double epsilon;
} aos_Settings_epsilon;

typedef struct {
    aos_bound rule;
    aos_floats q;
} aos_Feedback;

typedef struct {
    aos_Feedback *feedback;
    aos_Policy *policy;
    aos_floats uses;
} aos_Intervals;

typedef struct {
    aos_Feedback *feedback;
    bool learns_from_ties;
    double scaling;
    double threshold;
    double tolerance;
    aos_floats pulls;
    aos_floats means;
    aos_floats rises;
    aos_floats falls;
    aos_floats planned;
    aos_floats scores;
} aos_Bandit;

typedef struct {
    int64_t length;
    double parent_weight;
    int64_t spent;
    double effort;
    double gained;
} aos_Period;

typedef struct {
    aos_Period *period;
    bool is_elitist;
    double random_share;
    aos_float_matrix gains;
    aos_float_matrix known;
    aos_floats scores;
    int64_t option;
} aos_HyperHeuristic;

typedef struct {
    aos_floats values;
    bool is_shared;
    double tau;
    int64_t options;
} aos_Heritage;

typedef struct {
    aos_floats weights;
} aos_Weights;

typedef struct {
    int64_t feature;
    bool is_log;
    double lowest;
    aos_floats places;
    aos_float_matrix heights;
} aos_Polyline;

typedef struct {
    aos_SearchState *state;
    void **lines;
    int64_t count;
    aos_floats sums;
} aos_Polylines;

typedef struct {
    aos_floats edges;
    aos_floats weights;
    aos_floats uses;
} aos_Partition;

typedef struct {
    aos_Feedback *feedback;
    aos_Partition *partition;
    double floor_;
    double min_width;
    aos_floats edges;
    aos_floats weights;
} aos_Arps;

typedef struct {
    aos_Feedback *feedback;
    aos_Partition *partition;
    double floor_;
    aos_ints order;
    aos_floats n_log_n;
    int64_t tabulated;
} aos_Earpc;

typedef struct {
    aos_floats centres;
    double spread;
    double rate;
    bool is_cauchy;
    bool is_lehmer;
    bool weighs_by_gain;
    int64_t slot;
} aos_History;

typedef struct {
    aos_Period *period;
    aos_ints sweep;
    aos_floats values;
    aos_floats gains;
    aos_floats inertias;
    aos_float_matrix term_gains;
    aos_float_matrix term_memberships;
    aos_ints term_periods;
    int64_t periods;
    double value;
} aos_State;

typedef struct {
    void **states;
    bool has_contexts;
    bool uses_variance;
    bool shares_history;
    bool scales_by_run;
    double largest_inertia;
    double sweep_step;
    aos_floats scores;
    aos_floats heights;
} aos_Fuzzy;

typedef struct {
    double size;
    double smallest;
    double largest;
    double after_success;
    double after_failure;
    bool ties_succeed;
} aos_Rule;

typedef struct {
    double location;
    double width;
} aos_Bell;

typedef struct {
    double item0;
    double item1;
} aos_double_double;

typedef struct {
    aos_floats item0;
    aos_floats item1;
} aos_floats_floats;

static inline double aos_call_double(aos_bound bound);
static inline void aos_call_void_Generation_floats(aos_bound bound, aos_Generation *a0, aos_floats a1);
static inline void aos_call_void_Estimates_Rng(aos_bound bound, aos_Estimates *a0, aos_Rng *a1);
static inline void aos_call_void_Generation_floats_ints(aos_bound bound, aos_Generation *a0, aos_floats a1, aos_ints a2);
static inline void aos_call_void_Memory_floats(aos_bound bound, aos_Memory *a0, aos_floats a1);
static inline void aos_call_void_floats_double_floats(aos_bound bound, aos_floats a0, double a1, aos_floats a2);

/* The counter's next value. A loop is quicker with its own copy than with the struct's. */
static inline uint64_t aos_rng_advanced(uint64_t counter) {
    return (counter + AOS_GAMMA) & AOS_MASK;
}

/* The output for one value of the counter. */
static inline uint64_t aos_rng_mix(uint64_t z) {
    z = ((z ^ (z >> (uint64_t)30)) * UINT64_C(0xBF58476D1CE4E5B9)) & AOS_MASK;
    z = ((z ^ (z >> (uint64_t)27)) * UINT64_C(0x94D049BB133111EB)) & AOS_MASK;
    return z ^ (z >> (uint64_t)31);
}

/* Fill `out` with numbers in [0, 1). */
static inline void aos_rng_fill_uniform(aos_Rng *rng, aos_floats out) {
    uint64_t counter = rng->counter;
    for (int64_t i = 0; i < out.size; i++) {
        counter = aos_rng_advanced(counter);
        out.at[i] = (int64_t)(aos_rng_mix(counter) >> (uint64_t)11) * pow(2.0, -53);
    }
    rng->counter = counter;
}

static inline void aos_non_adaptive_uniform(aos_Constant *options, aos_Generation *generation, aos_floats draws) {
    aos_rng_fill_uniform(generation->rng, draws);
    if (options->value != 0) {
        for (int64_t i = 0; i < draws.size; i++) {
            draws.at[i] = (int64_t)(draws.at[i] * options->value);
        }
    }
}

static inline void aos_declaration_ignore(aos_Stateless *state, aos_Generation *generation, aos_floats draws) {
    (void)state;
    (void)generation;
    (void)draws;
}

static inline double aos_generation_constant(aos_Constant *state) {
    return state->value;
}

/* 64 random bits. */
static inline uint64_t aos_rng_bits(aos_Rng *rng) {
    rng->counter = aos_rng_advanced(rng->counter);
    return aos_rng_mix(rng->counter);
}

/* A number in [0, 1). */
static inline double aos_rng_uniform(aos_Rng *rng) {
    return (double)(int64_t)(aos_rng_bits(rng) >> (uint64_t)11) * pow(2.0, -53);
}

static inline double aos_floats_total(aos_floats values) {
    double result = 0.0;
    for (int64_t i_1 = 0; i_1 < values.size; i_1++) {
        double value = values.at[i_1];
        result += value;
    }
    return result;
}

/* A quotient that is 0 where its denominator is. */
static inline double aos_floats_ratio(double numerator, double denominator) {
    return denominator != 0 ? numerator / denominator : 0.0;
}

static inline double aos_floats_most(aos_floats values) {
    double result = values.at[0];
    for (int64_t i_1 = 0; i_1 < values.size; i_1++) {
        double value = values.at[i_1];
        result = aos_max(result, value);
    }
    return result;
}

/* Replace b, given in `q`, by weights in proportion to softmax(pinv(J − γP)·b).

   With d = p − 1/K and g as above, J − γP is (1 − γ/K)·J − g·dᵀ. So pinv(J − γP)·b is a constant,
   which softmax ignores, less β·d / |d|², where β is the slope of the regression of b on g.

   Operators of equal probability would stay equal for ever. In the authors' code a random first
   P, and then rounding errors, part them. Here a jitter of the probabilities does. */
static inline void aos_quality_softmax_of_pseudoinverse(aos_floats q, aos_floats chance, double discount, aos_Rng *rng) {
    int64_t options = q.size;
    double g_mean = 0.0;
    for (int64_t op = 0, op_end = options; op < op_end; op++) {
        chance.at[op] += AOS_JITTER * aos_rng_uniform(rng);
        g_mean += discount / (options * chance.at[op] + 1) / options;
    }
    double b_mean = aos_floats_total(q) / options;
    double chance_mean = aos_floats_total(chance) / options;
    double covariance = 0.0;
    double variance = 0.0;
    double length = 0.0;
    for (int64_t op = 0, op_end = options; op < op_end; op++) {
        double g = discount / (options * chance.at[op] + 1) - g_mean;
        covariance += g * (q.at[op] - b_mean);
        variance += g * g;
        length += (chance.at[op] - chance_mean) * (chance.at[op] - chance_mean);
    }
    double slope = aos_min(aos_max(aos_floats_ratio(covariance, variance), -AOS_STEEPEST), AOS_STEEPEST);
    for (int64_t op = 0, op_end = options; op < op_end; op++) {
        q.at[op] = -slope * aos_floats_ratio(chance.at[op] - chance_mean, length);
    }
    double highest = aos_floats_most(q);
    for (int64_t op = 0, op_end = options; op < op_end; op++) {
        q.at[op] = exp(q.at[op] - highest);
    }
}

/* Replace the right-hand side b, given in `q`, by the solution.

   P has rank 2, so no elimination is needed. With S = Σ q_j, T = Σ p_j·q_j and the row factor
   g_i = γ / (K·p_i + 1), the system says q_i = b_i + g_i·(p_i·S + T). Its plain sum and its sum
   weighted by p are two equations in S and T. */
static inline void aos_quality_solve(aos_floats q, aos_floats chance, double discount) {
    int64_t options = q.size;
    double g0 = 0.0;
    double g1 = 0.0;
    double g2 = 0.0;
    double b0 = 0.0;
    double b1 = 0.0;
    for (int64_t op = 0, op_end = options; op < op_end; op++) {
        double g = discount / (options * chance.at[op] + 1);
        g0 = g0 + g;
        g1 = g1 + g * chance.at[op];
        g2 = g2 + g * (chance.at[op] * chance.at[op]);
        b0 = b0 + q.at[op];
        b1 = b1 + q.at[op] * chance.at[op];
    }
    double determinant = (1 - g1) * (1 - g1) - g0 * g2;
    double s = ((1 - g1) * b0 + g0 * b1) / determinant;
    double t = ((1 - g1) * b1 + g2 * b0) / determinant;
    for (int64_t op = 0, op_end = options; op < op_end; op++) {
        q.at[op] += discount / (options * chance.at[op] + 1) * (chance.at[op] * s + t);
    }
}

/* The solution of (I − γP)·q = c1·r + c2·(previous r), with P_ij in proportion to p_i + p_j. */
static inline void aos_quality_bellman(aos_Settings_c1_c2_discount_bellman_softmax *p, aos_Estimates *e, aos_Rng *rng) {
    for (int64_t op = 0, op_end = e->quality.size; op < op_end; op++) {
        e->quality.at[op] = p->c1 * e->reward.at[op] + p->c2 * e->previous_reward.at[op];
    }
    if (p->bellman_softmax != 0) {
        aos_quality_softmax_of_pseudoinverse(e->quality, e->probability, p->discount, rng);
    } else {
        aos_quality_solve(e->quality, e->probability, p->discount);
    }
}

/* p_min + (1 − K·p_min)·(q + ε) / Σ(q + ε). */
static inline void aos_probability_matching(aos_Settings_p_min_quality_epsilon *p, aos_Estimates *e, aos_Rng *rng) {
    (void)rng;
    int64_t options = e->quality.size;
    double spare = aos_max(0.0, 1 - options * p->p_min);
    double whole = aos_floats_total(e->quality) + options * p->quality_epsilon;
    for (int64_t op = 0, op_end = options; op < op_end; op++) {
        e->probability.at[op] = p->p_min + spare * (e->quality.at[op] + p->quality_epsilon) / whole;
    }
}

/* By how much `cost` is below `reference`, or 0. */
static inline double aos_generation_gain(double reference, double cost) {
    return cost < reference ? aos_min(reference - cost, AOS_LARGEST_GAIN) : 0.0;
}

/* Its improvement over its parent. */
static inline void aos_metric_over_parent(aos_Settings *p, aos_Generation *generation, aos_floats values, aos_ints order) {
    (void)p;
    (void)order;
    for (int64_t i = 0; i < values.size; i++) {
        values.at[i] = aos_generation_gain(generation->parents.at[i], generation->offspring.at[i]);
    }
}

/* Its successes in this generation, over all the offspring. */
static inline void aos_success_immediate_success(aos_Settings *p, aos_Memory *memory, aos_floats reward) {
    (void)p;
    double offspring = aos_floats_total(aos_row_floats(memory->applications, memory->newest));
    for (int64_t op = 0; op < reward.size; op++) {
        reward.at[op] = aos_floats_ratio(aos_row_floats(memory->successes, memory->newest).at[op], offspring);
    }
}

/* By the probabilities. */
static inline void aos_selection_proportional(aos_Settings *p, aos_floats probability, double progress, aos_floats chance) {
    (void)p;
    (void)progress;
    for (int64_t op = 0; op < chance.size; op++) {
        chance.at[op] = probability.at[op];
    }
}

/* Fill `draws` with options, by chances that sum to 1. */
static inline void aos_weights_draw_options(aos_Rng *rng, aos_floats chances, aos_floats draws) {
    aos_rng_fill_uniform(rng, draws);
    double reached = 0.0;
    for (int64_t option = 0, option_end = chances.size - 1; option < option_end; option++) {
        reached += chances.at[option];
        for (int64_t i = 0; i < draws.size; i++) {
            draws.at[i] += draws.at[i] - option >= reached;
        }
    }
    for (int64_t i = 0; i < draws.size; i++) {
        draws.at[i] = aos_min_int((int64_t)draws.at[i], chances.size - 1);
    }
}

/* An integer in [0, n), for n up to 2^32. Its bias is at most n / 2^32. */
static inline int64_t aos_rng_below(aos_Rng *rng, int64_t n) {
    return (int64_t)(((aos_rng_bits(rng) >> (uint64_t)32) * (uint64_t)n) >> (uint64_t)32);
}

static inline void aos_rng_shuffle(aos_Rng *rng, aos_ints items) {
    for (int64_t i = items.size - 1; i > 0; i--) {
        int64_t j = aos_rng_below(rng, i + 1);
        int64_t held_1 = items.at[i];
        items.at[i] = items.at[j];
        items.at[j] = held_1;
    }
}

static inline void aos_aos_propose(aos_Aos *state, aos_Generation *generation, aos_floats draws) {
    state->policy->estimates->progress = generation->progress;
    aos_call_void_floats_double_floats(state->selection, state->policy->estimates->probability, generation->progress, state->chances);
    aos_weights_draw_options(generation->rng, state->chances, draws);
    if (state->applied == 0) {
        aos_rng_shuffle(generation->rng, state->first_round);
    }
    for (int64_t i = 0, i_end = aos_min_int(draws.size, state->first_round.size - state->applied); i < i_end; i++) {
        draws.at[i] = state->first_round.at[state->applied];
        state->applied += 1;
    }
}

/* What an offspring has gained, for each unit of the effort that it took. */
static inline double aos_generation_per_effort(aos_Generation *generation, int64_t i, double gained) {
    if (!generation->has_effort) {
        return gained;
    }
    return aos_min(gained / aos_max(generation->effort.at[i], AOS_LEAST_EFFORT), AOS_LARGEST_GAIN);
}

/* Move the free rank to where a new value belongs, and put the value there. */
static inline void aos_memory_rank(aos_Memory *memory, int64_t op, double value, int64_t free_) {
    aos_floats ranked = aos_slice_floats(memory->ranked, 0, memory->held);
    aos_ints owners = memory->owners;
    while (free_ > 0 && ranked.at[free_ - 1] < value) {
        ranked.at[free_] = ranked.at[free_ - 1];
        owners.at[free_] = owners.at[free_ - 1];
        free_ -= 1;
    }
    while (free_ + 1 < ranked.size && ranked.at[free_ + 1] > value) {
        ranked.at[free_] = ranked.at[free_ + 1];
        owners.at[free_] = owners.at[free_ + 1];
        free_ += 1;
    }
    ranked.at[free_] = value;
    owners.at[free_] = op;
}

static inline int64_t aos_memory_better_than(aos_floats ranked, double value) {
    int64_t better = 0;
    for (int64_t rank = 0; rank < ranked.size; rank++) {
        better += ranked.at[rank] > value;
    }
    return better;
}

static inline int64_t aos_memory_slot(aos_Memory *memory, int64_t op, int64_t age) {
    int64_t slot = memory->heads.at[op] + age;
    return slot >= memory->capacity ? slot - memory->capacity : slot;
}

/* One of an operator's remembered values; the oldest is number 0. */
static inline double aos_memory_value_at(aos_Memory *memory, int64_t op, int64_t age) {
    return aos_row_floats(memory->queues, op).at[aos_memory_slot(memory, op, age)];
}

static inline void aos_memory_pop(aos_Memory *memory, int64_t op, int64_t age) {
    for (int64_t younger = age; younger > 0; younger--) {
        aos_row_floats(memory->queues, op).at[aos_memory_slot(memory, op, younger)] = aos_memory_value_at(memory, op, younger - 1);
    }
    memory->heads.at[op] = aos_memory_slot(memory, op, 1);
    memory->lengths.at[op] -= 1;
}

/* Free a rank of the window. If it is full, the operator's oldest goes, or else the worst. */
static inline int64_t aos_memory_make_room(aos_Memory *memory, int64_t op) {
    if (memory->held < memory->capacity) {
        memory->held += 1;
        return memory->held - 1;
    }
    if (memory->lengths.at[op] != 0) {
        int64_t rank = aos_memory_better_than(memory->ranked, aos_memory_value_at(memory, op, 0));
        while (memory->owners.at[rank] != op) {
            rank += 1;
        }
        aos_memory_pop(memory, op, 0);
        return rank;
    }
    int64_t rank = memory->held - 1;
    int64_t age = 0;
    while (aos_memory_value_at(memory, memory->owners.at[rank], age) != memory->ranked.at[rank]) {
        age += 1;
    }
    aos_memory_pop(memory, memory->owners.at[rank], age);
    return rank;
}

static inline void aos_memory_push(aos_Memory *memory, int64_t op, double value) {
    if (memory->is_window) {
        aos_memory_rank(memory, op, value, aos_memory_make_room(memory, op));
    } else if (memory->lengths.at[op] == memory->capacity) {
        aos_memory_pop(memory, op, 0);
    }
    aos_row_floats(memory->queues, op).at[aos_memory_slot(memory, op, memory->lengths.at[op])] = value;
    memory->lengths.at[op] += 1;
}

/* Add a generation: the operator of each offspring, and its metric. */
static inline void aos_memory_record(aos_Memory *memory, aos_Generation *generation, aos_floats operators, aos_floats values) {
    int64_t t = (memory->newest + 1) % memory->sums.rows;
    memory->newest = t;
    aos_floats successes = aos_row_floats(memory->successes, t);
    aos_floats applications = aos_row_floats(memory->applications, t);
    aos_floats sums = aos_row_floats(memory->sums, t);
    aos_floats maxima = aos_row_floats(memory->maxima, t);
    aos_floats parents = generation->parents;
    aos_floats offspring = generation->offspring;
    for (int64_t op = 0; op < sums.size; op++) {
        successes.at[op] = 0;
        applications.at[op] = 0;
        sums.at[op] = 0;
        maxima.at[op] = 0;
    }
    for (int64_t i = 0; i < operators.size; i++) {
        int64_t op = (int64_t)operators.at[i];
        bool success = (offspring.at[i] < parents.at[i]) & (values.at[i] != AOS_FAILED);
        double value = values.at[i] * success;
        applications.at[op] += 1;
        successes.at[op] += success;
        sums.at[op] += value;
        maxima.at[op] = aos_max(maxima.at[op], value);
    }
    if (memory->capacity != 0) {
        for (int64_t i = 0; i < operators.size; i++) {
            if (offspring.at[i] < parents.at[i] && values.at[i] != AOS_FAILED) {
                aos_memory_push(memory, (int64_t)operators.at[i], values.at[i]);
            }
        }
    }
}

static inline double aos_floats_least(aos_floats values) {
    double result = values.at[0];
    for (int64_t i_1 = 0; i_1 < values.size; i_1++) {
        double value = values.at[i_1];
        result = aos_min(result, value);
    }
    return result;
}

/* Map the rewards to [0, 1], all 0 if they are equal; or just shift them up to be positive. */
static inline void aos_aos_scale(aos_floats reward, bool to_unit) {
    for (int64_t op = 0; op < reward.size; op++) {
        reward.at[op] = aos_min(aos_max(reward.at[op], -AOS_LARGEST_REWARD), AOS_LARGEST_REWARD);
    }
    double lowest = aos_floats_least(reward);
    double highest = aos_floats_most(reward);
    for (int64_t op = 0; op < reward.size; op++) {
        if (to_unit) {
            reward.at[op] = aos_floats_ratio(reward.at[op] - lowest, highest - lowest);
        } else {
            reward.at[op] -= aos_min(lowest, 0.0);
        }
    }
}

/* An operator's successes in the value memory if there is one, or else in the generations. */
static inline double aos_memory_remembered_successes(aos_Memory *memory, int64_t op) {
    if (memory->capacity != 0) {
        return (double)memory->lengths.at[op];
    }
    double successes = 0.0;
    aos_float_matrix items_1 = memory->successes;
    for (int64_t i_2 = 0; i_2 < items_1.rows; i_2++) {
        aos_floats row = aos_row_floats(items_1, i_2);
        successes += row.at[op];
    }
    return successes;
}

/* Divide by the sum, or make uniform if it is 0. */
static inline void aos_weights_normalise(aos_floats weights) {
    double whole = aos_floats_total(weights);
    for (int64_t i = 0; i < weights.size; i++) {
        weights.at[i] = whole > 0 ? weights.at[i] / whole : (double)1 / weights.size;
    }
}

/* Update the qualities and the probabilities from new rewards, none of them negative. */
static inline void aos_policy_learn(aos_Policy *policy, aos_Rng *rng) {
    aos_Estimates *estimates = policy->estimates;
    aos_call_void_Estimates_Rng(policy->quality, estimates, rng);
    aos_weights_normalise(estimates->quality);
    aos_call_void_Estimates_Rng(policy->probability, estimates, rng);
    aos_weights_normalise(estimates->probability);
    for (int64_t option = 0, option_end = estimates->reward.size; option < option_end; option++) {
        estimates->previous_reward.at[option] = estimates->reward.at[option];
    }
}

static inline void aos_aos_observe(aos_Aos *state, aos_Generation *generation, aos_floats draws) {
    aos_Estimates *estimates = state->policy->estimates;
    aos_floats values = aos_slice_floats(state->values, 0, draws.size);
    aos_call_void_Generation_floats_ints(state->metric, generation, values, aos_slice_ints(state->order, 0, draws.size));
    for (int64_t i = 0, i_end = (generation->has_effort ? values.size : 0); i < i_end; i++) {
        if (values.at[i] > 0) {
            values.at[i] = aos_generation_per_effort(generation, i, values.at[i]);
        }
    }
    aos_memory_record(state->memory, generation, draws, values);
    aos_call_void_Memory_floats(state->reward, state->memory, estimates->reward);
    aos_aos_scale(estimates->reward, state->scales_rewards);
    for (int64_t op = 0, op_end = estimates->successes.size; op < op_end; op++) {
        estimates->successes.at[op] = aos_memory_remembered_successes(state->memory, op);
    }
    aos_policy_learn(state->policy, generation->rng);
}

/* Call a controller on a batch, lending it the random numbers of the real generation. */
static inline void aos_pooling_call_on(aos_bound step, aos_Generation *batch, aos_floats draws, aos_Generation *generation) {
    batch->rng->counter = generation->rng->counter;
    aos_call_void_Generation_floats(step, batch, draws);
    generation->rng->counter = batch->rng->counter;
}

static inline void aos_pooling_propose(aos_Pool *pool, aos_Generation *generation, aos_floats draws) {
    aos_floats stock = pool->stock;
    if (draws.size >= stock.size) {
        aos_call_void_Generation_floats(pool->propose, generation, draws);
        return;
    }
    for (int64_t i = 0; i < draws.size; i++) {
        if (pool->left == 0) {
            pool->results->size = stock.size;
            pool->results->progress = generation->progress;
            aos_pooling_call_on(pool->propose, pool->results, stock, generation);
            pool->left = stock.size;
        }
        draws.at[i] = stock.at[stock.size - pool->left];
        pool->left -= 1;
    }
}

static inline void aos_pooling_observe(aos_Pool *pool, aos_Generation *generation, aos_floats draws) {
    if (draws.size >= pool->stock.size) {
        aos_call_void_Generation_floats(pool->observe, generation, draws);
        pool->left = 0;
        return;
    }
    aos_Generation *results = pool->results;
    if (pool->held == 0) {
        results->best_so_far = generation->best_so_far;
        results->worst_initial = generation->worst_initial;
    }
    results->has_effort = results->has_effort || generation->has_effort;
    for (int64_t i = 0; i < draws.size; i++) {
        double parent = generation->parents.at[i];
        double cost = generation->offspring.at[i];
        if (pool->is_relative) {
            double held_1 = isnan(cost - parent) ? INFINITY : cost - parent;
            parent = 0.0;
            cost = held_1;
        }
        results->parents.at[pool->held] = parent;
        results->offspring.at[pool->held] = cost;
        results->effort.at[pool->held] = generation->has_effort ? generation->effort.at[i] : 1.0;
        pool->draws.at[pool->held] = draws.at[i];
        pool->held += 1;
    }
    if (pool->held >= pool->stock.size) {
        results->size = pool->held;
        aos_pooling_call_on(pool->observe, results, aos_slice_floats(pool->draws, 0, pool->held), generation);
        pool->held = 0;
        pool->left = 0;
    }
}

/* Its cost, measured down from the worst of the initial population. */
static inline void aos_metric_offspring_cost(aos_Settings *p, aos_Generation *generation, aos_floats values, aos_ints order) {
    (void)p;
    (void)order;
    for (int64_t i = 0; i < values.size; i++) {
        values.at[i] = aos_generation_gain(generation->worst_initial, generation->offspring.at[i]);
    }
}

static inline void aos_metric_over(double reference, aos_Generation *generation, aos_floats values) {
    for (int64_t i = 0; i < values.size; i++) {
        double cost = generation->offspring.at[i];
        values.at[i] = cost < reference ? aos_generation_gain(reference, cost) : AOS_FAILED;
    }
}

/* Its improvement over the best parent. */
static inline void aos_metric_over_best_parent(aos_Settings *p, aos_Generation *generation, aos_floats values, aos_ints order) {
    (void)p;
    (void)order;
    aos_metric_over(aos_floats_least(aos_slice_floats(generation->parents, 0, values.size)), generation, values);
}

/* Its improvement over the best cost before this generation. */
static inline void aos_metric_over_best_so_far(aos_Settings *p, aos_Generation *generation, aos_floats values, aos_ints order) {
    (void)p;
    (void)order;
    aos_metric_over(generation->best_so_far, generation, values);
}

/* Lomuto's partition, without a branch to mispredict. Returns where the rest begins. */
static inline int64_t aos_sorting_to_front(aos_floats keys, aos_ints order, int64_t start, int64_t stop, double pivot, int64_t equal) {
    int64_t cut = start;
    for (int64_t i = start, i_end = stop; i < i_end; i++) {
        int64_t item = order.at[i];
        order.at[i] = order.at[cut];
        order.at[cut] = item;
        cut += equal != 0 ? keys.at[item] <= pivot : keys.at[item] < pivot;
    }
    return cut;
}

/* Quicksort of order[start:stop]; with k ≥ 0, only of the parts that hold position k. */
static inline void aos_sorting_arrange(aos_floats keys, aos_ints order, int64_t start, int64_t stop, int64_t k) {
    while (stop - start > AOS_SHORT) {
        double a = keys.at[order.at[start]];
        double b = keys.at[order.at[(start + stop) / 2]];
        double c = keys.at[order.at[stop - 1]];
        double pivot = aos_max(aos_min(a, b), aos_min(aos_max(a, b), c));
        int64_t cut = aos_sorting_to_front(keys, order, start, stop, pivot, 0);
        if (cut == start) {
            start = aos_sorting_to_front(keys, order, start, stop, pivot, 1);
            if (0 <= k && k < start) {
                return;
            }
        } else if (k >= 0) {
            if (k < cut) {
                start = start;
                stop = cut;
            } else {
                start = cut;
                stop = stop;
            }
        } else if (cut - start < stop - cut) {
            aos_sorting_arrange(keys, order, start, cut, k);
            start = cut;
        } else {
            aos_sorting_arrange(keys, order, cut, stop, k);
            stop = cut;
        }
    }
    for (int64_t i = start + 1, i_end = stop; i < i_end; i++) {
        int64_t item = order.at[i];
        int64_t j = i;
        while (j > start && keys.at[order.at[j - 1]] > keys.at[item]) {
            order.at[j] = order.at[j - 1];
            j -= 1;
        }
        order.at[j] = item;
    }
}

/* Fill `order` with indices: the k-th smallest key's at `k`, and none larger before it. */
static inline void aos_sorting_argpartition(aos_floats keys, aos_ints order, int64_t k) {
    for (int64_t i = 0; i < order.size; i++) {
        order.at[i] = i;
    }
    aos_sorting_arrange(keys, order, 0, order.size, k);
}

/* Its improvement over the median parent. */
static inline void aos_metric_over_median(aos_Settings *p, aos_Generation *generation, aos_floats values, aos_ints order) {
    (void)p;
    aos_floats parents = aos_slice_floats(generation->parents, 0, values.size);
    int64_t middle = values.size / 2;
    aos_sorting_argpartition(parents, order, middle);
    double median = parents.at[order.at[middle]];
    if (values.size % 2 == 0) {
        double lower = -INFINITY;
        aos_ints items_1 = aos_slice_ints(order, 0, middle);
        for (int64_t i_2 = 0; i_2 < items_1.size; i_2++) {
            int64_t i = items_1.at[i_2];
            lower = aos_max(lower, parents.at[i]);
        }
        median = median / 2 + lower / 2;
    }
    aos_metric_over(median, generation, values);
}

/* The best cost so far, including this generation. */
static inline double aos_generation_best_after(aos_Generation *generation) {
    double best = generation->best_so_far;
    aos_floats items_1 = aos_slice_floats(generation->offspring, 0, generation->size);
    for (int64_t i_2 = 0; i_2 < items_1.size; i_2++) {
        double cost = items_1.at[i_2];
        best = aos_min(best, cost);
    }
    return best;
}

/* Its improvement over its parent, scaled by how near it is to the best cost b so far. */
static inline void aos_metric_relative(aos_Settings *p, aos_Generation *generation, aos_floats values, aos_ints order) {
    (void)p;
    (void)order;
    double b = aos_generation_best_after(generation);
    for (int64_t i = 0; i < values.size; i++) {
        double u = generation->offspring.at[i];
        double nearness = u == b ? 1.0 : fabs(b) / (fabs(b) + (u - b));
        values.at[i] = nearness > 0 ? aos_generation_gain(generation->parents.at[i], u) * nearness : 0.0;
    }
}

/* C·(best − previous best) / (previous best^α · |n − previous n|^β). */
static inline void aos_best_best_of_two_generations(aos_Settings_scale_alpha_beta *p, aos_Memory *memory, aos_floats reward) {
    int64_t now = memory->newest;
    int64_t before = 1 - memory->newest;
    for (int64_t op = 0; op < reward.size; op++) {
        double previous = aos_row_floats(memory->maxima, before).at[op];
        double change = fabs(aos_row_floats(memory->applications, now).at[op] - aos_row_floats(memory->applications, before).at[op]);
        reward.at[op] = p->scale * (aos_row_floats(memory->maxima, now).at[op] - previous);
        if (p->alpha != 0 && previous != 0) {
            reward.at[op] /= previous;
        }
        if (p->beta != 0 && change != 0) {
            reward.at[op] /= change;
        }
    }
}

static inline void aos_floats_divide(aos_floats values, double denominator) {
    for (int64_t i = 0; i < values.size; i++) {
        values.at[i] = aos_floats_ratio(values.at[i], denominator);
    }
}

/* The mean over the generations of best^ρ, over (the largest Σ best of any operator)^α. */
static inline void aos_best_best_sum(aos_Settings_max_gen_rho_alpha *p, aos_Memory *memory, aos_floats reward) {
    int64_t generations = memory->maxima.rows;
    double largest = 0.0;
    for (int64_t op = 0; op < reward.size; op++) {
        double plain = 0.0;
        double powered = 0.0;
        for (int64_t t = 0, t_end = generations; t < t_end; t++) {
            double best = aos_row_floats(memory->maxima, t).at[op];
            plain += best;
            powered += best * (p->rho > 1 ? best : 1.0) * (p->rho > 2 ? best : 1.0);
        }
        reward.at[op] = powered / generations;
        largest = aos_max(largest, plain);
    }
    if (p->alpha != 0) {
        aos_floats_divide(reward, largest);
    }
}

/* The standard deviation and the mean. Equal values have a deviation of exactly 0. */
static inline aos_double_double aos_diversity_moments(aos_floats values) {
    if (values.size == 0) {
        aos_double_double results = {0.0, 0.0};
        return results;
    }
    double first = 0.0;
    double second = 0.0;
    for (int64_t i = 0; i < values.size; i++) {
        double offset = values.at[i] - values.at[0];
        first += offset;
        second += offset * offset;
    }
    double shift = first / values.size;
    aos_double_double results = {sqrt(aos_max(0.0, second / values.size - shift * shift)), values.at[0] + shift};
    return results;
}

static inline aos_floats_floats aos_diversity_points(aos_Memory *memory) {
    aos_floats deviation = aos_row_floats(memory->per_operator, 0);
    aos_floats mean = aos_row_floats(memory->per_operator, 1);
    for (int64_t op = 0; op < mean.size; op++) {
        aos_double_double results_1 = aos_diversity_moments(aos_slice_floats(aos_row_floats(memory->queues, op), 0, memory->lengths.at[op]));
        deviation.at[op] = results_1.item0;
        mean.at[op] = results_1.item1;
    }
    aos_floats_floats results = {deviation, mean};
    return results;
}

static inline bool aos_diversity_dominates(aos_floats x, aos_floats y, int64_t a, int64_t b) {
    return ((x.at[a] >= x.at[b]) & (y.at[a] >= y.at[b])) & ((x.at[a] > x.at[b]) | (y.at[a] > y.at[b]));
}

/* Its share of the dominations, on deviation and mean. */
static inline void aos_diversity_pareto_dominance(aos_Settings_fix_appl *p, aos_Memory *memory, aos_floats reward) {
    (void)p;
    aos_floats_floats results_1 = aos_diversity_points(memory);
    aos_floats deviation = results_1.item0;
    aos_floats mean = results_1.item1;
    for (int64_t op = 0; op < reward.size; op++) {
        reward.at[op] = 0;
        for (int64_t other = 0; other < reward.size; other++) {
            reward.at[op] += aos_diversity_dominates(deviation, mean, op, other);
        }
    }
    aos_floats_divide(reward, aos_floats_total(reward));
}

/* 1 less its share of the times that an operator is dominated. */
static inline void aos_diversity_pareto_rank(aos_Settings_fix_appl *p, aos_Memory *memory, aos_floats reward) {
    (void)p;
    aos_floats_floats results_1 = aos_diversity_points(memory);
    aos_floats deviation = results_1.item0;
    aos_floats mean = results_1.item1;
    for (int64_t op = 0; op < reward.size; op++) {
        reward.at[op] = 0;
        for (int64_t other = 0; other < reward.size; other++) {
            reward.at[op] += aos_diversity_dominates(deviation, mean, other, op);
        }
    }
    double dominated = aos_floats_total(reward);
    for (int64_t op = 0; op < reward.size; op++) {
        reward.at[op] = 1 - aos_floats_ratio(reward.at[op], dominated);
    }
}

/* Its point (deviation, mean), projected on the direction θ. */
static inline void aos_diversity_compass(aos_Settings_fix_appl_theta_scale_axes *p, aos_Memory *memory, aos_floats reward) {
    aos_floats_floats results_1 = aos_diversity_points(memory);
    aos_floats deviation = results_1.item0;
    aos_floats mean = results_1.item1;
    if (p->scale_axes != 0) {
        aos_floats_divide(deviation, aos_floats_most(deviation));
        aos_floats_divide(mean, aos_floats_most(mean));
    }
    double cos_ = sin((90 - p->theta) * 0.017453292519943295);
    double sin_ = sin(p->theta * 0.017453292519943295);
    for (int64_t op = 0; op < reward.size; op++) {
        reward.at[op] = deviation.at[op] * cos_ + mean.at[op] * sin_;
    }
    double lowest = aos_floats_least(reward);
    for (int64_t op = 0; op < reward.size; op++) {
        reward.at[op] -= lowest;
    }
}

/* For each rank, its weight and that of all after it. They are worked out once in a run.

   They leave out the common factor D^first_rank, so that D = 0 still weighs the best. */
static inline aos_floats aos_rank_tail_weights(aos_Memory *memory, double decay, int64_t first_rank) {
    aos_floats tail = memory->per_rank;
    if (tail.at[0] == 0) {
        for (int64_t place = memory->capacity - 1; place > -1; place--) {
            double power = pow(decay, (double)place);
            int64_t after = memory->capacity - (place + first_rank);
            tail.at[place] = tail.at[place + 1] + (power > AOS_NEGLIGIBLE) * power * after;
        }
    }
    return tail;
}

static inline int64_t aos_rank_end_of_tie(aos_Memory *memory, int64_t first) {
    int64_t end = first + 1;
    while (end < memory->held && memory->ranked.at[end] == memory->ranked.at[first]) {
        end += 1;
    }
    return end;
}

/* The area under a walk down the ranks: up for its own entries, right for the others. */
static inline void aos_rank_area_under_curve(aos_Settings_window_decay_first_rank *p, aos_Memory *memory, aos_floats reward) {
    aos_floats tail = aos_rank_tail_weights(memory, p->decay, p->first_rank);
    aos_ints owners = memory->owners;
    aos_floats height = aos_row_floats(memory->per_operator, 0);
    aos_floats left = aos_row_floats(memory->per_operator, 1);
    aos_floats tied = aos_row_floats(memory->per_operator, 2);
    for (int64_t op = 0; op < reward.size; op++) {
        reward.at[op] = 0;
        height.at[op] = 0;
        left.at[op] = 0;
        tied.at[op] = 0;
    }
    int64_t first = 0;
    while (first < memory->held) {
        int64_t end = aos_rank_end_of_tie(memory, first);
        double group = tail.at[first] - tail.at[end];
        for (int64_t rank = first, rank_end = end; rank < rank_end; rank++) {
            tied.at[owners.at[rank]] += 1;
        }
        for (int64_t rank = first, rank_end = end; rank < rank_end; rank++) {
            int64_t op = owners.at[rank];
            if (tied.at[op] != 0) {
                double up = tied.at[op] == end - first ? group : group * tied.at[op] / (end - first);
                double flat = height.at[op] * (left.at[op] - tail.at[first]);
                reward.at[op] += flat + (height.at[op] + up / 2) * (group - up);
                height.at[op] = height.at[op] + up;
                left.at[op] = tail.at[end];
                tied.at[op] = 0;
            }
        }
        first = end;
    }
    for (int64_t op = 0; op < reward.size; op++) {
        reward.at[op] += height.at[op] * (left.at[op] - tail.at[memory->held]);
        if (memory->lengths.at[op] == memory->held && memory->held > 0) {
            reward.at[op] = 1;
        }
    }
    aos_floats_divide(reward, aos_floats_total(reward));
}

static inline void aos_floats_fill(aos_floats values, double value) {
    for (int64_t i = 0; i < values.size; i++) {
        values.at[i] = value;
    }
}

/* Its entries' share of the weights of all ranks. */
static inline void aos_rank_sum_of_ranks(aos_Settings_window_decay_first_rank *p, aos_Memory *memory, aos_floats reward) {
    aos_floats tail = aos_rank_tail_weights(memory, p->decay, p->first_rank);
    aos_floats_fill(reward, 0.0);
    int64_t first = 0;
    while (first < memory->held) {
        int64_t end = aos_rank_end_of_tie(memory, first);
        for (int64_t rank = first, rank_end = end; rank < rank_end; rank++) {
            reward.at[memory->owners.at[rank]] += (tail.at[first] - tail.at[end]) / (end - first);
        }
        first = end;
    }
    aos_floats_divide(reward, aos_floats_total(reward));
}

/* Σ (s^γ + frac·Σ_j s_j) / n over the generations, plus ε. */
static inline void aos_success_success_rate(aos_Settings_max_gen_success_power_frac_reward_epsilon *p, aos_Memory *memory, aos_floats reward) {
    aos_floats_fill(reward, p->reward_epsilon);
    for (int64_t t = 0, t_end = memory->successes.rows; t < t_end; t++) {
        aos_floats s = aos_row_floats(memory->successes, t);
        aos_floats n = aos_row_floats(memory->applications, t);
        double shared = p->frac * aos_floats_total(s);
        for (int64_t op = 0; op < reward.size; op++) {
            reward.at[op] += aos_floats_ratio((p->success_power == 2 ? s.at[op] * s.at[op] : s.at[op]) + shared, n.at[op]);
        }
    }
}

/* Its metric over the generations, for each application. */
static inline void aos_success_success_sum(aos_Settings_max_gen *p, aos_Memory *memory, aos_floats reward) {
    (void)p;
    for (int64_t op = 0; op < reward.size; op++) {
        double metric = 0.0;
        double applications = 0.0;
        for (int64_t t = 0, t_end = memory->sums.rows; t < t_end; t++) {
            metric += aos_row_floats(memory->sums, t).at[op];
            applications += aos_row_floats(memory->applications, t).at[op];
        }
        reward.at[op] = aos_floats_ratio(metric, applications);
    }
}

/* Its mean in the window, over (the largest such mean)^ω. */
static inline void aos_success_window_mean(aos_Settings_window_omega *p, aos_Memory *memory, aos_floats reward) {
    for (int64_t op = 0; op < reward.size; op++) {
        double metric = 0.0;
        for (int64_t age = 0, age_end = memory->lengths.at[op]; age < age_end; age++) {
            metric += aos_memory_value_at(memory, op, age);
        }
        reward.at[op] = aos_floats_ratio(metric, (double)memory->lengths.at[op]);
    }
    if (p->omega != 0) {
        aos_floats_divide(reward, aos_floats_most(reward));
    }
}

/* The sum over the generations of its mean metric. */
static inline void aos_success_generation_means(aos_Settings_max_gen *p, aos_Memory *memory, aos_floats reward) {
    (void)p;
    aos_floats_fill(reward, 0.0);
    for (int64_t t = 0, t_end = memory->sums.rows; t < t_end; t++) {
        for (int64_t op = 0; op < reward.size; op++) {
            reward.at[op] += aos_floats_ratio(aos_row_floats(memory->sums, t).at[op], aos_row_floats(memory->applications, t).at[op]);
        }
    }
}

/* δ·r + (1 − δ)·q. */
static inline void aos_quality_weighted_sum(aos_Settings_delta *p, aos_Estimates *e, aos_Rng *rng) {
    (void)rng;
    for (int64_t op = 0, op_end = e->quality.size; op < op_end; op++) {
        e->quality.at[op] = p->delta * e->reward.at[op] + (1 - p->delta) * e->quality.at[op];
    }
}

/* r + C·sqrt(ln(Σ m) / m), where m is the operator's remembered successes, at least 1. */
static inline void aos_quality_upper_confidence_bound(aos_Settings_exploration *p, aos_Estimates *e, aos_Rng *rng) {
    (void)rng;
    double successes = 0.0;
    aos_floats items_1 = e->successes;
    for (int64_t i_2 = 0; i_2 < items_1.size; i_2++) {
        double m = items_1.at[i_2];
        successes += aos_max(1.0, m);
    }
    double reach = log(successes);
    for (int64_t op = 0, op_end = e->quality.size; op < op_end; op++) {
        e->quality.at[op] = e->reward.at[op] + p->exploration * sqrt(reach / aos_max(1.0, e->successes.at[op]));
    }
}

/* The reward itself. */
static inline void aos_quality_identity(aos_Settings *p, aos_Estimates *e, aos_Rng *rng) {
    (void)p;
    (void)rng;
    for (int64_t op = 0, op_end = e->quality.size; op < op_end; op++) {
        e->quality.at[op] = e->reward.at[op];
    }
}

/* δ·max(q_min, r / Σ r) + (1 − δ)·q. */
static inline void aos_quality_weighted_normalised_sum(aos_Settings_delta_q_min *p, aos_Estimates *e, aos_Rng *rng) {
    (void)rng;
    double rewards = aos_floats_total(e->reward);
    for (int64_t op = 0, op_end = e->quality.size; op < op_end; op++) {
        double share = aos_max(p->q_min, aos_floats_ratio(e->reward.at[op], rewards));
        e->quality.at[op] = p->delta * share + (1 - p->delta) * e->quality.at[op];
    }
}

/* The index of the largest value. Ties break at random. */
static inline int64_t aos_rng_argmax(aos_Rng *rng, aos_floats values) {
    int64_t best = 0;
    int64_t ties = 1;
    for (int64_t i = 1; i < values.size; i++) {
        if (values.at[i] > values.at[best]) {
            best = i;
            ties = 1;
        } else if (values.at[i] == values.at[best]) {
            ties += 1;
            if (aos_rng_below(rng, ties) == 0) {
                best = i;
            }
        }
    }
    return best;
}

/* The operator of the best quality moves towards p_max, and the others towards p_min. */
static inline void aos_probability_pursuit(aos_Settings_p_min_p_max_mu *p, aos_Estimates *e, aos_Rng *rng) {
    int64_t best = aos_rng_argmax(rng, e->quality);
    for (int64_t op = 0, op_end = e->quality.size; op < op_end; op++) {
        double goal = op == best ? p->p_max : p->p_min;
        e->probability.at[op] = p->mu * goal + (1 - p->mu) * e->probability.at[op];
    }
}

/* The quality itself. */
static inline void aos_probability_identity(aos_Settings *p, aos_Estimates *e, aos_Rng *rng) {
    (void)p;
    (void)rng;
    for (int64_t op = 0, op_end = e->quality.size; op < op_end; op++) {
        e->probability.at[op] = e->quality.at[op];
    }
}

static inline void aos_selection_epsilon_greedy_inner(aos_floats probability, double epsilon, aos_floats chance) {
    double highest = aos_floats_most(probability);
    int64_t ties = 0;
    for (int64_t i_1 = 0; i_1 < probability.size; i_1++) {
        double value = probability.at[i_1];
        ties += value == highest;
    }
    for (int64_t op = 0; op < chance.size; op++) {
        chance.at[op] = epsilon / chance.size + (1 - epsilon) * (probability.at[op] == highest) / ties;
    }
}

/* The most probable operator. Ties break at random. */
static inline void aos_selection_greedy(aos_Settings *p, aos_floats probability, double progress, aos_floats chance) {
    (void)p;
    (void)progress;
    aos_selection_epsilon_greedy_inner(probability, 0.0, chance);
}

/* Uniform with probability ε, and otherwise greedy. */
static inline void aos_selection_epsilon_greedy(aos_Settings_epsilon *p, aos_floats probability, double progress, aos_floats chance) {
    (void)progress;
    aos_selection_epsilon_greedy_inner(probability, p->epsilon, chance);
}

/* ε-greedy, with ε falling from 1 to 0 over the budget. */
static inline void aos_selection_annealed(aos_Settings *p, aos_floats probability, double progress, aos_floats chance) {
    (void)p;
    aos_selection_epsilon_greedy_inner(probability, 1 - progress, chance);
}

/* Proportional with probability ε, and otherwise greedy. */
static inline void aos_selection_proportional_greedy(aos_Settings_epsilon *p, aos_floats probability, double progress, aos_floats chance) {
    (void)progress;
    aos_selection_epsilon_greedy_inner(probability, 0.0, chance);
    for (int64_t op = 0; op < chance.size; op++) {
        chance.at[op] = p->epsilon * probability.at[op] + (1 - p->epsilon) * chance.at[op];
    }
}

/* The improvement over the parent, over the generation's largest. */
static inline void aos_feedback_improvement(aos_Settings *p, aos_Generation *generation, aos_floats q) {
    (void)p;
    for (int64_t i = 0; i < q.size; i++) {
        q.at[i] = aos_generation_gain(generation->parents.at[i], generation->offspring.at[i]);
    }
    aos_floats_divide(q, aos_floats_most(q));
}

static inline void aos_intervals_propose(aos_Intervals *state, aos_Generation *generation, aos_floats draws) {
    aos_weights_draw_options(generation->rng, state->policy->estimates->probability, draws);
}

/* Fill `feedback.q`, and say whether the qualities differ, so that there is a lesson. */
static inline bool aos_feedback_rate(aos_Feedback *feedback, aos_Generation *generation) {
    aos_floats q = aos_slice_floats(feedback->q, 0, generation->size);
    aos_call_void_Generation_floats(feedback->rule, generation, q);
    if (generation->has_effort) {
        for (int64_t i = 0; i < q.size; i++) {
            q.at[i] = aos_generation_per_effort(generation, i, q.at[i]);
        }
        aos_floats_divide(q, aos_floats_most(q));
    }
    return aos_floats_least(q) < aos_floats_most(q);
}

/* An option's reward is its mean q. One that was not drawn keeps its last reward. */
static inline void aos_intervals_observe(aos_Intervals *state, aos_Generation *generation, aos_floats draws) {
    if (aos_feedback_rate(state->feedback, generation)) {
        aos_floats reward = state->policy->estimates->reward;
        aos_floats uses = state->uses;
        aos_floats_fill(uses, 0.0);
        for (int64_t i = 0; i < draws.size; i++) {
            int64_t option = (int64_t)draws.at[i];
            uses.at[option] += 1;
            reward.at[option] += (state->feedback->q.at[i] - reward.at[option]) / uses.at[option];
        }
        aos_policy_learn(state->policy, generation->rng);
    }
}

/* (worst − cost) / (worst − best), within the generation. */
static inline void aos_feedback_cost(aos_Settings *p, aos_Generation *generation, aos_floats q) {
    (void)p;
    aos_floats costs = aos_slice_floats(generation->offspring, 0, q.size);
    double best = aos_floats_least(costs);
    double worst = -INFINITY;
    for (int64_t i_1 = 0; i_1 < costs.size; i_1++) {
        double value = costs.at[i_1];
        if (value < INFINITY) {
            worst = aos_max(worst, value);
        }
    }
    for (int64_t i = 0; i < q.size; i++) {
        double width = worst / 2 - best / 2;
        if (0 < width && width < INFINITY) {
            q.at[i] = aos_max(0.0, (worst / 2 - costs.at[i] / 2) / width);
        } else {
            q.at[i] = costs.at[i] == best;
        }
    }
}

/* The upper confidence bounds. */
static inline void aos_dmab_score(aos_Bandit *bandit, aos_floats pulls, double all_pulls) {
    double reach = 2 * log(aos_max(1.0, all_pulls));
    for (int64_t option = 0; option < pulls.size; option++) {
        if (pulls.at[option] != 0) {
            double bonus = sqrt(reach / pulls.at[option]);
            bandit->scores.at[option] = bandit->means.at[option] + bandit->scaling * bonus;
        } else {
            bandit->scores.at[option] = INFINITY;
        }
    }
}

static inline void aos_dmab_propose(aos_Bandit *bandit, aos_Generation *generation, aos_floats draws) {
    aos_floats planned = bandit->planned;
    aos_floats scores = bandit->scores;
    for (int64_t option = 0; option < planned.size; option++) {
        planned.at[option] = bandit->pulls.at[option];
    }
    double pulls = aos_floats_total(planned);
    for (int64_t i = 0; i < draws.size; i++) {
        aos_dmab_score(bandit, planned, pulls + i);
        int64_t chosen = aos_rng_argmax(generation->rng, scores);
        planned.at[chosen] += 1;
        draws.at[i] = chosen;
    }
}

static inline void aos_dmab_observe(aos_Bandit *bandit, aos_Generation *generation, aos_floats draws) {
    if (!aos_feedback_rate(bandit->feedback, generation)) {
        if (!bandit->learns_from_ties) {
            return;
        }
        for (int64_t i = 0; i < draws.size; i++) {
            bandit->feedback->q.at[i] = generation->offspring.at[i] < generation->parents.at[i];
        }
    }
    for (int64_t i = 0; i < draws.size; i++) {
        int64_t option = (int64_t)draws.at[i];
        double reward = bandit->feedback->q.at[i];
        bandit->pulls.at[option] += 1;
        bandit->means.at[option] += (reward - bandit->means.at[option]) / bandit->pulls.at[option];
        double surprise = reward - bandit->means.at[option];
        bandit->rises.at[option] = aos_max(0.0, bandit->rises.at[option] + surprise - bandit->tolerance);
        bandit->falls.at[option] = aos_max(0.0, bandit->falls.at[option] - surprise - bandit->tolerance);
        if (aos_max(bandit->rises.at[option], bandit->falls.at[option]) > bandit->threshold) {
            {
                aos_floats statistic = bandit->pulls;
                aos_floats_fill(statistic, 0.0);
            }
            {
                aos_floats statistic = bandit->means;
                aos_floats_fill(statistic, 0.0);
            }
            {
                aos_floats statistic = bandit->rises;
                aos_floats_fill(statistic, 0.0);
            }
            {
                aos_floats statistic = bandit->falls;
                aos_floats_fill(statistic, 0.0);
            }
        }
    }
}

/* An index in proportion to its weight, or uniformly if all weights are 0. */
static inline int64_t aos_rng_roulette(aos_Rng *rng, aos_floats weights) {
    double total = 0.0;
    for (int64_t i_1 = 0; i_1 < weights.size; i_1++) {
        double weight = weights.at[i_1];
        total += weight;
    }
    if (!(total > 0)) {
        return aos_rng_below(rng, weights.size);
    }
    double spin = aos_rng_uniform(rng) * total;
    int64_t index = 0;
    double reached = 0.0;
    for (int64_t i = 0, i_end = weights.size - 1; i < i_end; i++) {
        reached += weights.at[i];
        index += reached <= spin;
    }
    return index;
}

/* The same over the `known` newest values, whose weights may be 0. */
static inline double aos_period_mean_of_newest(aos_floats newest_first, aos_floats weights, int64_t known) {
    double weighted = 0.0;
    double whole = 0.0;
    for (int64_t i = 0, i_end = known; i < i_end; i++) {
        weighted += (known - i) * weights.at[i] * newest_first.at[i];
        whole += (known - i) * weights.at[i];
    }
    return aos_floats_ratio(weighted, whole);
}

/* The mean of the values that have a weight, each also weighing one more than the next. */
static inline double aos_period_recency_mean(aos_floats newest_first, aos_floats weights) {
    int64_t known = 0;
    for (int64_t i_1 = 0; i_1 < weights.size; i_1++) {
        double weight = weights.at[i_1];
        known += weight > 0;
    }
    return aos_period_mean_of_newest(newest_first, weights, known);
}

static inline int64_t aos_hyper_heuristic_choose(aos_HyperHeuristic *state, aos_Rng *rng) {
    aos_floats scores = state->scores;
    double untried = 0.0;
    for (int64_t option = 0; option < scores.size; option++) {
        scores.at[option] = 1 - aos_row_floats(state->known, option).at[0];
        untried += scores.at[option];
    }
    if (untried != 0 || aos_rng_uniform(rng) < state->random_share) {
        return aos_rng_roulette(rng, scores);
    }
    for (int64_t option = 0; option < scores.size; option++) {
        scores.at[option] = aos_period_recency_mean(aos_row_floats(state->gains, option), aos_row_floats(state->known, option));
    }
    return state->is_elitist ? aos_rng_argmax(rng, scores) : aos_rng_roulette(rng, scores);
}

static inline void aos_hyper_heuristic_propose(aos_HyperHeuristic *state, aos_Generation *generation, aos_floats draws) {
    if (state->option < 0) {
        state->option = aos_hyper_heuristic_choose(state, generation->rng);
    }
    aos_floats_fill(draws, (double)state->option);
}

/* Add a generation to the period, and say whether it is the last. */
static inline bool aos_period_ends(aos_Period *period, aos_Generation *generation) {
    period->spent += generation->size;
    period->effort += generation->has_effort ? aos_floats_total(aos_slice_floats(generation->effort, 0, generation->size)) : generation->size;
    period->gained += aos_generation_gain(generation->best_so_far, aos_generation_best_after(generation));
    for (int64_t i = 0, i_end = (period->parent_weight != 0 ? generation->size : 0); i < i_end; i++) {
        period->gained += period->parent_weight * aos_generation_gain(generation->parents.at[i], generation->offspring.at[i]);
    }
    return period->spent >= period->length;
}

static inline void aos_period_remember(aos_floats newest_first, double value) {
    for (int64_t i = newest_first.size - 1; i > 0; i--) {
        newest_first.at[i] = newest_first.at[i - 1];
    }
    newest_first.at[0] = value;
}

/* Begin the next period. Returns what the last one gained, over its offspring's mean effort. */
static inline double aos_period_restart(aos_Period *period) {
    double mean_effort = aos_floats_ratio(period->effort, period->spent);
    double gained = mean_effort > 0 ? aos_min(period->gained / mean_effort, AOS_LARGEST_GAIN) : period->gained;
    period->spent = 0;
    period->effort = 0.0;
    period->gained = 0.0;
    return gained;
}

static inline void aos_hyper_heuristic_observe(aos_HyperHeuristic *state, aos_Generation *generation, aos_floats draws) {
    (void)draws;
    if (aos_period_ends(state->period, generation)) {
        aos_period_remember(aos_row_floats(state->gains, state->option), aos_period_restart(state->period));
        aos_period_remember(aos_row_floats(state->known, state->option), 1.0);
        state->option = -1;
    }
}

/* The point of [0, 1] that is reached by reflection at both ends. */
static inline double aos_mixture_reflected(double share) {
    double folded = fmod(fabs(share), 2);
    return aos_min(folded, 2 - folded);
}

/* A standard normal number, by Marsaglia's polar method. */
static inline double aos_rng_normal(aos_Rng *rng) {
    while (true) {
        double x = 2 * aos_rng_uniform(rng) - 1;
        double y = 2 * aos_rng_uniform(rng) - 1;
        double s = x * x + y * y;
        if (0 < s && s < 1) {
            return x * sqrt(-2 * log(s) / s);
        }
    }
}

static inline void aos_self_adaptation_mutate(aos_Heritage *heritage, aos_Generation *generation, aos_floats draws) {
    aos_Rng *rng = generation->rng;
    for (int64_t i = 0; i < draws.size; i++) {
        double inherited = heritage->values.at[heritage->is_shared ? 0 : i];
        if (!(heritage->options != 0)) {
            draws.at[i] = aos_mixture_reflected(inherited + heritage->tau * aos_rng_normal(rng));
        } else if (inherited == AOS_NO_CHOICE || aos_rng_uniform(rng) < heritage->tau) {
            draws.at[i] = aos_rng_below(rng, heritage->options);
        } else {
            draws.at[i] = inherited;
        }
    }
}

static inline void aos_self_adaptation_select(aos_Heritage *heritage, aos_Generation *generation, aos_floats draws) {
    double largest = 0.0;
    int64_t ties = 0;
    for (int64_t i = 0; i < draws.size; i++) {
        double gained = aos_generation_per_effort(generation, i, aos_generation_gain(generation->parents.at[i], generation->offspring.at[i]));
        if (!heritage->is_shared) {
            if (gained > 0) {
                heritage->values.at[i] = draws.at[i];
            }
        } else if (gained > 0 && gained >= largest) {
            int64_t held_1 = gained == largest ? ties + 1 : 1;
            largest = gained;
            ties = held_1;
            if (aos_rng_below(generation->rng, ties) == 0) {
                heritage->values.at[0] = draws.at[i];
            }
        }
    }
}

static inline void aos_mixture_draw_choices(aos_Weights *state, aos_Generation *generation, aos_floats draws) {
    for (int64_t i = 0; i < draws.size; i++) {
        draws.at[i] = aos_rng_roulette(generation->rng, state->weights);
    }
}

/* Before a proposal. */
static inline void aos_state_read_state(aos_SearchState *state, aos_Generation *generation) {
    aos_floats values = state->values;
    aos_floats declared = generation->declared;
    values.at[AOS_PROGRESS] = generation->progress;
    for (int64_t i = 0, i_end = aos_min_int(declared.size, values.size - AOS_DECLARED); i < i_end; i++) {
        values.at[AOS_DECLARED + i] = declared.at[i];
    }
    if (state->has_spread) {
        double inertia = aos_call_double(generation->inertia);
        if (0 <= inertia && inertia < INFINITY) {
            state->largest_inertia = aos_max(state->largest_inertia, inertia);
            if (state->largest_inertia > 0) {
                values.at[AOS_SPREAD] = sqrt(inertia / state->largest_inertia);
            }
        }
    }
}

static inline void aos_policy_add_heights(aos_Polyline *line, double value, aos_floats sums) {
    aos_floats places = line->places;
    aos_float_matrix heights = line->heights;
    double x = aos_max(value, line->lowest);
    if (line->is_log) {
        x = log(x);
    }
    int64_t k = 0;
    while (k < places.size - 2 && x > places.at[k + 1]) {
        k += 1;
    }
    double width = places.at[k + 1] - places.at[k];
    double along = width > 0 ? aos_min((x - places.at[k]) / width, 1.0) : 1.0;
    for (int64_t j = 0; j < sums.size; j++) {
        sums.at[j] += aos_row_floats(heights, k).at[j] + along * (aos_row_floats(heights, k + 1).at[j] - aos_row_floats(heights, k).at[j]);
    }
}

static inline void aos_policy_look_up(aos_Polylines *lookup, aos_Generation *generation) {
    aos_state_read_state(lookup->state, generation);
    aos_floats_fill(lookup->sums, 0.0);
    for (int64_t k = 0, k_end = lookup->count; k < k_end; k++) {
        aos_Polyline *line = (aos_Polyline *)lookup->lines[k];
        aos_policy_add_heights(line, lookup->state->values.at[line->feature], lookup->sums);
    }
}

static inline void aos_policy_draw_choices(aos_Polylines *lookup, aos_Generation *generation, aos_floats draws) {
    aos_policy_look_up(lookup, generation);
    aos_floats chances = lookup->sums;
    for (int64_t j = 0; j < chances.size; j++) {
        chances.at[j] = exp(chances.at[j]);
    }
    aos_weights_normalise(chances);
    aos_weights_draw_options(generation->rng, chances, draws);
}

/* Once the offspring have their costs. */
static inline void aos_state_note_outcome(aos_SearchState *state, aos_Generation *generation) {
    aos_floats values = state->values;
    int64_t size = generation->size;
    int64_t successes = 0;
    for (int64_t i = 0, i_end = size; i < i_end; i++) {
        successes += generation->offspring.at[i] < generation->parents.at[i];
    }
    values.at[AOS_SUCCESS] = (AOS_RECENT * values.at[AOS_SUCCESS] + successes) / (AOS_RECENT + size);
    bool has_improved = aos_generation_best_after(generation) < generation->best_so_far;
    values.at[AOS_STAGNATION] = has_improved ? 0.0 : values.at[AOS_STAGNATION] + size;
}

static inline void aos_policy_observe(aos_Polylines *lookup, aos_Generation *generation, aos_floats draws) {
    (void)draws;
    aos_state_note_outcome(lookup->state, generation);
}

static inline void aos_non_adaptive_ramp(aos_Constant *span, aos_Generation *generation, aos_floats draws) {
    aos_floats_fill(draws, aos_min(1.0, generation->progress / span->value));
}

/* An interval in proportion to its weight, and a uniform share within it. */
static inline void aos_partition_draw(aos_Partition *partition, aos_Generation *generation, aos_floats draws) {
    aos_floats edges = partition->edges;
    aos_Rng *rng = generation->rng;
    for (int64_t i = 0; i < draws.size; i++) {
        int64_t part = aos_rng_roulette(rng, partition->weights);
        draws.at[i] = edges.at[part] + aos_rng_uniform(rng) * (edges.at[part + 1] - edges.at[part]);
    }
}

/* Give each interval the mean q of its draws. One that has none keeps its weight. */
static inline void aos_partition_weigh(aos_Partition *partition, aos_floats draws, aos_floats q) {
    aos_floats edges = partition->edges;
    aos_floats weights = partition->weights;
    aos_floats uses = partition->uses;
    for (int64_t part = 0; part < uses.size; part++) {
        uses.at[part] = 0;
    }
    for (int64_t i = 0; i < draws.size; i++) {
        int64_t part = 0;
        aos_floats items_1 = aos_slice_floats(edges, 1, edges.size - 1);
        for (int64_t i_2 = 0; i_2 < items_1.size; i_2++) {
            double edge = items_1.at[i_2];
            part += draws.at[i] >= edge;
        }
        uses.at[part] += 1;
        weights.at[part] += (q.at[i] - weights.at[part]) / uses.at[part];
    }
}

static inline void aos_arps_split(aos_Arps *state, int64_t best) {
    aos_floats edges = state->partition->edges;
    aos_floats weights = state->partition->weights;
    for (int64_t i = 0, i_end = state->edges.size; i < i_end; i++) {
        state->edges.at[i] = edges.at[i - (i > best)];
    }
    state->edges.at[best + 1] = (edges.at[best] + edges.at[best + 1]) / 2;
    for (int64_t i = 0, i_end = state->weights.size; i < i_end; i++) {
        state->weights.at[i] = weights.at[i - (i > best)];
    }
}

static inline void aos_arps_merge(aos_Arps *state, int64_t worst) {
    aos_floats weights = state->weights;
    int64_t last = weights.size - 1;
    bool leftwards = worst == last || (worst > 0 && weights.at[worst - 1] <= weights.at[worst + 1]);
    int64_t gone = leftwards ? worst : worst + 1;
    for (int64_t i = 0, i_end = state->partition->edges.size; i < i_end; i++) {
        state->partition->edges.at[i] = state->edges.at[i + (i >= gone)];
    }
    for (int64_t i = 0, i_end = last; i < i_end; i++) {
        state->partition->weights.at[i] = weights.at[i + (i >= worst)];
    }
}

static inline void aos_arps_observe(aos_Arps *state, aos_Generation *generation, aos_floats draws) {
    if (!aos_feedback_rate(state->feedback, generation)) {
        return;
    }
    aos_floats edges = state->partition->edges;
    aos_floats weights = state->partition->weights;
    aos_partition_weigh(state->partition, draws, state->feedback->q);
    int64_t best = 0;
    int64_t worst = 0;
    for (int64_t part = 0; part < weights.size; part++) {
        weights.at[part] = aos_max(weights.at[part], state->floor_);
        best = weights.at[part] > weights.at[best] ? part : best;
        worst = weights.at[part] < weights.at[worst] ? part : worst;
    }
    if (best != worst && edges.at[best + 1] - edges.at[best] >= 2 * state->min_width) {
        aos_arps_split(state, best);
        aos_arps_merge(state, worst + (worst > best));
    }
}

/* Fill `order` with the indices of `keys`, by rising key. */
static inline void aos_sorting_argsort(aos_floats keys, aos_ints order) {
    for (int64_t i = 0; i < order.size; i++) {
        order.at[i] = i;
    }
    aos_sorting_arrange(keys, order, 0, order.size, -1);
}

/* Equation 2, over the midpoints of adjacent draws. NaN if all draws are equal. */
static inline double aos_earpc_least_entropy_cut(aos_Earpc *state, aos_floats draws, aos_floats q, double boundary) {
    int64_t size = draws.size;
    aos_floats f = state->n_log_n;
    while (state->tabulated < size) {
        int64_t n = state->tabulated + 1;
        state->tabulated = n;
        f.at[n] = n * log2(n);
    }
    aos_ints order = aos_slice_ints(state->order, 0, size);
    aos_sorting_argsort(draws, order);
    int64_t good = 0;
    for (int64_t i_1 = 0; i_1 < q.size; i_1++) {
        double value = q.at[i_1];
        good += value > boundary;
    }
    double cut = NAN;
    double lowest = INFINITY;
    int64_t good_left = 0;
    for (int64_t left = 1, left_end = size; left < left_end; left++) {
        good_left += q.at[order.at[left - 1]] > boundary;
        int64_t right = size - left;
        int64_t good_right = good - good_left;
        double entropy = f.at[left] - f.at[good_left] - f.at[left - good_left];
        entropy += f.at[right] - f.at[good_right] - f.at[right - good_right];
        double below = draws.at[order.at[left - 1]];
        double above = draws.at[order.at[left]];
        if (entropy < lowest && below < above) {
            cut = (below + above) / 2;
            lowest = entropy;
        }
    }
    return cut;
}

/* The q above which k-means, started from the extremes, puts an offspring in the good class. */
static inline double aos_earpc_two_means_boundary(aos_floats q) {
    double boundary = (aos_floats_least(q) + aos_floats_most(q)) / 2;
    for (int64_t _ = 0; _ < AOS_MOST_ROUNDS; _++) {
        double good = 0.0;
        double good_sum = 0.0;
        double bad_sum = 0.0;
        for (int64_t i_1 = 0; i_1 < q.size; i_1++) {
            double value = q.at[i_1];
            double is_good = value > boundary ? 1.0 : 0.0;
            good += is_good;
            good_sum += is_good * value;
            bad_sum += (1 - is_good) * value;
        }
        if (!(0 < good && good < q.size)) {
            break;
        }
        double moved = (good_sum / good + bad_sum / (q.size - good)) / 2;
        if (moved == boundary) {
            break;
        }
        boundary = moved;
    }
    return boundary;
}

static inline void aos_earpc_observe(aos_Earpc *state, aos_Generation *generation, aos_floats draws) {
    if (aos_feedback_rate(state->feedback, generation)) {
        aos_floats q = aos_slice_floats(state->feedback->q, 0, draws.size);
        double cut = aos_earpc_least_entropy_cut(state, draws, q, aos_earpc_two_means_boundary(q));
        if (!isnan(cut)) {
            state->partition->edges.at[1] = cut;
            aos_partition_weigh(state->partition, draws, q);
        }
    } else {
        aos_floats weights = state->partition->weights;
        for (int64_t side = 0; side < 2; side++) {
            weights.at[side] = aos_max(weights.at[side], state->floor_ * weights.at[1 - side]);
        }
    }
}

/* A standard Cauchy number: the slope of a random point of the unit disc. */
static inline double aos_rng_cauchy(aos_Rng *rng) {
    while (true) {
        double x = 2 * aos_rng_uniform(rng) - 1;
        double y = aos_rng_uniform(rng);
        if (y > 0 && x * x + y * y < 1) {
            return x / y;
        }
    }
}

static inline void aos_success_history_propose(aos_History *history, aos_Generation *generation, aos_floats draws) {
    double draw = 0;
    aos_Rng *rng = generation->rng;
    for (int64_t i = 0; i < draws.size; i++) {
        double centre = history->centres.at[aos_rng_below(rng, history->centres.size)];
        if (history->is_cauchy) {
            draw = 0.0;
            while (draw <= 0) {
                draw = centre + history->spread * aos_rng_cauchy(rng);
            }
        } else {
            draw = centre + history->spread * aos_rng_normal(rng);
        }
        draws.at[i] = aos_min(aos_max(draw, 0.0), 1.0);
    }
}

static inline void aos_success_history_observe(aos_History *history, aos_Generation *generation, aos_floats draws) {
    double weights = 0.0;
    double first = 0.0;
    double second = 0.0;
    for (int64_t i = 0; i < draws.size; i++) {
        double improvement = aos_generation_gain(generation->parents.at[i], generation->offspring.at[i]);
        double weight = history->weighs_by_gain ? improvement : 1.0 * (improvement > 0);
        weight = aos_generation_per_effort(generation, i, weight);
        weights += weight;
        first += weight * draws.at[i];
        second += weight * (draws.at[i] * draws.at[i]);
    }
    if (weights > 0) {
        double mean = history->is_lehmer ? aos_floats_ratio(second, first) : first / weights;
        history->centres.at[history->slot] += history->rate * (mean - history->centres.at[history->slot]);
        history->slot = (history->slot + 1) % history->centres.size;
    }
}

static inline aos_State *aos_fuzzy_state_of(aos_Fuzzy *controller, aos_Generation *generation) {
    return (aos_State *)controller->states[controller->has_contexts ? generation->context : 0];
}

/* VAR, in [0, 1]. */
static inline double aos_fuzzy_relative_spread(aos_Fuzzy *controller, aos_State *state) {
    double largest = controller->scales_by_run ? controller->largest_inertia : aos_floats_most(state->inertias);
    return aos_floats_ratio(state->inertias.at[0], largest);
}

static inline double aos_inference_membership(double x, int64_t term, int64_t terms) {
    return aos_max(0.0, 1 - fabs(x * (terms - 1) - term));
}

/* The output term of rule base `base`, which pulls PM-IN towards its own term of that number.

   The third input is VAR in FUZZY-A and BEST-PM-IN in FUZZY-B. */
static inline int64_t aos_inference_rule(int64_t base, int64_t value, int64_t improvement, int64_t third, bool uses_variance) {
    int64_t towards = (int64_t)(base > value) - (int64_t)(base < value);
    if (improvement == AOS_HIGH) {
        return 0;
    }
    if (improvement == AOS_MEDIUM) {
        return towards;
    }
    if (value != base) {
        return towards * aos_min_int(AOS_LARGEST_TERM, llabs(base - value) + 1);
    }
    if (uses_variance) {
        return third == AOS_HIGH ? -1 : 1;
    }
    if (third == AOS_MEDIUM) {
        return (int64_t)(base < 3) - (int64_t)(base > 3);
    }
    return third == AOS_LOW ? -1 : 1;
}

static inline double aos_inference_centroid(aos_floats heights) {
    double area = 0.0;
    double moment = 0.0;
    for (int64_t term = 0, term_end = AOS_OUTPUT_TERMS - 1; term < term_end; term++) {
        double left = heights.at[term];
        double right = heights.at[term + 1];
        if (left != 0 || right != 0) {
            for (int64_t piece = 0; piece < AOS_SLICES; piece++) {
                double x = (piece + 0.5) / AOS_SLICES;
                double height = aos_max(aos_min(left, 1 - x), aos_min(right, x));
                area += height;
                moment += height * (term - AOS_LARGEST_TERM + x);
            }
        }
    }
    return AOS_SPACING * moment / area;
}

/* PM-OUT, the change of the value. `heights` is room for each output term's activation. */
static inline double aos_inference_infer(int64_t base, double value, double improvement, double third, bool uses_variance, aos_floats heights) {
    aos_floats_fill(heights, 0.0);
    for (int64_t t = 0; t < AOS_VALUE_TERMS; t++) {
        for (int64_t i = 0; i < 3; i++) {
            double strength = aos_min(aos_inference_membership(value, t, AOS_VALUE_TERMS), aos_inference_membership(improvement, i, 3));
            for (int64_t j = 0; j < 3; j++) {
                bool named = t == base && i == AOS_LOW;
                double fired = named ? aos_min(strength, aos_inference_membership(third, j, 3)) : strength;
                int64_t output = aos_inference_rule(base, t, i, j, uses_variance) + AOS_LARGEST_TERM;
                heights.at[output] = aos_max(heights.at[output], fired);
            }
        }
    }
    return aos_inference_centroid(heights);
}

static inline double aos_fuzzy_next_value(aos_Fuzzy *controller, aos_State *state, aos_Rng *rng) {
    double third = 0;
    if (state->periods < state->sweep.size) {
        return aos_min(1.0, state->sweep.at[state->periods] * controller->sweep_step);
    }
    for (int64_t term = 0; term < AOS_VALUE_TERMS; term++) {
        aos_floats gains = aos_row_floats(state->term_gains, term);
        aos_floats memberships = aos_row_floats(state->term_memberships, term);
        controller->scores.at[term] = aos_period_mean_of_newest(gains, memberships, state->term_periods.at[term]);
    }
    int64_t base = aos_rng_argmax(rng, controller->scores);
    double improvement = aos_floats_ratio(state->gains.at[0], aos_floats_most(state->gains));
    if (controller->uses_variance) {
        third = aos_fuzzy_relative_spread(controller, state);
    } else {
        third = state->values.at[aos_rng_argmax(rng, aos_slice_floats(state->gains, 0, state->periods))];
    }
    bool uses_variance = controller->uses_variance;
    aos_floats heights = controller->heights;
    double change = aos_inference_infer(base, state->value, improvement, third, uses_variance, heights);
    return aos_min(aos_max(state->value + change, 0.0), 1.0);
}

static inline void aos_fuzzy_propose(aos_Fuzzy *controller, aos_Generation *generation, aos_floats draws) {
    aos_State *state = aos_fuzzy_state_of(controller, generation);
    if (isnan(state->value)) {
        aos_rng_shuffle(generation->rng, state->sweep);
        state->value = aos_fuzzy_next_value(controller, state, generation->rng);
    }
    aos_floats_fill(draws, state->value);
}

static inline void aos_fuzzy_observe(aos_Fuzzy *controller, aos_Generation *generation, aos_floats draws) {
    (void)draws;
    aos_State *state = aos_fuzzy_state_of(controller, generation);
    if (!aos_period_ends(state->period, generation)) {
        return;
    }
    double gained = aos_period_restart(state->period);
    double inertia = aos_call_double(generation->inertia);
    aos_period_remember(state->values, state->value);
    aos_period_remember(state->gains, gained);
    aos_period_remember(state->inertias, inertia < AOS_LARGEST_GAIN ? inertia : AOS_LARGEST_GAIN);
    controller->largest_inertia = aos_max(controller->largest_inertia, state->inertias.at[0]);
    for (int64_t term = 0; term < AOS_VALUE_TERMS; term++) {
        double degree = aos_inference_membership(state->value, term, AOS_VALUE_TERMS);
        if (degree > 0 || controller->shares_history) {
            aos_period_remember(aos_row_floats(state->term_gains, term), gained);
            aos_period_remember(aos_row_floats(state->term_memberships, term), degree);
            state->term_periods.at[term] = aos_min_int(state->term_periods.at[term] + 1, state->gains.size);
        }
    }
    state->periods += 1;
    state->value = aos_fuzzy_next_value(controller, state, generation->rng);
}

static inline void aos_success_rule_propose(aos_Rule *rule, aos_Generation *generation, aos_floats draws) {
    (void)generation;
    aos_floats_fill(draws, rule->size - rule->smallest);
}

/* A generation moves the value by the geometric mean of its offspring's factors. */
static inline void aos_success_rule_observe(aos_Rule *rule, aos_Generation *generation, aos_floats draws) {
    (void)draws;
    int64_t successes = 0;
    for (int64_t i = 0, i_end = generation->size; i < i_end; i++) {
        double parent = generation->parents.at[i];
        double cost = generation->offspring.at[i];
        successes += cost < parent || (rule->ties_succeed && (cost == parent && parent < INFINITY));
    }
    double share = (double)successes / generation->size;
    double change = share * rule->after_success + (1 - share) * rule->after_failure;
    rule->size = aos_min(aos_max(rule->size * exp(aos_min(change, 700.0)), rule->smallest), rule->largest);
}

static inline void aos_mixture_draw_numbers(aos_Bell *bell, aos_Generation *generation, aos_floats draws) {
    for (int64_t i = 0; i < draws.size; i++) {
        draws.at[i] = aos_mixture_reflected(bell->location + bell->width * aos_rng_normal(generation->rng));
    }
}

static inline void aos_policy_set_number(aos_Polylines *lookup, aos_Generation *generation, aos_floats draws) {
    aos_policy_look_up(lookup, generation);
    aos_floats_fill(draws, aos_min(aos_max(lookup->sums.at[0], 0.0), 1.0));
}

/* Fill `knob.values` for the offspring of this generation. */
static inline void aos_knob_propose(aos_Knob *knob, aos_Generation *generation) {
    if (knob->is_static) {
        return;
    }
    aos_floats draws = aos_slice_floats(knob->draws, 0, generation->size);
    aos_floats values = knob->values;
    aos_Rng *rng = generation->rng;
    aos_ints chosen = knob->chosen;
    aos_call_void_Generation_floats(knob->draw, generation, draws);
    knob->proposed += draws.size;
    if (chosen.size != 0) {
        for (int64_t i = 0; i < draws.size; i++) {
            int64_t choice = knob->choices.at[(int64_t)draws.at[i]];
            values.at[i] = choice;
            chosen.at[choice] += 1;
        }
        return;
    }
    double total = 0.0;
    for (int64_t i = 0; i < draws.size; i++) {
        double value = knob->origin + knob->step * (draws.at[i] + (knob->spreads ? aos_rng_uniform(rng) : 0.0));
        if (knob->is_log) {
            value = exp(value);
        }
        if (knob->is_integer) {
            value = floor(value + 0.5);
        }
        values.at[i] = aos_min(aos_max(value, knob->smallest), knob->largest);
        total += values.at[i];
    }
    knob->total += total;
}

/* Fill each knob's values for `size` offspring. */
static inline void aos_steering_propose_all(aos_KnobSet *state, int64_t size, double progress) {
    aos_Generation *generation = state->generation;
    generation->size = size;
    generation->progress = progress;
    for (int64_t k = 0, k_end = state->count; k < k_end; k++) {
        aos_knob_propose((aos_Knob *)state->knobs[k], generation);
    }
}

/* Tell the controller how the offspring of the last proposal did. */
static inline void aos_knob_observe(aos_Knob *knob, aos_Generation *generation) {
    if (!knob->is_static && generation->size > 0) {
        aos_call_void_Generation_floats(knob->learn, generation, aos_slice_floats(knob->draws, 0, generation->size));
    }
}

/* Teach each knob the costs that the generation holds. */
static inline void aos_steering_observe_all(aos_KnobSet *state, double spread, bool has_effort) {
    aos_Generation *generation = state->generation;
    aos_floats parents = generation->parents;
    aos_floats offspring = generation->offspring;
    double worst = -INFINITY;
    for (int64_t i = 0, i_end = generation->size; i < i_end; i++) {
        if (isnan(parents.at[i])) {
            parents.at[i] = INFINITY;
        }
        if (isnan(offspring.at[i])) {
            offspring.at[i] = INFINITY;
        }
        if (parents.at[i] < INFINITY) {
            worst = aos_max(worst, parents.at[i]);
        }
        generation->best_so_far = aos_min(generation->best_so_far, parents.at[i]);
    }
    if (state->is_first) {
        generation->worst_initial = worst;
        state->is_first = false;
    }
    state->spread->value = spread;
    generation->has_effort = has_effort;
    for (int64_t k = 0, k_end = state->count; k < k_end; k++) {
        aos_knob_observe((aos_Knob *)state->knobs[k], generation);
    }
    generation->best_so_far = aos_generation_best_after(generation);
}

static inline double aos_call_double(aos_bound bound) {
    switch (bound.kernel) {
        case 2: return aos_generation_constant((aos_Constant *)bound.state);
    }
    return 0;
}

static inline void aos_call_void_Generation_floats(aos_bound bound, aos_Generation *a0, aos_floats a1) {
    switch (bound.kernel) {
        case 0: aos_non_adaptive_uniform((aos_Constant *)bound.state, a0, a1); return;
        case 1: aos_declaration_ignore((aos_Stateless *)bound.state, a0, a1); return;
        case 8: aos_aos_propose((aos_Aos *)bound.state, a0, a1); return;
        case 9: aos_aos_observe((aos_Aos *)bound.state, a0, a1); return;
        case 10: aos_pooling_propose((aos_Pool *)bound.state, a0, a1); return;
        case 11: aos_pooling_observe((aos_Pool *)bound.state, a0, a1); return;
        case 38: aos_feedback_improvement((aos_Settings *)bound.state, a0, a1); return;
        case 39: aos_intervals_propose((aos_Intervals *)bound.state, a0, a1); return;
        case 40: aos_intervals_observe((aos_Intervals *)bound.state, a0, a1); return;
        case 41: aos_feedback_cost((aos_Settings *)bound.state, a0, a1); return;
        case 42: aos_dmab_propose((aos_Bandit *)bound.state, a0, a1); return;
        case 43: aos_dmab_observe((aos_Bandit *)bound.state, a0, a1); return;
        case 44: aos_hyper_heuristic_propose((aos_HyperHeuristic *)bound.state, a0, a1); return;
        case 45: aos_hyper_heuristic_observe((aos_HyperHeuristic *)bound.state, a0, a1); return;
        case 46: aos_self_adaptation_mutate((aos_Heritage *)bound.state, a0, a1); return;
        case 47: aos_self_adaptation_select((aos_Heritage *)bound.state, a0, a1); return;
        case 48: aos_mixture_draw_choices((aos_Weights *)bound.state, a0, a1); return;
        case 49: aos_policy_draw_choices((aos_Polylines *)bound.state, a0, a1); return;
        case 50: aos_policy_observe((aos_Polylines *)bound.state, a0, a1); return;
        case 51: aos_non_adaptive_ramp((aos_Constant *)bound.state, a0, a1); return;
        case 52: aos_partition_draw((aos_Partition *)bound.state, a0, a1); return;
        case 53: aos_arps_observe((aos_Arps *)bound.state, a0, a1); return;
        case 54: aos_earpc_observe((aos_Earpc *)bound.state, a0, a1); return;
        case 55: aos_success_history_propose((aos_History *)bound.state, a0, a1); return;
        case 56: aos_success_history_observe((aos_History *)bound.state, a0, a1); return;
        case 57: aos_fuzzy_propose((aos_Fuzzy *)bound.state, a0, a1); return;
        case 58: aos_fuzzy_observe((aos_Fuzzy *)bound.state, a0, a1); return;
        case 59: aos_success_rule_propose((aos_Rule *)bound.state, a0, a1); return;
        case 60: aos_success_rule_observe((aos_Rule *)bound.state, a0, a1); return;
        case 61: aos_mixture_draw_numbers((aos_Bell *)bound.state, a0, a1); return;
        case 62: aos_policy_set_number((aos_Polylines *)bound.state, a0, a1); return;
    }
}

static inline void aos_call_void_Estimates_Rng(aos_bound bound, aos_Estimates *a0, aos_Rng *a1) {
    switch (bound.kernel) {
        case 3: aos_quality_bellman((aos_Settings_c1_c2_discount_bellman_softmax *)bound.state, a0, a1); return;
        case 4: aos_probability_matching((aos_Settings_p_min_quality_epsilon *)bound.state, a0, a1); return;
        case 28: aos_quality_weighted_sum((aos_Settings_delta *)bound.state, a0, a1); return;
        case 29: aos_quality_upper_confidence_bound((aos_Settings_exploration *)bound.state, a0, a1); return;
        case 30: aos_quality_identity((aos_Settings *)bound.state, a0, a1); return;
        case 31: aos_quality_weighted_normalised_sum((aos_Settings_delta_q_min *)bound.state, a0, a1); return;
        case 32: aos_probability_pursuit((aos_Settings_p_min_p_max_mu *)bound.state, a0, a1); return;
        case 33: aos_probability_identity((aos_Settings *)bound.state, a0, a1); return;
    }
}

static inline void aos_call_void_Generation_floats_ints(aos_bound bound, aos_Generation *a0, aos_floats a1, aos_ints a2) {
    switch (bound.kernel) {
        case 5: aos_metric_over_parent((aos_Settings *)bound.state, a0, a1, a2); return;
        case 12: aos_metric_offspring_cost((aos_Settings *)bound.state, a0, a1, a2); return;
        case 13: aos_metric_over_best_parent((aos_Settings *)bound.state, a0, a1, a2); return;
        case 14: aos_metric_over_best_so_far((aos_Settings *)bound.state, a0, a1, a2); return;
        case 15: aos_metric_over_median((aos_Settings *)bound.state, a0, a1, a2); return;
        case 16: aos_metric_relative((aos_Settings *)bound.state, a0, a1, a2); return;
    }
}

static inline void aos_call_void_Memory_floats(aos_bound bound, aos_Memory *a0, aos_floats a1) {
    switch (bound.kernel) {
        case 6: aos_success_immediate_success((aos_Settings *)bound.state, a0, a1); return;
        case 17: aos_best_best_of_two_generations((aos_Settings_scale_alpha_beta *)bound.state, a0, a1); return;
        case 18: aos_best_best_sum((aos_Settings_max_gen_rho_alpha *)bound.state, a0, a1); return;
        case 19: aos_diversity_pareto_dominance((aos_Settings_fix_appl *)bound.state, a0, a1); return;
        case 20: aos_diversity_pareto_rank((aos_Settings_fix_appl *)bound.state, a0, a1); return;
        case 21: aos_diversity_compass((aos_Settings_fix_appl_theta_scale_axes *)bound.state, a0, a1); return;
        case 22: aos_rank_area_under_curve((aos_Settings_window_decay_first_rank *)bound.state, a0, a1); return;
        case 23: aos_rank_sum_of_ranks((aos_Settings_window_decay_first_rank *)bound.state, a0, a1); return;
        case 24: aos_success_success_rate((aos_Settings_max_gen_success_power_frac_reward_epsilon *)bound.state, a0, a1); return;
        case 25: aos_success_success_sum((aos_Settings_max_gen *)bound.state, a0, a1); return;
        case 26: aos_success_window_mean((aos_Settings_window_omega *)bound.state, a0, a1); return;
        case 27: aos_success_generation_means((aos_Settings_max_gen *)bound.state, a0, a1); return;
    }
}

static inline void aos_call_void_floats_double_floats(aos_bound bound, aos_floats a0, double a1, aos_floats a2) {
    switch (bound.kernel) {
        case 7: aos_selection_proportional((aos_Settings *)bound.state, a0, a1, a2); return;
        case 34: aos_selection_greedy((aos_Settings *)bound.state, a0, a1, a2); return;
        case 35: aos_selection_epsilon_greedy((aos_Settings_epsilon *)bound.state, a0, a1, a2); return;
        case 36: aos_selection_annealed((aos_Settings *)bound.state, a0, a1, a2); return;
        case 37: aos_selection_proportional_greedy((aos_Settings_epsilon *)bound.state, a0, a1, a2); return;
    }
}

/* ---- A run ---- */

typedef struct {
    const char *name;
    const char **choices;
    int64_t choice_count;
    aos_Knob *knob; /* NULL if the value is fixed */
    double *values;
} aos_parameter;

typedef struct {
    const char *name;
    bool is_missing; /* a policy reads it, and the program has not asked where to write it */
} aos_feature;

typedef union aos_block {
    union aos_block *next;
    double alignment;
} aos_block;

struct aosconf {
    aos_KnobSet *state;
    int64_t pending, evaluations, limit;
    int64_t due; /* before so many evaluations, one that is no improvement needs only counting */
    int64_t next_row; /* of the trace */
    double sign, best, stop_at, share_of_one, seconds, began;
    bool is_over, has_failed, is_campaign, is_traced, has_effort;
    aos_parameter *parameters;
    int64_t parameter_count;
    aos_feature *features; /* the universal ones, and then the declared */
    int64_t feature_count;
    double *zeros; /* the values of a knob or a feature that does not exist */
    aos_block *blocks; /* all that was allocated */
    /* While the configuration is read: its words, each ended by a 0; and its structs so far. */
    const char *word, *end;
    void **structs;
    const char **types;
    int64_t struct_count;
};

static inline void aos_fail(aosconf *c, const char *cause, const char *detail) {
    if (!c->has_failed) {
        fprintf(stderr, "aosconf: %s%.200s\n", cause, detail);
        if (c->is_campaign) printf("\naosconf error %s%.200s\n", cause, detail);
    }
    c->has_failed = c->is_over = true;
}

/* Zeroed memory that lasts until aosconf_close, or NULL after a mistake. */
static inline void *aos_allocate(aosconf *c, int64_t count, size_t size) {
    aos_block *block = NULL;
    if (c->has_failed) return NULL;
    block = (aos_block *)calloc(1, sizeof *block + (size_t)count * size);
    if (!block) {
        aos_fail(c, "out of memory", "");
        return NULL;
    }
    block->next = c->blocks;
    c->blocks = block;
    return block + 1;
}

/* Numbers are read and written with a point, whatever locale the program has set. */
static inline bool aos_to_number(const char *text, double *number) {
    char copy[64], *end = NULL, *point = NULL;
    snprintf(copy, sizeof copy, "%.40s", text);
    if ((point = strchr(copy, '.'))) *point = *localeconv()->decimal_point;
    *number = strtod(copy, &end);
    return end != copy && !*end;
}

static inline void aos_print_number(double number) {
    char text[64], *point = NULL;
    snprintf(text, sizeof text, " %.17g", number);
    if ((point = strchr(text, *localeconv()->decimal_point))) *point = '.';
    fputs(text, stdout);
}

/* ---- Reading a configuration: the words that list each struct's fields, and their CRC-32 ---- */

#define AOS_DAMAGED "the configuration is damaged or was edited. Export it again."
#define AOS_UNFIT                                                                                 \
    "this aosconf.h is from another release, or was exported for another configuration. Compile " \
    "with the one from `aosconf export c --out DIR`. It does not know: "

static inline const char *aos_word(aosconf *c) {
    const char *word = c->word;
    if (word >= c->end) aos_fail(c, AOS_DAMAGED, "");
    if (c->has_failed) return "";
    c->word += strlen(word) + 1;
    return word;
}

static inline void aos_expect(aosconf *c, const char *name) {
    const char *word = aos_word(c);
    if (strcmp(word, name)) aos_fail(c, AOS_UNFIT, word);
}

static inline double aos_read_double(aosconf *c) {
    double number = 0;
    const char *word = aos_word(c);
    if (!aos_to_number(word, &number)) aos_fail(c, AOS_UNFIT, word);
    return number;
}

static inline int64_t aos_whole(aosconf *c, double least, double most) {
    double number = aos_read_double(c);
    if (!(least <= number && number <= most)) aos_fail(c, AOS_DAMAGED, "");
    return c->has_failed ? 0 : (int64_t)number;
}

static inline int64_t aos_read_size(aosconf *c) { return aos_whole(c, 0, 1e8); }
static inline int64_t aos_read_int(aosconf *c) { return aos_whole(c, -9e18, 9e18); }
static inline uint64_t aos_read_uint(aosconf *c) { return strtoull(aos_word(c), NULL, 10); }
static inline bool aos_read_bool(aosconf *c) { return aos_whole(c, 0, 1) != 0; }

/* An array is its size, and then runs of equal items, each as its length and its value. */
static inline void *aos_read_items(aosconf *c, int64_t size, bool are_whole) {
    void *items = aos_allocate(c, size, sizeof(double));
    for (int64_t i = 0; i < size && !c->has_failed;) {
        int64_t end = i + aos_whole(c, 1, (double)(size - i));
        double value = are_whole ? (double)aos_read_int(c) : aos_read_double(c);
        for (; i < end && value != 0 && !c->has_failed; i++) {
            if (are_whole) ((int64_t *)items)[i] = (int64_t)value;
            else ((double *)items)[i] = value;
        }
        i = end;
    }
    return items;
}

static inline aos_floats aos_read_floats(aosconf *c) {
    aos_floats array = {NULL, aos_read_size(c)};
    array.at = (double *)aos_read_items(c, array.size, false);
    return array;
}

static inline aos_ints aos_read_ints(aosconf *c) {
    aos_ints array = {NULL, aos_read_size(c)};
    array.at = (int64_t *)aos_read_items(c, array.size, true);
    return array;
}

static inline aos_float_matrix aos_read_float_matrix(aosconf *c) {
    aos_float_matrix matrix = {NULL, aos_whole(c, 1, 1e8), 0};
    aos_floats items = aos_read_floats(c);
    matrix.at = items.at;
    matrix.columns = items.size / aos_max_int(matrix.rows, 1);
    return matrix;
}

static inline aos_int_matrix aos_read_int_matrix(aosconf *c) {
    aos_int_matrix matrix = {NULL, aos_whole(c, 1, 1e8), 0};
    aos_ints items = aos_read_ints(c);
    matrix.at = items.at;
    matrix.columns = items.size / aos_max_int(matrix.rows, 1);
    return matrix;
}

/* A struct is referred to by its position among those that came before. */
static inline void *aos_read_reference(aosconf *c, const char *type) {
    int64_t i = aos_whole(c, 0, (double)(c->struct_count - 1));
    if (!c->has_failed && strcmp(c->types[i], type)) aos_fail(c, AOS_UNFIT, c->types[i]);
    return c->has_failed ? NULL : c->structs[i];
}

static inline void **aos_read_list(aosconf *c, const char *type) {
    int64_t size = aos_read_size(c);
    void **items = (void **)aos_allocate(c, size, sizeof *items);
    for (int64_t i = 0; i < size && !c->has_failed; i++) items[i] = aos_read_reference(c, type);
    return items;
}

static inline aos_bound aos_read_bound(aosconf *c) {
    static const char *const kernels[][2] = {
        {"non_adaptive_uniform", "Constant"},
        {"declaration_ignore", "Stateless"},
        {"generation_constant", "Constant"},
        {"quality_bellman", "Settings_c1_c2_discount_bellman_softmax"},
        {"probability_matching", "Settings_p_min_quality_epsilon"},
        {"metric_over_parent", "Settings"},
        {"success_immediate_success", "Settings"},
        {"selection_proportional", "Settings"},
        {"aos_propose", "Aos"},
        {"aos_observe", "Aos"},
        {"pooling_propose", "Pool"},
        {"pooling_observe", "Pool"},
        {"metric_offspring_cost", "Settings"},
        {"metric_over_best_parent", "Settings"},
        {"metric_over_best_so_far", "Settings"},
        {"metric_over_median", "Settings"},
        {"metric_relative", "Settings"},
        {"best_best_of_two_generations", "Settings_scale_alpha_beta"},
        {"best_best_sum", "Settings_max_gen_rho_alpha"},
        {"diversity_pareto_dominance", "Settings_fix_appl"},
        {"diversity_pareto_rank", "Settings_fix_appl"},
        {"diversity_compass", "Settings_fix_appl_theta_scale_axes"},
        {"rank_area_under_curve", "Settings_window_decay_first_rank"},
        {"rank_sum_of_ranks", "Settings_window_decay_first_rank"},
        {"success_success_rate", "Settings_max_gen_success_power_frac_reward_epsilon"},
        {"success_success_sum", "Settings_max_gen"},
        {"success_window_mean", "Settings_window_omega"},
        {"success_generation_means", "Settings_max_gen"},
        {"quality_weighted_sum", "Settings_delta"},
        {"quality_upper_confidence_bound", "Settings_exploration"},
        {"quality_identity", "Settings"},
        {"quality_weighted_normalised_sum", "Settings_delta_q_min"},
        {"probability_pursuit", "Settings_p_min_p_max_mu"},
        {"probability_identity", "Settings"},
        {"selection_greedy", "Settings"},
        {"selection_epsilon_greedy", "Settings_epsilon"},
        {"selection_annealed", "Settings"},
        {"selection_proportional_greedy", "Settings_epsilon"},
        {"feedback_improvement", "Settings"},
        {"intervals_propose", "Intervals"},
        {"intervals_observe", "Intervals"},
        {"feedback_cost", "Settings"},
        {"dmab_propose", "Bandit"},
        {"dmab_observe", "Bandit"},
        {"hyper_heuristic_propose", "HyperHeuristic"},
        {"hyper_heuristic_observe", "HyperHeuristic"},
        {"self_adaptation_mutate", "Heritage"},
        {"self_adaptation_select", "Heritage"},
        {"mixture_draw_choices", "Weights"},
        {"policy_draw_choices", "Polylines"},
        {"policy_observe", "Polylines"},
        {"non_adaptive_ramp", "Constant"},
        {"partition_draw", "Partition"},
        {"arps_observe", "Arps"},
        {"earpc_observe", "Earpc"},
        {"success_history_propose", "History"},
        {"success_history_observe", "History"},
        {"fuzzy_propose", "Fuzzy"},
        {"fuzzy_observe", "Fuzzy"},
        {"success_rule_propose", "Rule"},
        {"success_rule_observe", "Rule"},
        {"mixture_draw_numbers", "Bell"},
        {"policy_set_number", "Polylines"},
        {NULL, NULL},
    };
    const char *name = aos_word(c);
    aos_bound bound = {0, NULL};
    while (kernels[bound.kernel][0] && strcmp(kernels[bound.kernel][0], name)) bound.kernel++;
    if (kernels[bound.kernel][0]) bound.state = aos_read_reference(c, kernels[bound.kernel][1]);
    else aos_fail(c, AOS_UNFIT, name);
    return bound;
}

#define AOS_FIELD(name, value) (aos_expect(c, #name), s->name = value)

static inline void *aos_read_struct(aosconf *c, const char *type) {
    if (!strcmp(type, "Constant")) {
        aos_Constant *s = (aos_Constant *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(value, aos_read_double(c));
        return s;
    }
    if (!strcmp(type, "Stateless")) {
        aos_Stateless *s = (aos_Stateless *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        return s;
    }
    if (!strcmp(type, "SearchState")) {
        aos_SearchState *s = (aos_SearchState *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(values, aos_read_floats(c));
        AOS_FIELD(has_spread, aos_read_bool(c));
        AOS_FIELD(largest_inertia, aos_read_double(c));
        return s;
    }
    if (!strcmp(type, "Rng")) {
        aos_Rng *s = (aos_Rng *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(counter, aos_read_uint(c));
        return s;
    }
    if (!strcmp(type, "Generation")) {
        aos_Generation *s = (aos_Generation *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(rng, (aos_Rng *)aos_read_reference(c, "Rng"));
        AOS_FIELD(size, aos_read_int(c));
        AOS_FIELD(progress, aos_read_double(c));
        AOS_FIELD(context, aos_read_int(c));
        AOS_FIELD(declared, aos_read_floats(c));
        AOS_FIELD(parents, aos_read_floats(c));
        AOS_FIELD(offspring, aos_read_floats(c));
        AOS_FIELD(effort, aos_read_floats(c));
        AOS_FIELD(has_effort, aos_read_bool(c));
        AOS_FIELD(best_so_far, aos_read_double(c));
        AOS_FIELD(worst_initial, aos_read_double(c));
        AOS_FIELD(inertia, aos_read_bound(c));
        return s;
    }
    if (!strcmp(type, "Knob")) {
        aos_Knob *s = (aos_Knob *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(values, aos_read_floats(c));
        AOS_FIELD(draws, aos_read_floats(c));
        AOS_FIELD(draw, aos_read_bound(c));
        AOS_FIELD(learn, aos_read_bound(c));
        AOS_FIELD(is_static, aos_read_bool(c));
        AOS_FIELD(is_integer, aos_read_bool(c));
        AOS_FIELD(is_log, aos_read_bool(c));
        AOS_FIELD(spreads, aos_read_bool(c));
        AOS_FIELD(origin, aos_read_double(c));
        AOS_FIELD(step, aos_read_double(c));
        AOS_FIELD(smallest, aos_read_double(c));
        AOS_FIELD(largest, aos_read_double(c));
        AOS_FIELD(choices, aos_read_ints(c));
        AOS_FIELD(state, (aos_SearchState *)aos_read_reference(c, "SearchState"));
        AOS_FIELD(proposed, aos_read_int(c));
        AOS_FIELD(total, aos_read_double(c));
        AOS_FIELD(chosen, aos_read_ints(c));
        return s;
    }
    if (!strcmp(type, "KnobSet")) {
        aos_KnobSet *s = (aos_KnobSet *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(knobs, aos_read_list(c, "Knob"));
        AOS_FIELD(count, aos_read_int(c));
        AOS_FIELD(generation, (aos_Generation *)aos_read_reference(c, "Generation"));
        AOS_FIELD(spread, (aos_Constant *)aos_read_reference(c, "Constant"));
        AOS_FIELD(is_first, aos_read_bool(c));
        return s;
    }
    if (!strcmp(type, "Settings")) {
        aos_Settings *s = (aos_Settings *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        return s;
    }
    if (!strcmp(type, "Memory")) {
        aos_Memory *s = (aos_Memory *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(successes, aos_read_float_matrix(c));
        AOS_FIELD(applications, aos_read_float_matrix(c));
        AOS_FIELD(sums, aos_read_float_matrix(c));
        AOS_FIELD(maxima, aos_read_float_matrix(c));
        AOS_FIELD(newest, aos_read_int(c));
        AOS_FIELD(queues, aos_read_float_matrix(c));
        AOS_FIELD(heads, aos_read_ints(c));
        AOS_FIELD(lengths, aos_read_ints(c));
        AOS_FIELD(capacity, aos_read_int(c));
        AOS_FIELD(is_window, aos_read_bool(c));
        AOS_FIELD(held, aos_read_int(c));
        AOS_FIELD(ranked, aos_read_floats(c));
        AOS_FIELD(owners, aos_read_ints(c));
        AOS_FIELD(per_rank, aos_read_floats(c));
        AOS_FIELD(per_operator, aos_read_float_matrix(c));
        return s;
    }
    if (!strcmp(type, "Estimates")) {
        aos_Estimates *s = (aos_Estimates *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(reward, aos_read_floats(c));
        AOS_FIELD(previous_reward, aos_read_floats(c));
        AOS_FIELD(successes, aos_read_floats(c));
        AOS_FIELD(quality, aos_read_floats(c));
        AOS_FIELD(probability, aos_read_floats(c));
        AOS_FIELD(progress, aos_read_double(c));
        return s;
    }
    if (!strcmp(type, "Settings_c1_c2_discount_bellman_softmax")) {
        aos_Settings_c1_c2_discount_bellman_softmax *s = (aos_Settings_c1_c2_discount_bellman_softmax *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(c1, aos_read_double(c));
        AOS_FIELD(c2, aos_read_double(c));
        AOS_FIELD(discount, aos_read_double(c));
        AOS_FIELD(bellman_softmax, aos_read_int(c));
        return s;
    }
    if (!strcmp(type, "Settings_p_min_quality_epsilon")) {
        aos_Settings_p_min_quality_epsilon *s = (aos_Settings_p_min_quality_epsilon *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(p_min, aos_read_double(c));
        AOS_FIELD(quality_epsilon, aos_read_double(c));
        return s;
    }
    if (!strcmp(type, "Policy")) {
        aos_Policy *s = (aos_Policy *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(estimates, (aos_Estimates *)aos_read_reference(c, "Estimates"));
        AOS_FIELD(quality, aos_read_bound(c));
        AOS_FIELD(probability, aos_read_bound(c));
        return s;
    }
    if (!strcmp(type, "Aos")) {
        aos_Aos *s = (aos_Aos *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(metric, aos_read_bound(c));
        AOS_FIELD(reward, aos_read_bound(c));
        AOS_FIELD(selection, aos_read_bound(c));
        AOS_FIELD(scales_rewards, aos_read_bool(c));
        AOS_FIELD(memory, (aos_Memory *)aos_read_reference(c, "Memory"));
        AOS_FIELD(policy, (aos_Policy *)aos_read_reference(c, "Policy"));
        AOS_FIELD(first_round, aos_read_ints(c));
        AOS_FIELD(applied, aos_read_int(c));
        AOS_FIELD(chances, aos_read_floats(c));
        AOS_FIELD(values, aos_read_floats(c));
        AOS_FIELD(order, aos_read_ints(c));
        return s;
    }
    if (!strcmp(type, "Pool")) {
        aos_Pool *s = (aos_Pool *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(propose, aos_read_bound(c));
        AOS_FIELD(observe, aos_read_bound(c));
        AOS_FIELD(is_relative, aos_read_bool(c));
        AOS_FIELD(stock, aos_read_floats(c));
        AOS_FIELD(left, aos_read_int(c));
        AOS_FIELD(results, (aos_Generation *)aos_read_reference(c, "Generation"));
        AOS_FIELD(draws, aos_read_floats(c));
        AOS_FIELD(held, aos_read_int(c));
        return s;
    }
    if (!strcmp(type, "Settings_scale_alpha_beta")) {
        aos_Settings_scale_alpha_beta *s = (aos_Settings_scale_alpha_beta *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(scale, aos_read_double(c));
        AOS_FIELD(alpha, aos_read_int(c));
        AOS_FIELD(beta, aos_read_int(c));
        return s;
    }
    if (!strcmp(type, "Settings_max_gen_rho_alpha")) {
        aos_Settings_max_gen_rho_alpha *s = (aos_Settings_max_gen_rho_alpha *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(max_gen, aos_read_int(c));
        AOS_FIELD(rho, aos_read_int(c));
        AOS_FIELD(alpha, aos_read_int(c));
        return s;
    }
    if (!strcmp(type, "Settings_fix_appl")) {
        aos_Settings_fix_appl *s = (aos_Settings_fix_appl *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(fix_appl, aos_read_int(c));
        return s;
    }
    if (!strcmp(type, "Settings_fix_appl_theta_scale_axes")) {
        aos_Settings_fix_appl_theta_scale_axes *s = (aos_Settings_fix_appl_theta_scale_axes *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(fix_appl, aos_read_int(c));
        AOS_FIELD(theta, aos_read_double(c));
        AOS_FIELD(scale_axes, aos_read_int(c));
        return s;
    }
    if (!strcmp(type, "Settings_window_decay_first_rank")) {
        aos_Settings_window_decay_first_rank *s = (aos_Settings_window_decay_first_rank *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(window, aos_read_int(c));
        AOS_FIELD(decay, aos_read_double(c));
        AOS_FIELD(first_rank, aos_read_int(c));
        return s;
    }
    if (!strcmp(type, "Settings_max_gen_success_power_frac_reward_epsilon")) {
        aos_Settings_max_gen_success_power_frac_reward_epsilon *s = (aos_Settings_max_gen_success_power_frac_reward_epsilon *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(max_gen, aos_read_int(c));
        AOS_FIELD(success_power, aos_read_int(c));
        AOS_FIELD(frac, aos_read_double(c));
        AOS_FIELD(reward_epsilon, aos_read_double(c));
        return s;
    }
    if (!strcmp(type, "Settings_max_gen")) {
        aos_Settings_max_gen *s = (aos_Settings_max_gen *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(max_gen, aos_read_int(c));
        return s;
    }
    if (!strcmp(type, "Settings_window_omega")) {
        aos_Settings_window_omega *s = (aos_Settings_window_omega *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(window, aos_read_int(c));
        AOS_FIELD(omega, aos_read_int(c));
        return s;
    }
    if (!strcmp(type, "Settings_delta")) {
        aos_Settings_delta *s = (aos_Settings_delta *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(delta, aos_read_double(c));
        return s;
    }
    if (!strcmp(type, "Settings_exploration")) {
        aos_Settings_exploration *s = (aos_Settings_exploration *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(exploration, aos_read_double(c));
        return s;
    }
    if (!strcmp(type, "Settings_delta_q_min")) {
        aos_Settings_delta_q_min *s = (aos_Settings_delta_q_min *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(delta, aos_read_double(c));
        AOS_FIELD(q_min, aos_read_double(c));
        return s;
    }
    if (!strcmp(type, "Settings_p_min_p_max_mu")) {
        aos_Settings_p_min_p_max_mu *s = (aos_Settings_p_min_p_max_mu *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(p_min, aos_read_double(c));
        AOS_FIELD(p_max, aos_read_double(c));
        AOS_FIELD(mu, aos_read_double(c));
        return s;
    }
    if (!strcmp(type, "Settings_epsilon")) {
        aos_Settings_epsilon *s = (aos_Settings_epsilon *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(epsilon, aos_read_double(c));
        return s;
    }
    if (!strcmp(type, "Feedback")) {
        aos_Feedback *s = (aos_Feedback *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(rule, aos_read_bound(c));
        AOS_FIELD(q, aos_read_floats(c));
        return s;
    }
    if (!strcmp(type, "Intervals")) {
        aos_Intervals *s = (aos_Intervals *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(feedback, (aos_Feedback *)aos_read_reference(c, "Feedback"));
        AOS_FIELD(policy, (aos_Policy *)aos_read_reference(c, "Policy"));
        AOS_FIELD(uses, aos_read_floats(c));
        return s;
    }
    if (!strcmp(type, "Bandit")) {
        aos_Bandit *s = (aos_Bandit *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(feedback, (aos_Feedback *)aos_read_reference(c, "Feedback"));
        AOS_FIELD(learns_from_ties, aos_read_bool(c));
        AOS_FIELD(scaling, aos_read_double(c));
        AOS_FIELD(threshold, aos_read_double(c));
        AOS_FIELD(tolerance, aos_read_double(c));
        AOS_FIELD(pulls, aos_read_floats(c));
        AOS_FIELD(means, aos_read_floats(c));
        AOS_FIELD(rises, aos_read_floats(c));
        AOS_FIELD(falls, aos_read_floats(c));
        AOS_FIELD(planned, aos_read_floats(c));
        AOS_FIELD(scores, aos_read_floats(c));
        return s;
    }
    if (!strcmp(type, "Period")) {
        aos_Period *s = (aos_Period *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(length, aos_read_int(c));
        AOS_FIELD(parent_weight, aos_read_double(c));
        AOS_FIELD(spent, aos_read_int(c));
        AOS_FIELD(effort, aos_read_double(c));
        AOS_FIELD(gained, aos_read_double(c));
        return s;
    }
    if (!strcmp(type, "HyperHeuristic")) {
        aos_HyperHeuristic *s = (aos_HyperHeuristic *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(period, (aos_Period *)aos_read_reference(c, "Period"));
        AOS_FIELD(is_elitist, aos_read_bool(c));
        AOS_FIELD(random_share, aos_read_double(c));
        AOS_FIELD(gains, aos_read_float_matrix(c));
        AOS_FIELD(known, aos_read_float_matrix(c));
        AOS_FIELD(scores, aos_read_floats(c));
        AOS_FIELD(option, aos_read_int(c));
        return s;
    }
    if (!strcmp(type, "Heritage")) {
        aos_Heritage *s = (aos_Heritage *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(values, aos_read_floats(c));
        AOS_FIELD(is_shared, aos_read_bool(c));
        AOS_FIELD(tau, aos_read_double(c));
        AOS_FIELD(options, aos_read_int(c));
        return s;
    }
    if (!strcmp(type, "Weights")) {
        aos_Weights *s = (aos_Weights *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(weights, aos_read_floats(c));
        return s;
    }
    if (!strcmp(type, "Polyline")) {
        aos_Polyline *s = (aos_Polyline *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(feature, aos_read_int(c));
        AOS_FIELD(is_log, aos_read_bool(c));
        AOS_FIELD(lowest, aos_read_double(c));
        AOS_FIELD(places, aos_read_floats(c));
        AOS_FIELD(heights, aos_read_float_matrix(c));
        return s;
    }
    if (!strcmp(type, "Polylines")) {
        aos_Polylines *s = (aos_Polylines *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(state, (aos_SearchState *)aos_read_reference(c, "SearchState"));
        AOS_FIELD(lines, aos_read_list(c, "Polyline"));
        AOS_FIELD(count, aos_read_int(c));
        AOS_FIELD(sums, aos_read_floats(c));
        return s;
    }
    if (!strcmp(type, "Partition")) {
        aos_Partition *s = (aos_Partition *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(edges, aos_read_floats(c));
        AOS_FIELD(weights, aos_read_floats(c));
        AOS_FIELD(uses, aos_read_floats(c));
        return s;
    }
    if (!strcmp(type, "Arps")) {
        aos_Arps *s = (aos_Arps *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(feedback, (aos_Feedback *)aos_read_reference(c, "Feedback"));
        AOS_FIELD(partition, (aos_Partition *)aos_read_reference(c, "Partition"));
        AOS_FIELD(floor_, aos_read_double(c));
        AOS_FIELD(min_width, aos_read_double(c));
        AOS_FIELD(edges, aos_read_floats(c));
        AOS_FIELD(weights, aos_read_floats(c));
        return s;
    }
    if (!strcmp(type, "Earpc")) {
        aos_Earpc *s = (aos_Earpc *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(feedback, (aos_Feedback *)aos_read_reference(c, "Feedback"));
        AOS_FIELD(partition, (aos_Partition *)aos_read_reference(c, "Partition"));
        AOS_FIELD(floor_, aos_read_double(c));
        AOS_FIELD(order, aos_read_ints(c));
        AOS_FIELD(n_log_n, aos_read_floats(c));
        AOS_FIELD(tabulated, aos_read_int(c));
        return s;
    }
    if (!strcmp(type, "History")) {
        aos_History *s = (aos_History *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(centres, aos_read_floats(c));
        AOS_FIELD(spread, aos_read_double(c));
        AOS_FIELD(rate, aos_read_double(c));
        AOS_FIELD(is_cauchy, aos_read_bool(c));
        AOS_FIELD(is_lehmer, aos_read_bool(c));
        AOS_FIELD(weighs_by_gain, aos_read_bool(c));
        AOS_FIELD(slot, aos_read_int(c));
        return s;
    }
    if (!strcmp(type, "State")) {
        aos_State *s = (aos_State *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(period, (aos_Period *)aos_read_reference(c, "Period"));
        AOS_FIELD(sweep, aos_read_ints(c));
        AOS_FIELD(values, aos_read_floats(c));
        AOS_FIELD(gains, aos_read_floats(c));
        AOS_FIELD(inertias, aos_read_floats(c));
        AOS_FIELD(term_gains, aos_read_float_matrix(c));
        AOS_FIELD(term_memberships, aos_read_float_matrix(c));
        AOS_FIELD(term_periods, aos_read_ints(c));
        AOS_FIELD(periods, aos_read_int(c));
        AOS_FIELD(value, aos_read_double(c));
        return s;
    }
    if (!strcmp(type, "Fuzzy")) {
        aos_Fuzzy *s = (aos_Fuzzy *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(states, aos_read_list(c, "State"));
        AOS_FIELD(has_contexts, aos_read_bool(c));
        AOS_FIELD(uses_variance, aos_read_bool(c));
        AOS_FIELD(shares_history, aos_read_bool(c));
        AOS_FIELD(scales_by_run, aos_read_bool(c));
        AOS_FIELD(largest_inertia, aos_read_double(c));
        AOS_FIELD(sweep_step, aos_read_double(c));
        AOS_FIELD(scores, aos_read_floats(c));
        AOS_FIELD(heights, aos_read_floats(c));
        return s;
    }
    if (!strcmp(type, "Rule")) {
        aos_Rule *s = (aos_Rule *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(size, aos_read_double(c));
        AOS_FIELD(smallest, aos_read_double(c));
        AOS_FIELD(largest, aos_read_double(c));
        AOS_FIELD(after_success, aos_read_double(c));
        AOS_FIELD(after_failure, aos_read_double(c));
        AOS_FIELD(ties_succeed, aos_read_bool(c));
        return s;
    }
    if (!strcmp(type, "Bell")) {
        aos_Bell *s = (aos_Bell *)aos_allocate(c, 1, sizeof *s);
        if (!s) return NULL;
        AOS_FIELD(location, aos_read_double(c));
        AOS_FIELD(width, aos_read_double(c));
        return s;
    }
    aos_fail(c, AOS_UNFIT, type);
    return NULL;
}

/* A name has %XX in place of each byte that is no letter or digit. */
static inline const char *aos_read_name(aosconf *c) {
    const char *word = aos_word(c);
    char *name = (char *)aos_allocate(c, (int64_t)strlen(word) + 1, 1), *to = name;
    for (unsigned byte = 0; name && *word; word++) {
        bool is_escape = word[0] == '%' && strlen(word) > 2 && sscanf(word + 1, "%2x", &byte) == 1;
        *to++ = is_escape ? (char)byte : *word;
        word += is_escape ? 2 : 0;
    }
    return name;
}

static inline void aos_read_parameter(aosconf *c, aos_parameter *p) {
    p->name = aos_read_name(c);
    p->choice_count = aos_read_size(c);
    p->choices = (const char **)aos_allocate(c, p->choice_count, sizeof *p->choices);
    for (int64_t i = 0; i < p->choice_count && !c->has_failed; i++) p->choices[i] = aos_read_name(c);
    if (strcmp(aos_word(c), "fixed")) p->knob = (aos_Knob *)aos_read_reference(c, "Knob");
    else p->values = aos_read_floats(c).at;
    if (p->knob) p->values = p->knob->values.at;
}

/* Splits a text into words. What is not ASCII is dropped, so any encoding reads the same. */
static inline void aos_split(aosconf *c, const char *text, size_t size) {
    char *words = (char *)aos_allocate(c, (int64_t)size + 1, 1), *to = words;
    const char *last = NULL;
    uint32_t crc = 0xFFFFFFFF;
    char checksum[16];
    if (!words) return;
    for (size_t i = 0; i <= size; i++) {
        unsigned char byte = i < size ? (unsigned char)text[i] : (unsigned char)' ';
        if (byte > ' ' && byte < 128) *to++ = (char)byte;
        else if (byte && byte <= ' ' && to > words && to[-1]) *to++ = 0;
    }
    for (last = to - (to > words); last > words && last[-1];) last--;
    for (const char *from = words; from < last; from++) {
        crc ^= (unsigned char)*from;
        for (int bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xEDB88320 : 0);
    }
    snprintf(checksum, sizeof checksum, "%08lx", (unsigned long)(crc ^ 0xFFFFFFFF));
    if (strcmp(last, checksum)) aos_fail(c, AOS_DAMAGED, "");
    c->word = words;
    c->end = last;
}

static inline void aos_read_state(aosconf *c) {
    while (!c->has_failed && strcmp(aos_word(c), "%state")) {} /* past the part for people */
    if (aos_read_int(c) != 1) aos_fail(c, AOS_UNFIT, "this format");
    if (!c->has_failed && !strcmp(c->word, "refused")) {
        aos_word(c);
        const char *cause = aos_read_name(c);
        aos_fail(c, cause ? cause : "", "");
    }
    c->sign = (aos_expect(c, "maximize"), aos_read_bool(c)) ? -1 : 1;
    c->limit = (aos_expect(c, "evaluations"), aos_whole(c, 0, 9e18));
    c->seconds = (aos_expect(c, "seconds"), aos_read_double(c));
    int64_t count = (aos_expect(c, "structs"), aos_read_size(c));
    c->structs = (void **)aos_allocate(c, count, sizeof *c->structs);
    c->types = (const char **)aos_allocate(c, count, sizeof *c->types);
    for (; c->struct_count < count && !c->has_failed; c->struct_count++) {
        c->types[c->struct_count] = aos_word(c);
        c->structs[c->struct_count] = aos_read_struct(c, c->types[c->struct_count]);
    }
    c->state = (aos_KnobSet *)(aos_expect(c, "root"), aos_read_reference(c, "KnobSet"));
    count = (aos_expect(c, "parameters"), aos_read_size(c));
    c->parameters = (aos_parameter *)aos_allocate(c, count, sizeof *c->parameters);
    for (; c->parameter_count < count && !c->has_failed; c->parameter_count++) {
        aos_read_parameter(c, &c->parameters[c->parameter_count]);
    }
    count = (aos_expect(c, "features"), aos_read_size(c));
    c->features = (aos_feature *)aos_allocate(c, count, sizeof *c->features);
    for (; c->feature_count < count && !c->has_failed; c->feature_count++) {
        c->features[c->feature_count].name = aos_read_name(c);
        c->features[c->feature_count].is_missing = aos_read_bool(c);
    }
    c->zeros = (double *)aos_allocate(c, AOSCONF_CAPACITY, sizeof *c->zeros);
}

/* ---- The budget, and what a campaign is told ---- */

static inline uint32_t aos_hashed(uint32_t value, uint32_t *factor, uint32_t multiplier) {
    value ^= *factor;
    *factor *= multiplier;
    value *= *factor;
    return value ^ (value >> 16);
}

/* numpy's SeedSequence, so that a seed means what it means in aosconf. */
static inline uint64_t aos_first_counter(uint64_t seed) {
    uint32_t pool[4] = {(uint32_t)seed, (uint32_t)(seed >> 32), 0, 0}, factor = 0x43B0D7E5;
    for (int i = 0; i < 4; i++) pool[i] = aos_hashed(pool[i], &factor, 0x931E8875);
    for (int from = 0; from < 4; from++) {
        for (int to = 0; to < 4; to++) {
            if (from == to) continue;
            pool[to] = 0xCA01F9DD * pool[to] - 0x4973F715u * aos_hashed(pool[from], &factor, 0x931E8875);
            pool[to] ^= pool[to] >> 16;
        }
    }
    factor = 0x8B51F9DD;
    uint64_t low = aos_hashed(pool[0], &factor, 0x58F38DED);
    return low | (uint64_t)aos_hashed(pool[1], &factor, 0x58F38DED) << 32;
}

/* Plain C99 has only the processor's time. */
static inline double aos_now(void) {
#ifdef CLOCK_MONOTONIC
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
#else
    return (double)clock() / CLOCKS_PER_SEC;
#endif
}

static inline double aos_setting(aosconf *c, const char *name, double otherwise) {
    const char *text = getenv(name);
    double number = otherwise;
    if (text && !aos_to_number(text, &number)) aos_fail(c, "no number is in ", name);
    return number;
}

static inline void aos_print_row(aosconf *c) {
    printf("aosconf trace %lld", (long long)c->evaluations);
    for (aos_parameter *p = c->parameters; p < c->parameters + c->parameter_count; p++) {
        aos_Knob *knob = p->knob;
        if (!knob || !knob->proposed) continue;
        for (int64_t i = 0; i < p->choice_count; i++) {
            printf(" %s=%s", p->name, p->choices[i]);
            aos_print_number((double)knob->chosen.at[i] / (double)knob->proposed);
            knob->chosen.at[i] = 0;
        }
        if (!p->choice_count) {
            printf(" %s", p->name);
            aos_print_number(knob->total / (double)knob->proposed);
        }
        for (int64_t i = 0; i < knob->state->values.size; i++) {
            if (i == 3) continue; /* the header is told of no population */
            printf(" state:%s", c->features[i].name);
            aos_print_number(knob->state->values.at[i]);
        }
        knob->proposed = 0;
        knob->total = 0;
    }
    putchar('\n');
    /* Unless the run's length is known, the rows grow further apart. */
    bool is_known = c->limit && !c->seconds && isnan(c->stop_at);
    c->next_row = c->evaluations + 1 + (is_known ? c->limit / 100 : c->evaluations / 20);
}

/* Sees whether the run is over, and sets when to look again. */
static inline void aos_review(aosconf *c) {
    double elapsed = c->seconds ? (aos_now() - c->began) / c->seconds : 0;
    bool was_over = c->is_over, is_spent = c->limit && c->evaluations >= c->limit;
    c->is_over = was_over || is_spent || elapsed >= 1 || c->best <= c->stop_at;
    if (c->is_traced && !was_over && (c->is_over || c->evaluations >= c->next_row)) aos_print_row(c);
    c->share_of_one = aos_max(c->limit ? 1 / (double)c->limit : 0,
                              elapsed / (double)aos_max_int(c->evaluations, 1));
    c->due = c->seconds ? 0 : c->limit ? c->limit : INT64_MAX;
    if (c->is_traced) c->due = aos_min_int(c->due, c->next_row);
}

static inline void aos_improve(aosconf *c, double cost, int64_t evaluation) {
    if (!(cost < c->best) || c->is_over || (c->limit && evaluation > c->limit)) return;
    c->best = cost;
    c->due = 0;
    if (!c->is_campaign) return;
    printf("aosconf best %lld", (long long)aos_max_int(evaluation, 1));
    aos_print_number(c->sign * cost);
    putchar('\n');
}

static inline aosconf *aos_start(const char *path, const char *text, uint64_t seed) {
    aosconf *c = (aosconf *)calloc(1, sizeof *c);
    const char *campaigns = getenv("AOSCONF_CONFIG");
    if (!c) return NULL;
    c->is_campaign = campaigns && *campaigns;
    if (c->is_campaign || !text) {
        enum { LARGEST = 1 << 20 };
        const char *name = c->is_campaign ? campaigns : path ? path : "";
        FILE *file = fopen(name, "rb");
        char *bytes = (char *)malloc(LARGEST);
        size_t size = file && bytes ? fread(bytes, 1, LARGEST, file) : 0;
        if (!file || !bytes || ferror(file)) aos_fail(c, "cannot read the configuration ", name);
        if (size == LARGEST) aos_fail(c, "a configuration has less than 1 MB, unlike ", name);
        aos_split(c, bytes, size);
        free(bytes);
        if (file) fclose(file);
    } else {
        aos_split(c, text, strlen(text));
    }
    aos_read_state(c);
    c->best = INFINITY;
    c->stop_at = NAN;
    if (c->is_campaign) {
        c->limit = (int64_t)aos_min(aos_max(0, aos_setting(c, "AOSCONF_EVALUATIONS", 0)), 9e18);
        c->seconds = aos_setting(c, "AOSCONF_SECONDS", 0);
        c->stop_at = c->sign * aos_setting(c, "AOSCONF_STOP_AT", NAN);
        c->is_traced = aos_setting(c, "AOSCONF_TRACE", 0) != 0;
    }
    if (c->has_failed) {
        aosconf_close(c);
        return NULL;
    }
    c->state->generation->rng->counter = aos_first_counter(seed);
    c->next_row = 1;
    c->began = aos_now();
    aos_review(c);
    return c;
}

/* ---- The interface ---- */

static inline aosconf *aosconf_open(const char *path, uint64_t seed) {
    return aos_start(path, NULL, seed);
}

static inline aosconf *aosconf_parse(const char *text, uint64_t seed) {
    return aos_start(NULL, text, seed);
}

static inline void aosconf_budget(aosconf *c, int64_t evaluations, double seconds) {
    if (!(evaluations >= 0 && seconds >= 0)) aos_fail(c, "a budget cannot be negative", "");
    if (c->is_campaign || c->has_failed) return;
    c->limit = evaluations;
    c->seconds = seconds;
    c->is_over = false;
    aos_review(c);
}

static inline const double *aosconf_knob(aosconf *c, const char *name) {
    for (int64_t i = 0; i < c->parameter_count; i++) {
        if (!strcmp(c->parameters[i].name, name)) return c->parameters[i].values;
    }
    aos_fail(c, "aosconf_knob: the configuration has no knob called ", name);
    return c->zeros;
}

static inline double *aosconf_state(aosconf *c, const char *name) {
    aos_floats declared = c->state->generation->declared;
    aos_feature *features = c->features + c->feature_count - declared.size;
    for (int64_t i = 0; i < declared.size; i++) {
        if (strcmp(features[i].name, name)) continue;
        features[i].is_missing = false;
        return declared.at + i;
    }
    aos_fail(c, "aosconf_state: the configuration has no feature called ", name);
    return c->zeros + AOSCONF_CAPACITY - 1;
}

static inline bool aosconf_done(aosconf *c) { return c->is_over; }

static inline void aos_check_state(aosconf *c) {
    aos_floats declared = c->state->generation->declared;
    const aos_feature *features = c->features + c->feature_count - declared.size;
    for (int64_t i = 0; i < declared.size; i++) {
        if (features[i].is_missing) aos_fail(c, "a policy needs aosconf_state for ", features[i].name);
        if (!isfinite(declared.at[i])) aos_fail(c, "the state is not finite in ", features[i].name);
    }
}

static inline void aosconf_propose_many(aosconf *c, int64_t size) {
    aos_check_state(c);
    if (c->pending) {
        aos_fail(c, "aosconf_propose was called again without aosconf_observe", "");
    } else if (size < 1 || size > AOSCONF_CAPACITY) {
        aos_fail(c, "aosconf_propose_many takes a size from 1 to 10000", "");
    } else if (!c->has_failed) {
        double progress = aos_min((double)c->evaluations * c->share_of_one, 1);
        aos_steering_propose_all(c->state, size, progress);
        c->pending = size;
    }
}

static inline void aosconf_propose(aosconf *c) { aosconf_propose_many(c, 1); }

static inline void aosconf_effort(aosconf *c, const double *efforts) {
    if (!c->pending) aos_fail(c, "aosconf_effort needs a call of aosconf_propose before it", "");
    for (int64_t i = 0; i < c->pending; i++) {
        bool is_valid = efforts[i] >= 0 && isfinite(efforts[i]);
        if (!is_valid) aos_fail(c, "an effort must be finite and at least 0", "");
        c->state->generation->effort.at[i] = is_valid ? efforts[i] : 1;
    }
    c->has_effort = true;
}

static inline void aos_learn(aosconf *c, int64_t size, const double *parents, const double *costs) {
    aos_Generation *generation = c->state->generation;
    int64_t before = c->evaluations;
    for (int64_t i = 0; i < size; i++) {
        /* A parent that was never counted may still be the best so far. */
        double parent = generation->parents.at[i] = c->sign * parents[i];
        if (parent < c->best) aos_improve(c, parent, before);
    }
    for (int64_t i = 0; i < size; i++) {
        double cost = generation->offspring.at[i] = c->sign * costs[i];
        if (cost < c->best) aos_improve(c, cost, before + i + 1);
    }
    aos_steering_observe_all(c->state, 0, c->has_effort);
    c->has_effort = false;
    c->pending = 0;
    c->evaluations += c->is_over ? 0 : size;
    if (c->evaluations >= c->due) aos_review(c);
}

static inline void aosconf_observe(aosconf *c, double parent, double offspring) {
    if (c->pending == 1) aos_learn(c, 1, &parent, &offspring);
    else aos_fail(c, "aosconf_observe needs a call of aosconf_propose before it", "");
}

static inline void aosconf_observe_many(aosconf *c, const double *parents, const double *offspring) {
    if (c->pending) aos_learn(c, c->pending, parents, offspring);
    else aos_fail(c, "aosconf_observe_many needs a call of aosconf_propose_many before it", "");
}

static inline void aosconf_count(aosconf *c, double cost) {
    if (c->is_over) return;
    aos_improve(c, c->sign * cost, ++c->evaluations);
    if (c->evaluations >= c->due) aos_review(c);
}

static inline void aosconf_result(aosconf *c, double cost) {
    if (!c->is_campaign) return;
    printf("aosconf result");
    aos_print_number(cost);
    putchar('\n');
}

static inline int aosconf_close(aosconf *c) {
    if (!c) return 1;
    int status = c->has_failed;
    if (c->is_traced && !c->is_over) aos_print_row(c);
    if (c->is_campaign && !c->has_failed) printf("aosconf spent %lld\n", (long long)c->evaluations);
    if (c->is_campaign) fflush(stdout);
    for (aos_block *block = c->blocks, *next = NULL; block; block = next) {
        next = block->next;
        free(block);
    }
    free(c);
    return status;
}

#endif
