#include "storage/backup.h"

#include <fmt/core.h>
#include <xxhash.h>

#include "algebra/error.h"
#include "storage/bytes.h"

namespace tarski::storage {
namespace {

constexpr std::string_view kMagic = "TARSKIBK";
constexpr size_t kPieceBytes = size_t{1} << 20;
/// A frame ends with the record that fills it, and none is near this size.
constexpr size_t kMaxFrameBytes = size_t{256} << 20;

/// Seeded with the checksum before it, so that frames cannot be lost, repeated or exchanged unnoticed.
uint64_t Checksum(std::string_view payload, uint64_t previous) {
  return XXH3_64bits_withSeed(payload.data(), payload.size(), previous);
}

class BackupWriter {
 public:
  explicit BackupWriter(const Engine& engine) : view_(engine), pending_(kMagic) {
    PutFixed(pending_, kFormatVersion, 4);
  }

  std::optional<std::string> Next() {
    while (pending_.size() < kPieceBytes && !ended_) AppendFrame();
    if (pending_.empty()) return std::nullopt;
    std::string piece = pending_.substr(0, kPieceBytes);
    pending_.erase(0, piece.size());
    return piece;
  }

 private:
  /// The last frame is empty.
  void AppendFrame() {
    const Budget::Scope uncharged(nullptr);
    std::string payload;
    while (family_ < kFamilies && payload.size() < kPieceBytes) {
      view_.Scan(static_cast<Family>(family_), std::exchange(next_key_, {}), [&](auto key, auto value) {
        if (payload.size() >= kPieceBytes) {
          next_key_ = key;
          return false;
        }
        PutNumber(payload, family_);
        PutText(payload, key);
        PutText(payload, value);
        return true;
      });
      if (next_key_.empty()) ++family_;
    }
    ended_ = payload.empty();
    checksum_ = Checksum(payload, checksum_);
    PutFixed(pending_, payload.size(), 4);
    PutFixed(pending_, checksum_, 8);
    pending_ += payload;
  }

  Engine::View view_;
  std::string pending_;
  unsigned family_ = 0;
  std::string next_key_;
  uint64_t checksum_ = 0;
  bool ended_ = false;
};

[[noreturn]] void Refuse(std::string_view why) { throw Error(ErrorCode::kCorrupt, "the backup " + std::string(why)); }

/// Reads a stream in pieces of the reader's choosing.
class BackupInput {
 public:
  explicit BackupInput(const ByteSource& source) : source_(source) {}

  /// Whether so many bytes are left.
  bool Has(size_t bytes) {
    while (buffer_.size() - taken_ < bytes) {
      const std::optional<std::string> piece = source_();
      if (!piece) return false;
      buffer_.erase(0, std::exchange(taken_, 0));
      buffer_ += *piece;
    }
    return true;
  }

  /// Valid until the next call.
  std::string_view Take(size_t bytes) {
    if (!Has(bytes)) Refuse("is cut off or damaged: it ends before its last frame");
    taken_ += bytes;
    return std::string_view(buffer_).substr(taken_ - bytes, bytes);
  }
  uint64_t Fixed(unsigned bytes) { return ByteReader(Take(bytes)).Fixed(bytes); }

 private:
  const ByteSource& source_;
  std::string buffer_;
  size_t taken_ = 0;
};

}  // namespace

ByteSource StartBackup(const Engine& engine) {
  return [writer = std::make_shared<BackupWriter>(engine)] { return writer->Next(); };
}

void RestoreBackup(const ByteSource& backup, Engine& engine) {
  BackupInput input(backup);
  if (!input.Has(kMagic.size()) || input.Take(kMagic.size()) != kMagic) Refuse("is damaged, or is not a Tarski backup");
  if (const uint64_t format = input.Fixed(4); format != kFormatVersion) {
    Refuse(fmt::format("has format version {}, and this build reads only version {}", format, kFormatVersion));
  }
  for (uint64_t checksum = 0;;) {
    const uint64_t size = input.Fixed(4);
    const uint64_t expected = input.Fixed(8);
    if (size > kMaxFrameBytes) Refuse("is damaged: a frame has an impossible length");
    const std::string_view payload = input.Take(size);
    checksum = Checksum(payload, checksum);
    if (checksum != expected) Refuse("is damaged: a checksum does not match");
    if (payload.empty()) break;
    Engine::Batch batch(engine);
    for (ByteReader reader(payload); !reader.done();) {
      const uint64_t family = reader.Number();
      if (family >= kFamilies) Refuse("is damaged: a record is of no known family");
      const std::string_view key = reader.Text();
      batch.Put(static_cast<Family>(family), key, reader.Text());
    }
    engine.Write(batch);
  }
  if (input.Has(1)) Refuse("is damaged: there is more after its last frame");
  engine.Sync();
}

}  // namespace tarski::storage
