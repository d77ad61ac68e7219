// Each branch of the rewritten loop must ask whether there are more than some number of iterations,
// so a path stands for a range of trip counts. One that reaches the exit must stand for just one.
//
// The kernel is followed until the rest is an induction. A pass, with the iteration of the original
// beside it, turns one state into the next by a fixed substitution. Once a state is an instance of
// the pattern of those before it, so are all later ones, and what was equal so far stays equal.
#include "check/paths.hpp"

namespace loopfold::plugin::check {
namespace {

constexpr int64_t unbounded = std::numeric_limits<int64_t>::max();

struct Path {
  State state;
  int64_t least = 1;  // Iterations.
  int64_t most = unbounded;
  std::vector<int64_t> done;  // By position: the next iteration of each effect.
  int64_t tests = 0;          // How many of the original's exit tests it has made.
  const MachineBasicBlock* counter_start = nullptr;
  int64_t counted = 0;  // By how much the counter is below the trip count.
  SmallVector<const MachineBasicBlock*, 16> visited;
  bool has_looped = false;
};

// A branch as the question whether there are more iterations than `threshold`.
struct Question {
  int64_t threshold;
  bool is_taken_if_more;
};

class Induction {
 public:
  Induction(Terms& terms, OriginalRun& original, int64_t in_flight)
      : terms_(terms), original_(original), pattern_(terms), in_flight_(in_flight) {}

  // Takes the state in which a pass begins, and says whether it and all later ones are right.
  bool is_complete(std::vector<Term> state) {
    append_range(state, original_.iteration(passes_).carried);
    state.push_back(terms_.make({Function::iteration}).plus(passes_));
    // By then any two accesses that the kernel mixes have also met in it.
    const bool complete = pattern_.cover(state) && passes_ >= in_flight_;
    // Each widening frees one more value of the state, or the offset of one.
    is_hopeless_ = std::cmp_greater(++passes_, (2 * state.size()) + in_flight_ + 2);
    return complete;
  }
  bool is_hopeless() const { return is_hopeless_; }

 private:
  Terms& terms_;
  OriginalRun& original_;
  Pattern pattern_;
  int64_t in_flight_;
  int64_t passes_ = 0;
  bool is_hopeless_ = false;
};

class Explorer {
 public:
  explicit Explorer(const Comparison& comparison)
      : given_(comparison),
        terms_(comparison.terms),
        original_(comparison.loop, comparison.effects.size(), comparison.before, comparison.start) {
  }

  std::optional<std::string> run() {
    Path path{.state = given_.start, .done = std::vector<int64_t>(given_.effects.size())};
    if (given_.trip_count) {
      trip_count_ = path.state.read(*given_.trip_count);
      if (is_number(trip_count_)) {
        path.least = path.most = std::max<int64_t>(trip_count_.offset, 1);
      }
    }
    if (given_.counter) {
      set_counter(path, given_.counter->count, given_.counter->start);
    }
    follow(std::move(path), given_.before, given_.entry);
    return fault_;
  }

 private:
  bool is_number(Term term) const { return terms_.head(term).function == Function::number; }

  void fail(const Twine& why) {
    if (!fault_) {
      fault_ = why.str();
    }
  }

  void follow(Path path, const MachineBasicBlock* from, const MachineBasicBlock* block) {
    std::optional<Induction> induction;
    while (block != given_.exit && !fault_) {
      const auto found = given_.blocks.find(block);
      const bool is_kernel = block->isSuccessor(block);
      if (found == given_.blocks.end() || (from != block && (is_contained(path.visited, block) ||
                                                             (is_kernel && path.has_looped)))) {
        return fail("control does not pass through one kernel to the exit");
      }
      const Block& code = found->second;
      path.state.enter(code, from);
      if (from != block) {
        path.visited.push_back(block);
        path.has_looped |= is_kernel;
      }
      if (is_kernel) {
        if (!induction) {
          induction.emplace(terms_, original_, path.least);
        }
        if (induction->is_complete(path.state.carried(code))) {
          return require_set(path);
        }
        if (induction->is_hopeless()) {
          return fail("the kernel does not keep step with the loop");
        }
      }
      for (const Step& step : code.steps) {
        execute(path, step);
      }
      from = std::exchange(block, code.test ? branch(path, code, block) : code.taken);
      require_set(path);
    }
    if (!fault_) {
      finish(path, from);
    }
  }

  void require_set(const Path& path) {
    if (path.state.has_read_unset()) {
      fail("a register is read that has no value");
    }
  }

  void execute(Path& path, const Step& step) {
    if (step.loop_start != nullptr) {
      set_counter(path, step.reads[0], step.loop_start);
    } else {
      path.state.write(step, step.access == none ? path.state.value_of(step) : perform(path, step));
    }
  }

  // Matches the step with the next iteration of its original.
  Term perform(Path& path, const Step& step) {
    const Effect& effect = given_.effects[step.access];
    int64_t& iteration = path.done[step.access];
    if (iteration >= path.least) {
      fail(formatv("a {0} runs for iteration {1}, which there may not be", step.name,
                   iteration + 1));
    }
    const auto matches = [&](int64_t one) {
      return path.state.value_of(step, one) == original_.iteration(one).effects[step.access];
    };
    int64_t match = iteration;
    while (!matches(match)) {
      // An epilogue may leave out a load whose value nothing needs.
      if (effect.is_needed || ++match >= path.least) {
        require_set(path);
        fail(formatv("a {0} has the wrong operands in iteration {1}", step.name, iteration + 1));
        return original_.iteration(iteration).effects[step.access];
      }
    }
    for (const Overlap& overlap : effect.followers) {
      if (path.done[overlap.second] > match + overlap.distance) {
        fail(formatv("a {0} passes a {1} that it may overlap", given_.effects[overlap.second].name,
                     step.name));
      }
    }
    iteration = match + 1;
    return original_.iteration(match).effects[step.access];
  }

  void set_counter(Path& path, const Read& count, const MachineBasicBlock* start) {
    const Term value = path.state.read(count);
    path.counted = static_cast<int32_t>(trip_count_.offset - value.offset);
    path.counter_start = start;
    if (value.node != trip_count_.node || path.counted < 0 || path.counted >= path.most ||
        path.has_looped) {
      return fail("the loop counter is set to a wrong value");
    }
    if (is_number(value)) {
      // The kernel and the epilogue do not know the number, so try them on every smaller one too.
      path.least = path.counted + 1;
    }
  }

  std::optional<Question> question_of(Path& path, const Block& code) {
    const Test& test = *code.test;
    if (test.kind == Test::Kind::counter) {
      return path.counter_start == code.taken ? std::optional(Question{++path.counted, true})
                                              : std::nullopt;
    }
    if (given_.trip_count) {
      return path.has_looped ? std::nullopt : comparison_with_count(path, test);
    }
    if (path.tests >= path.least) {
      return std::nullopt;
    }
    const Term wanted = original_.iteration(path.tests).test;
    const Term made = path.state.value_of(test.step);
    const bool is_reversed = made != wanted;
    if (is_reversed &&
        !(test.reversed && terms_.make(*test.reversed, terms_.arguments(made)) == wanted)) {
      return std::nullopt;
    }
    path.state.write(test.step, wanted);
    return Question{++path.tests, (given_.loop.taken != given_.exit) != is_reversed};
  }

  std::optional<Question> comparison_with_count(Path& path, const Test& test) {
    if (test.kind == Test::Kind::other) {
      return std::nullopt;
    }
    const Term predicate = path.state.read(test.step.reads[0]);
    const ArrayRef<Term> sides = terms_.arguments(predicate);
    if (terms_.head(predicate).function != Function::exceeds || sides[0] != trip_count_ ||
        sides[1].offset == 0) {
      return std::nullopt;
    }
    return Question{sides[1].offset, test.kind == Test::Kind::jump_if_true};
  }

  // Follows the way out for the smaller trip counts to its end, and returns the other.
  const MachineBasicBlock* branch(Path& path, const Block& code, const MachineBasicBlock* block) {
    const std::optional<Question> question = question_of(path, code);
    if (!question) {
      require_set(path);
      fail("a branch does not make the loop's next exit test");
      return nullptr;
    }
    const MachineBasicBlock* if_more = question->is_taken_if_more ? code.taken : code.otherwise;
    const MachineBasicBlock* if_not = question->is_taken_if_more ? code.otherwise : code.taken;
    // The induction needs each pass to have been a last one too.
    if (block->isSuccessor(block) && (if_more != block || question->threshold != path.least)) {
      fail("the kernel does not end with the last iteration");
      return nullptr;
    }
    if (path.most <= question->threshold) {
      return if_not;
    }
    if (path.least <= question->threshold) {
      Path shorter = path;
      shorter.most = question->threshold;
      follow(std::move(shorter), block, if_not);
      path.least = question->threshold + 1;
    }
    return if_more;
  }

  void finish(Path& path, const MachineBasicBlock* from) {
    if (path.least != path.most) {
      return fail(formatv("it may end after iteration {0} when there are more", path.least));
    }
    const std::string when =
        formatv("with {0} iteration{1}", path.least, path.least == 1 ? "" : "s");
    for (const auto& [effect, done] : zip(given_.effects, path.done)) {
      if (effect.is_needed && done != path.least) {
        return fail(formatv("{0}, a {1} is missing", when, effect.name));
      }
    }
    State wanted = original_.iteration(path.least - 1).end;
    for (const LiveOut& one : given_.live_outs) {
      if ((one.from == nullptr || one.from == from) &&
          (path.state.read(one.rewritten) != wanted.read(one.original) ||
           path.state.has_read_unset())) {
        return fail(formatv("{0}, a value that is used after the loop is wrong", when));
      }
    }
  }

  const Comparison& given_;
  Terms& terms_;
  OriginalRun original_;
  Term trip_count_;  // Of a hardware loop.
  std::optional<std::string> fault_;
};

}  // namespace

std::optional<std::string> first_difference(const Comparison& comparison) {
  return Explorer(comparison).run();
}

}  // namespace loopfold::plugin::check
