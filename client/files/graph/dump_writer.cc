#include <algorithm>

#include "client/files/graph/dump.h"
#include "client/files/wording.h"

namespace tarski {
namespace {

std::string Keyword(NameKind kind) {
  return kind == NameKind::kClass ? "CLASS " : kind == NameKind::kEdge ? "EDGE " : "ATTRIBUTE ";
}

class DumpWriter : public GraphEvents {
 public:
  explicit DumpWriter(OutputFile& out) : out_(out) { out_.Write(std::string(kDumpHeading) + " 1\n\n"); }

  void Declare(const RelationInfo& relation) override {
    const std::string rules = relation.Rules();
    out_.Write(Keyword(relation.kind) + QuotedName(relation.name) + (rules.empty() ? "" : " ") + rules + "\n");
  }

  void View(const std::string& name, NameKind kind, const std::vector<std::string>& statements) override {
    Enter("VIEW " + Keyword(kind), name);
    for (const std::string& statement : statements) out_.Write("  " + Literal(Datum::Text(statement)) + "\n");
  }

  void Member(const std::string& class_name, const Datum& node) override {
    Enter("MEMBERS ", class_name);
    out_.Write("  " + Literal(node) + "\n");
  }

  void Attribute(const std::string& name, const Datum& node, const Datum& value) override {
    Enter("VALUES ", name);
    out_.Write(Row(node, value) + "\n");
  }

  void Pair(const std::string& edge, const Datum& from, const Datum& to) override {
    Enter("PAIRS ", edge);
    out_.Write(Row(from, to) + "\n");
  }

  void Link(const std::string& edge, const Datum& from, const Datum& to,
            std::span<const NamedValue> attributes) override {
    Enter("LINKS ", edge);
    std::string ends = Row(from, to);
    if (ends != twin_ends_) WriteTwins();
    twin_ends_ = std::move(ends);
    std::vector<std::string> entries;
    for (const auto& [name, value] : attributes) {
      const auto values = ValuesOf(value);
      entries.push_back(QuotedName(name) + ": " + Literal(values.size() == 1 ? values[0] : value));
    }
    std::sort(entries.begin(), entries.end());
    twins_.push_back(entries.empty() ? "" : " {" + Joined(entries) + "}");
  }

  void Finish() override {
    WriteTwins();
    out_.Write("\nEND\n");
  }

 private:
  static std::string Row(const Datum& left, const Datum& right) { return "  " + Literal(left) + " " + Literal(right); }

  void Enter(std::string_view keyword, const std::string& name) {
    if (keyword == keyword_ && name == name_) return;
    WriteTwins();
    keyword_ = keyword;
    name_ = name;
    out_.Write("\n" + keyword_ + QuotedName(name) + "\n");
  }

  /// Parallel links come in the order of their hidden ids, which a load does not keep, so they are sorted.
  void WriteTwins() {
    std::sort(twins_.begin(), twins_.end());
    for (const std::string& attributes : twins_) out_.Write(twin_ends_ + attributes + "\n");
    twins_.clear();
  }

  OutputFile& out_;
  std::string keyword_;
  std::string name_;
  std::string twin_ends_;
  std::vector<std::string> twins_;
};

}  // namespace

std::unique_ptr<GraphEvents> MakeDumpWriter(OutputFile& out) { return std::make_unique<DumpWriter>(out); }

}  // namespace tarski
