#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace tarski {

/// Bytes that may be too many for memory: past a few megabytes they go to an unnamed file in $TMPDIR, and are mapped
/// from there. Failures are InputError.
class Spool {
 public:
  Spool() = default;
  ~Spool();
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;

  /// The content of a file, or of standard input for "-". A large regular file is mapped where it is.
  static std::unique_ptr<Spool> OfFile(const std::string& path);

  void Append(std::string_view bytes);
  /// All the bytes. Nothing may be appended after this.
  std::string_view View();
  /// Gives mapped pages back to the system; they are read again when next touched.
  void ReleasePages() const;

 private:
  void Spill();
  void Map(int descriptor, size_t size);

  std::string memory_;
  int file_ = -1;
  size_t spilled_ = 0;
  std::string_view mapped_;
};

}  // namespace tarski
