#include "algebra/machine.h"

#include <algorithm>
#include <chrono>
#include <mutex>

#include "algebra/id_lists.h"

namespace tarski {

struct Machine::Shared {
  struct Slot {
    std::mutex mutex;
    std::optional<Item> item;
  };

  const Program& program;
  const Context& context;
  Profile* profile;
  std::vector<Slot> slots;  ///< By block.
  std::shared_ptr<IdLists> lists;
};

Items Machine::Run(const Program& program, const Context& context, Profile* profile, std::shared_ptr<IdLists> lists) {
  if (lists == nullptr) lists = std::make_shared<IdLists>();
  Shared shared{program, context, profile, std::vector<Shared::Slot>(program.blocks.size()), std::move(lists)};
  const Bindings none;
  return Machine(shared, nullptr, none).Execute(0);
}

const Context& Machine::context() const { return shared_.context; }

const std::shared_ptr<IdLists>& Machine::lists() const { return shared_.lists; }

Measure* Machine::measure() const {
  return shared_.profile == nullptr ? nullptr : &shared_.profile->measures[running_->number];
}

Item Machine::RunBlock(size_t operand, const Bindings& bindings) const {
  const uint32_t block = running_->blocks[operand - running_->expression->op.first_block];
  return Machine(shared_, this, bindings).Execute(block).front();
}

RelationPtr Machine::Lookup(Variable variable) const {
  for (const Machine* frame = this; frame != nullptr; frame = frame->caller_) {
    for (const auto& [bound, relation] : frame->bindings_) {
      if (bound == variable) return relation;
    }
  }
  throw Error(ErrorCode::kInternal, "the machine read a variable that nothing binds");
}

Items Machine::Execute(uint32_t block) {
  Items stack;
  for (const Program::Instruction& instruction : shared_.program.blocks[block]) {
    shared_.context.budget.Check();
    if (instruction.shared) {
      stack.push_back(Recall(instruction));
      continue;
    }
    const auto first =
        stack.end() - static_cast<ptrdiff_t>(instruction.expression->operands.size() - instruction.blocks.size());
    const Items operands(std::make_move_iterator(first), std::make_move_iterator(stack.end()));
    stack.erase(first, stack.end());
    stack.push_back(Apply(instruction, operands));
  }
  return stack;
}

Item Machine::Recall(const Program::Instruction& instruction) {
  const uint32_t block = *instruction.shared;
  if (instruction.expression->free.empty()) {
    Shared::Slot& slot = shared_.slots[block];
    const std::lock_guard lock(slot.mutex);
    if (!slot.item) slot.item = Execute(block).front();
    return *slot.item;
  }
  for (const auto& [known, item] : recalled_) {
    if (known == block) return item;
  }
  Item item = Execute(block).front();
  recalled_.emplace_back(block, item);
  return item;
}

Item Machine::Apply(const Program::Instruction& instruction, const Items& operands) {
  running_ = &instruction;
  Measure* const measured = measure();
  if (measured == nullptr) return instruction.expression->op.execute(*this, operands);

  const auto start = std::chrono::steady_clock::now();
  Item result = instruction.expression->op.execute(*this, operands);
  if (instruction.expression->basic == Basic::kStored) {
    measured->size = static_cast<uint64_t>(instruction.expression->estimate.pairs);
    measured->sized = true;
  } else if (const auto* relation = std::get_if<RelationPtr>(&result);
             shared_.profile->count_relations && relation != nullptr && (*relation)->traits().bounded &&
             !(*relation)->traits().changing) {
    const std::unique_ptr<Cursor> cursor = (*relation)->Open();
    for (const Id left : (*relation)->Lefts()) {
      shared_.context.budget.Check();
      measured->size += cursor->Count(left);
    }
    measured->sized = true;
  }
  measured->nanoseconds += std::chrono::nanoseconds(std::chrono::steady_clock::now() - start).count();
  return result;
}

}  // namespace tarski
