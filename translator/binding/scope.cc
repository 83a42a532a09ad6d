#include "translator/binding/scope.h"

#include <fmt/format.h>

#include <algorithm>

namespace tarski {
namespace {

Keys SharedKeys(const Sketch::Union& choice, bool in_all);

/// The named variables outside groups; of a choice, those that some branch names.
Keys NamedKeys(const Sketch& sketch) {
  Keys keys = DrawnKeys(sketch);
  for (const syntax::Name* name : ResultNames(sketch)) keys.emplace(name->text, name->span);
  for (const Sketch::Union& choice : sketch.unions) keys.merge(SharedKeys(choice, false));
  std::erase_if(keys, [](const auto& key) { return !IsNamed(key.first); });
  return keys;
}

Keys SharedKeys(const Sketch::Union& choice, bool in_all) {
  Keys shared;
  for (size_t i = 0; choice.shares && i < choice.branches.size(); ++i) {
    Keys keys = NamedKeys(choice.branches[i]);
    if (i == 0 || !in_all) {
      shared.merge(keys);
    } else {
      std::erase_if(shared, [&](const auto& key) { return !keys.contains(key.first); });
    }
  }
  return shared;
}

[[noreturn]] void RefuseTie(const std::string& name, Span span) {
  throw Error(
      ErrorCode::kInvalid,
      fmt::format("{0} ties two groups, neither of which holds the other; put them in one box, draw ({0}) outside "
                  "both, or move the condition inside its group",
                  SpellName(name)),
      span);
}

}  // namespace

Scope::Scope(Names& names) : vocabulary(std::make_shared<Vocabulary>(Vocabulary{&names})) {}

Scope::Scope(Scope& outer, Use use)
    : vocabulary(outer.vocabulary), outer(&outer), use(outer.use == Use::kPlain ? use : outer.use) {}

ScalarPtr Scope::ScalarOf(Tag tag) const {
  return MakeScalar({.kind = Scalar::Kind::kTag,
                     .name = expressions().NameOf(tag),
                     .tag = tag,
                     .deferred = vocabulary->deferred.contains(tag)});
}

Tag Scope::NewTag(const std::string& name) {
  const Tag tag = expressions().NewTag(name);
  graph->own.insert(tag);
  return tag;
}

std::optional<Tag> Scope::Find(const std::string& key) const {
  for (const Scope* scope = this; scope != nullptr; scope = scope->outer) {
    if (const auto found = scope->variables.find(key); found != scope->variables.end()) return found->second;
  }
  return std::nullopt;
}

bool Scope::OnlyTests(Tag tag) const {
  if (graph->own.contains(tag) || outer == nullptr) return false;
  return group || outer->OnlyTests(tag);
}

void Scope::RequireGrouped(const std::string& name, Span span) const {
  if (grouped.contains(name)) return;
  std::vector<std::string> known;
  for (const Scope* scope = this; scope != nullptr; scope = scope->outer) {
    if (scope->grouped.contains(name)) RefuseTie(name, span);
    for (const auto& [key, first] : scope->mentions) known.push_back(key);
  }
  throw Error(ErrorCode::kUnknownName,
              fmt::format("there is no variable named {} here{}", SpellName(name), OfferNearest(name, known)), span);
}

void Scope::DeclareKey(const std::string& key, Span span, bool is_computed) {
  if (const auto first = mentions.find(key); first != mentions.end() && span.begin < first->second.begin) {
    first->second = span;
  }
  if (const std::optional<Tag> tag = Find(key)) {
    if (computed.erase(*tag) > 0) matched.insert(*tag);
    for (Scope* scope = this; !scope->variables.contains(key); scope = scope->outer) scope->redrawn.insert(*tag);
    return;
  }
  for (const Scope* scope = outer; scope != nullptr; scope = scope->outer) {
    if (scope->grouped.contains(key)) RefuseTie(key, span);
  }
  const Tag tag = variables[key] = NewTag(IsNamed(key) ? SpellName(key) : "");
  (is_computed ? computed : matched).insert(tag);
  if (IsNamed(key)) mentions.emplace(key, span);
}

void Scope::Declare(const Sketch& drawing) {
  sketch = &drawing;
  const Keys keys = DrawnKeys(drawing);
  std::vector<std::pair<std::string, Span>> in_order(keys.begin(), keys.end());
  std::ranges::sort(in_order, {}, [](const auto& key) { return key.second.begin; });
  for (const auto& [key, span] : in_order) DeclareKey(key, span, false);
  for (const syntax::Name* name : ResultNames(drawing)) DeclareKey(name->text, name->span, true);
  for (const Sketch::Union& choice : drawing.unions) {
    for (const auto& [key, span] : SharedKeys(choice, true)) DeclareKey(key, span, false);
  }
  for (const Sketch::Union& choice : drawing.unions) DeclareShared(choice);
  for (const Sketch::Group& drawn : drawing.groups) OpenGroup(drawn);
  for (const Sketch::Union& choice : drawing.unions) OpenChoice(choice);
}

void Scope::DeclareShared(const Sketch::Union& choice) {
  for (const auto& [key, span] : SharedKeys(choice, false)) {
    if (Find(key)) continue;
    throw Error(ErrorCode::kInvalid,
                fmt::format("the branches of a UNION must name the same new variables, but only some name {}; leave "
                            "the node anonymous, or name it in all",
                            SpellName(key)),
                span);
  }
}

void Scope::OpenGroup(const Sketch::Group& drawn) {
  const syntax::Count& count = *drawn.count;
  if (drawn.counted && Find(*drawn.counted)) {
    throw Error(
        ErrorCode::kInvalid,
        fmt::format("{} is also drawn outside this count, so there is only one of it to count; give the counted "
                    "one a name of its own, or put the count on a box",
                    SpellName(*drawn.counted)),
        count.span);
  }
  Scope& body = *inner.emplace_back(std::make_unique<Scope>(*this, count.most == 0U ? Use::kNegation : Use::kGroup));
  body.group = graph->groups.size();
  body.Declare(drawn.body);
  GraphGroup& made = graph->groups.emplace_back(GraphGroup{body.graph, body.matched, count.least, count.most});
  made.is_drawn = true;
  if (drawn.counted) made.counted = drawn.counted->empty() ? TagSet{} : TagSet{body.variables.at(*drawn.counted)};
  for (const auto& [name, span] : body.mentions) Export(name, span, {&body});
}

void Scope::OpenChoice(const Sketch::Union& drawn) {
  Choice choice;
  Holders branches;
  for (const Sketch& sketched : drawn.branches) {
    Scope& branch = *inner.emplace_back(std::make_unique<Scope>(*this, Use::kPlain));
    branch.Declare(sketched);
    choice.branches.push_back(branch.graph);
    branches.push_back(&branch);
  }
  graph->choices.push_back(std::move(choice));
  for (const auto& [name, span] : branches[0]->mentions) {
    const auto holds = [&, &key = name](const Scope* branch) { return branch->grouped.contains(key); };
    if (drawn.shares && std::ranges::all_of(branches, holds)) Export(name, span, branches);
  }
}

void Scope::Export(const std::string& name, Span span, const Holders& holders) {
  if (!grouped.emplace(name, holders).second) RefuseTie(name, span);
  mentions.emplace(name, span);
}

GroupSet Scope::Collect(const std::vector<std::string>& names, Span span) {
  if (const auto known = sets_.find(names); known != sets_.end()) return known->second;
  return sets_[names] = CollectAs(NewTag(fmt::format("{{{}}}", fmt::join(names, ","))), names, span);
}

GroupSet Scope::CollectAs(Tag list, const std::vector<std::string>& names, Span span) {
  const Holders& holders = grouped.at(names[0]);
  for (const std::string& name : names) {
    if (grouped.at(name) == holders && (holders[0]->group || names.size() == 1)) continue;
    throw Error(ErrorCode::kInvalid,
                fmt::format("an aggregate works over one group, but {} and {} are in different ones",
                            SpellName(names[0]), SpellName(names.back())),
                span);
  }
  GroupSet set{list};
  if (!holders[0]->group) {
    for (Scope* branch : holders) set = branch->CollectAs(list, names, span);
    return set;
  }
  Scope& body = *holders[0];
  std::vector<std::string> deeper;
  for (const std::string& name : names) (body.variables.contains(name) ? set.names : deeper).push_back(name);
  for (const std::string& name : set.names) set.members.push_back(body.variables.at(name));
  Collection collection{list, set.members};
  if (!deeper.empty()) {
    const GroupSet nested = body.Collect(deeper, span);
    collection.nested = nested.list;
    collection.nested_width = nested.members.size();
    set.names.insert(set.names.end(), nested.names.begin(), nested.names.end());
    set.members.insert(set.members.end(), nested.members.begin(), nested.members.end());
  }
  graph->groups[*body.group].collections.push_back(std::move(collection));
  return set;
}

TagSet Scope::Lists() const {
  TagSet lists;
  for (const auto& [names, set] : sets_) lists.insert(set.list);
  return lists;
}

GraphGroup* Scope::GroupOf(const std::string& name) const {
  const std::optional<size_t> position = grouped.at(name)[0]->group;
  return position ? &graph->groups[*position] : nullptr;
}

std::optional<Tag> Scope::CounterOf(const std::string& name) {
  GraphGroup* holder = GroupOf(name);
  const Scope& body = *grouped.at(name)[0];
  const auto variable = body.variables.find(name);
  if (holder == nullptr || variable == body.variables.end() || holder->counted != TagSet{variable->second}) return {};
  if (!holder->counter) holder->counter = NewTag(fmt::format("count({})", SpellName(name)));
  return holder->counter;
}

}  // namespace tarski
