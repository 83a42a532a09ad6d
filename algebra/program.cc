#include "algebra/program.h"

#include <algorithm>
#include <unordered_map>

namespace tarski {
namespace {

class Compiler {
 public:
  explicit Compiler(Program& program) : program_(program) {}

  void Run() {
    program_.blocks.emplace_back();
    for (const ExpressionPtr& root : program_.roots) CountUses(*root);
    for (const ExpressionPtr& root : program_.roots) Emit(*root, 0, false);
  }

 private:
  void CountUses(const Expression& expression) {
    if (++uses_[&expression] > 1) return;
    for (const ExpressionPtr& operand : expression.operands) CountUses(*operand);
  }

  uint32_t NewBlock() {
    program_.blocks.emplace_back();
    return program_.blocks.size() - 1;
  }

  void Append(uint32_t block, Program::Instruction instruction) {
    instruction.number = program_.instructions++;
    program_.blocks[block].push_back(std::move(instruction));
  }

  void Emit(const Expression& expression, uint32_t block, bool in_loop) {
    const bool invariant = in_loop && expression.free.empty();
    if (uses_[&expression] == 1 && !invariant) return Apply(expression, block, in_loop);
    if (!shared_.contains(&expression)) {
      const uint32_t own = shared_[&expression] = NewBlock();
      Apply(expression, own, !expression.free.empty());
    }
    Append(block, {&expression, shared_[&expression]});
  }

  void Apply(const Expression& expression, uint32_t block, bool in_loop) {
    Program::Instruction instruction{&expression};
    for (size_t i = 0; i < expression.operands.size(); ++i) {
      if (i < expression.op.first_block) {
        Emit(*expression.operands[i], block, in_loop);
      } else {
        instruction.blocks.push_back(NewBlock());
        Emit(*expression.operands[i], instruction.blocks.back(), in_loop || !expression.op.binds.empty());
      }
    }
    Append(block, std::move(instruction));
  }

  Program& program_;
  std::unordered_map<const Expression*, uint32_t> uses_;
  std::unordered_map<const Expression*, uint32_t> shared_;
};

}  // namespace

Program Compile(std::vector<ExpressionPtr> roots) {
  Program program{.roots = std::move(roots)};
  Compiler(program).Run();
  return program;
}

}  // namespace tarski
