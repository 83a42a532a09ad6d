#include "storage/version.h"

#include "storage/pair_set.h"

namespace tarski::storage {
namespace {

constexpr size_t kAllocationOverhead = 16;

size_t BytesOf(const Page& page) { return sizeof page + page.targets.capacity() * sizeof(Id); }
size_t BytesOf(const IndexPage& page) { return sizeof(IndexPage) + page.capacity() * sizeof(Pair); }
size_t BytesOf(const ValuePage& page) {
  size_t bytes = sizeof(ValuePage) + page.capacity() * sizeof(Value);
  for (const Value& value : page) {
    if (const size_t held = value.heap_bytes(); held != 0) bytes += held + kAllocationOverhead;
  }
  return bytes;
}

}  // namespace

Version::Version(const Engine& engine, PageCache& cache)
    : cache_(cache), view_(engine), counters_(ReadCounters(view_)), catalog_(ReadCatalog(view_)) {}

Version::Version(const Engine& engine, PageCache& cache, const Counters& counters, Catalog catalog)
    : cache_(cache), view_(engine), counters_(counters), catalog_(std::move(catalog)) {}

template <typename Decoded, typename Decode>
std::shared_ptr<const Decoded> Version::Cached(const PageKey& key, const Decode& decode) const {
  if (PageCache::Entry entry; cache_.Find(key, counters_.version, entry)) {
    return std::static_pointer_cast<const Decoded>(std::move(entry));
  }
  const Budget::Scope uncharged(nullptr);
  std::shared_ptr<const Decoded> page = decode();
  cache_.Insert(key, counters_.version, page, page == nullptr ? 0 : BytesOf(*page) + 3 * kAllocationOverhead);
  return page;
}

std::shared_ptr<const Page> Version::LoadPage(RelationId relation, Direction direction, uint32_t page) const {
  const PairSet pairs(view_, relation, direction);
  return Cached<Page>(pairs.KeyOf(page), [&] { return pairs.ReadPage(page); });
}

std::shared_ptr<const ValuePage> Version::ValuesAt(uint32_t page) const {
  return Cached<ValuePage>(ValuePageKey(page), [&] { return ReadValuePage(view_, page, size()); });
}

std::shared_ptr<const IndexPage> Version::IndexAt(uint32_t page) const {
  return Cached<IndexPage>(DictionaryIndex(view_).KeyOf(page), [&] { return ReadIndexPage(view_, page); });
}

}  // namespace tarski::storage
