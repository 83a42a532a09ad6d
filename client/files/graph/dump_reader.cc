#include <algorithm>

#include "client/files/graph/dump.h"
#include "client/files/graph/graph_builder.h"
#include "client/files/graph/literal_scanner.h"
#include "client/files/input_error.h"
#include "client/files/reading_progress.h"

namespace tarski {
namespace {

class DumpReader {
 public:
  DumpReader(const TextFile& file, const PartSink& sink) : file_(file), progress_(file, sink), builder_(sink) {}

  void Read() {
    const std::string_view text = file_.text();
    for (size_t begin = 0, end = 0; begin < text.size(); begin = end + 1) {
      end =
          std::find_if(text.begin() + begin, text.end(), [](char c) { return c == '\n' || c == '\r'; }) - text.begin();
      LiteralScanner line(file_.name(), text, begin, end);
      if (line.AtEnd() || line.Accept("//")) continue;
      if (section_ == Section::kBefore) {
        ReadVersion(line);
      } else if (section_ == Section::kAfter) {
        line.Fail("text follows END");
      } else if (text[begin] == ' ' || text[begin] == '\t') {
        ReadRow(line);
      } else {
        ReadHeading(line);
      }
      if (!line.AtEnd()) line.Fail("expected the end of the line");
      progress_.Reach(end);
    }
    if (section_ != Section::kAfter) throw InputError(file_.name() + ": the dump is cut off: it has no END");
    builder_.Finish();
  }

 private:
  enum class Section { kBefore, kNone, kView, kMembers, kValues, kPairs, kLinks, kAfter };

  void ReadVersion(LiteralScanner& line) {
    line.Expect(kDumpHeading);
    if (!line.Accept("1")) line.Fail("this release reads only dumps of version 1");
    section_ = Section::kNone;
  }

  static std::optional<NameKind> AcceptKind(LiteralScanner& line) {
    if (line.Accept("CLASS")) return NameKind::kClass;
    if (line.Accept("EDGE")) return NameKind::kEdge;
    if (line.Accept("ATTRIBUTE")) return NameKind::kAttribute;
    return std::nullopt;
  }

  void ReadHeading(LiteralScanner& line) {
    if (section_ == Section::kView) builder_.View(name_, view_kind_, statements_);
    statements_.clear();
    section_ = Section::kNone;
    if (const auto kind = AcceptKind(line)) return builder_.Declare(ReadDeclaration(line, *kind));
    if (line.Accept("END")) {
      section_ = Section::kAfter;
      return;
    }
    section_ = line.Accept("VIEW")      ? Section::kView
               : line.Accept("MEMBERS") ? Section::kMembers
               : line.Accept("VALUES")  ? Section::kValues
               : line.Accept("PAIRS")   ? Section::kPairs
               : line.Accept("LINKS")   ? Section::kLinks
                                        : Section::kNone;
    if (section_ == Section::kNone)
      line.Fail("expected CLASS, EDGE, ATTRIBUTE, VIEW, MEMBERS, VALUES, PAIRS, LINKS or END");
    if (section_ == Section::kView) {
      const auto kind = AcceptKind(line);
      if (!kind) line.Fail("expected CLASS or EDGE");
      view_kind_ = *kind;
    }
    name_ = Name(line);
  }

  static std::string Name(LiteralScanner& line) {
    std::string name = line.Name();
    if (name.empty()) line.Fail("the name is empty");
    return name;
  }

  static RelationInfo ReadDeclaration(LiteralScanner& line, NameKind kind) {
    RelationInfo relation{.name = Name(line), .kind = kind};
    while (line.Accept("FROM")) {
      std::string from = Name(line);
      line.Expect("TO");
      relation.ends.emplace_back(std::move(from), Name(line));
    }
    relation.single = line.Accept("SINGLE");
    if (!line.Accept("(")) return relation;
    do {
      RelationInfo::Attribute& attribute = relation.attributes.emplace_back();
      attribute.name = Name(line);
      attribute.is_set = line.Accept("SET OF");
      const auto type = TypeNamed(line.Name());
      if (!type) line.Fail("expected STRING, INT, FLOAT, BOOL or DATE before this");
      attribute.type = *type;
    } while (line.Accept(","));
    line.Expect(")");
    return relation;
  }

  static Datum Single(LiteralScanner& line) {
    Datum value = line.Value();
    if (value.kind == Datum::Kind::kSet) line.Fail("a set may stand only among a link's attributes");
    return value;
  }

  void ReadRow(LiteralScanner& line) {
    if (section_ == Section::kNone) line.Fail("an indented row needs a heading such as MEMBERS or PAIRS above it");
    if (section_ == Section::kView) return statements_.push_back(line.String());
    const Datum left = Single(line);
    if (section_ == Section::kMembers) return builder_.Member(name_, left);
    const Datum right = Single(line);
    if (section_ == Section::kValues) return builder_.Attribute(name_, left, right);
    if (section_ == Section::kPairs) return builder_.Pair(name_, left, right);

    std::vector<NamedValue> attributes;
    if (line.Accept("{")) {
      do {
        std::string name = Name(line);
        line.Expect(":");
        attributes.push_back({std::move(name), line.Value()});
      } while (line.Accept(","));
      line.Expect("}");
    }
    builder_.Link(name_, left, right, attributes);
  }

  const TextFile& file_;
  ReadingProgress progress_;
  GraphBuilder builder_;
  Section section_ = Section::kBefore;
  std::string name_;
  NameKind view_kind_ = NameKind::kEdge;
  std::vector<std::string> statements_;
};

}  // namespace

void ReadDump(const TextFile& file, const PartSink& sink) { DumpReader(file, sink).Read(); }

}  // namespace tarski
