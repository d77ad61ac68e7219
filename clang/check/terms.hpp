// Symbolic values. Two are equal when the same functions made them from the same inputs.
#pragma once

#include "llvm.hpp"

namespace loopfold::plugin::check {

// A node plus a constant, so that an address is the same however its offset was reached.
struct Term {
  uint32_t node = 0;
  uint32_t offset = 0;

  bool operator==(const Term&) const = default;
  bool is_set() const { return node != 0; }
  Term plus(int64_t amount) const { return {node, static_cast<uint32_t>(offset + amount)}; }
};

enum class Function : uint32_t {
  number,       // Zero, to which an offset gives any other.
  iteration,    // The first one.
  input,        // A register as the loop finds it.
  undefined,    // What an `undef` operand reads.
  part,         // A subregister.
  instruction,  // The first result of an instruction of some shape.
  result,       // A further result of it.
  exceeds,      // Whether one unsigned number is above another.
  variable,     // Any term.
};

struct Head {
  Function function;
  uint32_t index = 0;  // Which register, subregister, shape, result or variable.

  bool operator==(const Head&) const = default;
};

// Keeps one node for each distinct application, so that comparing terms takes constant time.
class Terms {
 public:
  Term make(Head head, ArrayRef<Term> arguments = {});
  Term number(int64_t value) { return make({Function::number}).plus(value); }
  Head head(Term term) const { return nodes_[term.node - 1]->head; }
  ArrayRef<Term> arguments(Term term) const { return nodes_[term.node - 1]->arguments; }

 private:
  struct Node {
    Head head;
    ArrayRef<Term> arguments;
    unsigned hash;
    uint32_t number;
  };
  struct SameApplication : DenseMapInfo<const Node*> {
    // NOLINTBEGIN(readability-identifier-naming,bugprone-derived-method-shadowing-base-method)
    static unsigned getHashValue(const Node* node) { return node->hash; }
    static bool isEqual(const Node* one, const Node* other);
    // NOLINTEND(readability-identifier-naming,bugprone-derived-method-shadowing-base-method)
  };

  BumpPtrAllocator memory_;
  std::vector<const Node*> nodes_;
  DenseSet<const Node*, SameApplication> known_;
};

// The most specific pattern that all of some states are instances of (Plotkin's anti-unification).
// An equation between terms that holds in each of those states holds in every instance.
class Pattern {
 public:
  explicit Pattern(Terms& terms) : terms_(&terms) {}

  // Widens the pattern to cover the state. Returns whether it did so already.
  bool cover(ArrayRef<Term> state);

 private:
  Term merge(Term general, Term special);

  Terms* terms_;
  std::vector<Term> pattern_;
  uint32_t variables_ = 0;
  // Of one call of `cover`.
  DenseMap<std::tuple<uint32_t, uint32_t, uint32_t>, Term> merged_;
  DenseSet<uint32_t> bound_;
  bool widened_ = false;
};

}  // namespace loopfold::plugin::check
