#pragma once

#include <deque>
#include <mutex>
#include <vector>

#include "algebra/hash_table.h"
#include "algebra/value.h"

namespace tarski {

/// The sets that groups collect during one statement, each under a number that fits in a column. Equal lists have
/// equal numbers. Any thread may call it.
class IdLists {
 public:
  Id Intern(Ids list) {
    const std::lock_guard lock(mutex_);
    if (const auto known = numbers_.find(Key(list)); known != numbers_.end()) return known->second;
    lists_.emplace_back(list.begin(), list.end());
    return numbers_[Key(lists_.back())] = lists_.size() - 1;
  }

  /// The list lasts as long as this object.
  Ids operator[](Id number) const {
    const std::lock_guard lock(mutex_);
    return lists_[number];
  }

 private:
  static std::string_view Key(Ids list) { return {reinterpret_cast<const char*>(list.data()), list.size_bytes()}; }

  mutable std::mutex mutex_;
  std::deque<std::vector<Id>> lists_;
  HashMap<std::string_view, Id, std::hash<std::string_view>> numbers_;
};

}  // namespace tarski
