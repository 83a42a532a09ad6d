#pragma once

#include <array>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <string_view>

#include "client/files/graph/graph_events.h"
#include "client/files/output_file.h"
#include "client/files/rdf/triples.h"

// RDF as a Tarski graph; docs/loading.md gives the mapping. An IRI is the object `namespace#local`, a predicate is an
// edge, and a literal is a plain value, on a link that keeps its language or datatype where the value alone does not.
namespace tarski {

/// The class name of the objects that are blank nodes.
inline constexpr std::string_view kBlankClass = "blank";
/// Attributes of links.
inline constexpr std::string_view kRdfLanguage = "rdf_language";
inline constexpr std::string_view kRdfDatatype = "rdf_datatype";
inline constexpr std::string_view kRdfLexical = "rdf_lexical";

/// The short names that a database has given to IRIs. It keeps them in three attributes of the names as strings, so
/// that later loads agree with earlier ones and an export has the IRIs.
struct RdfNames {
  enum Use : uint8_t { kNamespace, kPredicate, kClass };
  static constexpr std::array<std::string_view, 3> kAttributes = {"rdf_namespace", "rdf_predicate", "rdf_class"};

  /// For each use, the IRI of each name.
  std::array<std::map<std::string, std::string>, 3> iris;
  /// The names of all relations and views.
  std::set<std::string> taken;
};

struct RdfOptions {
  RdfSyntax syntax = RdfSyntax::kTurtle;
  /// For relative IRIs in Turtle that has no base of its own.
  std::string base;
};

/// Adds to `names` those that it gives. Throws InputError.
void ReadRdf(const TextFile& file, const RdfOptions& options, RdfNames& names, const PartSink& sink);

/// What did not come from RDF gets IRIs under `urn:tarski:`. Declarations and views are left out. `out` must outlive
/// the writer.
std::unique_ptr<GraphEvents> MakeNTriplesWriter(OutputFile& out, RdfNames names);

}  // namespace tarski
