#pragma once

#include <set>
#include <string>
#include <vector>

#include "translator/syntax.h"

namespace tarski::datalog {

/// The variables and the relations that some syntax names, at any depth.
struct Mentions {
  template <typename Tree>
  static Mentions Of(const Tree& tree) {
    Mentions mentions;
    mentions.Add(tree);
    return mentions;
  }

  void Add(const syntax::Expression& expression);
  void Add(const syntax::Path& path);
  void Add(const syntax::Node& node);
  void Add(const syntax::Edge& edge);
  void Add(const syntax::Pattern& pattern);
  void Add(const std::vector<syntax::Attribute>& attributes);
  void Add(const std::optional<syntax::Count>& count);
  void AddVariable(const std::string& name);

  std::vector<std::string> variables;  ///< In order of first mention.
  std::set<std::string> relations;
};

}  // namespace tarski::datalog
