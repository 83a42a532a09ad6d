#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace tarski {

/// What a cell means as a number.
struct CellNumber {
  /// Set where it has neither a fraction nor an exponent.
  std::optional<int64_t> integer;
  double real = 0;
  /// How many digits follow the decimal mark.
  size_t decimals = 0;
  /// Has a decimal mark with digits after it, or a signed exponent: it is surely a quantity.
  bool fractional = false;
  /// Could as well be a code, unless its column has fractions: `+44`, `12E3`, `123 456`, `10.200.100`.
  bool doubtful = false;
  /// Reading it as a number loses something: the zeros of `007`, or digits that 64 bits do not hold.
  bool lossy = false;
};

/// `decimal_mark` is '.' or ','. The other, a space or an apostrophe may set off thousands.
std::optional<CellNumber> ParseNumber(std::string_view cell, char decimal_mark);

}  // namespace tarski
