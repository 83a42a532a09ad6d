#include "translator/binding/sketch.h"

#include <fmt/format.h>

#include <algorithm>

namespace tarski {
namespace {

using Kind = syntax::Expression::Kind;

/// No name starts with it, since it is not UTF-8.
constexpr char kAnonymous = '\xff';

std::string AnonymousKey(const void* drawn) { return fmt::format("{}{}", kAnonymous, drawn); }

Sketch::Node NodeOf(const syntax::Node& node, bool in_box) {
  if (IsConstant(node.term)) return {&node, "", in_box};
  return {&node, node.term.kind == Kind::kVariable ? node.term.name : AnonymousKey(&node), in_box};
}

bool OnlyTests(const syntax::Count& count) {
  return count.least <= 1 && (!count.most || count.most == 0U) && !count.counter;
}

bool IsOneStep(const syntax::Path& path) {
  using Path = syntax::Path::Kind;
  if (path.kind == Path::kSequence || path.kind == Path::kRepeat) return false;
  return std::ranges::all_of(path.parts, IsOneStep);
}

void RefuseZeroToAnonymous(const Sketch::Edge& edge) {
  for (const Sketch::Node* end : {&edge.from, &edge.to}) {
    if (end->syntax->term.kind != Kind::kAny || end->syntax->count) continue;
    throw Error(ErrorCode::kInvalid,
                "a count that admits zero on an edge to an anonymous node holds for almost any node; put the count on "
                "the node, as in (a)-[:r]->([0])",
                edge.syntax->count->span);
  }
}

class Sorter {
 public:
  void Add(const syntax::Pattern& pattern, bool in_box) {
    for (const syntax::Part& part : pattern.parts) {
      if (const auto* chain = std::get_if<syntax::Chain>(&part)) {
        AddChain(*chain, in_box);
      } else {
        AddBox(std::get<syntax::Box>(part));
      }
    }
    if (pattern.where) sketch_.conditions.push_back(&*pattern.where);
  }

  void AddBranches(const std::vector<syntax::Pattern>& branches, Span span, bool shares) {
    if (branches.size() == 1) return Add(branches[0], true);
    Sketch::Union& choice = sketch_.unions.emplace_back(Sketch::Union{{}, span, shares});
    for (const syntax::Pattern& branch : branches) choice.branches.push_back(SketchOf({&branch, 1}));
  }

  Sketch Finish() {
    for (const Sketch::Node& node : nodes_) {
      if (node.syntax->count) OpenGroup(node);
    }
    for (const Sketch::Node& node : nodes_) {
      Sketch& home = HomeOf(node);
      home.nodes.push_back(node);
      if (node.syntax->where) home.conditions.push_back(&*node.syntax->where);
    }
    for (const Sketch::Edge& edge : edges_) Place(edge);
    return std::move(sketch_);
  }

 private:
  void AddChain(const syntax::Chain& chain, bool in_box) {
    for (const syntax::Node& node : chain.nodes) nodes_.push_back(NodeOf(node, in_box));
    const Sketch::Node* node = &nodes_[nodes_.size() - chain.nodes.size()];
    for (const syntax::Edge& edge : chain.edges) {
      const bool backward = edge.arrow == syntax::Edge::Arrow::kLeft;
      edges_.push_back({&edge, node[backward ? 1 : 0], node[backward ? 0 : 1]});
      ++node;
    }
  }

  void AddBox(const syntax::Box& box) {
    if (!box.count) return AddBranches(box.branches, box.span, true);
    Sorter inner;
    inner.AddBranches(box.branches, box.span, true);
    sketch_.groups.push_back({&*box.count, inner.Finish()});
  }

  static std::string PlaceOf(const Sketch::Node& node) {
    return node.key.empty() ? AnonymousKey(node.syntax) : node.key;
  }

  void OpenGroup(const Sketch::Node& node) {
    if (!counted_.emplace(PlaceOf(node), sketch_.groups.size()).second) {
      throw Error(ErrorCode::kInvalid, fmt::format("{} has a count already; keep one of the two", SpellName(node.key)),
                  node.syntax->count->span);
    }
    sketch_.groups.push_back({&*node.syntax->count, {}, node.key});
  }

  Sketch& HomeOf(const Sketch::Node& node) {
    const auto group = counted_.find(PlaceOf(node));
    return group == counted_.end() ? sketch_ : sketch_.groups[group->second].body;
  }

  void Place(Sketch::Edge edge) {
    const syntax::Edge& drawn = *edge.syntax;
    Sketch* home = &HomeOf(edge.from);
    if (Sketch* other = &HomeOf(edge.to); home == &sketch_) {
      home = other;
    } else if (other != &sketch_ && other != home) {
      throw Error(ErrorCode::kInvalid,
                  "this edge joins two counted nodes, so it is unclear which count comes first; put the outer count on "
                  "a box, as in { (a)-[:r]->(b)-[:s]->(c [2..]) } [1..]",
                  drawn.span);
    }
    if ((drawn.variable || drawn.count) && !IsOneStep(drawn.path)) {
      throw Error(ErrorCode::kInvalid,
                  drawn.variable ? "a variable on an edge names one link, so the path must be one step; to get a "
                                   "path, use YIELD shortest() AS p"
                                 : "a count on an edge counts links, so the path must be one step; to count its ends, "
                                   "put the count on a node",
                  drawn.span);
    }
    if (drawn.variable) edge.link = drawn.variable->text;
    if (drawn.count) {
      if (drawn.count->least == 0) RefuseZeroToAnonymous(edge);
      if (!drawn.variable && !OnlyTests(*drawn.count)) edge.link = AnonymousKey(&drawn);
      home = &home->groups.emplace_back(Sketch::Group{&*drawn.count, {}, edge.link}).body;
    }
    if (drawn.where) home->conditions.push_back(&*drawn.where);
    home->edges.push_back(std::move(edge));
  }

  Sketch sketch_;
  std::vector<Sketch::Node> nodes_;
  std::vector<Sketch::Edge> edges_;
  std::map<std::string, size_t> counted_;  ///< From a counted node to its group.
};

void AddKey(const std::string& key, Span span, Keys& keys) {
  Span& first = keys.emplace(key, span).first->second;
  if (span.begin < first.begin) first = span;
}

void AddKeys(const syntax::Expression& term, Keys& keys) {
  if (term.kind == Kind::kVariable) AddKey(term.name, term.span, keys);
  if (term.kind != Kind::kTuple) return;
  for (const syntax::Expression& item : term.operands) AddKeys(item, keys);
}

void AddKeys(const syntax::Path& path, Keys& keys) {
  for (const syntax::Attribute& attribute : path.attributes) AddKeys(attribute.value, keys);
  for (const syntax::Path& part : path.parts) AddKeys(part, keys);
}

}  // namespace

Sketch SketchOf(std::span<const syntax::Pattern> patterns) {
  Sorter sorter;
  for (const syntax::Pattern& pattern : patterns) sorter.Add(pattern, false);
  return sorter.Finish();
}

Sketch SketchOfAny(const std::vector<syntax::Pattern>& branches, Span span) {
  Sorter sorter;
  sorter.AddBranches(branches, span, false);
  return sorter.Finish();
}

bool IsNamed(const std::string& key) { return !key.empty() && key[0] != kAnonymous; }

bool IsConstant(const syntax::Expression& term) {
  if (term.kind == Kind::kTuple) return std::ranges::all_of(term.operands, IsConstant);
  return term.kind == Kind::kLiteral || term.kind == Kind::kParameter;
}

Keys DrawnKeys(const Sketch& sketch) {
  Keys keys;
  for (const Sketch::Node& node : sketch.nodes) {
    if (!node.key.empty()) AddKey(node.key, node.syntax->span, keys);
    AddKeys(node.syntax->term, keys);
    for (const syntax::Attribute& attribute : node.syntax->attributes) AddKeys(attribute.value, keys);
  }
  for (const Sketch::Edge& edge : sketch.edges) {
    if (!edge.link.empty()) AddKey(edge.link, edge.syntax->span, keys);
    AddKeys(edge.syntax->path, keys);
  }
  return keys;
}

std::vector<const syntax::Name*> ResultNames(const Sketch& sketch) {
  std::vector<const syntax::Name*> names;
  for (const Sketch::Edge& edge : sketch.edges) {
    for (const syntax::Yield& yield : edge.syntax->yields) names.push_back(&yield.variable);
  }
  for (const Sketch::Group& group : sketch.groups) {
    if (group.count->counter) names.push_back(&*group.count->counter);
  }
  return names;
}

}  // namespace tarski
