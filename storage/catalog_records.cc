#include "storage/catalog_records.h"

#include "storage/bytes.h"

namespace tarski::storage {
namespace {

// The first byte of a key.
constexpr char kCounters = 'c';
constexpr char kName = 'n';
constexpr char kRequest = 'r';
constexpr char kRequestSlot = 'q';
constexpr char kSetting = 's';

constexpr uint64_t kRequestsKept = 100'000;

std::string Key(char kind, std::string_view name = {}) { return kind + std::string(name); }

template <typename Visit>
void ScanKind(const Engine::View& view, char kind, const Visit& visit) {
  view.Scan(Family::kCatalog, Key(kind), [&](std::string_view key, std::string_view record) {
    if (!key.starts_with(kind)) return false;
    visit(std::string(key.substr(1)), ByteReader(record));
    return true;
  });
}

// Each record's fields are listed once, in a Transfer that runs over either a Writing or a Reading.
struct Writing {
  std::string out;

  void Field(const std::string& text) { PutText(out, text); }
  template <typename Number>
  void Field(const Number& number) {
    PutNumber(out, static_cast<uint64_t>(number));
  }
  template <typename Item>
  void Size(const std::vector<Item>& items) {
    Field(items.size());
  }
};

struct Reading {
  ByteReader in;

  void Field(std::string& text) { text = in.Text(); }
  template <typename Number>
  void Field(Number& number) {
    number = static_cast<Number>(in.Number());
  }
  template <typename Item>
  void Size(std::vector<Item>& items) {
    const uint64_t size = in.Number();
    if (size > in.rest().size()) ThrowDamaged("a record ends too early");
    items.resize(size);
  }
};

void Fields(auto& io, auto&... fields) { (io.Field(fields), ...); }

void TransferCounters(auto& io, auto& counters) {
  Fields(io, counters.version, counters.dictionary_size, counters.next_relation, counters.next_object_key,
         counters.requests);
}

void TransferRelation(auto& io, auto& entry) {
  Fields(io, entry.kind, entry.declaration.single, entry.bare_pairs);
  for (auto* stored : {&entry.pairs, &entry.link_sources, &entry.link_targets}) {
    Fields(io, stored->id, stored->pairs, stored->lefts, stored->rights, stored->left_begin, stored->left_end,
           stored->right_begin, stored->right_end);
  }
  io.Size(entry.declaration.attributes);
  for (auto& attribute : entry.declaration.attributes) Fields(io, attribute.name, attribute.type, attribute.is_set);
  io.Size(entry.declaration.ends);
  for (auto& ends : entry.declaration.ends) Fields(io, ends.first, ends.second);
}

void TransferView(auto& io, auto& view) {
  io.Field(view.kind);
  io.Size(view.statements);
  for (auto& statement : view.statements) io.Field(statement);
}

void TransferResult(auto& io, auto& result) {
  Fields(io, result.version, result.objects_created);
  io.Size(result.changes);
  for (auto& change : result.changes) {
    Fields(io, change.name, change.kind, change.is_view, change.created, change.dropped, change.pairs_added,
           change.pairs_removed, change.links_added, change.links_removed);
  }
}

}  // namespace

Counters ReadCounters(const Engine::View& view) {
  Counters counters;
  if (const std::string record = view.Get(Family::kCatalog, Key(kCounters)); !record.empty()) {
    Reading reading{ByteReader(record)};
    TransferCounters(reading, counters);
  }
  return counters;
}

void WriteCounters(const Counters& counters, Engine::Batch& batch) {
  Writing writing;
  TransferCounters(writing, counters);
  batch.Put(Family::kCatalog, Key(kCounters), writing.out);
}

Catalog ReadCatalog(const Engine::View& view) {
  Catalog catalog;
  ScanKind(view, kName, [&](const std::string& name, ByteReader record) {
    Reading reading{record};
    bool is_view = false;
    reading.Field(is_view);
    if (is_view) {
      TransferView(reading, catalog.views[name]);
    } else {
      TransferRelation(reading, catalog.relations[name]);
    }
  });
  return catalog;
}

void WriteName(const Catalog& catalog, const std::string& name, Engine::Batch& batch) {
  Writing writing;
  if (const auto relation = catalog.relations.find(name); relation != catalog.relations.end()) {
    writing.Field(false);
    TransferRelation(writing, relation->second);
  } else if (const auto view = catalog.views.find(name); view != catalog.views.end()) {
    writing.Field(true);
    TransferView(writing, view->second);
  }
  batch.Put(Family::kCatalog, Key(kName, name), writing.out);
}

std::optional<CommitResult> ReadRequest(const Engine::View& view, std::string_view id) {
  const std::string record = view.Get(Family::kCatalog, Key(kRequest, id));
  if (record.empty()) return std::nullopt;
  Reading reading{ByteReader(record)};
  CommitResult result;
  TransferResult(reading, result);
  return result;
}

void WriteRequest(const Engine::View& view, std::string_view id, const CommitResult& result, Counters& counters,
                  Engine::Batch& batch) {
  std::string slot = Key(kRequestSlot);
  PutFixed(slot, counters.requests++ % kRequestsKept, 4);
  if (const std::string oldest = view.Get(Family::kCatalog, slot); !oldest.empty()) {
    batch.Put(Family::kCatalog, Key(kRequest, oldest), {});
  }
  batch.Put(Family::kCatalog, slot, id);
  Writing writing;
  TransferResult(writing, result);
  batch.Put(Family::kCatalog, Key(kRequest, id), writing.out);
}

std::map<std::string, std::string> ReadSettings(const Engine::View& view) {
  std::map<std::string, std::string> settings;
  ScanKind(view, kSetting, [&](const std::string& key, ByteReader record) { settings[key] = record.Text(); });
  return settings;
}

void WriteSetting(const std::string& key, const std::optional<std::string>& value, Engine::Batch& batch) {
  Writing writing;
  if (value) writing.Field(*value);
  batch.Put(Family::kCatalog, Key(kSetting, key), writing.out);
}

}  // namespace tarski::storage
