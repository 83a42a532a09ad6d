#include "algebra/explain.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace tarski {
namespace {

using Texts = std::vector<std::string>;

std::string PrintOne(const Expression& expression, const Texts& operands) {
  const Operator& op = expression.op;
  if (op.print) return op.print(operands);
  Texts parts = operands;
  if (!op.arguments.empty()) parts.insert(parts.begin(), op.arguments);
  return fmt::format("{}({})", op.name, fmt::join(parts, ","));
}

std::string PrintWithin(const Expression& expression, int& room) {
  if (--room < 0) return "...";
  Texts operands;
  for (const ExpressionPtr& operand : expression.operands) operands.push_back(PrintWithin(*operand, room));
  return PrintOne(expression, operands);
}

/// Prints a program's expressions, giving names to combined nodes and to long subexpressions that are used again.
class Printer {
 public:
  Printer(const Program& program, Texts& lines) : lines_(lines) {
    for (const ExpressionPtr& root : program.roots) CountUses(*root);
    for (const ExpressionPtr& root : program.roots) {
      const std::string& text = TextOf(*root);
      if (!root->combined) lines_.push_back(text);  // A combined node has its line already.
    }
  }

  const std::string& TextOf(const Expression& expression) {
    if (const auto known = texts_.find(&expression); known != texts_.end()) return known->second;
    Texts operands;
    for (const ExpressionPtr& operand : expression.operands) operands.push_back(TextOf(*operand));
    std::string text = PrintOne(expression, operands);
    const bool long_and_shared = uses_[&expression] > 1 && text.size() > 32;
    if (!operands.empty() && (expression.combined || long_and_shared)) {
      const std::string name = expression.combined ? fmt::format("T{}", ++nodes_) : fmt::format("E{}", ++relations_);
      lines_.push_back(name + " = " + text);
      text = name;
    }
    return texts_[&expression] = std::move(text);
  }

 private:
  void CountUses(const Expression& expression) {
    if (++uses_[&expression] > 1) return;
    for (const ExpressionPtr& operand : expression.operands) CountUses(*operand);
  }

  Texts& lines_;
  std::unordered_map<const Expression*, uint32_t> uses_;
  std::unordered_map<const Expression*, std::string> texts_;
  uint32_t nodes_ = 0;
  uint32_t relations_ = 0;
};

/// Lists code in the order in which it first runs. A shared block appears at its first use, ended by `share`.
class Lister {
 public:
  Lister(const Program& program, const Profile* profile, std::vector<PlanReport::Instruction>& code)
      : program_(program), profile_(profile), code_(code) {}

  void List(uint32_t block, const std::string& indent) {
    for (const Program::Instruction& instruction : program_.blocks[block]) {
      if (!instruction.shared) {
        ListApplied(instruction, indent);
      } else if (instruction.expression->operands.empty()) {
        List(*instruction.shared, indent);
      } else if (const auto known = slots_.find(*instruction.shared); known != slots_.end()) {
        code_.push_back({fmt::format("{}recall {}", indent, known->second)});
      } else {
        List(*instruction.shared, indent);
        const size_t slot = slots_.size() + 1;
        slots_[*instruction.shared] = slot;
        code_.push_back({fmt::format("{}share {}", indent, slot)});
      }
    }
  }

 private:
  void ListApplied(const Program::Instruction& instruction, const std::string& indent) {
    const Expression& expression = *instruction.expression;
    const Operator& op = expression.op;
    PlanReport::Instruction line{indent + op.name + (op.arguments.empty() ? "" : " " + op.arguments)};
    if (expression.basic >= Basic::kUnion && expression.operands.size() > 2) {
      line.text += fmt::format(" {}", expression.operands.size());
    }
    if (expression.bounded) line.estimated = expression.estimate.pairs;
    if (profile_ != nullptr) {
      const Measure& measure = profile_->measures[instruction.number];
      if (measure.sized) line.real = measure.size;
      line.milliseconds = static_cast<double>(std::max<int64_t>(measure.nanoseconds, 0)) / 1e6;
    }
    code_.push_back(std::move(line));
    for (const uint32_t block : instruction.blocks) {
      code_.push_back({indent + "  block"});
      List(block, indent + "    ");
    }
  }

  const Program& program_;
  const Profile* profile_;
  std::vector<PlanReport::Instruction>& code_;
  std::unordered_map<uint32_t, size_t> slots_;
};

void AppendCode(const std::vector<PlanReport::Instruction>& code, Texts& lines) {
  size_t width = 0;
  for (const auto& instruction : code) width = std::max(width, std::min<size_t>(instruction.text.size(), 48));
  for (const auto& instruction : code) {
    Texts notes;
    if (instruction.estimated) notes.push_back("estimated " + SpellEstimate(*instruction.estimated));
    if (instruction.real) notes.push_back(fmt::format("real {}", *instruction.real));
    if (instruction.milliseconds) notes.push_back(fmt::format("{:.3f} ms", *instruction.milliseconds));
    lines.push_back(notes.empty() ? "  " + instruction.text
                                  : fmt::format("  {:{}}  {}", instruction.text, width, fmt::join(notes, ", ")));
  }
}

}  // namespace

std::string Print(const Expression& expression) {
  int room = 120;
  return PrintWithin(expression, room);
}

void Describe(const Program& program, const Profile* profile, PlanReport& plan) {
  const Printer printer(program, plan.expression);
  Lister(program, profile, plan.code).List(0, "");
}

std::string SpellEstimate(double size) {
  if (size < 1e7) return fmt::format("{:.0f}", std::ceil(size));
  const double exponent = std::floor(std::log10(size));
  return fmt::format("{:.1f}e{:.0f}", size / std::pow(10.0, exponent), exponent);
}

void SendPlan(const PlanReport& plan, const Context& context, ResultSink& sink) {
  Texts lines;
  if (!plan.steps.empty()) lines.emplace_back("reduction:");
  for (const PlanReport::Step& step : plan.steps) lines.push_back(fmt::format("  {}: {}", step.technique, step.detail));
  lines.emplace_back("expression:");
  for (const std::string& line : plan.expression) lines.push_back("  " + line);
  lines.emplace_back("code:");
  AppendCode(plan.code, lines);
  if (plan.expected_matches) lines.push_back("expected matches: " + SpellEstimate(*plan.expected_matches));
  for (const std::string& warning : plan.warnings) lines.push_back("warning: " + warning);
  sink.Plan(plan);
  SendLines("plan", lines, context, sink);
}

void SendLines(const std::string& column, const Texts& lines, const Context& context, ResultSink& sink) {
  std::vector<Value> cells;
  cells.reserve(lines.size());
  for (const std::string& line : lines) cells.push_back(Value::String(line));
  sink.Begin({column}, false);
  if (!cells.empty()) sink.Rows({context.values, cells.size(), {{.values = cells.data()}}});
  sink.End();
}

}  // namespace tarski
