#include "translator/updates/action.h"

#include <fmt/format.h>

#include "translator/binding/terms.h"

namespace tarski {
namespace {

using Kind = syntax::Expression::Kind;

/// Tells the names what will be written, and refuses what cannot be.
class Announcer {
 public:
  Announcer(Names& names, std::map<std::string, RelationKind>& written) : names_(names), written_(written) {}

  void operator()(const syntax::Addition& addition) {
    const char* verb = addition.merge ? "MERGE" : "CREATE";
    for (const syntax::Chain& chain : addition.chains) {
      for (const syntax::Node& node : chain.nodes) Announce(node, verb);
      for (const syntax::Edge& edge : chain.edges) Announce(edge, verb);
    }
  }
  void operator()(const syntax::Assignment& assignment) {
    // Taking values from an attribute that does not exist is more likely a slip than a wish for an empty one.
    if (assignment.mode == syntax::Assignment::Mode::kRemove) names_.Find(assignment.attribute);
    Write(assignment.attribute, RelationKind::kAttribute);
  }
  void operator()(const syntax::Membership& membership) {
    if (!membership.add) names_.Find(membership.class_name);
    Write(membership.class_name, RelationKind::kClass);
  }
  void operator()(const syntax::Deletion& /*deletion*/) {}

 private:
  void Write(const syntax::Name& name, RelationKind kind) {
    names_.WillWrite(name, kind);
    written_.emplace(name.text, kind);
  }

  void Announce(const syntax::Node& node, const char* verb) {
    if (node.count || node.where) {
      throw Error(ErrorCode::kInvalid,
                  fmt::format("a node of {} takes no count and no WHERE; put those in the MATCH", verb), node.span);
    }
    if (IsConstant(node.term)) {
      const Value value = OneValueOf(names_, node.term);
      if (value.kind() == Value::Kind::kObject)
        Write({std::string(value.class_name()), node.span}, RelationKind::kClass);
    }
    for (const syntax::Name& name : node.classes) Write(name, RelationKind::kClass);
    for (const syntax::Attribute& attribute : node.attributes) Write(attribute.name, RelationKind::kAttribute);
  }

  void Announce(const syntax::Edge& edge, const char* verb) {
    if (edge.path.kind != syntax::Path::Kind::kName || edge.count || edge.where || !edge.yields.empty() ||
        edge.restriction != Restriction::kWalk) {
      throw Error(
          ErrorCode::kInvalid,
          fmt::format("an edge of {} has one name, as in -[:knows]->; paths, counts and WHERE belong in the MATCH",
                      verb),
          edge.span);
    }
    if (edge.arrow == syntax::Edge::Arrow::kNone) {
      throw Error(ErrorCode::kInvalid, fmt::format("an edge of {} needs a direction: write -[...]-> or <-[...]-", verb),
                  edge.span);
    }
    Write(edge.path.name, RelationKind::kEdge);
    for (const syntax::Attribute& attribute : edge.path.attributes) Write(attribute.name, RelationKind::kAttribute);
  }

  Names& names_;
  std::map<std::string, RelationKind>& written_;
};

Effect EffectOf(const Names& names, ScalarBinder& binder, const syntax::Assignment& assignment) {
  using Mode = syntax::Assignment::Mode;
  const bool is_set = IsSet(names, assignment.value);
  if (assignment.mode != Mode::kReplace && !is_set) {
    const bool adds = assignment.mode == Mode::kAdd;
    throw Error(ErrorCode::kInvalid,
                fmt::format("{0}= works on sets: to {1} the set, write x.{2} {0}= {{value}}; for arithmetic, write "
                            "x.{2} = x.{2} {0} value",
                            adds ? '+' : '-', adds ? "add a value to" : "take a value from",
                            SpellName(assignment.attribute.text)),
                assignment.span);
  }
  const Effect::Kind kind = assignment.mode == Mode::kReplace ? Effect::Kind::kReplace
                            : assignment.mode == Mode::kAdd   ? Effect::Kind::kAdd
                                                              : Effect::Kind::kRemove;
  return {kind, assignment.attribute.text, binder.Bind(assignment.subject), binder.Bind(assignment.value),
          is_set ? std::nullopt : std::optional(assignment.span)};
}

Action BindChange(Scope& scope, const syntax::Update& update) {
  ScalarBinder binder(scope, ScalarBinder::Sets::kEach);
  Effect effect;
  if (const auto* assignment = std::get_if<syntax::Assignment>(&update)) {
    effect = EffectOf(scope.names(), binder, *assignment);
  } else if (const auto* membership = std::get_if<syntax::Membership>(&update)) {
    const ScalarPtr subject = binder.Bind(membership->subject);
    effect = {membership->add ? Effect::Kind::kAdd : Effect::Kind::kRemove, membership->class_name.text, subject,
              subject};
  } else {
    const syntax::Expression& deleted = std::get<syntax::Deletion>(update).subject;
    if (deleted.kind == Kind::kAttribute) {
      throw Error(ErrorCode::kInvalid,
                  fmt::format("DELETE takes nodes and links; to clear an attribute, write SET x.{} = EMPTY",
                              SpellName(deleted.name)),
                  deleted.span);
    }
    const ScalarPtr subject = binder.Bind(deleted);
    effect = {Effect::Kind::kDelete, "", subject, subject};
  }
  return {.member = binder.member(), .effects = {std::move(effect)}};
}

}  // namespace

bool IsSet(const Names& names, const syntax::Expression& value) {
  return value.kind == Kind::kSet ||
         (value.kind == Kind::kParameter && ValueOf(names, value).kind() == Value::Kind::kSet);
}

BoundUpdates BindUpdates(Scope& scope, const std::vector<syntax::Update>& updates) {
  BoundUpdates bound;
  Announcer announcer(scope.names(), bound.written);
  for (const syntax::Update& update : updates) std::visit(announcer, update);
  for (const syntax::Update& update : updates) {
    if (const auto* addition = std::get_if<syntax::Addition>(&update)) {
      for (Action& action : BindAddition(scope, *addition)) bound.actions.push_back(std::move(action));
    } else {
      bound.actions.push_back(BindChange(scope, update));
    }
  }
  return bound;
}

}  // namespace tarski
