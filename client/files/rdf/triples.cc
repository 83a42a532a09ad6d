#include "client/files/rdf/triples.h"

#include <fmt/core.h>
#include <serd/serd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>
#include <exception>
#include <map>
#include <memory>

#include "client/files/input_error.h"
#include "client/files/rdf/iri.h"
#include "client/files/text/unicode.h"

namespace tarski {
namespace {

constexpr size_t kPageBytes = 512;
/// serd recurses into brackets without a limit, so the stack that it has used is measured whenever it wants a page.
constexpr uintptr_t kMostStackBytes = uintptr_t{1} << 20;

/// What is wrong, before its place is known.
struct Fault {
  std::string cause;
};

std::string_view TextOf(const SerdNode* node) { return {reinterpret_cast<const char*>(node->buf), node->n_bytes}; }

class Parser {
 public:
  Parser(const TextFile& file, std::string base, const TripleHandlers& handlers, ReadingProgress progress)
      : text_(file.text()), base_(std::move(base)), handlers_(handlers), progress_(progress) {}

  /// Throws Fault, or what the handlers throw.
  void Run(RdfSyntax syntax, size_t page_bytes) {
    const std::unique_ptr<SerdReader, decltype(&serd_reader_free)> reader(
        serd_reader_new(syntax == RdfSyntax::kTurtle ? SERD_TURTLE : SERD_NTRIPLES, this, nullptr, OnBase, OnPrefix,
                        OnTriple, nullptr),
        serd_reader_free);
    serd_reader_set_strict(reader.get(), true);
    serd_reader_set_error_sink(reader.get(), OnError, this);
    syntax_ = syntax;
    stack_start_ = reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
    const SerdStatus status =
        serd_reader_read_source(reader.get(), OnRead, [](void*) { return 0; }, this, nullptr, page_bytes);
    if (failure_) std::rethrow_exception(failure_);
    if (status > SERD_FAILURE || offset_ < text_.size()) throw Fault{"this is not valid here"};
  }

  /// How far it had read when it first failed.
  size_t offset() const { return offset_; }

 private:
  /// Exceptions must not pass through serd, which is C.
  template <typename Call>
  static SerdStatus Guarded(void* handle, Call call) {
    Parser& parser = *static_cast<Parser*>(handle);
    try {
      if (!parser.failure_) call(parser);
    } catch (...) {
      parser.failure_ = std::current_exception();
    }
    return parser.failure_ ? SERD_ERR_BAD_SYNTAX : SERD_SUCCESS;
  }

  static size_t OnRead(void* buffer, size_t /*size*/, size_t count, void* handle) {
    size_t given = 0;
    Guarded(handle, [&](Parser& parser) {
      if (parser.stack_start_ - reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) > kMostStackBytes) {
        throw Fault{"brackets are nested too deeply"};
      }
      parser.progress_.Reach(parser.offset_);
      given = parser.text_.copy(static_cast<char*>(buffer), count, parser.offset_);
      parser.offset_ += given;
    });
    return given;
  }

  static SerdStatus OnError(void* handle, const SerdError* error) {
    return Guarded(handle, [error](Parser&) {
      std::array<char, 300> message{};
      std::vsnprintf(message.data(), message.size(), error->fmt, *error->args);
      std::string_view cause = message.data();
      if (cause.ends_with('\n')) cause.remove_suffix(1);
      throw Fault{Printable(cause)};
    });
  }

  static SerdStatus OnBase(void* handle, const SerdNode* iri) {
    return Guarded(handle, [iri](Parser& parser) { parser.base_ = parser.IriOf(iri); });
  }

  static SerdStatus OnPrefix(void* handle, const SerdNode* name, const SerdNode* iri) {
    return Guarded(handle, [&](Parser& parser) {
      const std::string prefix(TextOf(name));
      parser.handlers_.prefix(prefix, parser.prefixes_[prefix] = parser.IriOf(iri));
    });
  }

  static SerdStatus OnTriple(void* handle, SerdStatementFlags /*flags*/, const SerdNode* graph, const SerdNode* subject,
                             const SerdNode* predicate, const SerdNode* object, const SerdNode* datatype,
                             const SerdNode* language) {
    return Guarded(handle, [&](Parser& parser) {
      if (graph != nullptr && graph->buf != nullptr) throw Fault{"named graphs cannot be loaded"};
      Term value = parser.TermOf(object);
      if (datatype != nullptr && datatype->buf != nullptr) value.datatype = parser.IriOf(datatype);
      if (language != nullptr && language->buf != nullptr) value.language = TextOf(language);
      parser.handlers_.triple(parser.TermOf(subject), parser.TermOf(predicate), value);
    });
  }

  Term TermOf(const SerdNode* node) const {
    if (node->type == SERD_URI || node->type == SERD_CURIE) return {Term::Kind::kIri, IriOf(node)};
    if (!IsUtf8(TextOf(node))) throw Fault{"an escape stands for no character"};
    return {node->type == SERD_BLANK ? Term::Kind::kBlank : Term::Kind::kLiteral, std::string(TextOf(node))};
  }

  std::string IriOf(const SerdNode* node) const {
    const std::string_view text = TextOf(node);
    std::string iri;
    if (node->type == SERD_CURIE) {
      const size_t colon = text.find(':');
      const auto prefix = prefixes_.find(text.substr(0, colon));
      if (colon == std::string_view::npos) throw Fault{Cite(text) + " is no IRI and has no prefix"};
      if (prefix == prefixes_.end()) throw Fault{"the prefix of " + Cite(text) + " is not declared"};
      iri = prefix->second + std::string(text.substr(colon + 1));
    } else {
      iri = syntax_ == RdfSyntax::kTurtle ? ResolveIri(base_, text) : text;
    }
    if (!HasScheme(iri)) throw Fault{"the IRI " + Cite(iri) + " is relative; --base says to what"};
    if (!IsWritableIri(iri) || !IsUtf8(iri)) throw Fault{"the IRI " + Cite(iri) + " holds a character that no IRI may"};
    return iri;
  }

  std::string_view text_;
  std::string base_;
  const TripleHandlers& handlers_;
  ReadingProgress progress_;
  RdfSyntax syntax_ = RdfSyntax::kTurtle;
  std::map<std::string, std::string, std::less<>> prefixes_;
  size_t offset_ = 0;
  uintptr_t stack_start_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

void ParseTriples(const TextFile& file, RdfSyntax syntax, const std::string& base, const TripleHandlers& handlers,
                  ReadingProgress progress) {
  try {
    Parser(file, base, handlers, progress).Run(syntax, kPageBytes);
  } catch (const Fault& fault) {
    // Fed byte by byte, the parser stops just past the fault.
    const TripleHandlers ignore{[](auto&, auto&, auto&) {}};
    Parser again(file, base, ignore, progress);
    std::string cause = fault.cause;
    try {
      again.Run(syntax, 1);
    } catch (const Fault& placed) {
      cause = placed.cause;
    }
    const size_t at = std::max<size_t>(again.offset(), 1) - 1;
    throw InputError(PointAt(file.name(), file.text(), at, at + 1, cause));
  }
}

}  // namespace tarski
