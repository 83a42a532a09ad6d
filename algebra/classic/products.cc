#include "algebra/classic/products.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <iterator>

#include "algebra/classic/listing.h"
#include "algebra/kernels/kernels.h"

namespace tarski::classic {
namespace {

/// Room for `size` pairs, if the operator may have it.
std::vector<Pair> Admit(const Context& context, std::string_view name, uint64_t size) {
  // The list of pairs, and the arrays that are sorted out of it.
  constexpr uint64_t kBytesPerPair = 16;
  const uint64_t most = std::min(kMaxProductPairs, context.budget.memory_limit / kBytesPerPair);
  if (size > most) {
    throw Error(ErrorCode::kExhausted,
                fmt::format("{} is too large: its size would be {} pairs, and the {}limit is {}; select from its "
                            "operands first, or use diff",
                            name, size, most < kMaxProductPairs ? "memory " : "", most));
  }
  std::vector<Pair> pairs;
  pairs.reserve(size);
  return pairs;
}

/// `lefts` × `rights`, both ascending, but for the pairs of `without`, which lie within it.
RelationPtr Rectangle(const Context& context, std::string_view name, Ids lefts, Ids rights, const Relation* without) {
  const auto cursor = without == nullptr ? nullptr : without->Open();
  uint64_t size = uint64_t{lefts.size()} * rights.size();
  for (const Id left : cursor == nullptr ? Ids() : lefts) {
    context.budget.Check();
    size -= cursor->Count(left);
  }
  std::vector<Pair> pairs = Admit(context, name, size);
  for (const Id left : lefts) {
    context.budget.Check();
    for (const Id right : rights) {
      if (cursor == nullptr || !cursor->Contains(left, right)) pairs.push_back({left, right});
    }
  }
  return kernels::FromPairs(context, std::move(pairs));
}

/// An outer value of a theta composition, with the one middle value that decides which partners it has.
struct Witness {
  Id outer = 0;
  Id middle = 0;
};

/// Each left value with its only right value, or with kNoId where it has several and so differs from anything.
std::vector<Witness> SoleValues(const Context& context, const Relation& relation) {
  std::vector<Witness> witnesses;
  const auto cursor = relation.Open();
  for (const Id left : relation.Lefts()) {
    context.budget.Check();
    const Ids row = cursor->RowUpTo(left, 2);
    if (!row.empty()) witnesses.push_back({left, row.size() == 1 ? row[0] : kNoId});
  }
  return witnesses;
}

Value::Kind ComparableKind(const Value& value) { return value.is_number() ? Value::Kind::kInt : value.kind(); }

/// Each left value with its least, or greatest, right value of each kind.
std::vector<Witness> Extremes(const Context& context, const Relation& relation, bool greatest) {
  const Values& values = context.values;
  std::vector<Witness> witnesses;
  const auto cursor = relation.Open();
  for (const Id left : relation.Lefts()) {
    const size_t first = witnesses.size();
    for (const Id right : cursor->Row(left)) {
      context.budget.Check();
      const auto rival = std::find_if(witnesses.begin() + first, witnesses.end(), [&](Witness witness) {
        return ComparableKind(values[witness.middle]) == ComparableKind(values[right]);
      });
      if (rival == witnesses.end()) {
        witnesses.push_back({left, right});
      } else if ((values[right] > values[rival->middle]) == greatest) {
        rival->middle = right;
      }
    }
  }
  return witnesses;
}

using Partners = std::array<std::span<const Witness>, 2>;

/// Pairs each of `lefts` with the partners that `find` gives it, once to count and once to list.
template <typename Find>
RelationPtr Join(const Context& context, std::string_view name, const std::vector<Witness>& lefts, const Find& find) {
  uint64_t size = 0;
  for (const Witness left : lefts) {
    context.budget.Check();
    for (const auto run : find(left.middle)) size += run.size();
  }
  std::vector<Pair> pairs = Admit(context, name, size);
  for (const Witness left : lefts) {
    context.budget.Check();
    for (const auto run : find(left.middle)) {
      for (const Witness right : run) pairs.push_back({left.outer, right.outer});
    }
  }
  return kernels::FromPairs(context, std::move(pairs));
}

RelationPtr NotEqualCompose(const Context& context, const Relation& first, const Relation& inverse_of_second) {
  const auto by_middle = [&](Witness a, Witness b) {
    context.budget.Check();
    return a.middle < b.middle;
  };
  std::vector<Witness> rights = SoleValues(context, inverse_of_second);
  std::sort(rights.begin(), rights.end(), by_middle);
  return Join(context, NameOf(Theta::kNotEqual), SoleValues(context, first), [&](Id middle) {
    if (middle == kNoId) return Partners{rights};
    const auto [from, to] = std::equal_range(rights.begin(), rights.end(), Witness{0, middle}, by_middle);
    return Partners{{{rights.begin(), from}, {to, rights.end()}}};
  });
}

RelationPtr OrderedCompose(const Context& context, Theta theta, const Relation& first,
                           const Relation& inverse_of_second) {
  const bool ascending = theta == Theta::kLessEqual;
  const Values& values = context.values;
  const auto before = [&](Witness a, Witness b) {
    context.budget.Check();
    return ascending ? values[a.middle] < values[b.middle] : values[b.middle] < values[a.middle];
  };
  std::vector<Witness> rights = Extremes(context, inverse_of_second, /*greatest=*/ascending);
  std::sort(rights.begin(), rights.end(), before);
  return Join(context, NameOf(theta), Extremes(context, first, !ascending), [&](Id middle) {
    const auto from = std::lower_bound(rights.begin(), rights.end(), Witness{0, middle}, before);
    const auto to = std::partition_point(from, rights.end(), [&](Witness right) {
      return ComparableKind(values[right.middle]) == ComparableKind(values[middle]);
    });
    return Partners{{{from, to}, {}}};
  });
}

}  // namespace

RelationPtr Complement(const Context& context, const RelationPtr& relation) {
  const std::vector<Id> lefts = ListLefts(context, *relation);
  const std::vector<Id> rights = ListLefts(context, *relation->Inverse());
  std::vector<Id> all;
  std::set_union(lefts.begin(), lefts.end(), rights.begin(), rights.end(), std::back_inserter(all));
  return Rectangle(context, "compl", all, all, relation.get());
}

RelationPtr Complement1(const Context& context, const RelationPtr& relation) {
  return Rectangle(context, "compl1", ListLefts(context, *relation), ListLefts(context, *relation->Inverse()),
                   relation.get());
}

RelationPtr Cross(const Context& context, const RelationPtr& first, const RelationPtr& second) {
  return Rectangle(context, "cross", ListLefts(context, *first), ListLefts(context, *second->Inverse()), nullptr);
}

std::string_view NameOf(Theta theta) {
  return theta == Theta::kNotEqual ? "necompose" : theta == Theta::kLessEqual ? "lecompose" : "gecompose";
}

RelationPtr ThetaCompose(const Context& context, Theta theta, const RelationPtr& first, const RelationPtr& second) {
  if (theta == Theta::kNotEqual) return NotEqualCompose(context, *first, *second->Inverse());
  return OrderedCompose(context, theta, *first, *second->Inverse());
}

}  // namespace tarski::classic
