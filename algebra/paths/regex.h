#pragma once

#include <vector>

#include "algebra/database.h"
#include "algebra/paths/path_query.h"

namespace tarski::paths {

/// A step as the search takes it. Steps that are written alike are one letter.
struct Letter {
  const PathStep* step = nullptr;
  bool inverse = false;   ///< From a link's target to its source.
  uint32_t relation = 0;  ///< The same for all letters of one name.
};

/// A path pattern in the order of the search, with what the automaton needs to know of each part.
class Regex {
 public:
  static constexpr uint64_t kUnlimited = UINT64_MAX;

  struct Part {
    PathPattern::Kind kind = PathPattern::Kind::kStep;
    uint32_t letter = 0;
    std::vector<uint32_t> parts;
    uint64_t least = 0;  ///< 0 where the repeated part is nullable, so that no round has to be empty.
    uint64_t most = kUnlimited;
    bool nullable = false;      ///< It matches without a step or a class test.
    bool moves = false;         ///< It has a step that is no class test.
    uint64_t fewest_steps = 0;  ///< Of any path that it matches.
    uint64_t unrolled = 0;      ///< Its number of letters with every count written out.
  };

  /// `pattern` must outlive this object.
  Regex(const PathPattern& pattern, Direction direction);

  uint32_t root() const { return static_cast<uint32_t>(parts_.size() - 1); }
  const Part& operator[](uint32_t part) const { return parts_[part]; }
  const std::vector<Letter>& letters() const { return letters_; }
  /// Whether counts would make the whole automaton much larger than the pattern.
  bool has_long_repeats() const;
  /// Whether some repeat has no upper bound.
  bool has_open_repeats() const { return has_open_repeats_; }

 private:
  uint32_t Add(const PathPattern& pattern, bool reversed);
  uint32_t AddLetter(const PathStep& step, bool inverse);
  void Describe(Part& part) const;

  std::vector<Part> parts_;
  std::vector<Letter> letters_;
  bool has_open_repeats_ = false;
};

/// Arithmetic on numbers of steps, which stops at Regex::kUnlimited.
inline uint64_t SaturatingAdd(uint64_t a, uint64_t b) {
  uint64_t sum = 0;
  return __builtin_add_overflow(a, b, &sum) ? Regex::kUnlimited : sum;
}
inline uint64_t SaturatingMultiply(uint64_t a, uint64_t b) {
  uint64_t product = 0;
  return __builtin_mul_overflow(a, b, &product) ? Regex::kUnlimited : product;
}

}  // namespace tarski::paths
