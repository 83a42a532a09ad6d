#include "storage/pair_block.h"

namespace tarski::storage {
namespace {

/// Writes eight bytes, of which it keeps the first few.
char* PutWord(char* out, uint64_t number) {
  const unsigned length = (std::bit_width(number | 1) + 6) / 7;
  const uint64_t word = (number << 1 | 1) << (length - 1);
  std::memcpy(out, &word, 8);
  return out + length;
}

}  // namespace

void EncodeBlock(std::span<const Pair> pairs, std::string& out) {
  constexpr size_t kMostBytesOfPair = 10;
  const auto buffer = std::make_unique_for_overwrite<char[]>((pairs.size() + 2) * kMostBytesOfPair);
  char* next = PutWord(buffer.get(), pairs.size());
  Pair last;
  Id row_start = 0;
  for (const Pair& pair : pairs) {
    if (pair.left == last.left && &pair != pairs.data()) {
      next = PutWord(next, uint64_t{pair.right - last.right - 1} << 1);
    } else {
      const uint32_t step = pair.right - row_start;
      next = PutWord(next, uint64_t{pair.left - last.left} << 1 | 1);
      next = PutWord(next, (step << 1) ^ -(step >> 31));
      row_start = pair.right;
    }
    last = pair;
  }
  out.append(buffer.get(), next - buffer.get());
}

void DecodeBlock(std::string_view block, std::vector<Pair>& out) {
  BlockReader reader(block);
  const size_t first = out.size();
  out.resize(first + reader.size());
  for (Pair& pair : std::span(out).subspan(first)) pair = reader.Next();
}

}  // namespace tarski::storage
