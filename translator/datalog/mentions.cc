#include "translator/datalog/mentions.h"

#include <algorithm>

namespace tarski::datalog {

void Mentions::AddVariable(const std::string& name) {
  if (std::find(variables.begin(), variables.end(), name) == variables.end()) variables.push_back(name);
}

void Mentions::Add(const syntax::Expression& expression) {
  if (expression.kind == syntax::Expression::Kind::kVariable) AddVariable(expression.name);
  if (expression.kind == syntax::Expression::Kind::kAttribute) relations.insert(expression.name);
  for (const syntax::Expression& operand : expression.operands) Add(operand);
  for (const syntax::Pattern& branch : expression.branches) Add(branch);
}

void Mentions::Add(const std::vector<syntax::Attribute>& attributes) {
  for (const syntax::Attribute& attribute : attributes) Add(attribute.value);
}

void Mentions::Add(const std::optional<syntax::Count>& count) {
  if (count && count->counter) AddVariable(count->counter->text);
}

void Mentions::Add(const syntax::Path& path) {
  if (path.kind == syntax::Path::Kind::kName) relations.insert(path.name.text);
  Add(path.attributes);
  for (const syntax::Path& part : path.parts) Add(part);
}

void Mentions::Add(const syntax::Node& node) {
  Add(node.term);
  for (const syntax::Name& name : node.classes) relations.insert(name.text);
  for (const syntax::Attribute& attribute : node.attributes) relations.insert(attribute.name.text);
  Add(node.attributes);
  Add(node.count);
  if (node.where) Add(*node.where);
}

void Mentions::Add(const syntax::Edge& edge) {
  if (edge.variable) AddVariable(edge.variable->text);
  Add(edge.path);
  Add(edge.count);
  if (edge.where) Add(*edge.where);
}

void Mentions::Add(const syntax::Pattern& pattern) {
  for (const syntax::Part& part : pattern.parts) {
    if (const auto* chain = std::get_if<syntax::Chain>(&part)) {
      for (size_t i = 0; i < chain->nodes.size(); ++i) {
        Add(chain->nodes[i]);
        if (i < chain->edges.size()) Add(chain->edges[i]);
      }
    } else {
      for (const syntax::Pattern& branch : std::get<syntax::Box>(part).branches) Add(branch);
      Add(std::get<syntax::Box>(part).count);
    }
  }
  if (pattern.where) Add(*pattern.where);
}

}  // namespace tarski::datalog
