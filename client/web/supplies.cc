// Hands the server the page, and the reader that `tarski load` uses, for dropped files.
#include "server/web/supplies.h"

#include "algebra/error.h"
#include "client/files/input_error.h"
#include "client/files/table/table_reader.h"
#include "tarski/v1/database.pb.h"

extern "C" const char tarski_workbench_begin[], tarski_workbench_end[];

namespace tarski {
namespace {

TableOptions OptionsOf(const TableUpload& upload, std::string& name, std::string& encoding) {
  TableOptions options;
  std::string kind;
  std::string no_header;
  const std::map<std::string, std::string*> fields = {{"as", &kind},
                                                      {"name", &name},
                                                      {"encoding", &encoding},
                                                      {"no_header", &no_header},
                                                      {"class", &options.class_name},
                                                      {"key", &options.key},
                                                      {"type", &options.type},
                                                      {"type_column", &options.type_column},
                                                      {"from", &options.from},
                                                      {"to", &options.to},
                                                      {"from_class", &options.from_class},
                                                      {"to_class", &options.to_class},
                                                      {"columns", &options.columns},
                                                      {"delimiter", &options.delimiter},
                                                      {"quote", &options.quote},
                                                      {"comment", &options.comment},
                                                      {"decimal", &options.decimal},
                                                      {"dates", &options.dates}};
  for (const auto& [key, value] : upload.options) {
    if (key == "null") {
      options.nulls = {value};
    } else if (const auto field = fields.find(key); field != fields.end()) {
      *field->second = value;
    } else {
      throw InputError("a load has no option " + Cite(key));
    }
  }
  if (kind != "nodes" && kind != "edges") throw InputError("say what the rows are, with as=nodes or as=edges");
  options.edges = kind == "edges";
  if (!no_header.empty()) {
    if (no_header != "true" && no_header != "false") throw InputError("`no_header` must be true or false");
    options.header = no_header == "false";
  }
  for (const v1::Relation& relation : upload.schema.relations()) {
    options.declarations.push_back(RelationInfo::Of(relation));
  }
  return options;
}

TableReading ReadUpload(const TableUpload& upload, const std::function<void(v1::GraphPart&)>& take) {
  try {
    // Unpacked, it could be any size.
    if (upload.bytes.starts_with("\x1f\x8b"))
      throw InputError("the file is compressed; unpack it, or use `tarski load`");
    std::string name = "the table";
    std::string encoding;
    const TableOptions options = OptionsOf(upload, name, encoding);
    TableReading reading;
    const PartSink sink{.part = take, .note = [&](const std::string& note) { reading.notes.push_back(note); }};
    for (const TableReport::Column& column :
         ReadTable(TextFile::FromBytes(name, upload.bytes, encoding), options, sink).columns) {
      reading.columns.push_back({column.name, column.role, column.type == CellType::kAny ? "" : TypeName(column.type)});
    }
    return reading;
  } catch (const InputError& error) {
    throw Error(ErrorCode::kInvalid, error.what());
  }
}

[[maybe_unused]] const WorkbenchSupplies& kSupplied =
    Supplies() = {{tarski_workbench_begin, tarski_workbench_end}, ReadUpload};

}  // namespace
}  // namespace tarski
