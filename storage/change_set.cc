#include "storage/change_set.h"

namespace tarski::storage {

std::string ChangeSet::Get(const RecordKey& key) const {
  if (const auto found = records_.find(key); found != records_.end()) return found->second;
  return IsNew(key.page) ? std::string() : base_.Get(key);
}

bool ChangeSet::Touches(const PageKey& page) const {
  const auto found = records_.lower_bound({page});
  return IsNew(page) || (found != records_.end() && found->first.page == page);
}

std::string& ChangeSet::Edit(const RecordKey& key) { return records_[key] = Get(key); }

void ChangeSet::DropRelation(uint32_t relation) {
  for (const Family family : {Family::kForward, Family::kInverse}) {
    records_.erase(records_.lower_bound({{family, relation}}), records_.lower_bound({{family, relation + 1}}));
  }
  if (relation < first_new_relation_) dropped_.push_back(relation);
}

size_t ChangeSet::bytes() const {
  constexpr size_t kKeyAndLengths = 24;
  size_t bytes = 0;
  for (const auto& [key, record] : records_) bytes += kKeyAndLengths + record.size();
  return bytes;
}

std::vector<PageKey> ChangeSet::MoveInto(Engine::Batch& batch) {
  for (const uint32_t relation : dropped_) {
    for (const Family family : {Family::kForward, Family::kInverse}) {
      batch.EraseRange(family, RecordKey{{family, relation}}.Bytes(), RecordKey{{family, relation + 1}}.Bytes());
    }
  }
  std::vector<PageKey> pages;
  for (auto record = records_.begin(); record != records_.end(); record = records_.erase(record)) {
    const PageKey& page = record->first.page;
    batch.Put(page.family, record->first.Bytes(), record->second);
    if (!IsNew(page) && (pages.empty() || pages.back() != page)) pages.push_back(page);
  }
  return pages;
}

}  // namespace tarski::storage
