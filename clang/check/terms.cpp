#include "check/terms.hpp"

namespace loopfold::plugin::check {

bool Terms::SameApplication::isEqual(const Node* one, const Node* other) {
  const auto is_marker = [](const Node* node) {
    return node == getEmptyKey() || node == getTombstoneKey();
  };
  return is_marker(one) || is_marker(other)
             ? one == other
             : one->hash == other->hash && one->head == other->head &&
                   one->arguments == other->arguments;
}

Term Terms::make(Head head, ArrayRef<Term> arguments) {
  uint64_t hash = (uint64_t{head.index} << 4) + static_cast<uint32_t>(head.function);
  for (const Term argument : arguments) {
    hash = (hash * 0x9e3779b97f4a7c15) ^ (uint64_t{argument.offset} << 24) ^ argument.node;
  }
  Node wanted{head, arguments, static_cast<unsigned>((hash * 0x9e3779b97f4a7c15) >> 32)};
  if (const auto found = known_.find(&wanted); found != known_.end()) {
    return {(*found)->number};
  }
  wanted.arguments = arguments.copy(memory_);
  wanted.number = nodes_.size() + 1;
  nodes_.push_back(new (memory_) Node(wanted));
  known_.insert(nodes_.back());
  return {wanted.number};
}

bool Pattern::cover(ArrayRef<Term> state) {
  if (pattern_.empty()) {
    pattern_ = state;
    return false;
  }
  LOOPFOLD_ASSERT(state.size() == pattern_.size());
  merged_.clear();
  bound_.clear();
  widened_ = false;
  for (const auto& [general, special] : zip(pattern_, state)) {
    general = merge(general, special);
  }
  return !widened_;
}

// Pairs that differ alike get one variable, which keeps the equations between them.
Term Pattern::merge(Term general, Term special) {
  if (general == special) {
    return general;
  }
  const std::tuple key(general.node, special.node, special.offset - general.offset);
  if (const auto found = merged_.find(key); found != merged_.end()) {
    return found->second.plus(general.offset);
  }
  const Head head = terms_->head(general);
  Term merged{general.node};
  if (general.offset == special.offset && head == terms_->head(special)) {
    SmallVector<Term, 8> arguments;
    for (const auto& [one, other] :
         zip_equal(terms_->arguments(general), terms_->arguments(special))) {
      arguments.push_back(merge(one, other));
    }
    merged = terms_->make(head, arguments);
  } else if (head.function != Function::variable || !bound_.insert(head.index).second) {
    merged = terms_->make({Function::variable, variables_++});
    widened_ = true;
  }
  merged_[key] = merged;
  return merged.plus(general.offset);
}

}  // namespace loopfold::plugin::check
