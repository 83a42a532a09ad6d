#include "client/tool/quantity.h"

#include <charconv>
#include <cmath>
#include <initializer_list>

#include "client/files/input_error.h"
#include "client/files/text/unicode.h"
#include "client/tool/command.h"

namespace tarski {
namespace {

struct Unit {
  std::string_view name;
  double size;
};

uint64_t Measure(const std::string& option, const std::string& text, std::initializer_list<Unit> units,
                 const std::string& wanted) {
  if (text.empty()) return 0;
  double number = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  const std::string name = Lower(Trim({stop, end}));
  for (const Unit& unit : units) {
    if (error == std::errc() && unit.name == name && number >= 0 && number * unit.size < 1e18) {
      return static_cast<uint64_t>(std::ceil(number * unit.size));
    }
  }
  throw CommandError(ExitStatus::kUsage, option + " takes " + wanted + ", not " + Cite(text));
}

}  // namespace

uint64_t MillisecondsOf(const std::string& option, const std::string& text) {
  return Measure(option, text, {{"ms", 1}, {"", 1e3}, {"s", 1e3}, {"m", 6e4}, {"min", 6e4}, {"h", 3.6e6}},
                 "a time such as 5s or 200ms");
}

uint64_t BytesOf(const std::string& option, const std::string& text) {
  return Measure(option, text,
                 {{"", 1},
                  {"b", 1},
                  {"kb", 0x1p10},
                  {"kib", 0x1p10},
                  {"m", 0x1p20},
                  {"mb", 0x1p20},
                  {"mib", 0x1p20},
                  {"g", 0x1p30},
                  {"gb", 0x1p30},
                  {"gib", 0x1p30},
                  {"tb", 0x1p40}},
                 "a size such as 512MB or 4GB");
}

uint64_t CountOf(const std::string& option, const std::string& text) {
  return Measure(option, text, {{"", 1}}, "a number");
}

}  // namespace tarski
