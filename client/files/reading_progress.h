#pragma once

#include "client/files/part_sink.h"
#include "client/files/text/text_file.h"

namespace tarski {

/// Follows one pass over a file: reports progress now and then, and gives back the pages that were read.
class ReadingProgress {
 public:
  /// The pass is the stretch from `from` to `to` of the reader's work.
  ReadingProgress(const TextFile& file, const PartSink& sink, double from = 0, double to = 1)
      : file_(file), sink_(sink), from_(from), to_(to) {}

  void Reach(size_t offset) {
    if (offset < next_) return;
    next_ = offset + kStepBytes;
    file_.ReleasePages();
    sink_.progress(from_ + (to_ - from_) * static_cast<double>(offset) / static_cast<double>(file_.text().size()));
  }

 private:
  static constexpr size_t kStepBytes = size_t{1} << 20;

  const TextFile& file_;
  const PartSink& sink_;
  double from_;
  double to_;
  size_t next_ = kStepBytes;
};

}  // namespace tarski
