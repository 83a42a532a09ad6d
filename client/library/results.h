#pragma once

#include <string>
#include <vector>

#include "client/library/client.h"

namespace tarski {

/// The cells of a column, whichever form it came in.
std::vector<v1::Value> Unpack(const v1::Column& column);

/// Keeps every result of a script in memory, by row. For small answers.
class Results : public ResultHandler {
 public:
  struct Table {
    std::vector<std::string> columns;
    std::vector<std::vector<v1::Value>> rows;
  };

  void OnHeader(const v1::ResultHeader& header) override;
  void OnBatch(const v1::RowBatch& batch) override;

  /// One for each statement that has a result.
  std::vector<Table> tables;
};

}  // namespace tarski
