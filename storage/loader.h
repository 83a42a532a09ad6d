#pragma once

#include <memory>

#include "algebra/budget.h"
#include "algebra/database.h"
#include "storage/store.h"

namespace tarski {

namespace v1 {
class GraphPart;
class LoadSummary;
}  // namespace v1
namespace storage {
struct StagedLoad;
}

/// Gathers a load in memory and then writes it in one step, so that a slow upload does not hold the turn to write.
/// Memory is charged to the budget that is current in each call. After any Error the loader can only be destroyed.
class Loader {
 public:
  Loader();
  ~Loader();
  Loader(const Loader&) = delete;
  Loader& operator=(const Loader&) = delete;

  /// Throws Error(kInvalid) for a malformed part.
  void Add(const v1::GraphPart& part);
  /// Writes all parts, every `clear` first, and checks the declarations. The caller commits, or abandons for a dry
  /// run. Call it once. The statements of views are stored as they came: checking them is the caller's part.
  v1::LoadSummary Apply(WriteTransaction& transaction);

 private:
  std::unique_ptr<storage::StagedLoad> staged_;
};

}  // namespace tarski
