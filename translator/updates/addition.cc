#include <fmt/format.h>

#include <algorithm>

#include "algebra/scalars/evaluator.h"
#include "translator/binding/edges.h"
#include "translator/binding/terms.h"
#include "translator/updates/action.h"

namespace tarski {
namespace {

using Kind = syntax::Expression::Kind;

template <typename Item>
void MoveAll(std::vector<Item>& from, std::vector<Item>& to) {
  to.insert(to.end(), std::make_move_iterator(from.begin()), std::make_move_iterator(from.end()));
}

/// The objects that one clause makes.
class NewObjects {
 public:
  NewObjects(Scope& scope, const syntax::Addition& addition) {
    std::map<Tag, size_t> places;
    std::vector<Span> spans;
    for (const syntax::Chain& chain : addition.chains) {
      for (const syntax::Node& node : chain.nodes) {
        const std::string& name = node.term.name;
        const bool is_variable = node.term.kind == Kind::kVariable;
        std::optional<Tag> tag = is_variable ? scope.Find(name) : std::nullopt;
        if (node.term.kind == Kind::kAny || (is_variable && !tag && !scope.grouped.contains(name))) {
          tag = scope.expressions().NewTag(is_variable ? SpellName(name) : "");
          if (is_variable) Declare(scope, {name, node.span}, *tag);
          places[*tag] = novelties.size();
          novelties.push_back({*tag});
          spans.push_back(node.span);
        }
        if (!tag || !places.contains(*tag)) continue;
        tags[&node] = *tag;
        std::string& class_name = novelties[places[*tag]].name;
        if (class_name.empty() && !node.classes.empty()) class_name = node.classes[0].text;
      }
    }
    for (size_t i = 0; i < novelties.size(); ++i) {
      if (!novelties[i].name.empty()) continue;
      throw Error(ErrorCode::kInvalid,
                  "this would be a new object, which needs a class, as in (x:Thing); for an existing node, bind it in "
                  "the MATCH or write its value",
                  spans[i]);
    }
  }

  static void Declare(Scope& scope, const syntax::Name& name, Tag tag) {
    if (scope.mentions.contains(name.text)) {
      throw Error(ErrorCode::kInvalid,
                  fmt::format("{} is bound already, so it cannot name a new link", SpellName(name.text)), name.span);
    }
    scope.variables[name.text] = tag;
    scope.mentions[name.text] = name.span;
  }

  std::vector<Novelty> novelties;
  std::map<const syntax::Node*, Tag> tags;
};

/// Turns drawn nodes and edges into one action. For MERGE it also draws them in the action's pattern.
class Adder {
 public:
  Adder(Scope& scope, const NewObjects& objects, bool merges)
      : scope_(scope), objects_(objects), binder_(scope, ScalarBinder::Sets::kEach) {
    if (!merges) return;
    action_.pattern = pattern_.emplace(scope, Use::kPlain).graph;
    action_.novelties = objects.novelties;
    for (const Novelty& object : objects.novelties) action_.pattern->own.insert(object.tag);
  }

  /// A bare edge with a variable is left out of a CREATE, and listed in `named`.
  void AddChain(const syntax::Chain& chain, std::vector<std::pair<const syntax::Chain*, size_t>>& named) {
    std::vector<End> ends;
    ends.reserve(chain.nodes.size());
    for (const syntax::Node& node : chain.nodes) ends.push_back(AddNode(node, chain.edges.empty()));
    for (size_t i = 0; i < chain.edges.size(); ++i) {
      const syntax::Edge& edge = chain.edges[i];
      if (!pattern_ && edge.variable && edge.path.attributes.empty()) {
        named.emplace_back(&chain, i);
      } else {
        AddEdge(edge, ends[i], ends[i + 1]);
      }
    }
  }

  void AddEdgeAlone(const syntax::Chain& chain, size_t position) {
    const End left = EndOf(chain.nodes[position]);
    AddEdge(chain.edges[position], left, EndOf(chain.nodes[position + 1]));
  }

  Action Finish() {
    action_.member = binder_.member();
    return std::move(action_);
  }

 private:
  /// A value, and for MERGE its node in the pattern.
  struct End {
    ScalarPtr scalar;
    Tag tag = 0;
  };

  End Drawn(ScalarPtr value, Span span) {
    if (!pattern_) return {std::move(value)};
    if (value->kind == Scalar::Kind::kConstant && Each(value->value).size() == 1) {
      return {value, BindTerm(*pattern_, {.kind = Kind::kLiteral, .value = Each(value->value)[0]})};
    }
    if (std::ranges::any_of(TagsOf(*value), [&](Tag tag) { return action_.pattern->own.contains(tag); })) {
      throw Error(ErrorCode::kInvalid, "a value in MERGE cannot depend on what that MERGE makes; SET it afterwards",
                  span);
    }
    const Tag tag = action_.values.emplace_back(Binding{scope_.expressions().NewTag(Print(*value)), value}).tag;
    action_.keys.insert(tag);
    return {scope_.ScalarOf(tag), tag};
  }

  End EndOf(const syntax::Node& node) {
    if (const auto made = objects_.tags.find(&node); made != objects_.tags.end())
      return {scope_.ScalarOf(made->second), made->second};
    if (node.term.kind != Kind::kVariable) return Drawn(binder_.Bind(node.term), node.span);
    const ScalarPtr value = binder_.Bind(node.term);
    action_.keys.insert(value->tag);
    return {value, value->tag};
  }

  End AddNode(const syntax::Node& node, bool alone) {
    End end = EndOf(node);
    const auto join = [&](const syntax::Name& name, bool is_drawn) {
      action_.effects.push_back({Effect::Kind::kAdd, name.text, end.scalar, end.scalar});
      if (pattern_ && is_drawn) action_.pattern->AddTest(end.tag, scope_.names().Find(name).pairs);
    };
    if (const Value& value = end.scalar->value; value.kind() == Value::Kind::kObject) {
      join({std::string(value.class_name()), node.span}, alone);
    }
    for (const syntax::Name& name : node.classes) join(name, true);
    for (const syntax::Attribute& attribute : node.attributes) AddAttribute(end, attribute);
    return end;
  }

  /// In braces, all values of an expression are one choice, which holds where the attribute has them all.
  ScalarPtr DrawnSet(const End& subject, const syntax::Attribute& attribute, const ScalarPtr& values) {
    const auto size = [](std::vector<ScalarPtr> parts) {
      return MakeScalar({Scalar::Kind::kSize, {MakeScalar({Scalar::Kind::kSet, std::move(parts)})}});
    };
    ScalarPtr wanted = Drawn(MakeScalar({Scalar::Kind::kSet, {values}}), attribute.value.span).scalar;
    const ScalarPtr held = AttributeOf(scope_.names(), scope_.ScalarOf(subject.tag), attribute.name, Use::kPlain);
    action_.pattern->conditions.push_back(EqualScalar(size({held, wanted}), size({held})));
    return wanted;
  }

  void AddAttribute(const End& subject, const syntax::Attribute& attribute) {
    const bool is_set = IsSet(scope_.names(), attribute.value);
    ScalarPtr value = binder_.Bind(attribute.value);
    if (pattern_) {
      std::vector<ScalarPtr> members = value->kind == Scalar::Kind::kSet ? value->operands : std::vector{value};
      if (value->kind == Scalar::Kind::kConstant) {
        members.clear();
        for (const Value& member : Each(value->value)) members.push_back(ConstantScalar(member));
      }
      for (ScalarPtr& member : members) {
        if (is_set && member->kind != Scalar::Kind::kConstant && member->kind != Scalar::Kind::kTag) {
          member = DrawnSet(subject, attribute, member);
          continue;
        }
        const End drawn = Drawn(member, attribute.value.span);
        action_.pattern->edges.push_back({subject.tag, drawn.tag, scope_.names().Find(attribute.name).pairs});
        member = drawn.scalar;
      }
      value = MakeScalar({Scalar::Kind::kSet, std::move(members)});
    }
    action_.effects.push_back({Effect::Kind::kReplace, attribute.name.text, subject.scalar, std::move(value),
                               is_set ? std::nullopt : std::optional(attribute.value.span)});
  }

  void AddEdge(const syntax::Edge& edge, End from, End to) {
    if (edge.arrow == syntax::Edge::Arrow::kLeft) std::swap(from, to);
    const syntax::Name& name = edge.path.name;
    if (!edge.variable && edge.path.attributes.empty()) {
      action_.effects.push_back({Effect::Kind::kAdd, name.text, from.scalar, to.scalar});
      if (pattern_) action_.pattern->edges.push_back({from.tag, to.tag, scope_.names().Find(name).pairs});
      return;
    }
    const Tag link = scope_.expressions().NewTag(edge.variable ? SpellName(edge.variable->text) : "");
    if (edge.variable) NewObjects::Declare(scope_, *edge.variable, link);
    action_.novelties.push_back({link, name.text, from.scalar, to.scalar});
    if (pattern_) {
      action_.pattern->own.insert(link);
      action_.pattern->links.push_back(
          LinkOf(scope_.expressions(), name.text, scope_.names().Find(name), link, from.tag, to.tag));
    }
    for (const syntax::Attribute& attribute : edge.path.attributes)
      AddAttribute({scope_.ScalarOf(link), link}, attribute);
  }

  Scope& scope_;
  const NewObjects& objects_;
  ScalarBinder binder_;
  std::optional<Scope> pattern_;
  Action action_;
};

}  // namespace

std::vector<Action> BindAddition(Scope& scope, const syntax::Addition& addition) {
  const NewObjects objects(scope, addition);
  std::vector<std::pair<const syntax::Chain*, size_t>> named;
  if (addition.merge) {
    Adder adder(scope, objects, true);
    for (const syntax::Chain& chain : addition.chains) adder.AddChain(chain, named);
    return {adder.Finish()};
  }
  // What is done once for a match comes first. A new object is in its class even if its group has no member.
  std::vector<Action> actions = {{.novelties = objects.novelties}};
  for (const Novelty& object : objects.novelties) {
    const ScalarPtr made = scope.ScalarOf(object.tag);
    actions[0].effects.push_back({Effect::Kind::kAdd, object.name, made, made});
  }
  for (const syntax::Chain& chain : addition.chains) {
    scope.names().context().budget.Check();
    Adder adder(scope, objects, false);
    adder.AddChain(chain, named);
    Action action = adder.Finish();
    if (action.member) {
      const auto stays = std::ranges::stable_partition(action.effects, [&](const Effect& effect) {
        TagSet tags = TagsOf(*effect.left);
        AddTags(*effect.right, tags);
        return tags.contains(action.member->tag) ||
               std::ranges::any_of(action.novelties, [&](const Novelty& link) { return tags.contains(link.tag); });
      });
      actions[0].effects.insert(actions[0].effects.end(), stays.begin(), stays.end());
      action.effects.erase(stays.begin(), stays.end());
      actions.push_back(std::move(action));
    } else {
      MoveAll(action.novelties, actions[0].novelties);
      MoveAll(action.effects, actions[0].effects);
    }
  }
  // The variable of a bare edge stands for the links that join the pair, if there are any, and else for a new one.
  NewObjects made = objects;
  made.novelties.clear();
  for (const auto& [chain, position] : named) {
    Adder adder(scope, made, true);
    adder.AddEdgeAlone(*chain, position);
    actions.push_back(adder.Finish());
  }
  return actions;
}

}  // namespace tarski
