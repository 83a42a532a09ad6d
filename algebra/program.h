#pragma once

#include <vector>

#include "algebra/expression.h"

namespace tarski {

/// Code for the stack machine.
struct Program {
  struct Instruction {
    const Expression* expression = nullptr;
    /// If set, it pushes the result of that block, which runs once: a common subexpression, or one that a loop does
    /// not change. Otherwise it pops the expression's evaluated operands and pushes what its operator makes of them.
    std::optional<uint32_t> shared;
    std::vector<uint32_t> blocks;  ///< For the operands from the operator's `first_block` on.
    uint32_t number = 0;           ///< Unique in the program.
  };
  using Block = std::vector<Instruction>;

  /// Block 0 leaves the results of `roots` on the stack, in order. Each other block leaves one item.
  std::vector<Block> blocks;
  std::vector<ExpressionPtr> roots;
  uint32_t instructions = 0;
};

Program Compile(std::vector<ExpressionPtr> roots);

}  // namespace tarski
