#pragma once

#include <map>
#include <string>
#include <vector>

#include "storage/engine.h"
#include "storage/records.h"

namespace tarski::storage {

/// The records that a transaction has written, laid over the state that it started from.
class ChangeSet final : public Records {
 public:
  /// The base has no relation with an id from `first_new_relation` on.
  ChangeSet(const Records& base, uint32_t first_new_relation) : base_(base), first_new_relation_(first_new_relation) {}

  std::string Get(const RecordKey& key) const override;
  /// Whether the page may differ from the base's.
  bool Touches(const PageKey& page) const;

  /// An empty record is none.
  void Put(const RecordKey& key, std::string record) { records_.insert_or_assign(key, std::move(record)); }
  /// The record, to change in place. The reference lasts as long as the change set.
  std::string& Edit(const RecordKey& key);
  /// Removes both directions. The id must not be used again.
  void DropRelation(uint32_t relation);

  /// About the size of its batch.
  size_t bytes() const;
  /// Empties the change set into a batch, and returns the pages of the base that it changes.
  std::vector<PageKey> MoveInto(Engine::Batch& batch);

 private:
  bool IsNew(const PageKey& page) const {
    return page.family != Family::kDictionary && page.relation >= first_new_relation_;
  }

  const Records& base_;
  uint32_t first_new_relation_;
  std::map<RecordKey, std::string> records_;
  std::vector<uint32_t> dropped_;
};

}  // namespace tarski::storage
