#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "translator/names.h"

namespace tarski {

class BoundRule;

/// Turns the views and definitions that a statement reads into expressions, each once, and those that it reads first.
class Definitions {
 public:
  /// `defined` may be null.
  Definitions(Names& names, const Rules* defined) : names_(names), defined_(defined) {}

  bool Has(std::string_view name) const;
  std::vector<std::string> AllNames() const;
  /// The name is one that it has.
  const std::vector<Rule>& RulesOf(const std::string& name);
  Named Find(const std::string& name);

  /// The names that a rule reads, and how. Throws what binding the rule throws.
  std::map<std::string, Use> Reads(const Rule& rule);
  /// Names calls this for each name that it is asked for.
  void NoteRead(const std::string& name, Use use);
  bool in_view() const { return in_view_; }
  bool WasRead(const std::string& name) const { return resolved_.contains(name); }

 private:
  struct Visit {
    size_t number = 0;
    std::map<std::string, Use> reads;
  };

  /// The kind and the labels, with pairs that only stand in.
  Named Outline(const std::string& name);
  BoundRule Bind(const Rule& rule, bool labelled);
  size_t Explore(const std::string& name);
  void RefuseCycles(const std::vector<std::string>& component);
  void Resolve(const std::vector<std::string>& component);

  Names& names_;
  const Rules* defined_;
  Rules views_;
  std::map<std::string, Named> resolved_;
  std::map<std::string, Use>* reading_ = nullptr;
  std::map<std::string, Visit> visits_;
  std::vector<std::string> open_;
  bool in_view_ = false;
};

}  // namespace tarski
