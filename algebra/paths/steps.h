#pragma once

#include <memory>
#include <vector>

#include "algebra/adjacency.h"
#include "algebra/hash_table.h"
#include "algebra/paths/bindings.h"
#include "algebra/paths/id_index.h"
#include "algebra/paths/regex.h"
#include "algebra/relation.h"

namespace tarski::paths {

/// The rows of an operand in one direction. It opens nothing before the first row is asked for.
class RowReader {
 public:
  RowReader(RelationPtr relation, Direction direction) : relation_(std::move(relation)), direction_(direction) {}

  /// The row lasts until the next call.
  Ids Row(Id left) { return adjacency_ != nullptr ? adjacency_->Row(left) : RowByCursor(left); }
  bool Contains(Id left, Id right);

 private:
  void Open();
  Ids RowByCursor(Id left);

  RelationPtr relation_;
  Direction direction_;
  const Adjacency* adjacency_ = nullptr;
  std::unique_ptr<Cursor> cursor_;
};

/// One step from a node, and the labels that are bound after it.
struct Hop {
  Id to = 0;
  Id link = kNoId;  ///< kNoId for a pair without a stored link, and where links are not told apart.
  Binding binding = 0;
};

/// The graph as the letters of a path see it.
class Steps {
 public:
  /// With `by_link`, parallel links are separate hops.
  Steps(const Context& context, const Regex& regex, const std::vector<RelationPtr>& operands, bool by_link);

  /// The hops that a letter, not a class test, allows from `node`. They last until the next call.
  std::span<const Hop> Follow(uint32_t letter, Id node, Binding binding);
  /// The same whatever the labels, and each node once.
  Ids Neighbours(uint32_t letter, Id node) { return routes_[letter].pairs->Row(node); }
  /// The pairs of a letter's relation, in the direction of the search.
  RelationPtr Pairs(uint32_t letter) const;
  /// Whether `node` passes a class test.
  bool Passes(uint32_t letter, Id node);
  /// `binding` with its free variables given values in every way, from those that their attributes have on links.
  /// The result lasts until the next call.
  const std::vector<Binding>& Completions(Binding binding);
  /// Drops all that was read from the operands, and all bindings.
  void Forget();

  RowReader& reader(Operand operand, Direction direction = Direction::kForward) {
    return readers_[2 * operand + (direction == Direction::kForward ? 0 : 1)];
  }
  Bindings& bindings() { return bindings_; }
  const Letter& letter(uint32_t index) const { return regex_.letters()[index]; }
  const std::vector<RelationPtr>& operands() const { return operands_; }
  const Regex& regex() const { return regex_; }
  const Context& context() const { return context_; }

 private:
  struct Test {
    RowReader* attribute = nullptr;
    Id constant = kNoId;
    std::optional<uint32_t> variable;
  };
  /// Where a letter reads. A test on a variable, if it has one, is its first.
  struct Route {
    RowReader* pairs = nullptr;
    RowReader* links = nullptr;
    RowReader* far_ends = nullptr;
    std::vector<Test> tests;
    /// For a node, the number of its range of `labelled_`, or 0: a search with one label reads none of a hub's other
    /// links.
    IdTable ranges;
  };
  struct Labelled {
    Id value = 0;
    Id link = 0;
    Id to = 0;
  };

  void FollowEveryLink(const Route& route, Id node, Binding binding);
  void FollowByLabel(uint32_t letter, Id node, Binding binding);
  std::span<const Labelled> LinksByLabel(uint32_t letter, Id node);
  void Match(std::span<const Test> tests, Hop hop);
  const std::vector<Id>& Domain(uint32_t variable);

  const Context& context_;
  const Regex& regex_;
  std::vector<RelationPtr> operands_;
  bool by_link_;
  std::vector<RowReader> readers_;
  std::vector<Route> routes_;
  Bindings bindings_;
  std::vector<Hop> hops_;
  std::vector<Id> covered_;
  std::vector<size_t> range_ends_{0};
  std::vector<Labelled> labelled_;
  std::map<uint32_t, std::vector<Id>> domains_;
  std::vector<Binding> completions_;
};

}  // namespace tarski::paths
