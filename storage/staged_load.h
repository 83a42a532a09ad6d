#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "algebra/database.h"
#include "storage/code_table.h"

namespace tarski::v1 {
class AttributeColumn;
class Column;
class EdgeBatch;
class GraphPart;
class NodeBatch;
}  // namespace tarski::v1

namespace tarski::storage {

/// The parts of a load, validated and gathered by relation. Values are numbers of `table`, not yet of the dictionary.
struct StagedLoad {
  /// The pairs of each attribute.
  using Attributes = std::map<std::string, std::vector<Pair>>;

  struct Edge {
    std::vector<Pair> pairs;
    std::vector<Pair> links;
    Attributes attributes;  ///< The left value is a position in `links`.
  };

  void Add(const v1::GraphPart& part);

  CodeTable table;
  std::vector<std::string> cleared;
  std::vector<std::pair<std::string, std::string>> cleared_values;  ///< A class and an attribute.
  std::vector<std::pair<std::string, CatalogEntry>> declared;
  std::vector<std::pair<std::string, View>> views;
  /// A class has a flag for each value, since the ends of edges name its members many times over.
  std::map<std::string, std::vector<bool>> members;
  /// By the classes of their batch, whose declarations give the types.
  std::map<std::vector<std::string>, Attributes> node_attributes;
  std::map<std::string, Edge> edges;
  uint64_t node_rows = 0;
  uint64_t edge_rows = 0;

 private:
  void AddNodes(const v1::NodeBatch& batch);
  void AddEdges(const v1::EdgeBatch& batch);
  /// A number for each cell; none may be null or a set.
  std::vector<Id> Nodes(const v1::Column& column, std::string_view role);
  void Join(const std::string& class_name, Ids nodes);
  void AddAttribute(const v1::AttributeColumn& column, Ids holders, Attributes& attributes);
};

}  // namespace tarski::storage
