#pragma once

#include <memory>

#include "algebra/database.h"
#include "storage/catalog_records.h"
#include "storage/dictionary.h"
#include "storage/engine.h"
#include "storage/page_cache.h"

namespace tarski::storage {

/// One committed state of the database, read through the shared cache.
class Version final : public Snapshot, public Dictionary {
 public:
  /// What the engine holds now.
  Version(const Engine& engine, PageCache& cache);
  /// The same, for a caller that has just written these counters and this catalog.
  Version(const Engine& engine, PageCache& cache, const Counters& counters, Catalog catalog);

  const Engine::View& view() const { return view_; }
  const Counters& counters() const { return counters_; }

  const Catalog& catalog() const override { return catalog_; }
  Id dictionary_size() const override { return size(); }
  std::optional<Id> Find(const Value& value) const override { return Lookup(value); }
  std::shared_ptr<const ValuePage> LoadValues(uint32_t page) const override { return ValuesAt(page); }
  std::shared_ptr<const Page> LoadPage(RelationId relation, Direction direction, uint32_t page) const override;

  Id size() const override { return counters_.dictionary_size; }
  std::shared_ptr<const ValuePage> ValuesAt(uint32_t page) const override;
  std::shared_ptr<const IndexPage> IndexAt(uint32_t page) const override;

 private:
  template <typename Decoded, typename Decode>
  std::shared_ptr<const Decoded> Cached(const PageKey& key, const Decode& decode) const;

  PageCache& cache_;
  Engine::View view_;
  Counters counters_;
  Catalog catalog_;
};

}  // namespace tarski::storage
