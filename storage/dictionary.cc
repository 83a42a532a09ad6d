#include "storage/dictionary.h"

#include <xxhash.h>

#include <algorithm>
#include <array>

#include "algebra/error.h"
#include "storage/bytes.h"
#include "storage/pair_sort.h"
#include "storage/value_codec.h"

namespace tarski::storage {
namespace {

/// A longer code is a record of its own, so that appending to a page never rewrites much.
constexpr size_t kMaxInlineCode = 512;
/// Queries number the values that they compute from the dictionary's size on.
constexpr Id kMaxDictionarySize = 4'000'000'000;
/// Fewer codes are looked up one by one, in the cached pages.
constexpr size_t kManyCodes = 1024;
constexpr std::string_view kDanglingIndex = "the dictionary's index has an id that no value has";

RecordKey LongCodeKey(Id id) { return {ValuePageKey(id >> kPageBits), (id & (kPageSize - 1)) + 1}; }

bool IsStorable(const Value& value) {
  if (value.kind() != Value::Kind::kTuple) return !value.is_null() && value.kind() != Value::Kind::kSet;
  return std::all_of(value.items().begin(), value.items().end(),
                     [](const Value& item) { return item.kind() != Value::Kind::kLink && IsStorable(item); });
}

Id ValuesOnPage(uint32_t page, Id dictionary_size) {
  const Id first = page << kPageBits;
  return first < dictionary_size ? std::min(kPageSize, dictionary_size - first) : 0;
}

/// Calls `visit` with each id of the page and its code.
template <typename Visit>
void ForEachCode(const Records& records, uint32_t page, Id dictionary_size, const Visit& visit) {
  const std::string record = records.Get({ValuePageKey(page)});
  ByteReader reader(record);
  std::array<char, kMaxInlineCode> code{};
  size_t size = 0;
  for (Id id = page << kPageBits, end = id + ValuesOnPage(page, dictionary_size); id < end; ++id) {
    const uint64_t shared = reader.Number();
    const std::string_view rest = reader.Text();
    if (shared > size || shared + rest.size() > code.size()) ThrowDamaged("a page of the dictionary is malformed");
    size = std::copy(rest.begin(), rest.end(), code.begin() + shared) - code.begin();
    size == 0 ? visit(id, records.Get(LongCodeKey(id))) : visit(id, {code.data(), size});
  }
  if (!reader.done()) ThrowDamaged("a page of the dictionary has too many values");
}

}  // namespace

uint32_t IndexHash(std::string_view code) {
  // Neighbouring values get neighbouring hashes, which makes their entries short and their lookups local.
  return static_cast<uint32_t>(XXH3_64bits(code.data(), code.size() - 1)) + static_cast<uint8_t>(code.back());
}

std::shared_ptr<const ValuePage> ReadValuePage(const Records& records, uint32_t page, Id dictionary_size) {
  auto values = std::make_shared<ValuePage>();
  values->reserve(ValuesOnPage(page, dictionary_size));
  ForEachCode(records, page, dictionary_size,
              [&](Id id, std::string_view code) { values->push_back(DecodeValue(code, id)); });
  return values;
}

std::shared_ptr<const IndexPage> ReadIndexPage(const Records& records, uint32_t page) {
  IndexPage entries;
  DictionaryIndex(records).AppendPage(page, entries);
  return entries.empty() ? nullptr : std::make_shared<const IndexPage>(std::move(entries));
}

std::optional<Id> Dictionary::Lookup(const Value& value) const {
  if (value.kind() == Value::Kind::kLink && value.link().serial != 0) {
    if (value.link().serial > size()) return std::nullopt;
    const Id id = value.link().serial - SerialOf(0);
    return (*ValuesAt(id >> kPageBits))[id & (kPageSize - 1)] == value ? std::optional(id) : std::nullopt;
  }
  if (!IsStorable(value)) return std::nullopt;
  std::string code;
  EncodeValue(value, code);
  return LookupCode(code);
}

std::optional<Id> Dictionary::LookupCode(std::string_view code) const {
  if (size() == 0) return std::nullopt;
  const uint32_t hash = IndexHash(code);
  const std::shared_ptr<const IndexPage> index = IndexAt(hash >> kIndexPageBits);
  if (index == nullptr) return std::nullopt;
  std::string stored;
  for (auto entry = std::lower_bound(index->begin(), index->end(), Pair{hash, 0});
       entry != index->end() && entry->left == hash; ++entry) {
    const Id id = entry->right;
    if (id >= size()) ThrowDamaged(kDanglingIndex);
    stored.clear();
    EncodeValue((*ValuesAt(id >> kPageBits))[id & (kPageSize - 1)], stored);
    if (stored == code) return id;
  }
  return std::nullopt;
}

const Value& ValueReader::operator[](Id id) {
  if (id >= dictionary_.size()) throw Error(ErrorCode::kInternal, "an id that is not stored was given to the store");
  std::shared_ptr<const ValuePage>& page = pages_[id >> kPageBits];
  if (page == nullptr) {
    CheckBudget();
    page = dictionary_.ValuesAt(id >> kPageBits);
  }
  return (*page)[id & (kPageSize - 1)];
}

std::shared_ptr<const ValuePage> DictionaryWriter::ValuesAt(uint32_t page) const {
  if (size_ == base_.size() || page < base_.size() >> kPageBits) return base_.ValuesAt(page);
  const std::lock_guard lock(decoded_mutex_);
  std::shared_ptr<const ValuePage>& values = decoded_values_[page];
  if (values == nullptr || values->size() != ValuesOnPage(page, size_)) values = ReadValuePage(changes_, page, size_);
  return values;
}

std::shared_ptr<const IndexPage> DictionaryWriter::IndexAt(uint32_t page) const {
  const std::lock_guard lock(decoded_mutex_);
  if (const auto found = decoded_index_.find(page); found != decoded_index_.end()) return found->second;
  const bool changed = changes_.Touches(DictionaryIndex(changes_).KeyOf(page));
  return decoded_index_[page] = changed ? ReadIndexPage(changes_, page) : base_.IndexAt(page);
}

std::optional<Id> DictionaryWriter::LookupCode(std::string_view code) const {
  if (const Id number = interned_.Find(code); number != kNoId) return interned_ids_[number];
  if (const std::lock_guard lock(filter_mutex_); !filter_.MayHave(*this, IndexHash(code))) return std::nullopt;
  return index_written_ ? Dictionary::LookupCode(code) : base_.LookupCode(code);
}

std::vector<Pair> DictionaryWriter::Candidates(const Codes& codes) const {
  std::vector<Pair> hashes(codes.size());
  for (Id position = 0; position < codes.size(); ++position) hashes[position] = {IndexHash(codes[position]), position};
  SortByLeft(hashes);
  std::vector<Pair> candidates;
  IndexPage entries;
  for (auto wanted = hashes.begin(); wanted != hashes.end();) {
    CheckBudget();
    const uint32_t page = wanted->left >> kIndexPageBits;
    entries.clear();
    DictionaryIndex(changes_).AppendPage(page, entries);
    for (auto entry = entries.begin(); wanted != hashes.end() && wanted->left >> kIndexPageBits == page; ++wanted) {
      while (entry != entries.end() && entry->left < wanted->left) ++entry;
      for (auto same = entry; same != entries.end() && same->left == wanted->left; ++same) {
        candidates.push_back({same->right, wanted->right});
      }
    }
  }
  return candidates;
}

std::vector<Id> DictionaryWriter::LookupAll(const Codes& codes) const {
  std::vector<Id> ids(codes.size(), kNoId);
  if (codes.size() < kManyCodes) {
    for (size_t i = 0; i < ids.size(); ++i) ids[i] = LookupCode(codes[i]).value_or(kNoId);
    return ids;
  }
  for (size_t i = 0; !interned_ids_.empty() && i < ids.size(); ++i) {
    CheckBudget();
    if (const Id number = interned_.Find(codes[i]); number != kNoId) ids[i] = interned_ids_[number];
  }
  if (base_.size() == 0 && !index_written_) return ids;

  std::vector<Pair> candidates = Candidates(codes);
  SortByLeft(candidates);
  if (!candidates.empty() && candidates.back().left >= size_) ThrowDamaged(kDanglingIndex);
  for (size_t next = 0; next < candidates.size();) {
    CheckBudget();
    ForEachCode(changes_, candidates[next].left >> kPageBits, size_, [&](Id id, std::string_view code) {
      for (; next < candidates.size() && candidates[next].left == id; ++next) {
        codes.FetchAhead(candidates, next);
        if (codes[candidates[next].right] == code) ids[candidates[next].right] = id;
      }
    });
  }
  return ids;
}

std::vector<Id> DictionaryWriter::InternAll(const Codes& codes) {
  if (codes.size() < kManyCodes) {
    std::vector<Id> ids(codes.size());
    for (size_t i = 0; i < ids.size(); ++i) ids[i] = Intern(codes[i]);
    return ids;
  }
  std::vector<Id> ids = LookupAll(codes);
  for (size_t i = 0; i < ids.size(); ++i) {
    if (ids[i] == kNoId) ids[i] = Append(codes[i]);
  }
  WriteIndex();
  return ids;
}

Id DictionaryWriter::Intern(std::string_view code) {
  if (const std::optional<Id> known = LookupCode(code)) return *known;
  interned_.Intern(code);
  return interned_ids_.emplace_back(Append(code));
}

Id DictionaryWriter::Append(std::string_view code) {
  const Id id = AppendToPage(code);
  unindexed_.push_back({IndexHash(code), id});
  return id;
}

Id DictionaryWriter::AppendLink(std::string_view edge, Pair ends) {
  link_code_.clear();
  EncodeLink(edge, ends.left, ends.right, true, link_code_);
  return AppendToPage(link_code_);
}

void DictionaryWriter::WriteIndex() {
  if (unindexed_.empty()) return;
  index_written_ = true;
  interned_ = {};
  interned_ids_.clear();
  filter_ = {};
  decoded_index_.clear();
  SortByLeft(unindexed_);
  DictionaryIndex(changes_).Apply(PairSet::Edit::kAdd, unindexed_, changes_);
  unindexed_ = std::vector<Pair>();
}

Id DictionaryWriter::AppendToPage(std::string_view code) {
  if (size_ == kMaxDictionarySize) {
    throw Error(ErrorCode::kExhausted, "the database has reached its limit of four billion values and stored links");
  }
  if (last_page_ == nullptr || size_ % kPageSize == 0) {
    CheckBudget();
    const RecordKey key{ValuePageKey(size_ >> kPageBits)};
    if (size_ % kPageSize == 0) changes_.Put(key, {});
    last_page_ = &changes_.Edit(key);
    last_code_.clear();
  }
  if (code.size() > kMaxInlineCode) {
    changes_.Put(LongCodeKey(size_), std::string(code));
    code = {};
  }
  const size_t shared =
      std::mismatch(code.begin(), code.end(), last_code_.begin(), last_code_.end()).first - code.begin();
  PutNumber(*last_page_, shared);
  PutText(*last_page_, code.substr(shared));
  last_code_ = code;
  return size_++;
}

}  // namespace tarski::storage
