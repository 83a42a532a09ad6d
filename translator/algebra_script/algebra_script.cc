#include "translator/algebra_script/algebra_script.h"

#include <set>

#include "translator/algebra_script/syntax.h"

namespace tarski {

AlgebraScript::AlgebraScript(std::string text)
    : script_(std::make_shared<const algebra_syntax::Script>(algebra_syntax::Parse(std::move(text)))) {}

bool AlgebraScript::writes() const {
  using Kind = algebra_syntax::Node::Kind;
  // `append` and `delete` go to the session's relation, if it has one. Only the script's own are known here.
  std::set<std::string_view> assigned;
  for (const algebra_syntax::Statement& statement : script_->statements) {
    const algebra_syntax::Node& node = statement.body;
    if (node.kind == Kind::kCreate || node.kind == Kind::kStore) return true;
    if ((node.kind == Kind::kAppend || node.kind == Kind::kDelete) && !assigned.contains(node.operands[0].name))
      return true;
    if (node.kind == Kind::kAssignRelation) assigned.insert(node.name);
    if (node.kind == Kind::kLoad || node.kind == Kind::kDelete) assigned.erase(node.operands[0].name);
  }
  return false;
}

}  // namespace tarski
