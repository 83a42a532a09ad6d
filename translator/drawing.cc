#include "translator/drawing.h"

#include <algorithm>
#include <map>
#include <string_view>
#include <utility>

#include "algebra/paths/summary_names.h"

namespace tarski::drawing {
namespace {

using ExpressionKind = syntax::Expression::Kind;
using PathKind = syntax::Path::Kind;

void Append(std::string& list, std::string_view separator, std::string_view item) {
  if (!list.empty()) list += separator;
  list += item;
}

std::string SpellRange(uint64_t least, std::optional<uint64_t> most, std::string_view separator) {
  if (most == least) return std::to_string(least);
  return std::to_string(least) + std::string(separator) + (most ? std::to_string(*most) : "");
}

std::string SpellCount(const std::optional<syntax::Count>& count) {
  if (!count) return "";
  return SpellRange(count->least, count->most, "..") + (count->counter ? " AS " + SpellName(count->counter->text) : "");
}

std::string SpellRepeat(const syntax::Path& path) {
  if (!path.most && path.least <= 1) return path.least == 0 ? "*" : "+";
  if (path.least == 0 && path.most == 1) return "?";
  return "{" + SpellRange(path.least, path.most, ",") + "}";
}

// Each in the order of its enumeration.
constexpr const char* kArrows[] = {"right", "left", "none"};
constexpr const char* kRestrictions[] = {"", "ACYCLIC", "SIMPLE", "TRAIL"};
constexpr const char* kAssignments[] = {" = ", " += ", " -= "};
constexpr const char* kExplains[] = {"", "EXPLAIN", "EXPLAIN ANALYZE", "EXPLAIN DATALOG"};

bool HoldsAny(const syntax::Expression& term) {
  return term.kind == ExpressionKind::kAny || std::any_of(term.operands.begin(), term.operands.end(), HoldsAny);
}

bool IsBare(const Node& node) {
  return node.classes.empty() && node.attributes.empty() && node.count.empty() && node.where.empty();
}

/// Draws one sheet.
class Drawer {
 public:
  Drawer(std::string_view text, const syntax::Match& match, const syntax::Return* result)
      : text_(text), order_matters_(result != nullptr && result->form == syntax::Return::Form::kStar) {
    sheet_.different_nodes = match.different_nodes;
    AddRegion(0, "match");
    std::vector<const syntax::Expression*> conditions;
    for (const syntax::Pattern& pattern : match.patterns) {
      AddParts(pattern, 0);
      if (pattern.where) conditions.push_back(&*pattern.where);
    }
    for (const syntax::Expression* condition : conditions) {
      const bool bracket = conditions.size() > 1 && condition->kind == ExpressionKind::kOr;
      Append(sheet_.regions[0].where, " AND ", bracket ? "(" + Source(*condition) + ")" : Source(*condition));
    }
    if (result != nullptr) SetResult(*result);
  }

  void Add(const syntax::Addition& addition) {
    const ElementId region = AddRegion(0, addition.merge ? "merge" : "create");
    for (const syntax::Chain& chain : addition.chains) AddChain(chain, region);
  }
  void Add(const syntax::Assignment& set) {
    const std::string effect = "." + SpellName(set.attribute.text) + kAssignments[static_cast<int>(set.mode)];
    sheet_.changes.push_back({"SET", Term(set.subject), effect + Source(set.value)});
  }
  void Add(const syntax::Membership& member) {
    sheet_.changes.push_back(
        {member.add ? "SET" : "REMOVE", Term(member.subject), ":" + SpellName(member.class_name.text)});
  }
  void Add(const syntax::Deletion& deletion) { sheet_.changes.push_back({"DELETE", Term(deletion.subject), ""}); }

  void Add(const syntax::Definition& definition) {
    const ElementId region = AddRegion(0, definition.is_view ? "view" : "define");
    syntax::Node from{.term = definition.from};
    if (!definition.to) {
      from.classes = {definition.name};
      AddNode(from, region, true);
      return;
    }
    Edge edge{.region = region, .arrow = "right", .path = SpellName(definition.name.text)};
    edge.attributes = Attributes(definition.labels);
    edge.from = AddNode(from, region, false);
    edge.id = next_id_++;
    edge.to = AddNode({.term = *definition.to}, region, false);
    sheet_.edges.push_back(std::move(edge));
  }

  /// Lets the edges of a box, an update or a head end at the outer nodes that they only mention.
  Sheet Finish() && {
    std::map<ElementId, ElementId> replaced;
    for (const Node& node : sheet_.nodes) {
      if (node.region == 0 || node.alone || !IsBare(node) || !shared_.contains({node.region, node.term})) continue;
      if (const Node* original = FindOriginal(node, replaced)) replaced[node.id] = original->id;
    }
    std::erase_if(sheet_.nodes, [&](const Node& node) { return replaced.contains(node.id); });
    for (Edge& edge : sheet_.edges) {
      for (ElementId* end : {&edge.from, &edge.to}) {
        while (replaced.contains(*end)) *end = replaced[*end];
      }
    }
    return std::move(sheet_);
  }

 private:
  std::string Source(Span span) const { return std::string(text_.substr(span.begin, span.end - span.begin)); }
  std::string Source(const syntax::Expression& expression) const { return Source(expression.span); }
  std::string Source(const std::optional<syntax::Expression>& expression) const {
    return expression ? Source(*expression) : "";
  }
  std::string Term(const syntax::Expression& term) const {
    if (term.kind == ExpressionKind::kAny) return "";
    return term.kind == ExpressionKind::kVariable ? SpellName(term.name) : Source(term);
  }

  std::vector<Attribute> Attributes(const std::vector<syntax::Attribute>& attributes) const {
    std::vector<Attribute> drawn;
    drawn.reserve(attributes.size());
    for (const syntax::Attribute& attribute : attributes) {
      drawn.push_back({SpellName(attribute.name.text),
                       attribute.value.kind == ExpressionKind::kAny ? "_" : Source(attribute.value)});
    }
    return drawn;
  }

  ElementId AddRegion(ElementId parent, std::string kind, std::string count = "", std::string where = "") {
    region_positions_[next_id_] = sheet_.regions.size();
    sheet_.regions.push_back({next_id_, parent, std::move(kind), std::move(count), std::move(where)});
    return next_id_++;
  }
  const Region& RegionOf(ElementId id) const { return sheet_.regions[region_positions_.at(id)]; }

  void AddParts(const syntax::Pattern& pattern, ElementId region) {
    for (const syntax::Part& part : pattern.parts) {
      if (const auto* chain = std::get_if<syntax::Chain>(&part)) {
        AddChain(*chain, region);
        continue;
      }
      const auto& box = std::get<syntax::Box>(part);
      const ElementId id = AddRegion(region, "box", SpellCount(box.count));
      for (const syntax::Pattern& branch : box.branches) {
        AddParts(branch, AddRegion(id, "branch", "", Source(branch.where)));
      }
    }
  }

  void AddChain(const syntax::Chain& chain, ElementId region) {
    ElementId last = AddNode(chain.nodes[0], region, chain.edges.empty());
    for (size_t i = 0; i < chain.edges.size(); ++i) {
      Edge edge = DrawEdge(chain.edges[i]);
      edge.id = next_id_++;
      edge.region = region;
      edge.from = last;
      edge.to = last = AddNode(chain.nodes[i + 1], region, false);
      sheet_.edges.push_back(std::move(edge));
    }
  }

  Edge DrawEdge(const syntax::Edge& written) const {
    Edge edge{.arrow = kArrows[static_cast<int>(written.arrow)],
              .restriction = kRestrictions[static_cast<int>(written.restriction)],
              .variable = written.variable ? SpellName(written.variable->text) : "",
              .count = SpellCount(written.count),
              .where = Source(written.where)};
    const syntax::Path* path = &written.path;
    if (path->kind == PathKind::kRepeat) {
      edge.repeat = SpellRepeat(*path);
      path = &path->parts.front();
    }
    if (path->kind == PathKind::kName || path->kind == PathKind::kAny) {
      if (path->kind == PathKind::kName) edge.path = SpellName(path->name.text);
      edge.attributes = Attributes(path->attributes);
    } else {
      edge.path = Source(path->span);
    }
    for (const syntax::Yield& yield : written.yields) {
      Append(edge.yields, ", ",
             SpellSummary(yield.kind, yield.weight ? SpellName(yield.weight->text) : "") + " AS " +
                 SpellName(yield.variable.text));
    }
    return edge;
  }

  ElementId AddNode(const syntax::Node& written, ElementId region, bool alone) {
    Node node{.region = region,
              .term = Term(written.term),
              .attributes = Attributes(written.attributes),
              .count = SpellCount(written.count),
              .where = Source(written.where),
              .alone = alone};
    for (const syntax::Name& name : written.classes) node.classes.push_back(SpellName(name.text));

    // `_` is fresh at each mention, and a count on a constant belongs to that mention only.
    if (!HoldsAny(written.term) && (written.term.kind == ExpressionKind::kVariable || !written.count)) {
      const auto [first, is_new] = shared_.try_emplace({region, node.term}, sheet_.nodes.size());
      if (!is_new && Absorb(sheet_.nodes[first->second], node)) return sheet_.nodes[first->second].id;
    }
    node.id = next_id_++;
    sheet_.nodes.push_back(std::move(node));
    return sheet_.nodes.back().id;
  }

  /// Moves what a later mention says to the first, unless that could change the meaning.
  bool Absorb(Node& first, const Node& later) const {
    if (!later.count.empty() && !first.count.empty()) return false;
    if (!later.where.empty() && !first.where.empty()) return false;
    if (order_matters_ && (!later.attributes.empty() || !later.count.empty())) return false;
    first.count += later.count;
    first.where += later.where;
    first.attributes.insert(first.attributes.end(), later.attributes.begin(), later.attributes.end());
    for (const std::string& name : later.classes) {
      if (std::find(first.classes.begin(), first.classes.end(), name) == first.classes.end()) {
        first.classes.push_back(name);
      }
    }
    return true;
  }

  /// A box sees the regions around it; an update or a head sees all that came before.
  const Node* FindOriginal(const Node& mention, const std::map<ElementId, ElementId>& replaced) const {
    const auto in = [&](ElementId region) -> const Node* {
      const auto found = shared_.find({region, mention.term});
      return found == shared_.end() ? nullptr : &sheet_.nodes[found->second];
    };
    if (RegionOf(mention.region).kind == "branch") {
      for (ElementId region = mention.region; region != 0;) {
        region = RegionOf(region).parent;
        if (const Node* node = in(region)) return node;
      }
      return nullptr;
    }
    for (const Region& region : sheet_.regions) {
      if (region.id == mention.region) break;
      if (const Node* node = in(region.id); node != nullptr && !replaced.contains(node->id)) return node;
    }
    return nullptr;
  }

  void SetResult(const syntax::Return& written) {
    Result& result = sheet_.result;
    result = {.distinct = written.distinct, .skip = Source(written.skip), .limit = Source(written.limit)};
    if (written.form != syntax::Return::Form::kItems) {
      result.items.push_back({written.form == syntax::Return::Form::kStar ? "*" : "GRAPH", ""});
    }
    for (const syntax::Return::Item& item : written.items) {
      result.items.push_back(item.named ? Item{Source(item.expression), SpellName(item.column)}
                                        : Item{item.column, ""});
    }
    for (const syntax::Return::Key& key : written.order) {
      Append(result.order, ", ", Source(key.expression) + (key.descending ? " DESC" : ""));
    }
  }

  std::string_view text_;
  bool order_matters_;  ///< RETURN * lists variables in order of first mention.
  Sheet sheet_;
  ElementId next_id_ = 0;
  std::map<ElementId, size_t> region_positions_;
  /// The position of the node that a term means within a region.
  std::map<std::pair<ElementId, std::string>, size_t> shared_;
};

std::vector<Sheet> DrawSheets(std::string_view text, const syntax::Statement& statement) {
  std::vector<Sheet> sheets;
  if (const auto* query = std::get_if<syntax::Query>(&statement.body)) {
    for (const syntax::Query::Branch& branch : query->branches) {
      sheets.push_back(Drawer(text, branch.match, &branch.result).Finish());
    }
  } else if (const auto* change = std::get_if<syntax::Modification>(&statement.body)) {
    Drawer drawer(text, change->match, change->result ? &*change->result : nullptr);
    for (const syntax::Update& update : change->updates) {
      std::visit([&](const auto& one) { drawer.Add(one); }, update);
    }
    sheets.push_back(std::move(drawer).Finish());
  } else if (const auto* definition = std::get_if<syntax::Definition>(&statement.body)) {
    Drawer drawer(text, definition->match, nullptr);
    drawer.Add(*definition);
    sheets.push_back(std::move(drawer).Finish());
  }
  return sheets;
}

}  // namespace

Script Draw(const syntax::Script& script) {
  Script drawn;
  size_t done = 0;
  for (const syntax::Statement& statement : script.statements) {
    const Span span = statement.span;
    drawn.statements.push_back({.before = script.text.substr(done, span.begin - done),
                                .source = script.text.substr(span.begin, span.end - span.begin),
                                .explain = kExplains[static_cast<int>(statement.explain)],
                                .sheets = DrawSheets(script.text, statement)});
    done = span.end;
  }
  drawn.after = script.text.substr(done);
  return drawn;
}

}  // namespace tarski::drawing
