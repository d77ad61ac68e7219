#include <inttypes.h>
#include <loopfold/loopfold.h>
#include <stdio.h>

int main(void) {
  loopfold_problem* loop = loopfold_new_problem("copy");
  const int port = loopfold_add_resource(loop, "port", /*capacity=*/1);
  const int load = loopfold_add_operation(loop, "load", /*duration=*/1, /*weight=*/0);
  const int store = loopfold_add_operation(loop, "store", /*duration=*/1, /*weight=*/0);
  loopfold_add_use(loop, load, LOOPFOLD_NONE, port, /*amount=*/1, /*offset=*/0, /*cycles=*/1);
  loopfold_add_use(loop, store, LOOPFOLD_NONE, port, /*amount=*/1, /*offset=*/0, /*cycles=*/1);
  loopfold_add_dependence(loop, load, store, /*latency=*/2, /*distance=*/0, LOOPFOLD_DATA);

  char* error = NULL;
  const loopfold_result* result = loopfold_solve(loop, /*options=*/NULL, &error);
  const loopfold_schedule* schedule = result ? result->schedule : NULL;
  if (schedule) {
    printf("II %" PRId64 ", store at %" PRId64 "\n", schedule->ii, schedule->starts[store]);
  } else {
    fprintf(stderr, "%s\n", result ? result->reason : error);
  }
  const int status = schedule ? 0 : 1;
  loopfold_free_string(error);
  loopfold_free_result(result);
  loopfold_free_problem(loop);
  return status;
}
