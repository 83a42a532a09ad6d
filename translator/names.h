#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "algebra/expressions.h"
#include "translator/script.h"

namespace tarski {

/// What a name stands for.
struct Named {
  RelationKind kind = RelationKind::kEdge;
  bool stored = true;
  ExpressionPtr pairs;
  /// For an edge: from the links that have an identity of their own to their ends. Both are empty if none has.
  ExpressionPtr link_sources;
  ExpressionPtr link_targets;
  /// For a definition: the labels of its heads.
  std::set<std::string> labels;
  bool all_linked = false;      ///< Each pair has a link in `link_sources`.
  bool may_be_parallel = true;  ///< Some pair may have several.
};

/// How a definition reads a name. It may be recursive only through kPlain.
enum class Use { kPlain, kNegation, kGroup, kSummary, kAggregate };

/// One DEFINE of the running script, or one statement of a stored view.
struct Rule {
  const syntax::Definition* definition = nullptr;
  /// Owns the definition of a view, whose spans say nothing of the running script.
  std::shared_ptr<const syntax::Script> view;
};
using Rules = std::map<std::string, std::vector<Rule>, std::less<>>;

class Definitions;
class Report;

/// The names that one statement can read: stored relations, views, and the script's definitions so far.
class Names {
 public:
  /// Everything given must outlive this object. Steps taken to reduce a definition go to `report`, if there is one.
  Names(const Context& context, Expressions& expressions, const Rules* defined = nullptr,
        const Parameters* parameters = nullptr, Report* report = nullptr);
  ~Names();
  Names(const Names&) = delete;
  Names& operator=(const Names&) = delete;

  bool Has(std::string_view name) const;
  /// Throws for an unknown name, offering the nearest.
  Named Find(const syntax::Name& name, Use use = Use::kPlain);
  /// A relation of the catalog that the script does not name, as `_` reads it.
  Named Stored(const std::string& name);
  /// Throws unless the name can be written as this kind. If it is new, it reads as empty from here on.
  void WillWrite(const syntax::Name& name, RelationKind kind);

  /// The names of the stored edges.
  std::vector<std::string> StoredEdges() const;
  /// The members of the classes and the ends of the edges, as an identity relation.
  ExpressionPtr Nodes();
  /// Whether the head of some definition has this label.
  bool IsLabel(const std::string& name);

  Expressions& expressions() { return expressions_; }
  const Context& context() const { return context_; }
  const Parameters& parameters() const;
  /// Throws if it was not given.
  const Value& Parameter(const std::string& name, std::optional<Span> span) const;
  /// The span, unless a view is being bound: its text is not the script's.
  std::optional<Span> Place(Span span) const;
  Report* report() const { return report_; }
  Definitions& definitions() { return *definitions_; }

 private:
  const Context& context_;
  Expressions& expressions_;
  const Parameters* parameters_;
  Report* report_;
  std::map<std::string, RelationKind, std::less<>> fresh_;
  std::unique_ptr<Definitions> definitions_;
  ExpressionPtr nodes_;
};

/// "a class", "an edge" or "an attribute".
std::string_view DescribeKind(RelationKind kind);

}  // namespace tarski
