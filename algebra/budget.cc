#include "algebra/budget.h"

#include <utility>

#include "algebra/error.h"

namespace tarski {
namespace {

thread_local Budget* current = nullptr;

}  // namespace

Budget::Scope::Scope(Budget* budget) : previous_(std::exchange(current, budget)) {}

Budget::Scope::~Scope() { current = previous_; }

Budget* Budget::Current() { return current; }

void Budget::Throw() const {
  switch (reason_.load()) {
    case Reason::kDeadline:
      throw Error(ErrorCode::kDeadline, "the query passed its deadline (timeout); narrow it, or allow it more time");
    case Reason::kMemory:
      throw Error(ErrorCode::kExhausted,
                  "the query needs more than the memory limit; narrow it, or raise --memory-limit");
    default:
      throw Error(ErrorCode::kCancelled, "the query was cancelled");
  }
}

}  // namespace tarski
