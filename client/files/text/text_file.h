#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace tarski {

class Spool;

/// The whole of a file as valid UTF-8 without a byte-order mark, however it was compressed and encoded. Large texts
/// are mapped from the file, or from a temporary one, so that they cost little memory. Failures are InputError.
class TextFile {
 public:
  /// "-" is standard input. With no `encoding` it is the marked or declared one, else UTF-8 if that fits, else a guess.
  static TextFile Open(const std::string& path, const std::string& encoding = "");
  static TextFile FromBytes(std::string name, std::string_view bytes, const std::string& encoding = "");

  TextFile(TextFile&&) noexcept;
  TextFile& operator=(TextFile&&) noexcept;
  ~TextFile();

  /// For messages.
  const std::string& name() const { return name_; }
  /// Line ends are as in the file.
  std::string_view text() const { return text_; }
  /// Such as "UTF-8" or "gzip, UTF-16LE".
  const std::string& storage() const { return storage_; }
  /// Empty unless the encoding is a guess. Then it is for the user to see: the guess, a sample and the flag.
  const std::string& guess() const { return guess_; }

  /// Gives the pages read so far back to the system. The text stays valid.
  void ReleasePages() const;

 private:
  TextFile(std::string name, std::unique_ptr<Spool> bytes, const std::string& encoding);

  std::string name_;
  std::unique_ptr<Spool> spool_;
  std::string_view text_;
  std::string storage_;
  std::string guess_;
};

/// The text with each CRLF and CR as LF: what a parser of scripts should be given.
std::string WithUnixLineEnds(std::string_view text);

}  // namespace tarski
