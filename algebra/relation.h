#pragma once

#include <memory>
#include <vector>

#include "algebra/context.h"
#include "algebra/value.h"

namespace tarski {

class Adjacency;
class FlatRows;
class Relation;
using RelationPtr = std::shared_ptr<const Relation>;

/// A total order of ids.
class Preference {
 public:
  virtual ~Preference() = default;
  /// The earlier of the two. kNoId comes last.
  virtual Id Pick(Id a, Id b) = 0;
};

/// One thread's way into a relation. It owns the scratch space, and whatever it chooses to remember.
/// Any id but kNoId may be asked for, also one that was given out after the cursor was opened.
class Cursor {
 public:
  virtual ~Cursor() = default;

  /// The distinct right values of `left`. They last until the next call on this cursor.
  virtual Ids Row(Id left) = 0;
  /// The same row, perhaps cut short, but to no fewer than `most` values. A search stops when it has them.
  virtual Ids RowUpTo(Id left, size_t /*most*/) { return Row(left); }
  virtual uint64_t Count(Id left) { return Row(left).size(); }
  virtual bool Any(Id left) { return !RowUpTo(left, 1).empty(); }
  /// Fast when asked many times in a row with one `left`.
  virtual bool Contains(Id left, Id right) = 0;
  /// Replaces `out` by the distinct right values of all `lefts`, in one search.
  virtual void Image(Ids lefts, std::vector<Id>& out) = 0;
  /// Replaces `out` by the rows of the first of `lefts`, at least one, and returns how many they are.
  virtual size_t Rows(Ids lefts, FlatRows& out);
  /// The Count of each of `lefts`.
  virtual void Counts(Ids lefts, uint64_t* out);
  /// The first value of the row, or kNoId. All calls on one cursor give the same order.
  virtual Id Best(Id left, Preference& order);
  /// The arrays that it reads, if any. Unlike Relation::adjacency, this builds a table that is due at first use.
  virtual const Adjacency* Arrays() { return nullptr; }
};

/// A binary relation over ids. Most are lazy: making one costs nothing, and a cursor computes the rows that it is asked
/// for. This is how a known end, constant or computed, flows into a closure or a composition.
class Relation : public std::enable_shared_from_this<Relation> {
 public:
  struct Traits {
    bool sorted = false;    ///< Rows ascend by id.
    bool identity = false;  ///< Only pairs (x, x): a set of values.
    /// False where it holds (x, x) for values that it cannot list, as zero steps and conditions do.
    bool bounded = true;
    /// It reads a table of a fixed point in progress. The table changes between calls but never during one, so
    /// nothing read through it may be remembered from one call to the next.
    bool changing = false;
  };

  explicit Relation(Traits traits) : traits_(traits) {}
  virtual ~Relation() = default;

  const Traits& traits() const { return traits_; }
  virtual std::unique_ptr<Cursor> Open() const = 0;
  virtual RelationPtr Inverse() const = 0;
  /// Distinct ids among which are all left values; exactly those for an identity relation. Requires `bounded`.
  virtual std::vector<Id> Lefts() const = 0;
  /// About how many ids Lefts() goes through, without doing that work. Tells an operator which operand to start from.
  virtual double LeftsCost() const = 0;
  /// Non-null where the pairs sit in sorted arrays that any thread may read without a cursor.
  virtual const Adjacency* adjacency() const { return nullptr; }

 private:
  Traits traits_;
};

}  // namespace tarski
