#include "storage/check.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/error.h"
#include "storage/pair_sort.h"
#include "storage/value_codec.h"

namespace tarski::storage {
namespace {

constexpr size_t kMaxProblems = 100;

/// Stands for a set of pairs, whatever their order, so that two sets are compared without holding either.
struct Digest {
  uint64_t count = 0;
  uint64_t sum = 0;

  void Add(Pair pair) {
    // The finaliser of SplitMix64.
    uint64_t hash = Packed(pair) + 0x9E3779B97F4A7C15ULL;
    hash = (hash ^ (hash >> 30)) * 0xBF58476D1CE4E5B9ULL;
    hash = (hash ^ (hash >> 27)) * 0x94D049BB133111EBULL;
    sum += hash ^ (hash >> 31);
    ++count;
  }
  bool operator==(const Digest&) const = default;
};

void Expect(bool holds, std::string_view problem) {
  if (!holds) throw Error(ErrorCode::kCorrupt, std::string(problem));
}

class Inspection {
 public:
  Inspection(const Version& version, const Budget& budget)
      : version_(version), budget_(budget), is_link_(version.size()), is_live_link_(version.size()) {}

  CheckReport Run(const Engine& engine) {
    const Catalog& catalog = version_.catalog();
    report_ = {
        .version = version_.counters().version, .values = version_.size(), .relations = catalog.relations.size()};
    Attempt("the table files", [&] { engine.VerifyChecksums(); });
    Attempt("the dictionary", [&] { CheckDictionary(); });
    // Edges come first, since they say which links may have attributes.
    for (const bool edges : {true, false}) {
      for (const auto& relation : catalog.relations) {
        if ((relation.second.kind == RelationKind::kEdge) != edges) continue;
        report_.pairs += relation.second.pairs.pairs;
        Attempt(SpellName(relation.first), [&] { CheckRelation(relation.first, relation.second); });
      }
    }
    return std::move(report_);
  }

 private:
  void Attempt(const std::string& subject, const std::function<void()>& check) {
    try {
      check();
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kCorrupt && error.code() != ErrorCode::kUnavailable) throw;
      if (report_.problems.size() < kMaxProblems) report_.problems.push_back(subject + ": " + error.what());
    }
  }

  void CheckDictionary() {
    Digest expected;
    std::string code;
    for (Id id = 0; id < version_.size();) {
      budget_.Check();
      const auto page = ReadValuePage(version_.view(), id >> kPageBits, version_.size());
      for (const Value& value : *page) {
        is_link_[id] = value.kind() == Value::Kind::kLink;
        if (!is_link_[id] || value.link().serial == 0) {
          code.clear();
          EncodeValue(value, code);
          expected.Add({IndexHash(code), id});
        }
        ++id;
      }
    }
    Digest found;
    for (uint32_t page = 0; page < kIndexPages; ++page) {
      budget_.Check();
      const auto entries = ReadIndexPage(version_.view(), page);
      if (entries == nullptr) continue;
      for (const Pair entry : *entries) found.Add(entry);
    }
    Expect(found == expected, "the index does not agree with the values");
  }

  /// Visits one direction's pairs, checking their order and their ranges.
  void Walk(const StoredPairs& stored, Direction direction, const std::function<void(Pair)>& visit) const {
    const bool forward = direction == Direction::kForward;
    const Id begin = forward ? stored.left_begin : stored.right_begin;
    const Id end = forward ? stored.left_end : stored.right_end;
    const PairSet set(version_.view(), stored.id, direction);
    std::vector<Pair> pairs;
    for (uint32_t page = begin >> kPageBits; begin < end && page <= (end - 1) >> kPageBits; ++page) {
      budget_.Check();
      pairs.clear();
      set.AppendPage(page, pairs);
      Expect(std::adjacent_find(pairs.begin(), pairs.end(), std::greater_equal<>()) == pairs.end(),
             "pairs are out of order");
      for (const Pair pair : pairs) {
        Expect(pair.left < version_.size() && pair.right < version_.size(), "a pair has a dangling id");
        Expect(pair.left >> kPageBits == page && pair.left >= begin && pair.left < end, "a pair is on the wrong page");
        visit(forward ? pair : Pair{pair.right, pair.left});
      }
    }
  }

  void CheckPairs(const StoredPairs& stored, const std::function<void(Pair)>& visit) const {
    Digest forward;
    Digest inverse;
    Walk(stored, Direction::kForward, [&](Pair pair) {
      Expect(!is_link_[pair.right], "a link is a node or a value");
      forward.Add(pair);
      visit(pair);
    });
    Walk(stored, Direction::kInverse, [&](Pair pair) { inverse.Add(pair); });
    Expect(forward == inverse, "the two directions do not agree");
    Expect(forward.count == stored.pairs,
           fmt::format("it has {} pairs, not the {} of the catalog", forward.count, stored.pairs));
  }

  void CheckRelation(const std::string& name, const CatalogEntry& entry) {
    CheckPairs(entry.pairs, [&](Pair pair) {
      Expect(entry.kind != RelationKind::kClass || pair.left == pair.right, "a member is paired with another value");
      Expect(!is_link_[pair.left] || (entry.kind == RelationKind::kAttribute && is_live_link_[pair.left]),
             "a pair has a dangling link");
    });
    if (entry.kind == RelationKind::kEdge) CheckLinks(name, entry);
  }

  void CheckLinks(const std::string& edge, const CatalogEntry& entry) {
    std::vector<Pair> pairs;
    Digest targets;
    std::shared_ptr<const ValuePage> values;
    uint32_t page = 0;
    CheckPairs(entry.link_sources, [&](Pair pair) {
      const Id id = pair.left;
      if (values == nullptr || page != id >> kPageBits) {
        page = id >> kPageBits;
        values = ReadValuePage(version_.view(), page, version_.size());
      }
      const Value& value = (*values)[id & (kPageSize - 1)];
      Expect(value.kind() == Value::Kind::kLink && value.link().edge == edge && value.link().source == pair.right,
             "a link has the wrong source");
      is_live_link_[id] = true;
      targets.Add({id, value.link().target});
      pairs.push_back({pair.right, value.link().target});
    });
    Digest found;
    CheckPairs(entry.link_targets, [&](Pair pair) { found.Add(pair); });
    Expect(found == targets, "a link has the wrong target");
    SortUnique(pairs);
    Expect(PairSet(version_.view(), entry.pairs.id, Direction::kForward).Present(pairs).size() == pairs.size(),
           "a link joins a pair that the edge lacks");
    Expect(pairs.size() + entry.bare_pairs == entry.pairs.pairs, "the catalog miscounts its pairs without a link");
  }

  const Version& version_;
  const Budget& budget_;
  std::vector<bool> is_link_;
  std::vector<bool> is_live_link_;
  CheckReport report_;
};

}  // namespace

CheckReport CheckVersion(const Engine& engine, const Version& version, const Budget& budget) {
  return Inspection(version, budget).Run(engine);
}

}  // namespace tarski::storage
