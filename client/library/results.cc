#include "client/library/results.h"

namespace tarski {
namespace {

template <typename Visit>
void ForEachText(const v1::Column::Texts& texts, Visit visit) {
  size_t at = 0;
  for (const uint32_t length : texts.lengths()) {
    if (length > texts.utf8().size() - at) throw ClientError(v1::ERROR_CODE_INVALID, "a column of texts is cut short");
    visit(texts.utf8().substr(at, length));
    at += length;
  }
}

}  // namespace

void ResultHandler::Handle(const v1::RunReply& reply) {
  if (reply.has_plan()) OnPlan(reply.plan());
  if (reply.has_header()) OnHeader(reply.header());
  if (reply.has_batch()) OnBatch(reply.batch());
  if (reply.has_end()) OnEnd(reply.end());
}

std::vector<v1::Value> Unpack(const v1::Column& column) {
  // The forms that are not set are empty.
  std::vector<v1::Value> cells(column.values().values().begin(), column.values().values().end());
  for (const int64_t integer : column.integers().integers()) cells.emplace_back().set_integer(integer);
  ForEachText(column.texts(), [&](std::string text) { cells.emplace_back().set_text(std::move(text)); });
  ForEachText(column.objects().keys(), [&](std::string key) {
    v1::Object* object = cells.emplace_back().mutable_object();
    object->set_class_name(column.objects().class_name());
    object->set_key(std::move(key));
  });
  return cells;
}

void Results::OnHeader(const v1::ResultHeader& header) {
  tables.push_back({.columns = {header.columns().begin(), header.columns().end()}});
}

void Results::OnBatch(const v1::RowBatch& batch) {
  auto& rows = tables.back().rows;
  const size_t first = rows.size();
  rows.resize(first + batch.rows());
  for (const v1::Column& column : batch.columns()) {
    size_t row = first;
    for (v1::Value& cell : Unpack(column)) rows.at(row++).push_back(std::move(cell));
  }
}

}  // namespace tarski
