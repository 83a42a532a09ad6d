#pragma once

#include "client/files/rdf/rdf.h"

namespace tarski {

class Client;

/// The names that the database has, and those that earlier loads gave to IRIs.
RdfNames FetchRdfNames(Client& client);

}  // namespace tarski
