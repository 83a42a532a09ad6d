#pragma once

#include <atomic>
#include <memory>
#include <utility>
#include <vector>

#include "algebra/program.h"

namespace tarski {

class IdLists;

/// What EXPLAIN ANALYZE learns of one instruction. Relations are lazy, so their work shows in whatever reads them.
struct Measure {
  std::atomic<bool> sized{false};
  std::atomic<uint64_t> size{0};
  std::atomic<int64_t> nanoseconds{0};
};

/// One Measure for each instruction of a program.
struct Profile {
  explicit Profile(const Program& program) : measures(program.instructions) {}

  std::vector<Measure> measures;
  /// Also count the pairs of each bounded relation as it is made, whatever that costs.
  bool count_relations = false;
};

/// The stack machine. An object is one activation: each run of a block has its own.
class Machine {
 public:
  using Bindings = std::vector<std::pair<Variable, RelationPtr>>;

  /// Runs the program and gives the results of its roots. They may be read for as long as `context` lasts.
  /// Groups put their sets in `lists`, if the caller has a use for them.
  static Items Run(const Program& program, const Context& context, Profile* profile = nullptr,
                   std::shared_ptr<IdLists> lists = nullptr);

  const Context& context() const;
  const std::shared_ptr<IdLists>& lists() const;
  /// Of the running instruction; null without a profile.
  Measure* measure() const;

  /// Runs the block of the running instruction's operand at this position. Several threads may call it at once.
  Item RunBlock(size_t operand, const Bindings& bindings = {}) const;
  /// The innermost binding of the variable.
  RelationPtr Lookup(Variable variable) const;

 private:
  struct Shared;

  Machine(Shared& shared, const Machine* caller, const Bindings& bindings)
      : shared_(shared), caller_(caller), bindings_(bindings) {}

  Items Execute(uint32_t block);
  Item Recall(const Program::Instruction& instruction);
  Item Apply(const Program::Instruction& instruction, const Items& operands);

  Shared& shared_;
  const Machine* caller_;
  const Bindings& bindings_;
  const Program::Instruction* running_ = nullptr;
  /// Results of the shared blocks that read variables.
  std::vector<std::pair<uint32_t, Item>> recalled_;
};

}  // namespace tarski
