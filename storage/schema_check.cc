#include "storage/schema_check.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/error.h"
#include "storage/pair_sort.h"

namespace tarski::storage {
namespace {

constexpr size_t kMaxSpelledBytes = 200;

class Checker {
 public:
  Checker(const Relations& relations, const Dictionary& dictionary) : relations_(relations), values_(dictionary) {}

  void Check(const std::string& name, const CatalogEntry& entry, const std::map<std::string, Unchecked>& unchecked) {
    const auto of = [&](const std::string& relation) -> const Unchecked& {
      const auto found = unchecked.find(relation);
      return found == unchecked.end() ? nothing_ : found->second;
    };
    const Declaration& declaration = entry.declaration;
    const Unchecked& own = of(name);
    const bool is_class = entry.kind == RelationKind::kClass;

    for (const AttributeDeclaration& attribute : declaration.attributes) {
      const StoredPairs& holders = is_class ? entry.pairs : entry.link_sources;
      std::vector<Pair> suspects = own.declared ? relations_.All(holders) : of(attribute.name).added;
      if (is_class) Append(suspects, own.added);
      SortByLeft(suspects);
      CheckAttribute(name, attribute, Lefts(relations_.Forward(holders).Rows(Lefts(suspects))));
    }
    if (!declaration.single && declaration.ends.empty()) return;

    std::vector<Pair> pairs = own.declared ? relations_.All(entry.pairs) : own.added;
    SortUnique(pairs);
    if (declaration.single) CheckSingle(name, entry, Lefts(pairs));
    for (const auto& [from, to] : declaration.ends) {
      Append(pairs, relations_.Forward(entry.pairs).Rows(SortedLefts(of(from).removed)));
      Append(pairs, Inverted(relations_.Inverse(entry.pairs).Rows(SortedLefts(of(to).removed))));
    }
    if (declaration.ends.empty()) return;
    SortUnique(pairs);
    // Few pairs are left by now, so only those are looked up to see whether they are still there.
    const std::vector<Pair> strays = relations_.Forward(entry.pairs).Present(Strays(declaration, std::move(pairs)));
    if (!strays.empty()) throw Error(ErrorCode::kSchema, DescribeStray(name, declaration, strays.front()));
  }

  /// Those of the sorted pairs that none of the declared ends admit.
  std::vector<Pair> Strays(const Declaration& declaration, std::vector<Pair> pairs) const {
    for (const auto& [from, to] : declaration.ends) {
      const std::vector<Id> sources = Members(from, Lefts(pairs));
      std::vector<Pair> turned = Inverted(pairs);
      const std::vector<Id> targets = Members(to, Lefts(turned));
      // Each side is a merge with its members; a pair stays if either end is missing.
      std::vector<Pair> strays = Inverted(Outside(turned, targets));
      Append(strays, Outside(pairs, sources));
      SortUnique(strays);
      pairs = std::move(strays);
    }
    return pairs;
  }

  std::string DescribeStray(const std::string& edge, const Declaration& declaration, Pair pair) {
    std::string rule;
    for (const auto& [from, to] : declaration.ends) {
      rule += fmt::format("{}FROM {} TO {}", rule.empty() ? "" : " or ", SpellName(from), SpellName(to));
    }
    std::string text = fmt::format("the edge {} is declared {}, but would join {} to {}", SpellName(edge), rule,
                                   Show(pair.left), Show(pair.right));
    if (declaration.ends.size() != 1) return text;
    const auto& [from, to] = declaration.ends.front();
    const bool source_fits = !Members(from, Ids(&pair.left, 1)).empty();
    if (source_fits && !Members(to, Ids(&pair.right, 1)).empty()) return text;
    return fmt::format("{}, and {} is not in {}", text, Show(source_fits ? pair.right : pair.left),
                       SpellName(source_fits ? to : from));
  }

 private:
  static void Append(std::vector<Pair>& pairs, const std::vector<Pair>& more) {
    pairs.insert(pairs.end(), more.begin(), more.end());
  }

  static std::vector<Id> SortedLefts(std::vector<Pair> pairs) {
    SortByLeft(pairs);
    return Lefts(pairs);
  }

  /// The pairs whose left value is not a member.
  static std::vector<Pair> Outside(std::span<const Pair> pairs, Ids members) {
    std::vector<Pair> outside;
    auto member = members.begin();
    for (const Pair pair : pairs) {
      while (member != members.end() && *member < pair.left) ++member;
      if (member == members.end() || *member != pair.left) outside.push_back(pair);
    }
    return outside;
  }

  std::vector<Pair> Rows(const std::string& name, Ids lefts) const {
    return relations_.Forward(relations_.catalog().relations.at(name).pairs).Rows(lefts);
  }

  std::vector<Id> Members(const std::string& name, Ids nodes) const { return Lefts(Rows(name, nodes)); }

  std::string Show(Id id) {
    const Value& value = values_[id];
    if (value.kind() == Value::Kind::kLink) {
      return fmt::format("the link from {} to {}", Show(value.link().source), Show(value.link().target));
    }
    std::string text = Spell(value);
    if (text.size() <= kMaxSpelledBytes) return text;
    size_t end = kMaxSpelledBytes;
    while ((text[end] & 0xC0) == 0x80) --end;
    return text.substr(0, end) + "...";
  }

  void CheckAttribute(const std::string& holder, const AttributeDeclaration& attribute, Ids holders) {
    const std::vector<Pair> pairs = Rows(attribute.name, holders);
    const auto fail = [&](Id node, const std::string& values) {
      throw Error(ErrorCode::kSchema, fmt::format("{} declares {}, but {} would have {}", SpellName(holder),
                                                  SpellAttribute(attribute), Show(node), values));
    };
    for (size_t i = 0; i < pairs.size(); ++i) {
      const auto [node, value] = pairs[i];
      if (const Value::Kind kind = values_[value].kind(); !HasType(kind, attribute.type)) {
        fail(node, fmt::format("the value {}, which is {}", Show(value), DescribeKind(kind)));
      }
      if (!attribute.is_set && i > 0 && pairs[i - 1].left == node) {
        fail(node, fmt::format("both {} and {}; only a SET OF holds several", Show(pairs[i - 1].right), Show(value)));
      }
    }
  }

  void CheckSingle(const std::string& edge, const CatalogEntry& entry, Ids sources) {
    const std::vector<Pair> pairs = relations_.Forward(entry.pairs).Rows(sources);
    const auto first = std::adjacent_find(pairs.begin(), pairs.end(), [](Pair a, Pair b) { return a.left == b.left; });
    if (first == pairs.end()) return;
    throw Error(ErrorCode::kSchema,
                fmt::format("the edge {} is declared SINGLE, but would join {} to both {} and {}", SpellName(edge),
                            Show(first->left), Show(first->right), Show((first + 1)->right)));
  }

  const Relations& relations_;
  ValueReader values_;
  const Unchecked nothing_{};
};

}  // namespace

bool HasType(Value::Kind kind, ValueType type) {
  using Kind = Value::Kind;
  switch (type) {
    case ValueType::kString:
      return kind == Kind::kString;
    case ValueType::kInt:
      return kind == Kind::kInt;
    case ValueType::kFloat:
      return kind == Kind::kFloat || kind == Kind::kInt;
    case ValueType::kBool:
      return kind == Kind::kBool;
    case ValueType::kDate:
      return kind == Kind::kDate;
  }
  return false;
}

void CheckDeclarations(Relations& relations, const Dictionary& dictionary) {
  const std::map<std::string, Unchecked> unchecked = relations.TakeUnchecked();
  if (unchecked.empty()) return;
  Checker checker(relations, dictionary);
  for (const auto& [name, entry] : relations.catalog().relations) checker.Check(name, entry, unchecked);
}

void RequireUnneededClass(const std::string& name, const Relations& relations, const Dictionary& dictionary) {
  Checker checker(relations, dictionary);
  for (const auto& [edge, entry] : relations.catalog().relations) {
    Declaration rest = entry.declaration;
    if (std::erase_if(rest.ends, [&](const auto& ends) { return ends.first == name || ends.second == name; }) == 0)
      continue;
    const std::vector<Pair> strays = checker.Strays(rest, relations.All(entry.pairs));
    if (strays.empty()) continue;
    throw Error(ErrorCode::kSchema,
                fmt::format("cannot drop the class {}: {}; drop or empty the edge first", SpellName(name),
                            checker.DescribeStray(edge, entry.declaration, strays.front())));
  }
}

}  // namespace tarski::storage
