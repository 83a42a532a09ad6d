#pragma once

#include <functional>
#include <string>
#include <vector>

#include "client/files/part_sink.h"
#include "client/tool/session.h"

namespace tarski {

/// What the load commands share: one transaction, with notes, a progress bar and counts, or a preview in its place.
class Loading {
 public:
  /// Binds --dry-run, --quiet and --encoding.
  void Declare(Options& options);

  bool dry_run() const { return dry_run_; }
  const std::string& encoding() const { return encoding_; }

  /// Whether the load may look at the database. A dry run needs none, and creates none.
  bool Consults(const Session& session) const { return !dry_run_ || session.names_existing_database(); }

  /// Calls `read`, and commits what it sends if it returns. Ctrl-C keeps nothing.
  void Run(Session& session, const std::function<void(const PartSink&)>& read) const;

 private:
  bool dry_run_ = false;
  bool quiet_ = false;
  std::string encoding_;
};

/// The same sink, with the file's name before each note.
inline PartSink NamingFile(const PartSink& sink, const std::string& name) {
  return {sink.part, [&sink, name](const std::string& note) { sink.note(name + ": " + note); }, sink.progress};
}

/// Throws a usage error unless every text is UTF-8, as names in the database must be.
void RequireUtf8(const std::vector<std::string>& arguments);

}  // namespace tarski
