#include "client/files/graph/xml.h"

#include <expat.h>
#include <fmt/core.h>

#include <algorithm>
#include <exception>
#include <memory>

#include "client/files/input_error.h"

namespace tarski {
namespace {

constexpr size_t kPieceBytes = size_t{1} << 20;

struct Parse {
  XmlHandler& handler;
  XML_Parser parser;
  std::exception_ptr failure;
  size_t failed_at = 0;
};

/// Exceptions must not pass through expat, which is C.
template <typename Call>
void Guarded(void* data, Call call) {
  Parse& parse = *static_cast<Parse*>(data);
  if (parse.failure) return;
  try {
    call(parse.handler);
  } catch (...) {
    parse.failure = std::current_exception();
    parse.failed_at = XML_GetCurrentByteIndex(parse.parser);
    XML_StopParser(parse.parser, XML_FALSE);
  }
}

std::string_view Unprefixed(std::string_view name) { return name.substr(name.rfind(':') + 1); }

void Listen(XML_Parser parser) {
  XML_SetElementHandler(
      parser,
      [](void* data, const char* name, const char** attributes) {
        Guarded(data, [&](XmlHandler& handler) { handler.Open(Unprefixed(name), XmlAttributes(attributes)); });
      },
      [](void* data, const char* name) {
        Guarded(data, [&](XmlHandler& handler) { handler.Close(Unprefixed(name)); });
      });
  XML_SetCharacterDataHandler(parser, [](void* data, const char* text, int length) {
    Guarded(data, [&](XmlHandler& handler) { handler.Text({text, static_cast<size_t>(length)}); });
  });
  XML_SetSkippedEntityHandler(parser, [](void* data, const char* name, int /*is_parameter*/) {
    Guarded(data, [&](XmlHandler&) { throw InputError("the entity " + Cite(name) + " is not defined in the file"); });
  });
  XML_SetExternalEntityRefHandler(parser, [](XML_Parser, const char*, const char*, const char*, const char*) {
    return static_cast<int>(XML_STATUS_ERROR);
  });
}

}  // namespace

void ParseXml(const TextFile& file, XmlHandler& handler, ReadingProgress progress) {
  // The text is UTF-8 by now, whatever its declaration says.
  const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(XML_ParserCreate("UTF-8"), XML_ParserFree);
  if (!parser) throw std::bad_alloc();
  Parse parse{handler, parser.get()};
  XML_SetUserData(parser.get(), &parse);
  Listen(parser.get());

  const std::string_view text = file.text();
  const size_t start = std::min(text.size(), text.find_first_not_of(" \t\r\n"));
  for (size_t offset = start;; progress.Reach(offset)) {
    const std::string_view piece = text.substr(offset, kPieceBytes);
    offset += piece.size();
    const bool last = offset == text.size();
    if (XML_Parse(parser.get(), piece.data(), static_cast<int>(piece.size()), last ? 1 : 0) != XML_STATUS_OK) break;
    if (last) return;
  }
  if (!parse.failure) {
    const size_t at = start + std::max<XML_Index>(XML_GetCurrentByteIndex(parser.get()), 0);
    const XML_Error code = XML_GetErrorCode(parser.get());
    throw InputError(PointAt(
        file.name(), text, at, at + 1,
        fmt::format("bad XML: {}", code == XML_ERROR_NO_ELEMENTS ? "the file ends too soon" : XML_ErrorString(code))));
  }
  try {
    std::rethrow_exception(parse.failure);
  } catch (const InputError& error) {
    throw InputError(PointAt(file.name(), text, start + parse.failed_at, 0, error.what()));
  }
}

}  // namespace tarski
