#include "algebra/error.h"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace tarski {
namespace {

/// Levenshtein's distance, blind to the case of ASCII letters.
size_t Distance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const unsigned char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 0; j < b.size(); ++j) {
      const bool same = std::tolower(letter) == std::tolower(static_cast<unsigned char>(b[j]));
      const size_t best = std::min({row[j] + 1, row[j + 1] + 1, diagonal + (same ? 0 : 1)});
      diagonal = row[j + 1];
      row[j + 1] = best;
    }
  }
  return row.back();
}

}  // namespace

std::string OfferNearest(std::string_view name, const std::vector<std::string>& candidates) {
  constexpr size_t kCompared = 64;
  constexpr size_t kOffered = 3;
  name = name.substr(0, kCompared);
  std::vector<std::pair<size_t, std::string_view>> near;
  for (const std::string_view candidate : candidates) {
    const size_t distance = Distance(name, candidate.substr(0, kCompared));
    if (distance <= std::max<size_t>(2, std::max(name.size(), candidate.size()) / 2)) {
      near.emplace_back(distance, candidate);
    }
  }
  std::sort(near.begin(), near.end());
  near.erase(std::unique(near.begin(), near.end()), near.end());
  std::string offer;
  for (size_t i = 0; i < near.size() && i < kOffered && near[i].first <= near[0].first + 1; ++i) {
    offer.append(i == 0 ? "; did you mean `" : " or `").append(near[i].second).append("`");
  }
  return offer.empty() ? offer : offer + "?";
}

}  // namespace tarski
