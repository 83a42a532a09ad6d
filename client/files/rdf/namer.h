#pragma once

#include <array>
#include <string>
#include <unordered_map>
#include <vector>

#include "client/files/rdf/rdf.h"

namespace tarski {

/// Gives IRIs names that are short enough to type, and tells `graph` of each new one.
class RdfNamer {
 public:
  /// Both must outlive it.
  RdfNamer(RdfNames& names, GraphEvents& graph);

  /// A prefix that the file declares is the first choice for its namespace.
  void Suggest(const std::string& prefix, const std::string& iri);

  /// `ex#Dog`.
  Datum ObjectOf(const std::string& iri);
  /// The name of a predicate or a class: its local name, or `namespace_local` where that is taken.
  const std::string& RelationOf(RdfNames::Use use, const std::string& iri);

  /// Whether the IRI is of RDF, RDFS or OWL, and so should get its name before others.
  static bool IsBasic(const std::string& iri);

  /// Lines for the user on the namespaces that were named, and on the relations that did not get their local names.
  std::vector<std::string> Remarks() const;

 private:
  const std::string& NamespaceOf(const std::string& iri);
  bool IsFree(RdfNames::Use use, const std::string& name) const;
  /// Takes `name`, with a number after it if need be.
  const std::string& Give(RdfNames::Use use, const std::string& name, const std::string& iri);

  RdfNames& names_;
  GraphEvents& graph_;
  /// For each use, the name of each IRI.
  std::array<std::unordered_map<std::string, std::string>, 3> given_;
  std::unordered_map<std::string, std::string> suggested_;
  std::unordered_map<std::string, size_t> numbered_;
  std::vector<std::string> new_namespaces_;
  std::vector<std::string> renamed_;
};

}  // namespace tarski
