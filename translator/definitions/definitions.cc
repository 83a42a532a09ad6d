#include "translator/definitions/definitions.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "translator/definitions/recursion.h"
#include "translator/parser/parser.h"

namespace tarski {
namespace {

constexpr size_t kLongestChain = 1000;

std::string_view Describe(Use use) {
  static constexpr std::array kWords = {"", "negation", "a group", "a summary", "an aggregate"};
  return kWords[static_cast<size_t>(use)];
}

void Note(std::map<std::string, Use>& reads, const std::string& name, Use use) {
  if (Use& known = reads[name]; known == Use::kPlain) known = use;
}

}  // namespace

bool Definitions::Has(std::string_view name) const {
  return (defined_ != nullptr && defined_->contains(name)) || names_.context().snapshot.catalog().views.contains(name);
}

std::vector<std::string> Definitions::AllNames() const {
  std::vector<std::string> all;
  for (const auto& [name, view] : names_.context().snapshot.catalog().views) all.push_back(name);
  if (defined_ == nullptr) return all;
  for (const auto& [name, rules] : *defined_) all.push_back(name);
  return all;
}

const std::vector<Rule>& Definitions::RulesOf(const std::string& name) {
  if (defined_ != nullptr && defined_->contains(name)) return defined_->at(name);
  const auto [rules, is_new] = views_.try_emplace(name);
  if (!is_new) return rules->second;
  for (const std::string& text : names_.context().snapshot.catalog().views.at(name).statements) {
    const auto script = std::make_shared<const syntax::Script>(ParseScript(text));
    rules->second.push_back({&std::get<syntax::Definition>(script->statements.at(0).body), script});
  }
  return rules->second;
}

Named Definitions::Outline(const std::string& name) {
  Expressions& expressions = names_.expressions();
  const std::vector<Rule>& rules = RulesOf(name);
  const bool is_edge = rules[0].definition->to.has_value();
  Named named{is_edge ? RelationKind::kEdge : RelationKind::kClass, false, nullptr, expressions.Empty(),
              expressions.Empty()};
  for (const Rule& rule : rules) {
    for (const syntax::Attribute& label : rule.definition->labels) named.labels.insert(label.name.text);
  }
  named.pairs = expressions.Read(expressions.NewVariable(), SpellName(name), {{1, 1, 1}, !is_edge});
  if (!named.labels.empty()) named.link_sources = named.link_targets = named.pairs;
  return named;
}

void Definitions::NoteRead(const std::string& name, Use use) {
  if (reading_ != nullptr) Note(*reading_, name, use);
}

Named Definitions::Find(const std::string& name) {
  if (reading_ != nullptr) return Outline(name);
  if (!resolved_.contains(name)) Explore(name);
  return resolved_.at(name);
}

BoundRule Definitions::Bind(const Rule& rule, bool labelled) {
  in_view_ = rule.view != nullptr;
  try {
    BoundRule bound(names_, *rule.definition, labelled);
    in_view_ = false;
    return bound;
  } catch (const Error& error) {
    reading_ = nullptr;
    if (!std::exchange(in_view_, false) || !error.span()) throw;
    throw Error(error.code(), fmt::format("in the view {}: {}", SpellName(rule.definition->name.text), error.what()));
  }
}

std::map<std::string, Use> Definitions::Reads(const Rule& rule) {
  std::map<std::string, Use> reads;
  reading_ = &reads;
  const bool aggregates = Bind(rule, false).aggregates();
  reading_ = nullptr;
  for (auto& [name, use] : reads) {
    if (aggregates && use == Use::kPlain) use = Use::kAggregate;
  }
  return reads;
}

/// Tarjan's search for strong components. Gives the earliest open name that this one leads back to.
size_t Definitions::Explore(const std::string& name) {
  if (open_.size() == kLongestChain) {
    throw Error(ErrorCode::kExhausted,
                fmt::format("definitions build on each other beyond the limit of {}", kLongestChain));
  }
  Visit& visit = visits_[name] = {open_.size()};
  open_.push_back(name);
  for (const Rule& rule : RulesOf(name)) {
    for (const auto& [read, use] : Reads(rule)) {
      if (Has(read)) Note(visit.reads, read, use);
    }
  }
  size_t lowest = visit.number;
  for (const auto& [read, use] : visit.reads) {
    if (!resolved_.contains(read))
      lowest = std::min(lowest, visits_.contains(read) ? visits_[read].number : Explore(read));
  }
  if (lowest == visit.number) {
    const std::vector<std::string> component(open_.begin() + static_cast<ptrdiff_t>(lowest), open_.end());
    open_.resize(lowest);
    RefuseCycles(component);
    Resolve(component);
  }
  return lowest;
}

void Definitions::RefuseCycles(const std::vector<std::string>& component) {
  for (const std::string& name : component) {
    for (const auto& [read, use] : visits_[name].reads) {
      if (use == Use::kPlain || resolved_.contains(read)) continue;
      // The shortest way back, found from its far end.
      std::map<std::string, std::string> next = {{name, name}};
      for (std::deque<std::string> queue = {name}; !next.contains(read); queue.pop_front()) {
        for (const std::string& other : component) {
          if (visits_[other].reads.contains(queue.front()) && next.emplace(other, queue.front()).second)
            queue.push_back(other);
        }
      }
      std::string cycle = SpellName(name);
      for (std::string at = read; at != name; at = next[at]) cycle += " -> " + SpellName(at);
      const Rule& first = RulesOf(name)[0];
      throw Error(ErrorCode::kInvalid,
                  fmt::format("{0} is recursive through {1}, so it has no least meaning: {2} -> {0}", SpellName(name),
                              Describe(use), cycle),
                  first.view == nullptr ? std::optional(first.definition->name.span) : std::nullopt);
    }
  }
}

void Definitions::Resolve(const std::vector<std::string>& component) {
  const Reducer reducer(names_.expressions(), names_.context().budget, names_.report());
  const auto bind_rules = [&](const std::string& name, const Named& outline) {
    std::vector<BoundRule> rules;
    for (const Rule& rule : RulesOf(name)) rules.push_back(Bind(rule, !outline.labels.empty()));
    return rules;
  };
  if (const std::string& name = component[0]; component.size() == 1 && !visits_[name].reads.contains(name)) {
    const Named outline = Outline(name);
    resolved_[name] = Define(reducer, name, outline, bind_rules(name, outline));
    return;
  }
  Recursion recursion(reducer);
  for (const std::string& name : component) resolved_[name] = recursion.Declare(name, Outline(name));
  for (size_t i = 0; i < component.size(); ++i) {
    std::vector<BoundRule> rules = bind_rules(component[i], resolved_[component[i]]);
    for (size_t j = 0; j < rules.size(); ++j) {
      if (!rules[j].has_arithmetic() || !IsChanging(rules[j].graph())) continue;
      const Rule& rule = RulesOf(component[i])[j];
      throw Error(
          ErrorCode::kInvalid,
          fmt::format("the head of the recursive definition {} holds arithmetic, which could go on for ever; to "
                      "add up along paths, use YIELD",
                      SpellName(component[i])),
          rule.view == nullptr ? std::optional(rule.definition->name.span) : std::nullopt);
    }
    recursion.SetRules(i, std::move(rules));
  }
  const std::vector<Named> solved = recursion.Solve();
  for (size_t i = 0; i < component.size(); ++i) resolved_[component[i]] = solved[i];
}

}  // namespace tarski
