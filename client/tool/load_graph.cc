#include <algorithm>
#include <filesystem>

#include "client/files/graph/dump.h"
#include "client/files/graph/graphml.h"
#include "client/files/input_error.h"
#include "client/files/rdf/iri.h"
#include "client/iugql/iugql_reader.h"
#include "client/tool/graph_formats.h"
#include "client/tool/loading.h"
#include "client/tool/rdf_names.h"

namespace tarski {
namespace {

/// The start of the text, past blank lines and `#` comments.
std::string_view Opening(std::string_view text) {
  while (true) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\r\n")));
    if (!text.starts_with('#')) return text.substr(0, 200);
    text.remove_prefix(std::min(text.size(), text.find_first_of("\r\n")));
  }
}

/// What the content proves comes before what the name suggests. Turtle includes N-Triples.
std::string FormatOf(const TextFile& file) {
  const std::string_view opening = Opening(file.text());
  const std::string lower = Lower(opening);
  if (opening.starts_with(kDumpHeading)) return "dump";
  if (IsIugql(file.text())) return "iugql";
  if (lower.starts_with("<?xml") || lower.starts_with("<graphml") || lower.starts_with("<!")) return "graphml";
  if (std::string format = FormatOfName(file.name()); !format.empty()) return format;
  for (const std::string_view start : {"<", "_:", "@prefix", "@base", "prefix ", "base "}) {
    if (lower.starts_with(start)) return "turtle";
  }
  if (file.text().find_first_not_of(" \t\r\n") == std::string_view::npos) return "empty";
  throw InputError(file.name() +
                   " is not GraphML, N-Triples, Turtle, IUGQL or a dump. For a table use `tarski load nodes` or "
                   "`tarski load edges`; otherwise give --format.");
}

class LoadGraph : public Command {
 public:
  void Declare(Options& options) override {
    options.Arguments("FILE", paths_,
                      "GraphML, N-Triples, Turtle, IUGQL or a dump, perhaps gzipped; - is standard input");
    options.Choice("--format", {"dump", "graphml", "ntriples", "turtle", "iugql"}, format_, "The format [detected]");
    options.Option("--class", "NAME", graphml_.class_name, "GraphML: the class of all nodes [their labels, else Node]");
    options.Option("--type", "NAME", graphml_.type, "GraphML: the name of all edges [their labels, else edge]");
    options.Option("--base", "IRI", base_, "Turtle: what relative IRIs start from [the file's own place]");
    loading_.Declare(options);
  }

  void Run(Session& session) override {
    if (paths_.empty())
      throw CommandError(ExitStatus::kUsage, "give the files to load, or use `load nodes` or `load edges`");
    RequireUtf8({graphml_.class_name, graphml_.type, base_});
    std::vector<TextFile> files;
    std::vector<std::string> formats;
    for (const std::string& path : paths_) {
      files.push_back(TextFile::Open(path, loading_.encoding()));
      formats.push_back(format_.empty() ? FormatOf(files.back()) : format_);
    }
    const bool has_rdf =
        std::ranges::any_of(formats, [](auto& format) { return format == "turtle" || format == "ntriples"; });
    if (has_rdf && loading_.Consults(session)) rdf_names_ = FetchRdfNames(session.client());

    loading_.Run(session, [&](const PartSink& sink) {
      for (size_t i = 0; i < files.size(); ++i) {
        PartSink own = NamingFile(sink, files[i].name());
        own.progress = [&](double fraction) {
          sink.progress((static_cast<double>(i) + fraction) / static_cast<double>(files.size()));
        };
        Read(files[i], formats[i], own);
      }
    });
  }

 private:
  void Read(const TextFile& file, const std::string& format, const PartSink& sink) {
    sink.note(file.storage() + ", " + format);
    if (!file.guess().empty()) sink.note(file.guess());
    if (format == "dump") ReadDump(file, sink);
    if (format == "iugql") ReadIugql(file, sink);
    if (format == "graphml") ReadGraphml(file, graphml_, sink);
    if (format == "ntriples") ReadRdf(file, {RdfSyntax::kNTriples}, rdf_names_, sink);
    if (format == "turtle") {
      const std::string place = std::filesystem::absolute(file.name()).lexically_normal();
      ReadRdf(file, {RdfSyntax::kTurtle, base_.empty() ? "file://" + PercentEncoded(place, "/") : base_}, rdf_names_,
              sink);
    }
  }

  std::vector<std::string> paths_;
  std::string format_;
  GraphmlOptions graphml_;
  std::string base_;
  Loading loading_;
  RdfNames rdf_names_;
};

const Register<LoadGraph> kLoad({"load",
                                 "Load graph files, or a table with `load nodes` or `load edges`; all or nothing",
                                 {"tarski load ontology.ttl", "tarski load friends.graphml --class Person --type knows",
                                  "tarski load persons.schema persons.instance"}});

}  // namespace
}  // namespace tarski
