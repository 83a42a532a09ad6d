#include <utility>

#include "translator/parser/grammar.h"

namespace tarski::parser {
namespace {

ValueType ParseType(Tokens& tokens) {
  if (tokens.Accept("STRING")) return ValueType::kString;
  if (tokens.Accept("INT") || tokens.Accept("INTEGER")) return ValueType::kInt;
  if (tokens.Accept("FLOAT")) return ValueType::kFloat;
  if (tokens.Accept("BOOL") || tokens.Accept("BOOLEAN")) return ValueType::kBool;
  tokens.Expect("DATE", "a type: STRING, INT, FLOAT, BOOL, DATE, or SET OF one of them");
  return ValueType::kDate;
}

void ParseAttributeTypes(Tokens& tokens, Declaration& declaration) {
  if (!tokens.Accept("(") || tokens.Accept(")")) return;
  do {
    AttributeDeclaration attribute{.name = ParseName(tokens, "the name of an attribute").text};
    attribute.is_set = tokens.Accept("SET");
    if (attribute.is_set) tokens.Expect("OF");
    attribute.type = ParseType(tokens);
    declaration.attributes.push_back(std::move(attribute));
  } while (tokens.Accept(","));
  tokens.Expect(")", "`,` or `)`");
}

void ParseEnds(Tokens& tokens, Declaration& declaration) {
  do {
    tokens.Expect("FROM");
    syntax::Name from = ParseName(tokens, "the name of a class");
    tokens.Expect("TO");
    declaration.ends.emplace_back(std::move(from.text), ParseName(tokens, "the name of a class").text);
  } while (tokens.Accept(","));
}

}  // namespace

syntax::Declare ParseDeclare(Tokens& tokens) {
  tokens.Expect("CREATE");
  syntax::Declare declare;
  if (tokens.Accept("CLASS")) {
    declare.name = ParseName(tokens, "the name of the class");
    ParseAttributeTypes(tokens, declare.declaration);
    return declare;
  }
  tokens.Expect("EDGE");
  declare.kind = RelationKind::kEdge;
  declare.name = ParseName(tokens, "the name of the edge");
  while (tokens.IsAny({"FROM", "SINGLE", "("})) {
    if (tokens.Is("FROM")) ParseEnds(tokens, declare.declaration);
    if (tokens.Accept("SINGLE")) declare.declaration.single = true;
    ParseAttributeTypes(tokens, declare.declaration);
  }
  return declare;
}

syntax::Drop ParseDrop(Tokens& tokens) {
  tokens.Expect("DROP");
  syntax::Drop drop;
  if (tokens.Accept("CLASS")) {
    drop.kind = RelationKind::kClass;
  } else if (tokens.Accept("EDGE")) {
    drop.kind = RelationKind::kEdge;
  } else if (tokens.Accept("ATTRIBUTE")) {
    drop.kind = RelationKind::kAttribute;
  } else {
    tokens.Expect("VIEW", "CLASS, EDGE, ATTRIBUTE or VIEW");
  }
  drop.name = ParseName(tokens, "the name to drop");
  return drop;
}

}  // namespace tarski::parser
