#pragma once

#include <mutex>

#include "algebra/kernels/amortized.h"
#include "algebra/kernels/automaton.h"
#include "algebra/kernels/kernel.h"

namespace tarski::kernels {

class Condensation;

/// A regular expression over relations: a composition, union or repetition. Nested ones make one automaton, and a
/// cursor is a search of it.
class Regular : public Kernel {
 public:
  struct Shape {
    size_t letters = 0;     ///< About how many steps the automaton has.
    bool cyclic = false;    ///< The automaton has a cycle.
    bool flat = false;      ///< Every path has one step.
    bool nullable = false;  ///< Known to hold (x, x) for every x.
    uint64_t longest = Automaton::kAnyLength;
  };

  Regular(const Context& context, Traits traits, double weight, Shape shape)
      : Kernel(context, traits, weight), shape_(shape) {}

  const Shape& shape() const { return shape_; }
  /// The shape that a relation has as part of a larger expression.
  static Shape ShapeOf(const Relation& relation);
  /// The relation, if it is an expression that becomes part of a larger one's automaton.
  static const Regular* Inlined(const Relation& relation);

  virtual void Wire(AutomatonBuilder& builder, uint32_t from, uint32_t to) const = 0;
  /// A simpler relation with the same left values, or null.
  virtual RelationPtr WithSameLefts() const { return nullptr; }

  std::unique_ptr<Cursor> Open() const override;
  std::vector<Id> Lefts() const final;

 protected:
  virtual std::vector<Id> ListLefts() const = 0;

 private:
  class SearchCursor;
  struct Domain;

  const Automaton& automaton() const;
  const Automaton& reversed() const;
  /// Cursors report the work of their searches: for whole rows, and for the first value of a row.
  void PayForRows(uint64_t work, uint64_t rows) const;
  void PayForAny(uint64_t work) const;

  Shape shape_;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<const Automaton> automaton_;
  mutable std::unique_ptr<const Automaton> reversed_;
  mutable std::atomic<uint64_t> listed_{0};  ///< How many lefts were listed: the rows that are likely to be asked for.
  mutable Amortized<Condensation> condensation_;
  mutable Amortized<Domain> domain_;
};

/// The base case of Repeat for very many steps: exactly `steps` of them.
RelationPtr Power(const Context& context, RelationPtr step, uint64_t steps);

}  // namespace tarski::kernels
