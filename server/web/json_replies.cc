// What the JSON API sends.
#include <algorithm>
#include <cctype>
#include <nlohmann/json.hpp>

#include "server/web/json_forms.h"
#include "storage/wire.h"
#include "tarski/v1/database.pb.h"
#include "tarski/v1/error.pb.h"
#include "tarski/v1/script.pb.h"
#include "translator/drawing.h"

namespace tarski {
namespace drawing {

#define TARSKI_JSON_FIELDS(Type, ...)                                        \
  void to_json(Json& nlohmann_json_j, const Type& nlohmann_json_t) {         \
    NLOHMANN_JSON_EXPAND(NLOHMANN_JSON_PASTE(NLOHMANN_JSON_TO, __VA_ARGS__)) \
  }

TARSKI_JSON_FIELDS(Attribute, name, value)
TARSKI_JSON_FIELDS(Node, id, region, term, classes, attributes, count, where, alone)
TARSKI_JSON_FIELDS(Edge, id, region, from, to, arrow, restriction, variable, path, attributes, repeat, count, yields,
                   where)
TARSKI_JSON_FIELDS(Region, id, parent, kind, count, where)
TARSKI_JSON_FIELDS(Change, verb, subject, effect)
TARSKI_JSON_FIELDS(Item, expression, name)
TARSKI_JSON_FIELDS(Result, distinct, items, order, skip, limit)
TARSKI_JSON_FIELDS(Sheet, different_nodes, regions, nodes, edges, changes, result)
TARSKI_JSON_FIELDS(Statement, before, source, explain, sheets)
TARSKI_JSON_FIELDS(Script, statements, after)

}  // namespace drawing

namespace {

template <typename Items, typename Convert>
Json ListOf(const Items& items, const Convert& convert) {
  Json list = Json::array();
  for (const auto& item : items) list.push_back(convert(item));
  return list;
}

Json ListOf(const v1::ValueList& list) {
  return ListOf(list.values(), [](const v1::Value& item) { return ToJson(item); });
}

Json ListOf(const google::protobuf::RepeatedPtrField<std::string>& texts) {
  return ListOf(texts, [](const std::string& text) { return text; });
}

/// "unknown_name" for ERROR_CODE_UNKNOWN_NAME: every enumeration's prefix is two words.
std::string WordFor(const std::string& constant) {
  std::string word = constant.substr(constant.find('_', constant.find('_') + 1) + 1);
  std::transform(word.begin(), word.end(), word.begin(), [](unsigned char c) { return std::tolower(c); });
  return word;
}

Json RelationJson(const v1::Relation& relation) {
  const auto attribute = [](const v1::Relation::Attribute& each) {
    return Json{{"name", each.name()}, {"type", WordFor(v1::ValueType_Name(each.type()))}, {"set", each.is_set()}};
  };
  const auto ends = [](const v1::Relation::Ends& each) {
    return Json{{"from", each.from_class()}, {"to", each.to_class()}};
  };
  return {{"name", relation.name()},
          {"kind", WordFor(v1::RelationKind_Name(relation.kind()))},
          {"pairs", relation.pairs()},
          {"attributes", ListOf(relation.attributes(), attribute)},
          {"ends", ListOf(relation.ends(), ends)},
          {"single", relation.single()}};
}

Json StepJson(const v1::Plan::Step& step) {
  const auto edge = [](const v1::Plan::Edge& each) {
    return Json{{"from", each.from()}, {"to", each.to()}, {"expression", each.expression()}};
  };
  return {{"technique", step.technique()},
          {"detail", step.detail()},
          {"nodes", ListOf(step.nodes())},
          {"edges", ListOf(step.edges(), edge)}};
}

Json InstructionJson(const v1::Plan::Instruction& instruction) {
  Json json = {{"text", instruction.text()}};
  if (instruction.has_estimated()) json["estimated"] = std::min(instruction.estimated(), 1e300);
  if (instruction.has_real()) json["real"] = instruction.real();
  if (instruction.has_milliseconds()) json["milliseconds"] = instruction.milliseconds();
  return json;
}

}  // namespace

Json ToJson(const v1::Value& value) {
  switch (value.kind_case()) {
    case v1::Value::kBoolean:
      return value.boolean();
    case v1::Value::kInteger:
      return value.integer();
    case v1::Value::kReal:
      return value.real();
    case v1::Value::kDate:
      return {{"date", SpellDate(value.date())}};
    case v1::Value::kText:
      return value.text();
    case v1::Value::kObject:
      return {{"object", value.object().class_name() + "#" + value.object().key()}};
    case v1::Value::kTuple:
      return ListOf(value.tuple());
    case v1::Value::kLink:
      return {{"link", value.link()}};
    case v1::Value::kSet:
      return {{"set", ListOf(value.set())}};
    case v1::Value::KIND_NOT_SET:
      break;
  }
  return nullptr;
}

Json ToJson(const v1::Plan& plan) {
  Json json = {{"steps", ListOf(plan.steps(), StepJson)},
               {"expression", ListOf(plan.expression())},
               {"code", ListOf(plan.code(), InstructionJson)},
               {"warnings", ListOf(plan.warnings())}};
  // JSON has no infinity.
  if (plan.has_expected_matches()) json["expected_matches"] = std::min(plan.expected_matches(), 1e300);
  return json;
}

Json ToJson(const v1::RunSummary& summary) {
  const auto change = [](const v1::Change& each) {
    return Json{
        {"name", each.name()},       {"kind", each.is_view() ? "view" : WordFor(v1::RelationKind_Name(each.kind()))},
        {"added", each.added()},     {"removed", each.removed()},
        {"created", each.created()}, {"dropped", each.dropped()}};
  };
  return {{"changes", ListOf(summary.changes(), change)},
          {"version", summary.version()},
          {"already_applied", summary.already_applied()},
          {"milliseconds", summary.milliseconds()}};
}

Json ToJson(const v1::SchemaReply& schema) {
  const auto view = [](const v1::View& each) {
    return Json{{"name", each.name()},
                {"kind", WordFor(v1::RelationKind_Name(each.kind()))},
                {"statements", ListOf(each.statements())}};
  };
  return {{"relations", ListOf(schema.relations(), RelationJson)},
          {"views", ListOf(schema.views(), view)},
          {"version", schema.version()}};
}

Json ToJson(const v1::LoadSummary& summary) {
  Json members = Json::object();
  for (const auto& count : summary.classes()) members[count.class_name()] = count.new_members();
  return {{"node_rows", summary.node_rows()},         {"edge_rows", summary.edge_rows()},
          {"new_pairs", summary.new_pairs()},         {"new_links", summary.new_links()},
          {"repeated_rows", summary.repeated_rows()}, {"new_attribute_values", summary.new_attribute_values()},
          {"new_members", std::move(members)}};
}

Json ToJson(const v1::Error& error) {
  Json json = {{"code", WordFor(v1::ErrorCode_Name(error.code()))}, {"message", error.message()}};
  if (error.has_position()) {
    const v1::Position& at = error.position();
    json["position"] = {{"line", at.line()}, {"column", at.column()}, {"begin", at.begin()}, {"end", at.end()}};
  }
  return json;
}

Json ToJson(const drawing::Script& script) { return script; }

Json PreviewOf(const v1::GraphPart& part, size_t most) {
  Json names = Json::array();
  Json rows = Json::array();
  const auto add = [&](const std::string& name, const v1::Column& column) {
    names.push_back(name);
    const std::vector<Value> cells = FromWire(column);
    for (size_t row = 0; row < std::min(cells.size(), most); ++row) {
      v1::Value cell;
      ToWire(cells[row], cell);
      rows[row].push_back(ToJson(cell));
    }
  };
  if (part.has_nodes()) {
    add("node", part.nodes().nodes());
  } else if (part.has_edges()) {
    add("from", part.edges().sources());
    add("to", part.edges().targets());
  } else {
    return nullptr;
  }
  for (const auto& each : part.has_nodes() ? part.nodes().attributes() : part.edges().attributes()) {
    add(each.name(), each.cells());
  }
  return {{"columns", std::move(names)}, {"rows", std::move(rows)}};
}

std::string Dump(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

}  // namespace tarski
