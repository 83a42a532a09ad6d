#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "algebra/catalog.h"
#include "storage/engine.h"
#include "storage/store.h"

// What the catalog family holds: the counters, relations and views by name, request ids, and settings.
namespace tarski::storage {

struct Counters {
  uint64_t version = 0;
  Id dictionary_size = 0;
  uint32_t next_relation = 2;  ///< Even.
  uint64_t next_object_key = 1;
  uint64_t requests = 0;  ///< Commits that had a request id.
};

Counters ReadCounters(const Engine::View& view);
void WriteCounters(const Counters& counters, Engine::Batch& batch);

Catalog ReadCatalog(const Engine::View& view);
/// Writes what the catalog has under the name, which may be nothing.
void WriteName(const Catalog& catalog, const std::string& name, Engine::Batch& batch);

std::optional<CommitResult> ReadRequest(const Engine::View& view, std::string_view id);
/// Counts the request, and forgets the oldest one if there are too many.
void WriteRequest(const Engine::View& view, std::string_view id, const CommitResult& result, Counters& counters,
                  Engine::Batch& batch);

std::map<std::string, std::string> ReadSettings(const Engine::View& view);
void WriteSetting(const std::string& key, const std::optional<std::string>& value, Engine::Batch& batch);

}  // namespace tarski::storage
