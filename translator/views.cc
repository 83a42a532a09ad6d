#include "translator/views.h"

#include <fmt/format.h>

#include <algorithm>

#include "translator/definitions/definitions.h"
#include "translator/parser/lexer.h"

namespace tarski {
namespace {

std::string WithValues(const Names& names, std::string_view text) {
  std::string whole;
  size_t copied = 0;
  for (const parser::Token& token : parser::Tokenize(text)) {
    if (token.kind != parser::Token::Kind::kParameter) continue;
    // The spaces keep a sign or a key from joining its neighbour.
    whole += fmt::format("{} {} ", text.substr(copied, token.span.begin - copied),
                         Spell(names.Parameter(parser::Decode(text, token), std::nullopt)));
    copied = token.span.end;
  }
  return whole.append(text.substr(copied));
}

bool ViewReads(Names& names, const std::string& view, const std::string& name) {
  for (const Rule& rule : names.definitions().RulesOf(view)) {
    try {
      if (names.definitions().Reads(rule).contains(name)) return true;
    } catch (const Error& error) {
      // A view that this script has yet to complete is checked at its end.
      if (error.code() != ErrorCode::kUnknownName) throw;
    }
  }
  return false;
}

}  // namespace

void RequireDefinable(Names& names, const syntax::Definition& definition) {
  const Catalog& catalog = names.context().snapshot.catalog();
  const std::string& name = definition.name.text;
  const auto refuse = [&](std::string_view reason) {
    throw Error(ErrorCode::kSchema, fmt::format("{} {}; choose another name", SpellName(definition.name.text), reason),
                definition.name.span);
  };
  if (catalog.relations.contains(name)) refuse("is stored, so it cannot be defined");
  if (!names.definitions().Has(name)) return;
  if (catalog.views.contains(name) != definition.is_view)
    refuse(definition.is_view ? "is a definition of this script" : "is a view");
  const bool is_edge = names.definitions().RulesOf(name)[0].definition->to.has_value();
  if (is_edge != definition.to.has_value())
    refuse(is_edge ? "is defined as an edge already" : "is defined as a class already");
}

void StoreView(Names& names, Transaction& transaction, const syntax::Definition& definition, std::string_view text) {
  const auto& views = transaction.catalog().views;
  const auto known = views.find(definition.name.text);
  View view = known != views.end() ? known->second : View{definition.to ? RelationKind::kEdge : RelationKind::kClass};
  const std::string statement = WithValues(names, text);
  if (std::ranges::find(view.statements, statement) == view.statements.end()) view.statements.push_back(statement);
  transaction.SetView(definition.name.text, view);
}

void CheckView(Names& names, const syntax::Definition& definition, const Rules& defined) {
  for (const auto& [name, use] : names.definitions().Reads({&definition})) {
    if (!defined.contains(name)) continue;
    throw Error(ErrorCode::kSchema,
                fmt::format("the view {} reads {}, a definition that ends with this script; make that a view too",
                            SpellName(definition.name.text), SpellName(name)),
                definition.name.span);
  }
  names.Find(definition.name);
}

void DropName(Names& names, Transaction& transaction, const syntax::Drop& drop, const std::set<std::string>& leaving) {
  const Catalog& catalog = transaction.catalog();
  const std::string& name = drop.name.text;
  if (!names.Has(name)) names.Find(drop.name);
  const auto entry = catalog.relations.find(name);
  const bool is_view = catalog.views.contains(name);
  if (entry == catalog.relations.end() ? drop.kind || !is_view : drop.kind != entry->second.kind) {
    const std::string_view is = entry != catalog.relations.end() ? DescribeKind(entry->second.kind)
                                : is_view                        ? "a view"
                                                                 : "a definition of this script";
    throw Error(ErrorCode::kSchema,
                fmt::format("{} is {}, not {}", SpellName(name), is, drop.kind ? DescribeKind(*drop.kind) : "a view"),
                drop.name.span);
  }
  for (const auto& [view, stored] : catalog.views) {
    if (view == name || leaving.contains(view) || !ViewReads(names, view, name)) continue;
    throw Error(ErrorCode::kSchema,
                fmt::format("the view {} reads {}; drop that view first", SpellName(view), SpellName(name)),
                drop.name.span);
  }
  drop.kind ? transaction.Drop(name, *drop.kind) : transaction.SetView(name, {});
}

}  // namespace tarski
