#include "client/files/text/text_file.h"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <utility>

#include "client/files/input_error.h"
#include "client/files/text/encoding.h"
#include "client/files/text/spool.h"
#include "client/files/text/unicode.h"

namespace tarski {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
/// A pass over a mapped file gives its pages back after this many bytes.
constexpr size_t kStretchBytes = size_t{16} << 20;

std::unique_ptr<Spool> Gunzip(const std::string& name, Spool& packed) {
  z_stream stream{};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);
  auto unpacked = std::make_unique<Spool>();
  std::string buffer(size_t{256} << 10, '\0');
  for (std::string_view rest = packed.View();;) {
    const size_t offered = std::min(rest.size(), kStretchBytes);
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(rest.data()));
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError(name + (status == Z_BUF_ERROR ? ": the gzip data is cut off" : ": the gzip data is damaged"));
    }
    rest.remove_prefix(offered - stream.avail_in);
    unpacked->Append({buffer.data(), buffer.size() - stream.avail_out});
    packed.ReleasePages();
    if (status == Z_STREAM_END) {
      if (rest.find_first_not_of('\0') == std::string_view::npos) return unpacked;
      inflateReset(&stream);  // Another member follows.
    }
  }
}

void RefuseBinary(const std::string& name, std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 7> kSignatures = {{
      {"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"},
      {"\xD0\xCF\x11\xE0", "an Excel workbook; save it as CSV"},
      {"\xFD\x37zXZ", "compressed with xz; pipe it through xzcat and read `-`"},
      {"BZh91AY", "compressed with bzip2; pipe it through bzcat and read `-`"},
      {"\x28\xB5\x2F\xFD", "compressed with zstd; pipe it through zstdcat and read `-`"},
      {"PAR1\x15", "a Parquet file; save it as CSV"},
      {"%PDF-", "a PDF document"},
  }};
  for (const auto& [signature, what] : kSignatures) {
    if (bytes.starts_with(signature)) throw InputError(fmt::format("{} is not text: it is {}", name, what));
  }
  if (bytes.size() > 512 && bytes.substr(257, 5) == "ustar" && bytes[99] == '\0') {
    throw InputError(name + " is not text: it is a tar archive; unpack it");
  }
}

size_t FirstFaultInUtf8(Spool& spool) {
  const std::string_view bytes = spool.View();
  for (size_t done = 0;;) {
    const size_t valid = ValidUtf8Prefix(bytes.substr(done, kStretchBytes));
    spool.ReleasePages();
    done += valid;
    // A stretch may end inside a character.
    if (valid + 4 <= kStretchBytes) return done;
  }
}

/// The word around a byte, for a message.
std::string_view WordAt(std::string_view text, size_t offset) {
  constexpr std::string_view kBreaks = " \t\r\n,;|\"'<>";
  const size_t from = text.substr(0, offset).find_last_of(kBreaks) + 1;
  return text.substr(from, text.find_first_of(kBreaks, offset) - from);
}

/// Some lines that are not ASCII, from the one at `first` on.
std::string UnusualLines(std::string_view bytes, size_t first) {
  std::string sample;
  size_t from = bytes.substr(0, first).find_last_of("\r\n") + 1;
  while (from < bytes.size() && from < first + kStretchBytes && sample.size() < 16000) {
    const std::string_view line = bytes.substr(from, bytes.find_first_of("\r\n", from) - from);
    if (std::any_of(line.begin(), line.end(), [](char c) { return (c & 0x80) != 0; })) (sample += line) += '\n';
    from += line.size() + 1;
  }
  return sample;
}

/// Whether some lines, or most characters, are UTF-8 beyond ASCII, which text in a code page hardly ever is by chance.
bool IsPartlyUtf8(std::string_view sample) {
  size_t characters = 0;
  size_t faults = 0;
  for (size_t offset = 0; offset < sample.size();) {
    const int c = NextCodePoint(sample, offset);
    characters += c > 0x7F ? 1 : 0;
    faults += c < 0 ? 1 : 0;
  }
  if (characters > faults) return true;
  size_t lines = 0;
  size_t valid = 0;
  for (size_t from = 0; from < sample.size(); from = sample.find('\n', from) + 1, ++lines) {
    valid += IsUtf8(sample.substr(from, sample.find('\n', from) - from)) ? 1 : 0;
  }
  return valid * 5 > lines;
}

}  // namespace

TextFile TextFile::Open(const std::string& path, const std::string& encoding) {
  return {path == "-" ? "standard input" : path, Spool::OfFile(path), encoding};
}

TextFile TextFile::FromBytes(std::string name, std::string_view bytes, const std::string& encoding) {
  auto spool = std::make_unique<Spool>();
  spool->Append(bytes);
  return {std::move(name), std::move(spool), encoding};
}

TextFile::TextFile(std::string name, std::unique_ptr<Spool> bytes, const std::string& encoding)
    : name_(std::move(name)), spool_(std::move(bytes)) {
  if (spool_->View().starts_with("\x1F\x8B")) {
    spool_ = Gunzip(name_, *spool_);
    storage_ = "gzip, ";
  }
  const std::string_view raw = spool_->View();
  RefuseBinary(name_, raw);

  std::string chosen = encoding.empty() ? MarkedEncoding(raw) : encoding;
  // Editors keep a declaration as it is when they save in another encoding, so what the bytes prove comes first.
  const size_t fault = chosen.empty() || NamesUtf8(chosen) ? FirstFaultInUtf8(*spool_) : raw.size();
  if (chosen.empty() && fault == raw.size()) chosen = "UTF-8";
  if (chosen.empty() && !Lower(DeclaredEncoding(raw)).starts_with("utf")) chosen = DeclaredEncoding(raw);
  const bool guessed = chosen.empty();
  size_t first_unusual = 0;
  if (guessed) {
    first_unusual = std::find_if(raw.begin(), raw.end(), [](char c) { return (c & 0x80) != 0; }) - raw.begin();
    if (raw.substr(0, 8192).find('\0') != std::string_view::npos) throw InputError(name_ + " is not text");
    const std::string sample = UnusualLines(raw, first_unusual);
    chosen = IsPartlyUtf8(sample) ? "UTF-8" : GuessCodePage(sample);
  }
  if (!IsKnownEncoding(chosen)) {
    throw InputError(fmt::format(
        "{}: {} is no known encoding; give --encoding one such as utf-8, utf-16 or windows-1252", name_, Cite(chosen)));
  }
  storage_ += chosen;

  if (NamesUtf8(chosen) && fault < raw.size()) {
    throw InputError(
        fmt::format("{}, line {}: {} is not UTF-8, the encoding of the file; mend it, or give another with "
                    "--encoding",
                    name_, LineAt(raw, fault), Cite(WordAt(raw, fault))));
  }
  if (!NamesUtf8(chosen)) {
    auto decoded = std::make_unique<Spool>();
    const bool whole = Decode(raw, chosen, [&](std::string_view piece) {
      decoded->Append(piece);
      spool_->ReleasePages();
    });
    if (!whole) {
      throw InputError(fmt::format("{}, line {}: the text is not {}; give its encoding with --encoding", name_,
                                   LineAt(decoded->View(), SIZE_MAX), chosen));
    }
    spool_ = std::move(decoded);
  }
  text_ = spool_->View();
  if (guessed) {
    guess_ = fmt::format("not UTF-8; read as {}, in which line {} has {} (if that is wrong, give --encoding)", chosen,
                         LineAt(text_, first_unusual), Cite(WordAt(text_, first_unusual)));
  }
  while (text_.starts_with(kByteOrderMark)) text_.remove_prefix(kByteOrderMark.size());
  if (text_.ends_with("\n\x1A"sv)) text_.remove_suffix(1);  // DOS's end of file.
}

TextFile::TextFile(TextFile&&) noexcept = default;
TextFile& TextFile::operator=(TextFile&&) noexcept = default;
TextFile::~TextFile() = default;

void TextFile::ReleasePages() const { spool_->ReleasePages(); }

std::string WithUnixLineEnds(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r') {
      result += text[i];
    } else if (text.substr(i + 1, 1) != "\n") {
      result += '\n';
    }
  }
  return result;
}

}  // namespace tarski
