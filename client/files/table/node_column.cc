#include "client/files/table/node_column.h"

#include <cmath>

#include "client/files/table/numbers.h"
#include "client/files/text/unicode.h"

namespace tarski {
namespace {

/// So many texts are tried as numbers, which keeps a column of names fast.
constexpr uint64_t kTrialTexts = 1000;

bool IsWholeNumber(std::string_view cell, char decimal_mark) {
  const auto number = ParseNumber(cell, decimal_mark);
  return number && !number->lossy && !number->doubtful && number->real == std::trunc(number->real);
}

}  // namespace

void NodeColumn::Add(std::string_view cell, size_t offset, ColumnWriter& nodes) {
  const bool plain = class_name_.empty();
  if (const auto integer = PlainInteger(cell)) {
    ++integers_;
    if (plain && heading_.type != CellType::kString) return nodes.AddInteger(*integer);
  } else if (const auto meant = heading_.as_integers ? IntegerIn(cell) : std::nullopt) {
    return plain ? nodes.AddInteger(*meant) : nodes.AddObject(class_name_, std::to_string(*meant));
  } else if (!plain || heading_.type != CellType::kString) {
    NoteText(cell, offset);
  }
  plain ? nodes.AddText(cell) : nodes.AddObject(class_name_, cell);
}

std::optional<int64_t> NodeColumn::IntegerIn(std::string_view cell) const {
  std::optional<int64_t> found;
  for (const char mark : {'.', ','}) {
    Datum value;
    if (!CellReading{CellType::kInt, decimal_mark_.value_or(mark)}.Read(cell, value)) continue;
    if (found && *found != value.integer) return std::nullopt;
    found = value.integer;
  }
  return found;
}

void NodeColumn::NoteText(std::string_view cell, size_t offset) {
  if (++texts_ == 1) first_text_ = {std::string(cell), offset};
  if (!respelled_ && texts_ <= kTrialTexts && (IsWholeNumber(cell, '.') || IsWholeNumber(cell, ','))) {
    respelled_ = {std::string(cell), offset};
  }
}

ColumnSurvey::Verdict NodeColumn::Remark() const {
  if (respelled_) {
    return {.remark =
                "names its node as text, not as a number (--as " + Quoted(name() + "=int", '\'') + " reads it as one)",
            .example = *respelled_};
  }
  // The type of a key has been remarked on already.
  if (texts_ == 0 || texts_ > integers_ || heading_.role == Role::kKey) return {};
  return {.remark = "names a node by text, where most are integers; if it stands for no value, give it to --null",
          .example = first_text_};
}

}  // namespace tarski
