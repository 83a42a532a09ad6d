#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "algebra/database.h"
#include "algebra/hash_table.h"
#include "storage/change_set.h"
#include "storage/code_table.h"
#include "storage/index_filter.h"
#include "storage/pair_set.h"
#include "storage/value_codec.h"

// The dictionary is pages of values by id, and an index of pairs (hash of a value's code, its id). Links with a serial
// are not in the index, since the serial gives the id.
namespace tarski::storage {

using IndexPage = std::vector<Pair>;
inline constexpr uint32_t kIndexPageBits = 18;
inline constexpr uint32_t kIndexPages = 1U << (32 - kIndexPageBits);

inline PageKey ValuePageKey(uint32_t page) { return {Family::kDictionary, 0, page}; }
inline PairSet DictionaryIndex(const Records& records) { return {records, Family::kDictionary, 1, kIndexPageBits}; }
uint32_t IndexHash(std::string_view code);

/// Throws unless the page has just the values that a dictionary of this size gives it.
std::shared_ptr<const ValuePage> ReadValuePage(const Records& records, uint32_t page, Id dictionary_size);
std::shared_ptr<const IndexPage> ReadIndexPage(const Records& records, uint32_t page);

/// One state of the dictionary.
class Dictionary {
 public:
  virtual ~Dictionary() = default;

  virtual Id size() const = 0;
  virtual std::shared_ptr<const ValuePage> ValuesAt(uint32_t page) const = 0;
  virtual std::shared_ptr<const IndexPage> IndexAt(uint32_t page) const = 0;

  std::optional<Id> Lookup(const Value& value) const;
  /// Not for a link with a serial.
  virtual std::optional<Id> LookupCode(std::string_view code) const;
};

/// Values by id, holding each page that it reads. Make a new one after the dictionary has grown.
class ValueReader {
 public:
  explicit ValueReader(const Dictionary& dictionary) : dictionary_(dictionary) {}
  /// Throws if the id is not in the dictionary.
  const Value& operator[](Id id);

 private:
  const Dictionary& dictionary_;
  HashMap<uint32_t, std::shared_ptr<const ValuePage>> pages_;
};

/// A dictionary with what one transaction appends to it.
class DictionaryWriter final : public Dictionary {
 public:
  DictionaryWriter(const Dictionary& base, ChangeSet& changes) : base_(base), changes_(changes), size_(base.size()) {}

  Id size() const override { return size_; }
  std::shared_ptr<const ValuePage> ValuesAt(uint32_t page) const override;
  std::shared_ptr<const IndexPage> IndexAt(uint32_t page) const override;
  std::optional<Id> LookupCode(std::string_view code) const override;

  /// The id of each code, or kNoId. Many are found in one ordered pass over the records, without decoding a value.
  std::vector<Id> LookupAll(const Codes& codes) const;

  Id Intern(std::string_view code);
  /// The codes are distinct.
  std::vector<Id> InternAll(const Codes& codes);
  /// For a value that is known to be new. Lookups miss it until WriteIndex, which spares a load a table of its values.
  Id Append(std::string_view code);
  /// A link with a new serial.
  Id AppendLink(std::string_view edge, Pair ends);
  /// Enters the new values in the index. It must come before the commit.
  void WriteIndex();

 private:
  /// (id, position in `codes`) for each entry of the index that has the hash of a code.
  std::vector<Pair> Candidates(const Codes& codes) const;
  Id AppendToPage(std::string_view code);

  const Dictionary& base_;
  ChangeSet& changes_;
  Id size_;
  std::string* last_page_ = nullptr;
  std::string last_code_;
  std::string link_code_;
  std::vector<Pair> unindexed_;
  bool index_written_ = false;
  /// The values from Intern that are not in the index yet.
  CodeTable interned_;
  std::vector<Id> interned_ids_;

  mutable std::mutex filter_mutex_;
  mutable IndexFilter filter_;

  /// Pages that differ from the base's, as they were decoded last.
  mutable std::mutex decoded_mutex_;
  mutable HashMap<uint32_t, std::shared_ptr<const ValuePage>> decoded_values_;
  mutable HashMap<uint32_t, std::shared_ptr<const IndexPage>> decoded_index_;
};

}  // namespace tarski::storage
