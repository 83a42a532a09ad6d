#pragma once

#include <memory>
#include <string>

#include "client/files/graph/graph_events.h"
#include "client/files/output_file.h"
#include "client/files/part_sink.h"
#include "client/files/text/text_file.h"

namespace tarski {

struct GraphmlOptions {
  /// The class of every node. If empty: a node's first label, else `Node`.
  std::string class_name;
  /// The name of every edge. If empty: an edge's label, else `edge`.
  std::string type;
};

/// Keeps the ids of the nodes in memory. Throws InputError.
void ReadGraphml(const TextFile& file, const GraphmlOptions& options, const PartSink& sink);

/// Writes plain GraphML, with the exact value in an XML attribute `tarski:value` where GraphML has no type for it.
/// Declarations and views are left out. It keeps the nodes in memory; `out` must outlive it.
std::unique_ptr<GraphEvents> MakeGraphmlWriter(OutputFile& out);

}  // namespace tarski
