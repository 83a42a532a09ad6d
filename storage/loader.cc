#include "storage/loader.h"

#include <algorithm>

#include "storage/load_ids.h"
#include "storage/load_types.h"
#include "storage/pair_sort.h"
#include "storage/staged_load.h"
#include "storage/writer.h"
#include "tarski/v1/graph.pb.h"

namespace tarski {
namespace storage {
namespace {

using Edit = PairSet::Edit;

/// Writes a staged load, freeing each piece as it goes.
class LoadWriter {
 public:
  LoadWriter(StagedLoad& load, Writer& writer) : load_(load), writer_(writer), relations_(writer.relations()) {}

  v1::LoadSummary Run() {
    Clear();
    Declare();
    FollowDeclaredTypes(relations_.catalog(), load_);
    load_.table.Seal();
    ids_ = AssignIds(load_, writer_.dictionary());
    load_.table = CodeTable();

    for (const auto& [name, flags] : load_.members) WriteClass(name, flags);
    for (auto& [classes, attributes] : load_.node_attributes) GatherAttributes(attributes, ids_);
    for (auto& [name, edge] : load_.edges) WriteEdge(name, std::move(edge));
    for (auto& [name, pairs] : attributes_) WriteAttribute(name, std::move(pairs));
    writer_.EndStatement();
    summary_.set_node_rows(load_.node_rows);
    summary_.set_edge_rows(load_.edge_rows);
    return std::move(summary_);
  }

 private:
  const CatalogEntry* Existing(const std::string& name) const {
    const auto found = relations_.catalog().relations.find(name);
    return found == relations_.catalog().relations.end() ? nullptr : &found->second;
  }

  void Clear() {
    for (const auto& [class_name, attribute] : load_.cleared_values) {
      if (Existing(class_name) == nullptr || Existing(attribute) == nullptr) continue;
      const std::vector<Id> members = Lefts(relations_.All(relations_.Entry(class_name, RelationKind::kClass).pairs));
      std::vector<Pair> values =
          relations_.Forward(relations_.Entry(attribute, RelationKind::kAttribute).pairs).Rows(members);
      relations_.Apply(Edit::kRemove, attribute, values);
    }
    for (const std::string& name : load_.cleared) {
      const CatalogEntry* entry = Existing(name);
      if (entry == nullptr) continue;
      if (entry->kind == RelationKind::kEdge) writer_.links().Release(name);
      relations_.Clear(name);
    }
  }

  void Declare() {
    for (const auto& [name, entry] : load_.declared) relations_.Declare(name, entry.kind, entry.declaration);
    for (auto& [name, view] : load_.views) {
      // As with CREATE VIEW, the statements of one name add up.
      const auto earlier = relations_.catalog().views.find(name);
      View merged = earlier == relations_.catalog().views.end() ? View{view.kind} : earlier->second;
      RequireKind(name, merged.kind, view.kind);
      for (std::string& statement : view.statements) {
        const bool is_stored = earlier != relations_.catalog().views.end() &&
                               std::count(merged.statements.begin(), merged.statements.end(), statement) != 0;
        if (!is_stored) merged.statements.push_back(std::move(statement));
      }
      relations_.SetView(name, merged);
    }
  }

  void Translate(std::vector<Pair>& pairs, Ids lefts) const {
    constexpr size_t kPairsBetweenChecks = size_t{1} << 20;
    for (size_t i = 0; i < pairs.size(); ++i) {
      if (i % kPairsBetweenChecks == 0) CheckBudget();
      pairs[i] = {lefts[pairs[i].left], ids_[pairs[i].right]};
    }
  }

  void WriteClass(const std::string& name, const std::vector<bool>& flags) {
    relations_.Ensure(name, RelationKind::kClass);
    std::vector<Pair> members;
    for (size_t node = 0; node < flags.size(); ++node) {
      if (flags[node]) members.push_back({ids_[node], ids_[node]});
    }
    SortByLeft(members);
    relations_.Apply(Edit::kAdd, name, members);
    v1::LoadSummary::ClassCount& count = *summary_.add_classes();
    count.set_class_name(name);
    count.set_new_members(members.size());
  }

  void WriteEdge(const std::string& name, StagedLoad::Edge edge) {
    const CatalogEntry& entry = relations_.Ensure(name, RelationKind::kEdge);
    const uint64_t pairs_before = entry.pairs.pairs;
    const size_t pair_rows = edge.pairs.size();
    Translate(edge.pairs, ids_);
    SortUnique(edge.pairs);
    writer_.links().AddPairs(name, edge.pairs);
    summary_.set_repeated_rows(summary_.repeated_rows() + pair_rows - edge.pairs.size());
    edge.pairs = std::vector<Pair>();

    Translate(edge.links, ids_);
    GatherAttributes(edge.attributes, writer_.links().Add(name, edge.links));
    summary_.set_new_links(summary_.new_links() + edge.links.size());
    summary_.set_new_pairs(summary_.new_pairs() + entry.pairs.pairs - pairs_before);
  }

  void GatherAttributes(StagedLoad::Attributes& attributes, Ids holders) {
    for (auto& [name, pairs] : attributes) {
      Translate(pairs, holders);
      std::vector<Pair>& all = attributes_[name];
      if (all.size() < pairs.size()) all.swap(pairs);
      all.insert(all.end(), pairs.begin(), pairs.end());
    }
    attributes.clear();
  }

  void WriteAttribute(const std::string& name, std::vector<Pair> pairs) {
    relations_.Ensure(name, RelationKind::kAttribute);
    SortUnique(pairs);
    relations_.Apply(Edit::kAdd, name, pairs);
    summary_.set_new_attribute_values(summary_.new_attribute_values() + pairs.size());
  }

  StagedLoad& load_;
  Writer& writer_;
  Relations& relations_;
  std::vector<Id> ids_;
  StagedLoad::Attributes attributes_;
  v1::LoadSummary summary_;
};

}  // namespace
}  // namespace storage

Loader::Loader() : staged_(std::make_unique<storage::StagedLoad>()) {}

Loader::~Loader() = default;

void Loader::Add(const v1::GraphPart& part) { staged_->Add(part); }

v1::LoadSummary Loader::Apply(WriteTransaction& transaction) {
  const std::unique_ptr<storage::StagedLoad> load = std::move(staged_);
  return storage::LoadWriter(*load, dynamic_cast<storage::Writer&>(transaction)).Run();
}

}  // namespace tarski
