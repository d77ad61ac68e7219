/* The C API (C99). No exception leaves it.
 *
 * A function with an `error` parameter fails by returning NULL or false. Unless `error` is NULL,
 * it sets `*error` to a message, or to NULL on success. Release every `char*` that you are given
 * with `loopfold_free_string`. Each `free` accepts NULL; other NULL handles are errors.
 * Threads may share any object that none of them changes.
 */
#ifndef LOOPFOLD_LOOPFOLD_H
#define LOOPFOLD_LOOPFOLD_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this is C. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "loopfold/export.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Stands for "absent" as an index, a capacity, an II or an objective value. */
#define LOOPFOLD_NONE (-1)

typedef struct loopfold_problem loopfold_problem;
typedef struct loopfold_options loopfold_options;

typedef enum loopfold_dependence_kind {
  LOOPFOLD_DATA = 0,
  LOOPFOLD_ORDER = 1
} loopfold_dependence_kind;

typedef enum loopfold_gap_unit { LOOPFOLD_CYCLES = 0, LOOPFOLD_POSITIONS = 1 } loopfold_gap_unit;

typedef enum loopfold_status {
  LOOPFOLD_OPTIMAL = 0,    /* Proven: no smaller II, and no better objective at this II. */
  LOOPFOLD_FEASIBLE = 1,   /* A valid schedule; the lower bounds say how far off it can be. */
  LOOPFOLD_INFEASIBLE = 2, /* Proven: no schedule within the limits. */
  LOOPFOLD_UNKNOWN = 3     /* No schedule was found, and none was ruled out. */
} loopfold_status;

/* Operation `i` of iteration `q` starts at `starts[i] + q * ii`. */
typedef struct loopfold_schedule {
  int64_t ii;
  int operation_count;
  const int64_t* starts;
  const int* alternatives; /* The one each operation holds. You may pass NULL for all 0. */
} loopfold_schedule;

/* Only the library makes the next three, so later versions can add members at their ends. */
typedef struct loopfold_progress {
  int64_t ii_lower_bound;
  int64_t ii; /* LOOPFOLD_NONE until there is a schedule, like `objective_value`. */
  int64_t objective_lower_bound;
  int64_t objective_value;
  double seconds;
} loopfold_progress;

/* How a method ran. The counts are summed over its steps and threads. */
typedef struct loopfold_statistics {
  const char* closed_by; /* The step that gave the last schedule or bound. */
  int64_t iis_tried;
  int64_t conflicts;
  int64_t linear_programs;
  int64_t integer_programs;
  int64_t nodes;
  int64_t pivots;
  int64_t columns;
  int64_t iterations;
  int64_t variables; /* Of the largest model built, like `constraints`. */
  int64_t constraints;
} loopfold_statistics;

typedef struct loopfold_result {
  loopfold_status status;
  const char* reason; /* Why there is no schedule, or a caveat on the status; otherwise empty. */
  int64_t ii_lower_bound;
  double seconds;
  const loopfold_schedule* schedule; /* NULL if there is none. The next five describe it. */
  int64_t objective_value;
  int64_t objective_lower_bound;
  int64_t length;
  int64_t stages;
  const int64_t* max_live; /* One per register file. */
  /* Only under the option "published": the status and lower bounds are claims, not proofs. */
  bool rests_on_floating_point;
  const loopfold_statistics* statistics; /* NULL unless the option "stats" is "true". */
  /* The iterations in the kernel. With `n` operations, the schedule has `unroll * n` entries, and
   * entry `c * n + i` is copy `c` of operation `i`. */
  int unroll;
  /* By entry of the schedule, then by result: the index of its register, or LOOPFOLD_NONE in a file
   * without named ones. NULL if there is no schedule, or no file names its registers. */
  const int* const* registers;
  /* By entry of the schedule. NULL if there is no schedule, or the problem has no issue width. */
  const int* issue_slots;
  /* The option "trip_count", or LOOPFOLD_NONE. Under it, the next two are the cycles that so many
   * iterations take with the schedule and with any, and "optimal" is about those cycles. */
  int64_t trip_count;
  int64_t total_cycles;
  int64_t total_cycles_lower_bound;
} loopfold_result;

LOOPFOLD_API const char* loopfold_version(void);
LOOPFOLD_API void loopfold_free_string(char* string);

/* Problems. `options` may be NULL everywhere, for the defaults. */

LOOPFOLD_API loopfold_problem* loopfold_new_problem(const char* name);
LOOPFOLD_API loopfold_problem* loopfold_read_problem(const char* path,
                                                     const loopfold_options* options, char** error);
LOOPFOLD_API loopfold_problem* loopfold_parse_problem(const char* text, size_t size,
                                                      const loopfold_options* options,
                                                      char** error);
LOOPFOLD_API void loopfold_free_problem(loopfold_problem* problem);
/* What the reader assumed or passed over, from index 0, and NULL after the last note. The problem
 * owns the text. */
LOOPFOLD_API const char* loopfold_problem_note(const loopfold_problem* problem, size_t index);

/* Each of these returns the new element's index, or LOOPFOLD_NONE. You need not check: the problem
 * remembers its first failure, and whatever next uses it reports that. */
LOOPFOLD_API int loopfold_add_resource(loopfold_problem* problem, const char* name,
                                       int64_t capacity);
LOOPFOLD_API int loopfold_add_register_file(loopfold_problem* problem, const char* name,
                                            int64_t capacity_or_none);
LOOPFOLD_API int loopfold_add_operation(loopfold_problem* problem, const char* name,
                                        int64_t duration, int64_t weight);
LOOPFOLD_API int loopfold_add_alternative(loopfold_problem* problem, int operation);
/* With LOOPFOLD_NONE as the alternative, the operation always holds the use. */
LOOPFOLD_API int loopfold_add_use(loopfold_problem* problem, int operation, int alternative,
                                  int resource, int64_t amount, int64_t offset, int64_t cycles);
LOOPFOLD_API int loopfold_add_dependence(loopfold_problem* problem, int from, int to,
                                         int64_t latency, int64_t distance,
                                         loopfold_dependence_kind kind);
/* Makes the operation write just this value. A failure is remembered as above. */
LOOPFOLD_API void loopfold_set_value(loopfold_problem* problem, int operation, int register_file,
                                     int64_t size);
/* In `percent` of the iterations the dependence takes `latency` cycles, which the objective
 * "stalls" counts. A failure is remembered as above. */
LOOPFOLD_API void loopfold_set_late(loopfold_problem* problem, int dependence, int64_t latency,
                                    int64_t percent);

/* Several results, named registers, stage rules and chaining. Those that return an int give the new
 * element's index, and every failure is remembered as above. */

/* A further value that the operation writes. It is live from `offset` cycles after the start. */
LOOPFOLD_API int loopfold_add_result(loopfold_problem* problem, int operation, int register_file,
                                     int64_t size, int64_t offset);
/* Which result of its source a data dependence reads; otherwise the first. */
LOOPFOLD_API void loopfold_set_result_read(loopfold_problem* problem, int dependence, int result);
/* Each value of a file with named registers gets one of them, the same in every iteration. */
LOOPFOLD_API int loopfold_add_register(loopfold_problem* problem, int register_file,
                                       const char* name);
/* A result for which this is called gets one of the registers so allowed. */
LOOPFOLD_API void loopfold_allow_register(loopfold_problem* problem, int operation, int result,
                                          int register_index);
/* This result of the dependence's target gets the register of the value read. */
LOOPFOLD_API void loopfold_set_in_place(loopfold_problem* problem, int dependence,
                                        int result_or_none);
/* The registers of these `count` values, in order, are one of the group's rows. `results` may be
 * NULL for the first result of each operation. */
LOOPFOLD_API int loopfold_add_register_group(loopfold_problem* problem, const int* operations,
                                             const int* results, int count);
LOOPFOLD_API int loopfold_add_group_row(loopfold_problem* problem, int group, const int* registers,
                                        int count);
/* Bounds on `start / ii`, rounded down. */
LOOPFOLD_API void loopfold_set_stages(loopfold_problem* problem, int operation,
                                      int64_t least_or_none, int64_t most_or_none);
LOOPFOLD_API int loopfold_add_same_stage(loopfold_problem* problem, const int* operations,
                                         int count);
/* The period and the delays are in one unit, and have at most three decimals. */
LOOPFOLD_API void loopfold_set_clock_period(loopfold_problem* problem, double period_or_none);
LOOPFOLD_API void loopfold_set_delays(loopfold_problem* problem, int operation, double delay_in,
                                      double delay_out);

/* The issue order. The rest of this group needs a width, and every failure is remembered as above.
 */

/* Each operation takes one of this many issue slots of its cycle, and so has the position
 * `start * width + issue slot`. A dependence of latency 0 then needs a later position. */
LOOPFOLD_API void loopfold_set_issue_width(loopfold_problem* problem, int width_or_none);
/* An operation for which this is called takes one of the issue slots so allowed. */
LOOPFOLD_API void loopfold_allow_issue_slot(loopfold_problem* problem, int operation,
                                            int issue_slot);
/* Bounds on `start % ii`. A negative one counts back from the II, so -1 is the last slot. */
LOOPFOLD_API void loopfold_set_min_slot(loopfold_problem* problem, int operation, int64_t slot);
LOOPFOLD_API void loopfold_set_max_slot(loopfold_problem* problem, int operation, int64_t slot);
/* The objective "overlap" counts the operations that are outside their home stage. */
LOOPFOLD_API void loopfold_set_home_stage(loopfold_problem* problem, int operation,
                                          int64_t stage_or_none);
/* The dependence is also kept if its target issues exactly so many positions after its source. */
LOOPFOLD_API void loopfold_set_forwarded_at(loopfold_problem* problem, int dependence,
                                            int64_t positions_or_none);
/* Forbids that one of these operations issues and every follower comes true. `name` may be NULL. */
LOOPFOLD_API int loopfold_add_hazard(loopfold_problem* problem, const char* name,
                                     const int* operations, int count, loopfold_gap_unit unit);
/* One of these operations, of any iteration, issues from `min_gap` to `max_gap` later. */
LOOPFOLD_API int loopfold_add_follower(loopfold_problem* problem, int hazard, const int* operations,
                                       int count, int64_t min_gap, int64_t max_gap);

LOOPFOLD_API int loopfold_operation_count(const loopfold_problem* problem);
/* Valid until the problem changes. NULL if there is no such operation. */
LOOPFOLD_API const char* loopfold_operation_name(const loopfold_problem* problem, int operation);
/* How many values the operation writes; 0 if there is no such operation. */
LOOPFOLD_API int loopfold_result_count(const loopfold_problem* problem, int operation);
/* Of a register in the file of this result. Valid until the problem changes. NULL if there is none.
 */
LOOPFOLD_API const char* loopfold_register_name(const loopfold_problem* problem, int operation,
                                                int result, int register_index);
LOOPFOLD_API char* loopfold_problem_json(const loopfold_problem* problem, char** error);

/* Options. */

LOOPFOLD_API loopfold_options* loopfold_new_options(void);
LOOPFOLD_API void loopfold_free_options(loopfold_options* options);
/* Named and spelled as on the command line: ("time-limit", "0.5"), ("format", "dzn").
 * A switch takes "true" or "false": ("stats", "true"). */
LOOPFOLD_API bool loopfold_set_option(loopfold_options* options, const char* name,
                                      const char* value, char** error);
/* Copies a schedule to start from; NULL removes it. One that breaks a rule is passed over. */
LOOPFOLD_API bool loopfold_set_hint(loopfold_options* options, const loopfold_schedule* hint,
                                    char** error);
/* The same with `unroll` and `registers`, as in `loopfold_result`, for this problem. */
LOOPFOLD_API bool loopfold_set_kernel_hint(loopfold_options* options,
                                           const loopfold_problem* problem,
                                           const loopfold_schedule* hint, int unroll,
                                           const int* const* registers, char** error);
/* The same with `issue_slots` too. */
LOOPFOLD_API bool loopfold_set_ordered_hint(loopfold_options* options,
                                            const loopfold_problem* problem,
                                            const loopfold_schedule* hint, int unroll,
                                            const int* const* registers, const int* issue_slots,
                                            char** error);
/* A solve calls back when a bound or its schedule improves, never from two threads at once. */
LOOPFOLD_API void loopfold_set_progress(loopfold_options* options,
                                        void (*callback)(const loopfold_progress*, void* context),
                                        void* context);
/* A solve calls back with one line per step, II tried and improvement, never from two threads at
 * once. The line has no newline and is valid during the call. NULL removes the callback. */
LOOPFOLD_API void loopfold_set_log(loopfold_options* options,
                                   void (*callback)(const char* line, void* context),
                                   void* context);
/* While true, solves with these options end with what they have. Safe during a solve, from any
 * thread or a signal handler. */
LOOPFOLD_API void loopfold_set_cancelled(loopfold_options* options, bool cancelled);

/* Solving. */

LOOPFOLD_API const loopfold_result* loopfold_solve(const loopfold_problem* problem,
                                                   const loopfold_options* options, char** error);
LOOPFOLD_API void loopfold_free_result(const loopfold_result* result);
LOOPFOLD_API char* loopfold_result_json(const loopfold_problem* problem,
                                        const loopfold_result* result, char** error);
/* Lower bounds from one relaxation, such as "packing", as `loopfold bound --json` prints them. */
LOOPFOLD_API char* loopfold_bound_json(const loopfold_problem* problem, const char* method,
                                       int64_t ii_or_none, const loopfold_options* options,
                                       char** error);
/* Why the II is not lower and what would lower it, as `loopfold explain` prints it with and without
 * `--json`. `result` is one of this problem; if it is NULL, the problem is solved first. */
LOOPFOLD_API char* loopfold_explanation_json(const loopfold_problem* problem,
                                             const loopfold_result* result,
                                             const loopfold_options* options, char** error);
LOOPFOLD_API char* loopfold_explanation_text(const loopfold_problem* problem,
                                             const loopfold_result* result,
                                             const loopfold_options* options, char** error);
/* True if the schedule keeps every rule. Otherwise `*error` names the broken ones, one a line. */
LOOPFOLD_API bool loopfold_verify(const loopfold_problem* problem,
                                  const loopfold_schedule* schedule, char** error);
/* The same with `unroll` and `registers`, as in `loopfold_result`. */
LOOPFOLD_API bool loopfold_verify_kernel(const loopfold_problem* problem,
                                         const loopfold_schedule* schedule, int unroll,
                                         const int* const* registers, char** error);
/* The same with `issue_slots` too. */
LOOPFOLD_API bool loopfold_verify_ordered(const loopfold_problem* problem,
                                          const loopfold_schedule* schedule, int unroll,
                                          const int* const* registers, const int* issue_slots,
                                          char** error);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
