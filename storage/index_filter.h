#pragma once

#include <cstdint>
#include <vector>

namespace tarski::storage {

class Dictionary;

/// Tells with one memory access that a hash is not in a dictionary's index, where a search takes about ten. It spares
/// a transaction that makes many new values, and allocates nothing for one that looks up few.
class IndexFilter {
 public:
  /// The index must be the same in every call.
  bool MayHave(const Dictionary& dictionary, uint32_t hash);

 private:
  uint64_t calls_ = 0;
  uint32_t bits_of_page_ = 0;
  /// A page's bits are set when it is first asked for.
  std::vector<bool> filled_;
  std::vector<bool> bits_;
};

}  // namespace tarski::storage
