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

/* Only the library makes the next two, so later versions can add members at their ends. */
typedef struct loopfold_progress {
  int64_t ii_lower_bound;
  int64_t ii; /* LOOPFOLD_NONE until there is a schedule, like `objective_value`. */
  int64_t objective_lower_bound;
  int64_t objective_value;
  double seconds;
} loopfold_progress;

typedef struct loopfold_result {
  loopfold_status status;
  const char* reason; /* Why there is no schedule, or that memory ran short; otherwise empty. */
  int64_t ii_lower_bound;
  double seconds;
  const loopfold_schedule* schedule; /* NULL if there is none. The rest describes it. */
  int64_t objective_value;
  int64_t objective_lower_bound;
  int64_t length;
  int64_t stages;
  const int64_t* max_live; /* One per register file. */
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
/* Makes the operation write a value. A failure is remembered as above. */
LOOPFOLD_API void loopfold_set_value(loopfold_problem* problem, int operation, int register_file,
                                     int64_t size);

LOOPFOLD_API int loopfold_operation_count(const loopfold_problem* problem);
/* Valid until the problem changes. NULL if there is no such operation. */
LOOPFOLD_API const char* loopfold_operation_name(const loopfold_problem* problem, int operation);
LOOPFOLD_API char* loopfold_problem_json(const loopfold_problem* problem, char** error);

/* Options. */

LOOPFOLD_API loopfold_options* loopfold_new_options(void);
LOOPFOLD_API void loopfold_free_options(loopfold_options* options);
/* Named and spelled as on the command line: ("time-limit", "0.5"), ("format", "dzn"). */
LOOPFOLD_API bool loopfold_set_option(loopfold_options* options, const char* name,
                                      const char* value, char** error);
/* Copies a schedule to start from; NULL removes it. One that breaks a rule is passed over. */
LOOPFOLD_API bool loopfold_set_hint(loopfold_options* options, const loopfold_schedule* hint,
                                    char** error);
/* A solve calls back when a bound or its schedule improves, never from two threads at once. */
LOOPFOLD_API void loopfold_set_progress(loopfold_options* options,
                                        void (*callback)(const loopfold_progress*, void* context),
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
/* True if the schedule keeps every rule. Otherwise `*error` names the broken ones, one a line. */
LOOPFOLD_API bool loopfold_verify(const loopfold_problem* problem,
                                  const loopfold_schedule* schedule, char** error);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
