#include "client/tool/rdf_names.h"

#include "client/library/results.h"

namespace tarski {

RdfNames FetchRdfNames(Client& client) {
  RdfNames names;
  const v1::SchemaReply schema = client.Schema();
  for (const v1::Relation& relation : schema.relations()) names.taken.insert(relation.name());
  for (const v1::View& view : schema.views()) names.taken.insert(view.name());

  for (size_t use = 0; use < names.iris.size(); ++use) {
    const std::string attribute(RdfNames::kAttributes[use]);
    if (!names.taken.contains(attribute)) continue;
    v1::AlgebraRequest request;
    request.set_script("scan(" + attribute + ")");
    Results results;
    client.RunAlgebra(request, results);
    for (const auto& row : results.tables.at(0).rows) names.iris[use].emplace(row[0].text(), row[1].text());
  }
  return names;
}

}  // namespace tarski
