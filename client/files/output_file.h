#pragma once

#include <string>
#include <string_view>

namespace tarski {

/// Buffered output. A regular file appears under its name only on Commit, whole and synced; until then an older one is
/// left as it is. Failures are InputError.
class OutputFile {
 public:
  /// "-" is standard output.
  explicit OutputFile(std::string path = "-");
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void Write(std::string_view text) {
    buffer_ += text;
    if (buffer_.size() >= kBufferBytes) Flush();
  }
  void Flush();
  void Commit();

  bool is_terminal() const;

 private:
  static constexpr size_t kBufferBytes = size_t{64} << 10;

  [[noreturn]] void Fail() const;

  std::string path_;
  std::string draft_;
  int descriptor_ = 1;
  std::string buffer_;
};

}  // namespace tarski
