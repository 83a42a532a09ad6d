#include "storage/index_filter.h"

#include <algorithm>
#include <bit>

#include "storage/dictionary.h"

namespace tarski::storage {

bool IndexFilter::MayHave(const Dictionary& dictionary, uint32_t hash) {
  constexpr uint64_t kBitsOfValue = 16;
  constexpr uint64_t kValuesOfCall = 256;
  if (bits_.empty()) {
    if (++calls_ < 1024 + dictionary.size() / kValuesOfCall) return true;
    bits_of_page_ =
        std::bit_ceil(std::min<uint64_t>(dictionary.size() * kBitsOfValue / kIndexPages, 1U << kIndexPageBits));
    filled_.resize(kIndexPages);
    bits_.resize(size_t{bits_of_page_} * kIndexPages);
  }
  const uint32_t page = hash >> kIndexPageBits;
  const auto bit = [&](uint32_t of) { return bits_[size_t{page} * bits_of_page_ + (of & (bits_of_page_ - 1))]; };
  if (!filled_[page]) {
    if (const std::shared_ptr<const IndexPage> entries = dictionary.IndexAt(page)) {
      for (const Pair entry : *entries) bit(entry.left) = true;
    }
    filled_[page] = true;
  }
  return bit(hash);
}

}  // namespace tarski::storage
