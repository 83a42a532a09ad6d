#include "client/files/table/numbers.h"

#include <array>
#include <charconv>
#include <cmath>
#include <string>

namespace tarski {
namespace {

bool Take(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

size_t TakeDigits(std::string_view& text, std::string& digits) {
  size_t count = 0;
  while (count < text.size() && text[count] >= '0' && text[count] <= '9') ++count;
  digits += text.substr(0, count);
  text.remove_prefix(count);
  return count;
}

/// Takes what follows the first `leading` digits of `1,234,567`, or of India's `12,34,567`. False if it is malformed.
bool TakeGroups(std::string_view& text, size_t leading, char decimal_mark, std::string& digits, CellNumber& number) {
  const std::array<std::string_view, 7> separators = {
      decimal_mark == '.' ? "," : ".", " ", "'", "’", "\u00A0", "\u202F", "\u2009"};
  for (const std::string_view separator : separators) {
    if (!text.starts_with(separator)) continue;
    if (leading == 0 || leading > 3 || digits[digits.size() - leading] == '0') return false;
    size_t groups = 0;
    size_t last = 0;
    for (; Take(text, separator); ++groups) {
      last = TakeDigits(text, digits);
      if (last != 3 && (last != 2 || separator != "," || leading == 3)) return false;
    }
    number.doubtful |= separator == " " || (separator == "." && groups > 1);
    return last == 3;
  }
  return true;
}

/// Whether a float gives back the significant `digits` of the text that it was read from.
bool KeepsDigits(double value, std::string digits) {
  constexpr size_t kAlwaysKept = 15;
  digits.erase(0, digits.find_first_not_of('0'));
  digits.erase(digits.find_last_not_of('0') + 1);
  if (digits.size() <= kAlwaysKept) return true;
  // Programs print measurements with a few more digits than they hold; only a long whole part is an identifier.
  constexpr size_t kMostPrinted = 20;
  return digits.size() <= kMostPrinted && std::abs(value) < 1e9;
}

}  // namespace

std::optional<CellNumber> ParseNumber(std::string_view cell, char decimal_mark) {
  CellNumber number;
  std::string spelled;
  if (Take(cell, "-") || Take(cell, "−")) {
    spelled = "-";
  } else {
    number.doubtful = Take(cell, "+");
  }
  const size_t sign = spelled.size();
  const size_t leading = TakeDigits(cell, spelled);
  if (!cell.empty() && !TakeGroups(cell, leading, decimal_mark, spelled, number)) return std::nullopt;
  number.lossy = leading > 1 && spelled[sign] == '0';
  std::string digits = spelled.substr(sign);

  const bool has_mark = Take(cell, {&decimal_mark, 1});
  if (has_mark) {
    const size_t whole = digits.size();
    number.decimals = TakeDigits(cell, digits);
    number.fractional = number.decimals > 0;
    number.doubtful |= !number.fractional;
    (spelled += '.') += std::string_view(digits).substr(whole);
  }
  const bool has_exponent = Take(cell, "e") || Take(cell, "E");
  if (has_exponent) {
    const bool negative = Take(cell, "-");
    (negative || Take(cell, "+") ? number.fractional : number.doubtful) = true;
    spelled += negative ? "e-" : "e";
    if (TakeDigits(cell, spelled) == 0) return std::nullopt;
  }
  if (digits.empty() || !cell.empty()) return std::nullopt;

  const char* end = spelled.data() + spelled.size();
  if (std::from_chars(spelled.data(), end, number.real).ec != std::errc()) return std::nullopt;
  if (has_mark || has_exponent) {
    number.lossy |= !KeepsDigits(number.real, digits) && !has_exponent;
  } else if (int64_t integer = 0; std::from_chars(spelled.data(), end, integer).ec == std::errc()) {
    number.integer = integer;
    number.doubtful |= spelled == "-0";
  } else {
    number.lossy = true;
  }
  return number;
}

}  // namespace tarski
