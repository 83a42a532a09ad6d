#include <gtest/gtest.h>

#include "translator/algebra_script/algebra_script.h"
#include "translator/parser/parser.h"

namespace tarski {
namespace {

AlgebraSession Sample() {
  AlgebraSession session;
  session.relation_sensitive_oids = true;
  session.variables["_x_"] = ParseLiteral("[true, -1, 2.5, DATE '0001-01-01', 'é\\u0000', A#b, []]");
  session.relations["r"] = {{Value::OfLink({"flight", 1, 2, 300}), Value::String("")}, {Value::Int(1), Value::Int(2)}};
  session.relations["none"] = {};
  return session;
}

TEST(AlgebraSession, SurvivesItsBytes) {
  const AlgebraSession read = AlgebraSession::FromBytes(Sample().ToBytes());
  EXPECT_TRUE(read.relation_sensitive_oids);
  EXPECT_TRUE(read.variables == Sample().variables);
  EXPECT_TRUE(read.relations == Sample().relations);
  EXPECT_EQ(AlgebraSession().ToBytes(), "");
}

TEST(AlgebraSession, RefusesBytesThatAreCutOrPadded) {
  const std::string bytes = Sample().ToBytes();
  for (size_t size = 1; size < bytes.size(); ++size) {
    EXPECT_THROW(AlgebraSession::FromBytes(bytes.substr(0, size)), Error) << size;
  }
  EXPECT_THROW(AlgebraSession::FromBytes(bytes + '\0'), Error);
}

TEST(AlgebraScript, WritesOnlyWhereAStoredRelationMayChange) {
  for (const char* text : {"create(r)", "r = {}; store(r)", "append(r, {})", "delete(r)", "r = {}; load(r); delete(r)",
                           "r = {}; delete(r); delete(r)", "if (s) then ({r = s}) else (s); append(r, s)"}) {
    EXPECT_TRUE(AlgebraScript(text).writes()) << text;
  }
  for (const char* text : {"", "new(r); scan(r); load(r); show_dict", "r = {}; append(r, s); delete(r)"}) {
    EXPECT_FALSE(AlgebraScript(text).writes()) << text;
  }
}

}  // namespace
}  // namespace tarski
