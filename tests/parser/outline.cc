#include "tests/parser/outline.h"

#include <array>

namespace tarski {
namespace {

template <typename Items>
std::string Each(const Items& items) {
  std::string text;
  for (const auto& item : items) text += " " + Outline(item);
  return text;
}

std::string Range(uint64_t least, std::optional<uint64_t> most) {
  return std::to_string(least) + ".." + (most ? std::to_string(*most) : "");
}

std::string Attributes(const std::vector<syntax::Attribute>& attributes) {
  std::string text;
  for (const auto& attribute : attributes) text += "{" + attribute.name.text + "=" + Outline(attribute.value) + "}";
  return text;
}

std::string Count(const std::optional<syntax::Count>& count) {
  if (!count) return "";
  return " count=" + Range(count->least, count->most) + (count->counter ? " as=" + count->counter->text : "");
}

std::string Where(const std::optional<syntax::Expression>& where) { return where ? " where=" + Outline(*where) : ""; }

std::string Node(const syntax::Node& node) {
  std::string text = "(node " + Outline(node.term);
  for (const syntax::Name& name : node.classes) text += ":" + name.text;
  return text + Attributes(node.attributes) + Count(node.count) + Where(node.where) + ")";
}

std::string Edge(const syntax::Edge& edge) {
  static constexpr std::array kArrows = {"(right ", "(left ", "(either "};
  static constexpr std::array kRestrictions = {"", "acyclic ", "simple ", "trail "};
  std::string text = kArrows.at(static_cast<size_t>(edge.arrow));
  text += kRestrictions.at(static_cast<size_t>(edge.restriction));
  text += (edge.variable ? edge.variable->text + "=" : "") + Outline(edge.path) + Count(edge.count);
  for (const syntax::Yield& yield : edge.yields) text += " yield=" + yield.variable.text;
  return text + Where(edge.where) + ")";
}

}  // namespace

std::string Outline(const syntax::Expression& expression) {
  using Kind = syntax::Expression::Kind;
  static constexpr std::array kNames = {"",         "$",  "",      "_",   "tuple", "set", ".",  "",   "exists", "not",
                                        "and",      "or", "=",     "<",   "<=",    ">",   ">=", "in", "starts", "ends",
                                        "contains", "=~", "empty", "neg", "+",     "-",   "*",  "/",  "%"};
  if (expression.kind == Kind::kLiteral) return Spell(expression.value);
  std::string head = kNames.at(static_cast<size_t>(expression.kind));
  if (expression.kind != syntax::Expression::Kind::kExists) head += expression.name;
  if (expression.kind <= Kind::kAny) return head;
  return "(" + head + (expression.distinct ? " distinct" : "") + Each(expression.operands) + Each(expression.branches) +
         ")";
}

std::string Outline(const syntax::Path& path) {
  using Kind = syntax::Path::Kind;
  static constexpr std::array kNames = {"", "_", "!", "^", "/", "|", ""};
  std::string head = kNames.at(static_cast<size_t>(path.kind)) + path.name.text + Attributes(path.attributes);
  if (path.parts.empty()) return head;
  return "(" + (path.kind == Kind::kRepeat ? Range(path.least, path.most) : head) + Each(path.parts) + ")";
}

std::string Outline(const syntax::Pattern& pattern) {
  std::string text;
  for (const syntax::Part& part : pattern.parts) {
    if (!text.empty()) text += ", ";
    if (const auto* box = std::get_if<syntax::Box>(&part)) {
      text += "(box" + Each(box->branches) + Count(box->count) + ")";
      continue;
    }
    const auto& chain = std::get<syntax::Chain>(part);
    text += Node(chain.nodes[0]);
    for (size_t i = 0; i < chain.edges.size(); ++i) text += Edge(chain.edges[i]) + Node(chain.nodes[i + 1]);
  }
  return text + Where(pattern.where);
}

}  // namespace tarski
