#include "client/files/text/encoding.h"

#include <unicode/uchar.h>
#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>
#include <unicode/uscript.h>

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include "client/files/text/unicode.h"

namespace tarski {
namespace {

using Converter = std::unique_ptr<UConverter, decltype(&ucnv_close)>;

Converter OpenConverter(const std::string& name) {
  UErrorCode status = U_ZERO_ERROR;
  // As in browsers: what is called Latin-1 is nearly always its Windows superset.
  const bool latin1 =
      ucnv_compareNames(name.c_str(), "iso-8859-1") == 0 || ucnv_compareNames(name.c_str(), "latin1") == 0;
  Converter converter(ucnv_open(latin1 ? "windows-1252" : name.c_str(), &status), ucnv_close);
  if (converter) ucnv_setToUCallBack(converter.get(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
  return converter;
}

UScriptCode ScriptOf(int c) {
  UErrorCode status = U_ZERO_ERROR;
  const UScriptCode script = uscript_getScript(c, &status);
  return script == USCRIPT_HIRAGANA || script == USCRIPT_KATAKANA || c == U'ー' ? USCRIPT_HAN : script;
}

/// How unlike ordinary text the character `c`, which is not ASCII, is between its neighbours.
int Oddness(int before, int c, int after) {
  constexpr std::u32string_view kCommonSigns = U"\u00A0€£¥°§©®™«»–—‘’“”„…•·×±½¼²³¿¡、。・（）";
  constexpr std::u32string_view kSignsInWords = U"\u00A0–—’·、。・（）";
  constexpr std::u32string_view kRareLetters = U"ƒˆªºµÐþÞÿŸ";
  if (u_iscntrl(c) != 0 || u_charType(c) == U_PRIVATE_USE_CHAR || (c >= 0xFF61 && c <= 0xFF9F)) return 6;
  const bool after_letter = u_isalpha(before) != 0;
  const bool before_letter = u_isalpha(after) != 0;
  if (u_isalpha(c) == 0) {
    if (kSignsInWords.find(c) != std::u32string_view::npos) return 0;
    if (after_letter && before_letter) return 4;
    if (kCommonSigns.find(c) == std::u32string_view::npos) return 3;
    return after_letter || before_letter ? 1 : 0;
  }
  int oddness = kRareLetters.find(c) != std::u32string_view::npos ? 1 : 0;
  if (u_islower(before) != 0 && u_isupper(c) != 0) oddness += 3;
  if (u_isupper(before) != 0 && u_isupper(c) != 0 && u_islower(after) != 0) oddness += 2;
  if ((after_letter && ScriptOf(before) != ScriptOf(c)) || (before_letter && ScriptOf(after) != ScriptOf(c)))
    oddness += 3;
  // Latin words are mostly of plain letters.
  if (ScriptOf(c) == USCRIPT_LATIN && before > 0x7F && after > 0x7F && after_letter && before_letter) oddness += 2;
  return oddness;
}

int Oddness(std::string_view text) {
  int total = 0;
  std::array<int, 3> window = {' ', ' ', ' '};
  for (size_t offset = 0; offset < text.size();) {
    window = {window[1], window[2], NextCodePoint(text, offset)};
    if (window[1] > 0x7F) total += Oddness(window[0], window[1], window[2]);
  }
  return total;
}

/// ICU's statistical choice, where it has one. It needs more text than many tables hold.
std::string ConfidentDetection(std::string_view sample) {
  constexpr int kConfident = 50;
  UErrorCode status = U_ZERO_ERROR;
  const std::unique_ptr<UCharsetDetector, decltype(&ucsdet_close)> detector(ucsdet_open(&status), ucsdet_close);
  ucsdet_setText(detector.get(), sample.data(), static_cast<int32_t>(sample.size()), &status);
  const UCharsetMatch* match = ucsdet_detect(detector.get(), &status);
  if (match == nullptr || ucsdet_getConfidence(match, &status) < kConfident) return "";
  std::string name = ucsdet_getName(match, &status);
  if (name == "ISO-8859-1" || name.starts_with("UTF") || name.starts_with("IBM")) return "";
  return name;
}

}  // namespace

std::string MarkedEncoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xEF\xBB\xBF")) return "UTF-8";
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";

  const std::string_view head = bytes.substr(0, 4096);
  std::array<size_t, 2> zeros{};
  for (size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == '\0' ? 1 : 0;
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  if (bytes.size() % 2 != 0 || more < 2 || more < head.size() / 16 || fewer > more / 4) return "";
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

std::string DeclaredEncoding(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return "";
  const std::string_view declaration = bytes.substr(0, bytes.substr(0, 200).find("?>") + 1);
  const size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return "";
  return std::string(declaration.substr(open + 1, declaration.find(declaration[open], open + 1) - open - 1));
}

std::string GuessCodePage(std::string_view sample) {
  const std::vector<std::string> candidates = {"windows-1252", ConfidentDetection(sample),
                                               "windows-1250", "windows-1251",
                                               "windows-1254", "windows-1253",
                                               "Shift_JIS",    "GB18030",
                                               "macintosh",    "cp850"};
  std::string best = candidates.front();
  int least = INT32_MAX;
  for (const std::string& candidate : candidates) {
    std::string text;
    if (candidate.empty() || !Decode(sample, candidate, [&](std::string_view piece) { text += piece; })) continue;
    // A later candidate has to be clearly better.
    const int oddness = Oddness(text + " ");
    if (oddness + oddness / 4 + 1 < least) {
      least = oddness;
      best = candidate;
    }
  }
  return best;
}

bool IsKnownEncoding(const std::string& name) { return NamesUtf8(name) || OpenConverter(name) != nullptr; }

bool NamesUtf8(const std::string& name) {
  return ucnv_compareNames(name.c_str(), "utf-8") == 0 || ucnv_compareNames(name.c_str(), "utf-8-sig") == 0;
}

bool Decode(std::string_view bytes, const std::string& encoding, const std::function<void(std::string_view)>& take) {
  const Converter from = OpenConverter(encoding);
  const Converter to = OpenConverter("UTF-8");
  if (!from || !to) return false;
  std::array<UChar, 4096> pivot{};
  UChar* pivot_source = pivot.data();
  UChar* pivot_target = pivot.data();
  std::string buffer(size_t{64} << 10, '\0');
  const char* source = bytes.data();
  for (const char* end = source + bytes.size(); !bytes.empty();) {
    const char* limit = source + std::min<size_t>(end - source, size_t{1} << 20);
    char* target = buffer.data();
    UErrorCode status = U_ZERO_ERROR;
    ucnv_convertEx(to.get(), from.get(), &target, buffer.data() + buffer.size(), &source, limit, pivot.data(),
                   &pivot_source, &pivot_target, pivot.data() + pivot.size(), /*reset=*/0,
                   /*flush=*/static_cast<UBool>(limit == end), &status);
    take({buffer.data(), target});
    if (status == U_BUFFER_OVERFLOW_ERROR) continue;
    if (U_FAILURE(status) != 0) return false;
    if (limit == end) break;
  }
  return true;
}

}  // namespace tarski
