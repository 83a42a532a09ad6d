#include <iterator>
#include <utility>

#include "client/files/datum.h"
#include "client/files/text/text_file.h"
#include "client/iugql/iugql_file.h"
#include "client/iugql/iugql_reader.h"
#include "client/iugql/query_text.h"
#include "client/library/client.h"
#include "client/tool/interrupt.h"
#include "client/tool/script_runner.h"

namespace tarski {
namespace {

class StepPrinter : public ResultHandler {
 public:
  void OnPlan(const v1::Plan& plan) override {
    for (const v1::Plan::Step& step : plan.steps()) Say(step.technique() + ": " + step.detail());
    for (const std::string& line : plan.expression()) Say(line);
    for (const std::string& warning : plan.warnings()) Say("warning: " + warning);
  }
};

TextFile OpenText(const std::string& path) {
  TextFile file = TextFile::Open(path);
  if (!file.guess().empty()) Say(file.guess());
  return file;
}

iugql::KnownRelations ReadRelations(Client& client) {
  const v1::SchemaReply schema = client.Schema();
  iugql::KnownRelations relations;
  for (const v1::Relation& relation : schema.relations()) {
    relations[relation.name()] = relation.kind() == v1::RELATION_KIND_ATTRIBUTE;
  }
  return relations;
}

/// A name that the database lacks shows here, and is reported at its label in the query file.
void PrintSteps(Client& client, const iugql::File& file, const iugql::QueryText& query,
                const std::map<std::string, std::string>& literals) {
  v1::RunRequest request;
  request.set_script(query.explanation);
  request.mutable_literal_parameters()->insert(literals.begin(), literals.end());
  request.mutable_options()->set_dry_run(true);
  StepPrinter printer;
  try {
    client.Run(request, printer);
  } catch (const ClientError& error) {
    if (error.position() == nullptr) throw;
    file.Fail(std::prev(query.origins.upper_bound(error.position()->begin()))->second, error.what());
  }
}

class Iugql : public Command {
 public:
  void Declare(Options& options) override {
    options.Flag("-b,--build", build_, "Load the schema and the instance first");
    options.Flag("-p,--tuple-oids", tuple_oids_, "Tuple-sensitive oids, the default");
    options.Flag("-r,--relation-oids", relation_oids_, "Relation-sensitive oids; a query's rows are the same");
    options.Argument("SCHEMA", schema_, "The graphtype:schema file");
    options.Argument("INSTANCE", instance_, "The graphtype:instance file");
    options.Argument("QUERY", query_, "The graphtype:query file");
    script_options_.Declare(options);
  }

  void Run(Session& session) override {
    if (tuple_oids_ && relation_oids_) throw CommandError(ExitStatus::kUsage, "give -p or -r, not both");
    if (build_ && (script_options_.dry_run || script_options_.read_only)) {
      throw CommandError(ExitStatus::kUsage, "-b loads data, so it cannot go with --dry-run or --read-only");
    }
    const TextFile schema = OpenText(schema_);
    const TextFile instance = OpenText(instance_);
    const TextFile source = OpenText(query_);
    const iugql::File file(source.name(), source.text());
    // A malformed query is refused before anything is loaded.
    iugql::TranslateQuery(file, {});

    Client& client = session.client();
    iugql::QueryText query;
    std::map<std::string, std::string> literals;
    {
      const OnInterrupt interrupt([&] { client.Cancel(); });
      if (build_) Build(client, schema, instance);
      query = iugql::TranslateQuery(file, ReadRelations(client));
      for (const auto& [name, text] : query.parameters) literals[name] = Literal(Datum::Text(text));
      PrintSteps(client, file, query, literals);
    }
    RunQuery(session, {query.script, source.name() + " as TQL"}, script_options_, literals);
  }

 private:
  static void Build(Client& client, const TextFile& schema, const TextFile& instance) {
    client.Load({}, [&](const Client::PartSink& send) {
      const PartSink sink{.part = [&](v1::GraphPart& part) { send(std::move(part)); }, .note = Say};
      ReadIugql(schema, sink);
      ReadIugql(instance, sink);
    });
  }

  bool build_ = false;
  bool tuple_oids_ = false;
  bool relation_oids_ = false;
  std::string schema_;
  std::string instance_;
  std::string query_;
  ScriptOptions script_options_;
};

const Register<Iugql> kIugql({"iugql",
                              "Run an IUGQL query file, and show how it is reduced",
                              {"tarski iugql -b persons.schema persons.instance grandparent.query"}});

}  // namespace
}  // namespace tarski
