#include "translator/definitions/definitions.h"

namespace tarski {

bool Definitions::Has(std::string_view name) const { return names_.context().snapshot.catalog().views.contains(name); }
std::vector<std::string> Definitions::AllNames() const { return {}; }
const std::vector<Rule>& Definitions::RulesOf(const std::string& name) { return views_[name]; }
Named Definitions::Find(const std::string&, Use) { throw Error(ErrorCode::kInternal, "views cannot be read yet"); }
void Definitions::NoteRead(const std::string&, Use) {}

}  // namespace tarski
