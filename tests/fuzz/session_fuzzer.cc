#include "tests/fuzz/fuzzer.h"
#include "translator/algebra_script/algebra_script.h"

void tarski::Fuzz(std::string_view input) {
  AlgebraSession session;
  try {
    session = AlgebraSession::FromBytes(input);
  } catch (const Error&) {
    return;
  }
  const AlgebraSession again = AlgebraSession::FromBytes(session.ToBytes());
  Require(again.relations == session.relations && again.variables == session.variables, "a session survives its bytes");
}
