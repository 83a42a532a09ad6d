#include "client/files/text/unicode.h"
#include "client/output/formats.h"

namespace tarski {
namespace {

void AppendJson(const Datum& value, std::string& out);

void AppendArray(std::span<const Datum> items, std::string& out) {
  out += '[';
  for (size_t i = 0; i < items.size(); ++i) {
    if (i > 0) out += ", ";
    AppendJson(items[i], out);
  }
  out += ']';
}

void AppendJson(const Datum& value, std::string& out) {
  const auto tagged = [&](std::string_view tag) {
    out.append("{\"").append(tag).append("\": ").append(Quoted(Plain(value), '"')).append("}");
  };
  switch (value.kind) {
    case Datum::Kind::kNull:
      out += "null";
      return;
    case Datum::Kind::kText:
      out += Quoted(value.text, '"');
      return;
    case Datum::Kind::kDate:
      return tagged("date");
    case Datum::Kind::kObject:
      return tagged("object");
    case Datum::Kind::kLink:
      return tagged("link");
    case Datum::Kind::kTuple:
      return AppendArray(value.items, out);
    case Datum::Kind::kSet:
      out += "{\"set\": ";
      AppendArray(value.items, out);
      out += '}';
      return;
    default:
      return AppendPlain(value, out);
  }
}

class JsonWriter : public ResultWriter {
 public:
  explicit JsonWriter(OutputFile& out) : out_(out) {}

  void Begin(const std::vector<std::string>& columns, bool /*is_graph*/) override {
    out_.Write("{\"columns\": [");
    for (size_t i = 0; i < columns.size(); ++i) out_.Write((i > 0 ? ", " : "") + Quoted(columns[i], '"'));
    out_.Write("], \"rows\": [");
    row_.clear();
  }

  void Row(std::span<const Datum> cells) override {
    row_ = row_.empty() ? "" : ", ";
    AppendArray(cells, row_);
    out_.Write(row_);
  }

  void End(uint64_t /*rows*/) override { out_.Write("]}\n"); }

 private:
  OutputFile& out_;
  /// The last row written, or empty before the first.
  std::string row_;
};

}  // namespace

std::unique_ptr<ResultWriter> MakeJsonWriter(OutputFile& out) { return std::make_unique<JsonWriter>(out); }

}  // namespace tarski
