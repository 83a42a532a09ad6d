#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "client/files/reading_progress.h"

namespace tarski {

enum class RdfSyntax : uint8_t { kTurtle, kNTriples };

struct Term {
  enum class Kind : uint8_t { kIri, kBlank, kLiteral };

  Kind kind = Kind::kIri;
  /// An absolute IRI, a label within the file, or a lexical form.
  std::string text;
  /// A literal has at most one of these.
  std::string language;
  std::string datatype;
};

struct TripleHandlers {
  std::function<void(const Term& subject, const Term& predicate, const Term& object)> triple;
  std::function<void(const std::string& name, const std::string& iri)> prefix = [](auto&, auto&) {};
};

/// Parses strictly, and resolves prefixes and relative IRIs. Throws InputError.
void ParseTriples(const TextFile& file, RdfSyntax syntax, const std::string& base, const TripleHandlers& handlers,
                  ReadingProgress progress);

}  // namespace tarski
