#pragma once

#include "algebra/kernels/id_list.h"
#include "algebra/kernels/marks.h"

namespace tarski::kernels {

/// A set of ids that also lists them in the order in which they came.
struct Visited {
  /// Adds ids that are all below `end`.
  void AddBelow(Ids ids, Id end) {
    Id* const out = list.Room(ids.size());
    list.EndAt(AppendUnmarked(ids, marks.Cover(end), out));
  }
  void Add(Ids ids) {
    Id* out = list.Room(ids.size());
    for (const Id id : ids) {
      *out = id;
      out += marks.Set(id) ? 1 : 0;
    }
    list.EndAt(out);
  }
  void Clear() {
    marks.Reset(list.ids());
    list.Clear();
  }

  /// Marks the ids and writes those that were not marked. It has no branch to mispredict.
  static Id* AppendUnmarked(Ids ids, uint64_t* words, Id* out) {
    for (const Id id : ids) {
      const uint64_t word = words[id / 64];
      words[id / 64] = word | Marks::Bit(id);
      *out = id;
      out += ~word >> (id % 64) & 1;
    }
    return out;
  }

  /// The same with a branch. That is faster in a closure, where most ids are marked and the rest are needed next.
  static Id* AppendFewUnmarked(Ids ids, uint64_t* words, Id* out) {
    for (const Id id : ids) {
      const uint64_t word = words[id / 64];
      if ((word >> (id % 64) & 1) != 0) continue;
      words[id / 64] = word | Marks::Bit(id);
      *out++ = id;
    }
    return out;
  }

  Marks marks;
  IdList list;
};

}  // namespace tarski::kernels
