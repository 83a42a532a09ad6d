#include <stdexcept>
#include <unordered_map>

#include "client/files/text/unicode.h"
#include "client/output/formats.h"

namespace tarski {
namespace {

/// Graphviz reads backslash escapes and HTML entities in a label, so both are escaped.
std::string Label(const Datum& value) {
  std::string text;
  for (const char c : Printable(Plain(value))) {
    if (c == '&') {
      text += "&amp;";
    } else {
      text += c;
    }
  }
  return " [label=" + Quoted(text, '"') + "];\n";
}

class DotWriter : public ResultWriter {
 public:
  explicit DotWriter(OutputFile& out) : out_(out) {}

  void Begin(const std::vector<std::string>& /*columns*/, bool is_graph) override {
    if (!is_graph) throw std::runtime_error("--format dot draws only the result of RETURN GRAPH");
    nodes_.clear();
    out_.Write("digraph {\n");
  }

  void Row(std::span<const Datum> cells) override {
    const std::string from = Node(cells[0]);
    const std::string to = Node(cells[2]);
    out_.Write("  " + from + " -> " + to + Label(cells[1]));
  }

  void End(uint64_t /*rows*/) override { out_.Write("}\n"); }

 private:
  /// Nodes are numbered, because different values can look alike: 1 and '1'.
  std::string Node(const Datum& value) {
    const auto [entry, is_new] = nodes_.try_emplace(Literal(value), nodes_.size());
    std::string name = "n" + std::to_string(entry->second);
    if (is_new) out_.Write("  " + name + Label(value));
    return name;
  }

  OutputFile& out_;
  std::unordered_map<std::string, size_t> nodes_;
};

}  // namespace

std::unique_ptr<ResultWriter> MakeDotWriter(OutputFile& out) { return std::make_unique<DotWriter>(out); }

}  // namespace tarski
