#pragma once

#include <bitset>
#include <optional>
#include <vector>

#include "algebra/database.h"

namespace tarski {

/// A set of pairs as a Boolean matrix: the definition that the kernels are compared with.
class Matrix {
 public:
  static constexpr Id kMostSize = 320;

  explicit Matrix(Id size, const std::vector<Pair>& pairs = {}) : rows_(size) {
    for (const Pair& pair : pairs) rows_[pair.left].set(pair.right);
  }
  template <typename Holds>
  static Matrix Diagonal(Id size, Holds holds) {
    Matrix result(size);
    for (Id id = 0; id < size; ++id) result.rows_[id][id] = holds(id);
    return result;
  }
  static Matrix Unit(Id size) {
    return Diagonal(size, [](Id) { return true; });
  }

  Id size() const { return rows_.size(); }
  bool Has(Id left, Id right) const { return rows_[left].test(right); }
  std::vector<Id> Row(Id left) const {
    std::vector<Id> row;
    for (size_t id = rows_[left]._Find_first(); id < size(); id = rows_[left]._Find_next(id)) row.push_back(id);
    return row;
  }

  bool operator==(const Matrix&) const = default;
  friend Matrix operator|(Matrix a, const Matrix& b) {
    for (Id id = 0; id < a.size(); ++id) a.rows_[id] |= b.rows_[id];
    return a;
  }
  friend Matrix operator&(Matrix a, const Matrix& b) {
    for (Id id = 0; id < a.size(); ++id) a.rows_[id] &= b.rows_[id];
    return a;
  }
  friend Matrix operator-(Matrix a, const Matrix& b) {
    for (Id id = 0; id < a.size(); ++id) a.rows_[id] &= ~b.rows_[id];
    return a;
  }
  friend Matrix operator*(const Matrix& a, const Matrix& b) {
    Matrix result(a.size());
    for (Id id = 0; id < a.size(); ++id) {
      for (const Id middle : a.Row(id)) result.rows_[id] |= b.rows_[middle];
    }
    return result;
  }

  Matrix Inverse() const {
    Matrix result(size());
    for (Id id = 0; id < size(); ++id) {
      for (const Id right : Row(id)) result.rows_[right].set(id);
    }
    return result;
  }
  Matrix LeftId() const {
    return Diagonal(size(), [&](Id id) { return rows_[id].any(); });
  }
  Matrix Power(uint64_t steps) const {
    if (steps <= 1) return steps == 0 ? Unit(size()) : *this;
    const Matrix half = Power(steps / 2);
    return steps % 2 == 0 ? half * half : half * half * *this;
  }
  /// Warshall's algorithm.
  Matrix Star() const {
    Matrix result = *this | Unit(size());
    for (Id middle = 0; middle < size(); ++middle) {
      for (auto& row : result.rows_) {
        if (row.test(middle)) row |= result.rows_[middle];
      }
    }
    return result;
  }
  Matrix Repeat(uint64_t least, std::optional<uint64_t> most) const {
    return Power(least) * (most ? (*this | Unit(size())).Power(*most - least) : Star());
  }

 private:
  std::vector<std::bitset<kMostSize>> rows_;
};

}  // namespace tarski
