#pragma once

#include <algorithm>
#include <map>
#include <tuple>
#include <vector>

#include "algebra/hash_table.h"
#include "algebra/value.h"

namespace tarski::paths {

/// The number of a choice of values for the label variables. A variable that is still free has kNoId.
using Binding = uint32_t;

/// Numbers the bindings that searches meet.
class Bindings {
 public:
  Binding Intern(Ids values) {
    const auto [entry, is_new] = numbers_.try_emplace({values.begin(), values.end()}, values_.size());
    if (is_new) values_.emplace_back(entry->first);
    return entry->second;
  }

  /// `binding` with a value for one of its free variables.
  Binding Bind(Binding binding, uint32_t variable, Id value) {
    const std::tuple key(binding, variable, value);
    if (const auto known = extensions_.find(key); known != extensions_.end()) return known->second;
    std::vector<Id> values(values_[binding].begin(), values_[binding].end());
    values[variable] = value;
    return extensions_[key] = Intern(values);
  }

  Ids operator[](Binding binding) const { return values_[binding]; }
  bool complete(Binding binding) const {
    return std::find(values_[binding].begin(), values_[binding].end(), kNoId) == values_[binding].end();
  }
  size_t size() const { return values_.size(); }

 private:
  std::map<std::vector<Id>, Binding> numbers_;
  std::vector<Ids> values_;
  HashMap<std::tuple<Binding, uint32_t, Id>, Binding> extensions_;
};

}  // namespace tarski::paths
