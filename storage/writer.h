#pragma once

#include "storage/history.h"
#include "storage/links.h"
#include "storage/relations.h"
#include "storage/store.h"

namespace tarski::storage {

/// The write transaction. Everything goes into a change set in memory, which Commit hands to the history.
class Writer final : public WriteTransaction {
 public:
  Writer(History& history, const Budget& budget);

  /// For the loader, whose values need no vetting.
  DictionaryWriter& dictionary() { return dictionary_; }
  Relations& relations() { return relations_; }
  Links& links() { return links_; }

  const Catalog& catalog() const override { return relations_.catalog(); }
  Id dictionary_size() const override { return dictionary_.size(); }
  std::optional<Id> Find(const Value& value) const override { return dictionary_.Lookup(value); }
  std::shared_ptr<const ValuePage> LoadValues(uint32_t page) const override { return dictionary_.ValuesAt(page); }
  std::shared_ptr<const Page> LoadPage(RelationId relation, Direction direction, uint32_t page) const override;

  Id Intern(const Value& value) override;
  Id NewObject(const std::string& class_name) override;
  void Ensure(const std::string& name, RelationKind kind) override { relations_.Ensure(name, kind); }
  void Declare(const std::string& name, RelationKind kind, const Declaration& declaration) override {
    relations_.Declare(name, kind, declaration);
  }
  void Drop(const std::string& name, RelationKind kind) override;
  void SetView(const std::string& name, const View& view) override { relations_.SetView(name, view); }
  void AddPairs(const std::string& name, std::vector<Pair> pairs) override;
  void RemovePairs(const std::string& name, std::vector<Pair> pairs) override;
  std::vector<Id> AddLinks(const std::string& edge, std::span<const Pair> ends) override;
  std::vector<Id> StoreLinks(std::span<const Link> links) override { return links_.Store(links); }
  void RemoveLinks(std::span<const Link> links) override { links_.Remove(links); }
  void EndStatement() override;

  uint64_t base_version() const override { return turn_.base().counters().version; }
  std::optional<CommitResult> FindRequest(std::string_view request_id) const override;
  CommitResult Preview() override;
  CommitResult Commit(std::string_view request_id) override;

 private:
  void RefuseLinks(const std::string& name, RelationKind kind, std::span<const Pair> pairs) const;
  void Append(std::string_view request_id, CommitResult& result);

  const Engine& engine_;
  const Budget& budget_;
  History::Turn turn_;
  Counters counters_;
  ChangeSet changes_;
  DictionaryWriter dictionary_;
  Relations relations_;
  Links links_;
  uint64_t objects_created_ = 0;
};

}  // namespace tarski::storage
