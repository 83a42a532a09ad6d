#include "tests/fuzz/script_errors.h"
#include "translator/drawing.h"
#include "translator/parser/parser.h"

void tarski::Fuzz(std::string_view input) {
  syntax::Script script;
  CheckRefusal(input, [&] { script = ParseScript(std::string(input)); });
  // A view is stored as the text of its statement.
  for (const syntax::Statement& statement : script.statements) {
    const std::string text = script.text.substr(statement.span.begin, statement.span.end - statement.span.begin);
    Require(ParseScript(text).statements.size() == 1, "a statement's text is a statement");
  }

  const drawing::Script drawn = drawing::Draw(script);
  std::string spelled;
  for (const drawing::Statement& statement : drawn.statements) spelled += statement.before + statement.source;
  Require(spelled + drawn.after == script.text, "a drawing keeps the script's text");

  Value literal;
  CheckRefusal(input, [&] { literal = ParseLiteral(input); });
  Require(literal.is_null() || ParseLiteral(Spell(literal)) == literal, "a value reads back as it is spelled");
}
