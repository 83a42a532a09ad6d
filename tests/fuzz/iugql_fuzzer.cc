#include "client/iugql/iugql_reader.h"
#include "client/iugql/query_text.h"
#include "tests/fuzz/file_errors.h"
#include "translator/parser/parser.h"

void tarski::Fuzz(std::string_view input) {
  CheckFile(input, ReadIugql);
  CheckFile(input, [](const TextFile& source, const PartSink&) {
    const iugql::File file(source.name(), source.text());
    const iugql::QueryText query = iugql::TranslateQuery(file, {{"n", true}, {"ch", false}});
    Require(ParseScript(query.script).statements.size() == file.graphs().size(), "each graph is one TQL statement");
    Require(ParseScript(query.explanation).statements.size() == 2 * file.graphs().size() - 1, "each is explained");
  });
}
