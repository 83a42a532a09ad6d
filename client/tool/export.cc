#include "client/files/graph/dump.h"
#include "client/files/graph/graphml.h"
#include "client/library/client.h"
#include "client/tool/graph_formats.h"
#include "client/tool/interrupt.h"
#include "client/tool/rdf_names.h"
#include "client/tool/session.h"

namespace tarski {
namespace {

class Export : public Command {
 public:
  void Declare(Options& options) override {
    options.Argument("FILE", path_, "Where to write; - is standard output");
    options.Choice("--format", {"dump", "graphml", "ntriples"}, format_,
                   "[by the ending .graphml, .nt or .ttl, else dump]");
  }

  void Run(Session& session) override {
    if (path_.ends_with(".gz")) {
      throw CommandError(ExitStatus::kUsage, "export does not compress; use `tarski export - | gzip > FILE`");
    }
    Client& client = session.client();
    OutputFile out(path_);
    const std::string format = format_.empty() ? FormatOfName(path_) : format_;
    const bool is_rdf = format == "ntriples" || format == "turtle";
    const auto writer = format == "graphml" ? MakeGraphmlWriter(out)
                        : is_rdf            ? MakeNTriplesWriter(out, FetchRdfNames(client))
                                            : MakeDumpWriter(out);
    uint64_t relations = 0;
    uint64_t rules = 0;
    const OnInterrupt interrupt([&client] { client.Cancel(); });
    client.Export([&](const v1::GraphPart& part) {
      relations += part.has_relation() ? 1 : 0;
      rules += part.has_view() || !RelationInfo::Of(part.relation()).Rules().empty() ? 1 : 0;
      Replay(part, *writer);
    });
    writer->Finish();
    out.Commit();
    if (rules > 0 && (is_rdf || format == "graphml"))
      Say("declarations and views were left out; only a dump holds them");
    if (path_ != "-") Say("exported " + Count(relations, "relation") + " to " + path_);
  }

 private:
  std::string path_;
  std::string format_;
};

const Register<Export> kExport({"export",
                                "Write the whole database as a readable dump, GraphML or N-Triples",
                                {"tarski export graph.dump",
                                 "tarski export - --format ntriples | gzip > graph.nt.gz"}});

}  // namespace
}  // namespace tarski
