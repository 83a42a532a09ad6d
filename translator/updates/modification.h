#pragma once

#include <memory>
#include <vector>

#include "algebra/changes.h"
#include "algebra/id_lists.h"
#include "translator/results/answer.h"
#include "translator/updates/action.h"

namespace tarski {

/// A statement with updates. Its matches are kept in a table, which each update reads, and RETURN after them.
class Modification {
 public:
  Modification(Names& names, const syntax::Modification& statement, Changes& changes);

  /// Running these fills the changes.
  const std::vector<ExpressionPtr>& roots() const { return roots_; }

  /// Once the changes are applied: the RETURN over the kept matches, reading the state that `after` has. The sets of
  /// groups move from `lists` to `lists_after`.
  Answer PlanReturn(Names& after, const IdLists& lists, IdLists& lists_after);

 private:
  void NoteReads(const Action& action);
  void NoteReturn();
  ExpressionPtr Hold(const ExpressionPtr& node, Keeping keeping);
  ExpressionPtr Prepare(const Action& action);
  ExpressionPtr PrepareMerge(const Action& action, const ExpressionPtr& node, const TagSet& tags);

  const syntax::Modification& statement_;
  Changes& changes_;
  Reducer reducer_;
  std::unique_ptr<Scope> scope_;
  TagSet reads_;  ///< By updates other than the one that makes the tag, and by RETURN.
  bool each_match_ = false;
  ExpressionPtr kept_;
  TagSet kept_tags_;
  std::shared_ptr<Batch> table_;
  std::vector<ExpressionPtr> roots_;
};

}  // namespace tarski
