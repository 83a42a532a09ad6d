#include "client/files/rdf/literals.h"

#include <cmath>

#include "client/files/rdf/iri.h"
#include "client/files/table/numbers.h"

namespace tarski {
namespace {

bool IsNumeric(std::string_view type) {
  constexpr std::string_view kNumeric = " decimal double float int integer long short byte ";
  return type.ends_with("Integer") || type.starts_with("unsigned") ||
         kNumeric.find(" " + std::string(type) + " ") != std::string_view::npos;
}

}  // namespace

Datum ValueOfLiteral(const Term& literal) {
  const std::string& text = literal.text;
  if (!literal.datatype.starts_with(kXsd)) return Datum::Text(text);
  const std::string_view type = std::string_view(literal.datatype).substr(kXsd.size());
  if (type == "boolean" && (text == "true" || text == "false" || text == "1" || text == "0")) {
    return Datum::Bool(text == "true" || text == "1");
  }
  if (const auto days = type == "date" ? IsoDay(text) : std::nullopt) return Datum::Date(*days);
  if (!IsNumeric(type) || text.find_first_not_of("0123456789+-.eE") != std::string::npos) return Datum::Text(text);

  const auto number = ParseNumber(text, '.');
  if (number && number->integer) return Datum::Int(*number->integer);
  if (!number || text.find_first_of(".eE") == std::string::npos) return Datum::Text(text);
  // The database would make a whole float an integer too, and the spelling of what it stores must be known here.
  const bool whole = number->real == std::trunc(number->real) && number->real >= -0x1p63 && number->real < 0x1p63;
  return whole ? Datum::Int(static_cast<int64_t>(number->real)) : Datum::Float(number->real);
}

std::string UsualDatatype(const Datum& value) {
  const std::string xsd(kXsd);
  switch (value.kind) {
    case Datum::Kind::kBool:
      return xsd + "boolean";
    case Datum::Kind::kInt:
      return xsd + "integer";
    case Datum::Kind::kFloat:
      return xsd + (Plain(value).find('e') == std::string::npos ? "decimal" : "double");
    case Datum::Kind::kDate:
      return xsd + "date";
    case Datum::Kind::kText:
      return "";
    default:
      return "urn:tarski:literal";
  }
}

}  // namespace tarski
