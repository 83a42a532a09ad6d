#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "algebra/catalog.h"
#include "algebra/value.h"

namespace tarski {

/// Relations and the dictionary are read in pages of this many consecutive ids.
inline constexpr uint32_t kPageBits = 8;
inline constexpr uint32_t kPageSize = 1U << kPageBits;

/// The rows of kPageSize consecutive left values: row i is targets[offsets[i]] up to targets[offsets[i + 1]],
/// ascending.
struct Page {
  std::array<uint32_t, kPageSize + 1> offsets{};
  std::vector<Id> targets;
};

/// The values of kPageSize consecutive ids, or fewer at the end of the dictionary.
using ValuePage = std::vector<Value>;

enum class Direction { kForward, kInverse };

struct Pair {
  Id left = 0;
  Id right = 0;

  auto operator<=>(const Pair&) const = default;
};

/// An immutable state of the database. Any thread may call it. A failed read throws Error.
class Snapshot {
 public:
  virtual ~Snapshot() = default;

  virtual const Catalog& catalog() const = 0;
  /// Stored ids are those below this. An id keeps its value for ever.
  virtual Id dictionary_size() const = 0;
  /// Finds every stored value, stored links included.
  virtual std::optional<Id> Find(const Value& value) const = 0;
  virtual std::shared_ptr<const ValuePage> LoadValues(uint32_t page) const = 0;
  /// Null where the page has no pair. A query asks once for each page that it touches, and holds it to its end.
  virtual std::shared_ptr<const Page> LoadPage(RelationId relation, Direction direction, uint32_t page) const = 0;
};

/// The one writer. Reads see its own writes; they may run on several threads, but never during a write. Pages that
/// were loaded before a write stay as they were. After any Error the transaction can only be abandoned.
///
/// Pairs may come in any order and with repeats; adding what is there, or removing what is not, does nothing.
class Transaction : public Snapshot {
 public:
  /// Refuses a value that holds a link, a set or null.
  virtual Id Intern(const Value& value) = 0;
  /// An object of that class name whose key was never used. It is in no class yet.
  virtual Id NewObject(const std::string& class_name) = 0;

  /// Creates the relation if the name is free. Throws if it is a view or of another kind.
  virtual void Ensure(const std::string& name, RelationKind kind) = 0;
  /// Ensures the relation and what it mentions, and adds to its declaration. EndStatement checks the existing data.
  virtual void Declare(const std::string& name, RelationKind kind, const Declaration& declaration) = 0;
  /// Drops a relation, with the attributes of its links. The caller has checked that no view reads it.
  virtual void Drop(const std::string& name, RelationKind kind) = 0;
  /// A view without statements is dropped.
  virtual void SetView(const std::string& name, const View& view) = 0;

  /// The relation exists. A link is allowed only on the left of an attribute, and must be stored.
  virtual void AddPairs(const std::string& name, std::vector<Pair> pairs) = 0;
  /// For an edge, all links of each pair go, with their attributes.
  virtual void RemovePairs(const std::string& name, std::vector<Pair> pairs) = 0;
  /// One new stored link for each item, repeats too; returns their ids in order. A bare pair that gains a twin is
  /// stored.
  virtual std::vector<Id> AddLinks(const std::string& edge, std::span<const Pair> ends) = 0;
  /// The ids of links that are about to gain an attribute: a bare pair becomes stored. kNoId where a link is gone.
  virtual std::vector<Id> StoreLinks(std::span<const Link> links) = 0;
  /// Removes links, stored or bare, with their attributes. A pair goes with its last link.
  virtual void RemoveLinks(std::span<const Link> links) = 0;

  /// Checks what changed since the last call against the declarations; the error names the rule and the value.
  virtual void EndStatement() = 0;
};

}  // namespace tarski
