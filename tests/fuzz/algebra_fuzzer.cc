#include "tests/fuzz/script_errors.h"
#include "translator/algebra_script/algebra_script.h"
#include "translator/algebra_script/syntax.h"

void tarski::Fuzz(std::string_view input) {
  algebra_syntax::Script script;
  CheckRefusal(input, [&] { script = algebra_syntax::Parse(std::string(input)); });
  bool commands = false;
  for (const algebra_syntax::Statement& statement : script.statements) {
    commands = commands || statement.body.is_command();
    for (const algebra_syntax::Node& operand : statement.body.operands) {
      Require(!algebra_syntax::WithoutSpaces(script, operand.span).empty(), "an operand has a name for its oids");
    }
  }
  Require(!AlgebraScript(script.text).writes() || commands, "only a command writes");
}
