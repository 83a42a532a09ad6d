#include "client/files/graph/graph_events.h"
#include "client/library/client.h"
#include "client/output/result_writer.h"
#include "client/tool/session.h"

namespace tarski {
namespace {

class Schema : public Command {
 public:
  void Declare(Options& options) override {
    options.Choice("--format", {"table", "csv", "json"}, output_.format, "How to write the list [table]");
  }

  void Run(Session& session) override {
    const v1::SchemaReply schema = session.client().Schema();
    OutputFile out;
    const auto writer = MakeResultWriter(output_, out);
    writer->Begin({"name", "kind", "size", "declared"}, false);
    const auto write = [&](const std::string& name, const std::string& kind, const Datum& size,
                           const std::string& rules) {
      writer->Row(std::vector{Datum::Text(name), Datum::Text(kind), size, Datum::Text(rules)});
    };
    for (const NameKind kind : {NameKind::kClass, NameKind::kEdge, NameKind::kAttribute}) {
      for (const v1::Relation& relation : schema.relations()) {
        const RelationInfo declared = RelationInfo::Of(relation);
        if (declared.kind != kind) continue;
        write(relation.name(), KindName(kind), Datum::Int(static_cast<int64_t>(relation.pairs())), declared.Rules());
      }
    }
    for (const v1::View& view : schema.views()) {
      write(view.name(), "view", {}, Joined({view.statements().begin(), view.statements().end()}, "; "));
    }
    writer->End(schema.relations_size() + schema.views_size());
    out.Flush();
  }

 private:
  OutputOptions output_;
};

const Register<Schema> kSchema({"schema",
                                "List the classes, edges, attributes and views, with their sizes and declarations",
                                {"tarski --db graph schema"}});

}  // namespace
}  // namespace tarski
